"""How an error names an option: as a keyword argument in Python, and as a flag on the command line.

The text of a result is the same in both, so that `to_json()` gives exactly what `--json` prints.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_IN_A_COMMAND = ContextVar("in_a_command", default=False)
_OTHER_FLAGS = {"executor": "scheduler", "target": "device"}


def in_a_command() -> bool:
    return _IN_A_COMMAND.get()


@contextmanager
def spelled_for(command: bool) -> Iterator[None]:
    token = _IN_A_COMMAND.set(command)
    try:
        yield
    finally:
        _IN_A_COMMAND.reset(token)


def flag(name: str) -> str:
    """The flag that stands for a keyword argument."""
    return "--" + _OTHER_FLAGS.get(name, name).replace("_", "-")


def option(name: str, value: str | float | None = None) -> str:
    """`--max-order` or `max_order`; with a value, `--method auto` or `method="auto"`."""
    if in_a_command():
        return flag(name) if value is None or value is True else f"{flag(name)} {value}"
    if value is None:
        return f"`{name}`"
    return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"


def options(**values: str | float) -> str:
    """An example with several options."""
    return (" " if in_a_command() else ", ").join(option(name, value) for name, value in values.items())


def advice(command: str, python: str) -> str:
    """For advice that differs by more than the spelling of an option."""
    return command if in_a_command() else python

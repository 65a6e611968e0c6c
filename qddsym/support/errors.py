"""The errors that bad input raises. Each message is one line that names the cause."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager


class InputError(ValueError):
    """The input is malformed, ambiguous or impossible."""


class LimitError(InputError):
    """The input is well formed but over a stated limit."""


@contextmanager
def located(place: str, joint: str = ": ") -> Iterator[None]:
    """Put the place in front of any complaint raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}{joint}{error}") from None


def first_few(items: Sequence[object], most: int) -> str:
    """At most so many, between commas, with a mark if there are more."""
    return ", ".join(map(str, items[:most])) + ", ..." * (len(items) > most)


def printable(text: str) -> str:
    """The text on one line, with a ? for each control character."""
    return "".join(c if c.isprintable() else "?" for c in text)


def quote(text: object) -> str:
    """A user's text as it appears in a message: quoted, on one line, and short."""
    shown = printable(str(text)[:61])
    return f'"{shown[:57]}..."' if len(shown) > 60 else f'"{shown}"'


def missing_extra(library: str, extra: str) -> InputError:
    return InputError(f'{library} is not installed. In the qddsym folder, run: pip install ".[{extra}]"')

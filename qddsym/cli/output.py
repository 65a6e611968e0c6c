"""Results to standard output; notes and progress to standard error."""

import io
import re
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TextIO

from ..support.display import NOTE, Json, json_text
from ..support.errors import printable
from ..support.result import Certified, Format, Result
from ..support.storage import write_atomically
from ..support.tasks import Progress

DONE, REFUTED, BAD_INPUT, UNDECIDED, INTERNAL_ERROR, INTERRUPTED = 0, 1, 2, 3, 70, 130
STANDARD_OUTPUT = "-"
_QUIET_SECONDS = 0.5


_CONTROLS = re.compile("\r(?!\n)|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class WithoutControls(io.TextIOBase):
    """A stream that passes text on with a ? for each character that would command a terminal."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return self._stream.write(_CONTROLS.sub("?", text))

    def isatty(self) -> bool:
        return not self._stream.closed and self._stream.isatty()


def complain(line: str) -> None:
    """It stays one line, whatever a file's name in it holds."""
    if sys.stderr is not None:
        with suppress(OSError):  # The work goes on, and its files are written, even if nobody can read this.
            print(printable(line), file=sys.stderr, flush=True)


def note(line: str) -> None:
    complain(NOTE + line)


def print_json(content: Json) -> None:
    sys.stdout.write(json_text(content))


def show(result: Result, as_json: bool) -> None:
    deliver_result(result, "json" if as_json else "text")


def deliver_result(result: Result, format: Format, standalone: bool = False, path: str | None = None) -> None:
    deliver_text(result.render(format, standalone), path)


def deliver_text(text: str, path: str | None) -> None:
    """Its notes went to standard error already, so only a file repeats them."""
    lines = text.splitlines(keepends=True) if NOTE in text else [text]
    deliver("".join(line for line in lines if path is not None or not line.startswith(NOTE)), path)


def deliver(text: str, path: str | None) -> None:
    if path is None or path == STANDARD_OUTPUT:
        sys.stdout.write(text)
    else:
        write_atomically(path, text)


def show_with_certificate(result: Certified, path: str | None, as_json: bool) -> None:
    if deliver_certificate(result, path):
        show(result, as_json)


def deliver_certificate(result: Certified, path: str | None) -> bool:
    """Returns whether standard output is still free. It comes first, so that a closed pipe cannot lose it."""
    if path is not None:
        deliver(json_text(result.certificate()), path)
    return path != STANDARD_OUTPUT


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """A bar on a terminal, once the work has lasted a moment. Rich is not imported before then."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    start = time.monotonic()
    bar: Any = None

    def report(stage: str, fraction: float | None) -> None:
        nonlocal bar
        stage = printable(stage)
        if bar is None and time.monotonic() - start > _QUIET_SECONDS:
            bar = stack.enter_context(_new_bar())
        if bar is None:
            return
        if bar.tasks and (bar.tasks[0].total is None) != (fraction is None):
            bar.remove_task(bar.tasks[0].id)
        if not bar.tasks:
            bar.add_task(stage, total=None if fraction is None else 1)
        bar.update(bar.tasks[0].id, description=stage, completed=fraction or 0)

    with ExitStack() as stack:
        yield report


def _new_bar() -> Any:
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )

"""The qddsym command: its subcommands, and how errors become exit statuses."""

import gc
import io
import logging
import os
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from importlib import import_module
from typing import Annotated, TextIO

import typer

from ..support.errors import InputError
from ..support.spelling import spelled_for
from ..version import VERSION
from .output import BAD_INPUT, DONE, INTERNAL_ERROR, INTERRUPTED, WithoutControls, complain, note

COMMANDS = (
    "order",
    "coeff",
    "magnus",
    "solve",
    "verify",
    "prove",
    "table",
    "bound",
    "residuals",
    "simulate",
    "plot",
    "design",
    "refine",
    "sweep",
    "export",
    "audit",
    "decouple",
)
"""Each is a function of that name, in a module of that name."""


def qddsym(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
    coq_folder: Annotated[bool, typer.Option("--coq-folder", help="Show where the Coq proofs are.")] = False,
) -> None:
    """Exact coefficients and proved orders for dynamical decoupling sequences.

    A sequence has the order N if its error falls as T^(N+1) with the total time T, whatever the bath is.

    Exit status: 0 done and proved, 1 refuted, 2 bad input or over a limit, 3 undecided, 70 internal error.

    \b
    Examples:
      qddsym order qdd:3,8
      qddsym order --help
    """
    if coq_folder:
        from ..certify.coq import proofs_folder

        print(proofs_folder())
        raise typer.Exit(DONE)
    if version or context.invoked_subcommand is None:
        print(f"qddsym {VERSION}" if version else context.get_help())
        raise typer.Exit(DONE if version else BAD_INPUT)


def _app(arguments: list[str]) -> typer.Typer:
    """Typer takes long to build a command, so only the one that is asked for is built."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback(invoke_without_command=True)(qddsym)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        app.command()(getattr(import_module(f"{__package__}.{name}"), name))
    return app


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


def _show_warning(message: object, *_: object, **__: object) -> None:
    complain(f"Warning: {message}")


def run(arguments: list[str], when_loaded: Callable[[], object] = lambda: None) -> int:
    """The exit status of one command line."""
    log, handler = logging.getLogger("qddsym"), _Notes()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        with warnings.catch_warnings(), redirect_stdout(WithoutControls(sys.stdout)), spelled_for(command=True):
            warnings.showwarning = _show_warning
            app = _app(arguments)
            when_loaded()
            return int(app(arguments, prog_name="qddsym", standalone_mode=False))
    except InputError as error:
        complain(f"Error: {error}")
    except typer.TyperException as error:
        command = getattr(getattr(error, "ctx", None), "command_path", "qddsym")
        complain(f"Error: {' '.join(error.format_message().split()):.300} For examples, run: {command} --help")
    except MemoryError:
        complain("Error: There is not enough memory for this.")
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except SystemExit:  # Typer's answer to a closed pipe is status 1, which here would mean "refuted".
        pass
    except OSError:
        raise
    except Exception as error:  # Python's own status for this is 1, which here would mean "refuted".
        place = traceback.extract_tb(error.__traceback__)[-1]
        complain(
            f"Internal error: {type(error).__name__}: {error!s:.300} ({os.path.basename(place.filename)}, "
            f"line {place.lineno}). Nothing is proved or refuted by this run. Please report it."
        )
        return INTERNAL_ERROR
    finally:
        log.removeHandler(handler)
    return BAD_INPUT


def _abandon(stream: TextIO) -> None:
    """Python flushes again as it exits, and would change the exit status if that failed."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main(when_loaded: Callable[[], object] = lambda: None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal shows what its own encoding has. A file or a pipe holds data, whatever the system's code page is.
        sys.stdout.reconfigure(
            encoding=sys.stdout.encoding if sys.stdout.isatty() else "utf-8", errors="backslashreplace"
        )
    try:
        status = run(sys.argv[1:], when_loaded)
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            complain(f"Error: {error.strerror or error}.")
        _abandon(sys.stdout)
        status = BAD_INPUT
    if status == INTERRUPTED:
        complain("Interrupted.")
    try:
        if sys.stderr is not None:
            sys.stderr.flush()
    except OSError:
        _abandon(sys.stderr)
    gc.freeze()  # The collection at exit would take a fifth of a short command's time.
    sys.exit(status)

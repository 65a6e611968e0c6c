"""Arguments and options that several commands share."""

import inspect
import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ..api import types
from ..formats.loading import Loaded, load_with_symbols, without_symbols
from ..formats.options import DEFAULT_TOLERANCE, Reading
from ..sequences.symbolic import SymbolicSequence
from ..support import result
from ..support.errors import InputError, quote
from ..support.storage import check_writable
from .output import STANDARD_OUTPUT, note

if TYPE_CHECKING:
    from concurrent.futures import Executor

Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Letters = Annotated[
    str | None,
    Option(
        "--noise", metavar="PAULIS", help="The Paulis that couple to the bath, such as Z or ZI,IZ,ZZ.  [default: all]"
    ),
]
Against = Annotated[
    str | None, Option(metavar="ERRORS", help="Any of bath, flip and detuning, with commas.  [default: bath]")
]
Shape = Annotated[
    types.Shape | None,
    Option(parser=str, metavar="instant|square|any", help="The shape of the pulses.  [default: instant]"),
]
Hamiltonian = Annotated[
    str | None,
    Option(
        metavar="SUM",
        help='Such as "w*IZ + A*ZZ", with qubit 0 first, or dipolar+offset.  [default: B0 + X*Bx + Y*By + Z*Bz]',
    ),
]
Operators = Annotated[
    str | None, Option(metavar="NAMES", help="The names in the Hamiltonian that are bath operators, such as H,V.")
]
PulseWidth = Annotated[
    str | None,
    Option(metavar="TIME", help="How long a π pulse takes, in the file's unit. The gaps of a spec add up to 1."),
]
MaxOrder = Annotated[
    int | None, Option(metavar="N", help="Under pulse errors, expand every error type at least to this order.")
]
Weak = Annotated[bool, Option("--weak-coupling", help="Count only the terms that are linear in the coupling.")]
Method = Annotated[
    types.Method,
    Option(
        "--method",
        parser=str,
        metavar="auto|nested|direct",
        help="Prove by the theorem on nested sequences, or by direct computation.",
    ),
]
Budget = Annotated[
    float | None, Option(metavar="SECONDS", help="Stop a proof after this time and give the bounds reached.")
]
Certificate = Annotated[str | None, Option(metavar="FILE", help="Write a certificate to this file.")]
Force = Annotated[bool, Option("--force", help="Go ahead even if it may take hours.")]
Jobs = Annotated[int | None, Option(metavar="N", help="The number of processes. By default, all cores.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")]
Grid = Annotated[str | None, Option(metavar="STEP", help="Round the pulses to a clock with this step, such as 4ns.")]
MaxLength = Annotated[
    int | None, Option(metavar="N", help="The highest degree to show. By default, just past the orders.")
]
Threshold = Annotated[float, Option(metavar="SIZE", help="Residuals up to this count as zero in the effective order.")]
Bath = Annotated[int | None, Option(metavar="DIMENSION", help="The size of the bath.  [default: 4]")]
Couplings = Annotated[
    str | None, Option(metavar="J", help="One strength for all errors, or a list such as X=0.1,Z=2.  [default: 1]")
]
Coupling = Annotated[
    str, Option(metavar="NORM", help="The largest ‖B_λ‖, such as 0.1 or 20kHz, or a list such as X=0.1,Z=2.")
]
BathNorm = Annotated[str, Option(metavar="NORM", help="The largest ‖B_0‖, that of the bath's own Hamiltonian.")]
TMin = Annotated[float | None, Option(metavar="T", help="The least total time. By default the range is chosen.")]
TMax = Annotated[float | None, Option(metavar="T", help="The greatest total time.")]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of the random bath.  [default: 0]")]
Format = Annotated[
    str | None, Option(metavar="text|latex|markdown|csv|json", help="By default, by the output file's ending, or text.")
]
Standalone = Annotated[bool, Option("--standalone", help="With LaTeX, write a whole document.")]
Output = Annotated[
    str | None, Option("--output", "-o", metavar="FILE", help="Write to this file; - is standard output.")
]
ZRate = Annotated[
    str | None, Option(metavar="HZ", help="The root mean square detuning.  [default: the device's, or 20kHz]")
]
ZzRate = Annotated[
    str | None,
    Option(metavar="HZ", help="The shift by a neighbour's state.  [default: the device's, or 60kHz; 4kHz with cz]"),
]
PulseError = Annotated[
    str | None, Option(metavar="P", help="The infidelity of one π pulse.  [default: the device's, or 3e-4]")
]
T1 = Annotated[
    str | None, Option("--t1", metavar="TIME", help="The decay time, such as 200us.  [default: the device's]")
]
T2 = Annotated[
    str | None, Option("--t2", metavar="TIME", help="The coherence time of an echo.  [default: the device's]")
]
DriftTime = Annotated[
    str | None,
    Option(metavar="TIME", help="The correlation time of the detuning's drift.  [default: the device's, or 5us]"),
]
FlipError = Annotated[
    str | None, Option(metavar="SHARE", help="By how much a π pulse turns too far.  [default: the device's, or 0.25%]")
]
FastDephasing = Annotated[
    str | None,
    Option(metavar="SHARE", help="How much of the dephasing in T2 no pulse removes.  [default: the device's, or 75%]"),
]
TimeRange = Annotated[str | None, Option("--time", metavar="FROM:TO", help="Draw only these times, such as 2us:5us.")]
QubitRange = Annotated[str | None, Option("--qubits", metavar="LIST", help="Draw only these qubits, such as 0-5,12.")]
Source = Annotated[str, Argument(metavar="SEQ", help="A sequence's name, such as qdd:3,8 or xy8, or a file.")]


def _reading(
    duration: Annotated[
        str | None,
        Option(metavar="TIME", help="The total time of the sequence, such as 2us. A table with no end row needs it."),
    ] = None,
    tolerance: Annotated[
        float,
        Option(metavar="FRACTION", help="Read decimal times as ideal ones, such as Uhrig's, if they are this near."),
    ] = DEFAULT_TOLERANCE,
    exact: Annotated[bool, Option("--exact", help="Take decimal times and angles exactly as written.")] = False,
    qubit: Annotated[str | None, Option(metavar="Q", help="The qubit of a circuit or table, or several: 0,1.")] = None,
    window: Annotated[
        str | None, Option(metavar="N", help="Which idle window of that qubit to read, counted from 0.")
    ] = None,
    pulse_width: PulseWidth = None,
    device: Annotated[str | None, Option(metavar="FILE", help="The gate lengths of a circuit's device.")] = None,
    symbols: Annotated[
        str | None, Option(metavar="NAMES", help="The symbols in a file's delays, as a,b, or with numbers, as a=1/8.")
    ] = None,
) -> Reading:
    return Reading(duration, tolerance, exact, qubit, window, pulse_width, device, symbols=symbols)


def reads_files(command: Callable[..., int]) -> Callable[..., int]:
    """Replace the command's parameter `reading` by the options that make a Reading."""
    added = inspect.signature(_reading).parameters

    @wraps(command)
    def with_options(**values: Any) -> int:
        return command(reading=_reading(**{name: values.pop(name) for name in added}), **values)

    own = [each for name, each in inspect.signature(command).parameters.items() if name != "reading"]
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *added.values())]
    with_options.__dict__["__signature__"] = inspect.Signature(parameters)
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options


def read(source: str, reading: Reading) -> Loaded:
    return without_symbols(read_with_symbols(source, reading))


def read_with_symbols(source: str, reading: Reading) -> Loaded | SymbolicSequence:
    """The sequence, once its notes have been shown."""
    sequence = load_with_symbols(source, reading)
    for line in sequence.notes:
        note(line)
    return sequence


def workers_at(scheduler: str | None) -> "AbstractContextManager[Executor | None]":
    """Most runs have no scheduler, and need not import the executors."""
    if scheduler is None:
        return nullcontext()
    from ..support.workers import dask_workers

    return dask_workers(scheduler)


def check_output(path: str | None, *inputs: object) -> None:
    if path not in (None, STANDARD_OUTPUT):
        check_writable(str(path), *inputs)


def require_distinct(outputs: dict[str, str | None]) -> None:
    """`outputs` maps options to the files that they name."""
    seen: dict[str, str] = {}
    for option, path in outputs.items():
        if path is not None and seen.setdefault(os.path.normcase(os.path.realpath(path)), option) != option:
            other = seen[os.path.normcase(os.path.realpath(path))]
            raise InputError(f"{other} and {option} both name {quote(path)}, so one would be lost. Give two names.")


def check_plot(path: str | None, time: str | None, qubits: str | None, *inputs: object) -> None:
    """The options of a circuit's timeline."""
    if path is not None:
        from ..api import PAGE_INCHES
        from ..report.figures import check_request

        check_request(path, PAGE_INCHES, *inputs)
    elif (time, qubits) != (None, None):
        raise InputError("--time and --qubits choose what --plot draws. Add it, as in --plot timeline.png.")


def chosen_format(name: str | None, as_json: bool) -> str | None:
    if as_json and name not in (None, "json"):
        raise InputError(f"--json and --format {name:.20} disagree. Give one of them.")
    return "json" if as_json else name


def document_format(
    name: str | None, as_json: bool, standalone: bool, output: str | None, *inputs: object
) -> result.Format:
    """The format of a table or report. It and the output file are checked before any work starts."""
    endings = {".tex": "latex", ".md": "markdown", ".csv": "csv", ".json": "json"}
    usual = "latex" if standalone else endings.get(Path(output or "").suffix.lower(), "text")
    chosen = result.checked_format((chosen_format(name, as_json) or usual).lower(), standalone)
    check_output(output, *inputs)
    return chosen

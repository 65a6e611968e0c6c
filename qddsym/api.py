"""The public functions. Each reads its arguments and calls one layer. Slow imports wait until then."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .certify.prover import prove_orders
from .certify.results import Orders, Request
from .coefficients.coefficient import Coefficient, coefficient_of
from .formats import clock, exporting, qctrl, schedule
from .formats.circuits import qiskit
from .formats.loading import Reading, load_sequence
from .formats.recognition import DEFAULT_TOLERANCE, to_sequence
from .formats.tables import documents
from .pauli import Noise
from .sequences.sequence import Sequence
from .support.errors import InputError, quote
from .support.limits import digit_count, positive_number, whole_number
from .support.storage import check_writable, write_atomically
from .support.tasks import Progress, Watch

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matplotlib.figure import Figure

    from .analysis.design import Design
    from .analysis.residuals import Residuals
    from .analysis.simulation import Couplings, Simulation
    from .analysis.sweeps import Sweep
    from .lemmas import Statement
    from .report.document import Table
    from .report.verdicts import Verdicts

Letters = str | Iterable[str] | None
File = str | os.PathLike[str]
COLUMN_INCHES = 3.4


def load(
    source: Any,
    *,
    duration: object = None,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
    qubit: object = None,
    window: int | None = None,
    pulse_width: object = None,
) -> Sequence:
    """A sequence from a spec, a path, OpenQASM text, or a Q-CTRL or Qiskit object.

    Decimal times within `tolerance` (a fraction of the total) of ideal times stand for those, unless `exact`.
    `duration` is the end of a table of times. `qubit`, `window` and `pulse_width` are for circuits.
    """
    return load_sequence(source, Reading(duration, tolerance, exact, qubit, window, pulse_width))


def from_times(
    times: Iterable[Any],
    pulses: Iterable[str],
    duration: object = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Sequence:
    """Each pulse at its time. Without `duration`, the last time is the end and its pulse must be "I"."""
    rows = documents.paired("sequence", "times", times, pulses)
    return load(schedule.time_schedule("sequence", rows, duration), duration=duration, tolerance=tolerance, exact=exact)


def from_delays(
    delays: Iterable[Any], pulses: Iterable[str], *, tolerance: float = DEFAULT_TOLERANCE, exact: bool = False
) -> Sequence:
    """Each free interval and then its pulse. There may be one more delay than pulses."""
    rows = documents.paired("sequence", "delays", delays, pulses)
    return to_sequence(schedule.delay_schedule("sequence", rows), tolerance, exact)


def from_qiskit(
    dd_sequence: Iterable[Any],
    spacing: Iterable[float] | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Sequence:
    """The sequence that PadDynamicalDecoupling builds from these arguments, before it rounds to the clock."""
    return to_sequence(qiskit.read_arguments(dd_sequence, spacing), tolerance, exact)


def _with_noise(source: Any, letters: Letters) -> tuple[Sequence, Noise]:
    sequence = load(source)
    return sequence, Noise.parse(letters, sequence.qubits)


def orders(
    sequence: Any,
    *,
    method: str = "auto",
    noise: Letters = None,
    weak_coupling: bool = False,
    budget: float | None = None,
    force: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Orders:
    """The proved order of each error type.

    `method` is "auto", "nested" or "direct". A very long direct proof starts only with `force`, or with a
    `budget` in seconds, after which the bounds reached are returned. Its primes run on `executor`.
    """
    return prove_orders(
        *_with_noise(sequence, noise),
        method=method,
        weak=bool(weak_coupling),
        budget=budget,
        force=force,
        executor=executor,
        progress=progress,
    )


def coefficient(sequence: Any, word: str) -> Coefficient:
    """The exact Dyson coefficient of a word such as "x0y", whose leftmost letter is the latest in time."""
    return coefficient_of(load(sequence), word)


def polynomial(sequence: Any, word: str) -> Any:
    """The coefficient as a sympy polynomial in the outer lengths s_j and the inner lengths st_k (s̃_k)."""
    from .coefficients.symbolic import polynomial_of

    return polynomial_of(load(sequence), word)


@dataclass(frozen=True)
class Verification:
    """The checker's answer. `status` is "verified", "refused" or "unreadable"; only the first is true."""

    status: str
    message: str

    def __bool__(self) -> bool:
        return self.status == "verified"


def verify(certificate: File | Mapping[str, Any]) -> Verification:
    """Re-check a certificate, given as a path or as a dict, with the independent checker."""
    from . import checker

    is_path = isinstance(certificate, str | os.PathLike)
    code, message = checker.check_file(str(certificate)) if is_path else checker.judge(certificate)
    return Verification(checker.VERDICTS[code].lower(), message)


def residuals(
    sequence: Any,
    *,
    noise: Letters = None,
    weak_coupling: bool = False,
    max_length: int | None = None,
    threshold: float = 1e-12,
    digits: int = 6,
    grid: object = None,
    duration: object = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Residuals:
    """The root sum of squares of the coefficients of each type and length, to so many correct digits.

    With `grid` and `duration`, the pulses are rounded to that clock and compared with the ideal ones.
    """
    from .analysis.residuals import compute_residuals

    ideal, letters = _with_noise(sequence, noise)
    return compute_residuals(
        ideal if grid is None else clock.on_clock(ideal, clock.tick_count(grid, duration)),
        letters,
        weak=bool(weak_coupling),
        max_length=max_length,
        threshold=threshold,
        digits=digits,
        ideal=None if grid is None else ideal,
        force=force,
        progress=progress,
    )


def _warn(lines: Iterable[str]) -> None:
    for line in lines:
        warnings.warn(line, stacklevel=3)


def export(
    sequence: Any,
    path: File | None = None,
    *,
    format: str | None = None,
    digits: int | None = None,
    duration: object = None,
    grid: object = None,
) -> str:
    """The sequence as "csv", "json" or "qasm" text, also written to `path`, whose ending gives the format.

    Tables and JSON are exact unless `digits` is given. Warns if rounding has changed the orders.
    """
    if path is not None:
        check_writable(path)
        format = format or Path(path).suffix[1:] or None
    text, lines = exporting.export_text(load(sequence), str(format or "csv").lower(), digits, duration, grid)
    _warn(lines)
    if path is not None:
        write_atomically(path, text)
    return text


def to_qctrl(sequence: Any, duration: float = 1.0) -> Any:
    """A Q-CTRL DynamicDecouplingSequence that lasts `duration` seconds. Warns if rounding has changed the orders."""
    original = load(sequence)
    built = qctrl.build_object(original, positive_number(duration, "The duration"))
    _warn(exporting.read_back_warnings(original, lambda: qctrl.read_object(built)))
    return built


def to_qiskit(sequence: Any) -> dict[str, list[Any]]:
    """The arguments `dd_sequence` and `spacing` of PadDynamicalDecoupling. Warns of any change."""
    original = load(sequence)
    arguments, changes = qiskit.build_arguments(original)
    _warn(changes + exporting.read_back_warnings(original, lambda: qiskit.read_arguments(**arguments)))
    return arguments


def simulate(
    sequence: Any,
    *,
    noise: Letters = None,
    bath: int | None = None,
    couplings: Couplings = 1.0,
    t_min: float | None = None,
    t_max: float | None = None,
    points: int = 5,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Evolve the qubits with a random bath of dimension `bath`, and fit each error's slope against the time T."""
    from .analysis.simulation import DEFAULT_BATH, run_simulation

    return run_simulation(
        *_with_noise(sequence, noise),
        bath=DEFAULT_BATH if bath is None else bath,
        couplings=couplings,
        t_min=t_min,
        t_max=t_max,
        points=points,
        seed=seed,
        progress=progress,
    )


def design(
    order: Request | None = None,
    *,
    noise: Letters = None,
    qubits: int | None = None,
    max_pulses: int | None = None,
    min_interval: object = None,
    duration: object = None,
    budget: float = 60,
    progress: Progress | None = None,
) -> Design:
    """The nested Uhrig sequence with the fewest pulses that has at least these orders, such as "X=3,Y=3,Z=7".

    `min_interval` is a fraction of the total time or, with `duration`, a time. Without `order`, the request
    is the highest order against every error that `max_pulses` and `min_interval` allow.
    """
    from .analysis.design import find_design

    shortest = None
    if min_interval is not None:
        if duration is None and schedule.split_unit(min_interval)[1]:
            raise InputError(f"The interval {quote(min_interval)} needs the total time too. Example: --duration 2us")
        shortest = float(clock.time_ratio(min_interval, "The shortest interval", 1 if duration is None else duration))
    return find_design(
        order, noise, qubits=qubits, max_pulses=max_pulses, shortest=shortest, budget=budget, progress=progress
    )


def sweep(
    family: str,
    folder: File,
    *,
    method: str = "auto",
    noise: Letters = None,
    weak_coupling: bool = False,
    budget: float | None = None,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Certify a spec with ranges, such as "qdd:1-24,1-24", into a folder. Finished results there are kept."""
    from .analysis.sweeps import run_sweep

    return run_sweep(
        family,
        folder,
        method=method,
        noise=noise,
        weak=bool(weak_coupling),
        budget=budget,
        force=force,
        jobs=jobs,
        executor=executor,
        progress=progress,
    )


def prove(
    *statements: str | Statement, max: int | None = None, digits: int | None = None, progress: Progress | None = None
) -> Verdicts:
    """Check statements, given by name or made with `qddsym.lemmas.claim`. With none, check the whole paper.

    `max` replaces the end of each range. With `digits`, mpmath evaluates each check again.
    """
    from .lemmas import catalogue, statement
    from .report.verdicts import Verdicts

    top = None if max is None else whole_number(max, "--max", 1, statement.MAX_TOP)
    digits = None if digits is None else digit_count(digits)
    return Verdicts(map(statement.Judge(top, digits, Watch(progress)).verdict, catalogue.statements(*statements)))


def table(
    name: str | int,
    sequence: Any = None,
    *,
    max: int | None = None,
    noise: Letters = None,
    progress: Progress | None = None,
) -> Table:
    """One of the paper's tables 1 to 6, the grid "orders", or a sequence's "leading" coefficients."""
    from .report.table_names import build_table

    if sequence is None and noise is not None:
        raise InputError("Only the table of a sequence's leading coefficients takes --noise.")
    return build_table(name, None if sequence is None else _with_noise(sequence, noise), max, Watch(progress))


def plot(subject: Any, path: File | None = None, *, noise: Letters = None, width: float = COLUMN_INCHES) -> Figure:
    """A matplotlib figure of a sequence, or of the result of `residuals` or `simulate`, also saved to `path`."""
    from .report import plots

    plots.check_request(path, width)
    drawn = subject if isinstance(subject, plots.RESULTS) else _with_noise(subject, noise)
    return plots.draw(drawn, path, width)


def plot_orders(
    max: int = 24, path: File | None = None, *, width: float = COLUMN_INCHES, progress: Progress | None = None
) -> Figure:
    """Maps of the proved X, Y and Z orders of QDD for N1 and N2 up to `max`, also saved to `path`."""
    from .report import grid, plots

    plots.check_request(path, width)
    return plots.draw(grid.OrderGrid.prove(whole_number(max, "--max", 1, grid.MAX_GRID), Watch(progress)), path, width)

"""The public functions. Each reads its arguments and calls one layer. Slow imports wait until then."""

from __future__ import annotations

import logging
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .certify.dispatch import program_of, prove_against
from .certify.pulses.model import ErrorModel
from .certify.results import Orders, Request
from .coefficients.coefficient import Coefficient, coefficient_of
from .formats.loading import Loaded, load_source
from .formats.options import DEFAULT_TOLERANCE, Reading
from .formats.quantities import split_unit
from .pauli import Noise
from .sequences.sequence import Sequence
from .support.display import json_text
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
    from .report.audit import Audit, Comparison
    from .report.document import Table
    from .report.verdicts import Verdicts

Letters = str | Iterable[str] | None
File = str | os.PathLike[str]
Values = Iterable[Any] | str | float | None
COLUMN_INCHES = 3.4
PAGE_INCHES = 7.0


def load(
    source: Any,
    *,
    duration: object = None,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
    qubit: object = None,
    window: object = None,
    pulse_width: object = None,
    target: Any = None,
) -> Loaded:
    """A Sequence or, if its pulses are not all Paulis, a Program. Either has the whole story as its `program`.

    The source is a spec, a path, OpenQASM text, or a Q-CTRL, Qiskit or Cirq object. Decimal times within `tolerance`
    (a fraction of the total) of ideal times stand for those, unless `exact`. `duration` is the end of a table of
    times, and `pulse_width` the length of a π pulse. `qubit` and `window` choose within a circuit, whose gate lengths
    come from `target`: a Qiskit target or a device file.
    """
    return load_source(source, Reading(duration, tolerance, exact, qubit, window, pulse_width, target))


def _from_lists(lists: Mapping[str, Any], radians: bool, reading: Reading) -> Loaded:
    from .formats.tables.columns import Column
    from .formats.tables.documents import list_columns

    angular = "rad" if radians else None
    columns = {role: Column(cells, angular if role in ("phase", "angle") else None) for role, cells in lists.items()}
    return load_source(list_columns("sequence", columns, reading).schedule(), reading)


def from_times(
    times: Iterable[Any],
    pulses: Iterable[str] | None = None,
    duration: object = None,
    *,
    phases: Values = None,
    angles: Values = None,
    widths: Values = None,
    radians: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Loaded:
    """Each pulse centred at its time. Without `duration`, the last time is the end and its pulse must be "I".

    `phases`, `angles` and `widths` are as for `from_delays`.
    """
    lists = {"time": times, "pulse": pulses, "phase": phases, "angle": angles, "width": widths}
    return _from_lists(lists, radians, Reading(duration, tolerance, exact))


def from_delays(
    delays: Iterable[Any],
    pulses: Iterable[str] | None = None,
    *,
    phases: Values = None,
    angles: Values = None,
    widths: Values = None,
    radians: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Loaded:
    """Each free interval and then its pulse. There may be one more delay than pulses.

    `phases`, `angles` and `widths` are lists, or one value for every pulse. Phases and angles are in degrees, unless
    `radians` is set or they are texts such as "2*pi/3". Without `pulses`, phases count from +x.
    """
    lists = {"delay": delays, "pulse": pulses, "phase": phases, "angle": angles, "width": widths}
    return _from_lists(lists, radians, Reading(None, tolerance, exact))


def from_qiskit(
    dd_sequence: Iterable[Any],
    spacing: Iterable[float] | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Loaded:
    """The sequence that PadDynamicalDecoupling builds from these arguments, before it rounds to the clock."""
    return load({"dd_sequence": dd_sequence, "spacing": spacing}, tolerance=tolerance, exact=exact)


def _ideal(source: Any, job: str) -> Sequence:
    """The source as ideal Pauli pulses, which this job needs."""
    loaded = load(source)
    if not isinstance(loaded, Sequence):
        raise InputError(
            f"{job} needs ideal Pauli pulses with free time between them, which {loaded.name} does not have. "
            "Use order for its leading terms in closed form, or residuals for their sizes."
        )
    return loaded


def _with_model(
    source: Any, against: Letters, shape: str | None, pulse_width: object, letters: Letters, weak: bool = False
) -> tuple[Loaded, ErrorModel]:
    loaded = load(source, pulse_width=pulse_width)
    if loaded.qubits > 1 and ErrorModel.parse(against, shape).ideal_noise is None:
        program_of(loaded)  # Says that this needs one qubit.
    return loaded, ErrorModel.parse(against, shape, letters, loaded.qubits, weak)


def orders(
    sequence: Any,
    *,
    method: str = "auto",
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    max_order: int | None = None,
    budget: float | None = None,
    force: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Orders:
    """The proved order of each error type.

    `against` lists any of "bath" (the default), "flip" and "detuning", and `shape` is "instant" or "square". A type
    with no surviving term is followed to at least `max_order`. `method` is "auto", "nested" or "direct". A very long
    proof starts only with `force`, or with a `budget` in seconds, after which the bounds reached are returned. The
    primes of a direct proof for ideal pulses run on `executor`.
    """
    loaded, model = _with_model(sequence, against, shape, pulse_width, noise, weak_coupling)
    result = prove_against(
        loaded,
        model,
        method=method,
        max_order=max_order,
        budget=budget,
        force=force,
        executor=executor,
        progress=progress,
    )
    if loaded.rounding and result.proved:
        from .analysis.rounding import rounding_remark

        result.rounding = rounding_remark(result, model, Watch(progress))
    return result


def coefficient(sequence: Any, word: str) -> Coefficient:
    """The exact Dyson coefficient of a word such as "x0y", whose leftmost letter is the latest in time."""
    return coefficient_of(_ideal(sequence, "A Dyson coefficient"), word)


def polynomial(sequence: Any, word: str) -> Any:
    """The coefficient as a sympy polynomial in the outer lengths s_j and the inner lengths st_k (s̃_k)."""
    from .coefficients.symbolic import polynomial_of

    return polynomial_of(_ideal(sequence, "A Dyson coefficient"), word)


@dataclass(frozen=True)
class Verification:
    """The checker's answer. `status` is "verified", "refused" or "unreadable"; only the first is true."""

    status: str
    message: str

    def __bool__(self) -> bool:
        return self.status == "verified"


def verify(certificate: File | Mapping[str, Any]) -> Verification:
    """Re-check a certificate, given as a path or as a dict, with the independent checker of its kind."""
    from . import checker, pulse_checker

    try:
        content = (
            checker.read_file(os.fspath(certificate)) if isinstance(certificate, str | os.PathLike) else certificate
        )
    except checker.Unreadable as error:
        return Verification("unreadable", str(error))
    about_pulses = isinstance(content, Mapping) and content.get("format") == pulse_checker.FORMAT
    code, message = (pulse_checker if about_pulses else checker).judge(content, logging.getLogger("qddsym").info)
    return Verification(checker.VERDICTS[code].lower(), message)


def residuals(
    sequence: Any,
    *,
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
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
    from .formats import clock

    ideal, model = _with_model(sequence, against, shape, pulse_width, noise, weak_coupling)
    return compute_residuals(
        ideal if grid is None else clock.on_clock(ideal, clock.tick_count(grid, duration)),
        model,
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
    from .formats import exporting

    if path is not None:
        check_writable(path, sequence)
        format = format or Path(path).suffix[1:] or None
    text, lines = exporting.export_text(load(sequence), str(format or "csv").lower(), digits, duration, grid)
    _warn(lines)
    if path is not None:
        write_atomically(path, text)
    return text


def to_qctrl(sequence: Any, duration: float = 1.0) -> Any:
    """A Q-CTRL DynamicDecouplingSequence that lasts `duration` seconds. Warns if rounding has changed the orders."""
    from .formats import exporting, qctrl

    original = load(sequence)
    built = qctrl.build_object(original, positive_number(duration, "The duration"))
    _warn(exporting.read_back_warnings(original, lambda: qctrl.read_object(built, Reading())))
    return built


def to_qiskit(sequence: Any) -> dict[str, list[Any]]:
    """The arguments `dd_sequence` and `spacing` of PadDynamicalDecoupling. Warns of any change."""
    from .formats import exporting, qiskit

    original = load(sequence)
    arguments, changes = qiskit.build_arguments(original)
    _warn(
        changes + exporting.read_back_warnings(original, lambda: qiskit.read_arguments(**arguments, reading=Reading()))
    )
    return arguments


def simulate(
    sequence: Any,
    *,
    noise: Letters = None,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    bath: int | None = None,
    couplings: Couplings = 1.0,
    t_min: float | None = None,
    t_max: float | None = None,
    points: int = 5,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Evolve the qubits with a random bath of dimension `bath`, and fit each error's slope against the time T.

    Under pulse errors the program stays fixed, and T scales all the errors together.
    """
    from .analysis.simulation import DEFAULT_BATH, run_simulation

    return run_simulation(
        *_with_model(sequence, against, shape, pulse_width, noise),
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
    from .formats import clock

    shortest = None
    if min_interval is not None:
        if duration is None and split_unit(min_interval)[1]:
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
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    max_order: int | None = None,
    budget: float | None = None,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Certify a spec with ranges, such as "qdd:1-24,1-24", into a folder. Finished results there are kept."""
    from .analysis.sweep_store import Task
    from .analysis.sweeps import run_sweep

    letters, sources = (each if each is None or isinstance(each, str) else ",".join(each) for each in (noise, against))
    width = None if pulse_width is None else "".join(str(pulse_width).split())
    asked = Task(family, method, letters, bool(weak_coupling), sources, shape, width, max_order)
    return run_sweep(family, folder, asked, budget=budget, force=force, jobs=jobs, executor=executor, progress=progress)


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


def _several(given: Any) -> bool:
    """Whether it is a list of sources. A list of Qiskit's gates is one source."""
    return isinstance(given, list | tuple) and not (given and all(hasattr(each, "params") for each in given))


def table(
    name: str | int,
    sequence: Any = None,
    *,
    max: int | None = None,
    noise: Letters = None,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    progress: Progress | None = None,
) -> Table:
    """One of the paper's tables 1 to 6; "orders" or "witnesses" of QDD; a sequence's "leading" coefficients; or the
    "robustness" of a list of sequences, under the usual error models or under the one that is given."""
    from .report.robustness import WELL_KNOWN, robustness_table
    from .report.table_names import build_table, table_key

    sources = [] if sequence is None else list(sequence) if _several(sequence) else [sequence]
    if table_key(name) == "robustness":
        if max is not None:
            raise InputError("The table robustness takes no --max.")
        model = ErrorModel.parse(against, shape, noise) if (against, shape, noise) != (None, None, None) else None
        loaded = [load(each, pulse_width=pulse_width) for each in (WELL_KNOWN if sequence is None else sources)]
        return robustness_table(loaded, model, Watch(progress))
    if (against, shape) != (None, None) or len(sources) > 1:
        raise InputError("Only the table robustness takes --against, --shape, or several sequences.")
    if not sources and noise is not None:
        raise InputError("Only the tables leading and robustness take --noise.")
    ideal = _ideal(load(sources[0], pulse_width=pulse_width), "The table leading") if sources else None
    return build_table(name, (ideal, Noise.parse(noise, ideal.qubits)) if ideal else None, max, Watch(progress))


def audit(
    circuit: Any, *, target: Any = None, pulse_width: object = None, progress: Progress | None = None
) -> Audit | Comparison:
    """Every idle window and every overlap of idle neighbours, with the time for which a static Z or ZZ still acts.

    The circuit is a path, OpenQASM text, or a Qiskit or Cirq circuit. A list of them, or a mapping from names to them,
    gives a comparison. `target` is a Qiskit target or backend, a device file, or a list with one for each circuit.
    """
    from .analysis.audit import audit_circuit
    from .formats.circuits.device import device_of
    from .formats.circuits.sources import circuit_of
    from .formats.signatures import is_circuit
    from .report.audit import Audit, Comparison

    several = isinstance(circuit, Mapping | list | tuple)
    named = (
        list(circuit.items())
        if isinstance(circuit, Mapping)
        else [(None, c) for c in (circuit if several else [circuit])]
    )
    targets = list(target) if isinstance(target, list | tuple) else [target]
    if len(targets) not in (1, len(named)):
        raise InputError(f"There are {len(targets)} devices for {len(named)} circuit(s). Give one, or one for each.")
    audits = []
    for (name, source), (given, device) in zip(named, cycle([(each, device_of(each)) for each in targets])):
        read = circuit_of(source)
        read.name = read.name if name is None else str(name)
        options = {"--device": given, "--pulse-width": pulse_width}
        from_files = not is_circuit(source) and name is None and isinstance(given, str | os.PathLike | None)
        words = [str(word) for pair in options.items() if pair[1] is not None for word in pair] if from_files else None
        audits.append(Audit(audit_circuit(read, device, pulse_width, Watch(progress)), words))
    return Comparison(audits) if several else audits[0]


def save_device(target: Any, path: File) -> None:
    """Write the device file of a Qiskit target or backend, so that audits need no Qiskit."""
    from .formats.circuits.device import device_of

    check_writable(path, target)
    if (device := device_of(target)) is None:
        raise InputError("save_device needs a Qiskit target or backend.")
    write_atomically(path, json_text(device.to_json()))


def plot(
    subject: Any,
    path: File | None = None,
    *,
    noise: Letters = None,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    width: float | None = None,
) -> Figure:
    """A matplotlib figure, also saved to `path`, of a sequence or of the result of `residuals`, `simulate` or `audit`.

    With `against` or `shape`, it is the map of a sequence's infidelity over flip error and detuning.
    """
    from .report import figures, plots

    if width is None:
        width = PAGE_INCHES if isinstance(subject, plots.Audit) else COLUMN_INCHES
    figures.check_request(path, width, subject)
    if isinstance(subject, plots.RESULTS):
        return plots.draw(subject, path, width)
    if (against, shape) == (None, None):
        loaded = load(subject, pulse_width=pulse_width)
        return plots.draw(
            (loaded, Noise.parse(noise, loaded.qubits)) if isinstance(loaded, Sequence) else loaded, path, width
        )
    loaded, model = _with_model(subject, against or "flip,detuning", shape, pulse_width, noise)
    if model.noise:
        raise InputError("The map of infidelity is over flip error and detuning. For the bath, plot the simulation.")
    return plots.draw(plots.InfidelityMap(program_of(loaded), model.shape), path, width)


def plot_orders(
    max: int = 24, path: File | None = None, *, width: float = COLUMN_INCHES, progress: Progress | None = None
) -> Figure:
    """Maps of the proved X, Y and Z orders of QDD for N1 and N2 up to `max`, also saved to `path`."""
    from .report import figures, grid, plots

    figures.check_request(path, width)
    return plots.draw(grid.OrderGrid.prove(whole_number(max, "--max", 1, grid.MAX_GRID), Watch(progress)), path, width)

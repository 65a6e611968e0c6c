"""Reading sequences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict, TypeGuard, Unpack, overload

from ..certify.dispatch import program_of
from ..certify.pulses.model import ErrorModel
from ..formats.loading import Loaded, load_source, load_with_symbols
from ..formats.options import DEFAULT_TOLERANCE, Reading
from ..sequences.sequence import Sequence
from ..sequences.symbolic import SymbolicSequence
from ..support.errors import InputError
from ..support.spelling import option
from .types import (
    DeviceLike,
    Letters,
    Names,
    Number,
    QiskitGate,
    Qubits,
    SequenceLike,
    Time,
)

Values = Iterable[Number | None] | Number | None


class _ReadingOptions(TypedDict, total=False):
    duration: Time | None
    tolerance: float
    exact: bool
    qubit: Qubits | None
    window: Qubits | None
    pulse_width: Time | None
    target: DeviceLike | None


@overload
def load(source: SequenceLike, *, symbols: None = None, **options: Unpack[_ReadingOptions]) -> Loaded: ...


@overload
def load(
    source: SequenceLike, *, symbols: Names | Mapping[str, Number], **options: Unpack[_ReadingOptions]
) -> Loaded | SymbolicSequence: ...


def load(
    source: SequenceLike,
    *,
    duration: Time | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
    qubit: Qubits | None = None,
    window: Qubits | None = None,
    pulse_width: Time | None = None,
    target: DeviceLike | None = None,
    symbols: Names | Mapping[str, Number] = None,
) -> Loaded | SymbolicSequence:
    """Read a sequence from a spec, a file, or an object of another library.

    Args:
        source: A spec such as "qdd:3,4", a path, OpenQASM text, or a Q-CTRL, Qiskit or Cirq object.
        duration: The total time, for a table of times that has no last row to mark it.
        tolerance: Decimal times this near to Uhrig's times or to a simple grid stand for those. It is a fraction of the
            total time.
        exact: Take decimals exactly as they are written.
        qubit: The qubit of a circuit or a table, or several.
        window: Which idle window of that qubit to read, counted from 0.
        pulse_width: The duration of a π pulse, where the source gives none.
        target: The device whose gate durations a circuit has.
        symbols: The names in a file's delays or times that are symbols, as in "a,b", or a number for each name.

    Returns:
        A `Sequence` if the pulses are ideal Paulis with free time between them, and otherwise a `Program`. Either keeps
            every phase and width in its `program`. With symbols left, it is a `SymbolicSequence`.

    Examples:
        >>> qddsym.load("qdd:1,2").pulses
        ('Z', 'Y', 'Z', 'Y', 'Z', 'Z')
    """
    reading = Reading(duration, tolerance, exact, qubit, window, pulse_width, target, symbols=symbols)
    return load_source(source, reading) if symbols is None else load_with_symbols(source, reading)


def _from_lists(lists: Mapping[str, Any], radians: bool, reading: Reading) -> Loaded | SymbolicSequence:
    from ..formats.tables.columns import Column
    from ..formats.tables.documents import list_columns

    angular = "rad" if radians else None
    columns = {role: Column(cells, angular if role in ("phase", "angle") else None) for role, cells in lists.items()}
    return load_with_symbols(list_columns("sequence", columns, reading).schedule(), reading)


def from_times(
    times: Iterable[Time],
    pulses: Iterable[str] | None = None,
    duration: Time | None = None,
    *,
    phases: Values = None,
    angles: Values = None,
    widths: Values = None,
    radians: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Loaded | SymbolicSequence:
    """Make a sequence from the time of each pulse's centre.

    Args:
        times: The times, in any one unit. They may be polynomials in sympy's symbols.
        pulses: Their names, such as "X", "-Y" or "XI".
        duration: The total time. Without it, the last time is the end, and its pulse must be "I".
        phases: The phase of each pulse, from +x towards +y, or one for all.
        angles: The rotation angle of each pulse, or one for all. By default it is π.
        widths: The duration of each pulse, or one for all.
        radians: Read plain numbers as radians, not degrees. A text such as "2*pi/3" is always in radians.
        tolerance: Decimal times this near to Uhrig's times or to a simple grid stand for those. It is a fraction of the
            total time.
        exact: Take decimals exactly as they are written.

    Returns:
        A `Sequence` if the pulses are ideal Paulis with free time between them, and otherwise a `Program`.

    Examples:
        >>> qddsym.from_times([1, 3], "XX", duration=4).intervals
        (1/4, 1/2, 1/4)
    """
    lists = {"time": times, "pulse": pulses, "phase": phases, "angle": angles, "width": widths}
    return _from_lists(lists, radians, Reading(duration, tolerance, exact))


def from_delays(
    delays: Iterable[Time],
    pulses: Iterable[str] | None = None,
    *,
    phases: Values = None,
    angles: Values = None,
    widths: Values = None,
    radians: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Loaded | SymbolicSequence:
    """Make a sequence from each free interval and the pulse after it.

    Args:
        delays: The free intervals, in any one unit. There may be one more than pulses. They may be polynomials in
            sympy's symbols, which gives a `SymbolicSequence`.
        pulses: Their names, such as "X", "-Y" or "XI".
        phases: The phase of each pulse, from +x towards +y, or one for all.
        angles: The rotation angle of each pulse, or one for all. By default it is π.
        widths: The duration of each pulse, or one for all.
        radians: Read plain numbers as radians, not degrees. A text such as "2*pi/3" is always in radians.
        tolerance: Decimal times this near to Uhrig's times or to a simple grid stand for those. It is a fraction of the
            total time.
        exact: Take decimals exactly as they are written.

    Returns:
        A `Sequence` if the pulses are ideal Paulis with free time between them, and otherwise a `Program`.

    Examples:
        >>> qddsym.from_delays([1, 2, 1], "XX").times
        (1/4, 3/4)
    """
    lists = {"delay": delays, "pulse": pulses, "phase": phases, "angle": angles, "width": widths}
    return _from_lists(lists, radians, Reading(None, tolerance, exact))


def from_qiskit(
    dd_sequence: Iterable[QiskitGate],
    spacing: Iterable[float] | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Loaded:
    """Make the sequence that Qiskit's PadDynamicalDecoupling builds, before it rounds to the clock.

    Args:
        dd_sequence: The gates, as the pass takes them.
        spacing: The share of the idle time before each gate and after the last. By default they are evenly spaced.
        tolerance: Decimal times this near to Uhrig's times or to a simple grid stand for those. It is a fraction of the
            total time.
        exact: Take decimals exactly as they are written.

    Returns:
        A `Sequence` if the pulses are ideal Paulis with free time between them, and otherwise a `Program`.

    Examples:
        >>> from qiskit.circuit.library import XGate
        >>> qddsym.from_qiskit([XGate(), XGate()]).times
        (1/4, 3/4)
    """
    return load({"dd_sequence": dd_sequence, "spacing": spacing}, tolerance=tolerance, exact=exact)


def is_several(given: object) -> TypeGuard[list[SequenceLike]]:
    """Whether it is a list of sources. A list of Qiskit's gates is one source."""
    return isinstance(given, list | tuple) and not (given and all(hasattr(each, "params") for each in given))


def load_ideal(source: SequenceLike, job: str) -> Sequence:
    """The source as ideal Pauli pulses, which this job needs."""
    loaded = load(source)
    if not isinstance(loaded, Sequence):
        raise InputError(
            f"{job} needs ideal Pauli pulses with free time between them, which {loaded.name} does not have. "
            "Use order for its leading terms in closed form, or residuals for their sizes."
        )
    return loaded


def require_a_definite_shape(shape: str | None) -> None:
    if str(shape).strip().lower() == "any":
        raise InputError(f"Only orders hold for any shape. Sizes need {option('shape', 'instant')} or square.")


def load_with_model(
    source: SequenceLike,
    against: Letters,
    shape: str | None,
    pulse_width: Time | None,
    letters: Letters,
    weak: bool = False,
) -> tuple[Loaded, ErrorModel]:
    loaded = load(source, pulse_width=pulse_width)
    if loaded.qubits > 1 and ErrorModel.parse(against, shape).ideal_noise is None:
        program_of(loaded)  # Says that this needs one qubit.
    return loaded, ErrorModel.parse(against, shape, letters, loaded.qubits, weak)

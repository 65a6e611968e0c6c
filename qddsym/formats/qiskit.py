"""The arguments of Qiskit's PadDynamicalDecoupling, in both directions."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from ..pauli import X, Y, Z, label, parse_pauli
from ..quantities.angles import AngleReader
from ..quantities.times import pulse_width_in, to_number
from ..sequences.program import Program
from ..sequences.rotations import PAULI_ROTATIONS, Rotation
from ..sequences.sequence import Sequence
from ..support.errors import InputError, located, missing_extra, quote
from .circuits.qiskit import gate_of
from .options import Reading
from .schedule import Row, Schedule, add_delay_rows, with_widths

_BITS = 64


def read_arguments(dd_sequence: Iterable[Any], spacing: Iterable[object] | None, reading: Reading) -> Schedule:
    """Qiskit's default spacing has equal gaps, halved at both ends."""
    schedule, angles, pulses = Schedule("dd_sequence"), AngleReader(reading.exact), []
    reading.require_no_circuit_options(schedule.name)
    for number, operation in enumerate(dd_sequence):
        with located(f"{schedule.name}, gate {number} ({quote(getattr(operation, 'name', operation))})"):
            rotations = gate_of(operation, angles).rotations
        pulses.append({0: rotations} if rotations else {})
    if not pulses:
        raise InputError(f"{schedule.name} has no gate.")
    shares = [Fraction(share, 2 * len(pulses)) for share in (1, *[2] * (len(pulses) - 1), 1)]
    gaps = list(shares if spacing is None else spacing)
    if len(gaps) != len(pulses) + 1:
        raise InputError(f"spacing needs one more entry than the {len(pulses)} gates, but has {len(gaps)}.")
    rows, width = [], pulse_width_in(reading.pulse_width, None)
    for number, (gap, pulse) in enumerate(zip(gaps, [*pulses, {}])):
        with located(f"{schedule.name}, spacing {number}"):
            if (delay := to_number(gap)).value < 0:
                raise InputError(f"the delay {quote(gap)} is negative.")
        rows.append(with_widths(Row(f"spacing {number}", delay, pulse), width))
    add_delay_rows(schedule, rows)
    schedule.record(angles)
    return schedule


def _after_free_time(loaded: Sequence | Program) -> list[tuple[Fraction, Rotation]]:
    """Each rotation, after the share of the free time that has passed."""
    if isinstance(loaded, Sequence) and loaded.is_plain:
        return [(time, PAULI_ROTATIONS[pauli]) for time, pauli in loaded.approximate_pulses(_BITS)]
    program = loaded.program
    *times, total = accumulate(gap.approximation(_BITS) for gap in program.gaps())
    if total <= 0:
        raise InputError(f"{program.name} has no free time for PadDynamicalDecoupling to fill.")
    return [(time / total, each) for time, pulse in zip(times, program.pulses) for each in pulse.rotations]


def _gate(rotation: Rotation) -> Any:
    try:
        from qiskit.circuit.library import RGate, RZGate, XGate, YGate, ZGate
    except ImportError:
        raise missing_extra("Qiskit", "qiskit") from None
    named = {PAULI_ROTATIONS[X]: XGate, PAULI_ROTATIONS[Y]: YGate, PAULI_ROTATIONS[Z]: ZGate}
    if gate := named.get(rotation.lasting(None)):
        return gate()
    angle = float(rotation.angle)
    return RGate(angle, float(rotation.phase)) if rotation.kind == "xy" else RZGate(angle)


def build_arguments(loaded: Sequence | Program) -> tuple[dict[str, list[Any]], list[str]]:
    """`dd_sequence` and `spacing`, and a line for each change that Qiskit's rules forced."""
    if loaded.qubits > 1 or not loaded.pulse_count:
        raise InputError(f"PadDynamicalDecoupling takes pulses on one qubit, which {loaded!r} does not have.")
    if loaded.net_pauli is None:
        raise InputError(f"PadDynamicalDecoupling needs pulses that multiply to 1, and those of {loaded.name} do not.")
    pulses, net = _after_free_time(loaded), parse_pauli(loaded.net_pauli)
    # Gates at the very end change no frame, so they can fix the product and the count.
    odd = len(pulses) % 2
    extra = [X, Y, Z] if odd else []
    if net:
        extra = [net] if odd else [pauli for pauli in (X, Y, Z) if pauli != net]
    pulses += [(Fraction(1), PAULI_ROTATIONS[pauli]) for pauli in extra]
    names = ", ".join(label(pauli, 1) for pauli in extra)
    changes = [f"Added {names} at the end: Qiskit needs an even number of gates whose product is the identity."]
    # Multiples of 2^-53 add without rounding in any order, so the spacings sum to exactly 1.
    ticks = [0, *(round(time * 2**53) for time, _ in pulses), 2**53]
    arguments = {
        "dd_sequence": [_gate(rotation) for _, rotation in pulses],
        "spacing": [(b - a) / 2**53 for a, b in pairwise(ticks)],
    }
    return arguments, changes if extra else []

"""Live Qiskit objects: circuits, and the arguments of PadDynamicalDecoupling."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ...pauli import X, Y, Z, label
from ...sequences.sequence import Sequence
from ...support.errors import InputError, missing_extra, quote
from ..schedule import Schedule, delay_schedule
from .windows import Step, Timelines, pauli_of_gate


def _pauli(operation: Any) -> int | None:
    try:
        return pauli_of_gate(operation.name, [float(parameter) for parameter in operation.params])
    except (TypeError, ValueError, AttributeError, RuntimeError):  # Not a gate, or its parameters are unbound.
        return None


def circuit_timelines(circuit: Any) -> Timelines:
    """Where the circuit carries its schedule, a gate lasts until the next instruction on its qubit starts."""
    starts = getattr(circuit, "op_start_times", None) or [None] * len(circuit.data)
    entries = defaultdict(list)
    for number, (instruction, start) in enumerate(zip(circuit.data, starts)):
        if instruction.operation.name != "barrier" or len(instruction.qubits) > 1:
            for qubit in instruction.qubits:
                entries[circuit.find_bit(qubit).index].append((f"instruction {number}", instruction.operation, start))
    timelines = {}
    for qubit, own in entries.items():
        unit = next((operation.unit for _, operation, _ in own if operation.name == "delay"), "dt")
        lengths = {op.name: b - a for (_, op, a), (_, _, b) in pairwise(own) if a is not None and op.name != "delay"}
        steps: list[Step | None] = []
        for place, operation, _ in own:
            if operation.name == "delay":
                steps.append(Step(place, f"{operation.params[0]}{operation.unit}"))
                continue
            pauli = _pauli(operation)
            step = Step(place, None, pauli)
            if operation.name in lengths:
                step = replace(step, length=f"{lengths[operation.name]}{'dt' if unit == 'dt' else 's'}")
            steps.append(None if pauli is None else step)
        timelines[qubit] = steps
    return timelines


def read_arguments(dd_sequence: Iterable[Any], spacing: Iterable[object] | None) -> Schedule:
    """Qiskit's default spacing has equal gaps, halved at both ends."""
    name, pulses = "dd_sequence", []
    for number, gate in enumerate(dd_sequence):
        if (pauli := _pauli(gate)) is None:
            raise InputError(f"{name}, gate {number}: {quote(getattr(gate, 'name', gate))} is not a Pauli π rotation.")
        pulses.append(label(pauli, 1))
    if not pulses:
        raise InputError(f"{name} has no gate.")
    gaps = [1, *[2] * (len(pulses) - 1), 1] if spacing is None else list(spacing)
    if len(gaps) != len(pulses) + 1:
        raise InputError(f"spacing needs one more entry than the {len(pulses)} gates, but has {len(gaps)}.")
    return delay_schedule(name, [(f"spacing {i}", *row) for i, row in enumerate(zip(gaps, [*pulses, "I"]))])


def build_arguments(sequence: Sequence) -> tuple[dict[str, list[Any]], list[str]]:
    """`dd_sequence` and `spacing`, and a line for each change that Qiskit's rules forced."""
    if sequence.qubits > 1 or not sequence.pulse_count:
        raise InputError(f"PadDynamicalDecoupling takes pulses on one qubit, which {sequence!r} does not have.")
    try:
        from qiskit.circuit.library import XGate, YGate, ZGate
    except ImportError:
        raise missing_extra("Qiskit", "qiskit") from None
    pulses = sequence.approximate_pulses()
    # Gates at the very end change no frame, so they can fix the product and the count.
    odd = len(pulses) % 2
    if sequence.net:
        extra = [sequence.net] if odd else [pauli for pauli in (X, Y, Z) if pauli != sequence.net]
    else:
        extra = [X, Y, Z] * odd
    pulses += [(Fraction(1), pauli) for pauli in extra]
    names = ", ".join(label(pauli, 1) for pauli in extra)
    changes = [f"Added {names} at the end: Qiskit needs an even number of gates whose product is the identity."]
    # Multiples of 2^-53 add without rounding in any order, so the spacings sum to exactly 1.
    ticks = [0, *(round(time * 2**53) for time, _ in pulses), 2**53]
    gates = {X: XGate, Y: YGate, Z: ZGate}
    arguments = {
        "dd_sequence": [gates[pauli]() for _, pauli in pulses],
        "spacing": [(b - a) / 2**53 for a, b in pairwise(ticks)],
    }
    return arguments, changes if extra else []

"""Live Cirq circuits. A moment starts when the one before it has ended on every qubit."""

from fractions import Fraction
from math import pi
from typing import Any

from ...sequences.rotations import Rotation, frame_change, in_plane
from ...support.errors import InputError, quote
from ..angles import AngleReader
from .gates import Gate, matrix_rotations
from .instructions import Circuit, Duration, Instruction


def _rotations(gate: Any, angles: AngleReader) -> list[Rotation]:
    """Cirq's exponents are in units of π. They keep the signs that a matrix would lose."""
    import cirq

    def angle(exponent: float) -> Any:
        return angles.of_float(pi * float(exponent))

    if cirq.is_parameterized(gate):
        raise InputError("an angle is not known: a parameter is not resolved.")
    if isinstance(gate, cirq.ZPowGate):
        return [frame_change(angle(gate.exponent))]
    if isinstance(gate, cirq.XPowGate | cirq.YPowGate | cirq.PhasedXPowGate):
        return [in_plane(angle(gate.exponent), angle(gate.phase_exponent))]
    if isinstance(gate, cirq.PhasedXZGate):
        return [in_plane(angle(gate.x_exponent), angle(gate.axis_phase_exponent)), frame_change(angle(gate.z_exponent))]
    if (matrix := cirq.unitary(gate, None)) is None or len(matrix) != 2:
        raise InputError(f"{quote(gate)} is not a unitary gate on a qubit.")
    return matrix_rotations(matrix.tolist(), angles)


def _instruction(operation: Any, place: int, qubits: tuple[int, ...], angles: AngleReader) -> Instruction:
    import cirq

    gate = operation.gate
    if gate is None:
        doubt = "an operation under classical control acts on the qubit here."
        return Instruction(place, "branch", "branch", qubits, doubt=doubt)
    if isinstance(gate, cirq.WaitGate):
        if cirq.is_parameterized(gate):
            return Instruction(place, "wait", "delay", qubits, doubt="the length of the wait is not resolved.")
        length = Duration.literal(float(Fraction(repr(float(gate.duration.total_picos()))) / 1000), "ns")
        return Instruction(place, "wait", "delay", qubits, length=length)
    if cirq.is_measurement(gate) or isinstance(gate, cirq.ResetChannel):
        return Instruction(place, "measure" if cirq.is_measurement(gate) else "reset", "other", qubits)
    name = str(gate).lower().partition("(")[0].partition("*")[0]
    if len(qubits) > 1:
        return Instruction(place, name, "other", qubits)
    return Instruction(place, name, "gate", qubits, Gate(lambda: _rotations(gate, angles)))


def read_circuit(source: Any, exact: bool) -> Circuit:
    """A LineQubit keeps its number. Other qubits are numbered in Cirq's order."""
    import cirq

    circuit, ordered = Circuit("circuit", "moment", AngleReader(exact)), sorted(source.all_qubits())
    on_a_line = all(isinstance(qubit, cirq.LineQubit) and qubit.x >= 0 for qubit in ordered)
    index = {qubit: qubit.x if on_a_line else number for number, qubit in enumerate(ordered)}
    everyone, identity = tuple(index.values()), Gate(list)
    moments = cirq.unroll_circuit_op(source, deep=True, tags_to_check=None).moments
    timed = any(isinstance(operation.gate, cirq.WaitGate) for moment in moments for operation in moment)
    for place, moment in enumerate(moments):
        circuit.make_room(len(everyone) + 1)
        for operation in (each for each in moment if each.qubits):
            qubits = tuple(index[qubit] for qubit in operation.qubits)
            circuit.instructions.append(_instruction(operation, place, qubits, circuit.angles))
        if not timed and not moment:  # Without waits, every moment is one slot, even an empty one.
            circuit.instructions += (Instruction(place, "i", "gate", (qubit,), identity) for qubit in everyone)
        circuit.instructions.append(Instruction(place, "end of moment", "barrier", everyone))
    return circuit

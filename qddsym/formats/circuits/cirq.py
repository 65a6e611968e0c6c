"""Live Cirq circuits. A moment starts when the one before it has ended on every qubit."""

from __future__ import annotations

from fractions import Fraction
from math import pi
from typing import TYPE_CHECKING, Any

from ...circuits.gates import Gate, JointGate, matrix_rotations
from ...circuits.instructions import Circuit, Duration, Instruction
from ...quantities.angles import AngleReader
from ...sequences.rotations import Rotation, frame_change, in_plane
from ...support.errors import InputError, quote

if TYPE_CHECKING:
    import cirq

_LARGEST_MATRIX = 4


def _rotations(gate: cirq.Gate, angles: AngleReader) -> list[Rotation]:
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


def _factors(operation: cirq.Operation) -> list[Any] | None:
    """The gates on single qubits that a product, such as X(a)*X(b), stands for."""
    import cirq

    gate = operation.gate
    if len(operation.qubits) > 1 and isinstance(gate, cirq.IdentityGate):
        return [cirq.I(qubit) for qubit in operation.qubits]
    if isinstance(gate, cirq.ParallelGate):
        return [gate.sub_gate(qubit) for qubit in operation.qubits]
    if isinstance(gate, cirq.BaseDensePauliString) and cirq.has_unitary(gate):
        return [pauli(qubit) for pauli, qubit in zip(gate, operation.qubits)]
    return None


def _instruction(operation: cirq.Operation, place: int, qubits: tuple[int, ...], angles: AngleReader) -> Instruction:
    import cirq

    gate = operation.gate
    if gate is None:
        doubt = "an operation under classical control acts on the qubit here."
        keys = tuple(map(str, cirq.control_keys(operation)))
        return Instruction(place, "branch", "branch", qubits, doubt=doubt, bits=keys)
    if isinstance(gate, cirq.WaitGate):
        if cirq.is_parameterized(gate):
            return Instruction(place, "wait", "delay", qubits, doubt="the length of the wait is not resolved.")
        length = Duration.literal(float(Fraction(repr(float(gate.duration.total_picos()))) / 1000), "ns")
        return Instruction(place, "wait", "delay", qubits, length=length)
    if cirq.is_measurement(gate):
        return Instruction(place, "measure", "other", qubits, bits=tuple(cirq.measurement_key_names(gate)))
    if isinstance(gate, cirq.ResetChannel):
        return Instruction(place, "reset", "other", qubits)
    name = str(gate).lower().partition("(")[0].partition("*")[0]
    if len(qubits) == 1:
        return Instruction(place, name, "gate", qubits, Gate(lambda: _rotations(gate, angles)))
    joint = JointGate(len(qubits), lambda: cirq.unitary(gate, None) if len(qubits) <= _LARGEST_MATRIX else None)
    if isinstance(gate, cirq.MatrixGate | cirq.PauliStringPhasorGate) and joint.may_hide_a_pulse:
        return Instruction(place, name, "other", qubits, doubt="this gate may hold a pulse. Decompose it first.")
    return Instruction(place, name, "other", qubits, joint=joint)


def _add_moments(circuit: Circuit, moments: Any, index: dict[Any, int], timed: bool, place: int | None = None) -> None:
    """`index` numbers the qubits of these moments. All of a subcircuit has the `place` of the moment that holds it."""
    import cirq

    everyone, identity = tuple(index.values()), Gate(list)
    for number, moment in enumerate(moments):
        at = number if place is None else place
        circuit.make_room(len(everyone) + 1, len(everyone))
        for operation in (each for each in moment if each.qubits):
            own = {qubit: index[qubit] for qubit in operation.qubits}
            if isinstance(inner := operation.untagged, cirq.CircuitOperation) and _is_fixed(inner):
                circuit.make_room(abs(inner.repetitions) * len(inner.circuit))
                _add_moments(circuit, inner.mapped_circuit().moments, own, timed, at)
            else:
                for each in _factors(operation) or [operation]:
                    qubits = tuple(index[qubit] for qubit in each.qubits)
                    circuit.instructions.append(_instruction(each, at, qubits, circuit.angles))
        if not timed and not moment:  # Without waits, every moment is one slot, even an empty one.
            circuit.instructions += (Instruction(at, "i", "gate", (qubit,), identity) for qubit in everyone)
        circuit.instructions.append(Instruction(at, "end of moment", "barrier", everyone))


def _is_fixed(subcircuit: Any) -> bool:
    return isinstance(subcircuit.repetitions, int) and subcircuit.repeat_until is None


def _has_waits(source: cirq.AbstractCircuit) -> bool:
    import cirq

    operations = (operation.untagged for operation in source.all_operations())
    return any(
        _has_waits(each.circuit) if isinstance(each, cirq.CircuitOperation) else isinstance(each.gate, cirq.WaitGate)
        for each in operations
    )


def read_circuit(source: cirq.AbstractCircuit, exact: bool, name: str = "circuit") -> Circuit:
    """A LineQubit keeps its number. Other qubits are numbered in Cirq's order."""
    import cirq

    circuit, ordered = Circuit(name, "moment", AngleReader(exact)), sorted(source.all_qubits())
    for qudit in (each for each in ordered if each.dimension != 2):
        raise InputError(f"{name}: {quote(qudit)} has {qudit.dimension} levels. Only qubits are read, not qutrits.")
    on_a_line = all(isinstance(qubit, cirq.LineQubit) and qubit.x >= 0 for qubit in ordered)
    index = {qubit: qubit.x if on_a_line else number for number, qubit in enumerate(ordered)}
    _add_moments(circuit, source.moments, index, _has_waits(source))
    return circuit

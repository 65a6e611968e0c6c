"""Live Qiskit circuits, and QPY files."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from numbers import Integral
from typing import Any

from ...circuits.device import Device, Key
from ...circuits.gates import Gate, matrix_rotations, standard_rotations
from ...circuits.instructions import Circuit, Duration, Instruction, Stretch
from ...quantities.angles import AngleReader
from ...sequences.rotations import Rotation
from ...support.errors import InputError, located, missing_extra, quote


def _standard(name: str, parameters: Sequence[Any], angles: AngleReader) -> list[Rotation]:
    try:
        values = [float(parameter) for parameter in parameters]
    except (TypeError, RuntimeError):
        raise InputError("an angle is not known: a parameter is not bound.") from None
    return standard_rotations(name, [angles.of_float(value) for value in values])


def _rotations(operation: Any, angles: AngleReader) -> list[Rotation]:
    """A gate that is not Qiskit's own is known by its definition or its matrix, never by its name."""
    if getattr(operation, "num_qubits", None) != 1:
        raise InputError("it is not a gate on one qubit.")
    if getattr(operation, "_standard_gate", None) is not None:
        return _standard(operation.name, operation.params, angles)
    if (definition := getattr(operation, "definition", None)) is not None:
        parts = (each.operation for each in definition.data if each.qubits and each.name != "barrier")
        return [rotation for part in parts for rotation in _rotations(part, angles)]
    from qiskit import QiskitError
    from qiskit.quantum_info import Operator

    try:
        return matrix_rotations(Operator(operation).data.tolist(), angles)
    except (QiskitError, TypeError):
        raise InputError(f"the gate {quote(operation.name)} has no definition and no matrix.") from None


def gate_of(operation: Any, angles: AngleReader) -> Gate:
    return Gate(lambda: _rotations(operation, angles))


def _expression(node: Any) -> Duration | Fraction:
    """The value of one of Qiskit's classical expressions, if it is linear in stretches."""
    match type(node).__name__:
        case "Stretch":
            return Duration(((Fraction(1), Stretch(node.name)),))
        case "Value" if hasattr(node.value, "unit"):
            return Duration.literal(node.value.value(), node.value.unit())
        case "Value":
            return Fraction(repr(node.value))
        case "Cast":
            return _expression(node.operand)
        case "Binary":
            match node.op.name, _expression(node.left), _expression(node.right):
                case ("ADD" | "SUB" as name, Duration() as left, Duration() as right):
                    return left.plus(right.times(Fraction(1 if name == "ADD" else -1)))
                case ("MUL", Duration() as length, Fraction() as factor) | (
                    "MUL",
                    Fraction() as factor,
                    Duration() as length,
                ):
                    return length.times(factor)
                case ("DIV", Duration() as length, Fraction() as divisor) if divisor:
                    return length.times(1 / divisor)
    raise TypeError


def _duration(value: Any, unit: str) -> Duration:
    try:
        length = _expression(value) if unit == "expr" else Duration.literal(float(value), unit)
        if isinstance(length, Duration):
            return length
    except (TypeError, ValueError, OverflowError, RuntimeError):
        pass
    raise InputError(f"the length {quote(value)} is not a constant, or a multiple of a stretch.")


class _Reader:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.standard_gate: Callable[..., Gate] = cache(
            lambda name, *parameters: Gate(lambda: _standard(name, parameters, circuit.angles), name)
        )
        self.duration = cache(_duration)

    def read(self, source: Any, indices: Sequence[int], place: int | None = None) -> None:
        """`indices` are the numbers of the source's qubits. All of a block has the `place` of what holds it."""
        index = dict(zip(source.qubits, indices))
        for number, entry in enumerate(source.data):
            at, qubits = number if place is None else place, tuple(map(index.__getitem__, entry.qubits))
            if entry.is_control_flow():
                with located(f"{self.circuit.name}, instruction {at}"):
                    self._control_flow(entry.operation, qubits, at)
            elif qubits:
                self.circuit.instructions.append(self._instruction(entry, qubits, at))

    def _instruction(self, entry: Any, qubits: tuple[int, ...], place: int) -> Instruction:
        name = entry.name
        if entry.is_standard_gate():
            gate = self.standard_gate(name, *entry.params) if len(qubits) == 1 else None
            return Instruction(place, name, "gate" if gate else "other", qubits, gate)
        if name == "delay":
            length, unit = entry.params[0], entry.operation.unit
            try:
                read = _duration if unit == "expr" else self.duration
                return Instruction(place, name, "delay", qubits, length=read(length, unit))
            except InputError as error:
                return Instruction(place, name, "delay", qubits, doubt=str(error))
        if entry.is_directive():
            return Instruction(place, name, "barrier", qubits)
        if len(qubits) > 1 or entry.clbits or name in ("reset", "initialize"):
            return Instruction(place, name, "other", qubits)
        return Instruction(place, name, "gate", qubits, gate_of(entry.operation, self.circuit.angles))

    def _control_flow(self, operation: Any, qubits: tuple[int, ...], place: int) -> None:
        if operation.name == "box":
            first = len(self.circuit.instructions)
            self.read(operation.body, qubits, place)
            length = None if operation.duration is None else _duration(operation.duration, operation.unit)
            self.circuit.close_box(first, place, length, qubits)
        elif operation.name == "for_loop" and hasattr(operation.params[0], "__len__") and not _jumps(operation):
            values, parameter, body = operation.params
            self.circuit.make_room(len(values) * len(body.data))
            for value in values:
                bound = body.assign_parameters({parameter: value}) if parameter in body.parameters else body
                self.read(bound, qubits, place)
        else:
            doubt = "a branch or loop that depends on the run acts on the qubit here."
            self.circuit.instructions.append(Instruction(place, operation.name, "branch", qubits, doubt=doubt))


def _jumps(operation: Any) -> bool:
    inside = [entry for block in operation.blocks for entry in block.data]
    return any(
        entry.name in ("break_loop", "continue_loop") or (entry.is_control_flow() and _jumps(entry.operation))
        for entry in inside
    )


def _lengths_from_start_times(instructions: list[Instruction], starts: list[Any]) -> dict[Key, Fraction] | None:
    """A gate lasts until the next instruction on its qubits starts. None unless that is so throughout.

    Some passes leave start times that belong to other instructions, or that mix seconds with ticks.
    """
    if len(starts) != len(instructions):
        return None
    lengths: dict[Key, Fraction] = {}
    latest: dict[int, tuple[Instruction, int]] = {}
    for instruction, entry in zip(instructions, starts):
        start = entry[-1] if isinstance(entry, tuple) else entry
        if not isinstance(start, Integral):
            return None
        for before, began in filter(None, map(latest.get, instruction.qubits)):
            length = Fraction(int(start) - began)
            stated = before.length.terms if before.length else ((Fraction(0), "dt"),)
            if before.kind in ("delay", "barrier"):
                consistent = stated == ((length, "dt"),)
            else:
                consistent = length >= 0 and lengths.setdefault((before.name, before.qubits), length) == length
            if not consistent:
                return None
        latest.update(dict.fromkeys(instruction.qubits, (instruction, int(start))))
    return lengths


def read_circuit(source: Any, exact: bool, name: str = "circuit") -> Circuit:
    circuit = Circuit(name, "instruction", AngleReader(exact))
    _Reader(circuit).read(source, range(source.num_qubits))
    if starts := getattr(source, "op_start_times", None):
        lengths = _lengths_from_start_times(circuit.instructions, starts)
        circuit.device = None if lengths is None else Device("the circuit's schedule", "dt", lengths)
        circuit.unusable_schedule = lengths is None
    return circuit


def read_qpy(name: str, data: bytes, exact: bool) -> Circuit:
    try:
        from qiskit import qpy
    except ImportError:
        raise InputError(
            f"{name} is a QPY file, which only Qiskit reads. {missing_extra('Qiskit', 'qiskit')}"
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About the version that wrote it.
            circuits = qpy.load(io.BytesIO(data))
    except Exception as error:  # A damaged file can fail anywhere in Qiskit.
        raise InputError(f"{name}: it is not a readable QPY file ({quote(error)}).") from None
    if len(circuits) != 1:
        raise InputError(f"{name}: it holds {len(circuits)} circuits. Save one in each file.")
    return read_circuit(circuits[0], exact, name)

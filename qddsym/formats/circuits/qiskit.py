"""Live Qiskit circuits, and QPY files."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Collection, Hashable, Sequence
from fractions import Fraction
from functools import cache
from numbers import Integral
from typing import TYPE_CHECKING, Any

from ...circuits.composites import composite
from ...circuits.device import Device, Key
from ...circuits.gates import ANY_ANGLE, Gate, JointGate, matrix_rotations, standard_rotations
from ...circuits.instructions import KEEP, Circuit, Duration, Instruction, Statement, Stretch
from ...quantities.angles import AngleReader
from ...sequences.rotations import Rotation
from ...support.errors import InputError, located, missing_extra, quote

if TYPE_CHECKING:
    from qiskit.circuit import CircuitInstruction, Operation, QuantumCircuit

_LARGEST_MATRIX = 4
_KEEP_LABELS = (KEEP, f"@{KEEP}")


def _standard(name: str, parameters: Sequence[Any], angles: AngleReader) -> list[Rotation]:
    try:
        values = [float(parameter) for parameter in parameters]
    except (TypeError, RuntimeError):
        raise InputError("an angle is not known: a parameter is not bound.") from None
    return standard_rotations(name, [angles.of_float(value) for value in values])


def _floats(parameters: Sequence[Any]) -> list[float] | None:
    return None if any(getattr(each, "parameters", None) for each in parameters) else list(map(float, parameters))


def _bound_or_any(parameter: Any) -> float:
    return ANY_ANGLE if getattr(parameter, "parameters", None) else float(parameter)


def _matrix(operation: Operation) -> Any:
    """With the first qubit as the most significant. None if there is none, or it is large."""
    from qiskit import QiskitError
    from qiskit.quantum_info import Operator

    try:
        return Operator(operation).reverse_qargs().data if operation.num_qubits <= _LARGEST_MATRIX else None
    except (QiskitError, TypeError):
        return None


def _by_matrix(operation: Operation, angles: AngleReader) -> list[Rotation]:
    if (matrix := _matrix(operation)) is None:
        raise InputError(f"the instruction {quote(operation.name)} has no definition and no matrix.")
    return matrix_rotations(matrix.tolist(), angles)


def _is_made_of_parts(operation: Operation) -> bool:
    """Whether its definition says what runs. That of a large gate of Qiskit's library is only one way to make it."""
    from qiskit import circuit
    from qiskit.circuit.library import PauliGate

    kind = getattr(operation, "base_class", type(operation))
    own_class = not kind.__module__.startswith("qiskit.")
    plain = kind in (circuit.Gate, circuit.Instruction) or isinstance(operation, PauliGate)
    small_gate = operation.num_qubits == 1 and isinstance(operation, circuit.Gate)
    return (own_class or plain or small_gate) and getattr(operation, "definition", None) is not None


def _jumps(operation: Operation) -> str | None:
    """The name of a break or continue inside, if there is one."""
    for entry in (entry for block in operation.blocks for entry in block.data):
        if entry.name in ("break_loop", "continue_loop"):
            return str(entry.name)
        if entry.is_control_flow() and (name := _jumps(entry.operation)):
            return name
    return None


class _Reader:
    """`listed` has the names of the device's own gates."""

    def __init__(self, circuit: Circuit, listed: Collection[str] = ()) -> None:
        self.circuit, self.listed = circuit, listed
        self.standard_gate: Callable[..., Gate] = cache(
            lambda name, *values: Gate(
                lambda: _standard(name, values, circuit.angles), name, values, lambda: _floats(values)
            )
        )
        self.literal = cache(self._duration)
        self.joint_gates: dict[Hashable, JointGate] = {}
        self.stretches: dict[Hashable, Stretch] = {}
        self.declared = 0

    def _expression(self, node: Any) -> Duration | Fraction:
        """The value of one of Qiskit's classical expressions, if it is linear in stretches."""
        match type(node).__name__:
            case "Stretch":
                return Duration(((Fraction(1), self.stretches.get(node.var, Stretch(node.name))),))
            case "Value" if hasattr(node.value, "unit"):
                return Duration.literal(node.value.value(), node.value.unit())
            case "Value":
                return Fraction(repr(node.value))
            case "Cast":
                return self._expression(node.operand)
            case "Binary":
                match node.op.name, self._expression(node.left), self._expression(node.right):
                    case ("ADD" | "SUB" as name, Duration() as left, Duration() as right):
                        return left.plus(right.times(Fraction(1 if name == "ADD" else -1)))
                    case ("MUL", Duration() as length, Fraction() as factor):
                        return length.times(factor)
                    case ("MUL", Fraction() as factor, Duration() as length):
                        return length.times(factor)
                    case ("DIV", Duration() as length, Fraction() as divisor) if divisor:
                        return length.times(1 / divisor)
        raise TypeError

    def _duration(self, value: Any, unit: str) -> Duration:
        try:
            length = self._expression(value) if unit == "expr" else Duration.literal(float(value), unit)
            if isinstance(length, Duration):
                return length
        except (TypeError, ValueError, OverflowError, RuntimeError):
            pass
        raise InputError(f"the length {quote(value)} is not a constant, or a multiple of a stretch.")

    def read(
        self, source: QuantumCircuit, qubits: Sequence[int], bits: Sequence[Hashable], place: int | None = None
    ) -> None:
        """`qubits` and `bits` stand for those of the source. All of a block has the `place` of what holds it."""
        qubit_of, bit_of = dict(zip(source.qubits, qubits)), dict(zip(source.clbits, bits))
        for stretch in source.iter_declared_stretches():
            self.declared += 1
            self.stretches[stretch.var] = Stretch(stretch.name, self.declared)
        for number, entry in enumerate(source.data):
            at, first = number if place is None else place, len(self.circuit.instructions)
            own = tuple(map(qubit_of.__getitem__, entry.qubits))
            try:
                simple = self._add(entry, own, bit_of, at)
            except InputError as error:
                if place is not None:
                    raise
                raise type(error)(f"{self.circuit.name}, instruction {at}: {error}") from None
            if place is None:
                self.circuit.statements.append(Statement(first, not simple, 0, entry.label in _KEEP_LABELS))

    def _add(self, entry: CircuitInstruction, qubits: tuple[int, ...], bit_of: dict[Any, Hashable], place: int) -> bool:
        """Returns whether the entry is one instruction of the circuit. One with no qubit cannot affect any."""
        name, instructions = entry.name, self.circuit.instructions
        if not qubits:
            return True
        if entry.is_standard_gate():
            instructions.append(self._standard_gate(entry, qubits, place))
        elif name == "delay" and hasattr(entry.operation, "unit"):
            instructions.append(self._delay(entry, qubits, place))
        elif entry.is_directive():
            instructions.append(Instruction(place, name, "barrier", qubits))
        else:
            bits = tuple(map(bit_of.__getitem__, entry.clbits))
            if entry.is_control_flow():
                self._control_flow(entry.operation, qubits, bits, place)
                return False
            parts = self.parts_of(entry.operation, bits)
            self.circuit.make_room(len(parts))
            instructions += (part.moved(place, qubits) for part in parts)
            return len(parts) == 1 and parts[0].name == name
        return True

    def _standard_gate(self, entry: CircuitInstruction, qubits: tuple[int, ...], place: int) -> Instruction:
        name, values = entry.name, entry.params
        if len(qubits) == 1:
            return Instruction(place, name, "gate", qubits, self.standard_gate(name, *values))
        if (joint := self.joint_gates.get((name, *values))) is None:
            operation = entry.operation
            joint = JointGate(
                len(qubits),
                lambda: _matrix(operation.base_class(*map(_bound_or_any, values))),
                is_bound=_floats(values) is not None,
            )
            self.joint_gates[name, *values] = joint
        return Instruction(place, name, "other", qubits, joint=joint)

    def _delay(self, entry: CircuitInstruction, qubits: tuple[int, ...], place: int) -> Instruction:
        unit = entry.operation.unit
        try:
            length = (self._duration if unit == "expr" else self.literal)(entry.params[0], unit)
        except InputError as error:
            return Instruction(place, "delay", "delay", qubits, doubt=str(error))
        return Instruction(place, "delay", "delay", qubits, None, length)

    def _definition(self, definition: QuantumCircuit, bits: Sequence[Hashable]) -> list[Instruction]:
        with self.circuit.aside() as parts:
            self.read(definition, range(definition.num_qubits), bits, 0)
        return parts

    def parts_of(self, operation: Operation, bits: tuple[Hashable, ...] = (), whole: bool = False) -> list[Instruction]:
        """For an operation that is no standard gate, on the qubits 0, 1, …. It is never known by its name alone."""
        name, count = operation.name, operation.num_qubits
        opaque = Instruction(0, name, "other", tuple(range(count)), bits=bits)
        if _is_made_of_parts(operation):
            return composite(name, self._definition(operation.definition, bits), count, whole, name in self.listed)
        if bits or name.startswith(("reset", "initialize")):
            return [opaque]
        if hasattr(operation, "base_op") and getattr(operation.base_op, "_standard_gate", None) is None:
            (base,) = self.parts_of(operation.base_op, whole=True)  # An annotated operation.
            if base.doubt:
                return [opaque._replace(kind="gate", doubt=base.doubt)]
        if count == 1:
            return [opaque._replace(kind="gate", gate=Gate(lambda: _by_matrix(operation, self.circuit.angles)))]
        joint = JointGate(count, lambda: _matrix(operation))
        if name in ("unitary", "annotated", "clifford") and joint.may_hide_a_pulse:
            return [opaque._replace(joint=joint, doubt=f"{quote(name)} may hold a pulse. Decompose it first.")]
        return [opaque._replace(joint=joint)]

    def _control_flow(
        self, operation: Operation, qubits: tuple[int, ...], bits: tuple[Hashable, ...], place: int
    ) -> None:
        first, jump = len(self.circuit.instructions), _jumps(operation)
        if operation.name == "box":
            self.read(operation.body, qubits, bits, place)
            length = None if operation.duration is None else self._duration(operation.duration, operation.unit)
            self.circuit.close_box(first, place, length, qubits)
        elif operation.name == "for_loop" and hasattr(operation.params[0], "__len__") and not jump:
            self._loop(operation, qubits, bits, place)
        else:
            what = f"{operation.name} with {jump}" if jump else operation.name
            doubt = f"a branch or loop that depends on the run ({what}) acts on the qubit here."
            self.circuit.instructions.append(Instruction(place, "branch", "branch", qubits, doubt=doubt, bits=bits))

    def _loop(self, operation: Operation, qubits: tuple[int, ...], bits: tuple[Hashable, ...], place: int) -> None:
        values, parameter, body = operation.params
        self.circuit.make_room(len(values) * len(body.data))
        counts = parameter is not None and parameter in body.parameters
        for value in values:
            first, declared = len(self.circuit.instructions), self.declared
            self.read(body.assign_parameters({parameter: value}) if counts else body, qubits, bits, place)
            if not counts and declared == self.declared:
                self.circuit.repeat(first, len(values) - 1)
                break


def gate_of(operation: Operation, angles: AngleReader) -> Gate:
    """One gate on one qubit, whatever its definition."""
    reader = _Reader(Circuit("", "", angles))
    if getattr(operation, "num_qubits", None) != 1:
        raise InputError("it is not a gate on one qubit.")
    if getattr(operation, "_standard_gate", None) is not None:
        return reader.standard_gate(operation.name, *operation.params)
    if operation.name == "delay":
        raise InputError("a delay is not a pulse. Give it as spacing.")
    (whole,) = reader.parts_of(operation, whole=True)
    if whole.gate is None:
        raise InputError(whole.doubt or "it is not a gate.")
    return whole.gate


def _start_times(source: QuantumCircuit) -> list[int] | None:
    """One for each of its entries, if it has them in ticks."""
    entries = getattr(source, "op_start_times", None) or ()
    starts = [entry[-1] if isinstance(entry, tuple) else entry for entry in entries]
    if (
        not starts
        or len(starts) != len(source.data)
        or not all(issubclass(k, Integral) for k in set(map(type, starts)))
    ):
        return None
    return list(map(int, starts))


def _lengths_from_start_times(instructions: list[Instruction], starts: list[int]) -> dict[Key, Fraction] | None:
    """A gate lasts until the next instruction on its qubits starts. None unless that is so throughout.

    Some passes leave start times that belong to other instructions. In a circuit that is not padded with delays, the
    time until the next start holds idle time too.
    """
    lengths: dict[Key, int] = {}
    latest: dict[int, tuple[Instruction, int]] = {}
    for instruction, start in zip(instructions, starts):
        for qubit in instruction.qubits:
            before, began = latest.get(qubit, (None, 0))
            length = start - began
            if before is None or before.kind == "barrier":
                consistent = length == 0
            elif before.kind == "delay":
                consistent = before.length == Duration(((Fraction(length), "dt"),))
            else:
                consistent = length >= 0 and lengths.setdefault((before.name, before.qubits), length) == length
            if not consistent:
                return None
            latest[qubit] = instruction, start
    return {key: Fraction(length) for key, length in lengths.items()}


def _take_schedule(circuit: Circuit, starts: list[int] | None, device: Device | None) -> None:
    if starts is not None and not any(statement.compound for statement in circuit.statements):
        own = [start for start, indices in zip(starts, circuit.statement_ranges()) if indices]
        if device is not None:
            circuit.starts = own if device.unit == "dt" else None
        elif circuit.has_delays and (lengths := _lengths_from_start_times(circuit.instructions, own)) is not None:
            circuit.device = Device("the circuit's schedule", "dt", lengths)
    circuit.unusable_schedule = circuit.device is None and device is None


def read_circuit(source: QuantumCircuit, exact: bool, device: Device | None = None, name: str = "circuit") -> Circuit:
    circuit = Circuit(name, "instruction", AngleReader(exact))
    reader = _Reader(circuit, device.gate_names if device else ())
    reader.read(source, range(source.num_qubits), range(source.num_clbits))
    with located(name):
        circuit.make_room(0)
    if getattr(source, "op_start_times", None):
        _take_schedule(circuit, _start_times(source), device)
    return circuit


def load_qpy(name: str, data: bytes) -> QuantumCircuit:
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
    return circuits[0]

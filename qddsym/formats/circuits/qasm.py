"""Running the statements of an OpenQASM 3 program, to get its instructions."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any

from ...circuits.gates import Gate
from ...circuits.instructions import Circuit, Duration, Instruction, Kind, Stretch
from ...quantities.angles import AngleReader
from ...sequences.rotations import Rotation
from ...support.errors import InputError, LimitError, quote
from ...support.limits import MAX_INSTRUCTIONS
from .qasm_scope import Scope
from .qasm_syntax import Plain, kind_of, statements
from .qasm_values import (
    NotConstant,
    Value,
    as_duration,
    as_fraction,
    cast,
    rational,
)

VERSION, PROGRAM_VERSION = 1, 2
MARK = "// qddsym-qasm"
_MAX_REGISTER = 100_000
_NO_EFFECT = {"Include", "QuantumPhase", "CalibrationGrammarDeclaration", "ExternDeclaration", "SubroutineDefinition"}
_KINDS: dict[str, Kind] = {"delay": "delay", "barrier": "barrier", "measure": "other", "reset": "other"}


def _descendants(node: Any) -> Iterator[Any]:
    if isinstance(node, list | tuple):
        for each in node:
            yield from _descendants(each)
    elif is_dataclass(node):
        yield node
        yield from _descendants([getattr(node, field.name) for field in fields(node) if field.name != "span"])


class _Interpreter(Scope):
    """`passes` is how often the enclosing loops will run the present statement."""

    def __init__(self, circuit: Circuit, physical: set[int]) -> None:
        super().__init__(circuit, physical)
        self.line, self.passes = 0, 1

    def run(self, body: Any) -> None:
        for statement in body:
            self.line = line = statement.line if isinstance(statement, Plain) else statement.span.start_line
            try:
                if (kind := kind_of(statement)) not in _NO_EFFECT:
                    _HANDLERS.get(kind, _Interpreter.refuse)(self, statement)
            except InputError as error:
                if str(error).startswith(f"{self.circuit.name}, line "):  # An inner statement has said where.
                    raise
                failure = LimitError if isinstance(error, LimitError) else InputError
                raise failure(f"{self.circuit.name}, line {line}: {error}") from None

    def run_scoped(self, body: Any, names: dict[str, Value | None] | None = None) -> None:
        self.names = self.names.new_child(names)
        self.run(body)
        self.names = self.names.parents

    def add(
        self,
        name: str,
        operands: list[Sequence[int]],
        gate: Gate | None = None,
        length: Duration | None = None,
        doubt: str | None = None,
    ) -> None:
        """A delay or barrier holds all its qubits at once. Anything else on registers runs once for each index."""
        kind = "gate" if gate else _KINDS.get(name, "other")
        if kind in ("delay", "barrier"):
            groups = [tuple(dict.fromkeys(qubit for each in operands for qubit in each)) or self.all_qubits()]
        elif len(sizes := {len(each) for each in operands} - {1}) > 1:
            raise InputError("the registers differ in size.")
        else:
            groups = [tuple(each[i % len(each)] for each in operands) for i in range(max(sizes, default=1))]
        self.circuit.make_room(len(groups))
        self.circuit.instructions += (Instruction(self.line, name, kind, each, gate, length, doubt) for each in groups)

    def plain(self, statement: Plain) -> None:
        operands = self.plain_operands(statement.operands)
        is_gate = len(operands) == 1 and statement.name not in _KINDS
        gate = self.plain_gate(statement.name, statement.arguments) if is_gate else None
        self.add(statement.name, operands, gate, statement.length and Duration.literal(*statement.length))
        if statement.bit:
            self.assign(statement.bit.partition("[")[0], None)

    def length_of(self, node: Any) -> Duration | None:
        return None if node is None else as_duration(self.value(node))

    def gate(self, statement: Any) -> None:
        name, operands = statement.name.name, [self.qubits(each) for each in statement.qubits]
        if len(operands) > 1:
            return self.add(name, operands, length=self.length_of(statement.duration))
        try:
            expand = self.expansion(statement, self.names)
            gate = Gate(lambda: expand([]), self.standard_name(name))
        except NotConstant as error:
            gate = Gate(_failing(error), self.standard_name(name))
        return self.add(name, operands, gate, self.length_of(statement.duration))

    def delay(self, statement: Any) -> None:
        operands = [self.qubits(each) for each in statement.qubits]
        try:
            self.add("delay", operands, length=self.length_of(statement.duration))
        except NotConstant as error:
            self.add("delay", operands, doubt=f"the length of the delay is not known: {error}")

    def duration_of(self, body: Any) -> Duration:
        first, line = len(self.circuit.instructions), self.line
        self.run_scoped(body)
        inside, self.circuit.instructions[first:], self.line = self.circuit.instructions[first:], [], line
        if len({each.qubits for each in inside}) > 1:
            raise InputError("durationof is read only for instructions that all act on the same qubits.")
        return Duration(tuple((Fraction(1), each) for each in inside))

    def known_value(self, node: Any) -> Value | None:
        """None for what is known only when the circuit runs. A measurement is added to the circuit."""
        if kind_of(node) == "QuantumMeasurement":
            self.add("measure", [self.qubits(node.qubit)])
            return None
        self.require_no_quantum_call(node)
        try:
            return None if node is None else self.value(node)
        except NotConstant:
            return None

    def require_no_quantum_call(self, node: Any) -> None:
        for call in (each for each in _descendants(node) if kind_of(each) == "FunctionCall"):
            names = (each.name for each in _descendants(call.arguments) if kind_of(each) == "Identifier")
            if not call.arguments or any(name in self.registers or name.startswith("$") for name in names):
                raise InputError(f"the subroutine {quote(call.name.name)} is not read. Inline it first.")

    def declare(self, statement: Any) -> None:
        name, value = statement.identifier.name, self.known_value(getattr(statement, "init_expression", None))
        if value is None and kind_of(statement.type) == "StretchType":
            value = Duration(((Fraction(1), Stretch(f"{name} of line {self.line}")),))
        self.names[name] = value and cast(value, statement.type)

    def assign(self, name: str, value: Value | None) -> None:
        next((scope for scope in self.names.maps if name in scope), self.names.maps[0])[name] = value

    def assignment(self, statement: Any) -> None:
        """Only a duration or a whole number is followed, under = += -= or *=. Any other makes the name unknown."""
        from openqasm3.ast import BinaryExpression, BinaryOperator

        target, operator, right = statement.lvalue, statement.op.name.removesuffix("="), statement.rvalue
        compound = operator in ("+", "-", "*") and kind_of(right) != "QuantumMeasurement"
        value = self.known_value(BinaryExpression(BinaryOperator[operator], target, right) if compound else right)
        whole = isinstance(value, Duration) or (value is not None and as_fraction(value).denominator == 1)
        followed = whole and (compound or not operator) and kind_of(target) == "Identifier"
        self.assign(_target_name(target), value if followed else None)

    def measurement(self, statement: Any) -> None:
        self.known_value(statement.measure)
        if statement.target:
            self.assign(_target_name(statement.target), None)

    def declare_qubits(self, statement: Any) -> None:
        size = self.whole(statement.size) if statement.size else 1
        if not 1 <= size <= _MAX_REGISTER:
            raise InputError(f"a register's size must be a whole number from 1 to {_MAX_REGISTER:,}.")
        self.registers[statement.qubit.name] = range(self.qubit_count, self.qubit_count + size)
        self.qubit_count += size

    def alias(self, statement: Any) -> None:
        if any(kind_of(each) == "Identifier" and each.name in self.registers for each in _descendants(statement.value)):
            self.registers[statement.target.name] = self.qubits(statement.value)
            self.plain_operands.cache_clear()

    def define(self, statement: Any) -> None:
        self.definitions[statement.name.name] = statement

    def box(self, statement: Any) -> None:
        first, line, length = len(self.circuit.instructions), self.line, self.length_of(statement.duration)
        self.run_scoped(statement.body)
        self.circuit.close_box(first, line, length)

    def loop(self, statement: Any) -> None:
        try:
            values = self._loop_values(statement.set_declaration)
        except NotConstant:
            return self.undecided(statement)
        before, self.passes = self.passes, self.passes * len(values)
        if self.passes * max(1, len(statement.block)) > MAX_INSTRUCTIONS:
            raise LimitError(f"unrolled, the loop is over the limit of {MAX_INSTRUCTIONS:,} instructions.")
        for value in values:
            bound = rational(value) if isinstance(value, int) else value
            self.run_scoped(statement.block, {statement.identifier.name: bound})
        self.passes = before
        return None

    def _loop_values(self, node: Any) -> Sequence[Value | int]:
        if kind_of(node) == "DiscreteSet":
            return [self.value(each) for each in node.values]
        if kind_of(node) != "RangeDefinition":
            raise NotConstant("a loop over an array is not unrolled.")
        return self.values_of(node)[: MAX_INSTRUCTIONS + 1]

    def branch(self, statement: Any) -> None:
        if (condition := self.known_value(statement.condition)) is None:
            return self.undecided(statement)
        return self.run_scoped(statement.if_block if as_fraction(condition) else statement.else_block)

    def undecided(self, statement: Any) -> None:
        """Control flow that depends on the run holds every qubit that it may touch, for an unknown time."""
        nodes, touched = list(_descendants(statement)), set[int]()
        self.require_no_quantum_call(statement)
        for node in nodes:
            for target in filter(None, (getattr(node, key, None) for key in ("lvalue", "identifier", "target"))):
                if kind_of(target) in ("Identifier", "IndexedIdentifier"):
                    self.assign(_target_name(target), None)
        for node in nodes:
            operands = getattr(node, "qubits", getattr(node, "qubit", None))
            if operands == [] and kind_of(node) != "QuantumPhase":
                touched.update(self.all_qubits())
            for operand in operands if isinstance(operands, list) else filter(None, [operands]):
                try:
                    touched.update(self.qubits(operand))
                except NotConstant:
                    touched.update(self.qubits(operand.name))
        doubt = "a branch or loop that depends on the run acts on the qubit here."
        self.circuit.instructions.append(Instruction(self.line, "branch", "branch", (*sorted(touched),), doubt=doubt))

    def calibration(self, statement: Any) -> None:
        self.note("Pulse calibrations are not read: each gate is taken to do what its name says.")

    def refuse(self, statement: Any) -> None:
        words = re.sub("(?<!^)(?=[A-Z])", " ", kind_of(statement)).lower()
        raise InputError(f"this {words} is not read. Unroll the circuit first.")


def _target_name(target: Any) -> str:
    return str(target.name if kind_of(target) == "Identifier" else target.name.name)


def _failing(error: InputError) -> Callable[[], list[Rotation]]:
    def expand() -> list[Rotation]:
        raise InputError(f"an angle is not known: {error}")

    return expand


_HANDLERS: dict[str, Callable[[_Interpreter, Any], object]] = {
    "Plain": _Interpreter.plain,
    "QuantumGate": _Interpreter.gate,
    "DelayInstruction": _Interpreter.delay,
    "QuantumBarrier": lambda self, node: self.add("barrier", [self.qubits(each) for each in node.qubits]),
    "QuantumReset": lambda self, node: self.add("reset", [self.qubits(node.qubits)]),
    "QuantumMeasurementStatement": _Interpreter.measurement,
    "QubitDeclaration": _Interpreter.declare_qubits,
    "AliasStatement": _Interpreter.alias,
    "QuantumGateDefinition": _Interpreter.define,
    **dict.fromkeys(("ClassicalDeclaration", "ConstantDeclaration", "IODeclaration"), _Interpreter.declare),
    "ClassicalAssignment": _Interpreter.assignment,
    "ExpressionStatement": lambda self, node: self.known_value(node.expression),
    "CompoundStatement": lambda self, node: self.run_scoped(node.statements),
    "Box": _Interpreter.box,
    "ForInLoop": _Interpreter.loop,
    "BranchingStatement": _Interpreter.branch,
    **dict.fromkeys(("WhileLoop", "SwitchStatement"), _Interpreter.undecided),
    **dict.fromkeys(("CalibrationDefinition", "CalibrationStatement"), _Interpreter.calibration),
}


def read_qasm(name: str, text: str, exact: bool, shortcuts: bool = True) -> Circuit:
    circuit = Circuit(name, "line", AngleReader(exact))
    if mark := re.search(rf"^[ \t]*{MARK} ([0-9]+)[ \t]*$", text, re.MULTILINE):
        if mark[1] not in (str(VERSION), str(PROGRAM_VERSION)):
            raise InputError(f"{name}: its format version is {mark[1]:.9}; a later qddsym may read it.")
        circuit.version = int(mark[1])
    if pragma := re.search(r"^[ \t]*#?pragma\b(?!.*(verbatim|result))", text, re.MULTILINE):
        line = text.count("\n", 0, pragma.start()) + 1
        circuit.notes.append(f"Pragmas, such as that of line {line}, are not read.")
    _Interpreter(circuit, set(map(int, re.findall(r"\$([0-9]{1,9})", text)))).run(statements(name, text, shortcuts))
    return circuit

"""Running the statements of an OpenQASM program, to get its instructions."""

from __future__ import annotations

import logging
import re
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

from ...circuits.composites import MOST_PARTS
from ...circuits.instructions import Circuit, Duration, Instruction, Kind, Statement, Stretch
from ...quantities.angles import AngleReader, Estimate
from ...support.errors import InputError, LimitError, quote
from ...support.limits import MAX_INSTRUCTIONS
from . import qasm_nodes as nodes
from .qasm_gates import Argument, Gates, Modifier, Unknown
from .qasm_scope import UNFOLLOWED, Scope
from .qasm_size import require_within_limits
from .qasm_syntax import Plain, is_version_2, kind_of, line_of, parse
from .qasm_types import NotConstant, Value, Whole, as_duration, as_fraction, as_number
from .qasm_values import BUILT_IN

if TYPE_CHECKING:
    from openqasm3.ast import QASMNode

_LOG = logging.getLogger("qddsym")

VERSION, PROGRAM_VERSION = 1, 2
MARK = "// qddsym-qasm"
_LIBRARIES = ("stdgates.inc", "qelib1.inc", "hqslib1.inc", "hqslib1_dev.inc")
_KINDS: dict[str, Kind] = {"delay": "delay", "barrier": "barrier", "measure": "other", "reset": "other"}
_COMPOUND = {"ForInLoop", "BranchingStatement", "Box", "CompoundStatement"}
_MANY_PASSES = 50_000


class _Interpreter(Scope):
    def __init__(self, circuit: Circuit, physical: set[int], all_real: bool, listed: Collection[str]) -> None:
        super().__init__(circuit, physical, all_real)
        self.gates = Gates(circuit, listed, self.run_definition)
        self.harmless_calls = set(BUILT_IN)
        self.measured: dict[str, dict[Hashable, None]] = {}  # The measurements that each name's value may come from.
        self.literal = cache(Duration.literal)
        self.vetted: set[int] = set()  # The statements, by their identities, whose nodes are all known.
        self.line = self.passes = self.stretches = 0
        self.in_a_definition = self.compound = False

    def run_program(self, statements: list[QASMNode], offsets: list[int]) -> None:
        for statement, offset in zip(statements, offsets):
            first, self.compound = len(self.circuit.instructions), kind_of(statement) in _COMPOUND
            self.run([statement])
            is_kept = any(map(nodes.is_keep_mark, getattr(statement, "annotations", ())))
            self.circuit.statements.append(Statement(first, self.compound, offset, is_kept))

    def run(self, body: Any) -> None:
        for statement in body:
            self.line = line = line_of(statement)
            try:
                if not isinstance(statement, Plain) and id(statement) not in self.vetted:
                    self.vet(statement)
                _HANDLERS.get(kind_of(statement), _Interpreter.pass_over)(self, statement)
            except InputError as error:
                if self.in_a_definition or str(error).startswith(f"{self.circuit.name}, line "):
                    raise  # The call will say where, or an inner statement has said it.
                failure = LimitError if isinstance(error, LimitError) else InputError
                raise failure(f"{self.circuit.name}, line {line}: {error}") from None

    def vet(self, statement: QASMNode) -> None:
        for node in nodes.own_nodes(statement):
            nodes.require_known(node, self.harmless_calls)
            if kind_of(node) in nodes.NOTED and not nodes.is_keep_mark(node):
                self.circuit.note(nodes.NOTED[kind_of(node)])
        self.vetted.add(id(statement))

    def pass_over(self, statement: QASMNode) -> None:
        if kind_of(statement) not in nodes.INERT | nodes.NOTED.keys():
            raise nodes.refusal(statement)

    def run_block(self, body: Any) -> None:
        with self.block():
            self.run(body)

    def run_aside(self, body: Any) -> list[Instruction]:
        """Its instructions, which do not join the circuit."""
        line, compound = self.line, self.compound
        with self.circuit.aside() as inner:
            self.run_block(body)
        self.line, self.compound = line, compound
        return inner

    def run_definition(self, definition: QASMNode, values: list[Estimate | None]) -> list[Instruction]:
        outer, self.in_a_definition = self.in_a_definition, True
        try:
            with self.block():
                for argument, value in zip(definition.arguments, values):
                    self.declare_value(argument.name, ("float", None), value)
                for number, qubit in enumerate(definition.qubits):
                    self.bind(self.registers, qubit.name, [number])
                parts = self.run_aside(definition.body)
        finally:
            self.in_a_definition = outer
        if len(parts) > MOST_PARTS:
            raise LimitError(f"the gate {quote(definition.name.name)} has over {MOST_PARTS:,} parts.")
        if any(qubit >= len(definition.qubits) for part in parts for qubit in part.qubits):
            raise InputError(f"the gate {quote(definition.name.name)} acts on qubits that are not its own.")
        return parts

    def duration_of(self, body: Any) -> Duration:
        inside = [each for each in self.run_aside(body) if each.kind != "barrier"]
        if len({each.qubits for each in inside}) > 1:
            raise InputError("durationof is read only for instructions that all act on the same qubits.")
        return Duration.of(((Fraction(1), each) for each in inside), None)

    # Instructions

    def hold(
        self, name: str, operands: list[Sequence[int]], length: Duration | None = None, doubt: str | None = None
    ) -> None:
        """A delay or barrier holds all its qubits at once."""
        qubits = tuple(dict.fromkeys(qubit for each in operands for qubit in each)) or self.all_qubits()
        self.circuit.make_room(1, len(qubits) if len(qubits) > 2 else 0)
        self.circuit.instructions.append(Instruction(self.line, name, _KINDS[name], qubits, None, length, doubt))

    def apply(self, parts: list[Instruction], operands: list[Sequence[int]], length: Duration | None) -> None:
        """On registers, a gate runs once for each index."""
        if len(sizes := set(map(len, operands)) - {1}) > 1:
            raise InputError("the registers differ in size.")
        size = max(sizes, default=1)
        self.circuit.make_room(size * len(parts))
        self.compound |= len(parts) > 1 or (size > 1 and len(operands) > 1)
        if length:
            parts = [part._replace(length=length) for part in parts]
        for index in range(size):
            qubits = [each[index % len(each)] for each in operands]
            self.circuit.instructions += [part.moved(self.line, qubits) for part in parts]

    def add_each(self, name: str, qubits: Sequence[int], bits: Sequence[tuple[Hashable, ...]] = ()) -> None:
        self.circuit.make_room(len(qubits))
        for index, qubit in enumerate(qubits):
            own = bits[index] if bits else ()
            self.circuit.instructions.append(Instruction(self.line, name, _KINDS[name], (qubit,), bits=own))

    def measure(self, qubits: Sequence[int], name: str | None, index: int | None = None) -> None:
        """`name` receives the results, in its bit `index` or else from bit 0 on."""
        if name is None:
            return self.add_each("measure", qubits)
        bits = [(name, (index or 0) + k) for k in range(len(qubits))]
        self.add_each("measure", qubits, [(bit,) for bit in bits])
        self.measured.setdefault(name, {}).update(dict.fromkeys(bits))
        return self.assign(name, None)

    def measurements_in(self, node: QASMNode) -> Iterator[Hashable]:
        """Those that the value of an expression waits for."""
        if kind_of(node) == "IndexExpression" and kind_of(node.collection) == "Identifier":
            bit = node.collection.name, self.single_index(node.index)
            if bit in self.measured.get(bit[0], ()):
                yield bit
        elif kind_of(node) == "Identifier":
            yield from self.measured.get(node.name, ())
        else:
            for child in nodes.children(node):
                yield from self.measurements_in(child)

    def single_index(self, index: Any) -> int | None:
        try:
            return self.whole(index[0]) if isinstance(index, list) else None
        except NotConstant:
            return None

    def plain(self, statement: Plain) -> None:
        name, operands = statement.name, self.plain_operands(statement.operands)
        length = statement.length and self.literal(*statement.length)
        if name in ("delay", "barrier"):
            self.hold(name, operands, length)
        elif name == "reset":
            self.add_each(name, operands[0])
        elif name == "measure":
            bit, _, index = (statement.bit or "").rstrip("]").partition("[")
            self.measure(operands[0], bit or None, int(index) if index else None)
        else:
            self.apply(self.gates.parts(name, statement.arguments, len(operands), (), bool(length)), operands, length)

    def length_of(self, node: QASMNode) -> Duration | None:
        return None if node is None else as_duration(self.value(node))

    def argument(self, node: QASMNode) -> Argument:
        try:
            return as_number(self.value(node))
        except NotConstant as error:
            return Unknown(str(error))

    def modifier(self, node: QASMNode) -> Modifier:
        word = node.modifier.name
        if word == "inv":
            return "pow", Fraction(-1)
        if word != "pow":
            return word, Fraction(self.whole(node.argument) if node.argument else 1)
        try:
            return word, as_fraction(self.value(node.argument))
        except NotConstant as error:
            return word, Unknown(str(error))

    def call(self, name: str, arguments: list[QASMNode], statement: QASMNode, length: Duration | None) -> None:
        operands, modifiers = list(map(self.qubits, statement.qubits)), tuple(map(self.modifier, statement.modifiers))
        parts = self.gates.parts(name, tuple(map(self.argument, arguments)), len(operands), modifiers, bool(length))
        self.apply(parts, operands, length)

    def gate(self, statement: QASMNode) -> None:
        self.call(statement.name.name, statement.arguments, statement, self.length_of(statement.duration))

    def phase(self, statement: QASMNode) -> None:
        """A global phase does nothing, unless it is controlled."""
        if any(each.modifier.name in ("ctrl", "negctrl") for each in statement.modifiers):
            self.call("gphase", [statement.argument], statement, None)

    def delay(self, statement: QASMNode) -> None:
        operands = list(map(self.qubits, statement.qubits))
        try:
            self.hold("delay", operands, self.length_of(statement.duration))
        except NotConstant as error:
            self.hold("delay", operands, doubt=f"the length of the delay is not known: {error}")

    def nop(self, statement: QASMNode) -> None:
        """It takes no time and waits for nothing, but brings its qubits into a box."""
        self.add_each("barrier", [qubit for operand in statement.operands for qubit in self.qubits(operand)])

    # Classical statements

    def known_value(self, node: QASMNode) -> Value | None:
        """None for what is known only when the circuit runs."""
        try:
            return None if node is None else self.value(node)
        except NotConstant:
            return None

    def receive(self, target: QASMNode, node: QASMNode) -> None:
        """Assign a measurement or an expression to a name, or to one of its bits."""
        name, indexed = nodes.target_name(target), kind_of(target) == "IndexedIdentifier"
        if kind_of(node) == "QuantumMeasurement":
            return self.measure(
                self.qubits(node.qubit), name, self.single_index(target.indices[0]) if indexed else None
            )
        if (value := self.known_value(node)) is None and node is not None:
            sources = list(self.measurements_in(node))
            self.measured.setdefault(name, {}).update(dict.fromkeys(sources))
        return self.assign(name, self.with_bit(target, value) if indexed else value)

    def declare(self, statement: QASMNode) -> None:
        name, declared = statement.identifier.name, self.type_of(statement.type)
        initial = getattr(statement, "init_expression", None)
        value = None if kind_of(initial) == "QuantumMeasurement" else self.known_value(initial)
        if initial is None and declared[0] == "stretch":
            self.stretches += 1
            value = Duration(((Fraction(1), Stretch(f"{name} of line {self.line}", self.stretches)),))
        self.declare_value(name, declared, value)
        if value is None:
            self.receive(statement.identifier, initial)

    def assignment(self, statement: QASMNode) -> None:
        from openqasm3.ast import BinaryExpression, BinaryOperator, IndexExpression

        target, symbol, right = statement.lvalue, statement.op.name.removesuffix("="), statement.rvalue
        if symbol and kind_of(right) != "QuantumMeasurement":
            old = target if kind_of(target) == "Identifier" else IndexExpression(target.name, target.indices[0])
            right = BinaryExpression(BinaryOperator[symbol], old, right)
        self.receive(target, right)

    def measurement(self, statement: QASMNode) -> None:
        if statement.target:
            self.receive(statement.target, statement.measure)
        else:
            self.measure(self.qubits(statement.measure.qubit), None)

    def alias(self, statement: QASMNode) -> None:
        names = nodes.identifiers(statement.value)
        if any(name in self.registers or name.startswith("$") for name in names):
            self.bind(self.registers, statement.target.name, self.qubits(statement.value))
            self.plain_operands.cache_clear()
            return
        for name in names:  # Bits that have two names can change under either.
            self.types[name], self.names[name] = UNFOLLOWED, None
        self.declare_value(statement.target.name, UNFOLLOWED, None)

    def include(self, statement: QASMNode) -> None:
        if statement.filename.replace("\\", "/").rpartition("/")[2] not in _LIBRARIES:
            raise InputError(f"the included file {quote(statement.filename)} is not read. Put its text in its place.")

    def subroutine(self, statement: QASMNode) -> None:
        if kind_of(statement) == "ExternDeclaration" or nodes.is_classical(statement, self.harmless_calls):
            self.harmless_calls.add(statement.name.name)

    # Control flow

    def box(self, statement: QASMNode) -> None:
        first, line, length = len(self.circuit.instructions), self.line, self.length_of(statement.duration)
        self.run_block(statement.body)
        self.circuit.close_box(first, line, length)

    def loop(self, statement: QASMNode) -> None:
        """Once a pass that ignores its counter has changed nothing, all the others repeat its instructions."""
        try:
            values = self._loop_values(statement.set_declaration)
        except NotConstant:
            return self.undecided(statement)
        counter, declared = statement.identifier.name, self.type_of(statement.type)
        may_repeat = len(values) > 2 and counter not in nodes.identifiers(statement.block)
        for done, value in enumerate(values, 1):
            first, before = len(self.circuit.instructions), (dict(self.names), self.stretches) if may_repeat else None
            self._count_pass(len(values))
            with self.block():
                self.declare_value(counter, declared, Whole(value) if isinstance(value, int) else value)
                self.run(statement.block)
            if before == (self.names, self.stretches):
                return self.circuit.repeat(first, len(values) - done)
        return None

    def _count_pass(self, of: int) -> None:
        self.passes += 1
        if max(self.passes, of) > MAX_INSTRUCTIONS:
            raise LimitError(f"unrolled, the loop is over the limit of {MAX_INSTRUCTIONS:,} instructions.")
        if self.passes == _MANY_PASSES:
            _LOG.info("Unrolling the loops of %s, which takes a while.", self.circuit.name)

    def _loop_values(self, node: QASMNode) -> Sequence[Value | int]:
        if kind_of(node) == "DiscreteSet":
            return [self.value(each) for each in node.values]
        if kind_of(node) != "RangeDefinition":
            raise NotConstant("a loop over an array is not unrolled.")
        return self.values_of(node)[: MAX_INSTRUCTIONS + 1]

    def branch(self, statement: QASMNode) -> None:
        if (condition := self.known_value(statement.condition)) is None:
            return self.undecided(statement)
        return self.run_block(statement.if_block if as_fraction(condition) else statement.else_block)

    def undecided(self, statement: QASMNode) -> None:
        """Control flow that depends on the run holds every qubit that it may touch, for an unknown time."""
        nodes.require_contained(statement, self.harmless_calls)
        condition = getattr(statement, "condition", None) or getattr(statement, "target", None)
        bits = tuple(self.measurements_in(condition))
        for name in nodes.written_names(statement):
            if name in self.names:
                self.assign(name, None)
        doubt = "a branch or loop that depends on the run acts on the qubit here."
        qubits = tuple(sorted(self._touched(statement)))
        self.circuit.make_room(1, len(qubits) if len(qubits) > 2 else 0)
        self.circuit.instructions.append(Instruction(self.line, "branch", "branch", qubits, doubt=doubt, bits=bits))

    def _touched(self, statement: QASMNode) -> set[int]:
        """Where an operand depends on a name from inside, all of its register counts."""
        inside, touched = set(nodes.written_names(statement)), set[int]()
        for node in nodes.descendants(statement):
            if kind_of(node) in ("QuantumBarrier", "DelayInstruction") and not node.qubits:
                return set(self.all_qubits())
            if kind_of(node) == "AliasStatement":
                operands = [node.value]
            else:
                given: Any = next(
                    (getattr(node, key) for key in ("qubits", "qubit", "operands") if hasattr(node, key)), []
                )
                operands = given if isinstance(given, list) else [given]
            for operand in operands:
                touched.update(self._reach(operand, inside))
        return touched

    def _reach(self, operand: QASMNode, inside: set[str]) -> Sequence[int]:
        names = nodes.identifiers(operand)
        registers = [name for name in names if name in self.registers]
        if not names & inside and (registers or kind_of(operand) != "IndexExpression"):
            try:
                return self.qubits(operand)
            except NotConstant:
                pass
        return [qubit for name in registers for qubit in self.registers[name]]


_HANDLERS: dict[str, Callable[[_Interpreter, Any], object]] = {
    "Plain": _Interpreter.plain,
    "QuantumGate": _Interpreter.gate,
    "QuantumPhase": _Interpreter.phase,
    "QuantumNop": _Interpreter.nop,
    "DelayInstruction": _Interpreter.delay,
    "QuantumBarrier": lambda self, node: self.hold("barrier", list(map(self.qubits, node.qubits))),
    "QuantumReset": lambda self, node: self.add_each("reset", self.qubits(node.qubits)),
    "QuantumMeasurementStatement": _Interpreter.measurement,
    "QubitDeclaration": _Interpreter.declare_qubits,
    "AliasStatement": _Interpreter.alias,
    "Include": _Interpreter.include,
    "QuantumGateDefinition": lambda self, node: self.gates.define(node),
    **dict.fromkeys(("SubroutineDefinition", "ExternDeclaration"), _Interpreter.subroutine),
    **dict.fromkeys(("ClassicalDeclaration", "ConstantDeclaration", "IODeclaration"), _Interpreter.declare),
    "ClassicalAssignment": _Interpreter.assignment,
    "ExpressionStatement": lambda self, node: self.known_value(node.expression),
    "CompoundStatement": lambda self, node: self.run_block(node.statements),
    "Box": _Interpreter.box,
    "ForInLoop": _Interpreter.loop,
    "BranchingStatement": _Interpreter.branch,
    **dict.fromkeys(("WhileLoop", "SwitchStatement"), _Interpreter.undecided),
}


def read_qasm(name: str, text: str, exact: bool, listed: Collection[str] = (), shortcuts: bool = True) -> Circuit:
    """`listed` has the names of the device's own gates."""
    circuit = Circuit(name, "line", AngleReader(exact))
    if MARK in text and (mark := re.search(rf"^[ \t]*{MARK} ([0-9]+)[ \t]*$", text, re.MULTILINE)):
        if mark[1] not in (str(VERSION), str(PROGRAM_VERSION)):
            raise InputError(f"{name}: its format version is {mark[1]:.9}; a later qddsym may read it.")
        circuit.version = int(mark[1])
    if "pragma" in text and (pragma := re.search(r"^[ \t]*#?pragma\b(?!.*(verbatim|result))", text, re.MULTILINE)):
        line = text.count("\n", 0, pragma.start()) + 1
        circuit.notes.append(f"Pragmas, such as that of line {line}, are not read.")
    bare, statements, offsets = parse(name, text, shortcuts)
    require_within_limits(name, statements)
    physical = set(map(int, re.findall(r"\$([0-9]{1,9})", bare)))
    _Interpreter(circuit, physical, is_version_2(bare), listed).run_program(statements, offsets)
    return circuit

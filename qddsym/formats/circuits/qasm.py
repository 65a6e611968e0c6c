"""OpenQASM 3, read with the reference parser."""

import io
import math
import operator
import re
from collections import defaultdict
from contextlib import redirect_stderr
from typing import Any

from ...support.errors import InputError, LimitError, quote
from ..schedule import Schedule, located
from .windows import Step, Timelines, pauli_of_gate, read_window

VERSION = 1
MARK = "// qddsym-qasm"
MAX_CHARACTERS = 2_000_000
_MAX_REGISTER = 100_000
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_NO_EFFECT = {
    *("Include", "Pragma", "ClassicalDeclaration", "ConstantDeclaration", "IODeclaration", "ClassicalAssignment"),
    *("QuantumPhase", "CalibrationGrammarDeclaration", "CalibrationDefinition", "CalibrationStatement"),
}


def looks_like_qasm(text: str) -> bool:
    return bool(re.search(r"^\s*OPENQASM\s+[0-9]", text[:100_000], re.MULTILINE))


def _parse(name: str, text: str) -> Any:
    import openqasm3

    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"{name}: OpenQASM text is limited to {MAX_CHARACTERS:,} characters.")
    try:
        with redirect_stderr(io.StringIO()):  # The parser also prints its complaints.
            return openqasm3.parse(text)
    except Exception as error:  # The parser raises several types, some of them ANTLR's own.
        cause = error.__cause__.args[0] if error.__cause__ and error.__cause__.args else None
        stated = re.match("L([0-9]+)", str(error))
        line = getattr(getattr(cause, "offendingToken", None), "line", stated and stated[1])
        raise InputError(f"{name}{f', line {line}' if line else ''}: this is not valid OpenQASM 3.") from None


def _angle(node: Any) -> float:
    """The value of a constant angle; NaN for anything else, which then is no Pauli."""
    kind = type(node).__name__
    try:
        if kind in ("IntegerLiteral", "FloatLiteral"):
            return float(node.value)
        if kind == "UnaryExpression" and node.op.name == "-":
            return -_angle(node.expression)
        if kind == "BinaryExpression" and node.op.name in _OPERATORS:
            return float(_OPERATORS[node.op.name](_angle(node.lhs), _angle(node.rhs)))
    except ArithmeticError:
        return math.nan
    return math.pi if kind == "Identifier" and node.name in ("pi", "π") else math.nan


def _duration(node: Any) -> str:
    kind = type(node).__name__
    if kind == "UnaryExpression" and node.op.name == "-":
        return "-" + _duration(node.expression)
    if kind != "DurationLiteral":
        raise InputError("a delay must be a plain duration, such as 100dt or 40ns.")
    return f"{int(node.value) if node.value.is_integer() else node.value}{node.unit.name}"


class _Circuit:
    """The qubits declared so far, numbered in order, and what has happened to each."""

    def __init__(self) -> None:
        self.registers: dict[str, range] = {}
        self.redefined: set[str] = set()
        self.timelines: dict[int, list[Step | None]] = defaultdict(list)

    def qubits(self, operand: Any) -> list[int]:
        indexed = type(operand).__name__ == "IndexedIdentifier"
        name = operand.name.name if indexed else operand.name
        if name.startswith("$"):
            return [int(name[1:])]
        if name not in self.registers:
            raise InputError(f"the qubit {quote(name)} is not declared.")
        if not indexed:
            return list(self.registers[name])
        match operand.indices:
            case [[index]] if type(index).__name__ == "IntegerLiteral" and index.value < len(self.registers[name]):
                return [self.registers[name][index.value]]
        raise InputError(f"an index into {quote(name)} must be one whole number within the register.")

    def add(self, operands: list[Any], step: Step | None) -> None:
        """No operand means every qubit."""
        named = [qubit for operand in operands for qubit in self.qubits(operand)]
        for qubit in named or {*self.timelines, *(q for register in self.registers.values() for q in register)}:
            self.timelines[qubit].append(step)

    def run(self, statement: Any, place: str) -> None:
        kind = type(statement).__name__
        if kind == "QubitDeclaration":
            size = getattr(statement.size, "value", None) if statement.size else 1
            if not isinstance(size, int) or size > _MAX_REGISTER:
                raise InputError(f"a register's size must be a whole number up to {_MAX_REGISTER:,}.")
            start = sum(map(len, self.registers.values()))
            self.registers[statement.qubit.name] = range(start, start + size)
        elif kind == "QuantumGateDefinition":
            self.redefined.add(statement.name.name)
        elif kind == "DelayInstruction":
            self.add(statement.qubits, Step(place, _duration(statement.duration)))
        elif kind == "QuantumGate":
            # Qiskit's exporter defines r itself, with its usual meaning.
            plain = len(statement.qubits) == 1 and statement.name.name not in self.redefined - {"r"}
            pauli = pauli_of_gate(statement.name.name, [_angle(argument) for argument in statement.arguments])
            length = statement.duration and _duration(statement.duration)
            known = plain and not statement.modifiers and pauli is not None
            self.add(statement.qubits, Step(place, length, pauli) if known else None)
        elif kind == "QuantumBarrier":
            # Among several qubits a barrier can hide a wait; on one it takes no time.
            if len(statement.qubits) != 1 or len(self.qubits(statement.qubits[0])) > 1:
                self.add(statement.qubits, None)
        elif kind == "QuantumReset":
            self.add([statement.qubits], None)
        elif kind == "QuantumMeasurementStatement":
            self.add([statement.measure.qubit], None)
        elif type(getattr(statement, "init_expression", None)).__name__ == "QuantumMeasurement":
            self.add([statement.init_expression.qubit], None)
        elif kind not in _NO_EFFECT:
            raise InputError("loops, branches, boxes, aliases and subroutines are not read. Unroll the circuit first.")


def _timelines(name: str, text: str) -> Timelines:
    circuit = _Circuit()
    for statement in _parse(name, text).statements:
        place = f"line {statement.span.start_line}"
        with located(f"{name}, {place}"):
            circuit.run(statement, place)
    return circuit.timelines


def read_qasm(name: str, text: str, qubit: object, window: int | None, pulse_width: object) -> Schedule:
    timelines = _timelines(name, text)
    if mark := re.search(f"^{MARK} ([0-9]+)$", text, re.MULTILINE):
        if mark[1] != str(VERSION):
            raise InputError(f"{name}: its format version is {mark[1]:.9}; a later qddsym may read it.")
        if qubit is None and timelines:  # An exported file is one sequence on all its qubits.
            qubit = sorted(timelines)
    return read_window(name, timelines, qubit, window, pulse_width)

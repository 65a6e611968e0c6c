"""Refusing an OpenQASM program that is over the limits, before any time goes into unrolling it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ...circuits.instructions import Circuit, Duration, check_size
from ...quantities.angles import AngleReader
from ...support.errors import InputError, located
from ...support.limits import MAX_INSTRUCTIONS
from .qasm_nodes import written_names
from .qasm_scope import Scope
from .qasm_syntax import Plain, kind_of, line_of
from .qasm_types import NotConstant

if TYPE_CHECKING:
    from openqasm3.ast import QASMNode


class _Counter(Scope):
    """It follows only the names that are written once, and counts nothing that depends on any other."""

    def __init__(self, statements: Sequence[Any]) -> None:
        super().__init__(Circuit("", "", AngleReader()), set(), all_real=False)
        self.writes = Counter(written_names([each for each in statements if not isinstance(each, Plain)]))
        self.instructions = self.operands = 0

    def duration_of(self, body: Any) -> Duration:
        raise NotConstant("it is not needed here.")

    def _width(self, operand: QASMNode) -> int:
        return len(self.registers.get(operand.name, [0])) if kind_of(operand) == "Identifier" else 1

    def _add(self, widths: list[int], at_once: bool, passes: int) -> None:
        self.instructions += passes * (1 if at_once else max(widths))
        if at_once and (held := sum(widths) or self.qubit_count) > 2:
            self.operands += passes * held

    def count(self, statement: QASMNode, passes: int) -> None:
        match kind_of(statement):
            case "Plain":
                widths = list(map(len, self.plain_operands(statement.operands)))
                self._add(widths, statement.name in ("delay", "barrier"), passes)
            case "QuantumGate" | "QuantumBarrier" | "DelayInstruction" as kind:
                self._add(list(map(self._width, statement.qubits)), kind != "QuantumGate", passes)
            case "QuantumReset" | "QuantumMeasurementStatement":
                self.instructions += passes
            case "QubitDeclaration":
                self.declare_qubits(statement)
            case "ConstantDeclaration" | "ClassicalDeclaration" if self.writes[statement.identifier.name] == 1:
                value = self.value(statement.init_expression)
                self.declare_value(statement.identifier.name, self.type_of(statement.type), value)
            case "ForInLoop":
                times = len(self.values_of(statement.set_declaration)[: MAX_INSTRUCTIONS + 1])
                for inner in statement.block:
                    with suppress(InputError):
                        self.count(inner, passes * times)


def require_within_limits(name: str, statements: Sequence[Any]) -> None:
    counter = _Counter(statements)
    for statement in statements:
        try:
            counter.count(statement, 1)
        except InputError:  # Whatever is wrong with it is said when it runs.
            continue
        if counter.instructions > MAX_INSTRUCTIONS or counter.operands:
            with located(f"{name}, line {line_of(statement)}"):
                check_size(counter.instructions, counter.operands)

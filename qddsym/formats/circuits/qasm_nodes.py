"""What becomes of each kind of node in the syntax tree of OpenQASM. A kind that is not listed here is refused."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

from ...circuits.instructions import KEEP
from ...support.errors import InputError, quote
from .qasm_syntax import kind_of

if TYPE_CHECKING:
    from openqasm3.ast import QASMNode

QUANTUM = {
    *("QuantumGate", "QuantumPhase", "QuantumNop", "QuantumBarrier", "QuantumReset", "QuantumMeasurement"),
    *("DelayInstruction", "Box"),
}
READ = QUANTUM | {
    *("Program", "Include", "QubitDeclaration", "QuantumGateDefinition", "QuantumGateModifier", "AliasStatement"),
    *("QuantumMeasurementStatement", "ClassicalDeclaration", "ConstantDeclaration", "IODeclaration"),
    *("ClassicalAssignment", "ExpressionStatement", "CompoundStatement", "BranchingStatement", "ForInLoop"),
    *("WhileLoop", "SwitchStatement", "Identifier", "IndexedIdentifier", "IndexExpression", "Concatenation"),
    *("UnaryExpression", "BinaryExpression", "FunctionCall", "Cast", "DurationOf", "DiscreteSet", "RangeDefinition"),
    *("IntegerLiteral", "FloatLiteral", "BooleanLiteral", "BitstringLiteral", "DurationLiteral", "DurationType"),
    *("IntType", "UintType", "FloatType", "AngleType", "BitType", "BoolType", "StretchType"),
}
NOTED = {
    "Annotation": "Annotations are not read.",
    "Pragma": "Pragmas are not read.",
    **dict.fromkeys(
        ("CalibrationDefinition", "CalibrationStatement"),
        "Pulse calibrations are not read: each gate is taken to do what its name says.",
    ),
}
INERT = {
    # Declarations. A call is judged where it stands.
    *("CalibrationGrammarDeclaration", "ExternDeclaration", "SubroutineDefinition"),
    *("ExternArgument", "ClassicalArgument", "QuantumArgument"),
    # Values that count as unknown, so that whatever depends on them is refused.
    *("ImaginaryLiteral", "ArrayLiteral", "SizeOf", "ComplexType", "ArrayType", "ArrayReferenceType"),
}
"""These cannot affect a qubit."""
_JUMPS = {"BreakStatement", "ContinueStatement"}
_OPAQUE = {"SubroutineDefinition", "CalibrationDefinition", "ExternDeclaration"}


def children(node: QASMNode) -> Iterator[QASMNode]:
    if isinstance(node, list | tuple):
        for each in node:
            yield from [each] if is_dataclass(each) else children(each)
    elif is_dataclass(node):
        yield from children([getattr(node, field.name) for field in fields(node) if field.name != "span"])


def descendants(node: QASMNode) -> Iterator[QASMNode]:
    if is_dataclass(node):
        yield node
    for child in children(node):
        yield from descendants(child)


def identifiers(node: QASMNode) -> set[str]:
    return {each.name for each in descendants(node) if kind_of(each) == "Identifier"}


def refusal(node: QASMNode) -> InputError:
    words = re.sub("(?<!^)(?=[A-Z])", " ", kind_of(node)).lower()
    return InputError(f"this {words} is not read. Unroll the circuit first.")


def own_nodes(statement: QASMNode) -> Iterator[QASMNode]:
    """The statement and its parts, but not the statements that it holds."""
    from openqasm3.ast import Statement

    yield statement
    for child in () if kind_of(statement) in _OPAQUE else children(statement):
        if not isinstance(child, Statement):
            yield from own_nodes(child)


def is_keep_mark(node: QASMNode) -> bool:
    """An older parser ends the keyword before its dot. A misspelt mark would spoil a measurement, and is refused."""
    text = f"{node.keyword}{node.command or ''}".strip() if kind_of(node) == "Annotation" else ""
    if text.lower().startswith("qddsym") and not text.startswith(KEEP):
        raise InputError(f"{quote('@' + text)} is not known. Did you mean @{KEEP}?")
    return text.startswith(KEEP)


def require_known(node: QASMNode, harmless_calls: set[str]) -> None:
    kind = kind_of(node)
    if kind not in READ and kind not in INERT and kind not in NOTED:
        raise refusal(node)
    if kind == "FunctionCall" and node.name.name not in harmless_calls:
        raise InputError(f"the subroutine {quote(node.name.name)} is not read. Inline it first.")


def require_contained(node: QASMNode, harmless_calls: set[str], in_a_loop: bool = False) -> None:
    """Control flow that depends on the run must do nothing but hold its qubits. A jump out of it would do more."""
    if not (in_a_loop and kind_of(node) in _JUMPS):
        require_known(node, harmless_calls)
    for child in children(node):
        require_contained(child, harmless_calls, in_a_loop or kind_of(node) in ("ForInLoop", "WhileLoop"))


def is_classical(subroutine: Any, harmless_calls: set[str]) -> bool:
    for node in descendants(subroutine.body):
        if kind_of(node) in {*QUANTUM, "QuantumCallExpression", "EndStatement", "CalibrationStatement"}:
            return False
        if kind_of(node) == "FunctionCall" and node.name.name not in harmless_calls:
            return False
    return True


def target_name(target: QASMNode) -> str:
    return str(target.name if kind_of(target) == "Identifier" else target.name.name)


def written_names(node: QASMNode) -> Iterator[str]:
    """Each name once for each statement that declares it or assigns to it."""
    for each in descendants(node):
        for target in (getattr(each, key, None) for key in ("lvalue", "identifier", "target")):
            if kind_of(target) in ("Identifier", "IndexedIdentifier") and kind_of(each) != "SwitchStatement":
                yield target_name(target)

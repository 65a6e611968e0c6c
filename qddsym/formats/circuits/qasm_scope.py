"""What the names in an OpenQASM program stand for."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from ...circuits.gates import Gate, raised, standard_rotations
from ...circuits.instructions import Circuit, Duration
from ...quantities.angles import Estimate
from ...sequences.rotations import HALF_TURN, Rotation
from ...support.errors import InputError, quote
from .qasm_syntax import kind_of
from .qasm_values import (
    Value,
    as_fraction,
    as_number,
    evaluate,
    plain_argument,
)

DRIVEN_Z = "driven_z"
_MOST_DEFINED_CALLS = 10_000
Names = ChainMap[str, Value | None]


class Scope:
    """The names that are declared: constants, qubits and gates. Qubits are numbered in order of declaration.

    `physical` has the qubits such as $3 that the text uses anywhere.
    """

    def __init__(self, circuit: Circuit, physical: set[int]) -> None:
        self.circuit, self.physical = circuit, physical
        self.names: Names = ChainMap()
        self.registers: dict[str, Sequence[int]] = {}
        self.qubit_count = 0
        self.definitions: dict[str, Any] = {}
        self.plain_gate = cache(self._plain_gate)
        self.plain_operands = cache(self._plain_operands)

    def value(self, node: Any, names: Names | None = None) -> Value:
        return evaluate(node, self.names if names is None else names, self.duration_of, self.note)

    def note(self, text: str) -> None:
        if text not in self.circuit.notes:
            self.circuit.notes.append(text)

    def duration_of(self, body: Any) -> Duration:
        raise NotImplementedError

    def whole(self, node: Any) -> int:
        """A quotient is rounded down."""
        number = as_fraction(self.value(node))
        if number.denominator > 1 and kind_of(node) != "BinaryExpression":
            raise InputError(f"{float(number):g} stands where a whole number is needed.")
        return int(number)

    def values_of(self, node: Any, size: int | None = None) -> Sequence[int]:
        """An index, a set, or a range with both ends included. An open range reaches to the `size` of its register."""
        if kind_of(node) == "DiscreteSet":
            return [self.whole(each) for each in node.values]
        if kind_of(node) != "RangeDefinition":
            return [self.whole(node)]
        given = zip((node.start, node.end, node.step), (0, -1, 1))
        start, end, step = (self.whole(each) if each else usual for each, usual in given)
        if not step:
            raise InputError("a range has the step 0.")
        start, end = (each + (size or 0) * (each < 0) for each in (start, end))
        return range(start, end + (1 if step > 0 else -1), step)

    def _register(self, name: str) -> Sequence[int]:
        if name.startswith("$"):
            return [int(name[1:])]
        if name not in self.registers:
            raise InputError(f"the qubit {quote(name)} is not declared.")
        return self.registers[name]

    def _picked(self, register: Sequence[int], indices: Sequence[int]) -> list[int]:
        if any(not -len(register) <= index < len(register) for index in indices):
            raise InputError(f"an index lies outside its register of {len(register)} qubit(s).")
        return [register[index] for index in indices]

    def qubits(self, node: Any) -> Sequence[int]:
        if kind_of(node) == "Identifier":
            return self._register(node.name)
        if kind_of(node) == "Concatenation":
            return [*self.qubits(node.lhs), *self.qubits(node.rhs)]
        indexed = kind_of(node) == "IndexedIdentifier"
        found = self.qubits(node.name if indexed else node.collection)
        for index in node.indices if indexed else [node.index]:
            if isinstance(index, list) and len(index) != 1:
                raise InputError("a register has one dimension.")
            found = self._picked(found, self.values_of(index[0] if isinstance(index, list) else index, len(found)))
        return found

    def _plain_operands(self, text: str) -> list[Sequence[int]]:
        parts = (part.strip(" ]").partition("[") for part in text.split(","))
        return [self._picked(self._register(name), [int(at)]) if at else self._register(name) for name, _, at in parts]

    def all_qubits(self) -> tuple[int, ...]:
        return tuple(sorted(self.physical.union(range(self.qubit_count))))

    def _rotations(self, name: str, arguments: list[Estimate], calls: list[str]) -> list[Rotation]:
        """A file's own definition counts for more than a name. `calls` collects those used, to stop endless ones."""
        if self.circuit.version and name in ("z", DRIVEN_Z):  # In qddsym's own files, these are driven pulses.
            return [Rotation("z", self.circuit.angles.resolve(arguments[0]) if arguments else HALF_TURN)]
        if name not in self.definitions:
            return standard_rotations(name, [self.circuit.angles.resolve(argument) for argument in arguments])
        definition = self.definitions[name]
        calls.append(name)
        if len(definition.qubits) != 1 or len(definition.arguments) != len(arguments):
            raise InputError(f"the gate {quote(name)} is defined for other numbers of angles or qubits.")
        if len(calls) > _MOST_DEFINED_CALLS:
            raise InputError(f"the gate {quote(name)} has a definition that is too long.")
        names = self.names.new_child({each.name: value for each, value in zip(definition.arguments, arguments)})
        rotations = []
        for statement in definition.body:
            if kind_of(statement) == "QuantumGate":
                rotations += self.expansion(statement, names)(calls)
            elif kind_of(statement) not in ("QuantumPhase", "QuantumBarrier"):
                raise InputError(f"the definition of the gate {quote(name)} holds more than gates.")
        return rotations

    def expansion(self, statement: Any, names: Names) -> Callable[[list[str]], list[Rotation]]:
        """The arguments take the values that they have now; the rotations are worked out later."""
        arguments = [as_number(self.value(argument, names)) for argument in statement.arguments]
        exponents = [
            as_fraction(self.value(each.argument, names)) if each.modifier.name == "pow" else Fraction(-1)
            for each in reversed(statement.modifiers)
        ]

        def expand(calls: list[str]) -> list[Rotation]:
            try:
                rotations = self._rotations(statement.name.name, arguments, calls)
            except RecursionError:
                raise InputError(f"the gate {quote(statement.name.name)} is defined in terms of itself.") from None
            for exponent in exponents:
                rotations = raised(rotations, exponent)
            return rotations

        return expand

    def standard_name(self, name: str) -> str | None:
        return None if name in self.definitions or self.circuit.version else name

    def _plain_gate(self, name: str, arguments: tuple[str, ...]) -> Gate:
        return Gate(lambda: self._rotations(name, list(map(plain_argument, arguments)), []), self.standard_name(name))

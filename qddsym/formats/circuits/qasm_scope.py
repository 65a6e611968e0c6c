"""What the names in an OpenQASM program stand for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from ...circuits.instructions import Circuit, Duration
from ...support.errors import InputError, quote
from .qasm_syntax import kind_of
from .qasm_types import NotConstant, Value, Whole, as_fraction, bit_place, cast, whole
from .qasm_values import Evaluator

if TYPE_CHECKING:
    from openqasm3.ast import QASMNode

_MAX_REGISTER = 100_000
Type = tuple[str, int | None]
UNFOLLOWED: Type = ("unknown", None)


class Scope:
    """The names that are declared: values and qubits. Qubits are numbered in order of declaration.

    `physical` has the qubits such as $3 that the text uses anywhere.
    """

    def __init__(self, circuit: Circuit, physical: set[int], all_real: bool) -> None:
        self.circuit, self.physical = circuit, physical
        self.names: dict[str, Value | None] = {}
        self.types: dict[str, Type] = {}
        self.registers: dict[str, Sequence[int]] = {}
        self.qubit_count = 0
        self.evaluator = Evaluator(self.duration_of, circuit.note, all_real)
        self.plain_operands = cache(self._plain_operands)
        # For each open block, what its declarations hide: a table, a name, and the entry from outside if there is one.
        self._hidden: list[list[tuple[dict[str, Any], str, list[Any]]]] = [[]]
        circuit.operands.update((qubit, f"${qubit}") for qubit in physical)

    @contextmanager
    def block(self) -> Iterator[None]:
        """Whatever is declared inside ends with it."""
        self._hidden.append([])
        try:
            yield
        finally:
            for table, name, outer in reversed(self._hidden.pop()):
                del table[name]
                table.update((name, entry) for entry in outer)

    def bind(self, table: dict[str, Any], name: str, entry: Any) -> None:
        self._hidden[-1].append((table, name, [table[name]] if name in table else []))
        table[name] = entry

    def type_of(self, node: QASMNode) -> Type:
        try:
            return self.evaluator.type_of(node, self.names)
        except NotConstant:
            return UNFOLLOWED

    def declare_value(self, name: str, declared: Type, value: Value | None) -> None:
        self.bind(self.types, name, declared)
        self.bind(self.names, name, None)
        self.assign(name, value)

    def assign(self, name: str, value: Value | None) -> None:
        """The value takes the type of the name. None is a value that is known only when the circuit runs."""
        self.names[name] = None
        with suppress(NotConstant):
            self.names[name] = None if value is None else cast(value, *self.types.get(name, UNFOLLOWED))

    def with_bit(self, target: QASMNode, value: Value | None) -> Value | None:
        """The value of a name after an assignment to one of its bits, if that is known."""
        old, (index, *deeper) = self.names.get(target.name.name), target.indices
        if not isinstance(old, Whole) or value is None or deeper or not isinstance(index, list) or len(index) > 1:
            return None
        try:
            mask = 1 << bit_place(old, self.whole(index[0]))
        except NotConstant:
            return None
        return whole(old.value | mask if as_fraction(value) else old.value & ~mask, old.kind, old.width)

    def declare_qubits(self, statement: QASMNode) -> None:
        name, size = statement.qubit.name, self.whole(statement.size) if statement.size else 1
        if not 1 <= size <= _MAX_REGISTER:
            raise InputError(f"a register's size must be a whole number from 1 to {_MAX_REGISTER:,}.")
        if name in self.registers:
            raise InputError(f"the qubit {quote(name)} is declared twice.")
        self.circuit.make_room(0, size)
        self.registers[name] = qubits = range(self.qubit_count, self.qubit_count + size)
        self.qubit_count += size
        for index, qubit in enumerate(qubits):
            self.circuit.operands.setdefault(qubit, f"{name}[{index}]" if statement.size else name)

    def value(self, node: QASMNode) -> Value:
        return self.evaluator.value(node, self.names)

    def duration_of(self, body: Any) -> Duration:
        raise NotImplementedError

    def whole(self, node: QASMNode) -> int:
        """A quotient is rounded down."""
        if isinstance(value := self.value(node), Whole):
            return value.value
        number = as_fraction(value)
        if number.denominator > 1 and kind_of(node) != "BinaryExpression":
            raise InputError(f"{float(number):g} stands where a whole number is needed.")
        return int(number)

    def values_of(self, node: QASMNode, size: int | None = None) -> Sequence[int]:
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

    def qubits(self, node: QASMNode) -> Sequence[int]:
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
        """Plain statements stand only at the top level, where an alias clears this cache."""
        parts = (part.strip(" ]").partition("[") for part in text.split(","))
        return [self._picked(self._register(name), [int(at)]) if at else self._register(name) for name, _, at in parts]

    def all_qubits(self) -> tuple[int, ...]:
        return tuple(sorted(self.physical.union(range(self.qubit_count))))

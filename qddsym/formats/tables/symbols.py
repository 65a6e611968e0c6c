"""Delays and times that hold symbols: sympy's, or in a text those that the user has named."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...arithmetic.exact import Exact
from ...arithmetic.polynomials import Polynomial, from_sympy, is_sympy, symbols_by_name
from ...pauli import named_values
from ...quantities.polynomials import names_in, parse_names, parse_polynomial
from ...quantities.times import to_number
from ...sequences.symbolic import SymbolicSequence, from_polynomials
from ...support.errors import InputError, located, quote
from ...support.spelling import option

JOINED = "joined"
"""In place of a delay or a time: the row continues the pulse of the row before it."""


class Symbols(NamedTuple):
    """The names that are symbols, the numbers that some of them are given, and sympy's own objects for some."""

    names: list[str]
    values: dict[str, Exact]
    own: dict[str, Any]

    @classmethod
    def among(cls, cells: Sequence[object], given: object) -> Symbols:
        """`given` is None, names as in "a,b", or has numbers too, as in "a=1/8,b" or a mapping."""
        own = symbols_by_name([cell for cell in cells if is_sympy(cell)])
        if given is None:
            return cls(list(own), {}, own)
        pairs = named_values(given)
        names = parse_names(given if pairs is None else [str(name).strip() for name, _ in pairs], "a symbol")
        values = {}
        for name, value in pairs or ():
            if value is not None and value != "":
                with located(f"the value of {name}"):
                    values[str(name).strip()] = to_number(value).value
        written = {name for cell in cells if isinstance(cell, str) for name in names_in(cell)}
        if unused := [name for name in names if name not in written and name not in own]:
            raise InputError(f"no delay or time holds the symbol {quote(unused[0])}.")
        return cls([*names, *own], values, own)

    def are_in(self, cell: object) -> bool:
        if is_sympy(cell):
            return bool(symbols_by_name([cell]))
        return isinstance(cell, str) and not set(self.names).isdisjoint(names_in(cell))

    def polynomial(self, cell: Any) -> Polynomial:
        """With the given numbers put in."""
        if not self.are_in(cell):
            return Polynomial.constant(to_number(cell).value)
        return (from_sympy(cell) if is_sympy(cell) else parse_polynomial(cell, self._meaning)).at(self.values)

    def _meaning(self, name: str) -> Polynomial:
        if name not in self.names:
            raise InputError(f"{quote(name)} is not among the names in {option('symbols')}.")
        return Polynomial.symbol(name)


def symbolic_sequence(
    name: str, qubits: int, timing: str, rows: list[tuple[str, object, int]], duration: object, symbols: Symbols
) -> SymbolicSequence:
    """Each row has its place, its cell in the role `timing`, and its Pauli."""
    is_delay, clock, lengths = timing.startswith("delay"), Polynomial(), []
    for place, cell, _ in rows:
        with located(f"{name}, {place}"):
            if str(cell).lower() == JOINED:
                lengths.append(Polynomial())
            else:
                lengths.append(symbols.polynomial(cell) - (Polynomial() if is_delay else clock))
        clock += lengths[-1]
    paulis = [pauli for *_, pauli in rows]
    with located(f"{name}, the duration"):
        rest = Polynomial() if duration is None else symbols.polynomial(duration) - clock
        if rest and is_delay:
            raise InputError("the delays do not add up to it. Leave it out.")
    if duration is None and not is_delay and paulis[-1]:
        raise InputError(f"{name}: the sequence has no end time. Add a row with the pulse I, or {option('duration')}.")
    opening, *pulses = [*paulis, 0, 0] if timing == "delay after" else [0, *paulis, 0]
    sequence = from_polynomials(name, qubits, [*lengths, rest], pulses, opening, symbols.own)
    if not isinstance(sequence, SymbolicSequence):
        raise InputError(f"{name}: the symbols cancel from every interval.")
    return sequence

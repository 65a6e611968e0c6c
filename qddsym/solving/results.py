"""What `solve` finds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..arithmetic.balls import bits_for, decimal_text
from ..arithmetic.exact import Exact
from ..arithmetic.formulas import Formula
from ..certify.results import WEAK_COUPLING, Orders
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..sequences.symbolic import SymbolicSequence
from ..support.display import NOTE, Json
from ..support.panels import Cell, Panel, formula
from ..support.result import Tabular
from .systems import Status

if TYPE_CHECKING:
    from sympy import Expr, Symbol

_DIGITS = 15
_LONGEST_TYPESET = 120


class Solution(Mapping[Any, Any]):
    """From each of the sequence's sympy symbols, or its name, to an exact sympy number.

    Attributes:
        orders: The proved orders of the sequence with these values. They can be certified.
    """

    def __init__(self, symbolic: SymbolicSequence, numbers: dict[str, Exact], orders: Orders) -> None:
        self._symbolic, self.numbers, self.orders = symbolic, numbers, orders

    @property
    def sequence(self) -> Sequence | Program:
        """The sequence with these values put in."""
        return self.orders.sequence

    def __getitem__(self, symbol: Symbol | str) -> Expr:
        return self.numbers[str(symbol)].form().sympy()

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self._symbolic.symbols)

    def __len__(self) -> int:
        return len(self.numbers)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name}: {number.form().text()}" for name, number in self.numbers.items()) + "}"

    def to_json(self) -> Json:
        return {
            "exact": {name: number.form().text() for name, number in self.numbers.items()},
            "values": {name: _decimal(number) for name, number in self.numbers.items()},
            "intervals": [length.form().text() for length in getattr(self.sequence, "intervals", ())],
            "orders": {error: entry.to_json() for error, entry in self.orders.items()},
        }


def _exact_cell(number: Exact) -> str | Cell:
    code = number.form().latex()
    return formula(repr(number), code) if len(code) < _LONGEST_TYPESET else repr(number)


def _decimal(number: Exact) -> str:
    return decimal_text(number.approximation(bits_for(_DIGITS)), _DIGITS)


@dataclass(frozen=True, repr=False)
class Solutions(Tabular):
    """The values of a sequence's symbols for which all its lengths are positive and the orders are reached.

    Attributes:
        status: "all" if `solutions` is proved to hold every one. "none" and "infinitely many" are proved too.
            Otherwise it is "undecided", and `obstacle` says why.
        solutions: Each maps the symbols to exact values, and has its `sequence` and its proved `orders`.
        example: One solution, if they are infinitely many, and perhaps if that is undecided.
    """

    sequence: SymbolicSequence
    wanted: dict[str, int]
    noise: list[str]
    weak_coupling: bool
    formulas: list[Formula]
    status: Status = "undecided"
    solutions: list[Solution] = field(default_factory=list)
    example: Solution | None = None
    obstacle: str | None = None

    @property
    def conditions(self) -> list[Expr]:
        """Polynomials in the symbols. Where the lengths are positive, the orders are reached just if all are 0."""
        return [each.sympy(self.sequence.own_symbols) for each in self.formulas]

    def to_json(self) -> Json:
        return {
            "sequence": self.sequence.name,
            "symbols": self.sequence.names,
            "wanted": self.wanted,
            "noise": self.noise,
            "weak_coupling": self.weak_coupling,
            "status": self.status,
            "solutions": [each.to_json() for each in self.solutions],
            "example": self.example and self.example.to_json(),
            "conditions": [each.text() for each in self.formulas],
            "obstacle": self.obstacle,
            "notes": list(self.sequence.notes),
        }

    def _verdict(self) -> str:
        if self.status == "undecided":
            return f"Undecided: {self.obstacle}."
        if self.status == "all":
            count = len(self.solutions)
            found = "this is the only solution" if count == 1 else f"these {count} are all the solutions"
        else:
            found = "there is no solution" if self.status == "none" else "there are infinitely many solutions"
        return f"Proved: {found} with all the lengths positive."

    @property
    def _shown(self) -> dict[str, Solution]:
        if self.example:
            return {"example": self.example}
        return {str(number): each for number, each in enumerate(self.solutions, 1)}

    def _panels(self) -> list[Panel]:
        rows = [
            [name, symbol, _exact_cell(number), _decimal(number), solution.orders.brief()]
            for name, solution in self._shown.items()
            for symbol, number in solution.numbers.items()
        ]
        notes = [self._verdict(), *([WEAK_COUPLING] if self.weak_coupling else [])]
        if self.status in ("infinitely many", "undecided"):
            notes.append("The conditions are:" if self.formulas else "Any positive lengths will do.")
            notes += (f"{each.text()} = 0" for each in self.formulas)
        notes += self.sequence.timing.lines() if self.sequence.timing else []
        wanted = ", ".join(f"{error} {order}" for error, order in self.wanted.items())
        return [
            Panel(
                f"{self.sequence!r}, for at least the orders {wanted} under the noise {','.join(self.noise)}",
                [["solution", "symbol", "exact", "value", "proved orders"], *rows] if rows else [],
                notes + [NOTE + note for note in self.sequence.notes],
            )
        ]

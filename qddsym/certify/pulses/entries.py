"""The order of one error type under pulse errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...support.display import Json
from ..order import Order, OrderStatus
from .terms import EnclosedTerm, Term


@dataclass(frozen=True)
class PulseOrder(Order):
    """`terms` are those of degree `upper` + 1, the witness first. `outcome` is the status of a type with no order."""

    outcome: OrderStatus = "undecided"
    terms: Sequence[Term | EnclosedTerm] = field(default=(), repr=False, compare=False)

    @classmethod
    def found(cls, terms: Sequence[Term]) -> PulseOrder:
        return cls.undecided(terms, terms[0].monomial.degree - 1)

    @classmethod
    def undecided(cls, terms: Sequence[Term | EnclosedTerm] = (), lower: int = 0) -> PulseOrder:
        if not terms:
            return cls(lower, None, "direct", None)
        return cls(lower, terms[0].monomial.degree - 1, "direct", str(terms[0].monomial), terms=terms)

    @classmethod
    def unseen(cls, lower: int, always: bool) -> PulseOrder:
        return cls(lower, None, "direct", None, "exact" if always else "at least")

    @property
    def status(self) -> OrderStatus:
        return self.outcome if self.order is None else "proved"

    def reaches(self, order: int) -> bool:
        return self.status == "exact" or super().reaches(order)

    def to_json(self) -> Json:
        entry = super().to_json()
        unused = {"exact": ("lower", "upper"), "at least": ("upper",)}.get(self.status, ())
        return {key: value for key, value in entry.items() if key not in unused}

    def bounds_text(self) -> str:
        return "all" if self.status == "exact" else super().bounds_text()

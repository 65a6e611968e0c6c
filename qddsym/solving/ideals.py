"""Gröbner bases over the rationals, from FLINT's S-polynomials and reductions.

FLINT's own loop over the pairs cannot be interrupted, and skips no pair. This one reports, and keeps to a budget.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from operator import le
from typing import Any, TypeAlias

from flint import fmpz_mpoly_vec

from ..support.tasks import Watch

Equation: TypeAlias = Any
"""An fmpz_mpoly that is to be 0."""
Exponents = tuple[int, ...]


def leading(polynomial: Equation) -> Exponents:
    return tuple(map(int, polynomial.monomial(0)))


def _divides(small: Exponents, large: Exponents) -> bool:
    return all(map(le, small, large))


class Ideal:
    """That of some equations. `essential` are those that did not follow from the ones before them."""

    def __init__(self, context: Any, equations: Iterable[Equation], watch: Watch) -> None:
        self.context, self.watch = context, watch
        self.essential: list[Equation] = []
        self._all: list[Equation] = []
        self._leads: list[Exponents] = []
        self._kept: list[int] = []
        self._pairs: dict[tuple[int, int], Exponents] = {}
        self._reducers = fmpz_mpoly_vec([], context)
        for equation in equations:
            self.add(equation)

    @property
    def basis(self) -> list[Equation]:
        return [self._all[place] for place in self._kept]

    @property
    def leads(self) -> list[Exponents]:
        return [self._leads[place] for place in self._kept]

    def reduced(self, polynomial: Equation) -> Equation:
        """Its normal form, up to a rational factor."""
        return polynomial.reduction_primitive_part(self._reducers) if self._kept else polynomial

    def add(self, equation: Equation) -> None:
        """Buchberger's algorithm, with the pair of least degree first."""
        if (rest := self.reduced(equation)).is_zero():
            return
        self.essential.append(equation)
        self._insert(rest)
        while self._pairs:
            self.watch.report("Eliminating")
            first, second = min(self._pairs, key=lambda pair: (sum(self._pairs[pair]), self._pairs[pair]))
            del self._pairs[first, second]
            if not (rest := self.reduced(self._all[first].spoly(self._all[second]))).is_zero():
                self._insert(rest)

    def _insert(self, polynomial: Equation) -> None:
        """With the criteria of Gebauer and Möller for pairs that need not be tried."""
        new, lead = len(self._all), leading(polynomial)
        joint = [tuple(map(max, own, lead)) for own in self._leads]
        self._pairs = {
            pair: multiple
            for pair, multiple in self._pairs.items()
            if not _divides(lead, multiple) or multiple in (joint[pair[0]], joint[pair[1]])
        }
        multiples = {joint[old]: old for old in self._kept}
        for multiple, old in multiples.items():
            is_coprime = not any(map(min, self._leads[old], lead))
            if not is_coprime and not any(other != multiple and _divides(other, multiple) for other in multiples):
                self._pairs[old, new] = multiple
        self._all.append(polynomial)
        self._leads.append(lead)
        self._kept = [*(old for old in self._kept if not _divides(lead, self._leads[old])), new]
        self._reducers = fmpz_mpoly_vec(self.basis, self.context)

    @property
    def has_no_zeros(self) -> bool:
        return any(not any(lead) for lead in self.leads)

    def independent(self, variables: list[int]) -> tuple[int, ...]:
        """As many of these variables as can be, among which no relation holds. Their number is the dimension."""
        supports = [{place for place, power in enumerate(lead) if power} for lead in self.leads]
        choices = (some for count in range(len(variables), 0, -1) for some in combinations(variables, count))
        return next((some for some in choices if not any(own <= set(some) for own in supports)), ())

    def standard_monomials(self, variables: list[int]) -> list[Exponents]:
        """Those that no leading monomial divides. They are finitely many if the zeros are."""
        found = [(0,) * self.context.nvars()]
        seen, leads = set(found), self.leads
        for monomial in found:
            self.watch.check()
            for variable in variables:
                raised = tuple(power + (place == variable) for place, power in enumerate(monomial))
                if raised not in seen and not any(_divides(lead, raised) for lead in leads):
                    seen.add(raised)
                    found.append(raised)
        return found

"""Deciding whether polynomial equations have no, finitely many or infinitely many zeros with positive lengths."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, islice
from math import lcm, prod
from typing import Literal, NamedTuple

from flint import arb_mat, fmpz_mpoly_ctx

from ..arithmetic.balls import precision
from ..arithmetic.exact import Exact
from ..arithmetic.fields import value_at
from ..arithmetic.scalars import Scalar, Scalars
from ..refinement.algebra import simple_fraction
from ..support.tasks import Watch
from .ideals import Equation, Ideal, leading
from .points import Point, real_points

Status = Literal["all", "none", "infinitely many", "undecided"]

INVERSE, GENERATOR, FIRST_SYMBOL = 1, 2, 3
"""The places of the variables, after the mark: 1/(the product of the lengths), the field's g, and the symbols."""
_PROPOSALS, _RANK_BITS = 6, 1000
_ROUNDINGS = (Fraction(1, 20), Fraction(1, 2000))
"""How far a proposed value may move to become a simple fraction, as a share of it."""


class Outcome(NamedTuple):
    """The points are all the solutions, or else examples."""

    status: Status
    points: list[Point]


class System:
    """The scalars' variables are the symbols. Their field's generator is one more unknown, with its own equation."""

    def __init__(self, scalars: Scalars, conditions: list[Scalar], lengths: list[Scalar], watch: Watch) -> None:
        self.field, self.watch = scalars.field, watch
        self.names = ("mark", "inverse", "g", *scalars.context.names()[2:])
        self.context = fmpz_mpoly_ctx.get(self.names, "degrevlex")
        self.symbols = list(range(FIRST_SYMBOL, len(self.names)))
        self.lengths = list({str(each): each for each in map(self._integral, lengths)}.values())
        self.total = self._integral(sum(lengths, scalars.zero))
        factors = (factor for length in self.lengths for factor, _ in length.factor()[1])
        self.nonzero = list({str(factor): factor for factor in factors}.values())
        self.equations = [self._without_nonzero_factors(self._integral(each)) for each in conditions]
        self.unknowns = list(self.symbols)
        if self.field.degree > 1:
            self.equations.insert(0, self._integral(scalars.in_generator(self.field.minimal)))
            self.unknowns.insert(0, GENERATOR)

    def _integral(self, element: Scalar) -> Equation:
        """A positive multiple of it."""
        scale = lcm(*(int(each.q) for each in element.coeffs()))
        return self.context.from_dict({(0, 0, g, *rest): (c * scale).p for (g, _, *rest), c in element.terms()})

    def _without_nonzero_factors(self, equation: Equation) -> Equation:
        factors = (factor for factor, _ in equation.factor()[1] if factor not in self.nonzero)
        return prod(factors, start=self.context.constant(1))

    def decide(self) -> Outcome:
        degrees = {sum(each[FIRST_SYMBOL:]) for length in self.lengths for each in length.monoms()}
        if len(degrees) > 1:
            return self._decide(self.equations)
        status, points = self._decide([self.total - self.total.content(), *self.equations])
        return Outcome("infinitely many" if points else status, points[:1])  # Any multiple of a solution is one.

    def _decide(self, equations: list[Equation]) -> Outcome:
        ideal = Ideal(self.context, equations, self.watch)
        if (points := self._all_points(ideal, self.unknowns)) is not None:
            return Outcome("all" if points else "none", points)
        essential, examples = list(ideal.essential), []
        for point, free in self._sample_points(ideal):
            if self._is_regular(essential, point) or self._moves_with(free, ideal, point):
                return Outcome("infinitely many", [point])
            examples.append(point)
        if (points := self._all_points(self._saturated(equations), [INVERSE, *self.unknowns])) is not None:
            return Outcome("all" if points else "none", points)
        if len(essential) < len(self.unknowns) and not examples:
            critical = self._saturated([*essential, *self._extremum_conditions(essential)])
            if (points := self._all_points(critical, [INVERSE, *self.unknowns])) == []:
                return Outcome("none", [])
            examples = points or []
        if regular := [point for point in examples if self._is_regular(essential, point)]:
            return Outcome("infinitely many", regular[:1])
        return Outcome("undecided", examples[:1])

    def _saturated(self, equations: list[Equation]) -> Ideal:
        """Without the zeros at which a length is 0."""
        return Ideal(self.context, [*equations, self.context.gen(INVERSE) * prod(self.nonzero) - 1], self.watch)

    def _all_points(self, ideal: Ideal, unknowns: list[int]) -> list[Point] | None:
        """Those with positive lengths. None if the ideal has infinitely many complex zeros."""
        if ideal.independent(unknowns):
            return None
        return [point for point in real_points(ideal, unknowns) if self._is_admissible(point)]

    def _is_admissible(self, point: Point) -> bool:
        if not all(map(point.is_positive, self.lengths)):
            return False
        return self.field.degree == 1 or point.exact(GENERATOR) == self.field.generator

    def _sample_points(self, ideal: Ideal) -> Iterator[tuple[Point, tuple[int, ...]]]:
        """Exact solutions at which as many symbols as can be are simple fractions, with those symbols."""
        from .proposals import proposals

        free = ideal.independent(self.symbols[::-1])
        for near in islice(proposals(ideal.essential, self.lengths, self.unknowns, self.watch), _PROPOSALS):
            for share in _ROUNDINGS:
                values = (simple_fraction(Fraction(near[place]), abs(Fraction(near[place])) * share) for place in free)
                fixed = [self.context.gen(k) * value.denominator - value.numerator for k, value in zip(free, values)]
                points = self._all_points(Ideal(self.context, [*fixed, *ideal.basis], self.watch), self.unknowns)
                yield from ((point, free) for point in points or ())

    def _is_regular(self, equations: list[Equation], point: Point) -> bool:
        """Fewer equations than unknowns, with independent gradients, have a real curve of zeros through the point."""
        rows = [[equation.derivative(place) for place in self.unknowns] for equation in equations]
        return len(equations) < len(self.unknowns) and _has_independent_rows(rows, point)

    def _moves_with(self, free: tuple[int, ...], ideal: Ideal, point: Point) -> bool:
        """Whether the point is a simple zero of a fibre that keeps its shape as the free symbols move.

        A lexicographic basis, with those symbols last, stays a basis wherever its leading coefficients do not vanish.
        The number of zeros is then constant, so a simple real one moves along, and stays real.
        """
        bound = [place for place in self.unknowns if place not in free]
        context = fmpz_mpoly_ctx.get(tuple(self.names[place] for place in (*bound, *free)), "lex")
        ordered = Ideal(context, (each.project_to_context(context) for each in ideal.basis), self.watch)
        for each in ordered.basis:
            head = leading(each)[: len(bound)]
            terms = {(0,) * len(bound) + own[len(bound) :]: c for own, c in each.terms() if own[: len(bound)] == head}
            if point.value(context.from_dict(terms).project_to_context(self.context)).is_zero():
                return False
        return _has_independent_rows([[each.derivative(place) for each in ideal.basis] for place in bound], point)

    def _extremum_conditions(self, equations: list[Equation]) -> Iterator[Equation]:
        """They hold somewhere, if there is any solution with positive lengths.

        Let P be the product of the lengths, and Q a positive quadratic with no symmetry. Then P/Q^power falls to 0 at
        the boundary and at infinity. At its maximum, its gradient and those of the equations are dependent (Fritz
        John), so their minors vanish.
        """
        product: Equation = prod(self.lengths)
        weight: Equation = 1 + sum(k * (k * self.context.gen(k) - 1) ** 2 for k in self.symbols)
        power = product.total_degree() // 2 + 1
        slope = [
            product.derivative(each) * weight - power * product * weight.derivative(each) for each in self.unknowns
        ]
        rows = [*([equation.derivative(each) for each in self.unknowns] for equation in equations), slope]

        @cache
        def minor(columns: tuple[int, ...]) -> Equation:
            self.watch.check()
            row = rows[len(columns) - 1]
            rests = (minor(columns[:at] + columns[at + 1 :]) if columns[1:] else 1 for at in range(len(columns)))
            return sum((-1) ** at * row[column] * rest for at, (column, rest) in enumerate(zip(columns, rests)))

        return map(minor, combinations(range(len(self.unknowns)), len(rows)))

    def values(self, point: Point) -> list[Exact]:
        return [point.exact(place) for place in self.symbols]


def _has_independent_rows(rows: list[list[Equation]], point: Point) -> bool:
    """True only if an enclosure of their Gram determinant proves it."""
    if not rows:
        return True
    if len(rows[0]) < len(rows):
        return False
    with precision(_RANK_BITS):
        root = point.root()
        matrix = arb_mat([[value_at(point.value(entry), root) for entry in row] for row in rows])
        return bool((matrix * matrix.transpose()).det() > 0)

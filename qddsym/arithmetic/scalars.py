"""The ring of coefficients for work with symbols: polynomials over a number field, in FLINT.

The variables are the field's generator g, a spare one w, and one for each factor or inverse of a factor. Elements are
reduced by the polynomial of g, by x·(1/x) = 1 and by cos² + sin² = 1. So what is reduced to 0 is 0.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations
from math import prod
from operator import sub
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly

from .angles import Angle
from .balls import precision
from .exact import Exact, Rational, cos_pi, sqrt
from .forms import Form
from .formulas import Factor, Formula, Monomial, OfAnAngle, Rank, monomial_of, of_an_angle
from .generated import Field, fraction
from .integers import prime_factors
from .polynomials import PI, Polynomial, Powers

Scalar: TypeAlias = Any
"""An fmpq_mpoly."""
Variable = tuple[Factor, int]
"""A factor, and 1 for itself or −1 for its inverse."""

_BITS_TO_SEE_A_NUMBER = 2000


def factor_named(name: str) -> Factor:
    return of_an_angle("", Angle.pi()) if name == PI else Factor(Rank.SYMBOL, name)


def variables_of(products: Iterable[Powers]) -> list[Variable]:
    return [(factor_named(name), 1 if power > 0 else -1) for powers in products for name, power in powers]


def _monomial(part: Any) -> Monomial:
    """That of one factor of a Form."""
    form = Form(((Fraction(1), part),))
    return () if part is None else ((Factor(Rank.NUMBER, form.text(), form), 1),)


class Scalars:
    def __init__(self, field: Field, variables: Iterable[Variable] = ()) -> None:
        self.field, self.variables = field, list(dict.fromkeys(variables))
        self.context = fmpq_mpoly_ctx.get(("g", "w", *(f"v{k}" for k in range(len(self.variables)))), "lex")
        _, self.spare, *others = self.context.gens()
        self._by_variable = dict(zip(self.variables, others))
        self.one, self.zero = self.context.constant(1), self.context.constant(0)
        self._relations = list(self._find_relations())
        self.number = cache(self._number)

    @classmethod
    def holding(cls, polynomials: Iterable[Polynomial], variables: Iterable[Variable] = ()) -> Scalars:
        terms = [term for polynomial in polynomials for term in polynomial.terms]
        return cls(Field(value for _, value in terms), [*variables_of(powers for powers, _ in terms), *variables])

    def _find_relations(self) -> Iterable[Scalar]:
        if self.field.degree > 1:
            yield self.in_generator(self.field.minimal)
        for (factor, sign), variable in self._by_variable.items():
            if sign < 0 and (factor, 1) in self._by_variable:
                yield variable * self.variable(factor) - 1
            if isinstance(factor.value, OfAnAngle) and factor.value.function == "sin":
                yield variable**2 + self.variable(of_an_angle("cos", factor.value.angle)) ** 2 - 1

    def variable(self, factor: Factor, power: int = 1) -> Scalar:
        return self._by_variable[factor, 1 if power > 0 else -1] ** abs(power) if power else self.one

    def in_generator(self, polynomial: fmpq_poly) -> Scalar:
        rest = (0,) * (1 + len(self.variables))
        return self.context.from_dict({(power, *rest): c for power, c in enumerate(polynomial.coeffs()) if c})

    def _number(self, value: Exact) -> Scalar:
        return self.in_generator(self.field.polynomial(value))

    def rational(self, value: Rational) -> Scalar:
        return self.context.constant(fmpq(value.numerator, value.denominator))

    def product(self, powers: Powers) -> Scalar:
        return prod((self.variable(factor_named(name), power) for name, power in powers), start=self.one)

    def of(self, polynomial: Polynomial) -> Scalar:
        return sum((self.number(value) * self.product(powers) for powers, value in polynomial.terms), self.zero)

    def reduce(self, element: Scalar) -> Scalar:
        for relation in self._relations:
            element %= relation
        return element

    def parts(self, element: Scalar) -> dict[Monomial, fmpq_poly]:
        """For each product of variables, its coefficient as a polynomial in g."""
        found: dict[tuple[int, ...], fmpq_poly] = defaultdict(fmpq_poly)
        for exponents, value in element.terms():
            found[exponents[2:]][int(exponents[0])] = value
        return {self._product_of(exponents): found[exponents] for exponents in sorted(found, reverse=True)}

    def by_symbols(self, element: Scalar, names: Collection[str]) -> dict[Monomial, Scalar]:
        """For each product of the symbols with these names, its coefficient."""
        chosen = [factor.rank == Rank.SYMBOL and factor.text in names for factor, _ in self.variables]
        found: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for (power, code, *exponents), value in element.terms():
            own = tuple(each if is_chosen else 0 for each, is_chosen in zip(exponents, chosen))
            found[own][power, code, *map(sub, exponents, own)] = value
        return {self._product_of(own): self.context.from_dict(terms) for own, terms in found.items()}

    def _product_of(self, exponents: tuple[int, ...]) -> Monomial:
        pairs = zip(self.variables, exponents)
        return monomial_of((factor, sign * int(power)) for (factor, sign), power in pairs if power)

    @cached_property
    def basis(self) -> tuple[list[Monomial], fmpq_mat]:
        """A basis of a cyclotomic field that is good to read, and the matrix that takes the powers of g to it.

        It has square roots of integers where it can, then cosines of simple angles, and their products.
        """
        order, degree = self.field.order, self.field.degree
        primes = prime_factors(order)
        radicands = sorted(prod(some) for count in range(len(primes) + 1) for some in combinations(primes, count))
        roots = [each for each in radicands if order % (each if each % 4 == 1 else 4 * each) == 0]
        angles = sorted((Fraction(2 * k, order) for k in range((order + 3) // 4)), key=lambda each: each.denominator)
        candidates = [(root, angle) for angle in angles for root in roots]
        columns = [self.field.polynomial(sqrt(root) * cos_pi(angle)) for root, angle in candidates]
        echelon = fmpq_mat([[column[row] for column in columns] for row in range(degree)]).rref()[0].tolist()
        chosen = [next(place for place, entry in enumerate(row) if entry) for row in echelon]
        monomials = [
            _monomial(Form(((Fraction(root), None),)) if root > 1 else None) + _monomial(angle or None)
            for root, angle in map(candidates.__getitem__, chosen)
        ]
        return monomials, fmpq_mat([[columns[place][row] for place in chosen] for row in range(degree)]).inv()

    def _closed(self, polynomial: fmpq_poly) -> list[tuple[Fraction, Monomial]]:
        if polynomial.degree() < 1:
            return [(fraction(polynomial[0]), ())]
        if self.field.number_field:
            return [(value, _monomial(part)) for value, part in self.field.number(polynomial).form().terms]
        monomials, matrix = self.basis
        coordinates = matrix * fmpq_mat([[polynomial[power]] for power in range(self.field.degree)])
        return list(zip(map(fraction, coordinates.entries()), monomials))

    def formula(self, element: Scalar) -> Formula:
        return Formula.of(
            (value, monomial_of(number, monomial))
            for monomial, polynomial in self.parts(element).items()
            for value, number in self._closed(polynomial)
        )

    @cached_property
    def kept_angles(self) -> list[Factor]:
        """Those besides π. They may obey further relations, so an element that holds them may be 0 unnoticed."""
        factors = dict.fromkeys(factor for factor, _ in self.variables)
        return [factor for factor in factors if isinstance(factor.value, OfAnAngle) and factor.text != PI]

    def balls(self, element: Scalar) -> dict[Monomial, arb]:
        """For each product of symbols, an enclosure of its coefficient at the current precision."""
        found: dict[Monomial, arb] = defaultdict(arb)
        for monomial, polynomial in self.parts(element).items():
            angles = (each.value.ball() ** power for each, power in monomial if isinstance(each.value, OfAnAngle))
            symbols = tuple(each for each in monomial if each[0].rank == Rank.SYMBOL)
            found[symbols] += prod(angles, start=self.field.number(polynomial).ball())
        return found

    def nonzero_part(self, element: Scalar) -> Monomial | None:
        """The first product of symbols whose coefficient is proved not to be 0."""
        if not self.kept_angles:
            products = [self._product_of(exponents[2:]) for exponents in element.monoms()[:1]]
            return tuple(each for each in products[0] if each[0].rank == Rank.SYMBOL) if products else None
        with precision(_BITS_TO_SEE_A_NUMBER):
            return next((symbols for symbols, ball in self.balls(element).items() if not ball.contains(0)), None)

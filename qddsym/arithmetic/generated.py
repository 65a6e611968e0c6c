"""The field that holds some exact numbers, as the polynomials in one generator g."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, cached_property
from math import lcm

from flint import fmpq, fmpq_poly, fmpz_poly

from .algebraic import Algebraic, common_field, polynomial_in
from .exact import Exact, cos_pi, field_degree


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def exact_value_at(polynomial: fmpq_poly, point: Exact) -> Exact:
    value = Exact(0)
    for coefficient in reversed(polynomial.coeffs()):
        value = value * point + fraction(coefficient)
    return value


class Field:
    """Q(g). If all the numbers are cyclotomic in form, g is 2cos(2π/order). Otherwise it is the α of `number_field`."""

    def __init__(self, numbers: Iterable[Exact]) -> None:
        distinct = set(numbers)
        self.number_field = None
        if any(isinstance(number, Algebraic) for number in distinct):
            self.number_field = common_field(sorted(distinct, key=float))
        if self.number_field:
            self.order, self.degree = 0, self.number_field.degree
            self.denominator = lcm(*(int(self.polynomial(number).denom()) for number in distinct))
            return
        self.order = lcm(2, *(2 * angle.denominator for number in distinct for angle in number.cosines))
        self.denominator = lcm(*(number.denominator for number in distinct))
        self.degree = field_degree(self.order)

    @cached_property
    def minimal(self) -> fmpq_poly:
        return self.number_field.modulus if self.number_field else fmpq_poly(fmpz_poly.cos_minpoly(self.order))

    @cached_property
    def generator(self) -> Exact:
        if self.number_field:
            return Algebraic.of(self.number_field, fmpq_poly([0, 1]))
        return 2 * cos_pi(Fraction(2, self.order))

    @cached_property
    def _cosine(self) -> Callable[[Fraction], fmpq_poly]:
        """cos(2πk/order) = T_k(g/2), with Chebyshev's T_k."""
        half = fmpq_poly([0, 1], 2)
        return cache(lambda angle: fmpq_poly(fmpz_poly.chebyshev_t(int(angle * self.order / 2)))(half) % self.minimal)

    def polynomial(self, value: Exact) -> fmpq_poly:
        """In g."""
        if self.number_field:
            return polynomial_in(self.number_field, value)
        terms = (fmpq(c.numerator, c.denominator) * self._cosine(angle) for angle, c in value.cosines.items())
        return sum(terms, fmpq_poly())

    def number(self, polynomial: fmpq_poly) -> Exact:
        """The inverse of `polynomial`."""
        return exact_value_at(polynomial, self.generator)

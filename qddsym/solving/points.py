"""The real zeros of an ideal that has finitely many, each as polynomials in one algebraic number."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from math import prod

from flint import arb, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from ..arithmetic.algebraic import enclosed_root
from ..arithmetic.balls import approximate
from ..arithmetic.exact import Exact
from ..arithmetic.fields import complex_roots, value_at
from ..arithmetic.generated import exact_value_at
from .ideals import Equation, Exponents, Ideal

MARK = 0
"""The place of a variable that no equation holds. It shows by what factor a reduction has multiplied."""


@dataclass(frozen=True)
class Point:
    """Each coordinate is a polynomial in the real root number `position` of the irreducible `minimal`."""

    minimal: fmpz_poly
    position: int
    coordinates: list[fmpq_poly]

    def root(self) -> arb:
        ball: arb = _real_roots(self.minimal)[self.position]
        return ball

    def value(self, polynomial: Equation) -> fmpq_poly:
        """It is the zero polynomial just if the value is 0."""
        modulus, total = fmpq_poly(self.minimal), fmpq_poly()
        for exponents, coefficient in polynomial.terms():
            powers = (own ** int(power) % modulus for own, power in zip(self.coordinates, exponents) if power)
            total += prod(powers, start=fmpq_poly([coefficient])) % modulus
        return total

    def is_positive(self, polynomial: Equation) -> bool:
        value = self.value(polynomial)
        return not value.is_zero() and approximate(lambda: value_at(value, self.root()), 1) > 0

    def exact(self, place: int) -> Exact:
        return exact_value_at(self.coordinates[place], enclosed_root(fmpq_poly(self.minimal), self.root))


def _real_roots(polynomial: fmpz_poly) -> list[arb]:
    return [root.real for root in complex_roots(polynomial) if root.imag.is_zero()]


def _multiplication(ideal: Ideal, monomials: list[Exponents], variable: int) -> fmpq_mat:
    """The matrix that multiplies by the variable in the quotient ring, whose basis is these monomials."""
    context, rows = ideal.context, {monomial: row for row, monomial in enumerate(monomials)}
    mark, matrix = context.gen(MARK), fmpq_mat(len(monomials), len(monomials))
    for column, monomial in enumerate(monomials):
        ideal.watch.report("Finding the solutions")
        terms = dict(ideal.reduced(context.from_dict({monomial: 1}) * context.gen(variable) + mark).terms())
        scale = terms.pop(mark.monomial(0))
        for exponents, coefficient in terms.items():
            matrix[rows[tuple(map(int, exponents))], column] = fmpq(coefficient, scale)
    return matrix


def _radical_multiplications(ideal: Ideal, variables: list[int]) -> list[fmpq_mat]:
    """The ideal is made radical first, by adding each variable's polynomial without repeated factors (Seidenberg)."""
    monomials = ideal.standard_monomials(variables)
    matrices = [_multiplication(ideal, monomials, variable) for variable in variables]
    for variable, matrix in zip(variables, matrices):
        minimal = matrix.minpoly().numer()
        if (repeated := minimal.gcd(minimal.derivative())).degree() > 0:
            coefficients = enumerate((minimal // repeated).coeffs())
            ideal.add(sum(coefficient * ideal.context.gen(variable) ** power for power, coefficient in coefficients))
            return _radical_multiplications(ideal, variables)
    return matrices


def real_points(ideal: Ideal, variables: list[int]) -> Iterator[Point]:
    """Some u = Σ k^j·x_j takes a different value at each zero. Its powers then span the quotient ring."""
    if ideal.has_no_zeros:
        return
    matrices = _radical_multiplications(ideal, variables)
    size = matrices[0].nrows()
    for k in count():
        ideal.watch.check()
        form = sum((matrix * k**j for j, matrix in enumerate(matrices[1:], 1)), matrices[0])
        if (minimal := form.minpoly()).degree() == size:
            break
    powers = [fmpq_mat([[int(row == 0)] for row in range(size)])]
    while len(powers) < size:
        powers.append(form * powers[-1])
    in_powers = fmpq_mat([each.entries() for each in powers]).transpose()
    wanted = fmpq_mat([(matrix * powers[0]).entries() for matrix in matrices]).transpose()
    coordinates = dict(zip(variables, map(fmpq_poly, in_powers.solve(wanted).transpose().tolist())))
    for factor, _ in minimal.numer().factor()[1]:
        own = [coordinates.get(place, fmpq_poly()) % fmpq_poly(factor) for place in range(ideal.context.nvars())]
        yield from (Point(factor, position, own) for position in range(len(_real_roots(factor))))

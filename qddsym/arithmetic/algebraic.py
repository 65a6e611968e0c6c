"""Real algebraic numbers beyond the cyclotomic ones. They mix with those, and zero is decided for them too."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from math import lcm
from operator import add, itemgetter, mul
from typing import Any, cast

from flint import arb, fmpq, fmpq_poly, fmpz_mat, fmpz_poly

from ..support.errors import InputError, LimitError
from ..support.limits import MAX_ALGEBRAIC_DEGREE
from .balls import decimal_text, ends, precision
from .exact import Exact, Rational, exact, or_in_kind, sqrt
from .fields import (
    TOO_LARGE,
    Element,
    Enclose,
    NumberField,
    complex_roots,
    generated_by,
    joined,
    value_at,
    vanishing_factor,
)
from .forms import Form, Root
from .radicals import WithConjugates


class Algebraic(WithConjugates):
    """A polynomial in the α of a number field, of lower degree than the field's. It is never rational."""

    conductor = 0
    field: NumberField

    @staticmethod
    def of(field: NumberField, polynomial: fmpq_poly) -> Exact:
        reduced = polynomial % field.modulus
        if reduced.degree() < 1:
            return Exact._of(1, reduced)
        number = object.__new__(Algebraic)
        number.field, number._poly = field, reduced
        return number

    @or_in_kind(add)
    def __add__(self, other: Exact | Rational) -> Exact:
        field, own, theirs = _in_one_field(self, exact(other))
        return Algebraic.of(field, own + theirs)

    @or_in_kind(mul)
    def __mul__(self, other: Exact | Rational) -> Exact:
        field, own, theirs = _in_one_field(self, exact(other))
        return Algebraic.of(field, own * theirs)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Exact:
        return Algebraic.of(self.field, -self._poly)

    @cached_property
    def _inverse(self) -> Exact:
        return Algebraic.of(self.field, self.field.inverse(self._poly))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Exact):
            return False if isinstance(other, int | Fraction) else self._equals_foreign(other)
        if isinstance(other, Algebraic) and other.field == self.field:
            return bool(self._poly == other._poly)
        return not other.is_rational and hash(self) == hash(other) and own_field(self) == own_field(other)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return _from_integers, (self.field, list(map(int, self._poly.numer().coeffs())), self.denominator)

    def in_its_own_field(self) -> Algebraic:
        return cast(Algebraic, Algebraic.of(*own_field(self)))

    @cached_property
    def _minimal_coefficients(self) -> tuple[int, ...]:
        return tuple(map(int, minimal_polynomial(self).coeffs()))

    def real_conjugates(self) -> list[Exact]:
        return real_roots(self._minimal_coefficients)

    def named_root(self) -> Root:
        """With as few digits, from 6 on, as tell it from the other roots."""
        coefficients, digits = self._minimal_coefficients, 6
        while True:
            near = decimal_text(self.approximation(4 * digits + 8), digits)
            with suppress(InputError):
                if root_near(coefficients, Exact(Fraction(near))) == self:
                    return Root(coefficients, near, self.real_conjugates().index(self))
            digits *= 2

    def powers_of_the_generator(self) -> Form:
        generator = cast(Algebraic, Algebraic.of(self.field, fmpq_poly([0, 1]))).named_root()
        coefficients = enumerate(Fraction(int(each.p), int(each.q)) for each in self._poly.coeffs())
        return Form(tuple((c, generator._replace(power=power) if power else None) for power, c in coefficients if c))

    @property
    def field_degree(self) -> int:
        return self.field.degree

    @property
    def cosines(self) -> dict[Fraction, Fraction]:
        raise LimitError("This takes lengths that are sums of cosines, and not other algebraic numbers.")

    def ball(self, k: int = 1) -> arb:
        ball: arb = value_at(self._poly, self.field.root())
        return ball

    def conjugate_balls(self) -> list[Any]:
        """Its images under all the embeddings of its field, at the current precision."""
        return [value_at(self._poly, root) for root in self.field.conjugates()]


def _from_integers(field: NumberField, numerators: list[int], denominator: int) -> Exact:
    return Algebraic.of(field, fmpq_poly(numerators, denominator))


def minimal_polynomial(number: Exact) -> fmpz_poly:
    """The first linear relation among its powers, in the basis of its field."""
    base = number if isinstance(number, Algebraic) else number.lowest
    powers, most = [fmpq_poly([1])], min(base.field_degree, MAX_ALGEBRAIC_DEGREE)
    power = Exact(1)
    for degree in range(1, most + 1):
        power *= base
        powers.append(power._poly if isinstance(base, Algebraic) else power._in(base.conductor))
        if base.field_degree % degree == 0:
            scale, size = lcm(*(int(each.denom()) for each in powers)), 1 + max(each.degree() for each in powers)
            columns = [(each * scale).numer() for each in powers]
            kernel, found = fmpz_mat([[column[row] for column in columns] for row in range(size)]).nullspace()
            if found:
                return fmpz_poly([kernel[row, 0] for row in range(degree + 1)]).factor()[1][0][0]
    raise LimitError(TOO_LARGE)


def own_field(number: Exact) -> Element:
    """An irrational number in the field that it generates. Equal numbers give equal results."""
    if "_own_field" not in vars(number):
        vars(number)["_own_field"] = generated_by(minimal_polynomial(number), number.ball)
    element: Element = vars(number)["_own_field"]
    return element


def _as_element(number: Exact) -> Element:
    return Element(number.field, number._poly) if isinstance(number, Algebraic) else own_field(number)


def _in_one_field(first: Algebraic, second: Exact) -> tuple[NumberField, fmpq_poly, fmpq_poly]:
    if second.is_rational:
        return first.field, first._poly, second._poly
    other, polynomial = _as_element(second)
    if other == first.field:
        return other, first._poly, polynomial
    field, alpha, beta = joined(first.field, other)
    return (
        field,
        first._poly if field == first.field else field.composed(first._poly, alpha),
        field.composed(polynomial, beta),
    )


def common_field(numbers: Iterable[Exact]) -> NumberField | None:
    """One that holds them all. None if they are all rational."""
    field = None
    for number in sorted((each for each in numbers if not each.is_rational), key=lambda each: -each.field_degree):
        other = _as_element(number).field
        field = other if field in (None, other) else joined(field, other)[0]
    return field


def polynomial_in(field: NumberField, number: Exact) -> fmpq_poly:
    """A number of the field as a polynomial in its α."""
    generator = Algebraic.of(field, fmpq_poly([0, 1]))
    if not isinstance(generator, Algebraic) or (found := _in_one_field(generator, number))[0] != field:
        raise ValueError(f"{number} does not lie in the field")
    return found[2]


def in_one_field(numbers: list[Exact]) -> list[Exact]:
    """The same numbers. If any is not cyclotomic in form, all that are irrational get one field."""
    if not any(isinstance(each, Algebraic) for each in numbers) or (field := common_field(numbers)) is None:
        return numbers
    return [Algebraic.of(field, polynomial_in(field, each)) for each in numbers]


def enclosed_root(polynomial: fmpq_poly, enclose: Enclose) -> Exact:
    """The root of the polynomial that is enclosed."""
    minimal = vanishing_factor(polynomial, enclose)
    if minimal.degree() == 1:
        return Exact._of(1, fmpq_poly([fmpq(-minimal[0], minimal[1])]))
    return Algebraic.of(*generated_by(minimal, enclose))


def square_root(number: Exact) -> Exact:
    """That of a rational is cyclotomic in form, if its field is within the limit."""
    if number < 0:
        raise InputError("The square root of a negative number is not real.")
    if number.is_rational:
        with suppress(LimitError):
            return sqrt(number.fraction())
    return enclosed_root(
        fmpq_poly(minimal_polynomial(number).inflate(2)), lambda: number.ball().nonnegative_part().sqrt()
    )


@lru_cache(maxsize=256)
def real_roots(coefficients: tuple[int, ...]) -> list[Exact]:
    """Those of a polynomial, whose constant comes first, in rising order."""
    roots: list[Exact] = []
    for factor, _ in fmpz_poly(list(coefficients)).factor()[1]:

        def balls(factor: fmpz_poly = factor) -> list[arb]:
            return [root.real for root in complex_roots(factor) if root.imag.is_zero()]

        roots += (
            enclosed_root(fmpq_poly(factor), partial(lambda k: balls()[k], index)) for index in range(len(balls()))
        )
    bits = _bits_to_tell_apart(roots)
    return sorted(roots, key=lambda root: root.approximation(bits))


def _bits_to_tell_apart(numbers: list[Exact]) -> int:
    """With so many, each of these different numbers is known far better than its distance from the others."""
    bits = 200
    while True:
        values = sorted(number.approximation(bits) for number in numbers)
        if all((high - low) * 2 ** (bits - 64) > max(abs(low), abs(high)) for low, high in pairwise(values)):
            return bits
        bits *= 2


def root_near(coefficients: tuple[int, ...], near: Exact) -> Exact:
    """The real root that is nearest, if every other is more than twice as far."""
    roots = real_roots(coefficients)
    bits = _bits_to_tell_apart(roots)
    point = near.approximation(bits)
    distances = sorted(((abs(root.approximation(bits) - point), root) for root in roots), key=itemgetter(0))
    if not distances:
        raise InputError("The polynomial has no real root.")
    if len(distances) > 1 and distances[1][0] <= 2 * distances[0][0]:
        raise InputError("Two roots of the polynomial are about as near. Give more digits.")
    return distances[0][1]


def isolating_interval(field: NumberField, bits: int) -> tuple[Fraction, Fraction]:
    """The centre and the radius 2^-bits of an interval that holds α well inside."""
    with precision(2 * bits + max(map(abs, field.coefficients)).bit_length() + 8):
        return Fraction(round(ends(field.root())[0] * 2 ** (bits + 2)), 2 ** (bits + 2)), Fraction(1, 2**bits)

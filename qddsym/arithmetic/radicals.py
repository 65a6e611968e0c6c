"""Closed forms of algebraic numbers: nested square roots where there are any, and otherwise a named root."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from math import isqrt

from flint import fmpq_poly

from ..support.errors import InputError, LimitError
from .algebraic import Algebraic, minimal_polynomial, own_field, real_roots, root_near
from .balls import decimal_text
from .exact import Exact, sqrt
from .forms import Form, Root, under_a_root

_MOST_RADICAL_DEGREE = 8
_LARGEST_RADICAND = 15


def _coefficients(number: Exact) -> tuple[int, ...]:
    return tuple(map(int, minimal_polynomial(number).coeffs()))


def _splittings(number: Exact) -> Iterator[tuple[Exact, Exact]]:
    """Each A and B of lower degree for which the number is A ± sqrt(B).

    Then A ∓ sqrt(B) is a conjugate in the same field. So each such conjugate is tried.
    """
    own = Algebraic.of(*own_field(number))
    for conjugate in real_roots(_coefficients(number)):
        with suppress(LimitError):
            middle, half = (own + conjugate) / 2, (own - conjugate) / 2
            degrees = (1 if each.is_rational else own_field(each).field.degree for each in (middle, half * half))
            if half and all(2 * degree <= own.field_degree for degree in degrees):
                yield middle, half * half


def _rational_root(value: Fraction) -> Fraction | None:
    if value < 0:
        return None
    root = Fraction(isqrt(value.numerator), isqrt(value.denominator))
    return root if root * root == value else None


def _root_form(square: Form) -> Form:
    """sqrt(p + q·sqrt(d)) is sqrt((p + r)/2) ± sqrt((p − r)/2), if r² = p² − q²d for a rational r."""
    match square.terms:
        case ((p, None), (q, Form(((d, None),)))) if r := _rational_root(p * p - q * q * d):
            larger, smaller = (under_a_root(Form((((p + sign * r) / 2, None),))) for sign in (1, -1))
            return larger.plus(smaller, 1 if q > 0 else -1)
    return under_a_root(square)


@lru_cache(maxsize=1024)
def _radical_form(number: Exact) -> Form | None:
    if number.is_rational:
        return number.form()
    if own_field(number).field.degree not in (2, 4, _MOST_RADICAL_DEGREE):
        return None
    forms = []
    for middle, square in _splittings(number):
        if (outer := _radical_form(middle)) is not None and (inner := _radical_form(square)) is not None:
            forms.append(outer.plus(_root_form(inner), 1 if number > middle else -1))
    return min(forms, key=lambda form: (form.text().count("sqrt"), len(form.text())), default=None)


def _named_root(number: Exact) -> Root:
    """With as few digits, from 6 on, as tell it from the other roots."""
    coefficients, digits = _coefficients(number), 6
    while True:
        near = decimal_text(number.approximation(4 * digits + 8), digits)
        with suppress(InputError):
            if root_near(coefficients, Exact(Fraction(near))) == number:
                return Root(coefficients, near, real_roots(coefficients).index(number))
        digits *= 2


def algebraic_form(number: Algebraic) -> Form:
    """Without radicals, the shorter of a root of its own polynomial and a polynomial in the α of its field."""
    if (radicals := _radical_form(number)) is not None:
        return radicals
    generator = _named_root(Algebraic.of(number.field, fmpq_poly([0, 1])))
    coefficients = (Fraction(int(each.p), int(each.q)) for each in number._poly.coeffs())
    in_powers = Form(
        tuple((c, generator._replace(power=power) if power else None) for power, c in enumerate(coefficients) if c)
    )
    return min(in_powers, Form(((Fraction(1), _named_root(number)),)), key=lambda form: len(form.text()))


def as_cyclotomic(number: Exact) -> Exact:
    """The same number, in cyclotomic form if it is a sum of square roots of rationals in a small such field."""
    form = _radical_form(number) if isinstance(number, Algebraic) else None
    total = Exact(0)
    for factor, part in form.terms if form else ():
        match part:
            case None:
                total += factor
            case Form(((radicand, None),)) if radicand <= _LARGEST_RADICAND:
                total += factor * sqrt(radicand)
            case _:
                return number
    return total if form else number

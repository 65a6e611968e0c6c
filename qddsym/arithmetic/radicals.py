"""Closed forms of algebraic numbers: nested square roots where there are any, and otherwise a named root."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from math import isqrt

from ..support.errors import LimitError
from .exact import Exact, sqrt
from .forms import Form, Root, under_a_root

_MOST_RADICAL_DEGREE = 8
_LARGEST_RADICAND = 15


class WithConjugates(Exact):
    """An irrational algebraic number, as far as its closed form needs to know it."""

    def in_its_own_field(self) -> WithConjugates:
        """The same number, in the field that it generates."""
        raise NotImplementedError

    def real_conjugates(self) -> list[Exact]:
        """The real roots of its minimal polynomial, in rising order."""
        raise NotImplementedError

    def named_root(self) -> Root:
        raise NotImplementedError

    def powers_of_the_generator(self) -> Form:
        """It is a polynomial in the generator of its field."""
        raise NotImplementedError

    def form(self) -> Form:
        """Without radicals, the shorter of a root of its own polynomial and a polynomial in the α of its field."""
        if (radicals := _radical_form(self)) is not None:
            return radicals
        own_root = Form(((Fraction(1), self.named_root()),))
        return min(self.powers_of_the_generator(), own_root, key=lambda form: len(form.text()))


def _degree(number: Exact) -> int:
    return number.in_its_own_field().field_degree if isinstance(number, WithConjugates) else 1


def _splittings(number: WithConjugates) -> Iterator[tuple[Exact, Exact]]:
    """Each A and B of lower degree for which the number is A ± sqrt(B).

    Then A ∓ sqrt(B) is a conjugate in the same field. So each such conjugate is tried.
    """
    own = number.in_its_own_field()
    for conjugate in number.real_conjugates():
        with suppress(LimitError):
            middle, half = (own + conjugate) / 2, (own - conjugate) / 2
            if half and all(2 * _degree(each) <= own.field_degree for each in (middle, half * half)):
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
    if not isinstance(number, WithConjugates):
        return number.form()
    if _degree(number) not in (2, 4, _MOST_RADICAL_DEGREE):
        return None
    forms = []
    for middle, square in _splittings(number):
        if (outer := _radical_form(middle)) is not None and (inner := _radical_form(square)) is not None:
            forms.append(outer.plus(_root_form(inner), 1 if number > middle else -1))
    return min(forms, key=lambda form: (form.text().count("sqrt"), len(form.text())), default=None)


def as_cyclotomic(number: Exact) -> Exact:
    """The same number, in cyclotomic form if it is a sum of square roots of rationals in a small such field."""
    form = _radical_form(number) if isinstance(number, WithConjugates) else None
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

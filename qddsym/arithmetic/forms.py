"""Closed forms of exact numbers: a rational, radicals where they are short, or a sum of cosines."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import gcd, lcm, prod
from typing import Any

from flint import fmpz

from .integers import prime_factors

_MOST_RADICALS = 8
Number = Any
"""An exact number. Those show themselves through this module, so it does not import them."""
SquareRoot = Callable[[int], Number]


@dataclass(frozen=True)
class Form:
    """Σ c·f over its terms (c, f). An f is None for 1, a Fraction r for cos(πr), or a Form under a root."""

    terms: tuple[tuple[Fraction, Fraction | Form | None], ...]

    def text(self) -> str:
        """Text that sympy.sympify reads."""
        return self._write(latex=False)

    def latex(self) -> str:
        return self._write(latex=True)

    def sympy(self) -> Any:
        import sympy

        def factor(f: Fraction | Form | None) -> Any:
            if isinstance(f, Form):
                return sympy.sqrt(f.sympy())
            return 1 if f is None else sympy.cos(sympy.pi * sympy.Rational(f.numerator, f.denominator))

        return sympy.Add(*(sympy.Rational(c.numerator, c.denominator) * factor(f) for c, f in self.terms))

    def _write(self, latex: bool) -> str:
        if not self.terms:
            return "0"
        denominator = lcm(*(c.denominator for c, _ in self.terms))
        parts = []
        for c, f in self.terms:
            size, factor = _digits(abs(int(c * denominator))), _factor_text(f, latex)
            body = size if not factor else factor if size == "1" else f"{size}{' ' if latex else '*'}{factor}"
            parts.append(f"{'-' if c < 0 else '+'} {body}")
        sign, rest = ("-" if parts[0][0] == "-" else ""), " ".join(parts)[2:]
        below = _digits(denominator)
        if denominator == 1:
            return sign + rest
        if not latex:
            return f"{sign}{rest}/{below}" if len(parts) == 1 else f"({sign}{rest})/{below}"
        if len(parts) == 1:
            return rf"{sign}\frac{{{rest}}}{{{below}}}"
        # \bigl and \bigr, unlike \left and \right or one long fraction, let TeX break the line.
        return rf"\frac{{1}}{{{below}}} \bigl({sign}{rest}\bigr)"


def _digits(number: int) -> str:
    return str(fmpz(number))  # Python refuses to print very long ints.


def _factor_text(f: Fraction | Form | None, latex: bool) -> str:
    if f is None:
        return ""
    if isinstance(f, Form):
        return rf"\sqrt{{{f.latex()}}}" if latex else f"sqrt({f.text()})"
    if latex:
        return rf"\cos\frac{{{'' if f.numerator == 1 else f.numerator}\pi}}{{{f.denominator}}}"
    return f"cos({'' if f.numerator == 1 else f'{f.numerator}*'}pi/{f.denominator})"


def closed_form(number: Number, sqrt: SquareRoot) -> Form:
    cosines = Form(tuple((c, angle or None) for angle, c in number.cosines.items()))
    radicals = None if number.is_rational else _radical_form(number.lowest, sqrt)
    if radicals and len(radicals.terms) <= _MOST_RADICALS and len(radicals.text()) <= 1.2 * len(cosines.text()):
        return radicals
    return cosines


def _radical_form(number: Number, sqrt: SquareRoot) -> Form | None:
    """The number as A or A ± sqrt(B), where A and B are sums of square roots of integers."""
    form, rest = _square_roots(number, sqrt)
    if not rest:
        return form
    inner, left = _square_roots((rest * rest).lowest, sqrt)
    if left:
        return None
    common = Fraction(gcd(*(c.numerator for c, _ in inner.terms)), lcm(*(c.denominator for c, _ in inner.terms)))
    outside = Fraction(_square_divisor_root(common.numerator * common.denominator), common.denominator)
    inner = Form(tuple((c / outside**2, f) for c, f in inner.terms))
    return Form((*form.terms, (outside if rest > 0 else -outside, inner)))


def _square_divisor_root(number: int) -> int:
    return prod(int(prime) ** (power // 2) for prime, power in fmpz(number).factor_smooth(12, proved=0))


def _square_roots(number: Number, sqrt: SquareRoot) -> tuple[Form, Number]:
    """The projection of the number on the square roots of integers in its field, and what remains."""
    terms: list[tuple[Fraction, Form | None]] = []
    rest, primes = number, prime_factors(number.conductor)
    for radicand in sorted(prod(some) for n in range(len(primes) + 1) for some in combinations(primes, n)):
        discriminant = radicand if radicand % 4 == 1 else 4 * radicand
        if number.conductor % discriminant == 0 and (c := _mean(number * sqrt(radicand)) / radicand):
            terms.append((c, Form(((Fraction(radicand), None),)) if radicand > 1 else None))
            rest -= c * sqrt(radicand)
    return Form(tuple(terms)), rest


def _mean(number: Number) -> Fraction:
    """The mean of the conjugates. For a primitive n-th root of unity it is μ(n)/φ(n)."""
    orders = ((c, fmpz((angle / 2).denominator)) for angle, c in number.cosines.items())
    return sum((c * Fraction(int(n.moebius_mu()), int(n.euler_phi())) for c, n in orders), Fraction(0))

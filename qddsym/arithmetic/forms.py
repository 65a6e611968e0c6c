"""Closed forms of exact numbers: a rational, radicals where they are short, or a sum of cosines."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import gcd, lcm, prod
from typing import Any, Literal, NamedTuple

from flint import fmpz

from .integers import prime_factors

_MOST_RADICALS = 8
Number = Any
"""An exact number. Those show themselves through this module, so it does not import them."""
SquareRoot = Callable[[int], Number]


Style = Literal["sympy", "file", "latex"]


class Root(NamedTuple):
    """A power of a polynomial's real root number `position`, from 0 upwards, which is about `near`."""

    coefficients: tuple[int, ...]
    near: str
    position: int
    power: int = 1

    def write(self, style: Style) -> str:
        raised = {"sympy": "**{}", "file": "^{}", "latex": "^{{{}}}"}[style]
        powers = {0: "", 1: "x"} | {n: "x" + raised.format(n) for n in range(2, len(self.coefficients))}
        terms = [(c, powers[n]) for n, c in enumerate(self.coefficients) if c]
        polynomial = _signed_sum(terms[::-1], style)
        root = {
            "sympy": f"CRootOf({polynomial}, {self.position})",
            "file": f"root({polynomial}, {self.near})",
            "latex": rf"\operatorname{{root}}({polynomial},\ {self.near})",
        }[style]
        return root + (raised.format(self.power) if self.power > 1 else "")


@dataclass(frozen=True)
class Form:
    """Σ c·f over its terms (c, f). An f is None for 1, a Fraction r for cos(πr), a Form under a root, or a Root."""

    terms: tuple[tuple[Fraction, Fraction | Form | Root | None], ...]

    def text(self) -> str:
        """Text that sympy.sympify reads."""
        return self.write("sympy")

    def latex(self) -> str:
        return self.write("latex")

    def plus(self, other: Form, sign: int) -> Form:
        """The rational term comes first, and then the others from the shortest on."""
        factors = {part: c for c, part in self.terms}
        for c, part in other.terms:
            factors[part] = factors.get(part, 0) + sign * c
        parts = sorted(factors, key=lambda part: (len(text := _factor_text(part, "file")), text))
        return Form(tuple((factors[part], part) for part in parts if factors[part]))

    def sympy(self) -> Any:
        import sympy

        def factor(f: Fraction | Form | Root | None) -> Any:
            if isinstance(f, Root):
                return sympy.CRootOf(sympy.Poly(f.coefficients[::-1], sympy.Symbol("x")), f.position) ** f.power
            if isinstance(f, Form):
                return sympy.sqrt(f.sympy())
            return 1 if f is None else sympy.cos(sympy.pi * sympy.Rational(f.numerator, f.denominator))

        return sympy.Add(*(sympy.Rational(c.numerator, c.denominator) * factor(f) for c, f in self.terms))

    def write(self, style: Style) -> str:
        """The style "file" is what qddsym's own readers take. It differs from "sympy" only in a Root."""
        if not self.terms:
            return "0"
        denominator = lcm(*(c.denominator for c, _ in self.terms))
        above = _signed_sum([(int(c * denominator), _factor_text(f, style)) for c, f in self.terms], style)
        below = _digits(denominator)
        if denominator == 1:
            return above
        if style != "latex":
            return f"{above}/{below}" if len(self.terms) == 1 else f"({above})/{below}"
        if len(self.terms) == 1:
            return ("-" if above[0] == "-" else "") + rf"\frac{{{above.removeprefix('-')}}}{{{below}}}"
        # \bigl and \bigr, unlike \left and \right or one long fraction, let TeX break the line.
        return rf"\frac{{1}}{{{below}}} \bigl({above}\bigr)"


def _digits(number: int) -> str:
    return str(fmpz(number))  # Python refuses to print very long ints.


def _signed_sum(terms: list[tuple[int, str]], style: Style) -> str:
    """Each term is a whole number and the text of its factor, which is empty for 1."""
    parts = []
    for whole, factor in terms:
        size, times = _digits(abs(whole)), " " if style == "latex" else "*"
        body = size if not factor else factor if size == "1" else f"{size}{times}{factor}"
        parts.append(f"{'-' if whole < 0 else '+'} {body}")
    return ("-" if parts[0][0] == "-" else "") + " ".join(parts)[2:]


def _factor_text(f: Fraction | Form | Root | None, style: Style) -> str:
    if f is None:
        return ""
    if isinstance(f, Root):
        return f.write(style)
    if isinstance(f, Form):
        return rf"\sqrt{{{f.latex()}}}" if style == "latex" else f"sqrt({f.write(style)})"
    if style == "latex":
        return rf"\cos\frac{{{'' if f.numerator == 1 else f.numerator}\pi}}{{{f.denominator}}}"
    return f"cos({'' if f.numerator == 1 else f'{f.numerator}*'}pi/{f.denominator})"


def under_a_root(square: Form) -> Form:
    """Its square root, with squares of rationals taken outside."""
    common = Fraction(gcd(*(c.numerator for c, _ in square.terms)), lcm(*(c.denominator for c, _ in square.terms)))
    outside = Fraction(_square_divisor_root(common.numerator * common.denominator), common.denominator)
    inner = Form(tuple((c / outside**2, f) for c, f in square.terms))
    return Form(((outside, None if inner.text() == "1" else inner),))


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
    ((outside, radical),) = under_a_root(inner).terms
    return Form((*form.terms, (outside if rest > 0 else -outside, radical)))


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

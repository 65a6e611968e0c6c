"""Closed forms that hold symbols: sums of whole multiples of products, over one denominator."""

from __future__ import annotations

import keyword
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm, prod
from typing import Any, Literal, NamedTuple

from flint import arb, fmpz

from .angles import Angle
from .forms import Form


class Rank(IntEnum):
    """The kinds of factor, in the order in which a product shows them."""

    IMAGINARY = 0
    NUMBER = 1
    SYMBOL = 2


class OfAnAngle(NamedTuple):
    """An angle, or its cosine or sine, where that lies in no field that is at hand."""

    function: Literal["", "cos", "sin"]
    angle: Angle

    def ball(self) -> arb:
        ball = self.angle.ball()
        return {"": ball, "cos": ball.cos(), "sin": ball.sin()}[self.function]

    def sympy(self) -> Any:
        import sympy

        angle = sympy.pi * self.angle.half_turns + self.angle.radians
        angle += sum(sympy.acos(cosine) * multiple for cosine, multiple in self.angle.arcs)
        return getattr(sympy, self.function)(angle) if self.function else angle


@dataclass(frozen=True, order=True)
class Factor:
    """`text` is a name, or text that sympy reads. A symbol and an operator have no `value`."""

    rank: Rank
    text: str
    value: Form | OfAnAngle | Formula | None = field(default=None, compare=False)

    def sympy(self, symbols: Mapping[str, Any]) -> Any:
        import sympy

        if isinstance(self.value, Formula):
            return self.value.sympy(symbols)
        if self.value is not None:
            return self.value.sympy()
        return sympy.I if self.rank == Rank.IMAGINARY else symbols.get(self.text, sympy.Symbol(self.text))


IMAGINARY_UNIT = Factor(Rank.IMAGINARY, "I")
Monomial = tuple[tuple[Factor, int], ...]
"""Factors, in their order, with their powers."""


def of_an_angle(function: Literal["", "cos", "sin"], angle: Angle) -> Factor:
    is_bare = not function and angle == Angle.pi()
    return Factor(Rank.NUMBER, "pi" if is_bare else f"{function}({angle})", OfAnAngle(function, angle))


def monomial_of(*parts: Iterable[tuple[Factor, int]]) -> Monomial:
    """Their product."""
    powers: dict[Factor, int] = {}
    for part in parts:
        for factor, power in part:
            powers[factor] = powers.get(factor, 0) + power
    return tuple(sorted(each for each in powers.items() if each[1]))


def inverse_of(monomial: Monomial) -> Monomial:
    return tuple((factor, -power) for factor, power in monomial)


def digits(number: int) -> str:
    """Python refuses to print very long ints."""
    return str(number) if number.bit_length() < 4000 else str(fmpz(number))


@lru_cache(maxsize=65536)
def monomial_text(monomial: Monomial) -> tuple[str, str]:
    """What stands above the line, and what stands below it, each with its * or / before every factor."""
    above, below = "", ""
    for factor, power in monomial:
        name = f"Symbol('{factor.text}')" if keyword.iskeyword(factor.text) else factor.text
        raised = name if abs(power) == 1 else f"{name}**{abs(power)}"
        above, below = (f"{above}*{raised}", below) if power > 0 else (above, f"{below}/{raised}")
    return above, below


def sum_text(terms: Iterable[tuple[int, tuple[str, str]]], denominator: int) -> str:
    """Each term is a whole number and a `monomial_text`."""
    parts = []
    for whole, (above, below) in terms:
        body = above[1:] if above and abs(whole) == 1 else digits(abs(whole)) + above
        parts.append(f"{'-' if whole < 0 else '+'} {body}{below}")
    if not parts:
        return "0"
    text = ("-" if parts[0][0] == "-" else "") + " ".join(parts)[2:]
    if denominator == 1:
        return text
    return f"{text}/{digits(denominator)}" if len(parts) == 1 else f"({text})/{digits(denominator)}"


class Formula(NamedTuple):
    """Σ whole·monomial / denominator, over its terms, in lowest terms."""

    terms: tuple[tuple[int, Monomial], ...]
    denominator: int = 1

    @classmethod
    def of(cls, terms: Iterable[tuple[Fraction, Monomial]]) -> Formula:
        listed = [each for each in terms if each[0]]
        denominator = lcm(*(value.denominator for value, _ in listed))
        return cls(tuple((int(value * denominator), monomial) for value, monomial in listed), denominator)

    @classmethod
    def over(cls, wholes: list[int], monomials: list[Monomial], denominator: int) -> Formula:
        common = gcd(denominator, *wholes)
        terms = [(whole // common, monomial) for whole, monomial in zip(wholes, monomials) if whole]
        return cls(tuple(terms), denominator // common)

    def fractions(self) -> list[tuple[Fraction, Monomial]]:
        return [(Fraction(whole, self.denominator), monomial) for whole, monomial in self.terms]

    def times(self, monomial: Monomial) -> Formula:
        return self._replace(terms=tuple((whole, monomial_of(own, monomial)) for whole, own in self.terms))

    def _shared_divisor(self) -> Monomial:
        """The negative powers that several terms all have."""
        first = self.terms[0][1] if len(self.terms) > 1 else ()
        return tuple(each for each in first if each[1] < 0 and all(each in own for _, own in self.terms))

    def text(self) -> str:
        """Text that sympy reads."""
        if divisor := self._shared_divisor():
            return f"({self.times(inverse_of(divisor)).text()}){monomial_text(divisor)[1]}"
        return sum_text([(whole, monomial_text(monomial)) for whole, monomial in self.terms], self.denominator)

    def as_factor(self) -> Factor:
        return Factor(Rank.SYMBOL, f"({self.text()})", self)

    def sympy(self, symbols: Mapping[str, Any]) -> Any:
        """`symbols` has the user's own, by name."""
        import sympy

        if divisor := self._shared_divisor():
            return self.times(inverse_of(divisor)).sympy(symbols) * Formula(((1, divisor),)).sympy(symbols)
        return sympy.Add(
            *(
                sympy.Rational(whole, self.denominator) * prod(each.sympy(symbols) ** power for each, power in monomial)
                for whole, monomial in self.terms
            )
        )

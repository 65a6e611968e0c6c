"""Exact angles, and the rotation matrices that they give over any ring."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import acos, pi
from typing import Any

from flint import arb

from ..support.errors import InputError, LimitError
from .balls import rational_ball
from .exact import Exact, Rational, cos_pi, sin_pi, sqrt

Vector = tuple[Any, ...]
Matrix = tuple[Vector, ...]
_MOST_ARCS = 64
_SIMPLE_ARCS = {Fraction(twice, 2): Fraction(sixths, 6) for twice, sixths in ((2, 0), (1, 2), (0, 3), (-1, 4), (-2, 6))}


@dataclass(frozen=True)
class Angle:
    """The angle half_turns·π + radians + Σ k·acos(c), over the pairs (c, k) in `arcs`."""

    half_turns: Fraction = Fraction(0)
    radians: Fraction = Fraction(0)
    arcs: tuple[tuple[Fraction, Fraction], ...] = ()

    @classmethod
    def pi(cls, numerator: Rational = 1, denominator: int = 1) -> Angle:
        return cls(Fraction(numerator, denominator))

    @classmethod
    def acos(cls, cosine: Fraction) -> Angle:
        if abs(cosine) > 1:
            raise InputError("acos takes a number from -1 to 1.")
        return cls(_SIMPLE_ARCS[cosine]) if cosine in _SIMPLE_ARCS else cls(arcs=((cosine, Fraction(1)),))

    def __add__(self, other: Angle) -> Angle:
        arcs = dict(self.arcs)
        for cosine, multiple in other.arcs:
            arcs[cosine] = arcs.get(cosine, 0) + multiple
        kept = tuple(sorted(arc for arc in arcs.items() if arc[1]))
        return Angle(self.half_turns + other.half_turns, self.radians + other.radians, kept)

    def __mul__(self, factor: Rational) -> Angle:
        arcs = tuple((cosine, multiple * factor) for cosine, multiple in self.arcs if factor)
        return Angle(self.half_turns * factor, self.radians * factor, arcs)

    def __neg__(self) -> Angle:
        return self * -1

    def __sub__(self, other: Angle) -> Angle:
        return self + -other

    def __bool__(self) -> bool:
        return bool(self.half_turns or self.radians or self.arcs)

    def __float__(self) -> float:
        return self.half_turns * pi + self.radians + sum(multiple * acos(cosine) for cosine, multiple in self.arcs)

    @cached_property
    def _hash(self) -> int:
        return hash((self.half_turns, self.radians, self.arcs))

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        """An exact expression in radians."""
        terms = [(self.half_turns, "pi"), *((multiple, f"acos({cosine})") for cosine, multiple in self.arcs)]
        texts = [_multiple_text(factor, symbol) for factor, symbol in terms if factor]
        if self.radians:
            texts.append(str(self.radians))
        return " + ".join(texts).replace("+ -", "- ") or "0"

    @property
    def is_rational(self) -> bool:
        """Whether it is written as a rational multiple of π."""
        return not (self.radians or self.arcs)

    def multiple_of(self, half_turns: Rational) -> int | None:
        """The whole k for which this angle is k·half_turns·π, if there is one."""
        count, rest = divmod(self.half_turns, half_turns)
        return count if self.is_rational and not rest else None

    def wrapped(self) -> Angle:
        """The same direction, with 0 ≤ half_turns < 2."""
        return Angle(self.half_turns % 2, self.radians, self.arcs)

    def cos_sin(self) -> tuple[Exact, Exact]:
        """Raises LimitError if they lie in no cyclotomic field within the limit."""
        if self.radians or any(multiple.denominator > 1 or abs(multiple) > _MOST_ARCS for _, multiple in self.arcs):
            raise LimitError(f"The angle {self} has no exact cosine.")
        real, imaginary = cos_pi(self.half_turns), sin_pi(self.half_turns)
        for cosine, multiple in self.arcs:
            sine = sqrt(1 - cosine**2) * (1 if multiple > 0 else -1)
            for _ in range(int(abs(multiple))):
                real, imaginary = real * cosine - imaginary * sine, imaginary * cosine + real * sine
        return real, imaginary

    def ball(self) -> arb:
        """An enclosure at the current precision."""
        arcs = (rational_ball(cosine).acos() * rational_ball(multiple) for cosine, multiple in self.arcs)
        return sum(arcs, arb.pi() * rational_ball(self.half_turns) + rational_ball(self.radians))


def _multiple_text(factor: Fraction, symbol: str) -> str:
    above = {1: "", -1: "-"}.get(factor.numerator, f"{factor.numerator}*")
    return above + symbol + f"/{factor.denominator}" * (factor.denominator > 1)


def rotation_matrix(axis: Vector, cos: Any, sin: Any) -> Matrix:
    """Rodrigues' formula for the rotation about the unit vector n: cos·1 + sin·(n×) + (1 − cos)·n nᵀ."""
    x, y, z = axis
    rest = ((cos, -sin * z, sin * y), (sin * z, cos, -sin * x), (-sin * y, sin * x, cos))
    return tuple(tuple(entry + (1 - cos) * a * b for entry, b in zip(row, axis)) for row, a in zip(rest, axis))


def transposed(matrix: Matrix) -> Matrix:
    return tuple(zip(*matrix))


def applied(matrix: Matrix, vector: Vector) -> Vector:
    return tuple(a * vector[0] + b * vector[1] + c * vector[2] for a, b, c in matrix)


def matrix_product(later: Matrix, earlier: Matrix) -> Matrix:
    return transposed(tuple(applied(later, column) for column in transposed(earlier)))

"""The three rings of coefficients over which the one algorithm runs: exact, modular, and enclosures.

A part of a series that is homogeneous in ε and Δ is one element: ε is set to 1, and Δ to `ratio`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from random import Random
from typing import Any

from flint import arb, arb_poly, fmpq_mpoly_ctx, fmpq_poly, nmod

from ...arithmetic.algebraic import Algebraic, polynomial_in
from ...arithmetic.angles import Angle
from ...arithmetic.balls import cos_pi_ball, rational_ball
from ...arithmetic.exact import Exact, Rational
from ...arithmetic.generated import Field
from ...arithmetic.modular import field_embeddings, prime_embeddings
from ...support.errors import LimitError
from .model import Step

MAX_SMALL_DEGREE = 256


class SeriesRing(ABC):
    """Elements mix with int. `pi`, `width` and `ratio` stand for π, W and Δ/ε."""

    pi: Any
    width: Any
    ratio: Any

    def __init__(self) -> None:
        self.cos_sin = cache(self._cos_sin)

    @abstractmethod
    def number(self, value: Exact) -> Any: ...

    def rational(self, value: Rational) -> Any:
        return self.number(Exact(value))

    def _cos_sin(self, angle: Angle) -> tuple[Any, Any]:
        cos, sin = angle.cos_sin()
        return self.number(cos), self.number(sin)

    def half_turns(self, angle: Angle, power: int = 1) -> Any:
        """(angle/π)^power"""
        return self.rational(angle.half_turns**power)

    def duration(self, step: Step) -> Any:
        return self.number(step.length) + self.rational(step.widths) * self.width

    def reduce(self, element: Any) -> Any:
        return element

    def is_zero(self, element: Any) -> bool:
        """Whether it is certainly zero."""
        return not element


def field_of(steps: Iterable[Step]) -> Field:
    """The field that holds the lengths, cosines and sines of some steps. Raises LimitError if there is no small one."""
    numbers: set[Exact] = set()
    for rotation, length, _ in set(steps):
        if rotation and not rotation.angle.is_rational:
            raise LimitError(f"The angle {rotation.angle} is no rational multiple of π.")
        numbers.update([length], *(each.cos_sin() for each in (rotation.angle, rotation.phase)) if rotation else ())
    field = Field(numbers)
    if field.degree > MAX_SMALL_DEGREE:
        raise LimitError(f"The angles and times need a number field of degree over {MAX_SMALL_DEGREE}.")
    return field


class Polynomials(SeriesRing):
    """K[π, W, Δ/ε], where K = Q(g) is the field. Reduced elements are unique, so zero is decided."""

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field, self._context = field, fmpq_mpoly_ctx.get(("g", "pi", "W", "d"), "lex")
        _, self.pi, self.width, self.ratio = self._context.gens()
        self._modulus = self._in_generator(field.minimal)

    def _in_generator(self, polynomial: fmpq_poly) -> Any:
        return self._context.from_dict({(power, 0, 0, 0): c for power, c in enumerate(polynomial.coeffs()) if c})

    def number(self, value: Exact) -> Any:
        return self._in_generator(self.field.polynomial(value))

    def reduce(self, element: Any) -> Any:
        return element % self._modulus if element.degrees()[0] >= self.field.degree else element

    def coefficients(self, element: Any) -> dict[tuple[int, ...], Exact]:
        """The coefficient in K of each π^i W^j (Δ/ε)^k, by (i, j, k)."""
        generator = self.field.generator
        powers = [generator**power for power in range(self.field.degree)]
        found: dict[tuple[int, ...], Exact] = defaultdict(Exact)
        for (power, *exponents), c in element.terms():
            found[tuple(map(int, exponents))] += powers[power] * Fraction(int(c.p), int(c.q))
        return found


class RandomResidues(SeriesRing):
    """Seeded random values of π, W and Δ/ε modulo a prime. What is not 0 here is not 0, but it proves no zero."""

    def __init__(self, field: Field, bits: int = 62) -> None:
        super().__init__()
        self._field, random = field.number_field, Random(0)
        if self._field:
            self._embedding = next(field_embeddings(self._field, bits, field.denominator))
        else:
            self._embedding = next(prime_embeddings(field.order, bits, field.denominator))
        self.pi, self.width, self.ratio = (nmod(random.getrandbits(61), self._embedding.modulus) for _ in range(3))

    def number(self, value: Exact) -> Any:
        written = Algebraic.of(self._field, polynomial_in(self._field, value)) if self._field else value
        return nmod(self._embedding.image(written), self._embedding.modulus)


class Enclosures(SeriesRing):
    """Polynomials in Δ/ε whose coefficients are balls at the current precision, for one value of W."""

    def __init__(self, width: Fraction) -> None:
        super().__init__()
        self.pi, self.width, self.ratio = arb_poly([arb.pi()]), arb_poly([rational_ball(width)]), arb_poly([0, 1])

    def number(self, value: Exact) -> Any:
        return arb_poly([value.ball()])

    def _cos_sin(self, angle: Angle) -> tuple[Any, Any]:
        if angle.is_rational:  # These balls are exact at the multiples of π/2, which keeps the series sparse.
            cos, sin = cos_pi_ball(angle.half_turns), cos_pi_ball(Fraction(1, 2) - angle.half_turns)
        else:
            sin, cos = angle.ball().sin_cos()
        return arb_poly([cos]), arb_poly([sin])

    def half_turns(self, angle: Angle, power: int = 1) -> Any:
        ball = rational_ball(angle.half_turns) if angle.is_rational else angle.ball() / arb.pi()
        return arb_poly([ball**power])

    def is_zero(self, element: Any) -> bool:
        return not element.length()

"""Nested integrals as piecewise polynomials, over any ring. This uses neither Chen's identity nor the layers."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any

from ..pauli import Word, signs

Pieces = list[list[Any]]
"""For each interval, a polynomial's coefficients in a local variable that runs from -1 to 1."""


def integrate(pieces: Pieces, half_widths: Iterable[Any]) -> tuple[Pieces, Any]:
    """The integral from time 0, and its final value. A half width may carry a factor of the integrand."""
    result, total = [], 0
    for piece, half in zip(pieces, half_widths):
        raised = [half * c / degree for degree, c in enumerate(piece, 1)]
        odd, even = sum(raised[::2]), sum(raised[1::2])
        result.append([total + odd - even, *raised])
        total = total + odd + odd
    return result, total


def mean(piece: list[Any]) -> Any:
    return sum(c * Fraction(1, degree + 1) for degree, c in enumerate(piece) if degree % 2 == 0)


class Integrals:
    """The running coefficients a_w(t) of a list of intervals. Words that end alike share their work."""

    def __init__(self, lengths: Iterable[Any], frames: Iterable[int]) -> None:
        self.halves, self.frames = [length / 2 for length in lengths], list(frames)
        self._integral = cache(self._compute)

    def modulation(self, letter: int) -> list[int]:
        return signs(self.frames, letter)

    def _compute(self, word: Word) -> tuple[Pieces, Any]:
        if not word:
            return [[1] for _ in self.halves], 1
        signed = (half if sign > 0 else -half for half, sign in zip(self.halves, self.modulation(word[0])))
        return integrate(self.running(word[1:]), signed)

    def running(self, word: Word) -> Pieces:
        return self._integral(word)[0]

    def total(self, word: Word) -> Any:
        return self._integral(word)[1]

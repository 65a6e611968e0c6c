"""The two arithmetics in which a statement's check runs: exact, and mpmath at a chosen precision."""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise
from random import Random
from typing import Any

from flint import fmpq_mpoly_ctx

from ..arithmetic.exact import Exact, Rational, cos_pi
from ..certify.prover import prove_orders
from ..certify.results import Orders
from ..coefficients.values import exact_value
from ..pauli import Noise, Word, anticommutes, parse_word
from ..sequences.sequence import Sequence
from .piecewise import Integrals, Pieces, integrate

GUARD_DIGITS = 10
_MOST_STEPS = 8000


class Route(ABC):
    """What a check receives as `math`. Its numbers mix with int and Fraction."""

    def __init__(self) -> None:
        self.integrals = lru_cache(maxsize=64)(self._integrals)

    @abstractmethod
    def cos_pi(self, ratio: Rational) -> Any:
        """cos(π · ratio)"""

    def sin_pi(self, ratio: Rational) -> Any:
        return self.cos_pi(Fraction(1, 2) - ratio)

    @abstractmethod
    def layer_lengths(self, sequence: Sequence) -> list[list[Any]]:
        """The lengths in each layer, innermost first."""

    @abstractmethod
    def unknowns(self, count: int) -> list[Any]:
        """Numbers with no relation among them."""

    def intervals(self, sequence: Sequence) -> list[Any]:
        lengths: list[Any] = [1]
        for layer in self.layer_lengths(sequence):
            lengths = [outer * inner for outer in layer for inner in lengths]
        return lengths

    def _integrals(self, sequence: Sequence) -> Integrals:
        return Integrals(self.intervals(sequence), sequence.frame_bits)

    @abstractmethod
    def _coefficient(self, sequence: Sequence, word: Word) -> Any: ...

    def coefficient(self, sequence: Sequence, word: str | Word) -> Any:
        return self._coefficient(sequence, parse_word(word, sequence.qubits) if isinstance(word, str) else word)


class Exactly(Route):
    """Cyclotomic numbers and polynomials, with the engine's own lengths, coefficients and proofs."""

    def __init__(self) -> None:
        super().__init__()
        self._value = lru_cache(maxsize=4096)(exact_value)
        self.orders = cache(self._orders)

    def cos_pi(self, ratio: Rational) -> Exact:
        if not isinstance(ratio, int | Fraction):
            raise TypeError(f"an exact angle is an int or a Fraction, not {type(ratio).__name__}")
        return cos_pi(ratio)

    def layer_lengths(self, sequence: Sequence) -> list[list[Any]]:
        return [layer.lengths for layer in sequence.layers]

    def unknowns(self, count: int) -> list[Any]:
        return list(fmpq_mpoly_ctx.get(("s", count)).gens())

    def _coefficient(self, sequence: Sequence, word: Word) -> Exact:
        return self._value(sequence, word)

    def _orders(self, sequence: Sequence, noise: Noise, method: str) -> Orders:
        return prove_orders(sequence, noise, method=method)


class Numerically(Route):
    """mpmath alone: lengths from the times sin²(jπ/(2N+2)), and coefficients by piecewise integration."""

    def __init__(self, digits: int) -> None:
        import mpmath

        super().__init__()
        self.digits, self.context = digits, mpmath.mp.clone()
        self.context.dps = digits + GUARD_DIGITS
        self._cosine = cache(lambda ratio: self.context.cospi(self.number(ratio)))
        self.word_sums = lru_cache(maxsize=1024)(self._word_sums)

    def number(self, value: Any) -> Any:
        if isinstance(value, Exact):
            return sum(self.number(c) * self.cos_pi(angle) for angle, c in value.cosines.items())
        if isinstance(value, Fraction):
            return self.context.mpf(value.numerator) / value.denominator
        return self.context.convert(value)

    def cos_pi(self, ratio: Rational) -> Any:
        return self._cosine(ratio)

    def layer_lengths(self, sequence: Sequence) -> list[list[Any]]:
        if not sequence.uhrig_levels:
            return [list(map(self.number, layer.lengths)) for layer in sequence.layers]
        times = ([self.sin_pi(Fraction(j, 2 * n + 2)) ** 2 for j in range(n + 2)] for _, n in sequence.uhrig_levels)
        return [[b - a for a, b in pairwise(level)] for level in times]

    def unknowns(self, count: int) -> list[Any]:
        random = Random(count)
        return [self.context.mpf(random.randrange(1, 10**9)) / 999_999_937 for _ in range(count)]

    def _coefficient(self, sequence: Sequence, word: Word) -> Any:
        return self.integrals(sequence).total(word)

    def _word_sums(self, sequence: Sequence, noise: Noise, depth: int) -> dict[int, list[Any]] | None:
        """For each type and degree, a random combination of all its coefficients; None if that is too slow.

        Summing over shifts of all the frames, with each shift's sign against a type, keeps that type's words.
        """
        shifts = range(4**sequence.qubits)
        if len(shifts) * sequence.interval_count * depth**2 > _MOST_STEPS:
            return None
        halves, random, totals = self.integrals(sequence).halves, Random(0), []
        weights = [{letter: random.randrange(-(2**20), 2**20) for letter in noise.letters} for _ in range(depth)]
        for shift in shifts:
            pieces: Pieces = [[1] for _ in halves]
            row = []
            for weight in weights:
                rates = (
                    sum(-w if anticommutes(frame ^ shift, letter) else w for letter, w in weight.items())
                    for frame in sequence.frame_bits
                )
                pieces, total = integrate(pieces, (half * rate / 2**20 for half, rate in zip(halves, rates)))
                row.append(total)
            totals.append(row)
        return {
            c: [sum(-x if anticommutes(h, c) else x for h, x in enumerate(column)) for column in zip(*totals)]
            for c in noise.types()
        }

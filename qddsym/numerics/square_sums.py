"""Root sums of squares of coefficients, with rigorous digits.

The lengths are rounded to integers, the sums for those are computed exactly, and the effect of the rounding
is bounded. If the lengths move by ε in all, n!·a_w moves by at most (1+ε)^n - 1, because it is a polynomial in
them whose coefficients are at most those of (Σ τ_k)^n in size.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import comb, factorial, isqrt, prod
from typing import NamedTuple

import numpy as np

from ..arithmetic.balls import decimal_text
from ..arithmetic.exact import Exact
from ..arithmetic.modular import chinese_remainder
from ..certify.direct.listing import scaled_coefficients
from ..certify.direct.prover import DirectProver, enough_embeddings
from ..certify.direct.residues import Residues, modulations
from ..pauli import Noise, Word, product, word_text
from ..sequences.sequence import Layer, Sequence
from ..support.tasks import Watch, cores

SPARE_SECONDS = 2
Place = tuple[int, int]
"""A type and a length."""


@dataclass(frozen=True)
class Residual:
    """The words of one type and degree. The digits err by less than a unit in the last place; only zero is "0"."""

    length: int
    rss: str
    largest_word: str | None = None
    largest_value: str | None = None

    @property
    def size(self) -> Fraction:
        """The root sum of squares or, where that reads like "<1e-80", its bound."""
        return Fraction(self.rss.lstrip("<"))


class _Size(NamedTuple):
    """For integer lengths: Σ (n!·a_w)², and the word with the largest n!·a_w where words were listed."""

    squares: int
    word: Word | None = None
    value: int = 0


class SquareSums:
    """A sequence with its lengths made integers that sum to `total`, having moved by `moved` in all."""

    def __init__(self, sequence: Sequence, noise: Noise, weak: bool, depth: int, bits: int) -> None:
        self.noise, self.weak, self.depth = noise, weak, depth
        self.total = prod(layer.denominator for layer in sequence.layers)
        if self.total < 2**bits and all(value.is_rational for layer in sequence.layers for value in layer.values):
            values = [int(value.fraction() * self.total) for value in sequence.flat.values]
            self.ticks, self.moved = [values[slot] for slot in sequence.flat.slots], 0
        else:
            self.total = 2**bits
            marks = [round(time * self.total) for time in sequence.approximate_boundaries(bits + 1)]
            self.ticks, self.moved = [b - a for a, b in pairwise(marks)], 2 * len(marks)
        exact = {tick: Exact(tick) for tick in set(self.ticks)}
        layer = Layer.of(map(exact.__getitem__, self.ticks), sequence.frame_bits)
        self.sequence = Sequence(sequence.name, sequence.qubits, (layer,), sequence.net)
        self.kernel_bits = (len(noise.letters) ** depth * self.total ** (2 * depth)).bit_length()
        self.listed = max(n for n in range(depth + 1) if self._listing_seconds(n) <= SPARE_SECONDS)
        self.seconds = self._listing_seconds(depth)
        prover = DirectProver(self.sequence, noise, weak)
        by_kernel = self._listing_seconds(self.listed) + prover.kernel_seconds(depth, self.kernel_bits) / cores()
        if weak or self.seconds <= by_kernel or not prover.kernel_fits(depth):
            self.listed = depth
        else:
            self.seconds = by_kernel

    def _listing_seconds(self, depth: int) -> float:
        letters, size = len(self.noise.letters), self.total.bit_length()
        return sum(
            (1 if self.weak else letters ** min(n, 60)) * (n + 4) * (letters + 3)
            * (2e-6 + len(self.ticks) * (3e-8 + 2e-11 * n * size))
            for n in range(depth)
        )  # fmt: skip

    def _words(self) -> Iterator[tuple[Word, int]]:
        signs = modulations(np.array(self.sequence.frame_bits), self.noise)
        listing = scaled_coefficients(np.array([self.ticks], object), signs, self.listed, None, self.weak)
        if not self.weak:
            yield from ((word, values[0]) for word, values in listing)
            return
        # n!·a of 0^i c 0^j is n·binomial(n-1, i) ∫ f_c (1-t)^i t^j dt, and m!·a of c0…0 is m ∫ f_c t^(m-1) dt.
        moments = {(word[0], len(word) - 1): Fraction(values[0], len(word)) for word, values in listing}
        for (c, rest), _ in moments.items():
            for i in range(rest + 1):
                terms = (
                    comb(i, k) * (-1) ** k * self.total ** (i - k) * moments[c, rest - i + k] for k in range(i + 1)
                )
                yield (*[0] * i, c, *[0] * (rest - i)), int((rest + 1) * comb(rest, i) * sum(terms))

    def compute(self, watch: Watch) -> dict[Place, _Size]:
        sizes: dict[Place, _Size] = {}
        for word, value in self._words():
            watch.report("Listing words")
            old = sizes.get(place := (product(word), len(word)), _Size(0))
            largest = (word, value) if abs(value) > abs(old.value) else old[1:]
            sizes[place] = _Size(old.squares + value**2, *largest)
        if self.listed < self.depth:
            embeddings = enough_embeddings(self.sequence, self.kernel_bits, watch)
            primes = [embedding.modulus for embedding in embeddings]
            images = Residues(self.sequence, self.noise, self.depth, embeddings, watch).square_sums()
            for i, c in enumerate(self.noise.group):
                for n in range(self.listed + 1, self.depth + 1):
                    scale = Fraction(factorial(n) ** 2, len(self.noise.group))
                    residues = (int(image) * each.rational(scale) for image, each in zip(images[i, :, n], embeddings))
                    sizes[c, n] = _Size(chinese_remainder(residues, primes))
        return sizes

    def residual(self, length: int, size: _Size, digits: int) -> Residual | None:
        """The digits, unless the rounding of the lengths leaves them in doubt."""
        count, fine = length if self.weak else len(self.noise.letters) ** length, 10 ** (digits + 2)
        doubt = ((self.total + self.moved) ** length - self.total**length) * (isqrt(count) + 1)
        if isqrt(size.squares) <= doubt * fine * (isqrt(count) + 1 if size.word else 1):
            return None
        scale = factorial(length) * self.total**length
        rss = decimal_text(Fraction(isqrt(size.squares * fine**2), scale * fine), digits)
        if not size.word:
            return Residual(length, rss)
        value = decimal_text(Fraction(size.value, scale), digits)
        return Residual(length, rss, word_text(size.word, self.noise.qubits), value)

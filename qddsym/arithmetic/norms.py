"""Upper bounds on the norms of the algebraic integers in a direct proof (docs/mathematics/proofs.md, "Direct")."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, gcd, lcm

from flint import arb

from .algebraic import Algebraic
from .balls import ends, precision
from .exact import Exact

# Added to every sum, so that the checker's own, tighter, enclosures never exceed ours.
_SLACK = 2**-20


@dataclass(frozen=True)
class Growth:
    """The degree of the lengths' field, and log2 of the product over its embeddings σ of Σ_k |σ(D τ_k)|."""

    degree: int
    log2_product: Fraction

    def word_bits(self, length: int) -> int:
        """The norm of n! D^n a_w is at most 2^bits, for every word of length n ≤ `length`."""
        return ceil(length * self.log2_product) + 1

    def kernel_bits(self, length: int, letters: int) -> int:
        """The same for a sum of squares of those integers, over words in so many letters."""
        words: int = letters ** (length * self.degree)
        return ceil(2 * length * self.log2_product) + words.bit_length() + 1


def growth(layers: Sequence[Mapping[Exact, int]]) -> Growth:
    """For lengths that are products of one factor from each layer. A layer maps factors to their counts."""
    if any(isinstance(length, Algebraic) for length in layers[0]):
        return _growth_in_a_field(layers[0])
    tables = [_conjugate_sums(layer) for layer in layers]
    order = lcm(*(len(classes) for classes, _ in tables))
    embeddings = {
        tuple(classes[k % len(classes)] for classes, _ in tables)
        for k in range(1, order // 2 + 1)
        if gcd(k, order) == 1
    }
    total = sum(logs[k] for embedding in embeddings for k, (_, logs) in zip(embedding, tables))
    return Growth(len(embeddings), Fraction(total))


def _growth_in_a_field(layer: Mapping[Exact, int]) -> Growth:
    """For a single layer whose irrational lengths are written in one number field. Its embeddings may be complex."""
    scale = lcm(*(length.denominator for length in layer))
    with precision(96 + scale.bit_length() + max(length.bits for length in layer)):
        rational = sum((length.ball() * count for length, count in layer.items() if length.is_rational), arb(0))
        sizes = [
            [abs(ball) * count for ball in length.conjugate_balls()]
            for length, count in layer.items()
            if isinstance(length, Algebraic)
        ]
        logs = [ends(arb((sum(own, rational) * scale).upper()).log_base(2))[1] for own in zip(*sizes)]
    return Growth(len(logs), sum(logs, Fraction(0)))


def _conjugate_sums(layer: Mapping[Exact, int]) -> tuple[list[int], dict[int, Fraction]]:
    """For each k modulo the root order, the least k' that acts alike; and log2 Σ|σ_k'(D τ)|, rounded up."""
    order = lcm(2, *(2 * angle.denominator for length in layer for angle in length.cosines))
    units = [k for k in range(1, order) if gcd(k, order) == 1]
    scale = lcm(*(length.denominator for length in layer))
    irrational = [length.lowest for length in layer if not length.is_rational]
    with precision(96 + scale.bit_length() + max(length.bits for length in layer)):
        fixing = {1, order - 1}
        for k in units:
            if k not in fixing and all(_fixes(k, length) for length in irrational):
                while not (more := {k * h % order for h in fixing}) <= fixing:
                    fixing |= more
        classes, logs = [0] * order, {}
        for k in units:
            if not classes[k]:
                for h in fixing:
                    classes[k * h % order] = k
                total = sum((abs(length.ball(k)) * count for length, count in layer.items()), arb(0))
                logs[k] = ends(arb((total * scale + _SLACK).upper()).log_base(2))[1]
    return classes, logs


def _fixes(k: int, number: Exact) -> bool:
    return number.ball(k).overlaps(number.ball()) and number.conjugate_by(k) == number

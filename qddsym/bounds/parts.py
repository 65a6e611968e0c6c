"""A long train as equal parts of time, each of which decouples by itself, so that the bath is slow within it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import arb

from ..pauli import Noise, signs
from .series import Errors
from .summing.sums import Train

BITS = 200
SLIVER = Fraction(1, 2**150)
"""The boundaries are within 2^-BITS, so a cut may miss one by a little. Intervals up to this length are left out."""
_BALANCED = 0.02
_MOST_PARTS, _MOST_COUNTS = 20_000, 5


def counts_to_try(train: Train, noise: Noise, speed: float) -> list[int]:
    """The numbers of parts for which each ∫ f_λ is nearly 0 in each part. That only guides the choice.

    `speed` is 2·J_0 + Σ J_λ. Parts that are much shorter than its inverse only add up their errors, so of those, only
    the longest is tried.
    """
    times, counts = np.cumsum([0, *train.lengths]), []
    integrals = [np.cumsum([0, *np.multiply(train.lengths, signs(train.frames, each))]) for each in noise.letters[1:]]
    balanced = [own for own in integrals if abs(own[-1]) < _BALANCED]
    for count in range(max(2, int(speed / 12)), min(_MOST_PARTS, len(train.lengths) // 2) + 1):
        cuts, most = np.arange(1, count) / count, _BALANCED * max(map(np.ptp, balanced), default=0) + 1e-12
        if all(np.abs(np.interp(some, times, own)).max() < most for some in (cuts[:4], cuts) for own in balanced):
            counts.append(count)
            if count > speed:
                break
    return counts[-_MOST_COUNTS:]


def parts_of(boundaries: list[Fraction], frames: tuple[int, ...], count: int) -> Iterator[Train]:
    """Each is stretched to the time 1, and starts in the identity's frame, which changes no norm."""
    for start, end in pairwise(Fraction(k, count) for k in range(count + 1)):
        first, last = bisect_right(boundaries, start), bisect_left(boundaries, end)
        lengths = (later - earlier for earlier, later in pairwise([start, *boundaries[first:last], end]))
        kept = [(length, frame) for length, frame in zip(lengths, frames[first - 1 : last]) if length > SLIVER]
        yield Train(tuple(float(length * count) for length, _ in kept), tuple(frame ^ kept[0][1] for _, frame in kept))


def composed(parts: Iterable[Errors]) -> Errors:
    """(6): A_λ of a product is Σ ± A_μ·A′_{μλ}, and no ‖A‖ is over 1."""
    total, *rest = parts
    for part in rest:
        cross = {own: sum(part[other] * total[own ^ other] for other in part if other != own) for own in total}
        total = {own: min(arb(1), (total[own] + part[own] + cross[own]).upper()) for own in total}
    return total

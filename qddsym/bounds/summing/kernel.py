"""Compiled: the coefficients c_w of all the words, interval by interval.

    c′_{λw} = f_λ·c_w,  less c_u if λw = u0

On an interval of length h, a word of length n has a polynomial with n + 1 Bernstein coefficients p_j. If its
derivative has the coefficients q_j, then p_(j+1) = p_j + q_j·h/n, and ∫ |c| ≤ h·Σ |p_j|/(n + 1).
"""

import numpy as np
from numpy.typing import NDArray

from ...support.compiling import compiled
from .words import Indices

Floats = NDArray[np.float64]


def _advance(
    lengths: Floats, signs: Floats, firsts: Indices, places: Indices, stored: Floats, ends: Floats, areas: Floats
) -> None:
    """Take each word's value in `ends` across these intervals, and add its ∫ |c| to `areas`.

    Each row of `places` has a word's latest letter, and where in `stored` the polynomials of its tail, of its head and
    of itself begin. The last is 0 if no other word needs it. The indices are unsigned, which spares Numba a test.
    """
    for interval in range(len(lengths)):
        for length in range(1, len(firsts) - 1):
            step, share = lengths[interval] / length, lengths[interval] / (length + 1)
            for word in range(np.uint64(firsts[length]), np.uint64(firsts[length + 1])):
                sign, value = signs[interval, places[word, 0]], ends[word]
                tail, head, own, area = places[word, 1], places[word, 2], places[word, 3], abs(value)
                if own:
                    stored[own] = value
                for j in range(np.uint32(length)):
                    value += step * (sign * stored[tail + j] - stored[head + j])
                    area += abs(value)
                    if own:
                        stored[own + j + np.uint32(1)] = value
                ends[word] = value
                areas[word] += share * area


advance = compiled(_advance, "Compiling the sum over words. That takes a few seconds, the first time only.")

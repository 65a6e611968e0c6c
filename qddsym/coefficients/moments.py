"""The coefficient of a word λ0…0, which is a plain moment: m_n = ∫ f_λ(t)·tⁿ/n! dt.

Over free intervals it is a sum over the times t at which f_λ jumps, of the jump times t^(n+1)/(n+1)!. If each interval
of a layer starts at t, lasts s and holds a block with the moments m_k, the layer has Σ ± s^(k+1)·m_k·t^(n−k)/(n−k)!.
Most m_k of an inner block come out as 0, and are then passed over. `chen.word_coefficient` is the plain version.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate, pairwise
from math import factorial
from typing import Any

from ..pauli import Word, signs
from ..sequences.sequence import Layer
from .chen import Ring


def is_moment(word: Word) -> bool:
    return bool(word[0]) and not any(word[1:])


def _inverse_factorials(highest: int, ring: Ring) -> list[Any]:
    last = ring.rational(Fraction(1, factorial(highest)))
    return list(accumulate(range(highest, 0, -1), lambda value, n: ring.reduce(value * n), initial=last))[::-1]


def _of_free_intervals(
    ends: list[Any], modulation: list[int], degrees: range, inverses: list[Any], ring: Ring
) -> list[Any]:
    jumps = [(end, before - after) for end, (before, after) in zip(ends, pairwise([*modulation, 0])) if before != after]
    times = [time for time, _ in jumps]
    terms = [ring.power(time, degrees.start) * jump for time, jump in jumps]
    moments = []
    for n in degrees:
        terms = ring.products(terms, times)
        moments.append(ring.reduce(sum(terms) * inverses[n + 1]))
    return moments


def _of_blocks(intervals: list[tuple[Any, Any, int]], inner: list[Any], n: int, inverses: list[Any], ring: Ring) -> Any:
    """`intervals` has the start, the length and the sign of each."""
    total, power = ring.rational(Fraction(0)), ring.power
    for k, moment in enumerate(inner[: n + 1]):
        if not moment == 0:  # noqa: SIM201 (a ball around 0 is neither equal nor unequal to it)
            weight = sum(power(length, k + 1) * power(start, n - k) * sign for start, length, sign in intervals)
            total = ring.reduce(total + weight * moment * inverses[n - k])
    return total


def moment(layers: tuple[Layer, ...], values: Iterable[list[Any]], word: Word, ring: Ring) -> Any:
    """a_w for a word that `is_moment`, where `values` gives each layer's values as elements of the ring."""
    n = len(word) - 1
    inverses, moments = _inverse_factorials(n + 1, ring), None
    for depth, (layer, own) in enumerate(zip(layers, values), 1):
        modulation, is_outermost = signs(layer.frames, word[0]), depth == len(layers)
        if moments is None and not is_outermost and -1 not in modulation:
            continue  # This letter sees the block as free evolution.
        lengths = [own[slot] for slot in layer.slots]
        times = list(map(ring.reduce, accumulate(lengths, initial=ring.rational(Fraction(0)))))
        degrees = range(n if is_outermost else 0, n + 1)
        if moments is None:
            moments = _of_free_intervals(times[1:], modulation, degrees, inverses, ring)
        else:
            intervals, inner = list(zip(times, lengths, modulation)), moments
            moments = [_of_blocks(intervals, inner, degree, inverses, ring) for degree in degrees]
    return moments and moments[-1]

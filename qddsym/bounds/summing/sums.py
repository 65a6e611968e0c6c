"""For each kind and type of word, rigorous bounds on Σ J_w·|c_w(1)| and on Σ J_w·∫ |c_w|."""

from __future__ import annotations

from fractions import Fraction
from math import factorial, inf, nextafter
from typing import NamedTuple

import numpy as np
from flint import arb

from ...arithmetic.balls import rational_ball
from ...pauli import Noise, signs
from ...sequences.sequence import Sequence
from ...support.tasks import Watch
from ..setting import Strengths
from .kernel import Floats, advance
from .words import LONGEST, Indices, Kind, Words, words_of

ROUNDOFF = 2.0**-53
_UNDERFLOW = 1e-250
_WORK_BETWEEN_REPORTS = 20_000_000


class Train(NamedTuple):
    """Intervals that fill the time 1, in their frames. Each length is within two roundings of the true one."""

    lengths: tuple[float, ...]
    frames: tuple[int, ...]


def train_of(sequence: Sequence) -> Train:
    """The lengths are products over the layers, each of them right to a relative 2^-100."""
    values, slots = [Fraction(1)], [0]
    for layer in sequence.layers:
        slots = [outer * len(values) + inner for outer in layer.slots for inner in slots]
        values = [outer * inner for outer in (each.approximation(100) for each in layer.values) for inner in values]
    floats = list(map(float, values))
    return Train(tuple(floats[slot] for slot in slots), sequence.frame_bits)


class Sums(NamedTuple):
    """By kind, and then by type. Each ball's upper end is a bound."""

    ends: dict[Kind, dict[int, arb]]
    areas: dict[Kind, dict[int, arb]]


def _places(words: Words) -> tuple[Indices, Floats]:
    """The storage starts with zeros, which stand for a missing head. Then comes the empty word's polynomial, 1."""
    is_needed = np.zeros(len(words.letter) + 1, bool)
    is_needed[words.tail] = is_needed[words.head] = True
    sizes = is_needed[:-1] * np.repeat(np.arange(1, len(words.firsts)), np.diff(words.firsts))
    starts = np.append((LONGEST + np.cumsum(sizes) - sizes) * is_needed[:-1], 0).astype(np.uint32)
    stored = np.zeros(LONGEST + int(sizes.sum()))
    stored[starts[0]] = 1
    columns = words.letter.astype(np.uint32), starts[words.tail], starts[words.head], starts[:-1]
    return np.stack(columns, axis=1), stored


def coefficients(train: Train, letters: list[int], words: Words, watch: Watch) -> tuple[Floats, Floats]:
    """c_w(1) for each word, and the bound on ∫ |c_w|, in floats. The letter 0 comes first."""
    (places, stored), count = _places(words), len(words.letter)
    lengths, ends, areas = np.array(train.lengths), np.zeros(count), np.zeros(count)
    modulations = np.array([signs(train.frames, letter) for letter in letters], float).T.copy()
    at_once = max(1, _WORK_BETWEEN_REPORTS // count)
    for first in range(0, len(lengths), at_once):
        watch.report(f"Summing {count:,} words", first / len(lengths))
        chosen = slice(first, first + at_once)
        advance(lengths[chosen], modulations[chosen], words.firsts, places, stored, ends, areas)
    return ends, areas


def _types_and_weights(words: Words, types: list[int], weights: list[float]) -> tuple[Indices, Floats]:
    """Those of each word, from those of each letter."""
    own_types, own_weights = np.zeros(len(words.letter), np.int32), np.ones(len(words.letter))
    for level in map(slice, words.firsts[1:], words.firsts[2:]):
        own_types[level] = np.array(types, np.int32)[words.letter[level]] ^ own_types[words.tail[level]]
        own_weights[level] = np.array(weights)[words.letter[level]] * own_weights[words.tail[level]]
    return own_types, own_weights


def rounding_allowance(kind: Kind, intervals: int) -> arb:
    """2·K·u·2^b/n!, where each term of c_w(1) or of ∫ |c_w| is rounded at most K times.

    It bounds the mean error over the placements of the letters 0, and not that of each word. Every sum here holds all
    the placements, with one weight.
    """
    length = sum(kind)
    return arb(2 * (length + 1) * (intervals + length + 8) * 2 ** kind[1]) * ROUNDOFF / factorial(length)


def sums_of(train: Train, noise: Noise, strengths: Strengths, kinds: list[Kind], watch: Watch) -> Sums:
    """The floats hold each J over the largest coupling, so that tiny couplings do not underflow."""
    letters, largest = noise.letters, max(strengths[letter] for letter in noise.letters[1:])
    words = words_of(kinds, len(letters) - 1)
    ends, areas = coefficients(train, list(letters), words, watch)
    ratios = [1.0, *(nextafter(float(strengths[letter] / largest), inf) for letter in letters[1:])]
    types, weights = _types_and_weights(words, [noise.index[letter] for letter in letters], ratios)
    size, span = len(noise.group), len(words.firsts)
    lengths = np.repeat(np.arange(span - 1), np.diff(words.firsts))
    groups = (words.couplings * span + lengths) * size + types
    counts, *totals = (
        np.bincount(groups, each, span * span * size).reshape(span, span, size)
        for each in (None, weights, weights * np.abs(ends), weights * areas)
    )
    sums, summing = Sums({}, {}), 1 + arb(2 * (len(groups) + LONGEST)) * ROUNDOFF
    for a, b in kinds:
        scale = summing * rational_ball(largest) ** a * rational_ball(strengths[0]) ** b
        allowance, weight = rounding_allowance((a, b), len(train.lengths)), totals[0][a, a + b]
        for table, total in zip(sums, totals[1:]):
            table[a, b] = {
                noise.group[index]: scale * (allowance * weight[index] + total[a, a + b, index] + _UNDERFLOW)
                for index in np.flatnonzero(counts[a, a + b])
            }
    return sums

"""Finding the shortest cycle that the noise can see in a train."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..pauli import Noise
from ..sequences.sequence import Sequence
from .parts import BITS
from .summing.sums import Train

_TOLERANCES = (1e-2, 1e-7)
"""How far a length may be from that of a cycle before, as a share of the mean. Both are tried, for rounded times."""
_LONGEST_CYCLE = 2000


class Cycle(NamedTuple):
    """The sequence is `repeats` of the train, stretched, and stops at its boundary number `end`.

    That holds except during a share `mismatch` of the whole time.
    """

    train: Train
    repeats: Fraction
    end: int
    mismatch: Fraction


def _switches(sequence: Sequence, noise: Noise) -> tuple[list[int], list[int]]:
    """The times, in ticks, at which the noise sees a change, and then the end. Before each, a frame that it sees so."""
    seen = {frame: noise.character(frame) for frame in set(sequence.frame_bits)}
    standing_for = {character: frame for frame, character in seen.items()}
    frames = [standing_for[seen[frame]] for frame in sequence.frame_bits]
    ticks = sequence.boundary_ticks(BITS)
    lasts = [k for k, (own, following) in enumerate(pairwise([*frames, -1])) if own != following]
    return [ticks[k + 1] for k in lasts], [frames[k] for k in lasts]


def _periods(times: list[int], frames: list[int]) -> Iterator[int]:
    """For each tolerance, the fewest switches after which the frames and the inner lengths come again."""
    lengths, order = np.diff(np.array(times[:-1], float)), np.array(frames)
    tolerances = list(_TOLERANCES)
    for period in range(2, min(_LONGEST_CYCLE, (len(frames) - 1) * 2 // 3) + 1):
        if frames[period] != frames[0] or not np.array_equal(order[period:], order[:-period]):
            continue
        drift = np.abs(lengths[period:] - lengths[:-period]).max(initial=0) / lengths.mean()
        if drift <= tolerances[0]:
            yield period
            if not (tolerances := [each for each in tolerances if each < drift]):
                return


def _cycle(times: list[int], frames: list[int], period: int) -> Cycle | None:
    """The periodic function that has the first switches of the sequence, and its mean period."""
    *switches, total = times
    count = (len(switches) - 1) // period
    duration = (switches[count * period] - switches[0]) // count
    if switches[period - 1] - switches[0] >= duration:
        return None

    def periodic(k: int) -> int:
        return switches[k % period] + k // period * duration

    moved = sum(abs(time - periodic(k)) for k, time in enumerate(switches))
    at_the_ends = max(0, periodic(-1)) + max(0, total - periodic(len(switches)))
    mismatch = Fraction(moved + at_the_ends, total) + Fraction(len(times), 2**BITS)
    after = {switches[k] % duration: frames[k + 1] for k in range(period)}
    marks = sorted({0, total % duration, *after})
    frame, own = after[max(after)], []
    for mark in marks:
        own.append(frame := after.get(mark, frame))
    lengths = (float(Fraction(later - earlier, duration)) for earlier, later in pairwise([*marks, duration]))
    return Cycle(Train(tuple(lengths), tuple(own)), Fraction(total, duration), marks.index(total % duration), mismatch)


def cycles_of(sequence: Sequence, noise: Noise) -> Iterator[Cycle]:
    """Floats choose each. Its mismatch is then counted exactly, so any choice gives a true bound."""
    times, frames = _switches(sequence, noise)
    return filter(None, (_cycle(times, frames, period) for period in _periods(times, frames)))

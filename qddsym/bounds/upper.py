"""The least upper bounds that a given amount of work reaches."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ..arithmetic.balls import ends, precision, rational_ball
from ..pauli import Noise
from ..sequences.sequence import Sequence
from ..support.tasks import OutOfTime, Watch
from . import parts
from .cycles import cycles_of
from .periodic import cycle_bounds
from .series import Errors, Series, from_orders, least
from .setting import Strengths
from .summing.sums import Train, sums_of, train_of
from .summing.words import Kind, count_of, kinds_in_turn

MOST_WORDS = 4_000_000
_FIRST_WORDS, _GROWTH = 400, 8
_OVERHEAD = 12
"""Making a word and adding it up costs as much as taking it across so many intervals."""
_NEGLIGIBLE = 2e-3
_MOST_TYPES_IN_PARTS = 63
_SETTLED = 0.3
"""The share of the largest error that a converged series may leave to its remainder."""
_SLOW_ENOUGH = 10
"""Above this speed, the words of the whole train seldom beat a converged cycle, and get little of the work."""


class Upper(NamedTuple):
    """By type: the best bound, and that from the order alone. `words` is the most that were summed at once."""

    errors: dict[int, Fraction]
    from_orders: dict[int, Fraction]
    words: int


def _growing_sets(noise: Noise, strengths: Strengths, most: int) -> Iterator[tuple[list[Kind], int]]:
    """Each with its number of words. Those of a large alphabet, and long ones, take more room and count for more."""
    letters, kinds, words = len(noise.letters) - 1, list[Kind](), 0
    limits, room = [most * 16 // max(16, letters)], 0
    while limits[-1] > _FIRST_WORDS * _GROWTH:
        limits.append(limits[-1] // _GROWTH)
    for kind in kinds_in_turn(float(sum(strengths.values()) - strengths[0]) / letters, float(strengths[0])):
        room += count_of(kind, letters) * max(10, sum(kind)) // 10
        if kinds and room > limits[-1]:
            yield list(kinds), words
            limits = [limit for limit in limits if limit >= room]
            if not limits:
                return
        kinds.append(kind)
        words += count_of(kind, letters)
    yield kinds, words


class _Search:
    """`best` holds at every moment, so the work may stop at any."""

    def __init__(self, noise: Noise, best: Errors, watch: Watch) -> None:
        self.noise, self.best, self.watch, self.words = noise, best, watch, 0

    def deepening(self, train: Train, strengths: Strengths, orders: Mapping[int, int], work: float) -> Iterator[Errors]:
        """Bounds from more and more words, until the remainder no longer matters. `work` is words times intervals."""
        most = min(MOST_WORDS, int(work / (len(train.lengths) + _OVERHEAD)))
        for kinds, words in _growing_sets(self.noise, strengths, most):
            sums = sums_of(train, self.noise, strengths, kinds, self.watch)
            truncations = list(Series(sums, strengths, orders).truncations())
            self.words = max(self.words, words)
            yield (errors := least(each.errors for each in truncations))
            if truncations[0].remainder < _NEGLIGIBLE * min(errors.values()):
                return

    def in_parts(
        self, boundaries: list[Fraction], frames: tuple[int, ...], strengths: Strengths, count: int, work: float
    ) -> Errors:
        trains = list(parts.parts_of(boundaries, frames, count))
        own, no_orders = {letter: size / count for letter, size in strengths.items()}, dict.fromkeys(self.best, 0)
        distinct = set(trains)
        found = {train: least(self.deepening(train, own, no_orders, work / len(distinct))) for train in distinct}
        slivers = rational_ball(4 * sum(strengths.values()) * (len(frames) + count) * parts.SLIVER)
        return {error: size + slivers for error, size in parts.composed(found[train] for train in trains).items()}

    def by_cycles(self, sequence: Sequence, strengths: Strengths, work: float) -> bool:
        """Returns whether some cycle's series has converged. Bounds for other cuts of the train then gain nothing."""
        is_settled = False
        for cycle in cycles_of(sequence, self.noise):
            for errors, remainder in cycle_bounds(cycle, self.noise, strengths, work, self.watch):
                self.best = least([self.best, errors])
                is_settled = is_settled or remainder < _SETTLED * max(size.upper() for size in self.best.values())
        return is_settled

    def run(
        self, sequence: Sequence, train: Train, strengths: Strengths, orders: Mapping[int, int], work: float
    ) -> None:
        speed = float(sum(strengths.values()) + strengths[0])
        has_few_types = len(orders) <= _MOST_TYPES_IN_PARTS
        is_settled = has_few_types and self.by_cycles(sequence, strengths, work / 2)
        counts = parts.counts_to_try(train, self.noise, speed) if speed > 2 and has_few_types and not is_settled else []
        work = work / 8 if is_settled and speed > _SLOW_ENOUGH else work
        boundaries = sequence.approximate_boundaries(parts.BITS) if counts else []
        for count in reversed(counts):
            errors = self.in_parts(boundaries, train.frames, strengths, count, work / 4 / len(counts))
            self.best = least([self.best, errors])
        for errors in self.deepening(train, strengths, orders, work / 2 if counts else work):
            self.best = least([self.best, errors])


def upper_bounds(
    sequence: Sequence,
    noise: Noise,
    strengths: Strengths,
    orders: Mapping[int, int],
    work: float,
    watch: Watch,
) -> Upper:
    """For every bath. No letter of the `noise` but 0 may have the strength 0."""
    with precision(80):
        plain = from_orders(noise, strengths, orders)
        search = _Search(noise, plain, watch)
        with suppress(OutOfTime):
            search.run(sequence, train_of(sequence), strengths, orders, work)
        best, alone = ({error: ends(size)[1] for error, size in own.items()} for own in (search.best, plain))
    return Upper(best, alone, search.words)

"""Rooms: the parts of the gaps in which the optimiser places an even number of pulses, and the rules for those.

A long gap is cut into several rooms, so that the work on each is bounded. Times are whole numbers of a small unit.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import NamedTuple

NO_LIMIT = 2**61


class Ticks(NamedTuple):
    """A pulse starts at a multiple of `step`, and a delay lasts at least `min_delay`, if it lasts at all."""

    step: int
    min_delay: int


class Room(NamedTuple):
    """`cuts` are its two ends and its barriers, and a pulse keeps `margin` from the ends.

    No free time between two pulses may exceed `inner_limit`, and none that reaches an end `outer_limit`. Drift alone
    would want a pulse every `spacing`.
    """

    gap: int
    cuts: list[int]
    width: int
    margin: int
    price: float
    inner_limit: int
    outer_limit: int
    spacing: float

    @property
    def length(self) -> int:
        return self.cuts[-1] - self.cuts[0]


def divided(room: Room, count: int, step: int) -> list[Room]:
    """Into at most so many of about equal length."""
    inner = {(room.cuts[0] + room.length * k // count) // step * step for k in range(1, count)}
    ends = [room.cuts[0], *sorted(end for end in inner if end > room.cuts[0]), room.cuts[-1]]
    if len(ends) == 2:
        return [room]
    outer_limit = min(room.outer_limit, room.inner_limit // 2)
    return [
        room._replace(
            cuts=[low, *room.cuts[bisect_right(room.cuts, low) : bisect_left(room.cuts, high)], high],
            outer_limit=outer_limit,
        )
        for low, high in pairwise(ends)
    ]


def is_allowed(ticks: Ticks, room: Room, starts: list[int]) -> bool:
    """Whether the pulses are on the clock, across no cut, and leave some idle time but no delay that is too short."""
    if not starts:
        return True
    delays = [later - earlier - room.width for earlier, later in pairwise(starts)]
    delays += [max(start - cut, cut - start - room.width) for start in starts for cut in room.cuts]
    inside = room.cuts[0] + room.margin <= starts[0] and starts[-1] + room.width <= room.cuts[-1] - room.margin
    fits = len(starts) * room.width < room.length and not any(start % ticks.step for start in starts)
    return inside and fits and all(delay == 0 or delay >= ticks.min_delay for delay in delays)


def is_within_limits(room: Room, starts: list[int]) -> bool:
    ends = [room.cuts[0], *(start + room.width for start in starts)]
    free = [later - earlier for earlier, later in zip(ends, [*starts, room.cuts[-1]])]
    return max(free) <= room.inner_limit and max(free[0], free[-1]) <= room.outer_limit


def _even_starts(ticks: Ticks, room: Room, count: int) -> list[int] | None:
    """Equal gaps, halved at the ends, with each pulse at the nearest place that is allowed."""
    found: list[int] = []
    reach = min((room.width + ticks.min_delay) // ticks.step + 1, 4096)
    for k in range(count):
        ideal = round((room.cuts[0] + room.length * (2 * k + 1) / (2 * count) - room.width / 2) / ticks.step)
        nearby = ((ideal + side * away) * ticks.step for away in range(reach + 1) for side in (1, -1))
        later = (each for each in nearby if each > max(found[-1:], default=-1))
        if (chosen := next((each for each in later if is_allowed(ticks, room, [*found[-1:], each])), None)) is None:
            return None
        found.append(chosen)
    return found if is_allowed(ticks, room, found) else None


def first_starts(ticks: Ticks, room: Room) -> list[int]:
    """The fewest evenly spaced pulses that keep the limits on free time or, if none do, about the most that fit."""
    best: list[int] = []
    longest = min(room.inner_limit, 2 * room.outer_limit) + room.width
    most = room.length // max(ticks.step, room.width + ticks.min_delay)
    least = max(2, min(room.length // max(longest, 1), most - 2) // 2 * 2)
    for count in range(least, min(max(most, 2), 2 * least + 8) + 1, 2):
        if is_within_limits(room, best):
            break
        best = _even_starts(ticks, room, count) or best
    return best

"""The estimate as a function of the added pulses, in the arrays that the optimisers take.

Each term is r = Σ scale·∫ s_g·s_h dt over its links, and the estimate is Σ r² plus a price for each pulse. Here s_g is
±1 and changes sign at the centre of each pulse in the gap g. A link lies within one gap, or within two of neighbours.
Times are whole numbers of a small unit, which is half of one that divides every time and length.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import lcm, sqrt
from typing import Any, NamedTuple

import numpy as np

from ...support.errors import LimitError
from ..audit import Findings
from ..estimate import Term, parts_of
from ..lengths import Time
from ..runs import Piece
from .gaps import Gap

Array = Any
NO_LIMIT = 2**61


class Clock(NamedTuple):
    """A pulse starts at a multiple of `step`, and a delay lasts at least `min_delay`, if it lasts at all."""

    step: Time
    min_delay: Time


class Link(NamedTuple):
    """`other` is the neighbour's gap, or −1 where the neighbour gets no pulses."""

    start: int
    end: int
    term: int
    scale: float
    other: int


class Room(NamedTuple):
    """A gap. `cuts` are its two ends and its barriers, and a pulse keeps `margin` from the ends.

    No free time between two pulses may exceed `inner_limit`, and none that reaches an end `outer_limit`.
    """

    cuts: list[int]
    width: int
    margin: int
    price: float
    inner_limit: int
    outer_limit: int
    links: list[Link]


@dataclass(frozen=True)
class Problem:
    """`residuals` has each r with no pulse added. `unit` is the small unit, in that of the circuit.

    `qubits` counts those that the circuit uses.
    """

    rooms: list[Room]
    residuals: Array
    step: int
    min_delay: int
    unit: Fraction
    qubits: int

    def cost(self, starts: list[list[int]]) -> float:
        """The part of the estimate that the pulses can change, for these starts in each gap."""
        residuals = self.residuals_with(starts)
        return float(residuals @ residuals) + sum(room.price * len(own) for room, own in zip(self.rooms, starts))

    def centres(self, starts: list[list[int]], gap: int) -> list[int]:
        return [start + self.rooms[gap].width // 2 for start in starts[gap]] if gap >= 0 else []

    def residuals_with(self, starts: list[list[int]]) -> Array:
        residuals = self.residuals.copy()
        for gap, room in enumerate(self.rooms):
            for start, end, term, scale, other in (link for link in room.links if link.other < gap):
                flips = sorted(self.centres(starts, gap) + self.centres(starts, other))
                residuals[term] += scale * (signed_integral(flips, start, end) - (end - start))
        return residuals


def signed_integral(flips: list[int], start: int, end: Array) -> Array:
    """∫ s dt from `start` to `end`, where s is 1 before the first of the sorted `flips` and changes sign at each."""
    reversed_time = sum(np.clip(b, start, end) - np.clip(a, start, end) for a, b in zip(flips[::2], flips[1::2]))
    return end - start - 2 * reversed_time


def _with_gaps(pieces: list[Piece], gaps: list[tuple[int, Gap]]) -> Iterator[Piece]:
    """The pieces, cut at the ends of the gaps that they hold."""
    at = 0
    for piece in pieces:
        start = piece.start
        while at < len(gaps) and (gaps[at][1].window.epoch, 2 * gaps[at][1].end) <= (piece.epoch, piece.end):
            number, gap = gaps[at]
            if gap.window.epoch == piece.epoch and 2 * gap.start >= start:
                if 2 * gap.start > start:
                    yield Piece(piece.epoch, start, 2 * gap.start, *piece[3:])
                yield Piece(piece.epoch, 2 * gap.start, 2 * gap.end, *piece[3:6], number)
                start = 2 * gap.end
            at += 1
        if start < piece.end:
            yield Piece(piece.epoch, start, *piece[2:])


def _denominator(findings: Findings, gaps: list[Gap], *times: Time) -> int:
    ends = {slot.end.denominator for slots in findings.timelines.slots.values() for slot in slots}
    denominator = lcm(*ends, *(time.denominator for time in times), *{gap.gate.length.denominator for gap in gaps})
    if 2 * denominator * max(findings.timelines.known_length, *times) > 2**52:
        raise LimitError("the circuit is over 2^51 times as long as the finest step in its times.")
    return denominator


def problem_of(findings: Findings, gaps: list[Gap], clock: Clock, max_gap: Time | None) -> Problem:
    factor = _denominator(findings, gaps, *clock)
    seconds = float(findings.timelines.lengths.unit_in_seconds or 0) / (2 * factor)
    on_qubit: dict[int, list[tuple[int, Gap]]] = defaultdict(list)
    for number, gap in enumerate(gaps):
        on_qubit[gap.window.qubit].append((number, gap))
    pieces = {qubit: list(_with_gaps(own, on_qubit[qubit])) for qubit, own in findings.runs.pieces.items()}
    links: list[list[Link]] = [[] for _ in gaps]
    terms: dict[Term, int] = {}
    totals: dict[Term, float] = defaultdict(float)
    roots: dict[tuple[int, ...], float] = {}
    for term, start, end, sign, (first, second) in parts_of(pieces, findings.runs.measured, findings.neighbours):
        if (root := roots.get(term[0])) is None:
            root = roots[term[0]] = sqrt(findings.rates.weight(term[0], seconds))
        low, high = int(start * factor), int(end * factor)
        totals[term] += sign * root * (high - low)
        for own, other in ((first, second), (second, first)):
            if own >= 0:
                links[own].append(Link(low, high, terms.setdefault(term, len(terms)), sign * root, other))
    in_window = Counter((gap.window.qubit, gap.window.first) for gap in gaps)
    limit = NO_LIMIT if max_gap is None else min(NO_LIMIT, int(2 * factor * max_gap))
    rooms = [
        Room(
            cuts=[int(2 * factor * time) for time in (gap.start, *(segment.end for segment in gap.segments))],
            width=int(2 * factor * gap.gate.length),
            margin=int(gap.touches_a_composite_pulse()),
            price=findings.rates.of("pulse_error", (gap.window.qubit,)),
            inner_limit=limit,
            outer_limit=limit // in_window[gap.window.qubit, gap.window.first],
            links=sorted(own),
        )
        for gap, own in zip(gaps, links)
    ]
    residuals = np.array([totals[term] for term in terms], float)
    step, min_delay = (int(2 * factor * time) for time in clock)
    return Problem(rooms, residuals, step, min_delay, Fraction(1, 2 * factor), sum(map(bool, pieces.values())))


def is_allowed(problem: Problem, room: Room, starts: list[int]) -> bool:
    """Whether the pulses are on the clock, across no cut, and leave some idle time but no delay that is too short."""
    if not starts:
        return True
    delays = [later - earlier - room.width for earlier, later in pairwise(starts)]
    delays += [max(start - cut, cut - start - room.width) for start in starts for cut in room.cuts]
    inside = room.cuts[0] + room.margin <= starts[0] and starts[-1] + room.width <= room.cuts[-1] - room.margin
    fits = len(starts) * room.width < room.cuts[-1] - room.cuts[0] and not any(start % problem.step for start in starts)
    return inside and fits and all(delay == 0 or delay >= problem.min_delay for delay in delays)


def _even_starts(problem: Problem, room: Room, count: int) -> list[int] | None:
    """Equal gaps, halved at the ends, with each pulse at the nearest place that is allowed."""
    start, length, found = room.cuts[0], room.cuts[-1] - room.cuts[0], list[int]()
    reach = (room.width + problem.min_delay) // problem.step + 1
    for k in range(count):
        ideal = round((start + length * (2 * k + 1) / (2 * count) - room.width / 2) / problem.step)
        nearby = ((ideal + side * away) * problem.step for away in range(min(reach, 4096) + 1) for side in (1, -1))
        allowed = (
            each
            for each in nearby
            if each > max(found[-1:], default=-1) and is_allowed(problem, room, [*found[-1:], each])
        )
        if (chosen := next(allowed, None)) is None:
            return None
        found.append(chosen)
    return found if is_allowed(problem, room, found) else None


def is_within_limits(room: Room, starts: list[int]) -> bool:
    ends = [room.cuts[0], *(start + room.width for start in starts)]
    free = [later - earlier for earlier, later in zip(ends, [*starts, room.cuts[-1]])]
    return max(free) <= room.inner_limit and max(free[0], free[-1]) <= room.outer_limit


def first_starts(problem: Problem, room: Room) -> list[int]:
    """The fewest evenly spaced pulses that keep the limits on free time or, if none do, about the most that fit."""
    length, best = room.cuts[-1] - room.cuts[0], list[int]()
    longest = min(room.inner_limit, 2 * room.outer_limit) + room.width
    most = length // max(problem.step, room.width + problem.min_delay)
    least = max(2, min(length // max(longest, 1), most - 2) // 2 * 2)
    for count in range(least, min(max(most, 2), 2 * least + 8) + 1, 2):
        if is_within_limits(room, best):
            break
        best = _even_starts(problem, room, count) or best
    return best

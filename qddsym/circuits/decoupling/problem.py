"""The estimate as a function of the added pulses, in the arrays that the optimisers take.

In each room, s is ±1 and changes sign at the centre of each added pulse. Each squared term has the root
r = Σ scale·∫ s·s′ dt over its links, where s′ is that of a neighbour's room, or 1. Decay is linear in ∫ s dt, drift is
a quadratic form in s, and each pulse has a price. Times are whole numbers of a small unit, which is half of one that
divides every time and length.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, inf, lcm
from typing import NamedTuple

import numpy as np

from ...support.errors import LimitError
from ...support.limits import MAX_ADDED_PULSES
from ...support.spelling import option
from ..audit import Findings
from ..lengths import Time, whole_if_possible
from ..runs import NO_ROOM, Piece
from ..terms import NO_PIECE, Floats, Integers, Terms, joined
from .gaps import Gap
from .rooms import NO_LIMIT, Room, Ticks, divided
from .timing import Clock

_LEAST_PRICE = 1e-6
_PULSES_IN_A_ROOM, _NEIGHBOURS_PIECES_IN_A_ROOM = 12, 192
_NEGLIGIBLE = 3e-3
"""A term that can never reach this share of a pulse's price is left out."""
_TIE = 0.05
"""Where there is no drift, one that can save at most this share of a pulse's price makes the pulses symmetric."""


class Links(NamedTuple):
    """They are sorted by their room, and then by their start. `other` is the neighbour's room, or NO_ROOM."""

    room: Integers
    start: Integers
    end: Integers
    term: Integers
    other: Integers
    scale: Floats


class Lone(NamedTuple):
    """For each room, what its pulses change without any neighbour. Decay adds slope·∫ s dt.

    Drift adds weight·∬ f f exp(−|t − t′|), with f = sign·s and times in units of `time`. With no added pulse, the run
    has the memory `before` at the room's start and `after` at its end. `carry` is the factor by which a memory fades
    from the end of the room before it, or 0 if that is in another run.
    """

    slope: Floats
    sign: Floats
    weight: Floats
    time: Floats
    before: Floats
    after: Floats
    carry: Floats


@dataclass(frozen=True)
class Problem:
    """`residuals` has each r with no pulse added. `unit` is the small unit, in that of the circuit.

    `qubits` counts those that the circuit uses.
    """

    rooms: list[Room]
    links: Links
    lone: Lone
    residuals: Floats
    ticks: Ticks
    unit: Fraction
    qubits: int

    def starts_by_gap(self, gaps: list[Gap], starts: list[list[int]]) -> list[list[Time]]:
        """In the unit of the circuit."""
        found: list[list[Time]] = [[] for _ in gaps]
        for room, own in zip(self.rooms, starts):
            found[room.gap] += (whole_if_possible(start * self.unit) + gaps[room.gap].gate.margin for start in own)
        return found


def _denominator(findings: Findings, gaps: list[Gap], *times: Time) -> int:
    ends = {slot.end.denominator for slots in findings.timelines.slots.values() for slot in slots}
    denominator = lcm(*ends, *(time.denominator for time in times), *{gap.gate.length.denominator for gap in gaps})
    if 2 * denominator * max(findings.timelines.known_length, *times) > 2**52:
        raise LimitError("the circuit is over 2^51 times as long as the finest step in its times.")
    return denominator


class _Builder:
    """The pieces' times are doubled, so `factor` turns them into the small unit, and twice that all other times."""

    def __init__(self, findings: Findings, gaps: list[Gap], clock: Clock, boost: float) -> None:
        self.findings, self.runs, self.gaps, self.boost = findings, findings.runs, gaps, boost
        self.factor = _denominator(findings, gaps, *clock)
        self.seconds = float(findings.timelines.lengths.unit_in_seconds or 0) / (2 * self.factor)
        self.ticks = Ticks(*map(self.small, clock))
        self.places = {qubit: [(each.epoch, each.end) for each in own] for qubit, own in self.runs.pieces.items()}
        self.neighbours: dict[int, list[int]] = defaultdict(list)
        for a, b in findings.neighbours:
            self.neighbours[a].append(b)
            self.neighbours[b].append(a)

    def small(self, time: Time) -> int:
        return int(2 * self.factor * time)

    def _piece_number(self, qubit: int, epoch: int, time: Time) -> int:
        """That of the piece that reaches this time."""
        return bisect_left(self.places.get(qubit, ()), (epoch, 2 * time))

    def _spacing(self, qubit: int, piece: Piece, price: float) -> float:
        """A train with the spacing d loses weight·d²/6 to drift in each τ, and price/d to its pulses."""
        time, variance = self.findings.rates.drift(qubit, at_its_worst=self.boost > 1)
        spread = min(1, self.boost * (1 - self.runs.polarisations[piece.run] ** 2))
        if not variance or not self.runs.feels_phases(piece.run):
            return inf
        spacing = (12 * price / (spread * variance)) ** (1 / 3)
        return spacing * time / self.seconds if spacing < 4 else inf  # Faster drift cannot be echoed.

    def whole_rooms(self, limit: int) -> Iterator[Room]:
        """One for each gap, unless its qubit is known to be in the state 0."""
        in_window = Counter((gap.window.qubit, gap.window.first) for gap in self.gaps)
        for number, gap in enumerate(self.gaps):
            qubit = gap.window.qubit
            piece = self.runs.pieces[qubit][self._piece_number(qubit, gap.window.epoch, gap.end)]
            if self.runs.polarisations[piece.run] * piece.sign == 1:
                continue
            price = max(self.findings.rates.of("pulse_error", qubit), _LEAST_PRICE)
            free = max(0, limit - self.small(2 * gap.gate.margin))
            yield Room(
                gap=number,
                cuts=[self.small(time) for time in (gap.start, *(segment.end for segment in gap.segments))],
                width=self.small(gap.gate.length + 2 * gap.gate.margin),
                margin=int(gap.touches_a_composite_pulse()),
                price=price,
                inner_limit=free,
                outer_limit=free // in_window[qubit, gap.window.first],
                spacing=self._spacing(qubit, piece, price),
            )

    def _neighbours_pieces(self, gap: Gap) -> int:
        epoch, others = gap.window.epoch, self.neighbours[gap.window.qubit]
        return sum(self._piece_number(q, epoch, gap.end) - self._piece_number(q, epoch, gap.start) for q in others)

    def rooms(self, max_gap: Time | None) -> list[Room]:
        whole = list(self.whole_rooms(NO_LIMIT if max_gap is None else min(NO_LIMIT, self.small(max_gap))))
        closest = [max(room.inner_limit + room.width, self.ticks.step) for room in whole]
        if (asked := sum(room.length // spacing for room, spacing in zip(whole, closest))) > MAX_ADDED_PULSES:
            raise LimitError(f"{option('max_gap')} asks for {asked:,} pulses. The limit is {MAX_ADDED_PULSES:,}.")
        thinning = max(1.0, 10 * sum(room.length / room.spacing for room in whole) / MAX_ADDED_PULSES)
        rooms = []
        for room, spacing in zip(whole, closest):
            own = room._replace(spacing=max(room.spacing * thinning, 2 * room.width, self.ticks.step))
            by_pulses = room.length / min(own.spacing, spacing) / _PULSES_IN_A_ROOM
            by_neighbours = self._neighbours_pieces(self.gaps[room.gap]) / _NEIGHBOURS_PIECES_IN_A_ROOM
            rooms += divided(own, ceil(max(by_pulses, by_neighbours)), self.ticks.step)
        return rooms

    def pieces(self, rooms: list[Room]) -> dict[int, list[Piece]]:
        """In the small unit, and cut at the ends of the rooms."""
        on_qubit: dict[int, list[tuple[int, int, int, int]]] = defaultdict(list)
        for number, room in enumerate(rooms):
            window = self.gaps[room.gap].window
            on_qubit[window.qubit].append((window.epoch, room.cuts[-1], room.cuts[0], number))
        return {qubit: list(self._cut(own, on_qubit[qubit])) for qubit, own in self.runs.pieces.items()}

    def _cut(self, pieces: list[Piece], rooms: list[tuple[int, int, int, int]]) -> Iterator[Piece]:
        at = 0
        for piece in pieces:
            start, end = piece.start * self.factor, piece.end * self.factor
            while at < len(rooms) and rooms[at][0] == piece.epoch and rooms[at][1] <= end:
                _, high, low, number = rooms[at]
                if low > start:
                    yield Piece(start, low, *piece[2:])
                yield Piece(low, high, *piece[2:-1], number)
                start, at = high, at + 1
            if start < end:
                yield piece if (start, end) == piece[:2] else Piece(start, end, *piece[2:])


def _links(terms: Terms, least_price: float) -> tuple[Links, Floats]:
    """With the root of each term that has any."""
    parts = joined([terms.static, terms.shift, terms.zz])
    roots, largest = (np.bincount(parts.term, sizes) for sizes in (parts.sizes, np.abs(parts.sizes)))
    parts = parts.where(largest[parts.term] ** 2 > _NEGLIGIBLE * least_price)
    rooms = terms.room[parts.piece], np.where(parts.other == NO_PIECE, NO_ROOM, terms.room[parts.other])
    own, other, source = np.concatenate(rooms), np.concatenate(rooms[::-1]), np.tile(np.arange(len(parts.term)), 2)
    order = np.lexsort((parts.start[source], own))[np.count_nonzero(own == NO_ROOM) :]
    source = source[order]
    used, term = np.unique(parts.term[source], return_inverse=True)
    start, end = parts.start[source].astype(np.int64), parts.end[source].astype(np.int64)
    return Links(own[order], start, end, term, other[order], parts.scale[source]), roots[used].astype(float)


def _lone(terms: Terms, prices: Floats, widths: Floats) -> Lone:
    at = np.flatnonzero(terms.room != NO_ROOM)
    start, end, time, weight = terms.start[at], terms.end[at], terms.drift_time[at], terms.drift_weight[at]
    slope = -(terms.decay_rate * terms.polarisation * terms.sign)[at] / 2
    drifts = (weight > 0) & (time > widths)
    follows = drifts & np.roll(drifts, 1) & (np.diff(terms.run[at], prepend=-1) == 0)
    carry = follows * np.exp(-np.abs(start - np.roll(end, 1)) / time)
    before, after = (drifts * terms.memories(backwards)[at] for backwards in (False, True))
    tie = _TIE * prices * (terms.felt[at] > 0)
    return Lone(
        slope, terms.sign[at], np.where(drifts, weight, tie), np.where(drifts, time, end - start), before, after, carry
    )


def problem_of(findings: Findings, gaps: list[Gap], clock: Clock, max_gap: Time | None, boost: float) -> Problem:
    """Each spread v counts as min(1, boost·v)."""
    builder = _Builder(findings, gaps, clock, boost)
    rooms = builder.rooms(max_gap)
    terms = Terms(findings.runs, builder.pieces(rooms), findings.neighbours, findings.rates, builder.seconds, boost)
    prices, widths = np.array([(room.price, room.width) for room in rooms], float).reshape(-1, 2).T
    links, residuals = _links(terms, float(prices.min(initial=1)))
    lone, unit = _lone(terms, prices, widths), Fraction(1, 2 * builder.factor)
    return Problem(rooms, links, lone, residuals, builder.ticks, unit, len(terms.qubits))

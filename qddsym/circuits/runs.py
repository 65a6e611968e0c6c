"""Runs: the stretches of a qubit's time in which each operation maps its Z to ±Z (docs/reference/audit.md).

Every gate acts at its centre. So that centres stay whole numbers, the times here are doubled.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, groupby
from typing import NamedTuple

from .composites import z_sign_on
from .instructions import Instruction
from .lengths import Time, whole_if_possible
from .scheduler import IDLE, UNKNOWN_WAIT, Slot, Timelines
from .windows import Window, windows_on

END = Instruction(0, "the end", "barrier", ())


class Piece(NamedTuple):
    """A stretch of one run in which f is `sign`. An optimiser numbers those in which it may put pulses, as `gap`."""

    epoch: int
    start: Time
    end: Time
    run: int
    sign: int
    in_a_window: bool
    gap: int = -1


@dataclass(frozen=True)
class Runs:
    """The `pieces` of each qubit, in order of time; the `windows` that count; and the runs that hold a measurement.

    The `timelines` reach to the circuit's end on every qubit.
    """

    timelines: Timelines
    pieces: dict[int, list[Piece]]
    windows: dict[int, list[Window]]
    measured: set[int]


def to_the_end(timelines: Timelines) -> Timelines:
    """With a wait for the circuit's end on each qubit that finishes early, as far as that is known."""
    ends: dict[int, Time] = {}
    last = {qubit: slots[-1] for qubit, slots in timelines.slots.items() if slots[-1].length or slots[-1].is_wait}
    for slot in last.values():
        ends[slot.epoch] = max(ends.get(slot.epoch, 0), slot.end)
    slots, number = dict(timelines.slots), len(timelines.circuit.instructions)
    for qubit, slot in last.items():
        if slot.end < ends[slot.epoch]:
            slots[qubit] = [*slots[qubit], Slot(IDLE, slot.end, ends[slot.epoch], slot.epoch, END, number)]
    return replace(timelines, slots=slots)


class _Follower:
    """Follows the Z of one qubit. `run` is None while the qubit is known to be in the state 0 or 1."""

    def __init__(self, qubit: int, numbers: Iterator[int], measured: set[int]) -> None:
        self.qubit, self.numbers, self.measured = qubit, numbers, measured
        self.pieces: list[Piece] = []
        self.run: int | None = None
        self.sign = 1

    def add(self, epoch: int, start: Time, end: Time, in_a_window: bool) -> None:
        if self.run is None or start == end:
            return
        last = self.pieces[-1] if self.pieces else None
        if last and last.end == start and (last.epoch, *last[3:6]) == (epoch, self.run, self.sign, in_a_window):
            start = self.pieces.pop().start
        self.pieces.append(Piece(epoch, start, end, self.run, self.sign, in_a_window))

    def window(self, window: Window, counts: bool) -> None:
        since = 2 * window.start
        for centre in window.flips:
            until = whole_if_possible(2 * centre)
            self.add(window.epoch, since, until, counts)
            since, self.sign = until, -self.sign
        self.add(window.epoch, since, 2 * window.end, counts)

    def slot(self, slot: Slot) -> None:
        if slot.role == UNKNOWN_WAIT or (slot.role == "frame" and slot.start == slot.end):
            return
        instruction, centre = slot.instruction, slot.start + slot.end
        self.add(slot.epoch, 2 * slot.start, centre, False)
        if instruction.is_reset:
            self.run = None
        elif sign := 1 if slot.role == IDLE else z_sign_on(instruction, self.qubit):
            self.sign *= sign
        else:
            self.run, self.sign = next(self.numbers), 1
        if self.run is not None and instruction.is_measurement:
            self.measured.add(self.run)
        self.add(slot.epoch, centre, 2 * slot.end, False)


def runs_of(timelines: Timelines, known_windows: dict[int, list[Window]]) -> Runs:
    """With no measurement at all, the window after a qubit's last gate counts too."""
    extended, numbers = to_the_end(timelines), count()
    unmeasured = not any(each.is_measurement for each in timelines.circuit.instructions)
    runs = Runs(extended, {}, {}, set())
    for qubit, slots in extended.slots.items():
        follower, place = _Follower(qubit, numbers, runs.measured), 0
        runs.windows[qubit] = []
        for window in known_windows[qubit] if slots is timelines.slots[qubit] else windows_on(extended, qubit):
            for slot in slots[place : window.first]:
                follower.slot(slot)
            counts = bool(window.idle) and (window.inner or (unmeasured and window.follows_an_operation))
            follower.window(window, counts)
            place = window.first + len(window.slots)
            if counts:
                runs.windows[qubit].append(window)
        for slot in slots[place:]:
            follower.slot(slot)
        runs.pieces[qubit] = follower.pieces
    return runs


def shared_time(first: list[Piece], second: list[Piece]) -> Iterator[tuple[Piece, Piece, Time, Time]]:
    """Each two pieces that overlap while one at least is in a window, with the start and the end of that."""
    others = {epoch: list(own) for epoch, own in groupby(second, lambda piece: piece.epoch)}
    for epoch, own in groupby(first, lambda piece: piece.epoch):
        other, place = others.get(epoch, []), 0
        for a in own:
            while place < len(other):
                b = other[place]
                if a.start < b.end and b.start < a.end and (a.in_a_window or b.in_a_window):
                    yield a, b, max(a.start, b.start), min(a.end, b.end)
                if b.end > a.end:
                    break
                place += 1

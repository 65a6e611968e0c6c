"""Runs: the stretches of a qubit's time in which each operation maps its Z to ±Z (docs/reference/estimate.md).

Every gate acts at its centre. So that centres stay whole numbers, the times here are doubled.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .composites import z_sign_on
from .instructions import Instruction
from .lengths import Time, whole_if_possible
from .scheduler import IDLE, UNKNOWN_WAIT, Slot, Timelines
from .states import ZERO, Bloch, flip_variance, states_after
from .windows import Window, windows_on

END = Instruction(0, "the end", "barrier", ())
NO_WINDOW = NO_ROOM = -1
_PURE = 1 - 1e-12


class Piece(NamedTuple):
    """A stretch of one run in which f is `sign`. `window` is the place of the first slot of its window, if that counts.

    The qubit is `busy` in a gate on several qubits, a measurement or a reset. Its decay `matters` unless it is busy or
    no longer needed. An optimiser numbers the pieces in which it may put pulses, as `room`.
    """

    start: Time
    end: Time
    epoch: int
    run: int
    sign: int
    busy: bool
    matters: bool
    coherence: float
    window: int
    room: int = NO_ROOM


@dataclass(frozen=True)
class Runs:
    """The `pieces` of each qubit that does anything, in order of time, and the `windows` that count.

    Each run has a polarisation ⟨Z⟩ at its start. A phase changes no outcome in the runs that are `harmless`. `waiting`
    has the run of each wait of unknown length, by its qubit and the instruction that it waits for. The `timelines`
    reach to the circuit's end on every qubit. `flip_variances` is by qubit and by a window's first slot.
    """

    timelines: Timelines
    pieces: dict[int, list[Piece]] = field(default_factory=dict)
    windows: dict[int, list[Window]] = field(default_factory=dict)
    polarisations: list[float] = field(default_factory=list)
    harmless: set[int] = field(default_factory=set)
    waiting: dict[tuple[int, int], int] = field(default_factory=dict)
    flip_variances: dict[tuple[int, int], float] = field(default_factory=dict)

    def feels_phases(self, run: int) -> bool:
        return abs(self.polarisations[run]) < 1 and run not in self.harmless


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
    """Follows the Z of one qubit, which starts in the state 0."""

    def __init__(self, qubit: int, runs: Runs, states: dict[tuple[int, int], Bloch]) -> None:
        self.qubit, self.runs, self.states = qubit, runs, states
        self.pieces: list[Piece] = []
        self.state, self.coherence, self.is_needed = ZERO, 0.0, True
        self.start_a_run(1.0)

    def start_a_run(self, polarisation: float) -> None:
        self.run, self.sign = len(self.runs.polarisations), 1
        self.runs.polarisations.append(polarisation if abs(polarisation) < _PURE else float(round(polarisation)))

    def add(self, epoch: int, start: Time, end: Time, busy: bool = False, window: int = NO_WINDOW) -> None:
        if start == end:
            return
        rest = epoch, self.run, self.sign, busy, self.is_needed and not busy, self.coherence, window, NO_ROOM
        if self.pieces and self.pieces[-1].end == start and self.pieces[-1][2:] == rest:
            start = self.pieces.pop().start
        self.pieces.append(Piece(start, end, *rest))

    def window(self, window: Window, counts: bool) -> None:
        since, place = 2 * window.start, window.first if counts else NO_WINDOW
        if counts and window.flips:
            gates = (gate for slot in window.slots if slot.length and (gate := slot.instruction.gate))
            self.runs.flip_variances[self.qubit, place] = flip_variance(gates, self.state)
        for centre in window.flips:
            until = whole_if_possible(2 * centre)
            self.add(window.epoch, since, until, window=place)
            since, self.sign = until, -self.sign
        self.add(window.epoch, since, 2 * window.end, window=place)

    def slot(self, slot: Slot) -> None:
        instruction, centre = slot.instruction, slot.start + slot.end
        if slot.role == UNKNOWN_WAIT:
            self.runs.waiting[self.qubit, slot.number] = self.run
        elif slot.role in (IDLE, "frame") or (instruction.gate and instruction.gate.frame_angle):
            self.add(slot.epoch, 2 * slot.start, 2 * slot.end)
        else:
            busy = instruction.kind == "other"
            self.add(slot.epoch, 2 * slot.start, centre, busy)
            self._act(instruction, self.states[slot.number, self.qubit])
            self.add(slot.epoch, centre, 2 * slot.end, busy)

    def _act(self, instruction: Instruction, after: Bloch) -> None:
        if instruction.is_reset or instruction.is_measurement:
            self.runs.harmless.add(self.run)
        if sign := z_sign_on(instruction, self.qubit):
            self.sign *= sign
        else:
            self.start_a_run(after[2])
        self.state, self.coherence = after, (after[0] ** 2 + after[1] ** 2) / 4


def _follow(follower: _Follower, slots: list[Slot], windows: list[Window], is_measured: bool) -> list[Window]:
    """Returns the windows that count. If the circuit measures, nothing reads a qubit after its last operation."""
    place, counted = 0, []
    for window in windows:
        for slot in slots[place : window.first]:
            follower.slot(slot)
        follower.is_needed = window.precedes_an_operation or not is_measured
        counts = (
            bool(window.idle or window.is_gapless)
            and follower.is_needed
            and (window.follows_an_operation or bool(window.flips))
        )
        follower.window(window, counts)
        place = window.first + len(window.slots)
        if counts:
            counted.append(window)
    for slot in slots[place:]:
        follower.slot(slot)
    if is_measured:
        follower.runs.harmless.add(follower.run)
    return counted


def runs_of(timelines: Timelines, known_windows: dict[int, list[Window]]) -> Runs:
    instructions, runs = timelines.circuit.instructions, Runs(to_the_end(timelines))
    is_measured, states = any(each.is_measurement for each in instructions), dict(states_after(instructions))
    for qubit in sorted({qubit for _, qubit in states}):
        slots, follower = runs.timelines.slots[qubit], _Follower(qubit, runs, states)
        windows = (
            known_windows[qubit] if slots is timelines.slots[qubit] else windows_on(runs.timelines, qubit, gapless=True)
        )
        runs.windows[qubit], runs.pieces[qubit] = _follow(follower, slots, windows, is_measured), follower.pieces
    return runs

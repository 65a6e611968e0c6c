"""The one scheduler. As in OpenQASM 3, an instruction starts when all its qubits are free, or at its given start.

The lengths of some gates may be unknown. A qubit's clock is therefore a known time, in which those count as zero, and
an *epoch*, which stands for the sum of the unknown lengths so far. Only clocks of one epoch can be compared, so a
wait between two epochs has an unknown length. In epoch 0 the time is the true one.

A branch only adds time to the epoch before it. So a qubit that waits for one is known to wait at least as long as
the known times differ, and that part is idle time like any other.
"""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from ..support.errors import InputError, LimitError
from .device import Key
from .instructions import Circuit, Instruction, Stretch
from .lengths import Length, Lengths, Time, pulse_groups

_LOG = logging.getLogger("qddsym")

IDLE, UNKNOWN_WAIT, OTHER = "idle", "unknown wait", "other"
STRETCHED = "a stretched wait"
"""The name of a mark that stands for pulses between stretches, which fill all of the qubit's next wait."""
_MANY_OPERANDS = 250_000
Clock = tuple[Time, int]
"""A known time, and an epoch."""


class Slot(NamedTuple):
    """A stretch of one qubit's time. `role` is IDLE, UNKNOWN_WAIT, or the role of a gate, or "part" of a pulse.

    `number` is the index of its instruction. A wait belongs to the instruction that it precedes, and has no `length`.
    Parts of one pulse share their `group`.
    """

    role: str
    start: Time
    end: Time
    epoch: int
    instruction: Instruction
    number: int
    length: Length | None = None
    group: int | None = None

    @property
    def is_wait(self) -> bool:
        """Whether it is idle time of known length that no delay asks for."""
        return self.role == IDLE and self.length is None


@dataclass
class Timelines:
    """`begins` has the clock at which each instruction starts. `follows_starts` is whether the circuit gave those.

    `unknown` lists the gates whose lengths are missing, and `free` the stretches that nothing fixes.
    """

    circuit: Circuit
    lengths: Lengths
    slots: dict[int, list[Slot]]
    begins: list[Clock]
    follows_starts: bool
    unknown: dict[Key, None]
    free: set[Stretch]

    @property
    def known_length(self) -> Time:
        """That of the whole circuit, with whatever is unknown as zero."""
        return max((slots[-1].end for slots in self.slots.values()), default=0)

    def ends(self) -> list[Time]:
        """The known time at which each instruction ends."""
        ends = [time for time, _ in self.begins]
        for slot in (slot for slots in self.slots.values() for slot in slots if slot.length):
            ends[slot.number] = slot.end
        return ends

    @property
    def has_branches(self) -> bool:
        return any(each.kind == "branch" for each in self.circuit.instructions)


class _Contradiction(Exception):
    """An instruction cannot start at the time that the circuit gives."""


class _Pass:
    """One run through the circuit with given values for the stretches. It finds values for those that have none."""

    def __init__(
        self,
        lengths: Lengths,
        groups: dict[int, int],
        values: dict[Stretch, Time],
        starts: Sequence[Time | None] | None,
        steps: Sequence[Time] | None,
    ) -> None:
        self.circuit, self.lengths, self.groups, self.values = lengths.circuit, lengths, groups, values
        self.starts, self.steps, self.number = starts, steps, 0
        self.slots: dict[int, list[Slot]] = defaultdict(list)
        self.begins: list[Clock] = []
        self.clocks: dict[int, Clock] = defaultdict(lambda: (0, 0))
        self.results: dict[Hashable, Clock] = {}  # When each bit was last measured.
        self.unknown: dict[Key, None] = {}
        self.fresh = count(1)
        self.epoch_after: dict[tuple[int, object], int] = defaultdict(self.fresh.__next__)
        self.parents: dict[int, int] = {}  # For an epoch that a branch or a wait began, the one that it adds time to.
        self.boxes: list[Clock] = []
        # The multiple of each open stretch that a qubit has passed since it last waited for others.
        self.slopes: dict[int, dict[Stretch, Time]] = defaultdict(dict)
        self.open: dict[Stretch, Time] = {}  # With a value at which no length is negative.
        self.solved: dict[Stretch, Time] = {}

    def run(self) -> _Pass:
        for number, instruction in enumerate(self.circuit.instructions):
            self.number = number
            try:
                self._place(instruction)
            except InputError as error:
                raise type(error)(f"{self.circuit.name}, {self.circuit.where(instruction)}: {error}") from None
        return self

    def _child_of(self, epoch: int) -> int:
        child = next(self.fresh)
        self.parents[child] = epoch
        return child

    def _descends(self, epoch: int, ancestor: int) -> bool:
        while epoch > ancestor and epoch in self.parents:
            epoch = self.parents[epoch]
        return epoch == ancestor

    def _latest(self, instruction: Instruction) -> Clock:
        """When all its qubits are free. A branch also waits for its measurements, and then for an unknown time."""
        clocks = set(map(self.clocks.__getitem__, instruction.qubits))
        is_branch = instruction.kind == "branch"
        if is_branch:
            clocks.update(self.results[bit] for bit in instruction.bits if bit in self.results)
        time, epoch = max(clocks, default=(0, 0))
        comparable = not is_branch and all(other in (0, epoch) for _, other in clocks)
        return time, epoch if comparable else self._child_of(epoch)

    def _wait_until(self, clock: Clock, instruction: Instruction) -> None:
        stretched = {qubit for qubit in instruction.qubits if self.slopes.get(qubit)} if self.slopes else ()
        if self.open:
            self._solve(clock, instruction.qubits)
        for qubit in instruction.qubits:
            if (own := self.clocks[qubit]) == clock:
                continue
            (time, epoch), slots = own, self.slots[qubit]
            if epoch == clock[1] or (time < clock[0] and qubit not in stretched and self._descends(clock[1], epoch)):
                slots.append(Slot(IDLE, time, clock[0], epoch, instruction, self.number))
                time = clock[0]
            if epoch != clock[1]:
                slots.append(Slot(UNKNOWN_WAIT, time, clock[0], epoch, instruction, self.number))
            self.clocks[qubit] = clock
        for qubit in stretched:
            self.slopes.pop(qubit, None)

    def _solve(self, clock: Clock, qubits: tuple[int, ...]) -> None:
        """A stretch takes the least value for which some qubit that holds it need not wait."""
        slopes = {qubit: {s: k for s, k in self.slopes.get(qubit, {}).items() if s in self.open} for qubit in qubits}
        latest = next((slopes[qubit] for qubit in qubits if self.clocks[qubit] == clock), {})
        found: dict[Stretch, Time] = {}
        for qubit, own in slopes.items():
            time, epoch = self.clocks[qubit]
            if len(own) > 1 and time < clock[0]:
                raise InputError("several stretches fill one gap, so they have no single solution.")
            for stretch, slope in own.items():
                if epoch == clock[1] and time < clock[0] and (gain := slope - latest.get(stretch, 0)) > 0:
                    value = Fraction(clock[0] - time) / gain
                    found[stretch] = min(found.get(stretch, value), value)
        for stretch, least in found.items():
            self.solved.setdefault(stretch, least)

    def _time(self, length: Length, qubits: tuple[int, ...]) -> Time:
        time, stretch = length.fixed, length.stretch
        if stretch is not None:
            for qubit in qubits:
                self.slopes[qubit][stretch] = self.slopes[qubit].get(stretch, 0) + length.slope
            if stretch not in self.values:
                needed = 1 - min(0, length.fixed // length.slope) if length.slope > 0 else 1
                self.open[stretch] = max(self.open.get(stretch, 1), needed)
                return time
            time += length.slope * self.values[stretch]
        if time < 0:
            raise InputError(f"the length {time} is negative.")
        return time

    def _box_end(self, instruction: Instruction) -> Clock:
        (start, epoch), latest = self.boxes.pop(), self._latest(instruction)
        length = self.lengths.of_duration(instruction.length) if instruction.length else None
        if length is None or length.stretch:
            return latest
        if latest[0] > start + length.fixed:
            raise InputError(f"the box holds more than its length of {length.fixed}.")
        return start + length.fixed, epoch

    def _wait_for_start(self, start: Time, instruction: Instruction) -> None:
        for qubit in instruction.qubits:
            time, epoch = self.clocks[qubit]
            if epoch or time > start:
                raise _Contradiction
            if time < start:
                self.slots[qubit].append(Slot(IDLE, time, start, 0, instruction, self.number))
                self.clocks[qubit] = start, 0

    def _wait_for_the_clock(self, step: Time, instruction: Instruction) -> None:
        for qubit in instruction.qubits:
            time, epoch = self.clocks[qubit]
            if wait := -time % step:
                self.slots[qubit].append(Slot(IDLE, time, time + wait, epoch, instruction, self.number))
                self.clocks[qubit] = time + wait, epoch

    def _place(self, instruction: Instruction) -> None:
        kind, qubits = instruction.kind, instruction.qubits
        if self.starts and (start := self.starts[self.number]) is not None:
            self._wait_for_start(start, instruction)
        if self.steps and (step := self.steps[self.number]):
            self._wait_for_the_clock(step, instruction)
        if instruction.name == STRETCHED:
            self.slopes[qubits[0]][Stretch(STRETCHED)] = 1
        if kind == "end of box":
            self._wait_until(clock := self._box_end(instruction), instruction)
        elif len(qubits) != 1 or kind in ("branch", "box"):
            self._wait_until(clock := self._latest(instruction), instruction)
            if kind == "box":
                self.boxes.append(clock)
        else:
            clock = self.clocks[qubits[0]]
        self.begins.append(clock)
        if qubits and kind not in ("barrier", "box", "end of box"):
            self._occupy(instruction, clock)

    def _epoch_after_unknown(self, instruction: Instruction, epoch: int) -> int:
        if instruction.kind == "branch":
            return self._child_of(epoch)
        if instruction.doubt:
            return next(self.fresh)
        # One-qubit gates of one name are taken to be equally long, so that qubits prepared alike stay in step.
        return self.epoch_after[epoch, instruction.name if instruction.gate else (instruction.name, instruction.qubits)]

    def _occupy(self, instruction: Instruction, begin: Clock) -> None:
        qubits, gate, group, (start, epoch) = instruction.qubits, instruction.gate, self.groups.get(self.number), begin
        try:
            length = self.lengths.of(instruction, group is not None)
        except LimitError as error:
            raise LimitError(f"the length of {instruction.name:.40}: {error}") from None
        except InputError as error:  # This matters only if a window that is read touches it.
            length, instruction = None, instruction._replace(doubt=f"the length of {instruction.name:.40}: {error}")
        if not (length and length.known) and not instruction.doubt:
            self.unknown[instruction.name, qubits] = None
        if length is None:
            clock, role = (start, self._epoch_after_unknown(instruction, epoch)), OTHER
        else:
            clock = start + self._time(length, qubits), epoch
            if gate:
                role = "part" if group is not None else IDLE if gate.role == "identity" else gate.role
            else:
                role = IDLE if instruction.kind == "delay" else OTHER
        slot = Slot(role, start, clock[0], epoch, instruction, self.number, length, group)
        for qubit in qubits:
            self.slots[qubit].append(slot)
            self.clocks[qubit] = clock
        if instruction.bits and instruction.kind != "branch":
            self.results.update(dict.fromkeys(instruction.bits, clock))


def _scheduled(
    lengths: Lengths, groups: dict[int, int], starts: Sequence[Time | None] | None, steps: Sequence[Time] | None
) -> Timelines:
    done = _Pass(lengths, groups, {}, starts, steps).run()
    free = {stretch: value for stretch, value in done.open.items() if stretch not in done.solved}
    if done.open:
        done = _Pass(lengths, groups, done.solved | free, starts, steps).run()
    slots = dict(sorted(done.slots.items()))
    return Timelines(lengths.circuit, lengths, slots, done.begins, starts is not None, done.unknown, set(free))


def schedule(circuit: Circuit, lengths: Lengths, steps: Sequence[Time] | None = None) -> Timelines:
    """The circuit's own start times are followed if they fit the device's lengths.

    A stretch that nothing fixes is given some value, which serves where only ratios matter. Each instruction
    waits for a multiple of its entry in `steps`, unless that is 0.
    """
    _ = lengths.pi_width  # A bad width is the option's fault, not that of the first pulse.
    if sum(len(each.qubits) for each in circuit.instructions) > _MANY_OPERANDS:
        _LOG.info("Scheduling %s instructions, which takes a while.", f"{len(circuit.instructions):,}")
    groups = {} if circuit.version else pulse_groups(circuit.instructions)
    if circuit.starts and lengths.device:
        with suppress(_Contradiction):
            return _scheduled(lengths, groups, circuit.starts, steps)
    return _scheduled(lengths, groups, None, steps)


def doubt_of(slot: Slot) -> str | None:
    return slot.instruction.doubt or (slot.instruction.gate.doubt if slot.instruction.gate else None)


def unreadable(circuit: Circuit, slot: Slot) -> InputError:
    return InputError(f"{circuit.where(slot.instruction)}: {doubt_of(slot)}")


def require_readable_delays(timelines: Timelines, qubits: list[int]) -> None:
    for qubit in qubits:
        for slot in timelines.slots.get(qubit, ()):
            if slot.role == OTHER and slot.instruction.kind in ("delay", "gate") and slot.instruction.doubt:
                raise unreadable(timelines.circuit, slot)

"""The one scheduler. As in OpenQASM 3, an instruction starts when all its qubits are free.

The lengths of some gates may be unknown. A qubit's clock is therefore a known time, in which those count as zero, and
an *epoch*, which stands for the sum of the unknown lengths so far. Only clocks of one epoch can be compared, so a
wait between two epochs has an unknown length. In epoch 0 the time is the true one.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from ..support.errors import InputError
from .device import Key
from .instructions import Circuit, Instruction, Stretch
from .lengths import Length, Lengths, Time, pulse_groups

IDLE, UNKNOWN_WAIT, OTHER = "idle", "unknown wait", "other"


class Slot(NamedTuple):
    """A stretch of one qubit's time. `role` is IDLE, UNKNOWN_WAIT, or the role of a gate, or "part" of a pulse.

    A wait belongs to the instruction that it precedes, and has no `length`. Parts of one pulse share their `group`.
    """

    role: str
    start: Time
    end: Time
    epoch: int
    instruction: Instruction
    length: Length | None = None
    group: int | None = None


@dataclass
class Timelines:
    """`unknown` lists the gates whose lengths are missing, and `free` the stretches that nothing fixes."""

    circuit: Circuit
    lengths: Lengths
    slots: dict[int, list[Slot]]
    unknown: dict[Key, None]
    free: set[Stretch]


class _Pass:
    """One run through the circuit with given values for the stretches. It finds values for those that have none."""

    def __init__(self, circuit: Circuit, lengths: Lengths, groups: dict[int, int], values: dict[Stretch, Time]) -> None:
        self.circuit, self.lengths, self.groups, self.values = circuit, lengths, groups, values
        self.slots: dict[int, list[Slot]] = defaultdict(list)
        self.clocks: dict[int, tuple[Time, int]] = defaultdict(lambda: (0, 0))
        self.unknown: dict[Key, None] = {}
        self.fresh = count(1)
        self.epoch_after: dict[tuple[int, object], int] = defaultdict(self.fresh.__next__)
        self.boxes: list[tuple[Time, int]] = []
        # The multiple of each open stretch that a qubit has passed since it last waited for others.
        self.slopes: dict[int, dict[Stretch, Time]] = defaultdict(dict)
        self.open: set[Stretch] = set()
        self.solved: dict[Stretch, Time] = {}

    def run(self) -> _Pass:
        for index, instruction in enumerate(self.circuit.instructions):
            try:
                self._place(index, instruction)
            except InputError as error:
                raise type(error)(f"{self.circuit.name}, {self.circuit.where(instruction)}: {error}") from None
        return self

    def _latest(self, instruction: Instruction) -> tuple[Time, int]:
        """When all its qubits are free. A branch also waits for classical results, for an unknown time."""
        clocks = [self.clocks[qubit] for qubit in instruction.qubits]
        time, epoch = max(clocks, default=(0, 0))
        comparable = all(other in (0, epoch) for _, other in clocks) and instruction.kind != "branch"
        return time, epoch if comparable else next(self.fresh)

    def _wait_until(self, clock: tuple[Time, int], instruction: Instruction) -> None:
        if self.open:
            self._solve(clock, instruction.qubits)
        for qubit in instruction.qubits:
            time, epoch = self.clocks[qubit]
            if (time, epoch) != clock:
                self.slots[qubit].append(
                    Slot(IDLE if epoch == clock[1] else UNKNOWN_WAIT, time, clock[0], epoch, instruction)
                )
                self.clocks[qubit] = clock

    def _solve(self, clock: tuple[Time, int], qubits: tuple[int, ...]) -> None:
        """A stretch takes the least value for which some qubit that holds it need not wait."""
        slopes = {qubit: self.slopes.pop(qubit, {}) for qubit in qubits}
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
        self.solved = found | self.solved

    def _time(self, length: Length, qubits: tuple[int, ...]) -> Time:
        if length.stretch is None or length.stretch in self.values:
            time = length.fixed + length.slope * self.values[length.stretch] if length.stretch else length.fixed
            if time < 0:
                raise InputError(f"the length {time} is negative.")
            return time
        self.open.add(length.stretch)
        for qubit in qubits:
            self.slopes[qubit][length.stretch] = self.slopes[qubit].get(length.stretch, 0) + length.slope
        return length.fixed

    def _box_end(self, instruction: Instruction) -> tuple[Time, int]:
        (start, epoch), latest = self.boxes.pop(), self._latest(instruction)
        length = self.lengths.of_duration(instruction.length) if instruction.length else None
        if length is None or length.stretch:
            return latest
        if latest[0] > start + length.fixed:
            raise InputError(f"the box holds more than its length of {length.fixed}.")
        return start + length.fixed, epoch

    def _place(self, index: int, instruction: Instruction) -> None:
        kind = instruction.kind
        if kind == "end of box":
            self._wait_until(self._box_end(instruction), instruction)
        elif len(instruction.qubits) > 1 or kind in ("branch", "box"):
            self._wait_until(clock := self._latest(instruction), instruction)
            self.boxes += [clock] * (kind == "box")
        if kind not in ("barrier", "box", "end of box") and instruction.qubits:
            self._occupy(instruction, self.groups.get(index))

    def _occupy(self, instruction: Instruction, group: int | None) -> None:
        qubits, gate = instruction.qubits, instruction.gate
        start, epoch = self.clocks[qubits[0]]
        try:
            length = self.lengths.of(instruction, group is not None)
        except InputError as error:  # This matters only if a window that is read touches it.
            length, instruction = None, instruction._replace(doubt=f"the length of {instruction.name}: {error}")
        if not (length and length.known) and not instruction.doubt:
            self.unknown[instruction.name, qubits] = None
        if length is None:
            # One-qubit gates of one name are taken to be equally long, so that qubits prepared alike stay in step.
            alike = instruction.name if gate and not instruction.doubt else (instruction.name, qubits)
            clock = start, next(self.fresh) if instruction.doubt else self.epoch_after[epoch, alike]
            role = OTHER
        else:
            clock = start + self._time(length, qubits), epoch
            role = (
                "part" if group is not None else gate.role if gate else IDLE if instruction.kind == "delay" else OTHER
            )
        slot = Slot(IDLE if role == "identity" else role, start, clock[0], epoch, instruction, length, group)
        for qubit in qubits:
            self.slots[qubit].append(slot)
            self.clocks[qubit] = clock


def schedule(circuit: Circuit, lengths: Lengths) -> Timelines:
    """A stretch that nothing fixes is given the value 1, which serves where only ratios matter."""
    _ = lengths.pi_width  # A bad width is the option's fault, not that of the first pulse.
    groups = {} if circuit.version else pulse_groups(circuit.instructions)
    done = _Pass(circuit, lengths, groups, {}).run()
    free = done.open - set(done.solved)
    if done.open:
        done = _Pass(circuit, lengths, groups, done.solved | dict.fromkeys(free, 1)).run()
    return Timelines(circuit, lengths, dict(sorted(done.slots.items())), done.unknown, free)


def doubt_of(slot: Slot) -> str | None:
    return slot.instruction.doubt or (slot.instruction.gate.doubt if slot.instruction.gate else None)


def unreadable(circuit: Circuit, slot: Slot) -> InputError:
    return InputError(f"{circuit.where(slot.instruction)}: {doubt_of(slot)}")


def require_readable_delays(timelines: Timelines, qubits: list[int]) -> None:
    for qubit in qubits:
        for slot in timelines.slots.get(qubit, ()):
            if slot.role == OTHER and slot.instruction.kind in ("delay", "gate") and slot.instruction.doubt:
                raise unreadable(timelines.circuit, slot)

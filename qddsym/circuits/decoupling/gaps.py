"""The idle time of a circuit that may be written anew, and the edits that put pulses into it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..lengths import Time
from ..runs import END, Runs
from ..scheduler import IDLE, Slot
from ..windows import Window
from .edits import BARRIER, Edits, Item, PulseGate


@dataclass
class Segment:
    """Idle time on one qubit that no barrier cuts. `first` is the place of its first slot on the qubit."""

    qubit: int
    first: int
    slots: list[Slot]

    @property
    def start(self) -> Time:
        return self.slots[0].start

    @property
    def end(self) -> Time:
        return self.slots[-1].end


@dataclass
class Gap:
    """Segments of one window that only barriers separate. An even number of pulses may go into them."""

    window: Window
    segments: list[Segment]
    gate: PulseGate

    @property
    def start(self) -> Time:
        return self.segments[0].start

    @property
    def end(self) -> Time:
        return self.segments[-1].end

    def touches_a_composite_pulse(self) -> bool:
        """A pulse right beside such as sx sx would be read as a part of it."""
        first, last = self.segments[0], self.segments[-1]
        places = (first.first - 1 - self.window.first, last.first + len(last.slots) - self.window.first)
        return any(0 <= place < len(self.window.slots) and self.window.slots[place].role == "part" for place in places)


class IdleTime:
    """`segments` has all the idle time that is no `id` gate, and lies outside compound statements.

    It leaves out the qubits that take `no_delay`.
    """

    def __init__(self, runs: Runs, no_delay: frozenset[int]) -> None:
        self.runs, circuit = runs, runs.timelines.circuit
        self._statement_of = [number for number, own in enumerate(circuit.statement_ranges()) for _ in own]
        self._statement_of.append(len(circuit.statements))
        self._numbers: dict[int, list[int]] = defaultdict(list)
        for number, instruction in enumerate(circuit.instructions):
            for qubit in instruction.qubits:
                self._numbers[qubit].append(number)
        self.segments = {
            qubit: [] if qubit in no_delay else list(self._segments(qubit)) for qubit in runs.timelines.slots
        }

    def _is_editable(self, slot: Slot, previous: int) -> bool:
        """`previous` is the index of the instruction before the slot's own on this qubit, or −1."""
        if slot.instruction is END:
            return True
        statement = self._statement_of[slot.number]
        if not (own := self.runs.timelines.circuit.statements[statement]).compound:
            return slot.is_wait or (slot.instruction.kind == "delay" and not own.is_kept)
        return slot.is_wait and (previous < 0 or self._statement_of[previous] < statement)

    def _segments(self, qubit: int) -> Iterator[Segment]:
        numbers = self._numbers[qubit]
        previous_of = dict(zip([*numbers, len(self._statement_of) - 1], [-1, *numbers]))
        segment = None
        for place, slot in enumerate(self.runs.timelines.slots[qubit]):
            if slot.role != IDLE or not self._is_editable(slot, previous_of[slot.number]):
                continue
            if segment and self._continues(segment, place, slot, previous_of[slot.number]):
                segment.slots.append(slot)
            else:
                segment = Segment(qubit, place, [slot])
                yield segment

    @staticmethod
    def _continues(segment: Segment, place: int, slot: Slot, previous: int) -> bool:
        last = segment.slots[-1]
        holds_others = not slot.is_wait and len(slot.instruction.qubits) > 1
        follows = last.number == (slot.number if last.is_wait else previous)
        return place == segment.first + len(segment.slots) and follows and not holds_others

    def gaps(self, qubit: int, gate: PulseGate) -> Iterator[Gap]:
        """Those in the windows that count."""
        segments, at = self.segments[qubit], 0
        for window in self.runs.windows[qubit]:
            gaps: list[Gap] = []
            reached = -1
            while at < len(segments) and (segment := segments[at]).first < window.first + len(window.slots):
                if segment.first == reached:
                    gaps[-1].segments.append(segment)
                elif segment.first >= window.first:
                    gaps.append(Gap(window, [segment], gate))
                reached, at = segment.first + len(segment.slots) if gaps else -1, at + 1
            yield from gaps

    def fixed_times(self) -> tuple[Time, Time]:
        """The idle time in the windows that count which cannot be written anew: that which is marked, and the rest."""
        totals: dict[bool, Time] = {True: 0, False: 0}
        statements = self.runs.timelines.circuit.statements
        for qubit, windows in self.runs.windows.items():
            editable = {each.first + k for each in self.segments[qubit] for k in range(len(each.slots))}
            for place, slot in (pair for window in windows for pair in enumerate(window.slots, window.first)):
                if slot.role == IDLE and place not in editable:
                    is_kept = slot.instruction is not END and statements[self._statement_of[slot.number]].is_kept
                    totals[is_kept] += slot.end - slot.start
        return totals[True], totals[False]

    def edits(self, gaps: Sequence[Gap], starts: Sequence[Sequence[Time]], in_one_unit: bool) -> Edits:
        """With pulses at these `starts` in each gap. Every wait becomes a delay, so that all times are fixed.

        With `in_one_unit`, every delay is given in the unit of the device.
        """
        filled = {
            (segment.qubit, segment.first): items
            for gap, own in zip(gaps, starts)
            if own
            for segment, items in zip(gap.segments, _fillings(gap, own))
        }
        edits = Edits()
        segments = [segment for own in self.segments.values() for segment in own]
        rewritten = {
            (each.qubit, each.first) for each in segments if self._must_change(each, in_one_unit)
        } | filled.keys()
        for segment in segments:
            if (segment.qubit, segment.first) in rewritten:
                plain: list[Item] = [segment.end - segment.start] if segment.end > segment.start else []
                self._replace(edits, segment, filled.get((segment.qubit, segment.first), plain))
        return edits

    def _must_change(self, segment: Segment, in_one_unit: bool) -> bool:
        """A delay stays as the user wrote it if it is on one qubit, is constant, and neither gets a pulse nor grows."""
        for slot in segment.slots:
            length, written = slot.length, slot.instruction.length
            if not length or length.is_rounded or length.stretch is not None or len(slot.instruction.qubits) > 1:
                return True
            if in_one_unit and written and any(unit != self.runs.timelines.lengths.unit for _, unit in written.terms):
                return True
        return False

    def _replace(self, edits: Edits, segment: Segment, items: list[Item]) -> None:
        """A delay on several qubits leaves a barrier behind."""
        for slot in (slot for slot in segment.slots if not slot.is_wait):
            fillings, qubits = edits.instead.setdefault(self._statement_of[slot.number], []), slot.instruction.qubits
            if len(qubits) > 1 and not fillings:
                fillings.append((qubits, [BARRIER]))
        first = segment.slots[0]
        table = edits.before if first.is_wait else edits.instead
        table[self._statement_of[first.number]].append(((segment.qubit,), items))


def _fillings(gap: Gap, starts: Sequence[Time]) -> Iterator[list[Item]]:
    """For each of its segments. No pulse lies across two."""
    at = 0
    for segment in gap.segments:
        items: list[Item] = []
        time = segment.start
        while at < len(starts) and starts[at] + gap.gate.length <= segment.end:
            items += [starts[at] - time, *gap.gate.calls(at)]
            time, at = starts[at] + gap.gate.length, at + 1
        yield [item for item in (*items, segment.end - time) if item]

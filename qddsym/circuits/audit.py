"""What a circuit's decoupling leaves of static Z and ZZ terms, and what the audit does not see."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from ..support.errors import InputError, first_few, located
from ..support.tasks import Watch
from .device import Device, key_text
from .instructions import Circuit
from .lengths import Lengths, Time, time_text
from .noise import Rates
from .plausibility import implausible, stray_pairs
from .rows import PairRow, Rows, WindowRow
from .scheduler import IDLE, OTHER, UNKNOWN_WAIT, Slot, Timelines, doubt_of, require_readable_delays, schedule
from .stretches import Remainder, StretchedWait, remainders, stretched_waits, uncovered_pairs, without
from .windows import windows_on

if TYPE_CHECKING:
    from .estimate import Estimate
    from .runs import Runs
    from .terms import Terms

_NAMED = 8


def listed(missing: list[str]) -> str:
    """The keys or, if they are many, the names of their gates."""
    names = missing if len(missing) <= _NAMED else list(dict.fromkeys(key.split()[0] for key in missing))
    return first_few(names, 3 * _NAMED)


def pairs_text(pairs: list[tuple[int, int]]) -> str:
    return "; ".join(f"{a},{b}" for a, b in pairs)


def lacking_lengths(device: Device, circuit: Circuit, missing: list[str]) -> InputError:
    return InputError(f'{device.name}, key "durations": {circuit.name} also needs the length of {listed(missing)}.')


def _between_operations(slots: list[Slot]) -> list[Slot]:
    operations = [place for place, slot in enumerate(slots) if slot.role == OTHER]
    return slots[operations[0] : operations[-1]] if operations else []


def _only_ever_last(timelines: Timelines) -> set[str]:
    """The names of the instructions that end some qubit's timeline, and come nowhere else on it."""
    names = set()
    for *earlier, last in timelines.slots.values():
        if all(slot.instruction.name != last.instruction.name for slot in earlier):
            names.add(last.instruction.name)
    return names


class Findings:
    """Each is worked out when it is first asked for.

    `outside` are the windows before a qubit's first operation or after its last. `pairs` and `estimate` are None if
    they would need the `missing` gate lengths.
    """

    def __init__(self, timelines: Timelines, stretched: list[StretchedWait], rates: Rates, watch: Watch) -> None:
        self.timelines, self.stretched, self.rates, self._watch = timelines, stretched, rates, watch
        self._every = {qubit: windows_on(timelines, qubit, gapless=True) for qubit in timelines.slots}
        self._counted = {
            qubit: [each for each in own if each.inner and each.idle] for qubit, own in self._every.items()
        }

    @cached_property
    def _unknown_waits(self) -> list[Slot]:
        between = (slot for slots in self.timelines.slots.values() for slot in _between_operations(slots))
        return [slot for slot in between if slot.role == UNKNOWN_WAIT]

    @cached_property
    def missing(self) -> list[str]:
        """The gates whose lengths are needed to lay the qubits' timelines side by side."""
        if not self.timelines.unknown:
            return []
        between = (slot for slots in self.timelines.slots.values() for slot in _between_operations(slots))
        assumed = any(slot.length and not slot.length.known for slot in between)
        unplaced = any(window.epoch for own in self._counted.values() for window in own)
        if not (assumed or unplaced or self._unknown_waits):
            return []
        needless = _only_ever_last(self.timelines)
        return [key_text(key) for key in self.timelines.unknown if key[0] not in needless]

    @cached_property
    def neighbours(self) -> list[tuple[int, int]]:
        device = self.timelines.lengths.device
        if device and device.coupling is not None:
            return sorted(pair for pair in device.coupling if all(qubit in self.timelines.slots for qubit in pair))
        return sorted(self._joined)

    @cached_property
    def _joined(self) -> set[tuple[int, int]]:
        """The pairs that share a gate."""
        joined = {each.qubits for each in self.timelines.circuit.instructions if each.kind == "other"}
        return {(min(qubits), max(qubits)) for qubits in joined if len(set(qubits)) == 2}

    @cached_property
    def _rows(self) -> Rows:
        return Rows(self.timelines, self._every, placed=not self.missing)

    @cached_property
    def windows(self) -> list[WindowRow]:
        rows: list[WindowRow] = []
        for done, own in enumerate(self._counted.values()):
            self._watch.report("Proving the windows", done / len(self._counted))
            rows += map(self._rows.of_window, own)
        return rows

    @cached_property
    def outside(self) -> list[WindowRow]:
        windows = (window for own in self._every.values() for window in own)
        return [self._rows.of_window(window) for window in windows if window.idle and not window.inner]

    @cached_property
    def pairs(self) -> list[PairRow] | None:
        if self.missing:
            return None
        counted = self._counted
        return [
            row for a, b in self.neighbours for row in self._rows.of_neighbours(counted.get(a, []), counted.get(b, []))
        ]

    @cached_property
    def runs(self) -> Runs:
        from .runs import runs_of  # NumPy is slow to import.

        return runs_of(self.timelines, self._every)

    @cached_property
    def remainders(self) -> list[Remainder]:
        """What the pulses between stretches leave."""
        return list(remainders(self.stretched, self.neighbours))

    @cached_property
    def uncovered(self) -> list[tuple[int, int]]:
        """The neighbours whose ZZ the `remainders` say nothing about."""
        return uncovered_pairs(self.stretched, self.neighbours)

    def terms(self) -> Terms:
        from .terms import Terms

        seconds = float(self.timelines.lengths.unit_in_seconds or 0) / 2
        return Terms(self.runs, self.runs.pieces, self.neighbours, self.rates, seconds)

    @cached_property
    def estimate(self) -> Estimate | None:
        if self.timelines.lengths.unit_in_seconds is None or self.missing:
            return None
        from .estimate import estimate_of

        self._watch.report("Estimating")
        counts = Counter({qubit: sum(len(each.flips) for each in own) for qubit, own in self.runs.windows.items()})
        for wait in self.stretched:
            counts[wait.qubit] += len(wait.centres)
        return estimate_of(self.terms(), self.runs, counts, self.rates)

    @property
    def length(self) -> Time | None:
        """That of the whole circuit, in which a branch counts as nothing. None if the length of a gate is missing."""
        return None if self.timelines.unknown else self.timelines.known_length

    def _idle_outside(self) -> tuple[Time, Time]:
        """All the idle time outside the counted windows, and the part of it that follows a last gate."""
        from .runs import to_the_end

        total: Time = 0
        after_gates: Time = 0
        for slots in to_the_end(self.timelines).slots.values():
            operations = [place for place, slot in enumerate(slots) if slot.role == OTHER]
            first, last = (operations[0], operations[-1]) if operations else (len(slots), len(slots))
            before, after = (
                sum(s.end - s.start for s in own if s.role == IDLE) for own in (slots[:first], slots[last:])
            )
            total += before + after
            if operations and not (slots[last].instruction.is_measurement or slots[last].instruction.is_reset):
                after_gates += after
        return total, after_gates

    def _uncounted(self) -> Iterator[str]:
        timelines, circuit, device = self.timelines, self.timelines.circuit, self.timelines.lengths.device
        total, after_gates = self._idle_outside()
        if total:
            unit = timelines.lengths.unit or "slots"
            part = f" ({time_text(after_gates, unit)} after gates that no measurement follows)" if after_gates else ""
            yield f"{time_text(total, unit)} of idle time before a qubit's first operation or after its last{part}"
        if waits := self._unknown_waits:
            yield f"{len(waits):,} wait(s) of unknown length"
        if timelines.has_branches:
            yield "idle time inside branches"
        if not self.missing and (apart := self._neighbours_out_of_step()):
            yield f"ZZ on the pair(s) {pairs_text(apart)}, while their clocks differ by an unknown time"
        if len(timelines.slots) > 1 and not (device and device.coupling is not None):
            yield "ZZ between qubits that share no gate, since no coupling is given"
        if not timelines.follows_starts and len(timelines.slots) > 1 and self._is_unscheduled():
            starts = "its start times need a device" if circuit.unusable_schedule else "it is not fully scheduled"
            yield f"any other timing of the circuit: {starts}, so each gate is taken to start as soon as it can"

    def _neighbours_out_of_step(self) -> list[tuple[int, int]]:
        """One has a window at a time that the other's clock never reaches."""
        if not self.timelines.has_branches:
            return []
        epochs = {qubit: {slot.epoch for slot in slots} for qubit, slots in self.timelines.slots.items()}
        idle = {qubit: {window.epoch for window in own} for qubit, own in self._counted.items()}
        return [(a, b) for a, b in self.neighbours if idle[a] - epochs[b] or idle[b] - epochs[a]]

    def notes_on_the_device(self) -> Iterator[str]:
        """On figures that are unusual or not used, and on gates that its coupling does not know."""
        device, stated = self.timelines.lengths.device, self.rates.stated
        yield from implausible(stated)
        if device and device.coupling is not None:
            yield from stray_pairs(stated.get("zz_rate", {}), device.coupling)
            if unlisted := sorted(self._joined - device.coupling):
                yield f"The coupling lacks the pair(s) {pairs_text(unlisted)}, which share a gate. No ZZ is counted."
        else:
            used = {
                pair: rate
                for pair, rate in stated.get("zz_rate", {}).items()
                if self.timelines.slots.keys() >= set(pair)
            }
            yield from stray_pairs(used, self._joined)

    def _is_unscheduled(self) -> bool:
        waits = (slot.is_wait for slots in self.timelines.slots.values() for slot in slots)
        return not self.timelines.circuit.has_delays or any(waits)

    @cached_property
    def not_counted(self) -> list[str]:
        """What the shares leave out in this circuit."""
        return list(self._uncounted())

    def _notes(self) -> Iterator[str]:
        timelines = self.timelines
        if timelines.lengths.in_slots:
            yield "The circuit has no delays and there is no device, so each gate takes one equal slot."
        if self.missing:
            unusable = ""
            if timelines.circuit.unusable_schedule:
                unusable = " The circuit's own start times contradict each other or hide idle time."
            yield (
                f"The pairs need the lengths of {listed(self.missing)}: give a device.{unusable} "
                "Until then, pulses of unknown length take no time, and waits of unknown length are left out."
            )
        elif timelines.has_branches:
            yield "A branch takes an unknown time. The audit counts only the idle time before and after it."
        others = (slot for slots in timelines.slots.values() for slot in slots if slot.role == OTHER)
        if slot := next((slot for slot in others if slot.instruction.kind != "branch" and doubt_of(slot)), None):
            where = timelines.circuit.where(slot.instruction)
            yield f"A gate that cannot be read ends its window, as at {where}: {doubt_of(slot)}"
        yield from self.notes_on_the_device()
        yield from timelines.circuit.notes

    @cached_property
    def notes(self) -> list[str]:
        return list(self._notes())


def readable_timelines(
    circuit: Circuit, scheduled: Callable[[Circuit], Timelines]
) -> tuple[Timelines, list[StretchedWait]]:
    """Refuses a circuit whose idle time is not known. Pulses between stretches are taken out, and listed."""
    timelines = scheduled(circuit)
    with located(circuit.name, ", "):
        require_readable_delays(timelines, list(timelines.slots))
    if not timelines.free:
        return timelines, []
    if (waits := stretched_waits(timelines)) is None:
        name = min(timelines.free).name
        raise InputError(f"{circuit.name}: nothing fixes the stretch {name}, so there are no times to audit.")
    return scheduled(without(circuit, waits)), waits


def rates_for(circuit: Circuit, device: Device | None, options: Mapping[str, object]) -> Rates:
    return Rates(options, device, device.gate_names if device else {each.name for each in circuit.instructions})


def audit_circuit(
    circuit: Circuit, device: Device | None, pulse_width: object, options: Mapping[str, object], watch: Watch
) -> Findings:
    """`options` are those of the estimate."""
    rates = rates_for(circuit, device, options)
    watch.report("Scheduling")
    timelines, stretched = readable_timelines(
        circuit, lambda own: schedule(own, Lengths(own, device, pulse_width, None))
    )
    findings = Findings(timelines, stretched, rates, watch)
    if findings.missing and device:
        raise lacking_lengths(device, circuit, findings.missing)
    return findings

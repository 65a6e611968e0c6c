"""From a circuit to the edits that decouple it, and back to a result that is checked."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

from ...quantities.qubits import among
from ...support.errors import InputError, first_few, located
from ...support.spelling import option
from ...support.tasks import Watch
from ..audit import Findings, lacking_lengths, rates_for, readable_timelines
from ..device import Device, key_text
from ..instructions import Circuit
from ..lengths import Time
from ..scheduler import Timelines, schedule
from . import remarks
from .branches import stretching
from .checking import Mismatch, check, check_stretched
from .edits import Edits, PulseGate, pulse_gate
from .gaps import Gap, IdleTime
from .problem import problem_of
from .rooms import is_within_limits
from .timing import clock_of, fixed_timelines, lengths_on, with_unknown_delays_as_branches

_BOOSTS = (4.0, 1.0)
"""The errors of one qubit also add up across its runs, so a spread v asks for too few pulses, and min(1, 4v) does
better. The drift is then taken at its worst too, since a device does not report it. If that would raise the estimate,
the estimate itself is minimised."""


class Editable(Protocol):
    """A circuit in the form in which it came. `circuit` is that as it is read."""

    circuit: Circuit
    in_one_unit: bool

    def edited(self, edits: Edits, timelines: Timelines) -> Self: ...


Source = TypeVar("Source", bound=Editable)


@dataclass(frozen=True)
class Outcome(Generic[Source]):
    """`written` is the new source, in which `pulses` were added."""

    written: Source
    before: Findings
    after: Findings
    pulses: int
    notes: list[str]


def _total(findings: Findings) -> float:
    return findings.estimate.total if findings.estimate else float("inf")


@contextmanager
def _checked(name: str) -> Iterator[None]:
    try:
        yield
    except Mismatch as error:
        raise InputError(f"{name}: the result fails its exact check ({error}), so none is given.") from None


class Planner:
    """`options` are those of the estimate. `only` names the qubits that may get pulses, or is None."""

    def __init__(self, device: Device, options: Mapping[str, object], only: object, watch: Watch) -> None:
        self.device, self.options, self.only, self.watch = device, options, only, watch
        self.clock = clock_of(device)
        self.notes: list[str] = []
        self._why_no_pulse = ""

    def _findings(self, source: Editable, may_move: bool) -> Findings:
        def scheduled(circuit: Circuit) -> Timelines:
            if may_move:
                return fixed_timelines(circuit, self.device, self.notes)
            return schedule(circuit, lengths_on(circuit, self.device))

        circuit = with_unknown_delays_as_branches(source.circuit)
        rates = rates_for(circuit, self.device, self.options)
        self.watch.report("Scheduling")
        findings = Findings(*readable_timelines(circuit, scheduled), rates, self.watch)
        if unknown := [key for key in findings.timelines.unknown if key[0] != "branch"]:
            raise lacking_lengths(self.device, circuit, list(map(key_text, unknown)))
        if findings.estimate is None:
            raise InputError(f'{self.device.name}: the key "dt" is needed, to turn ticks into seconds.')
        return findings

    def _chosen(self, findings: Findings) -> list[int] | None:
        with located(option("only")):
            return None if self.only is None else among(self.only, findings.timelines.slots)

    def _pulse_gates(self, findings: Findings) -> dict[int, PulseGate | None]:
        device, lengths, runs = self.device, findings.timelines.lengths, findings.runs
        idle = {qubit for qubit, own in runs.windows.items() if own} | {qubit for qubit, _ in runs.waiting}
        idle = idle if (chosen := self._chosen(findings)) is None else idle.intersection(chosen)
        gates = {qubit: pulse_gate(device, lengths, self.clock, qubit) for qubit in sorted(idle - device.no_delay)}
        if gates and not any(gates.values()) and device.basis is None:
            raise InputError(f"{device.name} gives no length for a π pulse: x or sx with an rz of no length, rx, or r.")
        lacking = {"π pulse": [qubit for qubit in gates if not gates[qubit]], "delay": sorted(idle & device.no_delay)}
        for what, qubits in lacking.items():
            if qubits:
                self.notes.append(
                    f"The device has no {what} on the qubit(s) {first_few(qubits, 12)}, which are left alone."
                )
        return gates

    def _stretched(self, source: Source, before: Findings) -> tuple[Source, Findings]:
        """The source with pulses between stretches, and its findings."""
        edits, decoupled, left = stretching(before, self._pulse_gates(before))
        if left:
            self.notes.append(
                f"{left:,} wait(s) for a branch get no pulses. The qubit needs a π pulse of one gate, "
                "and its last instruction must come before the branch, and end before that starts."
            )
        if not decoupled:
            return source, before
        written = source.edited(edits, before.timelines)
        after = self._findings(written, may_move=True)
        with _checked(source.circuit.name):
            check_stretched(before, after, decoupled)
        if _total(after) > _total(before):
            self.notes.append(
                "The pulses between stretches raise the estimate. It counts their errors, but leaves out the waits of "
                "unknown length that they protect."
            )
        return written, after

    def _placed(self, before: Findings, gaps: list[Gap], limit: Time | None, boost: float) -> list[list[Time]]:
        """The starts of the pulses in each gap."""
        with located(before.timelines.circuit.name):
            problem = problem_of(before, gaps, self.clock, limit, boost)
        if not problem.rooms:
            return [[] for _ in gaps]
        from .optimiser import annealing  # Numba is slow to import.

        found = annealing.optimise(problem, lambda done: self.watch.report("Placing pulses", done))
        if missed := {room.gap for room, own in zip(problem.rooms, found) if not is_within_limits(room, own)}:
            self.notes.append(f"In {len(missed):,} place(s), no pulses fit that keep the free time within --max-gap.")
        return problem.starts_by_gap(gaps, found)

    def _filled(self, source: Source, before: Findings, edits: Edits) -> tuple[Source, Findings, int]:
        self.watch.report("Checking")
        written = source.edited(edits, before.timelines)
        after = self._findings(written, may_move=False)
        with _checked(source.circuit.name):
            return written, after, check(before.timelines, after.timelines, self.clock)

    def _decoupled(
        self, source: Source, before: Findings, max_gap: object, stretch: bool
    ) -> tuple[Source, Findings, int]:
        """With pulses in the idle time whose length is known."""
        limit = None if max_gap is None else before.timelines.lengths.time_of(max_gap, option("max_gap"))
        idle, gates = IdleTime(before.runs, self.device.no_delay), self._pulse_gates(before)
        gaps = [gap for q, gate in gates.items() if gate for gap in idle.gaps(q, gate) if gap.end > gap.start]
        self.notes += remarks.what_is_left(before, idle, self.device, stretch)
        self._why_no_pulse = remarks.why_no_pulse(before, gaps, self._chosen(before))
        for boost in _BOOSTS:
            written, after, pulses = self._filled(
                source, before, idle.edits(gaps, self._placed(before, gaps, limit, boost), source.in_one_unit)
            )
            if _total(after) <= _total(before) or not pulses:
                return written, after, pulses
            if limit is not None:
                self.notes.append("--max-gap asks for more pulses than the noise repays, so the estimate rises.")
                return written, after, pulses
        return self._filled(source, before, idle.edits(gaps, [[] for _ in gaps], source.in_one_unit))

    def outcome(self, source: Source, max_gap: object, stretch: bool) -> Outcome[Source]:
        before = fenced = self._findings(source, may_move=True)
        if stretch:
            source, fenced = self._stretched(source, before)
        written, after, pulses = self._decoupled(source, fenced, max_gap, stretch)
        old, new = (sum(len(wait.centres) for wait in each.stretched) for each in (before, after))
        notes = [*self.notes, *remarks.short_delays(after, self.device), *after.notes_on_the_device()]
        if pulses + new == old:
            notes.append(self._why_no_pulse)
        return Outcome(written, before, after, pulses + new - old, list(dict.fromkeys(notes)))

"""From a circuit to the edits that decouple it, and back to a result that is checked."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any

from ...support.errors import InputError, first_few, located
from ...support.spelling import option
from ...support.tasks import Watch
from ..audit import Findings, audit_circuit, lacking_lengths, timelines_of
from ..device import Device, key_text
from ..instructions import Circuit
from ..lengths import Lengths, Time, time_text, whole_if_possible
from ..scheduler import Timelines
from .checking import Mismatch, check
from .gaps import Edits, Gap, IdleTime, pulse_gate
from .lateness import late_starts
from .problem import Clock, Problem, is_within_limits, problem_of

Rewrite = Callable[[Edits, Timelines], tuple[Any, Circuit]]
"""Applies the edits to the source. It gives the new source, and that as it is read again."""
_NANOSECOND = Fraction(1, 10**9)


@dataclass(frozen=True)
class Outcome:
    """`written` is the new source, in which `pulses` were added."""

    written: Any
    before: Findings
    after: Findings
    pulses: int
    notes: list[str]


def _is_unscheduled(circuit: Circuit) -> bool:
    return not circuit.has_delays and not circuit.starts


def _clock(lengths: Lengths, device: Device) -> Clock:
    """Without an alignment, the step is dt or, if that is not known, a nanosecond or less that divides every gate."""
    unit = lengths.unit_in_seconds or Fraction(1)
    if (step := device.alignment) is None and device.tick:
        step = device.tick / unit
    if step is None:
        step = (
            _NANOSECOND / unit / lcm(*((each * unit / _NANOSECOND).denominator for each in device.durations.values()))
        )
    return Clock(whole_if_possible(step), whole_if_possible(device.min_delay))


def _require_times(before: Findings, device: Device) -> None:
    timelines = before.timelines
    if timelines.unknown:
        raise lacking_lengths(device, timelines.circuit, [key_text(key) for key in timelines.unknown])
    if before.estimate is None:
        raise InputError(f'{device.name}: the key "dt" is needed, to turn ticks into seconds.')


def _gaps(idle: IdleTime, device: Device, notes: list[str]) -> list[Gap]:
    gates = {qubit: pulse_gate(device, qubit) for qubit, windows in idle.runs.windows.items() if windows}
    if gates and not any(gates.values()):
        raise InputError(f"{device.name} gives no length for a π pulse: x (with an rz of no length), rx or r.")
    if lacking := [qubit for qubit, gate in gates.items() if gate is None]:
        notes.append(f"The device has no π pulse on the qubit(s) {first_few(lacking, 12)}, which are left alone.")
    gaps = (gap for qubit, gate in gates.items() if gate for gap in idle.gaps(qubit, gate))
    return [gap for gap in gaps if gap.end > gap.start]


def _left_alone(before: Findings, idle: IdleTime) -> Iterator[str]:
    if before.timelines.has_branches:
        yield "A branch takes an unknown time. The branches, and the unknown part of each wait, are left alone."
    if fixed := idle.fixed_time():
        time = time_text(fixed, before.timelines.lengths.unit)
        yield f"{time} of idle time lies in id gates, loops, boxes or defined gates, and is left alone."


def _tuned(problem: Problem, tick: Callable[[float], None]) -> list[list[int]]:
    from .optimiser_compiled import optimise  # Numba is slow to import.

    return optimise(problem, tick)


def _total(findings: Findings) -> float:
    return findings.estimate.total if findings.estimate else float("inf")


def decouple_circuit(
    circuit: Circuit,
    device: Device,
    rates: Mapping[str, object],
    max_gap: object,
    rewrite: Rewrite,
    watch: Watch,
) -> Outcome:
    notes = []
    if _is_unscheduled(circuit) and not (soonest := timelines_of(circuit, device, None)).unknown:
        circuit.starts = late_starts(soonest)
        notes.append("The circuit has no delays, so it is scheduled as late as possible.")
    before = audit_circuit(circuit, device, None, rates, watch)
    _require_times(before, device)
    lengths, idle = before.timelines.lengths, IdleTime(before.runs)
    clock, gaps = _clock(lengths, device), _gaps(idle, device, notes)
    limit = None if max_gap is None else lengths.time_of(max_gap, option("max_gap"))
    with located(circuit.name):
        problem = problem_of(before, gaps, clock, limit)
    found = _tuned(problem, lambda done: watch.report("Placing pulses", done))

    def outcome(starts: list[list[Time]]) -> Outcome:
        watch.report("Checking")
        written, reread = rewrite(idle.edits(gaps, starts), before.timelines)
        after = audit_circuit(reread, device, None, rates, watch)
        try:
            pulses = check(before.timelines, after.timelines, clock)
        except Mismatch as error:
            raise InputError(f"{circuit.name}: the result fails its exact check ({error}), so none is given.") from None
        return Outcome(written, before, after, pulses, [*notes, *_left_alone(before, idle)])

    result = outcome([[whole_if_possible(start * problem.unit) for start in own] for own in found])
    if missed := sum(not is_within_limits(room, own) for room, own in zip(problem.rooms, found)):
        result.notes.append(f"In {missed:,} place(s), no pulses fit that keep the free time within --max-gap.")
    if _total(result.after) <= _total(before):
        return result
    if limit is None:
        return outcome([[] for _ in gaps])
    result.notes.append("--max-gap asks for more pulses than static noise repays, so the estimate rises.")
    return result

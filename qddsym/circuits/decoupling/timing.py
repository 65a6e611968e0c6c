"""Fixing the time of every gate before any pulse is placed: on the device's clock, and as late as possible."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ...quantities.times import SECONDS
from ..device import Device
from ..instructions import Circuit, Instruction
from ..lengths import Lengths, Time, whole_if_possible
from ..scheduler import Timelines, schedule

_NANOSECOND, _FEMTOSECOND = Fraction(1, 10**9), Fraction(1, 10**15)
_FINEST_STEP = 1000


class Clock(NamedTuple):
    """A pulse starts at a multiple of `step`, and a delay lasts at least `min_delay`, if it lasts at all."""

    step: Time
    min_delay: Time


def clock_of(device: Device) -> Clock:
    """Without an alignment the step is dt. Without that it is a nanosecond, or a part of one that divides each gate."""
    unit = (device.tick if device.unit == "dt" else SECONDS[device.unit]) or Fraction(1)
    if (step := device.alignment) is None and device.tick:
        step = device.tick / unit
    if step is None:
        parts = lcm(*((each * unit / _NANOSECOND).denominator for each in set(device.durations.values())))
        step = _NANOSECOND / unit / (parts if parts <= _FINEST_STEP else 1)
    return Clock(whole_if_possible(step), whole_if_possible(device.min_delay))


def lengths_on(circuit: Circuit, device: Device) -> Lengths:
    """Times are rounded to whole ticks, as Qiskit rounds them. Seconds are floats, and are cut to what one can hold.

    On a clock such as 1/9 ns, decimals only come near the times, and are rounded to a millionth of its step.
    """
    step = clock_of(device).step
    grain: Time = 1 if device.unit == "dt" else _FEMTOSECOND if device.unit == "s" else 0
    if device.unit != "dt" and 10**30 % step.denominator:
        grain = Fraction(step, 10**6)
    return Lengths(circuit, device, None, None, grain)


def with_unknown_delays_as_branches(circuit: Circuit) -> Circuit:
    """A delay with a parameter holds its qubit for an unknown time, just as a branch does."""
    instructions = [
        each._replace(kind="branch") if each.kind == "delay" and each.doubt else each for each in circuit.instructions
    ]
    return replace(circuit, instructions=instructions)


def _alignments(lengths: Lengths, device: Device) -> tuple[Time, Time]:
    """Of gates and of measurements. A device file's `alignment` binds the gates only if their lengths keep to it."""
    if device.gate_alignment or device.measure_alignment:
        return whole_if_possible(device.gate_alignment or 0), whole_if_possible(device.measure_alignment or 0)
    keys = {(each.name, each.qubits) for each in lengths.circuit.instructions}
    listed = (length.fixed for key in keys if (length := lengths.listed(*key)))
    step = whole_if_possible(device.alignment or 0)
    return (step, step) if step and not any(length % step for length in listed) else (0, 0)


def _steps(lengths: Lengths, device: Device) -> list[Time]:
    """For each instruction, what its start must be a multiple of. It is 0 if no delay could be put before it."""
    circuit, (for_gates, for_measurements) = lengths.circuit, _alignments(lengths, device)

    def step_of(instruction: Instruction) -> Time:
        if instruction.kind in ("delay", "barrier") or not device.no_delay.isdisjoint(instruction.qubits):
            return 0
        if instruction.kind == "branch":  # What follows it counts from its start.
            return max(for_gates, for_measurements)
        if instruction.is_measurement or instruction.is_reset:
            return for_measurements
        return 0 if instruction.gate and instruction.gate.role == "frame" else for_gates

    steps: list[Time] = [0] * len(circuit.instructions)
    if max(for_gates, for_measurements) > (device.unit == "dt") and not circuit.has_stretches:
        for block in _blocks(circuit):
            if len(block) == 1:
                steps[block[0]] = step_of(circuit.instructions[block[0]])
    return steps


def _blocks(circuit: Circuit) -> Iterator[range]:
    """The instructions that move together. Those of a compound statement keep their distances."""
    for statement, own in zip(circuit.statements, circuit.statement_ranges()):
        yield from [own] if statement.compound else (range(number, number + 1) for number in own)


def _leaving_no_short_wait(shift: Time, slacks: Collection[Time], least: Time, step: Time) -> Time:
    """The largest shift, up to this one and on the step, for which each slack − shift is 0 or at least `least`."""
    while short := [slack for slack in slacks if 0 < slack - shift < least]:
        shift = min(short) - least
        shift -= shift % step if step else 0
    return shift


def _late_starts(timelines: Timelines, steps: Sequence[Time], device: Device) -> list[Time | None]:
    """From timelines in which all starts as soon as it can.

    What follows a branch has no known start, and stays so. So does what no delay can hold back. Rounding to the clock
    can leave a wait below the device's shortest delay. That is made longer, and so may the circuit be.
    """
    circuit, begins, length = timelines.circuit, timelines.begins, timelines.known_length
    ends, coarsest = timelines.ends(), max(_alignments(timelines.lengths, device))
    starts: list[Time | None] = [None] * len(begins)
    is_free = not timelines.has_branches and device.no_delay.isdisjoint(timelines.slots)
    always_long_enough = 1 if device.unit == "dt" else 0  # No wait is shorter than a tick.
    least = whole_if_possible(device.min_delay) if is_free and always_long_enough < device.min_delay <= coarsest else 0
    deadlines: dict[Hashable, Time] = {}  # For each qubit and bit, the start of what is next on it.
    for block in filter(None, reversed(list(_blocks(circuit)))):
        wires = {k: circuit.instructions[k].wires for k in block}
        shift: Time = 0
        step = steps[block[0]] if len(block) == 1 else coarsest
        if is_known := not any(begins[k][1] for k in block):
            shift = min((deadlines.get(wire, length) - ends[k] for k in block for wire in wires[k]), default=0)
            shift = shift if least else max(0, shift)
        if step:
            shift -= shift % step
        if least:
            own = {
                qubit: deadlines.get(qubit, length) - ends[k] for k in block for qubit in circuit.instructions[k].qubits
            }
            shift = _leaving_no_short_wait(shift, own.values(), least, step)
        for k in reversed(block):
            deadlines.update(dict.fromkeys(wires[k], begins[k][0] + shift))
            if is_known and not device.no_delay.issuperset(circuit.instructions[k].qubits):
                starts[k] = begins[k][0] + shift
    if not least:
        return starts
    firsts = [deadlines[qubit] for qubit in timelines.slots]
    earliest = min(0, *firsts)
    lead = -_leaving_no_short_wait(earliest - earliest % (coarsest or 1), firsts, least, coarsest)
    return [None if start is None else start + lead for start in starts]


def _is_padded(timelines: Timelines, device: Device) -> bool:
    """Whether delays fill all the idle time, up to the end."""
    lanes = [slots for qubit, slots in timelines.slots.items() if qubit not in device.no_delay]
    ends = {slots[-1].end for slots in lanes if not slots[-1].epoch}
    return len(ends) < 2 and not any(slot.is_wait for slots in lanes for slot in slots)


def fixed_timelines(circuit: Circuit, device: Device, notes: list[str]) -> Timelines:
    """A circuit keeps its times if it has start times or stretches, or is fully padded, and is on the clock."""
    lengths = lengths_on(circuit, device)
    if any(not device.no_delay.isdisjoint(each.qubits) for each in circuit.instructions):
        circuit.starts = None
    timelines = schedule(circuit, lengths, steps := _steps(lengths, device))
    if timelines.unknown or timelines.follows_starts or circuit.has_stretches or _is_padded(timelines, device):
        return timelines
    if circuit.has_delays:
        notes.append("The circuit is not fully padded on the clock, so it is scheduled as late as its delays allow.")
    else:
        notes.append("The circuit has no delays, so it is scheduled as late as possible.")
    circuit.starts = _late_starts(timelines, steps, device)
    return schedule(circuit, lengths, steps)

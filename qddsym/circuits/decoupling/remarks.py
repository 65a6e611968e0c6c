"""What `decouple` says about the idle time that it leaves alone."""

from collections.abc import Iterator

from ..audit import Findings
from ..device import Device
from ..instructions import KEEP
from ..lengths import time_text
from .gaps import Gap, IdleTime


def what_is_left(before: Findings, idle: IdleTime, device: Device, stretch: bool) -> Iterator[str]:
    instructions, slots = before.timelines.circuit.instructions, before.timelines.slots
    unknown = {each.name for each in instructions if each.kind == "branch"}
    if "branch" in unknown and not stretch:
        yield (
            "A branch takes an unknown time, so the qubits that wait for it are left alone meanwhile. "
            "To decouple them too, on a device that takes stretches, use --stretch, or stretch=True in Python."
        )
    if unknown - {"branch"}:
        yield "A delay whose length is not known, such as one with a parameter, is left alone."
    delays = (slot.length for own in slots.values() for slot in own if slot.instruction.kind == "delay")
    if device.unit == "dt" and any(length and length.is_rounded for length in delays):
        yield "Delays are rounded to whole ticks."
    unit, (kept, fixed) = before.timelines.lengths.unit, idle.fixed_times()
    if kept:
        yield f"{time_text(kept, unit)} of idle time lies in delays that are marked {KEEP}, and is left alone."
    if fixed:
        places = "id gates, loops, boxes or defined gates"
        yield f"{time_text(fixed, unit)} of idle time lies in {places}, and is left alone."


def short_delays(after: Findings, device: Device) -> Iterator[str]:
    slots = (slot for own in after.timelines.slots.values() for slot in own if slot.instruction.kind == "delay")
    if count := sum(0 < slot.end - slot.start < device.min_delay for slot in slots):
        shortest = time_text(device.min_delay, device.unit)
        yield f"{count:,} delay(s) are shorter than the device's {shortest}, since the schedule leaves no more."


def why_no_pulse(before: Findings, gaps: list[Gap], chosen: list[int] | None) -> str:
    """`chosen` are the qubits that may get pulses, if the user has said so."""
    idle = {qubit for qubit, windows in before.runs.windows.items() if any(window.idle for window in windows)}
    if not idle:
        reason = "no qubit is idle for a known time after its first operation, while it is still needed"
    elif chosen is not None and idle.isdisjoint(chosen):
        reason = "none of the qubits in --only is idle between its operations"
    elif not gaps:
        reason = "all the idle time is left alone"
    elif all(gap.end - gap.start <= 2 * gap.gate.length for gap in gaps):
        reason = "no idle time is long enough for a pair of pulses"
    else:
        reason = "by the estimate, none would save more than it costs. A qubit in |0⟩ needs none, for example"
    return f"No pulse is added: {reason}."

"""Choosing the part of a circuit to read, and saying what was read and what was not."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...arithmetic.exact import Exact
from ...circuits.device import Device, key_text
from ...circuits.instructions import Circuit, Stretch
from ...circuits.lengths import Length, Lengths, Time, time_text
from ...circuits.scheduler import (
    IDLE,
    OTHER,
    UNKNOWN_WAIT,
    Slot,
    Timelines,
    doubt_of,
    require_readable_delays,
    schedule,
    unreadable,
)
from ...circuits.windows import Window, numbered, windows_on
from ...sequences.program import Pulse
from ...support.errors import InputError, first_few, located, printable
from ...support.spelling import option
from ..options import Reading
from ..schedule import Schedule

_LISTED = 4
Choice = list[Window]
"""One window on each qubit that is read."""


def _bounds(choice: Choice) -> tuple[Time, Time]:
    return max(window.start for window in choice), min(window.end for window in choice)


def _ending(circuit: Circuit, slot: Slot | None, nothing: str) -> str:
    if slot is None:
        return nothing
    what = f"{printable(slot.instruction.name):.40} at {circuit.where(slot.instruction)}"
    return f"a wait of unknown length for {what}" if slot.role == UNKNOWN_WAIT else what


def _extent(circuit: Circuit, choice: Choice) -> str:
    before, after = max(choice, key=lambda each: each.start).before, min(choice, key=lambda each: each.end).after
    return f"from {_ending(circuit, before, 'the start')} to {_ending(circuit, after, 'the end')}"


def _require_all_read(timelines: Timelines, qubits: list[int]) -> None:
    """Where no window is found, what could not be read is the likely cause."""
    slots = (slot for qubit in qubits for slot in timelines.slots.get(qubit, ()))
    if unread := next((slot for slot in slots if slot.role == OTHER and doubt_of(slot)), None):
        raise unreadable(timelines.circuit, unread)


def _require_no_hidden_pulse(timelines: Timelines, qubit: int) -> None:
    """What cannot be read, between two idle stretches, may be a pulse. To cut there could prove a fragment."""
    suspect, idle_before = None, False
    for slot in timelines.slots.get(qubit, ()):
        if slot.role == IDLE:
            if suspect:
                raise InputError(
                    f"{unreadable(timelines.circuit, suspect)} To read only a part, give {option('window')}."
                )
            idle_before = True
        elif slot.role == OTHER and doubt_of(slot):
            suspect = suspect or (slot if idle_before else None)
        elif slot.role == OTHER and slot.instruction.gate is None:
            suspect, idle_before = None, False


def _pick(circuit: Circuit, choices: list[Choice], window: int | None, subject: str) -> Choice:
    pulsed = [choice for choice in choices if any(each.has_pulses for each in choice)]
    pulsed = [choice for choice in pulsed if not choice[0].is_gapless] or pulsed
    if window is None and len(pulsed or choices) == 1:
        return (pulsed or choices)[0]
    if window is not None and window in range(len(choices)):
        return choices[window]
    listed = "; ".join(f"{number} {_extent(circuit, choice)}" for number, choice in enumerate(choices[:_LISTED]))
    raise InputError(
        f"other operations cut the idle time of {subject} into {len(choices)} window(s): "
        f"{listed}{'; ...' * (len(choices) > _LISTED)}. "
        f"Choose one, as in {option('window', 0)}, or list them with qddsym audit."
    )


def _only_qubit(timelines: Timelines) -> int:
    found = {qubit: windows for qubit in timelines.slots if (windows := windows_on(timelines, qubit))}
    qubits = [qubit for qubit, windows in found.items() if any(each.has_pulses for each in windows)] or list(found)
    qubits = qubits or [qubit for qubit in timelines.slots if windows_on(timelines, qubit, gapless=True)]
    if not qubits:
        with located(timelines.circuit.name, ", "):
            _require_all_read(timelines, list(timelines.slots))
        raise InputError(f"{timelines.circuit.name}: no qubit has idle time or π pulses. Is the circuit scheduled?")
    if len(qubits) > 1:
        raise InputError(
            f"{timelines.circuit.name}: there are windows on the qubits {first_few(qubits, 20)}. "
            f"Choose one, as in {option('qubit', qubits[0])}, or see them all with qddsym audit."
        )
    return qubits[0]


def _overlapping(timelines: Timelines, qubits: list[int]) -> list[Choice]:
    """The times for which all the qubits are in a window, as far as their clocks can be compared."""
    choices = [[window] for window in windows_on(timelines, qubits[0])]
    for qubit in qubits[1:]:
        others = windows_on(timelines, qubit)
        wider = ([*choice, other] for choice in choices for other in others if other.epoch == choice[0].epoch)
        choices = [choice for choice in wider if _bounds(choice)[0] < _bounds(choice)[1]]
    if not choices:
        missing = ", ".join(map(key_text, list(timelines.unknown)[:6]))
        advice = f" It may depend on the lengths of {missing}: give them with {option('target')}." * bool(missing)
        raise InputError(f"no time is known for which the qubits {', '.join(map(str, qubits))} are all idle.{advice}")
    return sorted(choices, key=lambda choice: not any(window.has_pulses for window in choice))


def _whole(timelines: Timelines, qubits: list[int]) -> Choice:
    """A file that qddsym wrote is one program, whatever its gates are."""
    choice = [Window(qubit, timelines.slots.get(qubit, []), None, None) for qubit in qubits]
    for slot in (slot for window in choice for slot in window.slots):
        if slot.role == UNKNOWN_WAIT or (slot.role == OTHER and (not slot.instruction.gate or doubt_of(slot))):
            where = timelines.circuit.where(slot.instruction)
            raise InputError(f"{where} is not a delay or a rotation, though the file is marked as one sequence.")
    if not all(window.slots for window in choice) or len({window.end for window in choice}) > 1:
        raise InputError("the qubits differ in total time.")
    return choice


def _named_windows(timelines: Timelines, qubits: list[int], numbers: list[int]) -> Choice:
    """One number for each qubit, as the audit lists a pair."""
    lists = [numbered(windows_on(timelines, qubit)) for qubit in qubits]
    if len(numbers) != len(qubits) or any(number >= len(own) for number, own in zip(numbers, lists)):
        counts = ", ".join(str(len(own)) for own in lists)
        raise InputError(
            f"{option('window')} needs one number, or one for each qubit. The qubits have {counts} window(s)."
        )
    choice = [own[number] for number, own in zip(numbers, lists)]
    if len({window.epoch for window in choice}) > 1 or _bounds(choice)[0] >= _bounds(choice)[1]:
        raise InputError("these windows are not known to overlap.")
    return choice


def _choose(timelines: Timelines, qubits: list[int], numbers: list[int]) -> Choice:
    circuit, window = timelines.circuit, numbers[0] if numbers else None
    with located(circuit.name, ", "):
        require_readable_delays(timelines, qubits)
        for qubit in qubits if window is None else ():
            _require_no_hidden_pulse(timelines, qubit)
    with located(circuit.name):
        if len(numbers) > 1:
            return _named_windows(timelines, qubits, numbers)
        if circuit.version and not window:
            return _whole(timelines, qubits)
        if len(qubits) > 1:
            return _pick(circuit, _overlapping(timelines, qubits), window, "these qubits")
        if not (windows := numbered(windows_on(timelines, qubits[0], gapless=True))):
            _require_all_read(timelines, qubits)
            having = [str(qubit) for qubit in timelines.slots if windows_on(timelines, qubit)]
            raise InputError(f"qubit {qubits[0]} has no window. These qubits do: {', '.join(having[:20]) or 'none'}.")
        return _pick(circuit, [[each] for each in windows], window, f"qubit {qubits[0]}")


def _free_stretch(timelines: Timelines, slots: list[Slot]) -> Slot | None:
    """The first whose length holds a stretch that nothing fixes."""
    return next((slot for slot in slots if slot.length and slot.length.stretch in timelines.free), None)


def _in_units_of(stretch: Stretch, window: Window) -> Window | None:
    """The window with the stretch as its unit, if the pulses' centres divide it alike for every stretch.

    A time in it is its value for a stretch of 0, plus a multiple of the stretch. The two must give each centre the
    same share of the whole. The pulses then have no known width.
    """
    fixed_slots, stretched_slots = [], []
    fixed: Time = 0
    slope: Time = 0
    for slot in window.slots:
        length = slot.length
        if length is None or length.stretch not in (None, stretch) or (length.slope and slot.role != IDLE):
            return None
        if length.fixed and slot.role not in (IDLE, "flip", "part"):
            return None
        unknown = Length(0, known=False) if length.fixed and slot.role != IDLE else length
        fixed_slots.append(slot._replace(start=fixed, end=fixed + length.fixed))
        stretched_slots.append(slot._replace(start=slope, end=slope + length.slope, length=unknown))
        fixed, slope = fixed + length.fixed, slope + length.slope
    stretched = replace(window, slots=stretched_slots)
    centres = zip(replace(window, slots=fixed_slots).flips, stretched.flips)
    only_flips = all(any(each.is_flip for each in rotations) for _, rotations in stretched.pulses())
    alike = not fixed or only_flips
    return stretched if alike and all(own * slope == share * fixed for own, share in centres) else None


def _without_free_stretch(timelines: Timelines, choice: Choice, first: Slot) -> tuple[Choice, str]:
    """A stretch that nothing fixes is harmless if no order depends on it. Gives the note that says so, too."""
    stretch = first.length and first.length.stretch
    windows = [stretch and _in_units_of(stretch, window) for window in choice]
    found = [window for window in windows if window]
    in_step = len({(window.start, window.end) for window in choice}) == 1 and len({each.end for each in found}) == 1
    if not stretch or len(found) < len(choice) or not in_step:
        raise InputError(
            f"{timelines.circuit.name}, {timelines.circuit.where(first.instruction)}: nothing fixes the stretch "
            f"{stretch and stretch.name}, and the ratios depend on it. Put the window in a box with a length."
        )
    return found, f"Nothing fixes the stretch {stretch.name}. It is the unit of time, since only ratios matter."


def _length_notes(timelines: Timelines, slots: list[Slot], reading: Reading) -> Iterator[str]:
    lengths = timelines.lengths
    gates = [slot for slot in slots if slot.instruction.gate and slot.length and slot.role != "frame"]
    listed = [slot for slot in gates if lengths.listed(slot.instruction.name, slot.instruction.qubits)]
    if lengths.in_slots:
        yield "The circuit has no delays, so each gate takes one equal slot."
    elif any(not slot.length.known for slot in gates if slot.length):
        cause = (
            "The circuit's start times contradict each other or hide idle time, so its gates"
            * timelines.circuit.unusable_schedule
        )
        yield f"{cause or 'Gates'} are taken to have no length. Give --pulse-width or --device if they have one."
    elif lengths.device and listed:
        unused = ", not from --pulse-width" * (reading.pulse_width is not None)
        yield f"Gate lengths come from {lengths.device.name}{unused}."
    elif lengths.pi_width and gates:
        yield f"A π pulse with no length of its own lasts {time_text(lengths.pi_width.fixed, lengths.unit)}."
    if waits := [slot for slot in slots if slot.is_wait]:
        total, first = sum(slot.end - slot.start for slot in waits), timelines.circuit.where(waits[0].instruction)
        yield f"Waiting for other qubits, as at {first}, adds {time_text(total, lengths.unit)} of idle time."


def _span(timelines: Timelines, choice: Choice) -> str:
    (start, end), lengths = _bounds(choice), timelines.lengths
    unit = lengths.unit or ("slots" if lengths.in_slots and not lengths.pi_width else None)
    qubits = f"qubit{'s' * (len(choice) > 1)} {', '.join(str(window.qubit) for window in choice)}"
    idle = sum(slot.end - slot.start for each in choice for slot in timelines.slots[each.qubit] if slot.role == IDLE)
    inside = [slot for window in choice for slot in window.slots if slot.role == IDLE]
    outside = idle - sum(max(0, min(slot.end, end) - max(slot.start, start)) for slot in inside)
    rest = f"; {time_text(outside, unit)} of idle time outside it not read" if outside else ""
    length = "a stretched time" if _free_stretch(timelines, inside) else time_text(end - start, unit)
    return f"{qubits}, {length} {_extent(timelines.circuit, choice)}{rest}"


def _add_window(result: Schedule, timelines: Timelines, window: Window, position: int, start: Time, end: Time) -> None:
    for slot in window.slots:
        if slot.length and slot.length.last_place:
            result.rounded = True
            result.last_places.append(slot.length.last_place)
        elif slot.end > slot.start:
            result.exact_spans.append((Exact(slot.start - start), Exact(slot.end - start)))
    try:
        pulses = window.pulses(whole=bool(timelines.circuit.version))
    except InputError:
        with located(timelines.circuit.name, ", "):
            raise unreadable(timelines.circuit, next(slot for slot in window.slots if doubt_of(slot))) from None
    result.pulses += (Pulse(Exact(centre - start), position, own) for centre, own in pulses if start <= centre <= end)


def read_window(circuit: Circuit, device: Device | None, reading: Reading) -> Schedule:
    """One window or, on several qubits, the time for which all are in one."""
    with located(circuit.name):
        qubits, numbers = reading.qubits(), reading.windows()
    lengths = Lengths(circuit, device, reading.pulse_width, qubits[0] if qubits else None)
    timelines = schedule(circuit, lengths)
    if circuit.version and not qubits:
        qubits = list(timelines.slots)
    choice = _choose(timelines, qubits or [_only_qubit(timelines)], numbers)
    slots = [slot for window in choice for slot in window.slots]
    result = Schedule(circuit.name, len(choice), unit=lengths.unit, span=_span(timelines, choice))
    result.notes.append(f"Read: {result.span}.")
    if free := _free_stretch(timelines, slots):
        choice, note = _without_free_stretch(timelines, choice, free)
        result.notes.append(note)
        if any(slot.role == IDLE and slot.length and slot.length.fixed for slot in slots):
            result.anchor = "centres"
    start, end = _bounds(choice)
    result.end, result.in_order = Exact(end - start), len(choice) == 1
    for position, window in enumerate(choice):
        _add_window(result, timelines, window, position, start, end)
    result.notes += [*_length_notes(timelines, slots, reading), *circuit.notes]
    result.record(circuit.angles)
    return result

"""Tables with one row for each wait and one for each pulse, as pulse programmers list them."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ...quantities.times import to_time
from ...support.errors import InputError, quote
from .columns import Column, is_blank
from .pulse_names import parse_pulse

_READ_OUT = re.compile(r"(?i)meas(ure(ment)?)?|read[- ]?out|acq(uire|uisition)?|detect(ion)?")


def _is_wait(columns: dict[str, Column], index: int) -> bool:
    name = parse_pulse(str(columns["pulse"].cells[index])) if "pulse" in columns else None
    if name is not None:
        return not name.axes.strip("I")
    return all(is_blank(columns[role].cells[index]) for role in ("pulse", "phase", "angle") if role in columns)


def _waits_are_longer(cells: Sequence[object], waits: list[bool]) -> bool:
    try:
        sizes = {cell: to_time(cell or 0, "s", "s").value for cell in set(cells)}
    except InputError:
        return False
    lengths = [[sizes[cell] for cell, wait in zip(cells, waits) if wait == wanted] for wanted in (False, True)]
    return max(lengths[0]) < min(lengths[1])


def _split(columns: dict[str, Column], waits: list[bool], role_of_the_pulses: str | None) -> dict[str, Column]:
    """Each wait is a delay with no pulse, and each pulse follows the delay 0."""
    times, found = columns["delay"], dict(columns)
    found["delay"] = times._replace(cells=[cell if wait else "0" for cell, wait in zip(times.cells, waits)])
    if role_of_the_pulses:
        found[role_of_the_pulses] = times._replace(
            cells=["" if wait else cell for cell, wait in zip(times.cells, waits)]
        )
    names = columns["pulse"].cells if "pulse" in columns else [""] * len(waits)
    found["pulse"] = Column(["I" if wait else name for name, wait in zip(names, waits)])
    return found


def as_elements(columns: dict[str, Column], is_duration: bool) -> tuple[dict[str, Column], str] | None:
    """The usual columns and a note, if each row is either a wait or a pulse.

    That is so if just the waits have a delay. It is so too if the column of times `is_duration`, and there are waits
    between the pulses: between each two, or all longer than any pulse.
    """
    if "delay" not in columns or not (is_duration or any(map(is_blank, columns["delay"].cells))):
        return None
    times = columns["delay"].cells
    waits = [_is_wait(columns, index) for index in range(len(times))]
    if all(waits) or not any(waits[:-1]):
        return None
    if all(wait != is_blank(cell) for wait, cell in zip(waits, times)):
        return _split(columns, waits, None), "Each row is read as either a wait or a pulse."
    if is_duration and (all(a or b for a, b in pairwise(waits)) or _waits_are_longer(times, waits)):
        note = 'Each row is read as a wait or a pulse of that length. If the time is a delay, name it "delay".'
        return _split(columns, waits, "width"), note
    return None


def with_read_out_as_the_end(columns: dict[str, Column], are_durations: bool, notes: list[str]) -> dict[str, Column]:
    """A last row that measures marks the end. Its own length, and any time after it, lie outside the sequence."""
    last = columns["pulse"].cells[-1:] if "pulse" in columns else []
    if not (last and _READ_OUT.fullmatch(str(last[0]))):
        return columns
    notes.append(f"The last row, {quote(last[0])}, marks the end. The measurement itself is left out.")
    outside = {"pulse": "I", "width": "", "phase": "", "angle": "", "delay after": "0"}
    outside |= {"delay": "0"} if are_durations else {}
    return columns | {
        role: columns[role]._replace(cells=[*columns[role].cells[:-1], outside[role]])
        for role in outside.keys() & columns
    }

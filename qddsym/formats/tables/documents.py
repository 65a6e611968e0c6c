"""JSON files, qddsym's own and Q-CTRL's; and Python lists, which have the same shape."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...quantities.times import time_unit
from ...support.display import Json
from ...support.errors import InputError, first_few, quote
from ...support.limits import MAX_INTERVALS, whole_number
from .. import qctrl
from ..grids.grid import is_index
from ..json_input import parse_json
from ..options import Reading
from ..schedule import Schedule
from .columns import Column, Columns
from .elements import as_elements
from .headers import (
    TIMES,
    TIMINGS,
    column_unit,
    could_matter,
    is_complete,
    is_duration,
    looks_like_a_quantity,
    roles_of,
)
from .pulse_names import parse_pulse

FORMAT = "qddsym-sequence"
VERSION, PROGRAM_VERSION = 1, 2
_LABELS = ("format", "version", "name")
_ENDS = r"(total[ _])?duration|total[ _]time|end([ _]time)?"


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _pulse_list(pulses: str) -> list[str]:
    """One letter for each pulse or, for longer names and several qubits, names between commas."""
    if "," in pulses:
        return pulses.split(",")
    if re.fullmatch(r"[IXYZixyz\s]*", pulses) or not all(map(parse_pulse, pulses.split())):
        return list("".join(pulses.split()))
    return pulses.split()


def list_columns(name: str, given: Mapping[str, Column | None], reading: Reading) -> Columns:
    """Each role has a list, or one value for every pulse. There may be one more delay than pulses."""
    lists, singles = {}, {}
    for role, column in given.items():
        if column is None or column.cells is None:
            continue
        cells = _pulse_list(column.cells) if role == "pulse" and isinstance(column.cells, str) else column.cells
        if _is_list(cells):
            lists[role] = column._replace(cells=list(cells))
        elif role in (*TIMINGS, "pulse") or isinstance(cells, Mapping):
            raise InputError(f"{name}: the {role}s must be a list.")
        else:
            singles[role] = column
    timing = next((role for role in TIMINGS if role in lists), None)
    if timing is None:
        raise InputError(f"{name}: the delays or times must be a list.")
    count = whole_number(len(lists[timing].cells), f"{name}: the number of rows", 0, MAX_INTERVALS)
    for role, column in lists.items():
        if len(column.cells) not in (count, count - (timing == "delay")):
            raise InputError(f"{name}: there are {count} {timing}s but {len(column.cells)} {role}s.")
        lists[role] = column._replace(cells=[*column.cells, None][:count])
    names = lists["pulse"].cells if "pulse" in lists else lists.get("phase", lists.get("angle", lists[timing])).cells
    idle = [cell is None or parse_pulse(str(cell)) == parse_pulse("I") for cell in names]
    for role, column in singles.items():
        lists[role] = column._replace(cells=[None if empty and role != "unit" else column.cells for empty in idle])
    return Columns(name, [f"entry {number}" for number in range(1, count + 1)], lists, reading)


def _is_records(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(entry, dict) for entry in value)


def _flattened(name: str, document: Any) -> Json:
    """A list of records, alone or under one key, becomes a list for each of their keys."""
    fields = dict(document) if isinstance(document, dict) else {"rows": document}
    if fields.keys() >= {"columns", "data"} and all(map(_is_list, [fields["columns"], fields["data"]])):
        raise InputError(f'{name}: this is pandas\' "split" layout. Use orient="records", or to_csv.')
    for key, value in fields.items():
        if isinstance(value, dict) and value and is_index(list(value)):  # As pandas writes a column.
            fields[key] = list(value.values())
    for key in [key for key in ("rows", "pulses", "sequence", "steps") if _is_records(fields.get(key))]:
        records = fields.pop(key)
        for inner in dict.fromkeys(inner for record in records for inner in record):
            column = [record.get(inner) for record in records]
            renamed = "width" if inner == "duration" and inner in fields else inner
            if fields.setdefault(renamed, column) is not column:
                raise InputError(f"{name}: {quote(inner)} is given for each pulse and for the whole. Keep one.")
    return fields


def _unread(fields: Json, used: Iterable[str]) -> list[str]:
    known = {*used, *_LABELS}
    others = {key: str(value) for key, value in fields.items() if key not in known and value not in (None, "", [], {})}
    keys = [quote(key) for key, value in others.items() if could_matter(key, value)]
    return [f"The key(s) {first_few(keys, 8)} are not read."] if keys else []


def _whole_sequence_value(name: str, fields: Json, pattern: str) -> Any:
    """Remove and return the one single value whose key matches."""
    keys = [key for key, value in fields.items() if re.fullmatch(pattern, key) and not _is_list(value)]
    values = [value for value in map(fields.pop, keys) if value is not None]
    if any(value != values[0] for value in values):
        raise InputError(f"{name}: {' and '.join(map(quote, keys))} disagree. Keep one.")
    return values[0] if values else None


def _read_columns(name: str, fields: Json, reading: Reading) -> Schedule:
    duration, repeats, written_unit = (
        _whole_sequence_value(name, fields, key) for key in (_ENDS, "repeats?", "units?")
    )
    unit, keys = time_unit(written_unit), list(fields)
    roles = roles_of(keys)
    if not is_complete(roles):
        raise InputError(
            f'{name}: the JSON needs "delays" or "times" with "pulses", or the fields of a Q-CTRL sequence. '
            f"Its keys are: {', '.join(map(quote, keys[:8])) or 'none'}."
        )
    given: dict[str, Column | None] = {}
    for role, (heading, *others) in roles.items():
        if others:
            raise InputError(f"{name}: {quote(heading.text)} and {quote(others[0].text)} mean the same. Keep one.")
        given[role] = Column(fields[heading.text], column_unit(role, heading) or (unit if role in TIMES else None))
    columns = list_columns(name, given, reading)
    if "delay" in roles and (elements := as_elements(columns.by_role, is_duration(roles["delay"][0]))):
        columns.by_role, columns.notes = elements[0], [elements[1]]
    columns.duration = duration
    if repeats is not None:
        count = int(repeats) if re.fullmatch("[0-9]{1,15}", str(repeats)) else repeats
        columns.repeats = whole_number(count, f'{name}: "repeat"', 1, MAX_INTERVALS)
    if written_unit and not unit:
        columns.notes.append(f"The unit {quote(written_unit)} is not known, and not read.")
    used = [headings[0].text for headings in roles.values()]
    if unclear := [key for key in fields if key not in used and _is_list(fields[key]) and looks_like_a_quantity(key)]:
        raise InputError(f"{name}: {quote(unclear[0])} looks like a time, a phase or an angle, but is not known.")
    columns.notes += _unread(fields, used)
    return columns.schedule()


def read_json(name: str, text: str, reading: Reading) -> Schedule:
    fields = _flattened(name, parse_json(name, text))
    if "format" in fields and (fields["format"] != FORMAT or fields.get("version") not in ("1", "2")):
        stated = quote(f"{fields['format']} {fields.get('version')}")
        raise InputError(f"{name}: its format is {stated}, but this qddsym reads sequences in {FORMAT} 1 and 2.")
    if "offsets" in fields and "pulses" not in fields:
        schedule, used = qctrl.read_attributes(name, fields, reading), set(qctrl.ATTRIBUTES)
    elif qctrl.is_segment_table(fields):
        schedule, used = qctrl.read_segments(name, fields, reading), qctrl.SEGMENT_KEYS
    else:
        return _read_columns(name, fields, reading)
    schedule.notes += _unread(fields, used)
    return schedule

"""JSON files: qddsym's own, and Q-CTRL's."""

import json
from typing import Any

from ...support.errors import InputError, quote
from .. import qctrl
from ..schedule import Row, Schedule, delay_schedule, time_schedule

FORMAT = "qddsym-sequence"
VERSION = 1


def paired(name: str, what: str, numbers: Any, pulses: Any) -> list[Row]:
    """Rows from two lists. A str of pulses is one letter for each or, on several qubits, is split at commas."""
    try:
        if isinstance(numbers, str | dict) or isinstance(pulses, dict):
            raise TypeError
        if isinstance(pulses, str):
            pulses = pulses.split(",") if "," in pulses else "".join(pulses.split())
        numbers, pulses = list(numbers), list(pulses)
    except TypeError:
        raise InputError(f"{name}: the {what} and the pulses must be lists.") from None
    if what == "delays" and len(numbers) == len(pulses) + 1:
        pulses.append("I")
    if len(numbers) != len(pulses):
        raise InputError(f"{name}: there are {len(numbers)} {what} but {len(pulses)} pulses.")
    return [(f"entry {i}", number, pulse) for i, (number, pulse) in enumerate(zip(numbers, pulses), 1)]


def read_json(name: str, text: str, duration: object) -> Schedule:
    try:
        document = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError(f"{name}: the JSON nests too deeply.") from None
    fields = {key.strip().lower(): value for key, value in document.items()} if isinstance(document, dict) else {}
    if "format" in fields and (fields["format"], fields.get("version")) != (FORMAT, str(VERSION)):
        stated = quote(f"{fields['format']} {fields.get('version')}")
        raise InputError(f"{name}: its format is {stated}, but this qddsym reads sequences in {FORMAT} {VERSION}.")
    if "offsets" in fields:
        return qctrl.read_attributes(name, fields)
    if qctrl.is_segment_table(fields):
        return qctrl.read_segments(name, fields)
    if "delays" in fields and "pulses" in fields:
        return delay_schedule(name, paired(name, "delays", fields["delays"], fields["pulses"]))
    if "times" in fields and "pulses" in fields:
        rows = paired(name, "times", fields["times"], fields["pulses"])
        return time_schedule(name, rows, fields.get("duration", duration))
    raise InputError(f'{name}: the JSON needs "delays" or "times" with "pulses", or the fields of a Q-CTRL sequence.')

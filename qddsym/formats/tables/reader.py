"""Tables with the columns delay,pulse or time,pulse."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from ...support.errors import InputError, quote
from .. import qctrl
from ..schedule import SECONDS, Row, Schedule, common_unit, delay_schedule, located, time_schedule, to_time
from .cells import Sheet
from .separators import with_decimal_points

_ROLES = {
    "delay": "delays?|tau|wait",
    "time": "times?|pulse[ _]times?",
    "pulse": "pulses?|pulse[ _](?:axis|type)",
}
_FALLBACK_ROLES = {"time": "t|offsets?", "pulse": "gates?|axis|pauli"}
_UNIT = r"(?:\s*[(\[](.*)[)\]]|(?:\s*[/_,-]\s*|\s+in\s+|\s+)(\S?s|dt|sec|seconds|ticks))?[:*]?"
_ROWS_ABOVE_HEADER = 200


@dataclass(frozen=True)
class _Column:
    index: int
    unit: str | None


def _columns(cells: list[str], roles: dict[str, str]) -> dict[str, list[_Column]]:
    found: dict[str, list[_Column]] = {}
    for index, cell in enumerate(cells):
        for role, names in roles.items():
            if match := re.fullmatch(f"(?:{names}){_UNIT}", " ".join(cell.lstrip("#").lower().split())):
                unit = (match[1] or match[2] or "").strip()
                found.setdefault(role, []).append(_Column(index, unit if unit in (*SECONDS, "dt") else None))
    return found


def _header(cells: list[str]) -> dict[str, list[_Column]] | None:
    found = _columns(cells, _ROLES)
    for role, columns in _columns(cells, _FALLBACK_ROLES).items():
        if role not in found and not (role == "time" and "delay" in found):
            found[role] = columns
    return found if "pulse" in found and len(found) > 1 else None


def _is_comment(cells: list[str]) -> bool:
    """Spreadsheet errors such as #DIV/0! start with # too, and a row that holds one must not be skipped."""
    alone = cells[0].startswith("#") and not any(cells[1:])
    return alone or cells[0] == "#" or bool(re.match("#+ |```", cells[0]))


def read_table(name: str, sheets: Iterable[Sheet], duration: object) -> Schedule:
    tables = []
    for sheet in sheets:
        with located(name):
            for number, cells in islice(sheet.rows, _ROWS_ABOVE_HEADER):
                # Split at spaces, a title such as "Delay and pulse table" would pass for a header.
                spaced_title = sheet.delimiter == " " and len(cells) > 2
                if (_header(cells) and not spaced_title) or qctrl.is_segment_table(cell.lower() for cell in cells):
                    tables.append((sheet, number, cells))
                    break
        if tables and sheet.delimiter:
            break
    if not tables:
        raise InputError(f"{name}, row 1: no header was found. A table needs the columns delay,pulse or time,pulse.")
    if len(tables) > 1:
        titles = " and ".join(quote(sheet.title) for sheet, _, _ in tables[:2])
        raise InputError(f"{name}: the sheets {titles} both hold a sequence. Keep one in each file.")
    return _read_body(name, *tables[0], duration)


def _read_body(name: str, sheet: Sheet, header_row: int, header: list[str], duration: object) -> Schedule:
    with located(name):
        body = [(f"row {n}", cells) for n, cells in sheet.rows if any(cells) and not _is_comment(cells)]

    def texts(index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in body]

    def numbers(index: int) -> list[str]:
        cells = [(f"{name}, {place}", text) for (place, _), text in zip(body, texts(index))]
        return with_decimal_points(cells, sheet.delimiter)

    places, found = [place for place, _ in body], _header(header)
    if not found:
        columns = {cell.lower(): numbers(i) for i, cell in enumerate(header) if cell.lower() in qctrl.SEGMENT_KEYS}
        return qctrl.read_segments(name, columns, places)
    if repeated := [role for role, columns in found.items() if len(columns) > 1]:
        raise InputError(f"{name}, row {header_row}: there are two {repeated[0]} columns. Rename one.")
    column = {role: columns[0] for role, columns in found.items()}
    timed = column.get("delay") or column["time"]
    for place, cells in body:
        spill = cells[timed.index : timed.index + 2]
        if sheet.delimiter == "," and any(cells[len(header) :]) and all(cell.isdigit() for cell in spill):
            raise InputError(f"{name}, {place}: a comma splits the number {','.join(spill)}. Use a decimal point.")

    def rows(role: str) -> list[Row]:
        return list(zip(places, numbers(column[role].index), texts(column["pulse"].index)))

    if "delay" not in column:
        return time_schedule(name, rows("time"), duration, timed.unit)
    schedule = delay_schedule(name, rows("delay"), timed.unit)
    if "time" in column:
        _check_running_total(schedule, rows("time"), column["time"].unit)
    return schedule


def _check_running_total(schedule: Schedule, rows: list[Row], unit: str | None) -> None:
    """Beside the delays, a time column must tell the same story, in any unit."""
    unit, times = unit or common_unit(rows), []
    for place, text, _ in rows:
        with located(f"{schedule.name}, {place}"):
            times.append(to_time(text, unit).value)
    for (place, _, _), time, (total, _) in zip(rows, times, schedule.pulses):
        if abs(time * schedule.end - total * times[-1]) * 1000 > times[-1] * schedule.end:
            raise InputError(f"{schedule.name}, {place}: the time is not the sum of the delays. Keep one column.")

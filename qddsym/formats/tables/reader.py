"""Tables: finding the header, and accounting for every row and column (docs/reference/files.md)."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from ...quantities.times import split_unit, to_number
from ...support.errors import InputError, first_few, located, quote
from .. import qctrl
from ..options import Reading
from ..schedule import Schedule
from .cells import UNCOMPUTED, Sheet
from .columns import Column, Columns
from .elements import as_elements
from .headers import (
    TIMES,
    TIMINGS,
    Heading,
    column_unit,
    could_matter,
    is_all_headings,
    is_complete,
    is_duration,
    is_share_of_the_total,
    roles_of,
    unit_named,
)
from .pasted import Line
from .pulse_names import parse_pulse
from .separators import with_decimal_points

_ROWS_ABOVE_HEADER = 200
_SPREADSHEET_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!|[A-ZÄÖÜ/0]+!|#{2,}$)")


class _Table(NamedTuple):
    """`above` are the rows before the header."""

    sheet: Sheet
    above: list[Line]
    header: Line
    body: Iterable[Line]
    notes: list[str]


def _holds_segments(header: list[str]) -> bool:
    return qctrl.is_segment_table(cell.lower() for cell in header)


def _is_header(sheet: Sheet, cells: list[str]) -> bool:
    # Split at spaces, a title such as "Delay and pulse table" would pass for a header.
    complete = is_all_headings(cells) if sheet.delimiter == " " else is_complete(roles_of(cells))
    return complete or _holds_segments(cells)


def _value(cell: str) -> float | None:
    with suppress(InputError, OverflowError):
        return float(to_number(split_unit(cell.replace(",", "."))[0]).value)
    return None


def _is_remark(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "```")) and not _SPREADSHEET_ERROR.match(cells[0])


def _without_header(sheet: Sheet, top: list[Line]) -> _Table | None:
    """Two columns, of numbers and of pulses. The numbers are times if they rise throughout, and delays if not."""
    filled = [cells for _, cells in top if any(cells) and not _is_remark(cells)]
    if not filled or len(first := [cell for cell in filled[0] if cell]) != 2 or first != filled[0][:2]:
        return None
    at = next((i for i in (0, 1) if _value(first[i]) is not None and parse_pulse(first[1 - i])), None)
    if at is None:
        return None
    rows = [*top, *sheet.rows]
    values = [_value(cells[at]) for _, cells in rows if len(cells) > at and cells[at] and not _is_remark(cells)]
    rising = len(values) > 2 and all(a is not None and b is not None and a < b for a, b in pairwise(values))
    role, reason = ("time", "rise throughout") if rising else ("delay", "do not rise throughout")
    note = f"There is no header. The numbers {reason}, so they are read as {role}s. Add a header to say otherwise."
    return _Table(sheet, [], (0, ["pulse", role] if at else [role, "pulse"]), rows, [note])


def _along_rows(sheet: Sheet, top: list[Line]) -> _Table | None:
    """A table whose headings are in its first column."""
    rows = [cells for _, cells in top if any(cells[1:]) and not _is_remark(cells)]
    if not 2 <= len(top) < _ROWS_ABOVE_HEADER or not _is_header(sheet, [cells[0] for cells in rows]):
        return None
    header, *body = enumerate(map(list, zip_longest(*rows, fillvalue="")), 1)
    others = [(number, cells) for number, cells in top if cells not in rows]
    return _Table(sheet._replace(place="column"), others, header, body, [])


def _no_header(tops: list[tuple[Sheet, list[Line]]]) -> InputError:
    rows = [line for _, top in tops for line in top if any(line[1])]
    number, cells = max(rows, key=lambda line: (len(roles_of(line[1])), -line[0], len(line[1])), default=(1, []))
    known = {heading.position for headings in roles_of(cells).values() for heading in headings}
    unknown = [quote(cell) for index, cell in enumerate(cells) if cell and index not in known][:4]
    found = f" The heading(s) {', '.join(unknown)} are not known." if unknown else ""
    return InputError(f"row {number}: no header was found.{found} A table needs the columns delay,pulse or time,pulse.")


def _find_table(sheets: Iterable[Sheet]) -> _Table:
    tables, tops = [], []
    for sheet in sheets:
        top: list[Line] = []
        for line in islice(sheet.rows, _ROWS_ABOVE_HEADER):
            if _is_header(sheet, line[1]):
                tables.append(_Table(sheet, top, line, sheet.rows, []))
                break
            top.append(line)
        tops.append((sheet, top))
        if tables and sheet.delimiter:
            break
    guesses = (guess(*pair) for guess in (_along_rows, _without_header) for pair in tops)
    tables = tables or list(islice(filter(None, guesses), 1))
    if not tables:
        raise _no_header(tops)
    if len(tables) > 1:
        titles = " and ".join(quote(table.sheet.title) for table in tables[:2])
        raise InputError(f"sheets {titles}: both hold a sequence. Keep one in each file.")
    return tables[0]


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _data_rows(table: _Table, used: list[int]) -> list[Line]:
    """A row that starts with # is a comment, unless that is only its label. A comment that looks like data is noted."""
    rows, skipped = [], []
    for number, cells in table.body:
        if not any(cells):
            continue
        if _is_remark(cells):
            bare = [_cell(cells, index).lstrip("# ") for index in used]
            like_data = any(_value(cell) is not None for cell in bare) and sum(map(bool, bare)) > (0 in used)
            if 0 in used or not like_data:
                if like_data:
                    skipped.append(number)
                continue
        rows.append((number, cells))
    if skipped:
        table.notes.append(
            f"{len(skipped)} row(s) that start with #, from row {skipped[0]} on, are skipped as comments."
        )
    return rows


def _check_cells(table: _Table, rows: list[Line], used: list[int], numeric: list[int]) -> None:
    width = len(table.header[1])
    for number, cells in rows:
        for cell in (_cell(cells, index) for index in used):
            if cell == UNCOMPUTED:
                raise InputError(
                    f"{table.sheet.place} {number}: a formula has no stored value. "
                    "Open the workbook in a spreadsheet and save it."
                )
            if _SPREADSHEET_ERROR.match(cell):
                raise InputError(f"{table.sheet.place} {number}: {quote(cell)} is a spreadsheet's error, not a value.")
        for index in numeric if table.sheet.delimiter == "," and any(cells[width:]) else ():
            if len(spill := cells[index : index + 2]) == 2 and all(cell.isdigit() for cell in spill):
                raise InputError(
                    f"{table.sheet.place} {number}: a comma splits the number {','.join(spill)}. Use a decimal point."
                )


def _note_the_unread(table: _Table, rows: list[Line], used: list[int]) -> None:
    """Name every other column that could matter, and any numbers above the header."""
    others = {(index, cell) for _, cells in rows for index, cell in enumerate(cells) if cell and index not in used}
    unread = sorted({index for index, cell in others if could_matter(_cell(table.header[1], index), cell)})
    if unread:
        names = [quote(name) if (name := _cell(table.header[1], i)) else f"number {i + 1}" for i in unread]
        table.notes.append(f"The column(s) {first_few(names, 8)} are not read.")
    if numbered := [number for number, cells in table.above if re.search(r"(?<![A-Za-z])[0-9]", " ".join(cells))]:
        table.notes.append(f"The text above the header, as in row {numbered[0]}, is not read.")


def _headings(table: _Table) -> dict[str, Heading]:
    number, cells = table.header
    roles = roles_of(cells)
    for role, headings in roles.items():
        if len(headings) > 1:
            raise InputError(f"{table.sheet.place} {number}: there are two {role} columns. Rename one.")
        if headings[0].remark and role in ("phase", "angle"):
            raise InputError(
                f"{table.sheet.place} {number}: {quote(headings[0].text)} has an unknown unit. "
                "Use deg, rad or quarters."
            )
        if headings[0].remark:
            table.notes.append(f"The remark {quote(headings[0].remark)} in the header is not read.")
    return {role: headings[0] for role, headings in roles.items()}


def _with_delays_placed(table: _Table, headings: dict[str, Heading], columns: dict[str, Column]) -> dict[str, Column]:
    """A note says where a row's time is taken to lie, unless its heading does."""
    if (delay := headings.get("delay")) is None or re.search("before|pre", delay.text.lower()):
        return columns
    if elements := as_elements(columns, is_duration(delay)):
        table.notes.append(elements[1])
        return elements[0]
    if is_duration(delay) or ("pulse" in headings and headings["pulse"].position < delay.position):
        table.notes.append(
            f'{quote(delay.text)} is read as the free time before its row\'s pulse. Name it "delay after" if not.'
        )
    return columns


def _is_unit_row(cells: list[str], headings: dict[str, Heading]) -> bool:
    timing = next(headings[role].position for role in TIMINGS if role in headings)
    own = [_cell(cells, heading.position).strip("()[]") for heading in headings.values()]
    units = all(cell in ("", "-", "ticks") or unit_named(cell) for cell in own)
    return units and any(own) and _value(_cell(cells, timing)) is None


def _numbers(table: _Table, rows: list[Line], index: int) -> list[str]:
    cells = [(f"{table.sheet.place} {number}", _cell(cells, index)) for number, cells in rows]
    return with_decimal_points(cells, table.sheet.delimiter, table.notes)


def _segments(name: str, table: _Table, reading: Reading) -> Schedule:
    keys = {cell.lower(): index for index, cell in enumerate(table.header[1]) if cell.lower() in qctrl.SEGMENT_KEYS}
    with located(name, ", "):
        rows = _data_rows(table, list(keys.values()))
        _note_the_unread(table, rows, list(keys.values()))
        columns = {key: _numbers(table, rows, index) for key, index in keys.items()}
    schedule = qctrl.read_segments(name, columns, reading, [f"{table.sheet.place} {number}" for number, _ in rows])
    schedule.notes += table.notes
    return schedule


def _columns(name: str, table: _Table, reading: Reading) -> Columns:
    headings = _headings(table)
    used = [heading.position for heading in headings.values()]
    numeric = [heading.position for role, heading in headings.items() if role in (*TIMES, "phase", "angle", "repeat")]
    rows = _data_rows(table, used)
    if table.sheet.has_merged_cells:
        table.notes.append("A merged cell counts for each row that it spans, and for its first column only.")
        if rows:  # A heading may span the row of units.
            rows[0] = (
                rows[0][0],
                ["" if cell == _cell(table.header[1], i) else cell for i, cell in enumerate(rows[0][1])],
            )
    units = rows.pop(0)[1] if rows and _is_unit_row(rows[0][1], headings) else []
    _check_cells(table, rows, used, numeric)
    _note_the_unread(table, rows, used)
    columns = {}
    for role, heading in headings.items():
        at = heading.position
        cells = _numbers(table, rows, at) if at in numeric else [_cell(cells, at) for _, cells in rows]
        columns[role] = Column(cells, column_unit(role, heading, _cell(units, at)))
    columns = _with_delays_placed(table, headings, columns)
    places = [f"{table.sheet.place} {number}" for number, _ in rows]
    duration = 1 if "time" in headings and is_share_of_the_total(headings["time"]) else None
    return Columns(name, places, columns, reading, duration, notes=table.notes)


def read_table(name: str, sheets: Iterable[Sheet], reading: Reading) -> Schedule:
    with located(name, ", "):
        table = _find_table(sheets)
        columns = None if _holds_segments(table.header[1]) else _columns(name, table, reading)
    return columns.schedule() if columns else _segments(name, table, reading)

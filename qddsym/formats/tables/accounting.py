"""Accounting for every row and cell of a table, and checking what the table says about itself."""

from __future__ import annotations

import re

from ...support.errors import InputError, first_few, quote
from ..grids.grid import Line, cell_at, is_index
from ..grids.workbooks import UNCOMPUTED
from .finding import SPREADSHEET_ERROR, Table, is_remark, value_of
from .headers import could_matter, is_index_heading, looks_like_a_quantity
from .pulse_names import parse_pulse

_TOTAL = re.compile(r"(?i)(grand )?(totals?|sums?|Σ|∑)( (time|duration))? ?[:=]?")
_LEFT_OUT = ("...", "…", "⋮", "..", r"\vdots", r"\dots", r"\ldots", r"\cdots")
_CAPTION = re.compile(r"(?i)table [0-9IVX]+[.:]")


def data_rows(table: Table, used: list[int]) -> list[Line]:
    """Without blank rows, repeats of the header, and comments. A comment that looks like data is noted.

    A row that starts with # is a comment, unless that is only its label.
    """
    rows, skipped = [], []
    for number, cells in table.body:
        if not any(cells) or cells == table.header[1] or _CAPTION.match(" ".join(filter(None, cells))):
            continue
        if is_remark(cells):
            bare = [cell_at(cells, index).lstrip("# ") for index in used]
            like_data = any(value_of(cell) is not None for cell in bare) and sum(map(bool, bare)) > (0 in used)
            if 0 in used or not like_data:
                skipped += [number] if like_data else []
                continue
        rows.append((number, cells))
    if skipped:
        table.notes.append(
            f"{len(skipped)} row(s) that start with #, from row {skipped[0]} on, are skipped as comments."
        )
    names_the_index = rows and 0 not in used and rows[0][1][0].isalpha() and not any(rows[0][1][1:])
    return rows[1:] if names_the_index else rows


def overlong(table: Table, rows: list[Line]) -> Line | None:
    """The first row that has a number or a pulse beyond the header."""
    width = len(table.header[1])
    beyond = (line for line in rows if len(line[1]) > width)
    return next(
        (line for line in beyond if any(value_of(c) is not None or parse_pulse(c) for c in line[1][width:])), None
    )


def with_an_index(table: Table) -> Table | None:
    """The same table with a blank first heading, if each row has one more cell than the header, and those count."""
    number, header = table.header
    rows = [cells for _, cells in table.body if any(cells) and not is_remark(cells)]
    if len(rows) < 2 or max(map(len, rows)) != len(header) + 1 or not is_index([cells[0] for cells in rows]):
        return None
    return table._replace(header=(number, ["", *header]), notes=[])


def require_fitting_rows(table: Table, rows: list[Line], numeric: list[int]) -> None:
    if (line := overlong(table, rows)) is None:
        return
    number, cells = line
    for index in numeric if table.grid.delimiter == "," else ():
        if len(spill := cells[index : index + 2]) == 2 and all(cell.isdigit() for cell in spill):
            raise InputError(
                f"{table.place(number)}: a comma splits the number {','.join(spill)}. Use a decimal point."
            )
    raise InputError(
        f"{table.place(number)}: the row has {len(cells)} cells, but the header has {len(table.header[1])}. "
        "Give each column a heading."
    )


def require_values(table: Table, rows: list[Line], used: list[int]) -> None:
    for number, cells in rows:
        for cell in (cell_at(cells, index) for index in used):
            if cell == UNCOMPUTED:
                raise InputError(
                    f"{table.place(number)}: a formula has no stored value. "
                    "Open the workbook in a spreadsheet and save it."
                )
            if SPREADSHEET_ERROR.match(cell):
                raise InputError(f"{table.place(number)}: {quote(cell)} is a spreadsheet's error, not a value.")
            if cell in _LEFT_OUT:
                raise InputError(
                    f"{table.place(number)}: {quote(cell)} stands for rows that are left out. Give them all."
                )


def is_row_of_totals(cells: list[str], used: list[int]) -> bool:
    """Its label is the first cell, or stands in a column that is read. A comment on a row of data is no label."""
    first = next((index for index, cell in enumerate(cells) if cell), 0)
    return any(_TOTAL.fullmatch(cell_at(cells, index)) for index in (first, *used))


def _require_no_summary(table: Table, rows: list[Line]) -> None:
    *numbers, last = (cells[0] for _, cells in rows)
    if len(numbers) > 1 and is_index(numbers) and not last.isdigit() and last.lower() != "end":
        raise InputError(
            f"{table.place(rows[-1][0])}: the other rows are numbered, so this one may be a summary or a last "
            'interval. Label it "Total", or give it its number.'
        )


def account_for_the_unread(table: Table, rows: list[Line], used: list[int]) -> None:
    """An index is checked. Any other column that could matter is named, or refused if it looks like a quantity."""
    header, names = table.header[1], []
    for index in sorted({index for _, cells in rows for index, cell in enumerate(cells) if cell}.difference(used)):
        heading, column = cell_at(header, index), [cell_at(cells, index) for _, cells in rows]
        if looks_like_a_quantity(heading):
            raise InputError(
                f"{table.place(table.header[0])}: {quote(heading)} looks like a time, a phase or an angle, "
                'but it is not clear how to read it. Name it delay, time, width, phase or angle, or else "comment".'
            )
        if index == 0:
            _require_no_summary(table, rows)
        counts_the_rows = index == 0 and len(rows) > 1 and is_index(column) and column[0] in ("0", "1")
        if not (counts_the_rows and is_index_heading(heading)) and any(
            could_matter(heading, c) for c in set(column) if c
        ):
            names.append(quote(heading) if heading else f"number {index + 1}")
    if names:
        table.notes.append(f"The column(s) {first_few(names, 8)} are not read.")
    if numbered := [number for number, cells in table.above if re.search(r"(?<![A-Za-z])[0-9]", " ".join(cells))]:
        table.notes.append(f"The text above the header, as in row {numbered[0]}, is not read.")

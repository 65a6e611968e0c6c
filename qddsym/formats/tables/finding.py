"""Choosing among the grids of a source: a table is a grid in which some row is a header."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from ...quantities.times import split_unit, to_number
from ...support.errors import InputError, quote
from .. import qctrl
from ..grids.grid import Grid, Line, turned
from ..grids.layouts import COLUMNS, WORDS
from .headers import is_all_headings, is_complete, roles_of
from .pulse_names import parse_pulse

_ROWS_ABOVE_HEADER = 200
SPREADSHEET_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!|[A-ZÄÖÜ/0]+!|#{2,}$)")


class Table(NamedTuple):
    """`above` are the rows before the header."""

    grid: Grid
    above: list[Line]
    header: Line
    body: list[Line]
    notes: list[str]

    def place(self, number: int) -> str:
        return f"{self.grid.place} {number}"


def holds_segments(header: list[str]) -> bool:
    return qctrl.is_segment_table(cell.lower() for cell in header)


def value_of(cell: str) -> float | None:
    with suppress(InputError, OverflowError):
        return float(to_number(split_unit(cell.replace(",", "."))[0]).value)
    return None


def is_remark(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "```")) and not SPREADSHEET_ERROR.match(cells[0])


def _is_header(grid: Grid, cells: list[str]) -> bool:
    # Split into words, a title such as "Delay and pulse table" would pass for a header.
    is_strict = grid.delimiter == WORDS or any(cell.startswith("# ") for cell in cells[:1])
    return (is_all_headings(cells) if is_strict else is_complete(roles_of(cells))) or holds_segments(cells)


def _without_header(grid: Grid, top: list[Line]) -> Table | None:
    """Two columns, of numbers and of pulses. The numbers are times if they rise throughout, and delays if not."""
    filled = [cells for _, cells in top if any(cells) and not is_remark(cells)]
    if not filled or len(first := [cell for cell in filled[0] if cell]) != 2 or first != filled[0][:2]:
        return None
    at = next((i for i in (0, 1) if value_of(first[i]) is not None and parse_pulse(first[1 - i])), None)
    if at is None:
        return None
    rows = [*top, *grid.rows]
    values = [value_of(cells[at]) for _, cells in rows if len(cells) > at and cells[at] and not is_remark(cells)]
    rising = len(values) > 2 and all(a is not None and b is not None and a < b for a, b in pairwise(values))
    role, reason = ("time", "rise throughout") if rising else ("delay", "do not rise throughout")
    note = f"There is no header. The numbers {reason}, so they are read as {role}s. Add a header to say otherwise."
    return Table(grid, [], (0, ["pulse", role] if at else [role, "pulse"]), rows, [note])


def _along_rows(grid: Grid, top: list[Line]) -> Table | None:
    """A table whose headings are in its first column."""
    rows = [cells for _, cells in top if any(cells[1:]) and not is_remark(cells)]
    if not 2 <= len(top) < _ROWS_ABOVE_HEADER or not _is_header(grid, [cells[0] for cells in rows]):
        return None
    header, *body = turned(rows)
    others = [(number, cells) for number, cells in top if cells not in rows]
    return Table(grid._replace(place="column"), others, header, body, [])


def _no_header(tops: list[tuple[Grid, list[Line]]]) -> InputError:
    rows = [line for _, top in tops for line in top if any(line[1])]
    number, cells = max(rows, key=lambda line: (len(roles_of(line[1])), -line[0], len(line[1])), default=(1, []))
    known = {heading.position for headings in roles_of(cells).values() for heading in headings}
    unknown = [quote(cell) for index, cell in enumerate(cells) if cell and index not in known][:4]
    found = f" The heading(s) {', '.join(unknown)} are not known." if unknown else ""
    return InputError(f"row {number}: no header was found.{found} A table needs the columns delay,pulse or time,pulse.")


def _with_headers(grids: Iterable[Grid], tops: list[tuple[Grid, list[Line]]]) -> Iterator[Table]:
    """The first rows of each grid that has no header are added to `tops`."""
    for grid in grids:
        rows, top = iter(grid.rows), list[Line]()
        for line in islice(rows, _ROWS_ABOVE_HEADER):
            if _is_header(grid, line[1]):
                yield Table(grid._replace(rows=()), top, line, list(rows), [])
                break
            top.append(line)
        else:
            tops.append((grid._replace(rows=rows), top))


def tables_in(grids: Iterable[Grid]) -> list[Table]:
    """The table, or the ways in which spaces may part its cells. A true delimiter leaves no doubt."""
    tables, tops = [], list[tuple[Grid, list[Line]]]()
    for table in _with_headers(grids, tops):
        tables.append(table)
        if table.grid.delimiter not in (None, COLUMNS, WORDS):
            break
    if len(tables) > 1 and tables[0].grid.delimiter is None:
        titles = " and ".join(quote(table.grid.title) for table in tables[:2])
        raise InputError(f"sheets {titles}: both hold a sequence. Keep one in each file.")
    guesses = (guess(*pair) for guess in (_along_rows, _without_header) for pair in tops)
    if not (tables := tables or list(islice(filter(None, guesses), 1))):
        raise _no_header(tops)
    return tables

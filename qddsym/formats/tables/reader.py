"""The second step in reading a table: what its cells mean (docs/reference/files.md). Layouts are in ../grids."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from ...support.errors import InputError, LimitError, located, quote
from .. import qctrl
from ..grids.grid import Grid, Line, cell_at
from ..options import Reading
from ..schedule import Schedule
from . import accounting
from .columns import Column, Columns
from .elements import as_elements, with_read_out_as_the_end
from .finding import Table, holds_segments, tables_in, value_of
from .headers import (
    TIMES,
    TIMINGS,
    Heading,
    column_unit,
    is_duration,
    is_scale,
    is_share_of_the_total,
    is_uhrigs_delta,
    roles_of,
    unit_named,
)
from .numerals import in_multiples_of_tau, with_decimal_points
from .totals import Total

_NOTHING = re.compile(r"(?i)nan|<na>|n/a|null|none|[-–—−]+")
"""In a column of numbers, as pandas or a typesetter marks an empty cell."""


def _headings(table: Table) -> dict[str, Heading]:
    place, roles = table.place(table.header[0]), roles_of(table.header[1])
    for role, (heading, *others) in roles.items():
        if others:
            advice = "If they are blocks side by side, put one below the other." * (others[0].text == heading.text)
            raise InputError(f"{place}: there are two {role} columns. {advice or 'Rename one.'}")
        if heading.remark and role in ("phase", "angle"):
            raise InputError(f"{place}: {quote(heading.text)} has an unknown unit. Use deg, rad, pi or quarters.")
        if heading.remark and role in TIMES and not (is_scale(heading.remark) and len(roles.keys() & TIMES) == 1):
            raise InputError(
                f"{place}: the remark in {quote(heading.text)} may change what the times mean. "
                "Leave it out, or give a unit such as ns."
            )
        if heading.remark:
            table.notes.append(f"The remark {quote(heading.remark)} in the header is not read.")
    return {role: headings[0] for role, headings in roles.items()}


def _with_delays_placed(table: Table, headings: dict[str, Heading], columns: dict[str, Column]) -> dict[str, Column]:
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
    own = [cell_at(cells, heading.position).strip("()[]") for heading in headings.values()]
    units = all(cell in ("", "-", "ticks") or unit_named(cell) for cell in own)
    return units and any(own) and value_of(cell_at(cells, timing)) is None


def _numbers(table: Table, rows: list[Line], index: int) -> list[str]:
    cells = [(table.place(number), cell_at(cells, index)) for number, cells in rows]
    return with_decimal_points(cells, table.grid.delimiter, table.notes)


def _segments(name: str, table: Table, reading: Reading) -> Schedule:
    keys = {cell.lower(): index for index, cell in enumerate(table.header[1]) if cell.lower() in qctrl.SEGMENT_KEYS}
    with located(name, ", "):
        rows = accounting.data_rows(table, list(keys.values()))
        accounting.account_for_the_unread(table, rows, list(keys.values()))
        columns = {key: _numbers(table, rows, index) for key, index in keys.items()}
    schedule = qctrl.read_segments(name, columns, reading, [table.place(number) for number, _ in rows])
    schedule.notes += table.notes
    return schedule


def _rows_and_units(table: Table, headings: dict[str, Heading]) -> tuple[list[Line], list[str]]:
    """The rows of data, and the row of units above them, if there is one."""
    rows = accounting.data_rows(table, [heading.position for heading in headings.values()])
    if table.grid.has_merged_cells:
        table.notes.append("A merged cell counts for each row that it spans, and for its first column only.")
        if rows:  # A heading may span the row of units.
            number, cells = rows[0]
            rows[0] = number, ["" if cell == cell_at(table.header[1], i) else cell for i, cell in enumerate(cells)]
    units = rows.pop(0)[1] if rows and _is_unit_row(rows[0][1], headings) else []
    return rows, units


def _require_rising(table: Table, heading: Heading, column: Column) -> None:
    values = [value for value in map(value_of, map(str, column.cells)) if value is not None]
    if any(later < earlier for earlier, later in pairwise(values)):
        raise InputError(
            f"{table.place(table.header[0])}: {quote(heading.text)} may be Uhrig's times, which would rise, or else "
            "delays. Name it time or delay."
        )


def _columns(name: str, table: Table, reading: Reading) -> Columns:
    headings = _headings(table)
    used = [heading.position for heading in headings.values()]
    numeric = [heading.position for role, heading in headings.items() if role in (*TIMES, "phase", "angle", "repeat")]
    rows, units = _rows_and_units(table, headings)
    has_totals = len(rows) > 1 and accounting.is_row_of_totals(rows[-1][1], used)
    data = rows[:-1] if has_totals else rows
    if not data:
        raise InputError(f"{table.place(table.header[0])}: the table has no rows below its header.")
    accounting.require_values(table, data, used)
    accounting.require_fitting_rows(table, data, numeric)
    accounting.account_for_the_unread(table, data, used)
    columns, totals = {}, []
    for role, heading in headings.items():
        at = heading.position
        cells = _numbers(table, rows, at) if at in numeric else [cell_at(cells, at) for _, cells in rows]
        blanks = {cell: "" for cell in set(cells) if _NOTHING.fullmatch(cell) and (at in numeric or cell[0] in "nN<")}
        columns[role] = Column(
            [blanks.get(cell, cell) for cell in cells], column_unit(role, heading, cell_at(units, at))
        )
        if is_uhrigs_delta(heading):
            _require_rising(table, heading, columns[role])
    if reading.symbols is None:
        columns = in_multiples_of_tau(columns, [table.place(number) for number, _ in rows])
    if has_totals:
        stated = ((role, column.cells[-1]) for role, column in columns.items() if role in TIMES)
        totals = [
            Total(table.place(rows[-1][0]), role, cell) for role, cell in stated if value_of(str(cell)) is not None
        ]
        columns = {role: column._replace(cells=column.cells[:-1]) for role, column in columns.items()}
    role = next(role for role in TIMINGS if role in headings)
    promises_one = is_share_of_the_total(headings[role])
    if promises_one and role.startswith("delay"):
        totals.append(Total(f"{table.place(table.header[0])}, {quote(headings[role].text)}", "whole", "1"))
    places = [table.place(number) for number, _ in data]
    columns = with_read_out_as_the_end(columns, role == "delay" and is_duration(headings[role]), table.notes)
    end = 1 if promises_one and not role.startswith("delay") else None
    return Columns(name, places, _with_delays_placed(table, headings, columns), reading, end, 1, table.notes, totals)


def _schedule(name: str, table: Table, reading: Reading) -> Schedule:
    if holds_segments(table.header[1]):
        return _segments(name, table, reading)
    with located(name, ", "):
        columns = _columns(name, table, reading)
    return columns.schedule()


def _reads_without_its_last_cells(name: str, table: Table, reading: Reading) -> Schedule | None:
    width = len(table.header[1])
    try:
        return _schedule(name, table._replace(body=[(n, cells[:width]) for n, cells in table.body], notes=[]), reading)
    except InputError:
        return None


def _two_readings(name: str, first: Schedule, second: Schedule) -> InputError:
    return InputError(
        f"{name}: it can be read in two ways. Give each column a heading, and put commas between the cells. "
        f"(1) {first.read_as()} (2) {second.read_as()}"
    )


def _with_any_index(name: str, table: Table, reading: Reading) -> Schedule:
    """One more cell in each row is an index with no heading, unless it may as well be a last column with none."""
    if (indexed := accounting.with_an_index(table)) is None or not accounting.overlong(table, table.body):
        return _schedule(name, table, reading)
    try:
        schedule = _schedule(name, indexed, reading)
    except InputError:
        return _schedule(name, table, reading)
    if other := _reads_without_its_last_cells(name, table, reading):
        raise _two_readings(name, schedule, other)
    return schedule


def read_table(name: str, grids: Iterable[Grid], reading: Reading) -> Schedule:
    """Where spaces may part the cells in several ways, all the ways that make sense must agree."""
    with located(name, ", "):
        tables = tables_in(grids)
    schedules, errors = [], []
    for table in tables:
        try:
            schedules.append(_with_any_index(name, table, reading))
        except LimitError:
            raise
        except InputError as error:
            errors.append(error)
    if not schedules:
        raise errors[0]
    first, *others = schedules
    for other in others:
        if (other.symbolic, other.program()) != (first.symbolic, first.program()):
            raise _two_readings(name, first, other)
    return replace(first, is_table=True)

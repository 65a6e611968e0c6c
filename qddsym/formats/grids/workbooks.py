"""The worksheets of an .xlsx workbook."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from typing import TYPE_CHECKING

from ...support.errors import InputError, LimitError
from ...support.limits import MAX_FILE_BYTES, MAX_INTERVALS
from .decoding import PLAIN_CHARACTERS
from .grid import Grid
from .typeset import plain

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet.cell_range import CellRange
    from openpyxl.worksheet.worksheet import Worksheet

UNCOMPUTED = "\0formula"
"""Stands for a formula whose value a workbook does not store."""
_MOST_LINES = MAX_INTERVALS + 1000


def _fill_merged_cells(rows: list[list[str]], ranges: list[CellRange]) -> None:
    """A workbook stores a merged cell in its first row only. Rows that are merged in every column stay one row."""
    has_its_own = [any(row) for row in rows]
    for merged in ranges:
        column, top = merged.min_col - 1, merged.min_row - 1
        for number in range(top + 1, min(merged.max_row, len(rows))):
            if has_its_own[number] and column < len(rows[top]):
                rows[number] += [""] * (column + 1 - len(rows[number]))
                rows[number][column] = rows[top][column]


def _merged_ranges(sheet: Worksheet) -> list[CellRange]:
    """openpyxl lists them only for a workbook that it holds whole, with an object for each cell that they cover."""
    from openpyxl.worksheet.cell_range import CellRange

    with sheet._get_source() as source:
        return [CellRange(found.decode()) for found in re.findall(rb"mergeCell\s+ref=[\"']([^\"']+)", source.read())]


def _worksheet(values: Worksheet, formulas: Worksheet) -> Grid:
    """From two views of one sheet: its stored values, and what was typed."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows = []
    for cells, typed in zip(values.rows, formulas.rows):
        rows.append([_cell_text(*pair) for pair in zip(cells, typed)])
        if len(rows) > _MOST_LINES:
            raise LimitError(f"the number of rows is over the limit of {MAX_INTERVALS:,}.")
    _fill_merged_cells(rows, ranges := _merged_ranges(values))
    return Grid(list(enumerate(rows, 1)), None, values.title, bool(ranges))


def _cell_text(cell: Cell, typed: Cell) -> str:
    if cell.value is not None:
        return plain(str(cell.value).translate(PLAIN_CHARACTERS).strip())
    # A formula whose stored value is the empty text has the type "str".
    return UNCOMPUTED if typed.data_type == "f" and cell.data_type != "str" else ""


def workbook_grids(data: bytes) -> list[Grid]:
    import openpyxl

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 4 * MAX_FILE_BYTES:
            raise LimitError(f"it unpacks to more than the limit of {4 * MAX_FILE_BYTES >> 20} MiB.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, none of which matter here.
            views = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
            return list(map(_worksheet, *(view.worksheets for view in views)))
    except LimitError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip, XML or openpyxl layers.
        raise InputError(f"it is not a readable .xlsx workbook ({error}). Save it again, or as CSV.") from None

"""From the bytes that people save to text, and to rows of cells."""

from __future__ import annotations

import codecs
import csv
import io
import re
import warnings
import zipfile
from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from ...support.errors import InputError, LimitError
from ...support.limits import MAX_FILE_BYTES, MAX_INTERVALS

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet.cell_range import CellRange
    from openpyxl.worksheet.worksheet import Worksheet

UNCOMPUTED = "\0formula"
"""Stands for a formula whose value a workbook does not store."""
_MOST_LINES = MAX_INTERVALS + 1000
_END = "\x03"
_BEFORE_A_LINE_END = "(?<!\r)\r++"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_SPACES = dict.fromkeys(map(ord, "\xa0\u202f\u2009\u3000"), " ")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN_CHARACTERS: dict[int, int | str | None] = {**_INVISIBLE, **_SPACES, **_FULL_WIDTH}
_QUOTES = dict.fromkeys(map(ord, "“”„"), '"')


class Sheet(NamedTuple):
    """Numbered rows of cells. `delimiter` is None for a worksheet, whose name is `title`.

    `place` is what the numbers count.
    """

    rows: Iterator[tuple[int, list[str]]]
    delimiter: str | None
    title: str = ""
    has_merged_cells: bool = False
    place: str = "row"


def decode(data: bytes) -> str:
    return normalised(as_saved(data))


def normalised(text: str) -> str:
    """With plain spaces and line ends."""
    return re.sub(f"{_BEFORE_A_LINE_END}\n|[\r\x85\u2028\u2029]", "\n", text).translate(_PLAIN_CHARACTERS)


def offsets_before_normalising(text: str) -> Callable[[int], int]:
    """Gives the offset in this text of each one in the normalised text."""
    dropped = re.finditer(f"{_BEFORE_A_LINE_END}(?=\n)|[{''.join(map(chr, _INVISIBLE))}]", text)
    places = (place for match in dropped for place in range(*match.span()))
    # What follows a byte-order mark lies past it, and what is put at a line's end lies before its \r.
    bounds = [place - count + (text[place] == "\r") for count, place in enumerate(places)]
    return lambda offset: offset + bisect_right(bounds, offset)


def as_saved(data: bytes) -> str:
    """Numbers and pulses are ASCII, so which legacy code page a file uses cannot change a result."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or "cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        raise InputError("it is not a text file or an .xlsx workbook. Save it as CSV or .xlsx.")
    return text.rstrip("\0")


def _has_too_many_rows(lines: list[str]) -> bool:
    """From the first line with a number in its first or second cell on, all count but blanks and comments."""
    first = next((k for k, line in enumerate(lines[:1000]) if re.match(r'([^,;\t]*[,;\t])?[ "]*[0-9]', line)), 1000)
    return sum(line.strip(" ,;\t|")[:1] not in ("", "#") for line in lines[first:]) > MAX_INTERVALS


def text_sheets(text: str) -> Iterator[Sheet]:
    """The text split in each way that a table may be."""
    lines = text.translate(_QUOTES).split("\n")
    if len(lines) > MAX_INTERVALS + 1 and _has_too_many_rows(lines):
        raise LimitError(f"row {MAX_INTERVALS + 2:,}: the number of rows is over the limit of {MAX_INTERVALS:,}.")
    for delimiter in ";\t,|":
        yield Sheet(_split(lines, delimiter), delimiter)
    # A unit in brackets belongs to the word before it.
    yield Sheet(enumerate((re.findall(r"\S+(?: [(\[]\w+[)\]])?", line) for line in lines), 1), " ")


def _split(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may hold line ends, but a stray quote must not swallow rows."""
    reader = csv.reader((f"{line}\n" for line in [*lines, _END]), delimiter=delimiter, skipinitialspace=True)
    like_a_row = re.compile(rf"{_END}|\n(?=.*[0-9]).*{re.escape(delimiter)}")
    first, has_roots = 1, delimiter == "," and "root" in "".join(lines).lower()
    try:
        for cells in reader:
            if reader.line_num > first and any(like_a_row.search(cell) for cell in cells):
                raise InputError(f"row {first}: a quote opens here, and is not closed before the rows that follow.")
            if cells != [_END]:
                yield reader.line_num, [_unquoted(cell) for cell in (_with_whole_roots(cells) if has_roots else cells)]
            first = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {first}: it cannot be split into cells ({error}). Is a quote left open?") from None


def _with_whole_roots(cells: list[str]) -> list[str]:
    """The comma of a root(polynomial, near) does not end its cell, even if that is not quoted."""
    joined: list[str] = []
    for cell in cells:
        if joined and "root(" in joined[-1].lower() and joined[-1].count("(") > joined[-1].count(")"):
            joined[-1] += f",{cell}"
        else:
            joined.append(cell)
    return joined


def _unquoted(cell: str) -> str:
    """Without the ="…" and the apostrophes that keep a spreadsheet from reinterpreting text."""
    return re.sub(r'^="(.*)"$', r"\1", cell.strip()).strip("'").strip()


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


def _worksheet(values: Worksheet, formulas: Worksheet) -> Sheet:
    """From two views of one sheet: its stored values, and what was typed."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows = []
    for cells, typed in zip(values.rows, formulas.rows):
        rows.append([_cell_text(*pair) for pair in zip(cells, typed)])
        if len(rows) > _MOST_LINES:
            raise LimitError(f"the number of rows is over the limit of {MAX_INTERVALS:,}.")
    _fill_merged_cells(rows, ranges := _merged_ranges(values))
    return Sheet(enumerate(rows, 1), None, values.title, bool(ranges))


def _cell_text(cell: Cell, typed: Cell) -> str:
    if cell.value is not None:
        return str(cell.value).translate(_PLAIN_CHARACTERS).strip()
    # A formula whose stored value is the empty text has the type "str".
    return UNCOMPUTED if typed.data_type == "f" and cell.data_type != "str" else ""


def workbook_sheets(data: bytes) -> list[Sheet]:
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

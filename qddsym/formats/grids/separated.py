"""Cells between commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Iterator

from ...support.errors import InputError
from .grid import Line

_END = "\x03"


def split(lines: list[str], delimiter: str) -> Iterator[Line]:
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

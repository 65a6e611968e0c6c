"""A grid of plain cells."""

from collections.abc import Iterable
from itertools import pairwise, zip_longest
from typing import NamedTuple

Line = tuple[int, list[str]]
"""A row's number in its source, and its cells."""


class Grid(NamedTuple):
    """`delimiter` is None for a worksheet, whose name is `title`. `place` is what the rows' numbers count.

    The rows may be an iterator, so that a way of splitting that shows no header is dropped early.
    """

    rows: Iterable[Line]
    delimiter: str | None
    title: str = ""
    has_merged_cells: bool = False
    place: str = "row"


def cell_at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def is_index(cells: list[str]) -> bool:
    """Whether they are whole numbers that count up in steps of 1."""
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells):
        return False
    return all(int(later) == int(earlier) + 1 for earlier, later in pairwise(cells))


def turned(rows: Iterable[list[str]]) -> list[Line]:
    """With its columns as rows."""
    return list(enumerate(map(list, zip_longest(*rows, fillvalue="")), 1))

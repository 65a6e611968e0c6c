"""Cells between spaces: in columns that line up, or one word for each cell."""

import re
from collections.abc import Iterator
from itertools import groupby

from .grid import Line, is_index, turned

_MOST_ALIGNED_LINES, _WIDEST = 20_000, 400
_LINES_ABOVE = 200
_NUMBER_FIRST = re.compile(r"(?<!\S)[-+−]?\.?[0-9]")
_TWO_CELLS = re.compile(r"  |(?<!\S)[-+]?[0-9.]+ [-+]?[0-9.]+(?!\S)")


def words(line: str) -> list[str]:
    """A unit in brackets, "after" and "before" belong to the word in front of them. So does a power of ten."""
    return re.findall(r"\S+(?: [×·] 10\S*)?(?: (?:after|before)\b)?(?: [(\[][^\s)\]]+[)\]])?", line)


def _spans(top: str, body: list[str]) -> list[tuple[int, int]]:
    """The stretches between gutters. A word of the top line with nothing below it joins a neighbour one space away."""
    width = max(map(len, [top, *body]))
    below = "".join("x" if set(column) != {" "} else " " for column in zip(*(line.ljust(width) for line in body)))
    filled = "".join(max(pair) for pair in zip(top.ljust(width), below))
    spans: list[tuple[int, int]] = []
    for start, end in (match.span() for match in re.finditer(r"\S+", filled)):
        touches = bool(spans) and start - spans[-1][1] == 1
        lacks_a_body = touches and not (below[start:end].strip() and below[slice(*spans[-1])].strip())
        if lacks_a_body or (touches and not top[start:end].strip()):
            start = spans.pop()[0]
        spans.append((start, end))
    return spans


def _in_columns(lines: list[str], top: int) -> list[Line] | None:
    """The lines above the top one stay whole, as do comments. None if some cell seems to hold two."""
    inside = [place >= top and line.strip()[:1] not in ("", "#") for place, line in enumerate(lines)]
    body = [line for line, is_inside in zip(lines[top + 1 :], inside[top + 1 :]) if is_inside]
    if not body or max(map(len, body)) > _WIDEST:
        return None
    spans = _spans(lines[top], body)
    rows = [[line[a:b].strip() for a, b in spans] if own else [line.strip()] for line, own in zip(lines, inside)]
    if any(_TWO_CELLS.search(cell) for cells, own in zip(rows, inside) if own for cell in cells):
        return None
    return list(enumerate(rows, 1))


def in_columns(lines: list[str]) -> Iterator[list[Line]]:
    """From each of the last lines of words that stand above a line with a number. Titles would fill the gutters."""
    if len(lines) > _MOST_ALIGNED_LINES:
        return
    tops: list[int] = []
    for place, line in enumerate(lines[:_LINES_ABOVE]):
        if line.strip()[:1] in ("", "#"):
            continue
        if _NUMBER_FIRST.search(line) and tops:
            yield from filter(None, (_in_columns(lines, top) for top in tops[-3:]))
            return
        tops += [] if _NUMBER_FIRST.search(line) else [place]
    yield from filter(None, (_in_columns(lines, top) for top in tops[:2]))


def in_blocks(lines: list[str]) -> list[Line] | None:
    """Each column as a block of lines, as text comes out of a PDF.

    The headings may come first, each as a block of its own. An index with no heading may come before all.
    """
    runs = groupby(map(str.strip, lines), bool)
    blocks = [list(own) for has_text, own in runs if has_text]
    if len(blocks) > 2 and len(blocks[0]) > 1 and is_index(blocks[0]):
        blocks = blocks[1:]
    headings, columns = blocks[: len(blocks) // 2], blocks[len(blocks) // 2 :]
    if len(headings) == len(columns) and all(len(each) == 1 for each in headings):
        blocks = [heading + column for heading, column in zip(headings, columns)]
    return turned(blocks) if len(blocks) > 1 and len(set(map(len, blocks))) == 1 else None

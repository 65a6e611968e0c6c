"""Each way in which a text may be a grid. Whoever knows what the cells mean chooses among them."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...support.errors import LimitError
from ...support.limits import MAX_INTERVALS
from . import aligned, markup, separated
from .grid import Grid, Line
from .typeset import plain

COLUMNS, WORDS = "  ", " "
"""The delimiters of a grid whose columns line up, and of one with a cell for each word."""
_QUOTES = dict.fromkeys(map(ord, "“”„"), '"')
_LINES_ABOVE_DATA = 200
_PAGE_NUMBER = re.compile(r"(?m)^ *[0-9]{1,4} *(?=\n+\f)|(?<=\n\n) {12,}[0-9]{1,4}\s*\Z|\f")


def _has_too_many_rows(lines: list[str]) -> bool:
    """From the first line with a number in its first or second cell on, all count but blanks and comments."""
    first = next((k for k, line in enumerate(lines[:1000]) if re.match(r'([^,;\t]*[,;\t])?[ "]*[0-9]', line)), 1000)
    return sum(line.strip(" ,;\t|")[:1] not in ("", "#") for line in lines[first:]) > MAX_INTERVALS


def _with_split_comments(rows: Iterable[Line]) -> Iterator[Line]:
    """NumPy's savetxt puts a # before the header, and leaves its spaces whatever parts the cells.

    So a comment above the data is split into words, if it has one for each of their cells.
    """
    rest = iter(rows)
    top = list(islice(rest, _LINES_ABOVE_DATA))
    filled = [place for place, (_, cells) in enumerate(top) if any(cells)]
    data = next((place for place in filled if not top[place][1][0].startswith("#")), None)
    if data is not None and any(re.match(r"[-+]?\.?[0-9]", cell) for cell in top[data][1]):
        for place in (place for place in filled if place < data):
            number, cells = top[place]
            first, *others = aligned.words(" ".join(cells).lstrip("# ")) or [""]
            if 1 + len(others) == len(top[data][1]):
                top[place] = number, [f"# {first}", *others]
    yield from chain(top, rest)


def grids_of(text: str) -> Iterator[Grid]:
    """The surest come first."""
    if markup.is_html(text):
        yield Grid(markup.html_rows(text), "<td>")
    if markup.is_latex(text):
        yield Grid(markup.latex_rows(text), "&")
    if text.count("\n") > MAX_INTERVALS and _has_too_many_rows(text.split("\n")):
        raise LimitError(f"row {MAX_INTERVALS + 2:,}: the number of rows is over the limit of {MAX_INTERVALS:,}.")
    bare = markup.without_borders(_PAGE_NUMBER.sub("", text)).translate(_QUOTES)
    lines = plain(bare).split("\n")
    for delimiter in ";\t,|":
        yield Grid(_with_split_comments(separated.split(lines, delimiter)), delimiter)
    for rows in aligned.in_columns(bare.expandtabs().split("\n")):
        yield Grid([(number, list(map(plain, cells))) for number, cells in rows], COLUMNS)
    yield Grid(_with_split_comments(enumerate(map(aligned.words, lines), 1)), WORDS)
    if blocks := aligned.in_blocks(lines):
        yield Grid(blocks, COLUMNS)


def list_language(text: str) -> str | None:
    """What to say if the text, which could not be read, is a list in the syntax of Mathematica or MATLAB."""
    opening = re.search(r"(?m)^\s*(\w+\s*=\s*)?(\{\s*[{'0-9.]|\[\s*[0-9.](?![0-9]* rows))", text[:2000])
    if opening is None or (not opening[1] and re.match(r"\s*\[[0-9., e-]*,", text)):
        return None
    if opening[2].startswith("[") or "'" in text:
        return 'it is a MATLAB list, which is not read. Save it with writecell(rows, "file.csv").'
    return 'it is a Mathematica list, which is not read. Save it with Export["file.csv", rows].'

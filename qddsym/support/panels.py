"""Cells and blocks of tables, written as LaTeX, Markdown or CSV."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from . import latex

_LONGEST_UNBROKEN = 36


class Cell(NamedTuple):
    text: str
    latex: str


def words(text: object) -> Cell:
    """A cell of the package's own words."""
    return Cell(str(text), latex.prose(str(text)))


def verbatim(text: str) -> Cell:
    """A cell that may hold a user's text."""
    return Cell(text, latex.verbatim(text))


def _breakable(text: str, piece: str, width: float) -> Cell:
    """It may break after each match of `piece`. The width is a share of the page's."""
    code = r"\allowbreak{}".join(map(latex.verbatim, re.findall(piece, text, re.DOTALL)))
    return Cell(text, rf"\parbox[t]{{{width}\textwidth}}{{\raggedright {code}\strut}}")


def name_cell(text: str) -> Cell:
    """A user's name for a row. A long one may break anywhere but within up to eight letters and digits."""
    if len(text) <= 12:
        return verbatim(text)
    return _breakable(text, r"[A-Za-z0-9]{1,8}[ /_.]?|.[\u0300-\u036f]*", 0.15)


def formula(text: str, code: str) -> Cell:
    return Cell(text, f"${code}$")


def _table_cell(text: str) -> Cell:
    if re.fullmatch(r"-?[0-9.]+(e[-+]?[0-9]+)?", text):
        return formula(text, latex.number(text))
    if len(text) <= _LONGEST_UNBROKEN:
        return verbatim(text)
    return _breakable(text, r".{1,8}[\u0300-\u036f]*", 0.35)


def table_cells(rows: Iterable[Iterable[str]]) -> list[list[Cell]]:
    """Numbers are typeset as numbers, and long texts may break. All else stays as it is written."""
    return [list(map(_table_cell, row)) for row in rows]


@dataclass(frozen=True)
class Panel:
    """One block of a table, with `notes` below it. Its first row is the header. `columns` and `setup` are for LaTeX."""

    caption: Cell
    rows: Sequence[Sequence[Cell]]
    columns: str
    setup: str = ""
    notes: Sequence[str] = ()

    def texts(self) -> list[list[str]]:
        return [[cell.text for cell in row] for row in self.rows]

    def _tabular(self) -> list[str]:
        header, *body = (" & ".join(cell.latex for cell in row) + r" \\" for row in self.rows)
        ruled = [r"\toprule", header, r"\midrule", *body, r"\bottomrule"]
        return [rf"\begin{{tabular}}{{{self.columns}}}", *ruled, r"\end{tabular}"]

    def latex(self) -> str:
        lines = [
            r"\begin{table*}[tp]",
            rf"\caption{{{self.caption.latex}}}",
            rf"\centering\smallskip\setlength{{\tabcolsep}}{{5pt}}\renewcommand{{\arraystretch}}{{1.15}}{self.setup}",
        ]
        if self.rows:
            lines += self._tabular()
        lines += (rf"\par\smallskip {latex.verbatim(note)}" for note in self.notes)
        return "\n".join([*lines, r"\end{table*}"])

    def markdown(self) -> str:
        table = markdown_table(self.caption.text, self.texts()) if self.rows else markdown_text(self.caption.text)
        return "\n\n".join([table, *map(markdown_text, self.notes)])


def left_aligned(caption: str, rows: Sequence[Sequence[Cell]], notes: Sequence[str]) -> Panel:
    return Panel(verbatim(caption), rows, "l" * max(map(len, rows), default=0), r"\footnotesize", notes)


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|#~&$]", r"\\\g<0>", " ".join(text.split()))


def markdown_table(caption: str, rows: Sequence[Sequence[str]]) -> str:
    header, *body = ("| " + " | ".join(map(markdown_text, row)) + " |" for row in rows)
    return "\n".join([markdown_text(caption), "", header, "|" + " --- |" * len(rows[0]), *body])


def _csv_cell(value: object) -> object:
    """A spreadsheet runs text that starts with one of these signs as a formula, unless a ' comes first."""
    if (
        isinstance(value, str)
        and re.match(r"[-=+@\t\r]", value)
        and not re.fullmatch(r"-[0-9.]+(e[-+]?[0-9]+)?", value)
    ):
        return f"'{value}"
    return value


def csv_text(lines: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, line) for line in lines)
    return text.getvalue()

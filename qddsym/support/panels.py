"""The one way to show a table: a `Panel` writes itself as text, HTML, Markdown and LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from . import floats, latex
from .display import aligned, html_paragraph, html_table, markdown_text

_LONGEST_UNBROKEN = 36


class Cell(NamedTuple):
    """A text with its own LaTeX. Where a plain string stands instead, it is a number or is printed as it is."""

    text: str
    latex: str


def words(text: object) -> Cell:
    """A cell of the package's own words."""
    return Cell(str(text), latex.prose(str(text)))


def formula(text: str, code: str) -> Cell:
    return Cell(text, f"${code}$")


def _breakable(text: str, piece: str, ems: int) -> Cell:
    """It may break after each match of `piece`."""
    code = r"\allowbreak{}".join(map(latex.verbatim, re.findall(piece, text, re.DOTALL)))
    return Cell(text, latex.box(code, ems))


def name_cell(text: str) -> Cell:
    """A user's name for a row. A long one may break anywhere but within up to eight letters and digits."""
    if len(text) <= 12:
        return Cell(text, latex.verbatim(text))
    return _breakable(text, r"[A-Za-z0-9]{1,8}[ /_.]?|.[\u0300-\u036f]*", 9)


def _text(cell: str | Cell) -> str:
    return cell if isinstance(cell, str) else cell.text


def _code(cell: str | Cell) -> str:
    return latex.verbatim(cell) if isinstance(cell, str) else cell.latex


def _is_number(cell: str | Cell) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(r"-?[0-9]+(\.[0-9]*)?(e[-+]?[0-9]+)?", cell))


class Topic(NamedTuple):
    """What a table is about. It gives the \\label, and has the names of sequences as a paper prints them.

    `lead` opens the caption in LaTeX, where no command stands above the table to say what it holds.
    """

    kind: str
    names: Sequence[Cell] = ()
    lead: str = ""

    def label(self) -> str:
        return latex.label("tab", " ".join([self.kind, *(name.text for name in self.names[:3])]))

    def with_printed_names(self, code: str) -> str:
        for name in self.names:
            alone = rf"(?<![^\s(]){re.escape(latex.verbatim(name.text))}(?=[.,:;)]?(\s|$))"
            code = re.sub(alone, name.latex.replace("\\", "\\\\"), code)
        return code


class Panel(NamedTuple):
    """A caption, rows of which the first is the header, and notes below them. There may be no rows.

    A panel without a caption continues the one before it. `columns` is LaTeX's alignment, by default to the left.
    """

    caption: str | Cell
    rows: Sequence[Sequence[str | Cell]]
    notes: Sequence[str | Cell] = ()
    columns: str = ""

    @property
    def title(self) -> str:
        return _text(self.caption)

    @property
    def _notes(self) -> list[str]:
        return list(map(_text, self.notes))

    def texts(self) -> list[list[str]]:
        return [list(map(_text, row)) for row in self.rows]

    def text(self) -> str:
        return "\n".join(filter(None, [self.title, aligned(self.texts()), *self._notes]))

    def html(self) -> str:
        return html_table(self.title, self.texts()) + "".join(map(html_paragraph, self._notes))

    def markdown(self) -> str:
        lines = ["| " + " | ".join(map(markdown_text, row)) + " |" for row in self.texts()]
        if lines:
            lines.insert(1, "|" + " --- |" * len(self.rows[0]))
        return "\n\n".join(
            filter(None, [markdown_text(self.title), "\n".join(lines), *map(markdown_text, self._notes)])
        )

    def latex(self, topic: Topic, label: str) -> str:
        columns = [_typeset_column(column, topic) for column in zip(*self.rows)]
        caption = topic.lead + topic.with_printed_names(_code(self.caption)).removesuffix(".") + "."
        notes = [topic.with_printed_names(_code(note)) for note in self.notes]
        return floats.table(caption, label, columns, self.columns, notes)


def _typeset_column(column: Sequence[str | Cell], topic: Topic) -> list[str]:
    """If one number of a column has a power of ten, all get one."""
    has_powers = any(_is_number(cell) and "e" in cell for cell in column)

    def typeset(cell: str | Cell) -> str:
        if not isinstance(cell, str):
            return cell.latex
        if _is_number(cell):
            return f"${latex.scientific(cell) if has_powers else cell}$"
        if len(cell) > _LONGEST_UNBROKEN:
            return _breakable(cell, r".{1,8}[\u0300-\u036f]*", 19).latex
        return "--" if cell == "-" else latex.verbatim(cell)

    return [topic.with_printed_names(typeset(cell)) for cell in column]


def latex_tables(panels: Sequence[Panel], topic: Topic) -> list[str]:
    """Each has its own label: the topic's, and then that with -2, -3 and so on."""
    tables = []
    for number, panel in enumerate(panels, 1):
        titled = panel if panel.title else panel._replace(caption=f"{panels[0].title}, continued")
        tables.append(titled.latex(topic, topic.label() if number == 1 else f"{topic.label()}-{number}"))
    return tables

"""A computed table, and its five formats."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..support.display import aligned, html_table, json_text
from ..support.errors import InputError, quote
from . import latex

FORMATS = ("text", "latex", "markdown", "csv", "json")
PACKAGES = "% Needs \\usepackage{amsmath,booktabs}\n"


class Cell(NamedTuple):
    text: str
    latex: str


def words(text: object) -> Cell:
    """A cell of the package's own words."""
    return Cell(str(text), latex.prose(str(text)))


def verbatim(text: str) -> Cell:
    """A cell that may hold a user's text."""
    return Cell(text, latex.verbatim(text))


def name_cell(text: str) -> Cell:
    """A user's name for a row. A long one may break anywhere but within up to eight letters and digits."""
    if len(text) <= 12:
        return verbatim(text)
    code = r"\allowbreak{}".join(
        map(latex.verbatim, re.findall(r"(?s)[A-Za-z0-9]{1,8}[ /_.]?|.[\u0300-\u036f]*", text))
    )
    return Cell(text, rf"\parbox[t]{{0.15\textwidth}}{{\raggedright {code}\strut}}")


def formula(text: str, code: str) -> Cell:
    return Cell(text, f"${code}$")


@dataclass(frozen=True)
class Panel:
    """One block of a table. Its first row is the header. `columns` and `setup` are for LaTeX."""

    caption: Cell
    rows: Sequence[Sequence[Cell]]
    columns: str
    setup: str = ""

    def texts(self) -> list[list[str]]:
        return [[cell.text for cell in row] for row in self.rows]

    def latex(self) -> str:
        header, *body = (" & ".join(cell.latex for cell in row) + r" \\" for row in self.rows)
        return "\n".join(
            [
                r"\begin{table*}[tp]",
                rf"\caption{{{self.caption.latex}}}",
                rf"\centering\smallskip\setlength{{\tabcolsep}}{{5pt}}\renewcommand{{\arraystretch}}{{1.15}}{self.setup}",
                rf"\begin{{tabular}}{{{self.columns}}}",
                *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
                *(r"\end{tabular}", r"\end{table*}"),
            ]
        )


def _markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|#~&$]", r"\\\g<0>", " ".join(text.split()))


def markdown_table(caption: str, rows: Sequence[Sequence[str]]) -> str:
    header, *body = ("| " + " | ".join(map(_markdown_text, row)) + " |" for row in rows)
    return "\n".join([_markdown_text(caption), "", header, "|" + " --- |" * len(rows[0]), *body])


def check_format(name: str, standalone: bool) -> None:
    if name not in FORMATS:
        raise InputError(f"{quote(name)} is not a format. Use {', '.join(FORMATS)}.")
    if standalone and name != "latex":
        raise InputError("--standalone makes a LaTeX document, so it needs --format latex.")


def _csv_cell(value: Any) -> Any:
    """A spreadsheet runs text that starts with one of these signs as a formula, unless a ' comes first."""
    if (
        isinstance(value, str)
        and re.match(r"[-=+@\t\r]", value)
        and not re.fullmatch(r"-[0-9.]+(e[-+]?[0-9]+)?", value)
    ):
        return f"'{value}"
    return value


class Document:
    """A result with all five formats. CSV and JSON hold its `rows`."""

    rows: list[dict[str, Any]]

    def to_json(self) -> dict[str, Any]:
        raise NotImplementedError

    def columns(self) -> Sequence[str]:
        return list(self.rows[0])

    def _written(self, format: str) -> str:
        """The text, latex or markdown."""
        raise NotImplementedError

    def render(self, format: str = "text", standalone: bool = False) -> str:
        """As "text", "latex", "markdown", "csv" or "json". With `standalone`, the LaTeX is a whole document."""
        check_format(format, standalone)
        if format == "json":
            return json_text(self.to_json())
        if format == "csv":
            text = io.StringIO()
            lines = [self.columns(), *(row.values() for row in self.rows)]
            csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, line) for line in lines)
            return text.getvalue()
        body = self._written(format) + "\n"
        return latex.document(body) if standalone else PACKAGES * (format == "latex") + body

    def __repr__(self) -> str:
        return self._written("text")


@dataclass(frozen=True, repr=False)
class Table(Document):
    """`rows` are the data. The panels lay them out for reading, and `afterword` is LaTeX that follows them."""

    name: str
    rows: list[dict[str, Any]]
    panels: Sequence[Panel]
    afterword: Sequence[str] = ()

    def to_json(self) -> dict[str, Any]:
        captions = list(dict.fromkeys(panel.caption.text for panel in self.panels))
        return {"table": self.name, "captions": captions, "rows": self.rows}

    def _written(self, format: str) -> str:
        if format == "latex":
            return "\n\n".join([*(panel.latex() for panel in self.panels), *self.afterword])
        if format == "markdown":
            return "\n\n".join(markdown_table(panel.caption.text, panel.texts()) for panel in self.panels)
        return "\n\n".join(f"{panel.caption.text}\n{aligned(panel.texts())}" for panel in self.panels)

    def _repr_html_(self) -> str:
        return "".join(html_table(panel.caption.text, panel.texts()) for panel in self.panels)


def single(name: str, caption: str, keys: str, rows: Sequence[Sequence[Cell]], columns: str) -> Table:
    """A table of one panel, whose data are its cells' texts under these keys."""
    panel = Panel(words(caption), rows, columns)
    return Table(name, [dict(zip(keys.split(), row, strict=True)) for row in panel.texts()[1:]], [panel])

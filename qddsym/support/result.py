"""The one shape of every result: JSON, five formats, and a display in a terminal and in Jupyter."""

from __future__ import annotations

import os
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING, Literal, NamedTuple, cast, get_args

from .display import Json, aligned, html_table, json_text
from .errors import InputError, quote
from .spelling import option
from .storage import write_atomically

if TYPE_CHECKING:
    from .panels import Cell

Format = Literal["text", "latex", "markdown", "csv", "json"]
Rows = list[list[str]]
"""A table whose first row is its header."""
_PACKAGES = "% Needs \\usepackage{amsmath,booktabs}\n"


def checked_format(name: str, standalone: bool) -> Format:
    if name not in get_args(Format):
        raise InputError(f"{quote(name)} is not a format. Use {', '.join(get_args(Format))}.")
    if standalone and name != "latex":
        raise InputError(f"{option('standalone')} makes a LaTeX document, so it needs {option('format', 'latex')}.")
    return cast(Format, name)


class Result:
    """What every result of qddsym can do. Each can also be pickled."""

    def to_json(self) -> Json:
        """What the command prints with `--json`, as a dict."""
        raise NotImplementedError

    def render(self, format: Format = "text", standalone: bool = False) -> str:
        """The result as "text", "latex", "markdown", "csv" or "json".

        With `standalone`, the LaTeX is a whole document. CSV holds the table alone, without its notes.
        """
        if checked_format(format, standalone) == "json":
            return json_text(self.to_json())
        if format == "csv":
            from .panels import csv_text  # Most commands print text, and start sooner without these imports.

            return csv_text(self._csv_lines())
        body = self._written(format) + "\n"
        if format != "latex":
            return body
        from .latex import document

        return document(body) if standalone else _PACKAGES + body

    def _csv_lines(self) -> Iterable[Iterable[object]]:
        raise NotImplementedError

    def _written(self, format: Format) -> str:
        """The text, latex or markdown."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._written("text")

    def _repr_html_(self) -> str | None:
        return f"<pre>{escape(self._written('text'))}</pre>"


class Layout(NamedTuple):
    """A title, a table, the notes below it, and perhaps a second table. Either table may be empty."""

    title: str
    rows: Rows
    notes: list[str]
    appendix: Rows | None = None


class Tabular(Result):
    """A result that is shown as a table with notes."""

    def _layout(self) -> Layout:
        raise NotImplementedError

    def _cells(self, rows: Rows) -> list[list[Cell]]:
        """The first table with its LaTeX."""
        from .panels import table_cells

        return table_cells(rows)

    def _csv_lines(self) -> Iterable[Iterable[object]]:
        title, rows, notes, _ = self._layout()
        return rows or [["result"], [" ".join([title, *notes])]]

    def _written(self, format: Format) -> str:
        title, rows, notes, appendix = self._layout()
        if format == "text":
            return "\n".join(filter(None, [title, aligned(rows), *notes, aligned(appendix or [])]))
        from .panels import left_aligned, table_cells

        panels = [left_aligned(title, self._cells(rows) if rows else [], notes)]
        if appendix:
            panels.append(left_aligned(f"{title}, continued", table_cells(appendix), []))
        return "\n\n".join(panel.latex() if format == "latex" else panel.markdown() for panel in panels)

    def _repr_html_(self) -> str | None:
        title, rows, notes, appendix = self._layout()
        paragraphs = "".join(f"<p>{escape(note)}</p>" for note in notes)
        return html_table(title, rows) + paragraphs + (html_table("", appendix) if appendix else "")


class Certified(Tabular):
    """A result whose proof `verify` can check again."""

    def certificate(self) -> Json:
        """The certificate as a dict. Raises InputError if nothing is proved."""
        raise NotImplementedError

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate as a JSON file."""
        write_atomically(path, json_text(self.certificate()))

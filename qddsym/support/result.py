"""The one shape of every result: JSON, five formats, and a display in a terminal and in Jupyter."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from html import escape
from typing import Literal, cast, get_args

from .display import Json, as_text_in_a_spreadsheet, csv_text, json_text
from .errors import InputError, quote
from .latex import document
from .panels import Panel, Topic, latex_tables
from .spelling import option
from .storage import write_atomically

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
            return csv_text(map(as_text_in_a_spreadsheet, line) for line in self._csv_lines())
        body = self._written(format) + "\n"
        if format != "latex":
            return body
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


class Tabular(Result):
    """A result that is shown as tables with notes."""

    def _panels(self) -> Sequence[Panel]:
        raise NotImplementedError

    def _topic(self) -> Topic:
        return Topic(type(self).__name__.lower())

    def _csv_lines(self) -> Iterable[Iterable[object]]:
        first = self._panels()[0]
        return first.texts() or [["result"], [" ".join(first.text().splitlines())]]

    def _written(self, format: Format) -> str:
        panels = self._panels()
        if format == "latex":
            return "\n\n".join(latex_tables(panels, self._topic()))
        if format == "markdown":
            return "\n\n".join(panel.markdown() for panel in panels)
        return "".join(("\n\n" if panel.title else "\n") + panel.text() for panel in panels).removeprefix("\n\n")

    def _repr_html_(self) -> str | None:
        return "".join(panel.html() for panel in self._panels())


class Certified(Tabular):
    """A result whose proof `verify` can check again."""

    def certificate(self) -> Json:
        """The certificate as a dict. Raises InputError if nothing is proved."""
        raise NotImplementedError

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate as a JSON file."""
        write_atomically(path, json_text(self.certificate()))

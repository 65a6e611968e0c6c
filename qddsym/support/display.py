"""How results show themselves in a terminal and in Jupyter."""

import json
from collections.abc import Iterable, Sequence
from html import escape

NOTE = "Note: "
"""Starts the lines of a result that the command line sends to standard error."""


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Rows as text in left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def html_table(title: str, rows: Sequence[Sequence[str]]) -> str:
    tags = ["th"] + ["td"] * len(rows)
    lines = ("".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) for row, tag in zip(rows, tags))
    return f"<table><caption>{escape(title)}</caption>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def json_text(content: object) -> str:
    return json.dumps(content, indent=1) + "\n"


class Tabular:
    """A result shown as a title, a table whose first row is its header, and notes."""

    def _layout(self) -> tuple[str, list[list[str]], Iterable[str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, rows, notes = self._layout()
        return "\n".join([title, *[aligned(rows)] * bool(rows), *notes])

    def _repr_html_(self) -> str:
        title, rows, notes = self._layout()
        return html_table(title, rows) + "".join(f"<p>{escape(note)}</p>" for note in notes)

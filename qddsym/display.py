"""How results show themselves in a terminal and in Jupyter."""

from collections.abc import Iterable, Sequence
from html import escape

NOTE = "Note: "
"""Starts the lines of a result that the command line sends to standard error."""


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Rows as text in left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


class Tabular:
    """A result shown as a title, a table whose first row is its header, and notes."""

    def _layout(self) -> tuple[str, list[list[str]], Iterable[str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, rows, notes = self._layout()
        return "\n".join([title, aligned(rows), *notes])

    def _repr_html_(self) -> str:
        title, rows, notes = self._layout()
        lines = [
            "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
            for row, tag in zip(rows, ["th"] + ["td"] * len(rows))
        ]
        body = "".join(f"<tr>{line}</tr>" for line in lines)
        after = "".join(f"<p>{escape(note)}</p>" for note in notes)
        return f"<table><caption>{escape(title)}</caption>{body}</table>{after}"

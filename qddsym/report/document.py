"""Results that hold a list of records, such as the tables for papers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..support.display import Json, aligned, html_table
from ..support.panels import Cell, Panel, words
from ..support.result import Format, Result


class Document(Result):
    """A result whose CSV holds its `rows`."""

    rows: list[Json]

    def columns(self) -> Sequence[str]:
        return list(self.rows[0])

    def _csv_lines(self) -> Iterable[Iterable[object]]:
        return [self.columns(), *(row.values() for row in self.rows)]


@dataclass(frozen=True, repr=False)
class Table(Document):
    """`rows` are the data. The panels lay them out for reading, and `afterword` is LaTeX that follows them."""

    name: str
    rows: list[Json]
    panels: Sequence[Panel]
    afterword: Sequence[str] = ()

    def to_json(self) -> Json:
        captions = list(dict.fromkeys(panel.caption.text for panel in self.panels))
        return {"table": self.name, "captions": captions, "rows": self.rows}

    def _written(self, format: Format) -> str:
        if format == "latex":
            return "\n\n".join([*(panel.latex() for panel in self.panels), *self.afterword])
        if format == "markdown":
            return "\n\n".join(panel.markdown() for panel in self.panels)
        return "\n\n".join(f"{panel.caption.text}\n{aligned(panel.texts())}" for panel in self.panels)

    def _repr_html_(self) -> str:
        return "".join(html_table(panel.caption.text, panel.texts()) for panel in self.panels)


def single(name: str, caption: str, keys: str, rows: Sequence[Sequence[Cell]], columns: str) -> Table:
    """A table of one panel, whose data are its cells' texts under these keys."""
    panel = Panel(words(caption), rows, columns)
    return Table(name, [dict(zip(keys.split(), row, strict=True)) for row in panel.texts()[1:]], [panel])

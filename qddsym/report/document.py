"""Results that hold a list of records, such as the tables for papers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..support.display import Json
from ..support.panels import Cell, Panel, Topic, words
from ..support.result import Format, Tabular


class Document(Tabular):
    """A result whose CSV holds its `rows`."""

    rows: list[Json]

    def columns(self) -> Sequence[str]:
        return list(self.rows[0])

    def _csv_lines(self) -> Iterable[Iterable[object]]:
        return [self.columns(), *(row.values() for row in self.rows)]


@dataclass(frozen=True, repr=False)
class Table(Document):
    """`rows` are the data. The panels lay them out for reading, and `afterword` is LaTeX that follows them.

    `names` are those of the sequences that it is about.
    """

    name: str
    rows: list[Json]
    panels: Sequence[Panel]
    afterword: Sequence[str] = ()
    names: Sequence[Cell] = ()

    def to_json(self) -> Json:
        captions = list(dict.fromkeys(panel.title for panel in self.panels))
        return {"table": self.name, "captions": captions, "rows": self.rows}

    def _panels(self) -> Sequence[Panel]:
        return self.panels

    def _topic(self) -> Topic:
        return Topic(f"kuo-lidar-{self.name}" if self.name.isdigit() else self.name, self.names)

    def _written(self, format: Format) -> str:
        return "\n\n".join([super()._written(format), *(self.afterword if format == "latex" else ())])


def single(name: str, caption: str, keys: str, rows: Sequence[Sequence[Cell]], columns: str) -> Table:
    """A table of one panel, whose data are its cells' texts under these keys."""
    panel = Panel(words(caption), rows, columns=columns)
    return Table(name, [dict(zip(keys.split(), row, strict=True)) for row in panel.texts()[1:]], [panel])

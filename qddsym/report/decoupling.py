"""A decoupled circuit, with its audits before and after."""

from __future__ import annotations

from typing import Any

from ..support.display import NOTE, Json
from ..support.panels import Panel
from ..support.result import Format, Tabular
from .audit import Audit, Comparison

_NAMES = ("before", "after")
_CHECKED = "Checked exactly: no gate has moved, each window's product is unchanged, and each pulse is on the clock."
_FENCED = "Barriers around the branches were added first. The times and the clock are checked from there on."


class Decoupling(Tabular):
    """`circuit` is of the kind that was given: OpenQASM text, or a Qiskit circuit. It has `pulses` more π pulses."""

    def __init__(self, name: str, circuit: Any, before: Audit, after: Audit, pulses: int, notes: list[str]) -> None:
        self.name, self.circuit, self.before, self.after, self.pulses = name, circuit, before, after, pulses
        self.notes = [*notes, *before.findings.timelines.circuit.notes]

    def to_json(self) -> Json:
        audits = {"before": self.before.to_json(), "after": self.after.to_json()}
        return {"circuit": self.name, "pulses": self.pulses, **audits, "notes": self.notes}

    def _title(self) -> str:
        return f"{self.name}: {self.pulses:,} pulses added"

    def _table(self) -> Panel:
        both = Comparison([self.before, self.after])
        remarks = [*both.remarks(_NAMES), _CHECKED]
        if len(self.after._remainders) > len(self.before._remainders):
            remarks.append(_FENCED)
        return both.panel(_NAMES)._replace(notes=[*remarks, *(NOTE + note for note in self.notes)])

    def _panels(self) -> list[Panel]:
        table = self._table()
        return [table._replace(notes=[f"{self._title()}.", *table.notes])]

    def _written(self, format: Format) -> str:
        return f"{self._title()}\n{self._table().text()}" if format == "text" else super()._written(format)

"""A decoupled circuit, with its audits before and after."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..support.display import NOTE, Json
from ..support.result import Format, Result, Rows
from .audit import Audit, Comparison
from .document import Table

_NAMES = ("before", "after")
_CHECKED = "Checked exactly: no gate has moved, each window's product is unchanged, and each pulse is on the clock."
_FENCED = "Barriers around the branches were added first. The times and the clock are checked from there on."


class Decoupling(Result):
    """`circuit` is of the kind that was given: OpenQASM text, or a Qiskit circuit. It has `pulses` more π pulses."""

    def __init__(self, name: str, circuit: Any, before: Audit, after: Audit, pulses: int, notes: list[str]) -> None:
        self.name, self.circuit, self.before, self.after, self.pulses = name, circuit, before, after, pulses
        self.notes = [*notes, *before.findings.timelines.circuit.notes]

    def to_json(self) -> Json:
        audits = {"before": self.before.to_json(), "after": self.after.to_json()}
        return {"circuit": self.name, "pulses": self.pulses, **audits, "notes": self.notes}

    @property
    def _both(self) -> Comparison:
        return Comparison([self.before, self.after])

    def _csv_lines(self) -> Rows:
        return self._both.panel(_NAMES).texts()

    def _written(self, format: Format) -> str:
        title, remarks = f"{self.name}: {self.pulses:,} pulses added", [*self._both.remarks(_NAMES), _CHECKED]
        if len(self.after._remainders) > len(self.before._remainders):
            remarks.append(_FENCED)
        notes = [NOTE + note for note in self.notes]
        if format != "text":
            panel = replace(self._both.panel(_NAMES), notes=[f"{title}.", *remarks, *notes])
            return Table("decouple", [], [panel])._written(format)
        return "\n".join([title, Table("decouple", [], [self._both.panel(_NAMES)])._written(format), *remarks, *notes])

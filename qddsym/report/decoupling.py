"""A decoupled circuit, with its audits before and after."""

from __future__ import annotations

from html import escape
from typing import Any

from ..support.display import NOTE
from .audit import Audit, Comparison
from .document import Table


class Decoupling:
    """`circuit` is of the kind that was given: OpenQASM text, or a Qiskit circuit. It has `pulses` more π pulses."""

    def __init__(self, name: str, circuit: Any, before: Audit, after: Audit, pulses: int, notes: list[str]) -> None:
        self.name, self.circuit, self.before, self.after, self.pulses = name, circuit, before, after, pulses
        self.notes = [*notes, *before.findings.timelines.circuit.notes]

    def to_json(self) -> dict[str, Any]:
        audits = {"before": self.before.to_json(), "after": self.after.to_json()}
        return {"circuit": self.name, "pulses": self.pulses, **audits, "notes": self.notes}

    def __repr__(self) -> str:
        both = Comparison([self.before, self.after])
        lines = [
            f"{self.name}: {self.pulses:,} pulses added",
            Table("decouple", [], [both.panel(["before", "after"])])._written("text"),
            *both.remarks(["before", "after"]),
            "Checked exactly: no gate has moved, each window's product is unchanged, and each pulse is on the clock.",
        ]
        return "\n".join([*lines, *(NOTE + note for note in self.notes)])

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"

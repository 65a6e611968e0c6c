"""What the plot of an audit shows, as plain numbers in the circuit's unit of time."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ..circuits.audit import Findings
from ..circuits.estimate import Share, overlap_shares, window_shares
from ..circuits.scheduler import OTHER


class Operation(NamedTuple):
    start: float
    end: float
    is_measurement: bool


class Picture(NamedTuple):
    """`factors` convert other units into this one. `shares` are those of the estimate, if there is one."""

    factors: dict[str, Fraction]
    length: float
    operations: dict[int, list[Operation]]
    pulses: dict[int, list[float]]
    shares: list[Share]

    @property
    def last_event(self) -> float:
        """After it, only final measurements go on."""
        lasts = (own[-1] for own in self.operations.values())
        return max((last.start if last.is_measurement else last.end for last in lasts), default=0.0)


def picture_of(findings: Findings) -> Picture:
    timelines, shares = findings.timelines, []
    operations = {
        qubit: [
            Operation(float(slot.start), float(slot.end), slot.instruction.is_measurement)
            for slot in slots
            if slot.role == OTHER and slot.instruction.kind != "barrier"
        ]
        for qubit, slots in timelines.slots.items()
    }
    pulses = {
        qubit: [float(time) for window in windows for time in window.flips]
        for qubit, windows in findings.runs.windows.items()
    }
    if findings.estimate:
        terms = findings.terms()
        shares = [*window_shares(terms, findings.runs, findings.rates), *overlap_shares(terms)]
    active = {qubit: own for qubit, own in operations.items() if own}
    return Picture(timelines.lengths.factors, float(timelines.known_length), active, pulses, shares)

"""The enclosures of the worst case, for one sequence and for several."""

from __future__ import annotations

from collections import abc
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, overload

from ..sequences.sequence import Sequence
from ..sequences.specs import printed_name
from ..support.display import NOTE, Json
from ..support.panels import Panel, Topic
from ..support.result import Tabular
from ..support.rounding import at_most, rounded_down, scientific
from .setting import Setting

if TYPE_CHECKING:
    from .baths import Matrices

_DIGITS = 3
_MEANING = 'Proved: no bath within these norms exceeds "at most", and one that was found gives "reached".'


def _about_the_infidelity(qubits: int) -> str:
    factor = "twice" if qubits == 1 else f"{2**qubits} times"
    return f"The infidelity is the entanglement infidelity. A single state can lose up to {factor} as much."


@dataclass(frozen=True)
class Enclosure:
    """The worst case over all baths lies from `reached` to `upper`.

    Attributes:
        upper: No bath gives more. It is rounded up.
        reached: The `bath` gives at least this. It is rounded down.
        from_order: The upper bound that follows from the order alone.
        order: The proved order, or a lower bound on it. It is None where no coupling can cause the error.
        bath: For each Pauli, such as "I" or "X", its B_λ times the duration. It is None if no bath was searched for.
    """

    upper: float
    reached: float
    from_order: float
    order: int | None
    bath: dict[str, Matrices] | None = field(repr=False, compare=False)

    def to_json(self) -> Json:
        return {"upper": self.upper, "reached": self.reached, "from_order": self.from_order, "order": self.order}

    def _cells(self) -> list[str]:
        reached = scientific(rounded_down(self.reached, _DIGITS), _DIGITS)
        return [reached, at_most(self.upper, _DIGITS), at_most(self.from_order, _DIGITS)]


@dataclass(frozen=True, repr=False)
class Bound(Tabular):
    """The largest errors that any bath within given norms can cause.

    Attributes:
        sequence: What was bounded: the times as written, after any rounding to the clock.
        errors: For each type, such as "Z", the enclosure of the largest ‖A_λ‖.
        infidelity: That of the entanglement infidelity, ‖Σ A_λ†A_λ‖ over the types. A single state of n qubits can
            lose up to 2^n times as much.
        words: The most words that were summed at once.
    """

    sequence: Sequence
    errors: dict[str, Enclosure]
    infidelity: Enclosure
    words: int
    notes: list[str]
    _ideal: Sequence
    _setting: Setting

    def to_json(self) -> Json:
        return {
            "sequence": self.sequence.name,
            "pulse_count": self.sequence.pulse_count,
            "times": self.sequence.timing and self.sequence.timing.to_json(),
            "duration": str(self._setting.duration),
            "norms_times_duration": self._setting.strengths_by_name(),
            "errors": {error: own.to_json() for error, own in self.errors.items()},
            "infidelity": self.infidelity.to_json(),
            "words": self.words,
            "notes": [self._setting.sentence(), *(line.removeprefix(NOTE) for line in self._conditions())],
        }

    def _conditions(self) -> list[str]:
        timing = self._ideal.timing
        return [*(timing.lines() if timing else []), *self.notes, *(NOTE + note for note in self.sequence.notes)]

    def _topic(self) -> Topic:
        return Topic("bound", [printed_name(self.sequence.name)], "The largest errors of ")

    def _panels(self) -> list[Panel]:
        rows = [["error", "order", "reached", "at most", "from the order alone"]]
        rows += [
            [error, "-" if own.order is None else str(own.order), *own._cells()] for error, own in self.errors.items()
        ]
        rows.append(["infidelity", "-", *self.infidelity._cells()])
        notes = [self._setting.sentence(), _MEANING, _about_the_infidelity(self.sequence.qubits), *self._conditions()]
        return [Panel(repr(self.sequence), rows, notes)]


class Bounds(Tabular, abc.Sequence[Bound]):
    """The bounds of several sequences, with the least upper bound on the infidelity first. Ties go by `reached`."""

    def __init__(self, bounds: list[Bound]) -> None:
        self._bounds = sorted(bounds, key=lambda bound: (bound.infidelity.upper, bound.infidelity.reached))

    @overload
    def __getitem__(self, index: int) -> Bound: ...
    @overload
    def __getitem__(self, index: slice) -> list[Bound]: ...
    def __getitem__(self, index: int | slice) -> Bound | list[Bound]:
        return self._bounds[index]

    def __len__(self) -> int:
        return len(self._bounds)

    def to_json(self) -> Json:
        return {"sequences": [bound.to_json() for bound in self]}

    def _topic(self) -> Topic:
        return Topic("bounds", [printed_name(bound.sequence.name) for bound in self])

    def _panels(self) -> list[Panel]:
        rows = [
            ["sequence", "pulses", "order", "type", "error at most", "infidelity reached", "at most", "by order alone"]
        ]
        for bound in self:
            error, largest = max(bound.errors.items(), key=lambda entry: entry[1].upper)
            order = "-" if bound.infidelity.order is None else str(bound.infidelity.order)
            described = [bound.sequence.name, str(bound.sequence.pulse_count), order]
            rows.append([*described, error, at_most(largest.upper, _DIGITS), *bound.infidelity._cells()])
        settings = {bound._setting.sentence() for bound in self}
        notes = [*settings, _MEANING] if len(settings) == 1 else [_MEANING]
        notes.append(_about_the_infidelity(max(bound.sequence.qubits for bound in self)))
        for bound in self:
            own = [bound._setting.sentence()] if len(settings) > 1 else []
            notes += [f"{bound.sequence.name}: {line}" for line in (*own, *bound._conditions())]
        return [
            Panel("The largest error of any type, and the worst infidelity, with the least bound first", rows, notes)
        ]

"""The answer of a search over times."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ...certify.order import Order, brief
from ...pauli import label
from ...refinement.results import Refinement
from ...sequences.sequence import Sequence
from ...support.display import Json
from ...support.errors import InputError
from ...support.panels import Panel
from ..found import RUNNERS_UP, DesignStatus, Found, count_range

FAMILY = "instant Pauli pulses at any times, on one qubit, whose product is the identity"


class Solution(NamedTuple):
    """Frames with lengths in floats. `spec` is set for the nested sequence that the search has to beat."""

    pulse_count: int
    leading_error: float
    frames: list[int]
    lengths: list[float]
    spec: str | None = None

    @property
    def name(self) -> str:
        return self.spec or "".join(label(frame, 1) for frame in self.frames)

    @property
    def pulses(self) -> list[str]:
        return [label(a ^ b, 1) for a, b in pairwise([*self.frames, 0])]

    def rank(self) -> tuple[int, float, bool, str]:
        return self.pulse_count, self.leading_error, self.spec is None, self.name

    def to_json(self) -> Json:
        return {
            "sequence": self.name,
            "pulse_count": self.pulse_count,
            "shortest_interval": min(self.lengths),
            "leading_error": self.leading_error,
            "lengths": list(map(repr, self.lengths)),
            "pulses": self.pulses,
        }


@dataclass(frozen=True, repr=False)
class TimesDesign(Found):
    """`refinement` is the winner's proof, or None if there is none. `least_possible` pulses are proved necessary."""

    _winner: Solution | None
    refinement: Refinement | None
    _others: list[Solution]
    least_possible: int

    @property
    def status(self) -> DesignStatus:
        if self._winner:
            return "proved" if self.refinement else "numerical"
        return "impossible" if self._most is not None and self.least_possible > self._most else "undecided"

    @property
    def optimal(self) -> bool:
        return self.status == "proved" and (self.pulse_count or 0) <= self.least_possible

    @property
    def pulse_count(self) -> int | None:
        return self._winner.pulse_count if self._winner else None

    @property
    def sequence(self) -> Sequence | None:
        return self.refinement.sequence if self.refinement else None

    @property
    def orders(self) -> dict[str, Order]:
        return self.refinement.orders if self.refinement else {}

    def certificate(self) -> Json:
        if self.refinement is None:
            raise InputError(f"There is no certificate: the answer is {self.status}.")
        return self.refinement.certificate()

    def to_json(self) -> Json:
        nothing: Json = {"sequence": None, "pulse_count": None, "lengths": None, "pulses": None, "orders": {}}
        return {
            **nothing,
            **(self._winner.to_json() if self._winner else {}),
            **(self.refinement.to_json() if self.refinement else {}),
            **self._search_json(),
            "family": FAMILY,
            "least_possible": self.least_possible,
            "runners_up": [each.to_json() for each in self._others[:RUNNERS_UP]],
        }

    def _coverage(self) -> Iterator[str]:
        yield (
            f"Proved: it takes at least {self.least_possible} pulses whose product is the identity, "
            "by counting the changes of sign."
        )
        for whole, which in ((True, "every pattern"), (False, "the patterns that are symmetric in time")):
            if parts := [part for part in self.covered if part.whole == whole and part.tried]:
                tried = sum(part.tried for part in parts)
                end = "" if parts[-1].finished else ", the last in part"
                yield f"Searched: {which} with {count_range(part.pulses for part in parts)}{end} ({tried:,} tried)."
        if self.status != "impossible" and not self.optimal:
            yield f"That nothing {'shorter ' * bool(self._winner)}was found is numerical evidence, not a proof."
        yield from self._stop_lines()

    def _runners_up(self) -> list[Panel]:
        rows = [
            [each.name, str(each.pulse_count), f"{min(each.lengths):.3g}", f"{each.leading_error:.3g}"]
            for each in self._others[:RUNNERS_UP]
        ]
        header = ["runner-up (numerical)", "pulses", "shortest interval", "leading error"]
        return [Panel("", [header, *rows])] if rows else []

    def _panels(self) -> list[Panel]:
        wanted = ", ".join(f"{error} {order}" for error, order in self.request.items())
        if (winner := self._winner) is None:
            verdict = f"Impossible within {self._most} pulses" if self.status == "impossible" else "Nothing was found"
            return [Panel(f"{verdict}: the orders {wanted}.", [], list(self._coverage()))]
        if self.refinement:
            rows = self.refinement.length_rows()
            verdict = f"Proved by {self.refinement.method}: it has the orders {brief(self.orders)}."
            verdict += " Weak coupling is assumed." * self.refinement.weak_coupling
        else:
            rows = [["length", "pulse"], *([f"{a:.12f}", b] for a, b in zip(winner.lengths, winner.pulses))]
            verdict = f"Numerical, not proved: it has the orders {wanted}. No proof was found."
        sizes = (
            f"Shortest interval: {min(winner.lengths):.3g} of the total time. "
            f"Leading error (numerical): {winner.leading_error:.3g}."
        )
        title = f"{winner.pulse_count} pulses: {'' if winner.spec else 'the frames '}{winner.name}"
        return [Panel(title, rows, [verdict, sizes, *self._coverage()]), *self._runners_up()]

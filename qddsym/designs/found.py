"""What the three kinds of design have in common."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..support.display import Json
from ..support.result import Certified
from .running import Covered, Stop

DesignStatus = Literal["proved", "numerical", "impossible", "undecided"]
RUNNERS_UP = 4
_STOPS = {"budget": "The budget ran out", "interrupted": "The search was interrupted"}


def count_range(counts: Iterable[int]) -> str:
    listed = list(counts)
    low, high = min(listed), max(listed)
    return f"{low} pulses" if low == high else f"{low} to {high} pulses"


@dataclass(frozen=True, repr=False)
class Design(Certified):
    """What `design` found. `request` has the orders that were asked for."""

    request: dict[str, int]

    @property
    def status(self) -> DesignStatus:
        """Whether a sequence is proved to meet the request, or only seen to, or none can, or none was found."""
        raise NotImplementedError

    @property
    def sequence(self) -> Sequence | Program | None:
        """The winner, if there is one and its times are known exactly."""
        raise NotImplementedError


@dataclass(frozen=True, repr=False)
class Found(Design):
    """The answer of a search. `stopped` is "budget" or "interrupted" if it ended early, and else None."""

    covered: list[Covered]
    stopped: Stop | None
    _most: int | None

    @property
    def optimal(self) -> bool:
        """Whether every shorter candidate of the family was ruled out exactly."""
        raise NotImplementedError

    def _search_json(self) -> Json:
        return {
            "status": self.status,
            "request": self.request,
            "optimal": self.optimal,
            "stopped": self.stopped,
            "covered": [part.to_json() for part in self.covered],
        }

    def _stop_lines(self) -> list[str]:
        if self.stopped is None:
            return []
        where = f" at {self.covered[-1].pulses} pulses" if self.covered else ""
        return [f"{_STOPS[self.stopped]}{where}, so this is the best so far. With --folder, a search can go on later."]

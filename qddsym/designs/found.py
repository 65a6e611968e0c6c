"""What the answers of both searches have in common."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..support.display import Tabular, json_text
from ..support.storage import write_atomically
from .running import Covered

RUNNERS_UP = 4
_STOPS = {"budget": "The budget ran out", "interrupted": "The search was interrupted"}


def count_range(counts: Iterable[int]) -> str:
    low, *_, high = sorted([*counts] * 2)
    return f"{low} pulses" if low == high else f"{low} to {high} pulses"


@dataclass(frozen=True, repr=False)
class Found(Tabular):
    """`stopped` is "budget" or "interrupted" if the search ended early, and else None."""

    request: dict[str, int]
    covered: list[Covered]
    stopped: str | None
    _most: int | None

    @property
    def status(self) -> str:
        """One of "proved", "numerical", "impossible" and "undecided"."""
        raise NotImplementedError

    @property
    def optimal(self) -> bool:
        """Whether every shorter candidate of the family was ruled out exactly."""
        raise NotImplementedError

    def certificate(self) -> dict[str, Any]:
        raise NotImplementedError

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        write_atomically(path, json_text(self.certificate()))

    def _search_json(self) -> dict[str, Any]:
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

"""Finding sequences."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..certify.results import Request
from ..quantities.times import split_unit
from ..support.errors import InputError, quote
from ..support.tasks import Progress
from .loading import Letters

if TYPE_CHECKING:
    from ..designs.nested import Design


def design(
    order: Request | None = None,
    *,
    noise: Letters = None,
    qubits: int | None = None,
    max_pulses: int | None = None,
    min_interval: object = None,
    duration: object = None,
    budget: float = 60,
    progress: Progress | None = None,
) -> Design:
    """The nested Uhrig sequence with the fewest pulses that has at least these orders, such as "X=3,Y=3,Z=7".

    `min_interval` is a fraction of the total time or, with `duration`, a time. Without `order`, the request
    is the highest order against every error that `max_pulses` and `min_interval` allow.
    """
    from ..designs.nested import find_design
    from ..formats import clock

    shortest = None
    if min_interval is not None:
        if duration is None and split_unit(min_interval)[1]:
            raise InputError(f"The interval {quote(min_interval)} needs the total time too. Example: --duration 2us")
        shortest = float(clock.time_ratio(min_interval, "The shortest interval", 1 if duration is None else duration))
    return find_design(
        order, noise, qubits=qubits, max_pulses=max_pulses, shortest=shortest, budget=budget, progress=progress
    )

"""The nested Uhrig sequence with the fewest pulses that meets a request."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf

from ..certify.frame_orders import FrameOrders
from ..certify.prover import prove_orders
from ..certify.requests import Request, parse_request
from ..pauli import Noise, parse_pauli
from ..sequences.families import from_levels
from ..sequences.sequence import Sequence
from ..sequences.short import SHORT, short
from ..sequences.specs import printed_name
from ..support.display import Json
from ..support.errors import InputError, LimitError
from ..support.limits import MAX_INTERVALS, MAX_LEVEL_ORDER, MAX_QUBITS, positive_number, whole_number
from ..support.panels import Panel, Topic
from ..support.rounding import rounded_up
from ..support.spelling import option
from ..support.tasks import OutOfTime, Progress, Watch
from .found import Design, DesignStatus
from .level_search import Candidate, LevelSearch

FAMILY = "nested Uhrig sequences, over all axes, nestings and level orders, whose orders the nested theorem proves"
MAX_SEARCH_TYPES = 255
_RUNNERS_UP = 4
_STEPS_FOR_RUNNERS_UP = 400


@dataclass(frozen=True)
class Choice:
    """A sequence that meets the request. `shortest_interval` is a fraction of the total time."""

    sequence: str
    pulse_count: int
    shortest_interval: float


@dataclass(frozen=True, repr=False)
class NestedDesign(Design):
    """The winner's proof and the runners-up. `optimal` is False if the search ran out of time.

    `shorter` is a short sequence, outside the family, that meets the request with fewer pulses.
    """

    orders: FrameOrders
    shortest_interval: float
    runners_up: tuple[Choice, ...]
    optimal: bool
    shorter: Choice | None = None

    @property
    def sequence(self) -> Sequence:
        return self.orders.sequence

    @property
    def status(self) -> DesignStatus:
        return "proved"

    @property
    def pulse_count(self) -> int:
        return self.sequence.pulse_count

    def certificate(self) -> Json:
        return self.orders.certificate()

    def to_json(self) -> Json:
        return {
            **self.orders.to_json(),
            "status": self.status,
            "request": self.request,
            "shortest_interval": self.shortest_interval,
            "optimal": self.optimal,
            "family": FAMILY,
            "shorter": self.shorter and dict(vars(self.shorter)),
            "runners_up": [dict(vars(choice)) for choice in self.runners_up],
        }

    def _topic(self) -> Topic:
        return Topic("design", [printed_name(self.sequence.name)], "The orders of ")

    def _panels(self) -> list[Panel]:
        (table,) = self.orders._panels()
        verdict = (
            "Fewest pulses among" if self.optimal else "The time ran out, so fewer pulses may do. Best found among"
        )
        notes = [
            *table.notes,
            f"Shortest interval: {self.shortest_interval:.3g} of the total time.",
            f"{verdict} the {FAMILY}.",
        ]
        if self.shorter:
            name, count = self.shorter.sequence, self.shorter.pulse_count
            notes.append(f"Outside that family, {name} meets the request with {count} pulses. See also --search.")
        others = [[each.sequence, str(each.pulse_count), f"{each.shortest_interval:.3g}"] for each in self.runners_up]
        panels = [table._replace(notes=notes)]
        return [*panels, Panel("", [["runner-up", "pulses", "shortest interval"], *others])] if others else panels


def require_some_order(wanted: Mapping[str, int]) -> None:
    if not any(wanted.values()):
        raise InputError("Order 0 needs no pulse at all. Ask for at least order 1 against some error.")


def _qubits(request: Request | None, noise: str | Iterable[str] | None) -> int:
    """As many as the first Pauli named has."""
    names = ",".join(map(str, request)) if isinstance(request, Mapping) else str(request or "")
    letters = noise if isinstance(noise, str) else ",".join(noise or ())
    first = re.search("[IXYZ]+", f"{letters},{names}".upper())
    return len(first[0]) if first else 1


def _search(search: LevelSearch, more: int) -> tuple[list[Candidate], bool]:
    """The best solutions in order, and whether the first, or the lack of any, is certain."""
    found: list[Candidate] = []
    ranked: list[Candidate] = []
    certain, steps = False, 0
    with suppress(OutOfTime):
        for bound, solution in search.best_first(found):
            ranked += [solution] if solution else []
            steps += bool(ranked)
            if ranked and (len(ranked) > more or bound > 4 * ranked[0].pulses or steps > _STEPS_FOR_RUNNERS_UP):
                break
        certain = True
    if ranked:
        return ranked + sorted((each for each in found if each not in ranked), key=lambda each: each.pulses), True
    return sorted(filter(None, [*found, None if certain else search.fallback()]), key=lambda each: each.pulses), certain


def _highest_order(search: LevelSearch) -> tuple[int, bool]:
    """The highest order for every type within the constraints, by doubling and then halving."""
    reached, missed, certain = 0, MAX_LEVEL_ORDER + 1, True
    while missed - reached > 1:
        order = min(2 * reached + 1, (reached + missed) // 2)
        solutions, settled = _search(replace(search, wanted=dict.fromkeys(search.noise.types(), order)), 0)
        reached, missed = (order, missed) if solutions else (reached, order)
        certain &= settled or bool(solutions)
    return max(reached, 1), certain


def _impossible(search: LevelSearch, certain: bool) -> InputError:
    if not certain:
        return LimitError(
            f"The time ran out before any sequence was found to meet the request. Raise {option('budget')}."
        )
    free, _ = _search(replace(search, max_pulses=inf, shortest=0.0), 0)
    if not free:
        return LimitError(
            f"No nested Uhrig sequence meets the request within the limits of {MAX_INTERVALS:,} intervals "
            f"and order {MAX_LEVEL_ORDER} for a level."
        )
    limits = [f"at most {search.max_pulses:,} pulses"] if search.max_pulses < inf else []
    if search.shortest:
        limits.append(f"no interval under {float(rounded_up(search.shortest, 3)):.3g} of the total time")
    best = free[0]
    return InputError(
        f"The search finds no nested Uhrig sequence that meets the request with {' and '.join(limits)}. "
        f"Without that limit, {from_levels(best.levels, search.noise.qubits).name} does, with {best.pulses:,} pulses "
        f"and a shortest interval of {best.shortest:.3g}."
    )


def with_shorter(design: NestedDesign, shortest: float | None) -> NestedDesign:
    """It names the first short sequence that does better, if there is one."""
    if design.sequence.qubits > 1 or max(design.request.values()) > max(SHORT) + 1:
        return design
    for sequence in map(short, SHORT):
        least = float(min(sequence.intervals))
        if sequence.pulse_count < design.sequence.pulse_count and least >= (shortest or 0):
            orders = prove_orders(sequence, Noise.parse(design.orders.noise, 1))
            if all(orders[error].reaches(order) for error, order in design.request.items()):
                return replace(design, shorter=Choice(sequence.name, sequence.pulse_count, least))
    return design


def find_design(
    request: Request | None,
    letters: str | Iterable[str] | None,
    *,
    qubits: int | None,
    max_pulses: int | None,
    shortest: float | None,
    budget: float,
    progress: Progress | None = None,
) -> NestedDesign:
    """Without a request, the highest order for every type that the constraints allow."""
    if request is None and max_pulses is None and shortest is None:
        example = option("order", "X=3,Y=3,Z=7")
        raise InputError(f"Give the orders wanted, a pulse budget or a shortest interval. Example: {example}")
    qubits = whole_number(
        _qubits(request, letters) if qubits is None else qubits, "The number of qubits", 1, MAX_QUBITS
    )
    noise = Noise.parse(letters, qubits)
    if len(noise.group) - 1 > MAX_SEARCH_TYPES:
        raise LimitError(f"The search is limited to {MAX_SEARCH_TYPES} error types. Restrict the {option('noise')}.")
    most = inf if max_pulses is None else max_pulses
    watch = Watch(progress, positive_number(budget, "The budget in seconds"))
    search, highest = LevelSearch(noise, {}, most, shortest or 0.0, watch), True
    if request is None:
        request, highest = _highest_order(search)
    wanted = parse_request(request, noise)
    require_some_order(wanted)
    search = replace(search, wanted={parse_pauli(name): order for name, order in wanted.items()})
    solutions, certain = _search(search, _RUNNERS_UP)
    if not solutions:
        raise _impossible(search, certain)
    winner, *others = solutions[: _RUNNERS_UP + 1]
    orders = prove_orders(from_levels(winner.levels, qubits), noise, progress=progress)
    choices = tuple(Choice(from_levels(each.levels, qubits).name, each.pulses, each.shortest) for each in others)
    return NestedDesign(wanted, orders, winner.shortest, choices, certain and highest)

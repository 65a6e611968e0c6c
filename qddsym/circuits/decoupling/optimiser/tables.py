"""The problem, the pulses and the scratch space, as the arrays that the compiled code takes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...terms import Floats, Integers
from ..problem import Problem

# The columns of the tables `rooms`, `figures` and `links`.
START, END, WIDTH, MARGIN, INNER_LIMIT, OUTER_LIMIT, FIRST_CUT, LAST_CUT, FIRST_LINK, END_OF_LINKS = range(10)
FIRST_PULSE, CAPACITY = 10, 11
SLOPE, SIGN, WEIGHT, TIME, BEFORE, AFTER, CARRY, THROUGH, PRICE, SPACING = range(10)
TERM, OTHER = 2, 3

# The rows of `Work.own`: ∫ s dt up to each place, the drift's memory from either side, and its fade to the next place.
SIGNED, EARLIER, LATER, FADE = range(4)
MOST_PLACES = 160


class Tables(NamedTuple):
    """THROUGH is the factor by which a memory fades across a room."""

    rooms: Integers
    figures: Floats
    cuts: Integers
    links: Integers
    scales: Floats
    step: int
    min_delay: int


class State(NamedTuple):
    """`starts` has the sorted pulses of each room from its FIRST_PULSE on.

    `memories` has what they add to the drift's memory at the room's start and at its end.
    """

    starts: Integers
    counts: Integers
    residuals: Floats
    memories: Floats
    seed: np.typing.NDArray[np.uint64]


class Work(NamedTuple):
    """Scratch space. The rows of the `log` are the room and the two places of each toggle; its corner counts them.

    `chosen` lists the links in reach of a move, `touched` their terms, and `local` the place of each term in that list.
    Entry 0 of the two lists is their length.
    """

    places: Integers
    running: Floats
    own: Floats
    scores: Floats
    log: Integers
    chosen: Integers
    touched: Integers
    local: Integers


def tables_of(problem: Problem, first: list[list[int]]) -> Tables:
    bounds = np.searchsorted(problem.links.room, np.arange(len(problem.rooms) + 1)).tolist()
    rows, cuts, pulses = [], list[int](), 0
    for room, starts, low, high in zip(problem.rooms, first, bounds, bounds[1:]):
        fitting = (room.length - 1) // max(room.width, problem.ticks.step)
        useful = len(starts) + min(high - low, 24) + 2 * int(room.length / room.spacing) + 4
        capacity = max(len(starts), min(fitting, useful) // 2 * 2)
        sizes = room.cuts[0], room.cuts[-1], room.width, room.margin, room.inner_limit, room.outer_limit
        rows.append((*sizes, len(cuts), len(cuts) + len(room.cuts) - 1, low, high, pulses, capacity))
        cuts += room.cuts
        pulses += capacity
    rooms = np.array(rows, np.int64)
    through = np.exp((rooms[:, START] - rooms[:, END]) / problem.lone.time)
    figures = np.column_stack([*problem.lone, through, [(room.price, room.spacing) for room in problem.rooms]])
    links = np.column_stack(problem.links[1:5]).astype(np.int64)
    return Tables(rooms, figures, np.array(cuts, np.int64), links, problem.links.scale, *problem.ticks)


def empty_state(problem: Problem, tables: Tables) -> State:
    starts, count = np.zeros(int(tables.rooms[:, CAPACITY].sum()) + 1, np.int64), len(problem.rooms)
    return State(
        starts, np.zeros(count, np.int64), problem.residuals.copy(), np.zeros((count, 2)), np.ones(1, np.uint64)
    )


def work_for(problem: Problem, tables: Tables) -> Work:
    links = int((tables.rooms[:, END_OF_LINKS] - tables.rooms[:, FIRST_LINK]).max()) + 1
    return Work(
        places=np.zeros(MOST_PLACES, np.int64),
        running=np.zeros((links, MOST_PLACES)),
        own=np.zeros((4, MOST_PLACES)),
        scores=np.zeros((2, MOST_PLACES)),
        log=np.zeros((int(tables.rooms[:, CAPACITY].max()) + 12, 3), np.int64),
        chosen=np.zeros(links, np.int64),
        touched=np.zeros(links, np.int64),
        local=np.full(len(problem.residuals) + 1, -1, np.int64),
    )

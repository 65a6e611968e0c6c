"""Compiled: the best places for one more pair of pulses, on a coarse grid and then on ever finer ones."""

import numpy as np

from ....support.compiling import helper, inlined
from ...terms import Integers
from .integrals import add_link, follow_own_sign, own_change, rank
from .tables import (
    END,
    END_OF_LINKS,
    FADE,
    FIRST_CUT,
    FIRST_LINK,
    FIRST_PULSE,
    INNER_LIMIT,
    LAST_CUT,
    MARGIN,
    OUTER_LIMIT,
    START,
    TERM,
    WIDTH,
    State,
    Tables,
    Work,
)

_SIDE = 2
"""A fine grid has so many points on each side of a pulse."""
_REPEATS = 3


@inlined
def uniform(state: State) -> float:
    """In (0, 1), by Knuth's linear congruence."""
    seed = state.seed
    seed[0] = seed[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float((seed[0] >> np.uint64(11)) + 0.5) / 2.0**53


@inlined
def is_delay(tables: Tables, length: int) -> bool:
    return length == 0 or length >= tables.min_delay


@helper
def is_free(tables: Tables, state: State, room: int, place: int) -> bool:
    """Whether one more pulse may start here."""
    rooms, cuts = tables.rooms, tables.cuts
    width, first, count = rooms[room, WIDTH], rooms[room, FIRST_PULSE], state.counts[room]
    free = rooms[room, START] + rooms[room, MARGIN] <= place and place + width <= rooms[room, END] - rooms[room, MARGIN]
    for cut in range(rooms[room, FIRST_CUT], rooms[room, LAST_CUT] + 1):
        free &= is_delay(tables, max(place - cuts[cut], cuts[cut] - place - width))
    at = rank(state.starts, first, count, place)
    for near in range(max(at - 1, 0), min(at + 1, count)):
        distance = abs(state.starts[first + near] - place)
        free &= distance > 0 and is_delay(tables, distance - width)
    return bool(free)


@helper
def keeps_the_limits(tables: Tables, state: State, room: int, one: int, two: int) -> bool:
    """Whether no free time is too long, with two more pulses at these places unless they are −1."""
    rooms = tables.rooms
    since, end, limit, at = rooms[room, START], rooms[room, END], rooms[room, OUTER_LIMIT], 0
    if limit >= end - since:
        return True
    while True:
        upcoming = state.starts[rooms[room, FIRST_PULSE] + at] if at < state.counts[room] else end + 1
        if 0 <= one < upcoming:
            upcoming, one, two = one, two, -1
        else:
            at += 1
        if upcoming > end:
            return bool(end - since <= rooms[room, OUTER_LIMIT])
        if upcoming - since > limit:
            return False
        since, limit = upcoming + rooms[room, WIDTH], rooms[room, INNER_LIMIT]


@helper
def choose_links(tables: Tables, work: Work, room: int, low: int, high: int) -> None:
    """List those that a pair can change whose pulses start from `low` to `high`, and their terms."""
    half, links, terms = tables.rooms[room, WIDTH] >> 1, 0, 0
    for k in range(work.touched[0]):
        work.local[work.touched[k + 1]] = -1
    for link in range(tables.rooms[room, FIRST_LINK], tables.rooms[room, END_OF_LINKS]):
        if tables.links[link, START] < high + half and tables.links[link, END] > low + half:
            links, term = links + 1, tables.links[link, TERM]
            work.chosen[links] = link
            if work.local[term] < 0:
                work.local[term], work.touched[terms + 1], terms = terms, term, terms + 1
    work.chosen[0], work.touched[0] = links, terms


@inlined
def _add_grid(
    tables: Tables,
    state: State,
    room: int,
    low: int,
    high: int,
    grid: tuple[int, int, int],
    places: Integers,
    count: int,
) -> int:
    """Append the free places of a grid, which has a start, a spacing and a size. They are kept from `low` to `high`.

    Equal spacings let both pulses of a pair move alike. Returns the new count.
    """
    start, spacing, size = grid
    for i in range(size):
        place = min(max(start + i * spacing, low), high)
        if (count == 0 or place > places[count - 1]) and is_free(tables, state, room, place):
            places[count] = place
            count += 1
    return count


@helper
def _best_pair(tables: Tables, state: State, work: Work, room: int, count: int, noise: float) -> tuple[int, int, float]:
    """Among the places: the two, and their score, which without noise is the change in the cost less their price.

    It is −1, −1, ∞ if no pair is allowed.
    """
    places, running, scores, terms = work.places, work.running, work.scores, work.touched[0]
    for k in range(terms):
        for i in range(count):
            running[k, i] = 0.0
    for k in range(work.chosen[0]):
        link = work.chosen[k + 1]
        add_link(tables, state, room, link, places, count, running[work.local[tables.links[link, TERM]]])
    follow_own_sign(tables, state, room, places, count, work.own)
    for i in range(count):
        scores[1, i] = noise * uniform(state) if noise else 0.0
    best, one, two = np.inf, -1, -1
    for i in range(count - 1):
        fade = 1.0
        for j in range(i + 1, count):
            fade *= work.own[FADE, j]
            scores[0, j] = scores[1, i] + scores[1, j] + own_change(tables, room, work.own, i, j, fade)
        for k in range(terms):
            residual, base = state.residuals[work.touched[k + 1]], running[k, i]
            for j in range(i + 1, count):
                difference = running[k, j] - base
                scores[0, j] += 4 * difference * (difference - residual)
        for j in range(i + 1, count):
            if scores[0, j] >= best or not is_delay(tables, places[j] - places[i] - tables.rooms[room, WIDTH]):
                continue
            if keeps_the_limits(tables, state, room, places[i], places[j]):
                best, one, two = scores[0, j], places[i], places[j]
    return one, two, best


@helper
def refined(
    tables: Tables, state: State, work: Work, room: int, low: int, high: int, one: int, two: int, reach: int
) -> tuple[int, int, float]:
    """The best pair from `low` to `high` that is within about `reach` of this one, for the links that are chosen."""
    best, repeats, step = np.inf, 0, tables.step
    spacing = max(1, reach // (_SIDE * step)) * step
    while True:
        count = 0
        for centre in (one, two):
            grid = centre - _SIDE * spacing, spacing, 2 * _SIDE + 1
            count = _add_grid(tables, state, room, low, high, grid, work.places, count)
        new_one, new_two, score = _best_pair(tables, state, work, room, count, 0.0)
        at_the_edge = score < best and max(abs(new_one - one), abs(new_two - two)) == _SIDE * spacing
        if score < best:
            one, two, best = new_one, new_two, score
        if at_the_edge and repeats < _REPEATS:
            repeats += 1
        elif spacing == step:
            return one, two, best
        else:
            spacing = max(1, spacing // ((_SIDE + 2) * step)) * step


@helper
def best_on_a_grid(
    tables: Tables, state: State, work: Work, room: int, low: int, high: int, size: int, noise: float
) -> tuple[int, int, int]:
    """The best pair on a grid of about this size, which is shifted at random, and the grid's spacing."""
    steps = (high - low) // (tables.step * (size - 2)) + 1
    grid = low - int(uniform(state) * steps) * tables.step, steps * tables.step, size + 1
    count = _add_grid(tables, state, room, low, high, grid, work.places, 0)
    one, two, _ = _best_pair(tables, state, work, room, count, noise)
    return one, two, grid[1]

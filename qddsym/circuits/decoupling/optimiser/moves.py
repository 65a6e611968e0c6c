"""Compiled: the moves of the annealing, and a sweep of them over the rooms.

A move works on a stretch of one room. It shifts a pair; or replaces up to two pairs by up to two others; or replaces a
pair both there and in a neighbouring room; or replaces all the room's pulses by evenly spaced ones. It is undone unless
it lowers the cost, or raises it by little against the temperature.
"""

from collections.abc import Callable
from typing import cast

import numpy as np

from ....support.compiling import compiled, helper, inlined
from ...terms import Floats, Integers
from .integrals import rank, toggle
from .pairs import best_on_a_grid, choose_links, is_delay, is_free, keeps_the_limits, refined, uniform
from .tables import (
    CAPACITY,
    END,
    END_OF_LINKS,
    FIRST_LINK,
    FIRST_PULSE,
    MARGIN,
    OTHER,
    PRICE,
    SLOPE,
    SPACING,
    START,
    TIME,
    WEIGHT,
    WIDTH,
    State,
    Tables,
    Work,
)

# One random number up to 1 chooses the kind of move. These shares are heuristic: they change how fast the search
# improves, never what is claimed of its result. Replacing pairs gets the most, since it can add and remove pulses.
_SPACE_EVENLY_BELOW = 0.08
_SHIFT_A_PAIR_BELOW = 0.2
_REPLACE_ALONE_BELOW = 0.55  # Above it, two neighbours are changed together.

_SAME_QUBIT = 0.2  # The chance that the second of those two is on the first one's qubit.
_KICKS = 0.4  # The chance that a pair goes in at any price.
_WHOLE_ROOM = 0.3  # The chance that a move spans its room. It falls with the root of the number of stretches there.
_LINKS_IN_A_STRETCH = 16
_PULSES_IN_A_STRETCH = 4
_SHIFT_REACH = 20  # A shift moves a pulse by at most the stretch over this.
_whole = cast(Callable[[float], int], np.int64)  # Numba would compile a function anew for each literal argument.
Stretch = tuple[int, int, int]
"""A room, and the first and the last start of a pulse in it that a move may use."""


@inlined
def _stretch(tables: Tables, room: int, start: float, end: float) -> Stretch:
    step, margin = tables.step, tables.rooms[room, MARGIN]
    low = max(int(start), tables.rooms[room, START] + margin)
    high = min(int(end), tables.rooms[room, END] - tables.rooms[room, WIDTH] - margin)
    return room, -(low // -step) * step, high // step * step


@inlined
def _parts(tables: Tables, state: State, room: int) -> float:
    """How many stretches it takes to cover a room with few links and few pulses in each."""
    links = tables.rooms[room, END_OF_LINKS] - tables.rooms[room, FIRST_LINK]
    return float(max(1.0, links / _LINKS_IN_A_STRETCH, state.counts[room] / _PULSES_IN_A_STRETCH))


@inlined
def _random_stretch(tables: Tables, state: State, room: int) -> Stretch:
    start, end, parts = tables.rooms[room, START], tables.rooms[room, END], _parts(tables, state, room)
    if parts == 1 or uniform(state) < _WHOLE_ROOM / parts**0.5:
        return _stretch(tables, room, start, end)
    length = (end - start) / parts ** (uniform(state) ** 0.5)
    low = start + min(max(uniform(state) * (end - start) - length / 2, 0), end - start - length)
    return _stretch(tables, room, low, low + length)


@helper
def _logged_toggle(tables: Tables, state: State, work: Work, room: int, one: int, two: int) -> float:
    work.log[0, 0] += 1
    row = work.log[0, 0]
    work.log[row, 0], work.log[row, 1], work.log[row, 2] = room, one, two
    return toggle(tables, state, work, room, one, two)


@helper
def _remove_a_pair(tables: Tables, state: State, work: Work, stretch: Stretch) -> float:
    """Two pulses at random, most often two that follow each other."""
    room, low, high = stretch
    first, count = tables.rooms[room, FIRST_PULSE], state.counts[room]
    below = rank(state.starts, first, count, low)
    inside, first = rank(state.starts, first, count, high + 1) - below, first + below
    if inside < 2:
        return 0.0
    a = int(uniform(state) * (inside - 1))
    b = min(inside - 1, a + 1 + int(-np.log(uniform(state))))
    return _logged_toggle(tables, state, work, room, state.starts[first + a], state.starts[first + b])


@inlined
def _most_to_gain(tables: Tables, state: State, work: Work, stretch: Stretch) -> float:
    """A bound on what a pair can save, for the links that are chosen."""
    room, low, high = stretch
    length = (high - low) / tables.figures[room, TIME]
    gain = 8 * tables.figures[room, WEIGHT] * min(length, 2.0) + 2 * abs(tables.figures[room, SLOPE]) * (high - low)
    for k in range(work.touched[0]):
        gain += state.residuals[work.touched[k + 1]] ** 2
    return float(gain)


@helper
def _add_a_pair(
    tables: Tables, state: State, work: Work, stretch: Stretch, size: int, noise: float, forced: int
) -> float:
    """The best one, if it repays its price, or the limits need it, or it is `forced`."""
    room, low, high = stretch
    if state.counts[room] == tables.rooms[room, CAPACITY] or low >= high:
        return 0.0
    choose_links(tables, work, room, low, high)
    is_needed = forced > 0 or not keeps_the_limits(tables, state, room, _whole(-1), _whole(-1))
    price = 2 * tables.figures[room, PRICE]
    if not is_needed and _most_to_gain(tables, state, work, stretch) <= price:
        return 0.0
    one, two, spacing = best_on_a_grid(tables, state, work, room, low, high, size, noise)
    if one < 0:
        return 0.0
    one, two, score = refined(tables, state, work, room, low, high, one, two, spacing)
    if score < np.inf and (is_needed or score + price < 0):
        return _logged_toggle(tables, state, work, room, one, two)
    return 0.0


@helper
def _shift_a_pair(tables: Tables, state: State, work: Work, stretch: Stretch) -> float:
    """Move two pulses to the best places near them."""
    logged, (room, low, high) = work.log[0, 0], stretch
    change = _remove_a_pair(tables, state, work, stretch)
    if work.log[0, 0] == logged:
        return 0.0
    one, two = work.log[logged + 1, 1], work.log[logged + 1, 2]
    choose_links(tables, work, room, low, high)
    one, two, _ = refined(tables, state, work, room, low, high, one, two, (high - low) // _SHIFT_REACH)
    return change + _logged_toggle(tables, state, work, room, one, two)


@helper
def _space_evenly(tables: Tables, state: State, work: Work, room: int) -> float:
    """With about as many pulses as now, or as drift asks for. The train is centred, or else shifted at random."""
    _, low, high = _stretch(tables, room, tables.rooms[room, START], tables.rooms[room, END])
    first, width, change = tables.rooms[room, FIRST_PULSE], tables.rooms[room, WIDTH], 0.0
    length = tables.rooms[room, END] - tables.rooms[room, START]
    around = state.counts[room] if uniform(state) < 0.6 else 2 * int(length / tables.figures[room, SPACING] / 2)
    count = min(max(2, around + 2 * int(3 * uniform(state)) - 2), tables.rooms[room, CAPACITY])
    offset = 0.5 if uniform(state) < 0.5 else min(max(2 * uniform(state) - 0.5, 0), 1)
    while state.counts[room]:
        last = first + state.counts[room] - 1
        change += _logged_toggle(tables, state, work, room, state.starts[last - 1], state.starts[last])
    for k in range(0, count, 2):
        ideal = (tables.rooms[room, START] + length * (k + offset) / count - width / 2) / tables.step + 0.5
        one = min(max(int(ideal) * tables.step, low), high)
        two = min(max(int(ideal + length / count / tables.step) * tables.step, low), high)
        fits = two > one and is_delay(tables, two - one - width)
        if fits and is_free(tables, state, room, one) and is_free(tables, state, room, two):
            change += _logged_toggle(tables, state, work, room, one, two)
    return change + _shift_a_pair(tables, state, work, (room, low, high))


@inlined
def _stretch_of_a_neighbour(tables: Tables, state: State, stretch: Stretch) -> Stretch:
    """At random, one that shares a link with this one, or that is near it on its own qubit. Its room may be −1."""
    room, low, high = stretch
    first, end = tables.rooms[room, FIRST_LINK], tables.rooms[room, END_OF_LINKS]
    if uniform(state) < _SAME_QUBIT:
        near = room + (1 + int(-np.log(uniform(state)))) * (1 if uniform(state) < 0.5 else -1)
        return _random_stretch(tables, state, near) if 0 <= near < len(tables.rooms) else (-1, low, high)
    for _ in range(min(end - first, 6)):
        link = first + int(uniform(state) * (end - first))
        if tables.links[link, OTHER] >= 0 and tables.links[link, START] < high and tables.links[link, END] > low:
            return _stretch(tables, tables.links[link, OTHER], 2 * low - high, 2 * high - low)
    return -1, low, high


@inlined
def _replace_alone(tables: Tables, state: State, work: Work, stretch: Stretch, size: int, noise: float) -> float:
    change, unforced = 0.0, _whole(0)
    for _ in range(int(uniform(state) * 2 + 0.8)):
        change += _remove_a_pair(tables, state, work, stretch)
    removed = work.log[0, 0]
    change += _add_a_pair(tables, state, work, stretch, size, noise, unforced)
    if removed == 2 and uniform(state) < 0.5:
        change += _add_a_pair(tables, state, work, stretch, size, 0.0, unforced)
    return change + _shift_a_pair(tables, state, work, stretch) if work.log[0, 0] > 2 else change


@inlined
def _replace_together(
    tables: Tables, state: State, work: Work, stretch: Stretch, other: Stretch, size: int, noise: float
) -> float:
    """In a kick, a pair goes in at any price, and perhaps far from its best place."""
    change = _remove_a_pair(tables, state, work, stretch) + _remove_a_pair(tables, state, work, other)
    kick = _whole(uniform(state) < _KICKS)
    if kick:
        noise = tables.figures[stretch[0], PRICE] * 1e4 ** uniform(state)
    change += _add_a_pair(tables, state, work, stretch, size, noise, kick)
    change += _add_a_pair(tables, state, work, other, size, 0.0, _whole(0))
    return change + _shift_a_pair(tables, state, work, stretch)


@helper
def _move(tables: Tables, state: State, work: Work, room: int, size: int, temperature: float) -> float:
    """Returns the change in the cost."""
    work.log[0, 0], kind, stretch, none = 0, uniform(state), _random_stretch(tables, state, room), _whole(-1)
    other = _stretch_of_a_neighbour(tables, state, stretch) if kind > _REPLACE_ALONE_BELOW else (none, none, none)
    if kind < _SPACE_EVENLY_BELOW:
        change = _space_evenly(tables, state, work, room)
    elif kind < _SHIFT_A_PAIR_BELOW:
        change = _shift_a_pair(tables, state, work, stretch)
    elif other[0] < 0 or tables.rooms[other[0], CAPACITY] == 0:
        change = _replace_alone(tables, state, work, stretch, size, 4 * temperature)
    else:
        change = _replace_together(tables, state, work, stretch, other, size, 4 * temperature)
    is_kept = change < -temperature * np.log(uniform(state)) - 1e-16
    for row in range(1, work.log[0, 0] + 1):
        is_kept = is_kept and keeps_the_limits(tables, state, work.log[row, 0], none, none)
    if is_kept:
        return change
    for row in range(work.log[0, 0], 0, -1):
        toggle(tables, state, work, work.log[row, 0], work.log[row, 1], work.log[row, 2])
    return 0.0


def _sweep(
    tables: Tables, state: State, work: Work, given: Integers, rooms: Integers, temperatures: Floats, size: int
) -> float:
    """Put in the `given` pairs, each a room and two places. Then, for each temperature, make moves in these rooms.

    It takes the first grids to have this size, and returns the change in the cost.
    """
    change = 0.0
    for row in range(len(given)):
        change += toggle(tables, state, work, given[row, 0], given[row, 1], given[row, 2])
    for temperature in temperatures:
        for room in rooms:
            for _ in range(int(max(_parts(tables, state, room) ** 0.5, state.counts[room] / 2) + 0.5)):
                change += _move(tables, state, work, room, size, temperature)
    return change


sweep = compiled(_sweep, "Compiling the optimiser of decouple. That takes up to half a minute, the first time only.")

"""The step of `optimiser_plain`, compiled by Numba, joined into larger moves, and annealed.

A pair is put in at the best places on a coarse grid, and then on ever finer ones around those. A move in a region of a
gap is one of three: it shifts a pair; it replaces up to two pairs by up to two others; or it replaces a pair both there
and in a neighbouring region. It is undone unless it lowers the estimate, or raises it by little against the
temperature. A long gap has many regions, each with few links, so a sweep takes linear time.

All random numbers come from one seeded generator, so equal input gives equal output.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...support.compiling import compiled, helper, inlined
from .problem import Array, Link, Problem, Room, first_starts, is_within_limits

_LINKS_IN_A_REGION = 12
_COARSE, _LAST_COARSE = 20, 48
"""The points of the first grid, while annealing and after it."""
_FINE = 7
_SWEEPS, _LAST_SWEEPS = 30, 4
_FEW_QUBITS, _RESTARTS = 16, 48
_SHIFTS, _ALONE, _SAME_QUBIT, _KICKS = 0.15, 0.5, 0.2, 0.4
"""The chances of the kinds of move: see `_move`."""
_MOVES_BETWEEN_TICKS = 50_000
_HOTTEST, _COLDEST = (1.0, 4.0, 16.0), 0.03
"""In units of a typical pulse's price. Restarts take the first temperatures in turn."""

# The columns of the tables of gaps, regions and links.
WIDTH, MARGIN, INNER_LIMIT, OUTER_LIMIT, FIRST_CUT, LAST_CUT, FIRST_PULSE, CAPACITY = range(8)
FIRST_REGION, REGION_COUNT = 8, 9
GAP, LOW, HIGH, FIRST_LINK, END_OF_LINKS, FIRST_TERM, TERM_COUNT = range(7)
START, END, TERM, OTHER = range(4)


class Tables(NamedTuple):
    """A link's TERM counts among those of its region, whose numbers are in `terms`. `lows` is the column LOW."""

    gaps: Array
    prices: Array
    cuts: Array
    regions: Array
    links: Array
    scales: Array
    terms: Array
    lows: Array
    step: int
    min_delay: int


class State(NamedTuple):
    """`starts` has the sorted pulses of each gap from its FIRST_PULSE on."""

    starts: Array
    counts: Array
    residuals: Array
    seed: Array


class Work(NamedTuple):
    """Scratch space. The rows of the `log` are the region and the two places of each toggle; its corner counts them."""

    places: Array
    running: Array
    scores: Array
    log: Array
    coarse: int


@inlined
def _uniform(seed: Array) -> float:
    """In (0, 1), by Knuth's linear congruence."""
    seed[0] = seed[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float((seed[0] >> np.uint64(11)) + 0.5) / 2.0**53


@inlined
def _rank(values: Array, first: int, count: int, bound: int) -> int:
    """How many of the `count` sorted values from `first` on are below the bound."""
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        if values[first + middle] < bound:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _integrate(tables: Tables, state: State, region: int, places: Array, count: int, running: Array) -> None:
    """running[k, i] becomes H_k at the centre of a pulse that starts at places[i]. The places are sorted."""
    gaps, links, starts = tables.gaps, tables.links, state.starts
    gap = tables.regions[region, GAP]
    own, own_count, half = gaps[gap, FIRST_PULSE], state.counts[gap], gaps[gap, WIDTH] >> 1
    for term in range(tables.regions[region, TERM_COUNT]):
        for i in range(count):
            running[term, i] = 0.0
    for link in range(tables.regions[region, FIRST_LINK], tables.regions[region, END_OF_LINKS]):
        time, end, term, other = links[link, START], links[link, END], links[link, TERM], links[link, OTHER]
        theirs, their_count, their_half = 0, 0, 0
        if other >= 0:
            theirs, their_count, their_half = gaps[other, FIRST_PULSE], state.counts[other], gaps[other, WIDTH] >> 1
        a, b = _rank(starts, own, own_count, time - half), _rank(starts, theirs, their_count, time - their_half)
        slope, total, i = tables.scales[link] * (1 - 2 * ((a + b) & 1)), 0.0, 0
        while i < count:
            next_own = starts[own + a] + half if a < own_count else end
            next_theirs = starts[theirs + b] + their_half if b < their_count else end
            until = min(next_own, next_theirs, end)
            while i < count and (until == end or places[i] + half <= until):
                running[term, i] += total + slope * (min(max(places[i] + half, time), end) - time)
                i += 1
            total, time, slope = total + slope * (until - time), until, -slope
            if next_own <= next_theirs:
                a += 1
            else:
                b += 1


@inlined
def _is_delay(tables: Tables, length: int) -> bool:
    return length == 0 or length >= tables.min_delay


@inlined
def _is_free(tables: Tables, state: State, gap: int, place: int) -> bool:
    """Whether one more pulse may start here."""
    row, cuts = tables.gaps[gap], tables.cuts
    width, first, count = row[WIDTH], row[FIRST_PULSE], state.counts[gap]
    free = cuts[row[FIRST_CUT]] + row[MARGIN] <= place and place + width <= cuts[row[LAST_CUT]] - row[MARGIN]
    for cut in range(row[FIRST_CUT], row[LAST_CUT] + 1):
        free &= _is_delay(tables, max(place - cuts[cut], cuts[cut] - place - width))
    at = _rank(state.starts, first, count, place)
    for near in range(max(at - 1, 0), min(at + 1, count)):
        distance = abs(state.starts[first + near] - place)
        free &= distance > 0 and _is_delay(tables, distance - width)
    return bool(free)


@helper
def _keeps_the_limits(tables: Tables, state: State, region: int, one: int, two: int) -> bool:
    """Whether no free time near the region is too long, with two more pulses at these places unless they are −1."""
    gap = tables.regions[region, GAP]
    row = tables.gaps[gap]
    if row[OUTER_LIMIT] >= tables.cuts[row[LAST_CUT]] - tables.cuts[row[FIRST_CUT]]:
        return True
    first, count, width, end = row[FIRST_PULSE], state.counts[gap], row[WIDTH], tables.cuts[row[LAST_CUT]]
    at = _rank(state.starts, first, count, tables.regions[region, LOW])
    since = state.starts[first + at - 1] + width if at else tables.cuts[row[FIRST_CUT]]
    limit = row[INNER_LIMIT] if at else row[OUTER_LIMIT]
    while True:
        upcoming = state.starts[first + at] if at < count else end + 1
        if 0 <= one < upcoming:
            upcoming, one, two = one, two, -1
        else:
            at += 1
        if upcoming > end:
            return bool(end - since <= row[OUTER_LIMIT])
        if upcoming - since > limit or upcoming > tables.regions[region, HIGH]:
            return bool(upcoming - since <= limit)
        since, limit = upcoming + width, row[INNER_LIMIT]


@helper
def _toggle(tables: Tables, state: State, region: int, one: int, two: int, places: Array, running: Array) -> float:
    """Remove the pulses at these two places if they are there, or else add them. Returns the change in the estimate."""
    gap, change = tables.regions[region, GAP], 0.0
    places[0], places[1] = one, two
    _integrate(tables, state, region, places, 2, running)
    for k in range(tables.regions[region, TERM_COUNT]):
        term = tables.terms[tables.regions[region, FIRST_TERM] + k]
        before = state.residuals[term]
        state.residuals[term] -= 2 * (running[k, 1] - running[k, 0])
        change += state.residuals[term] ** 2 - before**2
    first, starts = tables.gaps[gap, FIRST_PULSE], state.starts
    for place in (one, two):
        count = state.counts[gap]
        at = first + _rank(starts, first, count, place)
        if at < first + count and starts[at] == place:
            for i in range(at, first + count - 1):
                starts[i] = starts[i + 1]
            state.counts[gap], change = count - 1, change - tables.prices[gap]
        else:
            for i in range(first + count, at, -1):
                starts[i] = starts[i - 1]
            starts[at], state.counts[gap], change = place, count + 1, change + tables.prices[gap]
    return change


@inlined
def _add_grid(
    tables: Tables, state: State, region: int, low: int, high: int, size: int, places: Array, count: int
) -> int:
    """Append up to `size` free places from `low` to `high`, above those that are there. Returns the new count."""
    gap, step = tables.regions[region, GAP], tables.step
    for i in range(size):
        place = int((low + (high - low) * i / (size - 1)) / step + 0.5) * step
        place = min(max(place, tables.regions[region, LOW]), tables.regions[region, HIGH])
        if (count == 0 or place > places[count - 1]) and _is_free(tables, state, gap, place):
            places[count] = place
            count += 1
    return count


@helper
def _best_pair(
    tables: Tables, state: State, region: int, places: Array, count: int, noise: float, running: Array, scores: Array
) -> tuple[int, int, float]:
    """Among these places: the two, and their score, which without noise is the change in Σ r². Or −1, −1, ∞."""
    _integrate(tables, state, region, places, count, running)
    gap, best, one, two = tables.regions[region, GAP], np.inf, -1, -1
    for i in range(count):
        scores[1, i] = noise * _uniform(state.seed)
    for i in range(count - 1):
        for j in range(i + 1, count):
            scores[0, j] = scores[1, i] + scores[1, j]
        for k in range(tables.regions[region, TERM_COUNT]):
            residual, base = state.residuals[tables.terms[tables.regions[region, FIRST_TERM] + k]], running[k, i]
            for j in range(i + 1, count):
                difference = running[k, j] - base
                scores[0, j] += 4 * difference * (difference - residual)
        for j in range(i + 1, count):
            if scores[0, j] >= best or not _is_delay(tables, places[j] - places[i] - tables.gaps[gap, WIDTH]):
                continue
            if _keeps_the_limits(tables, state, region, places[i], places[j]):
                best, one, two = scores[0, j], places[i], places[j]
    return one, two, best


@helper
def _refined(
    tables: Tables,
    state: State,
    region: int,
    one: int,
    two: int,
    reach: int,
    places: Array,
    running: Array,
    scores: Array,
) -> tuple[int, int, float]:
    """The best pair within about `reach` of this one, on ever finer grids."""
    best = np.inf
    while True:
        reach = max(reach, tables.step * (_FINE // 2))
        count = _add_grid(tables, state, region, one - reach, one + reach, _FINE, places, 0)
        count = _add_grid(tables, state, region, two - reach, two + reach, _FINE, places, count)
        new_one, new_two, score = _best_pair(tables, state, region, places, count, 0.0, running, scores)
        if score < best:
            one, two, best = new_one, new_two, score
        if reach == tables.step * (_FINE // 2):
            return one, two, best
        reach //= _FINE // 2 + 1


@inlined
def _pulses_in(tables: Tables, state: State, region: int) -> tuple[int, int]:
    """Where in `starts` the first of its pulses is, and how many it has."""
    gap = tables.regions[region, GAP]
    first, count = tables.gaps[gap, FIRST_PULSE], state.counts[gap]
    below = _rank(state.starts, first, count, tables.regions[region, LOW])
    return first + below, _rank(state.starts, first, count, tables.regions[region, HIGH] + 1) - below


@inlined
def _logged_toggle(tables: Tables, state: State, work: Work, region: int, one: int, two: int) -> float:
    work.log[0, 0] += 1
    row = work.log[0, 0]
    work.log[row, 0], work.log[row, 1], work.log[row, 2] = region, one, two
    return _toggle(tables, state, region, one, two, work.places, work.running)


@helper
def _remove_a_pair(tables: Tables, state: State, work: Work, region: int) -> float:
    """Two pulses at random, most often two that follow each other."""
    first, inside = _pulses_in(tables, state, region)
    if inside < 2:
        return 0.0
    a = int(_uniform(state.seed) * (inside - 1))
    b = min(inside - 1, a + 1 + int(-np.log(_uniform(state.seed))))
    return _logged_toggle(tables, state, work, region, state.starts[first + a], state.starts[first + b])


@helper
def _add_a_pair(tables: Tables, state: State, work: Work, region: int, noise: float, is_forced: bool) -> float:
    """The best one, if it repays its price, or the limits need it, or it `is_forced`."""
    gap, low, high = tables.regions[region, GAP], tables.regions[region, LOW], tables.regions[region, HIGH]
    if state.counts[gap] == tables.gaps[gap, CAPACITY]:
        return 0.0
    places, running, scores, _, coarse = work
    is_forced = is_forced or not _keeps_the_limits(tables, state, region, -1, -1)
    removable = -2 * tables.prices[gap]
    for k in range(tables.regions[region, TERM_COUNT]):
        removable += state.residuals[tables.terms[tables.regions[region, FIRST_TERM] + k]] ** 2
    if removable <= 0 and not is_forced:
        return 0.0
    spacing = (high - low) // (coarse - 2) + 1
    start = low - int(_uniform(state.seed) * spacing)
    size = _add_grid(tables, state, region, start, start + coarse * spacing, coarse + 1, places, 0)
    one, two, score = _best_pair(tables, state, region, places, size, noise, running, scores)
    if one < 0:
        return 0.0
    one, two, score = _refined(tables, state, region, one, two, spacing, places, running, scores)
    if score < np.inf and (is_forced or score + 2 * tables.prices[gap] < 0):
        return _logged_toggle(tables, state, work, region, one, two)
    return 0.0


@helper
def _shift_a_pair(tables: Tables, state: State, work: Work, region: int) -> float:
    """Move two pulses to the best places near them."""
    logged = work.log[0, 0]
    change = _remove_a_pair(tables, state, work, region)
    if work.log[0, 0] == logged:
        return 0.0
    one, two = work.log[logged + 1, 1], work.log[logged + 1, 2]
    reach = (tables.regions[region, HIGH] - tables.regions[region, LOW]) // _COARSE
    one, two, _ = _refined(tables, state, region, one, two, reach, work.places, work.running, work.scores)
    return change + _logged_toggle(tables, state, work, region, one, two)


@helper
def _region_of_a_neighbour(tables: Tables, state: State, region: int) -> int:
    """At random, one that shares a link with this one, or that is near it on its own qubit. Or else −1."""
    if _uniform(state.seed) < _SAME_QUBIT:
        near = region + (1 + int(-np.log(_uniform(state.seed)))) * (1 if _uniform(state.seed) < 0.5 else -1)
        return near if 0 <= near < len(tables.regions) else -1
    first, end = tables.regions[region, FIRST_LINK], tables.regions[region, END_OF_LINKS]
    link = first + int(_uniform(state.seed) * (end - first))
    other = tables.links[link, OTHER]
    if other < 0 or not tables.gaps[other, REGION_COUNT]:
        return -1
    first = tables.gaps[other, FIRST_REGION]
    earlier = _rank(tables.lows, first, tables.gaps[other, REGION_COUNT], tables.links[link, START])
    return int(first + max(earlier - 1, 0))


@helper
def _move(tables: Tables, state: State, work: Work, region: int, temperature: float) -> float:
    """Returns the change in the estimate."""
    work.log[0, 0], change, kind = 0, 0.0, _uniform(state.seed)
    neighbour = _region_of_a_neighbour(tables, state, region) if kind > _ALONE else -1
    if kind < _SHIFTS:
        change += _shift_a_pair(tables, state, work, region)
    elif neighbour < 0:
        for _ in range(int(_uniform(state.seed) * 2 + 0.8)):
            change += _remove_a_pair(tables, state, work, region)
        removed = work.log[0, 0]
        change += _add_a_pair(tables, state, work, region, 4 * temperature, False)
        if removed == 2 and _uniform(state.seed) < 0.5:
            change += _add_a_pair(tables, state, work, region, 0.0, False)
        if work.log[0, 0] > 2:
            change += _shift_a_pair(tables, state, work, region)
    else:
        change += _remove_a_pair(tables, state, work, region)
        change += _remove_a_pair(tables, state, work, neighbour)
        is_kick = _uniform(state.seed) < _KICKS  # A pair goes in, perhaps far from its best place.
        noise = tables.prices[tables.regions[region, GAP]] * 1e4 ** _uniform(state.seed) if is_kick else 4 * temperature
        change += _add_a_pair(tables, state, work, region, noise, is_kick)
        change += _add_a_pair(tables, state, work, neighbour, 0.0, False)
        change += _shift_a_pair(tables, state, work, region)
    is_kept = change < -temperature * np.log(_uniform(state.seed)) - 1e-15
    is_kept = is_kept and _keeps_the_limits(tables, state, region, -1, -1)
    if is_kept and (neighbour < 0 or _keeps_the_limits(tables, state, neighbour, -1, -1)):
        return change
    for row in range(work.log[0, 0], 0, -1):
        _toggle(tables, state, work.log[row, 0], work.log[row, 1], work.log[row, 2], work.places, work.running)
    return 0.0


@compiled
def _sweep(tables: Tables, state: State, temperatures: Array, coarse: int) -> float:
    """For each temperature, a move in each region, and more in those that hold many pulses."""
    size = coarse + 2 * _FINE
    running = np.zeros((tables.regions[:, TERM_COUNT].max() + 1, size))
    work = Work(np.zeros(size, np.int64), running, np.zeros((2, size)), np.zeros((10, 3), np.int64), coarse)
    change = 0.0
    for temperature in temperatures:
        for region in range(len(tables.regions)):
            for _ in range(max(1, _pulses_in(tables, state, region)[1] // 2)):
                change += _move(tables, state, work, region, temperature)
    return change


def _regions(room: Room) -> Iterator[tuple[int, int, list[Link]]]:
    """Stretches that overlap by half, with the links that reach into each."""
    links, half = room.links, _LINKS_IN_A_REGION // 2
    if len(links) <= _LINKS_IN_A_REGION:
        yield room.cuts[0], room.cuts[-1], links
        return
    open_links: list[Link] = []
    for first in range(0, len(links) - half, half):
        low = links[first].start if first else room.cuts[0]
        high = links[first + 2 * half].start if first + 2 * half < len(links) else room.cuts[-1]
        yield low, high, [link for link in open_links + links[first : first + 2 * half] if link.end > low]
        open_links = [link for link in open_links + links[first : first + half] if link.end > low]


@dataclass
class _Rows:
    """The tables as they grow."""

    gaps: list[tuple[int, ...]] = field(default_factory=list)
    regions: list[tuple[int, ...]] = field(default_factory=list)
    links: list[tuple[int, ...]] = field(default_factory=list)
    cuts: list[int] = field(default_factory=list)
    terms: list[int] = field(default_factory=list)
    scales: list[float] = field(default_factory=list)
    pulses: int = 0

    def add_region(self, room: Room, start: int, end: int, links: list[Link], step: int) -> None:
        """LOW and HIGH are the first and the last start of a pulse whose centre lies from `start` to `end`."""
        low = -(max(start - room.width // 2, room.cuts[0]) // -step) * step
        high = min(end - room.width // 2, room.cuts[-1] - room.width) // step * step
        if low >= high:
            return
        local, first = dict[int, int](), len(self.links)
        for link in links:
            self.links.append(
                (max(link.start, start), min(link.end, end), local.setdefault(link.term, len(local)), link.other)
            )
            self.scales.append(link.scale)
        self.regions.append((len(self.gaps), low, high, first, len(self.links), len(self.terms), len(local)))
        self.terms += local

    def add_gap(self, room: Room, starts: list[int], step: int) -> None:
        fitting = (room.cuts[-1] - room.cuts[0] - 1) // max(room.width, 1)
        capacity = max(len(starts), min(fitting, len(starts) + 2 * len(room.links) + 4) // 2 * 2)
        first_region = len(self.regions)
        if capacity and room.links and is_within_limits(room, starts):
            for region in _regions(room):
                self.add_region(room, *region, step)
        cuts = len(self.cuts), len(self.cuts) + len(room.cuts) - 1
        sizes = room.width, room.margin, room.inner_limit, room.outer_limit
        self.gaps.append((*sizes, *cuts, self.pulses, capacity, first_region, len(self.regions) - first_region))
        self.cuts += room.cuts
        self.pulses += capacity


def _tables(problem: Problem, first: list[list[int]]) -> Tables:
    rows = _Rows()
    for room, starts in zip(problem.rooms, first):
        rows.add_gap(room, starts, problem.step)
    regions = np.array(rows.regions, np.int64).reshape(-1, 7)
    return Tables(
        gaps=np.array(rows.gaps, np.int64),
        prices=np.array([room.price for room in problem.rooms], float),
        cuts=np.array(rows.cuts, np.int64),
        regions=regions,
        links=np.array(rows.links, np.int64),
        scales=np.array(rows.scales, float),
        terms=np.array(rows.terms, np.int64),
        lows=regions[:, LOW].copy(),
        step=problem.step,
        min_delay=problem.min_delay,
    )


def _temperatures(tables: Tables, hottest: float) -> Array:
    """They fall evenly on a logarithmic scale."""
    typical = max(float(np.median(tables.prices[tables.regions[:, GAP]])), 1e-6)
    return np.geomspace(hottest * typical, _COLDEST * typical, _SWEEPS)


def _first_state(problem: Problem, tables: Tables, first: list[list[int]]) -> State:
    starts = np.zeros(int(tables.gaps[:, CAPACITY].sum()) + 1, np.int64)
    for offset, own in zip(tables.gaps[:, FIRST_PULSE].tolist(), first):
        starts[offset : offset + len(own)] = own
    residuals = problem.residuals_with(first) if any(first) else problem.residuals
    return State(starts, np.array(list(map(len, first)), np.int64), residuals, np.ones(1, np.uint64))


def optimise(problem: Problem, tick: Callable[[float], None]) -> list[list[int]]:
    """The starts of the pulses in each gap. `tick` gets the fraction that is done.

    On few qubits one annealing can end well or badly as a whole, so the best of several is taken.
    """
    first = [first_starts(problem, room) for room in problem.rooms]
    tables = _tables(problem, first)
    if not (regions := len(tables.regions)):
        return first
    best = initial = _first_state(problem, tables, first)
    at_once, least = max(1, _MOVES_BETWEEN_TICKS // regions), 0.0
    restarts = max(1, min(_RESTARTS, _RESTARTS * 50 // regions)) if problem.qubits <= _FEW_QUBITS else 1
    for restart in range(restarts):
        state, change = State(initial.starts.copy(), initial.counts.copy(), initial.residuals.copy(), initial.seed), 0.0
        temperatures = _temperatures(tables, _HOTTEST[restart % len(_HOTTEST)])
        for done in range(0, _SWEEPS, at_once):
            tick((restart + done / _SWEEPS) / restarts)
            change += _sweep(tables, state, temperatures[done : done + at_once], _COARSE)
        change += _sweep(tables, state, np.zeros(_LAST_SWEEPS * (1 if restarts == 1 else 3)), _LAST_COARSE)
        if change < least:
            best, least = state, change
    if restarts > 1:
        _sweep(tables, best, np.zeros(_SWEEPS), 3 * _LAST_COARSE)
    places = zip(tables.gaps[:, FIRST_PULSE].tolist(), best.counts.tolist())
    return [best.starts[offset : offset + count].tolist() for offset, count in places]

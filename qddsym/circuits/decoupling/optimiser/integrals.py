"""Compiled: what a pair of pulses changes, and adding or removing one.

A pair at t₁ and t₂ reverses s between them. That changes a root r by −2(H(t₂) − H(t₁)), where H is its running
integral. With the drift's memories L(t) from earlier times and R(t) from later ones, and E = exp(−(t₂ − t₁)), it
changes ∬ f f exp(−|t − t′|) by −4(L₁R₁ + L₂R₂ − 2·E·L₁R₂).
"""

from math import exp

from ....support.compiling import helper, inlined
from ...terms import Floats, Integers
from .tables import (
    AFTER,
    BEFORE,
    CARRY,
    EARLIER,
    END,
    END_OF_LINKS,
    FADE,
    FIRST_LINK,
    FIRST_PULSE,
    LATER,
    OTHER,
    PRICE,
    SIGN,
    SIGNED,
    SLOPE,
    START,
    TERM,
    THROUGH,
    TIME,
    WEIGHT,
    WIDTH,
    State,
    Tables,
    Work,
)

_FORGOTTEN = 1e-7


@inlined
def rank(values: Integers, first: int, count: int, bound: int) -> int:
    """How many of the `count` sorted values from `first` on are below the bound."""
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        if values[first + middle] < bound:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def add_link(tables: Tables, state: State, room: int, link: int, places: Integers, count: int, row: Floats) -> None:
    """Add to row[i] the link's part of H at the centre of a pulse that starts at places[i]. The places are sorted."""
    rooms, starts = tables.rooms, state.starts
    own, own_count, half = rooms[room, FIRST_PULSE], state.counts[room], rooms[room, WIDTH] >> 1
    time, end, other = tables.links[link, START], tables.links[link, END], tables.links[link, OTHER]
    theirs, their_count, their_half = 0, 0, 0
    if other >= 0:
        theirs, their_count, their_half = rooms[other, FIRST_PULSE], state.counts[other], rooms[other, WIDTH] >> 1
    a, b = rank(starts, own, own_count, time - half), rank(starts, theirs, their_count, time - their_half)
    slope, total, i = tables.scales[link] * (1 - 2 * ((a + b) & 1)), 0.0, 0
    while i < count:
        next_own = starts[own + a] + half if a < own_count else end
        next_theirs = starts[theirs + b] + their_half if b < their_count else end
        until = min(next_own, next_theirs, end)
        while i < count and (until == end or places[i] + half <= until):
            row[i] += total + slope * (min(max(places[i] + half, time), end) - time)
            i += 1
        total, time, slope = total + slope * (until - time), until, -slope
        if next_own <= next_theirs:
            a += 1
        else:
            b += 1


@inlined
def _outer_memories(tables: Tables, state: State, room: int) -> tuple[float, float]:
    """Those that reach the room from before it and from after it, relative to its own sign."""
    figures = tables.figures
    earlier, other, fade = figures[room, BEFORE], room, figures[room, CARRY]
    while fade > _FORGOTTEN:
        other -= 1
        earlier += fade * state.memories[other, 1]
        fade *= figures[other, THROUGH] * figures[other, CARRY]
    later, other, fade = figures[room, AFTER], room + 1, 1.0
    while other < len(figures) and fade * figures[other, CARRY] > _FORGOTTEN:
        later += fade * figures[other, CARRY] * state.memories[other, 0]
        fade *= figures[other, CARRY] * figures[other, THROUGH]
        other += 1
    return earlier * figures[room, SIGN], later * figures[room, SIGN]


@helper
def follow_own_sign(tables: Tables, state: State, room: int, places: Integers, count: int, own: Floats) -> None:
    """Fill the rows of `own` for the centres of pulses that start at these sorted places."""
    first, pulses, half = tables.rooms[room, FIRST_PULSE], state.counts[room], tables.rooms[room, WIDTH] >> 1
    rate, (earlier, later) = 1 / tables.figures[room, TIME], _outer_memories(tables, state, room)
    time, signed, sign, passed = tables.rooms[room, START] - half, 0.0, 1.0, 0
    for i in range(count):
        whole_fade = 1.0
        while time < places[i]:
            until = min(places[i], state.starts[first + passed]) if passed < pulses else places[i]
            fade = exp((time - until) * rate)
            earlier, signed, whole_fade = (
                sign + (earlier - sign) * fade,
                signed + sign * (until - time),
                whole_fade * fade,
            )
            if passed < pulses and until == state.starts[first + passed]:
                sign, passed = -sign, passed + 1
            time = until
        own[SIGNED, i], own[EARLIER, i], own[FADE, i] = signed, earlier, whole_fade
    time, sign, passed = tables.rooms[room, END] - half, 1.0, pulses - 1
    for i in range(count - 1, -1, -1):
        while passed >= 0 and state.starts[first + passed] > places[i]:
            later = sign + (later - sign) * exp((state.starts[first + passed] - time) * rate)
            time, sign, passed = state.starts[first + passed], -sign, passed - 1
        is_whole = i + 1 < count and time == places[i + 1]
        later = sign + (later - sign) * (own[FADE, i + 1] if is_whole else exp((places[i] - time) * rate))
        own[LATER, i], time = later, places[i]


@inlined
def own_change(tables: Tables, room: int, own: Floats, i: int, j: int, fade: float) -> float:
    """What a pair at the places i and j does to decay and drift."""
    drift = own[EARLIER, i] * (own[LATER, i] - 2 * fade * own[LATER, j]) + own[EARLIER, j] * own[LATER, j]
    decay = tables.figures[room, SLOPE] * (own[SIGNED, j] - own[SIGNED, i])
    return float(-4 * tables.figures[room, WEIGHT] * drift - 2 * decay)


@inlined
def _remember(tables: Tables, state: State, room: int, one: int, two: int, own: Floats) -> None:
    """Update the room's memories for the pair whose rows are in `own`."""
    half, rate, fade = tables.rooms[room, WIDTH] >> 1, 1 / tables.figures[room, TIME], own[FADE, 1]
    to_start, to_end = (
        exp((tables.rooms[room, START] - one - half) * rate),
        exp((two + half - tables.rooms[room, END]) * rate),
    )
    state.memories[room, 0] -= 2 * tables.figures[room, SIGN] * to_start * (own[LATER, 0] - fade * own[LATER, 1])
    state.memories[room, 1] -= 2 * tables.figures[room, SIGN] * to_end * (own[EARLIER, 1] - fade * own[EARLIER, 0])


@inlined
def _toggle_one(tables: Tables, state: State, room: int, place: int) -> int:
    """Returns the change in the number of pulses."""
    first, count, starts = tables.rooms[room, FIRST_PULSE], state.counts[room], state.starts
    at = first + rank(starts, first, count, place)
    if at < first + count and starts[at] == place:
        for i in range(at, first + count - 1):
            starts[i] = starts[i + 1]
        state.counts[room] -= 1
        return -1
    for i in range(first + count, at, -1):
        starts[i] = starts[i - 1]
    starts[at] = place
    state.counts[room] += 1
    return 1


@helper
def toggle(tables: Tables, state: State, work: Work, room: int, one: int, two: int) -> float:
    """Remove the pulses at these two places if they are there, or else add them. Returns the change in the cost."""
    places, row, half = work.places, work.running[0], tables.rooms[room, WIDTH] >> 1
    places[0], places[1] = one, two
    follow_own_sign(tables, state, room, places, 2, work.own)
    change = own_change(tables, room, work.own, 0, 1, work.own[FADE, 1])
    _remember(tables, state, room, one, two, work.own)
    for link in range(tables.rooms[room, FIRST_LINK], tables.rooms[room, END_OF_LINKS]):
        if tables.links[link, START] >= two + half:
            break
        if tables.links[link, END] > one + half:
            row[0], row[1], term = 0.0, 0.0, tables.links[link, TERM]
            add_link(tables, state, room, link, places, 2, row)
            step = -2 * (row[1] - row[0])
            change += step * (2 * state.residuals[term] + step)
            state.residuals[term] += step
    for place in (one, two):
        change += tables.figures[room, PRICE] * _toggle_one(tables, state, room, place)
    return change

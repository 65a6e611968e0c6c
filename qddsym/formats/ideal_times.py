"""Proposing ideal times that lie near given ones. Floats suffice: a proposal proves nothing."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate, pairwise
from math import pi, prod, sin, sqrt

from ..support.limits import MAX_INTERVALS, MAX_LEVEL_ORDER


def _uhrig_time(j: int, order: int) -> float:
    return sin(j * pi / (2 * order + 2)) ** 2


def _nestings(times: list[float], tolerance: float) -> Iterator[list[int]]:
    """Level orders, innermost first, under which every outer interval holds equally many of the times."""
    if not times:
        yield []

    def within(j: int, order: int) -> range:
        start, stop = _uhrig_time(j, order) + tolerance, _uhrig_time(j + 1, order) - tolerance
        return range(bisect_left(times, start), bisect_left(times, stop))

    for order in range(min(len(times), MAX_LEVEL_ORDER), 0, -1):
        middle = within(order // 2, order)
        if (middle or order == len(times)) and all(len(within(j, order)) == len(middle) for j in range(order + 1)):
            start = _uhrig_time(order // 2, order)
            length = _uhrig_time(order // 2 + 1, order) - start
            for inner in _nestings([(times[i] - start) / length for i in middle], tolerance / length):
                yield [*inner, order]


def uhrig_matches(times: list[float], tolerance: float) -> Iterator[tuple[list[int], list[int]]]:
    """Level orders whose boundaries lie within the tolerance of the sorted `times`; and each time's boundary."""
    inside = [t for before, t in pairwise([0.0, *times]) if t - before > 2 * tolerance and t < 1 - tolerance]
    for orders in _nestings(inside, tolerance):
        # A boundary has no pulse only where pulses cancel, which leaves at least half of them.
        if not orders or prod(order + 1 for order in orders) > min(MAX_INTERVALS, 2 * len(inside) + 2):
            continue
        lengths = [1.0]
        for order in orders:
            outer = [_uhrig_time(j + 1, order) - _uhrig_time(j, order) for j in range(order + 1)]
            lengths = [a * b for a in outer for b in lengths]
        ideal = list(accumulate(lengths, initial=0.0))
        places = [min(bisect_left(ideal, t - tolerance), len(lengths)) for t in times]
        if min(lengths) > 2 * tolerance and all(abs(ideal[i] - t) <= tolerance for i, t in zip(places, times)):
            yield orders, places


def grid_match(times: list[float], tolerance: float, most_steps: float) -> tuple[int, list[int]] | None:
    """The coarsest grid of equal steps within the tolerance of all the times; and each time's step."""
    # On a grid not much coarser than the tolerance, any times at all would fit.
    for steps in range(1, int(min(most_steps, 0.05 / tolerance)) + 1):
        if all(abs(t * steps - round(t * steps)) <= tolerance * steps for t in times):
            return steps, [round(t * steps) for t in times]
    return None


def finest_simple_grid(tolerance: float) -> float:
    """Up to this many steps, one arbitrary time fits some grid by chance about once in a hundred tries."""
    return min(0.1 / sqrt(tolerance), 100_000)

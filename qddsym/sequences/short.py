"""Sequences with fewer pulses than QDD (docs/mathematics/short.md). Like any other, each is proved when it is used."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import pairwise

from ..arithmetic.algebraic import square_root
from ..arithmetic.exact import Exact, sqrt
from ..pauli import parse_pauli
from ..support.errors import InputError
from .sequence import Sequence, from_steps


def _second_order() -> list[Exact]:
    return list(map(Exact, (1, 1, 1, 2)))


def _third_order() -> list[Exact]:
    two = sqrt(2)
    e, r = 4 - 2 * two, square_root(214 - 140 * two)
    return [e, 2 * e, e, 10 - 3 * two - r, 10 - 7 * two + r, 7 * two - 10 + r, 11 * two - 10 - r]


def _fourth_order() -> list[Exact]:
    two, five, ten = sqrt(2), sqrt(5), sqrt(10)
    end = [3 - five, 6 - 2 * five, 3 - five]
    next_to_it = [1 - 2 * two + five, 6 - 2 * five, two + ten - 2, 2 * five - 2, 5 + two - five - ten]
    return [*end, *next_to_it, 3 * five - 2 * two - 3, 2 * five - 2, 2 + 4 * two - 2 * five]


SHORT: dict[int, tuple[str, Callable[[], list[Exact]]]] = {
    2: ("IXZYZXI", _second_order),
    3: ("IXI ZYZY IXIX YZY", _third_order),
    4: ("IXI ZYZYZ IXIXI ZYZYZ IXI", _fourth_order),
}
"""For each order: the frames, and the lengths up to the middle, in any unit. The others mirror them."""


def from_frames(name: str, frames: list[int], lengths: list[Exact]) -> Sequence:
    """On one qubit, from the frame I on. A last pulse closes it, unless its last frame is I too."""
    return from_steps(name, 1, lengths, (a ^ b for a, b in pairwise([*frames, 0])))


@cache
def short(order: int) -> Sequence:
    if order not in SHORT:
        raise InputError(f"short has the orders {', '.join(map(str, SHORT))}.")
    names, half = SHORT[order]
    frames, lengths = list(map(parse_pauli, names.replace(" ", ""))), half()
    mirrored = [lengths[min(k, len(frames) - 1 - k)] for k in range(len(frames))]
    return replace(from_frames(f"short:{order}", frames, mirrored), spec=f"short:{order}")

"""The rows of an audit: what each window, and each overlap of two, leaves of a static Z or ZZ term.

With f = ±1 flipping at the centre of each π pulse, a window's z is |∫ f dt|, and an overlap's zz is |∫ f_a f_b dt|.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from ..arithmetic.exact import Exact
from ..certify.dispatch import prove_against
from ..certify.prover import prove_orders
from ..certify.pulses.model import ErrorModel
from ..pauli import Noise, X
from ..sequences.program import NO_TIME, Program, Pulse
from ..sequences.sequence import from_steps
from ..support.errors import LimitError
from .gates import Gate
from .lengths import Lengths, Time
from .scheduler import IDLE, Timelines
from .windows import Window, numbered

NO_PULSES, ROUNDING, IN_STEP = "no pulses", "rounding to the clock", "neighbours pulsed in step"
_UNEVEN, _AT_EDGES = "uneven spacing", "no pulses but at its edges"
_ELSEWHERE, _ONE_SIDED = "no pulses within the overlap", "unbalanced pulses on one qubit, none on the other"
_TOO_SHORT = ("too short for a pulse", "too short for a pair of pulses")
_UNSTAGGERED = "pulses not evenly staggered"
_ROUNDING_SHARE = Fraction(1, 5)
_IN_STEP_SHARE = Fraction(3, 4)


class FlipOrder(NamedTuple):
    """`status` is that of an order, or "unknown" if an angle is."""

    order: int | None
    status: str


@dataclass(frozen=True)
class WindowRow:
    """`start` and `end` are None where gate lengths are missing. `window` is its number for `order --window`."""

    qubit: int
    start: Time | None
    end: Time | None
    length: Time
    pulses: int
    z: Time
    dephasing_order: int
    flip_order: int | None
    flip_status: str
    cause: str | None
    window: int


@dataclass(frozen=True)
class PairRow:
    """An overlap of two neighbours' windows, whose numbers are in `windows`."""

    qubits: tuple[int, int]
    start: Time | None
    end: Time | None
    length: Time
    zz: Time
    cause: str | None
    windows: tuple[int, int]


def signed_time(start: Time, flips: Iterable[Time], end: Time, power: int = 1) -> Time:
    """|∫ f d(t^power)| from `start` to `end`, where f changes sign at each of the sorted `flips`."""
    marks: list[Time] = [(time - start) ** power for time in (start, *flips, end)]
    spans = [later - earlier for earlier, later in pairwise(marks)]
    total: Time = sum(spans[::2]) - sum(spans[1::2])
    return max(total, -total)


class _Prover:
    """Proves the orders of equal windows once."""

    def __init__(self) -> None:
        self._dephasing, self._flip = cache(self._prove_dephasing), cache(self._prove_flip)

    @staticmethod
    def _prove_dephasing(shares: tuple[Fraction, ...]) -> int:
        """Under dephasing, the axis of a π pulse and all z rotations are immaterial."""
        cuts = [share for share, count in Counter(shares).items() if 0 < share < 1 and count % 2]
        lengths = [Exact(b - a) for a, b in pairwise([Fraction(0), *cuts, Fraction(1)])]
        return prove_orders(from_steps("a window", 1, lengths, [X] * len(lengths)), Noise.parse("Z", 1))["Z"].lower

    def dephasing_order(self, window: Window, z: Time) -> int:
        """The words z and z0 have the first two moments of f as their coefficients, and settle most windows."""
        if z or signed_time(window.start, window.flips, window.end, power=2):
            return 0 if z else 1
        return self._dephasing(tuple(Fraction(t - window.start, window.end - window.start) for t in window.flips))

    @staticmethod
    def _prove_flip(gates: tuple[Gate, ...]) -> FlipOrder:
        if any(gate.doubt for gate in gates):
            return FlipOrder(None, "unknown")
        pulses = tuple(Pulse(NO_TIME, 0, gate.rotations) for gate in gates)
        try:
            result = prove_against(Program("a window", 1, NO_TIME, pulses), ErrorModel.parse("flip"), overall_only=True)
        except LimitError:
            return FlipOrder(None, "undecided")
        return FlipOrder(result.overall, result.overall_status)

    def flip_order(self, window: Window) -> FlipOrder:
        """Times do not matter to it, and nor do the virtual rotations before the first pulse and after the last."""
        gates = [gate for slot in window.slots if (gate := slot.instruction.gate) and slot.length]
        driven = [i for i, gate in enumerate(gates) if gate.role not in ("frame", "identity")]
        return self._flip(tuple(gates[driven[0] : driven[-1] + 1]) if driven else ())


def _grain(timelines: Timelines) -> int:
    """The clock step that the circuit seems to keep: the greatest common divisor of its delays, if they are whole."""
    delays = {slot.end - slot.start for slots in timelines.slots.values() for slot in slots if slot.role == IDLE}
    return gcd(*map(int, delays)) if all(delay.denominator == 1 for delay in delays) else 0


def _is_rounding(left: Time, length: Time, pulses: int, grain: int) -> bool:
    """Moving a pulse by one step of the clock changes the integral by two steps."""
    return left <= 2 * grain * pulses and left <= length * _ROUNDING_SHARE


def _window_cause(window: Window, z: Time, grain: int, pulse_length: Time) -> str:
    idle = [slot for slot in window.slots if slot.role == IDLE]
    if any(idle[0].start < flip < idle[-1].end for flip in window.flips):
        return ROUNDING if _is_rounding(z, window.end - window.start, len(window.flips), grain) else _UNEVEN
    if window.idle < 2 * pulse_length:
        return _TOO_SHORT[window.idle >= pulse_length]
    return _AT_EDGES if window.flips else NO_PULSES


def _pulse_length(lengths: Lengths, qubit: int) -> Time:
    """That of a π pulse, or 0 if it is not known."""
    known = lengths.listed("x", (qubit,)) or lengths.pi_width
    return known.fixed if known else 0


class Rows:
    """Makes the rows of one circuit. Unless it is `placed`, gate lengths are missing, and no start is known."""

    def __init__(self, timelines: Timelines, windows: dict[int, list[Window]], placed: bool) -> None:
        self._lengths, self._placed = timelines.lengths, placed
        self._prover, self._grain = _Prover(), _grain(timelines)
        self._numbers = {
            (qubit, window.first): number
            for qubit, own in windows.items()
            for number, window in enumerate(numbered(own))
        }

    def _number(self, window: Window) -> int:
        return self._numbers[window.qubit, window.first]

    def of_window(self, window: Window) -> WindowRow:
        length, pulses = window.end - window.start, len(window.flips)
        z = signed_time(window.start, window.flips, window.end)
        cause = _window_cause(window, z, self._grain, _pulse_length(self._lengths, window.qubit)) if z else None
        start, end = (window.start, window.end) if self._placed and not window.epoch else (None, None)
        orders = self._prover.dephasing_order(window, z), *self._prover.flip_order(window)
        return WindowRow(window.qubit, start, end, length, pulses, z, *orders, cause, self._number(window))

    def of_neighbours(self, first: list[Window], second: list[Window]) -> Iterator[PairRow]:
        others = _by_epoch(second)
        for epoch, own in _by_epoch(first).items():
            yield from (self._of_overlap(a, b) for a, b in _overlaps(own, others.get(epoch, [])))

    def _of_overlap(self, a: Window, b: Window) -> PairRow:
        start, end = max(a.start, b.start), min(a.end, b.end)
        inside = [each.flips[bisect_right(each.flips, start) : bisect_left(each.flips, end)] for each in (a, b)]
        zz, counts = signed_time(start, sorted(inside[0] + inside[1]), end), list(map(len, inside))
        cause = _pair_cause(zz, end - start, counts, bool(a.flips or b.flips), self._grain) if zz else None
        begins, ends = (None, None) if a.epoch else (start, end)
        return PairRow((a.qubit, b.qubit), begins, ends, end - start, zz, cause, (self._number(a), self._number(b)))


def _pair_cause(zz: Time, length: Time, counts: list[int], pulsed: bool, grain: int) -> str:
    if not any(counts):
        return _ELSEWHERE if pulsed else NO_PULSES
    if _is_rounding(zz, length, sum(counts), grain):
        return ROUNDING
    if not all(counts):
        return _ONE_SIDED
    return IN_STEP if zz >= length * _IN_STEP_SHARE else _UNSTAGGERED


def _overlaps(first: list[Window], second: list[Window]) -> Iterator[tuple[Window, Window]]:
    """Both lists are in order of time, so one sweep finds them all."""
    i = j = 0
    while i < len(first) and j < len(second):
        a, b = first[i], second[j]
        if max(a.start, b.start) < min(a.end, b.end):
            yield a, b
        i, j = (i + 1, j) if a.end <= b.end else (i, j + 1)


def _by_epoch(windows: list[Window]) -> dict[int, list[Window]]:
    found: dict[int, list[Window]] = {}
    for window in windows:
        found.setdefault(window.epoch, []).append(window)
    return found

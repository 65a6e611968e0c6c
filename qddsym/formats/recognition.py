"""From a schedule to a program with the times as written, or the ideal times that they round; and to its Sequence."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, pairwise
from math import prod
from operator import xor
from typing import NamedTuple

from ..arithmetic.exact import Exact
from ..pauli import X
from ..quantities.angles import simplest_between
from ..sequences.families import from_levels
from ..sequences.program import Program, Timing
from ..sequences.rotations import Rotation
from ..sequences.sequence import Level, Sequence, from_steps
from ..support.errors import InputError, LimitError, located, quote
from ..support.rounding import float_at_least
from ..support.spelling import option
from .ideal_times import finest_simple_grid, grid_match, uhrig_matches
from .options import DEFAULT_TOLERANCE
from .schedule import Schedule

_FLOAT_NOISE = 1e-12
_NEAR_MISSES = (1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 4e-3)
_BITS = 200


@dataclass(frozen=True)
class _Match:
    """Ideal times for a schedule's pulses. places[i] is the boundary of `ideal` at which the i-th one falls.

    Any short decimals or clock ticks lie on some `fine` grid, so lying on one tells nothing about their origin.
    """

    description: str
    ideal: Sequence
    places: list[int]
    fine: bool = False


@dataclass(frozen=True)
class _Pulses:
    """A schedule's pulses, in order of time."""

    schedule: Schedule
    times: list[Exact]
    paulis: list[int]
    fractions: list[Fraction]

    @classmethod
    def of(cls, schedule: Schedule, paulis: list[int]) -> _Pulses:
        end, times = schedule.end.approximation(_BITS), [pulse.centre for pulse in schedule.pulses]
        return cls(schedule, times, paulis, [time.approximation(_BITS) / end for time in times])

    def _at(self, places: list[int], count: int) -> list[int]:
        """The product of the pulses at each of `count` boundaries."""
        products = [0] * count
        for place, pauli in zip(places, self.paulis):
            products[place] ^= pauli
        return products

    def _between(self, marks: list[Exact], places: list[int]) -> Sequence:
        opening, *pulses = self._at(places, len(marks))
        lengths = (b - a for a, b in pairwise(marks))
        return from_steps(self.schedule.name, self.schedule.qubits, lengths, pulses, opening)

    @cached_property
    def written(self) -> _Match:
        marks, places = [Exact(0)], []
        for time in [*self.times, self.schedule.end]:
            if time != marks[-1]:
                marks.append(time)
            places.append(len(marks) - 1)
        return _Match("", self._between(marks, places), places[:-1])

    def _on_marks(self, description: str, marks: dict[int, Exact], places: list[int]) -> _Match:
        """The user's pulses on some of the numbered ideal times. `marks` runs from the start to the end."""
        number = {place: i for i, place in enumerate(marks)}
        own = [number[place] for place in places]
        return _Match(description, self._between(list(marks.values()), own), own)

    def _as_nested(self, orders: list[int], places: list[int]) -> _Match | None:
        """The nested sequence with these level orders whose frames are the user's, if there is one."""
        *frames, net = accumulate(self._at(places, prod(order + 1 for order in orders) + 1), xor)
        strides = [prod(order + 1 for order in orders[:depth]) for depth in range(len(orders))]
        levels = [Level(frames[stride] ^ frames[0], order) for stride, order in zip(strides, orders)]
        if not all(level.pulse for level in levels):
            return None
        standard = from_levels(levels, self.schedule.qubits)
        if [frame ^ frames[0] for frame in standard.frame_bits] != frames:
            return None
        *inner, outer = standard.layers
        layers = (*inner, replace(outer, frames=tuple(frame ^ frames[0] for frame in outer.frames)))
        return _Match(
            standard.name, replace(standard, name=self.schedule.name, layers=layers, net=net, spec=None), places
        )

    def _on_grid(self, times: list[float], tolerance: float, most_steps: float) -> Iterator[_Match]:
        if found := grid_match(times, tolerance, most_steps):
            steps, places = found
            marks = {place: Exact(place) for place in sorted({0, *places, steps})}
            yield self._on_marks(f"a grid of {steps:,} equal steps", marks, places)

    def matches(self, tolerance: float, fine_grids: bool) -> Iterator[_Match]:
        """Ideal times within about the tolerance, the most telling first."""
        times = [float(fraction) for fraction in self.fractions]
        uhrig = list(uhrig_matches(times, tolerance))
        yield from filter(None, (self._as_nested(orders, places) for orders, places in uhrig))
        yield from self._on_grid(times, tolerance, 4 * len(times) + 4)
        for orders, places in uhrig:
            ends = from_levels((Level(X, n) for n in orders), 1).boundaries
            marks = {place: ends[place] for place in sorted({0, *places, len(ends) - 1})}
            yield self._on_marks(f"Uhrig times of the level orders {','.join(map(str, orders))}", marks, places)
        if fine_grids:
            most_steps = max(finest_simple_grid(tolerance), 16 * len(times))
            yield from (replace(match, fine=True) for match in self._on_grid(times, tolerance, most_steps))

    def distance(self, match: _Match) -> Fraction:
        ends = match.ideal.approximate_boundaries(_BITS)
        return max((abs(ends[i] - t) for i, t in zip(match.places, self.fractions)), default=Fraction(0))

    def is_exactly(self, match: _Match, distance: Fraction) -> bool:
        if distance > Fraction(1, 2 ** (_BITS - 8)):
            return False
        ends = match.ideal.boundaries
        return all(time == ends[i] * self.schedule.end for time, i in zip(self.times, match.places))

    def keeps_exact_numbers(self, match: _Match) -> bool:
        """Whether the numbers that were not written as decimals keep their ratios."""
        spans = [(a, b) for a, b in self.schedule.exact_spans if a != b]
        if len(spans) < 2:
            return True
        ends = match.ideal.boundaries
        ideal = {Exact(0): ends[0], self.schedule.end: ends[-1]} | {
            t: ends[i] for t, i in zip(self.times, match.places)
        }
        pairs = [(b - a, ideal[b] - ideal[a]) for a, b in spans if a in ideal and b in ideal]
        return all(written * pairs[0][1] == moved * pairs[0][0] for written, moved in pairs)


class _Choice(NamedTuple):
    """`telling` is whether the times are, or are taken to be, ideal ones that no rounding would give by chance."""

    match: _Match
    timing: Timing
    telling: bool


def _choose(pulses: _Pulses, tolerance: float) -> _Choice:
    for match in pulses.matches(max(tolerance, _FLOAT_NOISE), fine_grids=tolerance > 0):
        distance = pulses.distance(match)
        if pulses.is_exactly(match, distance):
            return _Choice(match, _near_miss(pulses) if match.fine else Timing(), not match.fine)
        if tolerance and distance <= tolerance and pulses.keeps_exact_numbers(match):
            return _Choice(match, Timing(match.description, float_at_least(distance)), True)
    return _Choice(pulses.written, _near_miss(pulses), False)


def _near_miss(pulses: _Pulses) -> Timing:
    for tolerance in _NEAR_MISSES:
        try:
            for match in pulses.matches(tolerance, fine_grids=tolerance <= DEFAULT_TOLERANCE):
                distance = pulses.distance(match)
                exactly = pulses.is_exactly(match, distance)
                if exactly and not match.fine:
                    return Timing()
                if not exactly and match.ideal.pulse_count == pulses.written.ideal.pulse_count:
                    return Timing(None, 0.0, match.description, float_at_least(distance))
        except LimitError:  # Ideal times too costly to build are not worth a remark.
            break
    return Timing()


def _rounding(schedule: Schedule) -> float:
    """A bound on the summed error in the lengths, as a fraction of the total, if every decimal is rounded.

    The longest decimal shows how many places were kept, and the last digits of computed floats are noise. An error in a
    time changes two lengths, and one in a delay changes the total too.
    """
    if not schedule.last_places:
        return 0.0
    each = min(schedule.last_places) / schedule.end.approximation(_BITS) / 2
    return max(float_at_least(2 * len(schedule.last_places) * each), _FLOAT_NOISE)


def _with_simple_widths(program: Program, tolerance: float) -> Program:
    """Beside ideal times, each width is the simplest fraction of the total within the tolerance."""

    @cache
    def simple(rotation: Rotation) -> Rotation:
        if not rotation.width:
            return rotation
        share = rotation.width.approximation(_BITS) / program.duration.approximation(_BITS)
        slack = min(Fraction(tolerance), share / 10**6)
        return rotation.lasting(program.duration * simplest_between(share - slack, share + slack))

    pulses = (pulse._replace(rotations=tuple(map(simple, pulse.rotations))) for pulse in program.pulses)
    return replace(program, pulses=tuple(pulses))


def _sequence_notes(choice: _Choice, program: Program) -> Iterator[str]:
    sequence = choice.match.ideal
    if sequence.uhrig_levels and not choice.timing.assumed:
        yield f"The times and frames are exactly those of {choice.match.description}."
    together = Counter(zip(choice.match.places, (pulse.qubit for pulse in program.pulses)))
    if merged := [count for count in together.values() if count > 1]:
        yield f"{sum(merged)} pulses coincide, at {len(merged)} time(s), and are merged into their products."
    if sequence.net:
        yield f"The pulses multiply to {sequence.net_pauli}, not to the identity."


def recognise(schedule: Schedule, tolerance: float = DEFAULT_TOLERANCE, exact: bool = False) -> Sequence | Program:
    """What a schedule stands for, with a Timing that says which times it has. Paulis make a Sequence."""
    if not isinstance(tolerance, int | float) or not 0 <= tolerance <= 0.01:
        raise InputError(f"The tolerance is a fraction of the total time from 0 to 0.01, not {quote(tolerance)}.")
    program = replace(schedule.program(), notes=tuple(schedule.notes))
    paulis = program.paulis()
    with located(schedule.name):
        if paulis is None and schedule.qubits > 1:
            raise InputError(
                f"pulses that are not Paulis are read on one qubit only. Choose one with {option('qubit')}."
            )
        if schedule.end <= 0:
            if not program.pulses or schedule.qubits > 1:
                raise InputError("the sequence takes no time.")
            return replace(program, timing=Timing(moved_angles=True)) if schedule.moved_angles else program
        # Any Pauli can stand in for other rotations, since only their times are then used.
        pulses = _Pulses.of(schedule, [X] * len(program.pulses) if paulis is None else paulis)
        choice = _choose(pulses, tolerance if schedule.rounded and not exact else 0.0)
    places = tuple(choice.match.places) if choice.timing.assumed else ()
    sequence = replace(
        choice.match.ideal,
        timing=replace(choice.timing, moved_angles=schedule.moved_angles),
        written=_with_simple_widths(program, tolerance) if places else program,
        places=places,
        rounding=0.0 if choice.telling else _rounding(schedule),
    )
    if paulis is None:
        return sequence.program
    return replace(sequence, notes=(*schedule.notes, *_sequence_notes(choice, program)))

"""A program under construction: pulses at times in the source's own unit, before any recognition."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ..arithmetic.exact import Exact
from ..quantities.angles import AngleReader
from ..quantities.expressions import Number
from ..quantities.times import to_time
from ..sequences.describing import read_as
from ..sequences.program import NO_TIME, Anchor, Program, Pulse
from ..sequences.rotations import Rotation
from ..sequences.symbolic import SymbolicSequence
from ..support.errors import InputError, located, quote
from ..support.spelling import option

LEFT_OUT = "The π/2 rotations at the ends are preparation and read-out, and are left out."
_SORTING_BITS = 200
_NO_LENGTH = Number(NO_TIME)


class Row(NamedTuple):
    """A delay or a time, and the rotations that then start together, by qubit. A row with none may have a `width`.

    `number` is None for a row that continues the pulse of the row before it.
    """

    place: str
    number: Number | None
    rotations: dict[int, tuple[Rotation, ...]]
    width: Number | None = None

    def pulses_at(self, centre: Exact) -> Iterator[Pulse]:
        return (Pulse(centre, qubit, rotations) for qubit, rotations in self.rotations.items())

    def length(self) -> Number:
        """How long its longest pulse is known to last."""
        widths = [pulse.width for pulse in self.pulses_at(NO_TIME)]
        if not widths:
            return self.width or _NO_LENGTH
        return Number(max(widths), self.width and self.width.last_place)


@dataclass
class Schedule:
    """`pulses` may be in any order, unless `in_order` is set.

    `exact_spans` are the stretches whose lengths were not written as decimals.
    `last_places` has, for each decimal that was read, the value of a unit in its last place.
    If symbols are left in the lengths, `symbolic` is the sequence, and the rest is empty.
    """

    name: str
    qubits: int = 1
    end: Exact = field(default_factory=Exact)
    pulses: list[Pulse] = field(default_factory=list)
    rounded: bool = False
    exact_spans: list[tuple[Exact, Exact]] = field(default_factory=list)
    last_places: list[Fraction] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unit: str | None = None
    anchor: Anchor = "gaps"
    span: str | None = None
    in_order: bool = False
    moved_angles: bool = False
    is_table: bool = False
    had_symbols: bool = False
    symbolic: SymbolicSequence | None = None

    def record(self, angles: AngleReader) -> None:
        """Take over what was assumed in reading the angles."""
        self.notes += angles.notes()
        self.moved_angles = angles.has_moved

    def reach(self, start: Exact, span: Number) -> Exact:
        """The time at which a written span ends."""
        if not span.value:
            return start
        stop = start + span.value
        if span.last_place:
            self.rounded = True
            self.last_places.append(span.last_place)
        else:
            self.exact_spans.append((start, stop))
        return stop

    def wait(self, delay: Number) -> None:
        self.end = self.reach(self.end, delay)

    def require_duration(self, duration: object, advice: str | None = None) -> None:
        """A duration given beside a source must agree with the source's own end."""
        with located(f"{self.name}, the duration"):
            difference = abs(to_time(duration, self.unit).value - self.end)
            if difference * 10**9 > self.end:
                end = f"{float(self.end):.10g}{self.unit or ''}"
                advice = advice or f"Leave {option('duration')} out."
                raise InputError(f"the sequence ends at {end}, not at {quote(duration)}. {advice}")

    def sort(self) -> None:
        """Call it only once all the pulses are in. Those at one time keep their order."""
        if self.in_order:
            return
        self.in_order = True
        self.pulses.sort(key=lambda pulse: (pulse.centre.approximation(_SORTING_BITS), pulse.centre))

    def program(self) -> Program:
        self.sort()
        unknown = any(each.width is None and each.driven for pulse in self.pulses for each in pulse.rotations)
        anchor = self.anchor if unknown else "gaps"
        return Program(self.name, self.qubits, self.end, tuple(self.pulses), anchor, self.unit, span=self.span)

    def read_as(self) -> str:
        return read_as(self.program()) if self.symbolic is None else self.symbolic.read_as()

    def has_preparation(self) -> bool:
        """Whether a π/2 pulse stands at each end of a train of π pulses, on one qubit."""
        self.sort()
        if self.qubits > 1 or len(self.pulses) < 3:
            return False
        first, *train, last = self.pulses
        idle = last.start - first.end > sum((pulse.width for pulse in train), NO_TIME)
        return is_quarter_turn(first) and is_quarter_turn(last) and idle and is_pi_train(train)

    def leave_out_preparation(self) -> None:
        """Keep what lies between the first and the last pulse."""
        first, *train, last = self.pulses
        outside = first.start + self.end - last.end
        self.pulses = [pulse._replace(centre=pulse.centre - first.end) for pulse in train]
        self.exact_spans = [(start - first.end, stop - first.end) for start, stop in self.exact_spans]
        self.end = last.start - first.end
        self.notes.append(LEFT_OUT + f" So is the time of {float(outside):g} outside them." * bool(outside > 0))


def is_quarter_turn(pulse: Pulse) -> bool:
    return len(pulse.rotations) == 1 and (pulse.rotations[0].angle.multiple_of(Fraction(1, 2)) or 0) % 2 == 1


def is_pi_train(pulses: Iterable[Pulse]) -> bool:
    driven = (each for pulse in pulses for each in pulse.rotations if each.driven)
    return all(each.angle.multiple_of(1) is not None for each in driven)


def with_widths(row: Row, pi_width: Number | None) -> Row:
    """The row's own width for each of its rotations or, without one, a share of `pi_width` by their angles."""
    if row.width is not None:
        own = row.width.value
        return row._replace(rotations={q: tuple(each.lasting(own) for each in all) for q, all in row.rotations.items()})
    if pi_width is None or not row.rotations:
        return row

    def sized(each: Rotation) -> Rotation:
        return each.lasting(pi_width.value * each.pi_pulses) if each.width is None and each.driven else each

    return row._replace(rotations={q: tuple(map(sized, all)) for q, all in row.rotations.items()}, width=pi_width)


def _joined(name: str, rows: Iterable[Row]) -> list[tuple[Number, Row]]:
    found: list[tuple[Number, Row]] = []
    for row in rows:
        if row.number is not None:
            found.append((row.number, row))
            continue
        if not found or len(row.rotations) != 1 or row.rotations.keys() != found[-1][1].rotations.keys():
            raise InputError(f'{name}, {row.place}: "joined" needs a pulse on the same qubit in the row before it.')
        number, before = found.pop()
        rotations = {qubit: before.rotations[qubit] + own for qubit, own in row.rotations.items()}
        found.append((number, before._replace(rotations=rotations)))
    return found


def add_delay_rows(schedule: Schedule, rows: Iterable[Row], delay_first: bool = True) -> None:
    """Each row is a free interval and a pulse, in this order if `delay_first`."""
    for delay, row in _joined(schedule.name, rows):
        if delay_first:
            schedule.wait(delay)
        length = row.length()
        schedule.pulses += row.pulses_at(schedule.end + length.value / 2 if length.value else schedule.end)
        schedule.wait(length)
        if not delay_first:
            schedule.wait(delay)


def add_time_rows(schedule: Schedule, rows: Iterable[Row], duration: object) -> None:
    """Each row is a pulse at a time, which is its centre or its start by the schedule's anchor.

    The end is the last time if a row with no pulse marks it, or else `duration`, or else a read-out pulse.
    """
    timed = [(schedule.reach(NO_TIME, time), row) for time, row in _joined(schedule.name, rows)]
    marks = []
    for time, row in timed:
        length = row.length().value
        centre = time + length / 2 if schedule.anchor == "starts" else time
        schedule.pulses += row.pulses_at(centre)
        schedule.rounded |= row.length().rounded
        if not row.rotations:
            marks.append(centre + length / 2)
    last, place = max(((time, f", {row.place}") for time, row in timed), default=(NO_TIME, ""))
    if marks and max(marks) >= last:
        schedule.end = max(marks)
    elif duration is not None:
        with located(f"{schedule.name}, the duration"):
            schedule.end = schedule.reach(NO_TIME, to_time(duration, schedule.unit))
    elif schedule.has_preparation():
        schedule.end = schedule.pulses[-1].end
    else:
        raise InputError(
            f"{schedule.name}{place}: the sequence has no end time. "
            f"Add a row with the end time and the pulse I, or give {option('duration')}."
        )
    if last > schedule.end or any(pulse.centre > schedule.end for pulse in schedule.pulses):
        raise InputError(f"{schedule.name}{place}: this pulse is after the end, {float(schedule.end):g}.")
    if earlier := [mark for mark in marks if mark != schedule.end]:
        schedule.notes.append(
            f"The sequence ends at {float(schedule.end):g}. "
            f"{len(earlier)} earlier row(s) with no pulse, the first at {float(min(earlier)):g}, are not ends."
        )


def widened(program: Program, pi_width: Number) -> Schedule:
    """The program with this width for a π pulse, wherever its own is not known."""
    schedule = Schedule(program.name, program.qubits, unit=program.unit, anchor=program.anchor, span=program.span)
    rows: list[Row] = []
    previous: Pulse | None = None
    for pulse in program.pulses:
        if previous and previous.centre == pulse.centre and pulse.qubit not in rows[-1].rotations:
            rows[-1].rotations[pulse.qubit] = pulse.rotations
            continue
        time = {"centres": pulse.centre, "starts": pulse.start}.get(program.anchor)
        gap = pulse.start - (previous.end if previous else NO_TIME)
        rows.append(Row("a pulse", Number(gap if time is None else time), {pulse.qubit: pulse.rotations}))
        previous = pulse
    sized = [with_widths(row, pi_width) for row in rows]
    if program.anchor == "gaps":
        add_delay_rows(schedule, sized)
        schedule.wait(Number(program.duration - (previous.end if previous else NO_TIME)))
    else:
        add_time_rows(schedule, sized, program.duration)
    schedule.rounded = False  # The times were exact already, and must not move.
    return schedule

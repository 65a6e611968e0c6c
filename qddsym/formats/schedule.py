"""What every reader produces: pulses at times, in the source's own unit, before any recognition."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

from ..arithmetic.exact import Exact
from ..pauli import parse_pauli
from ..support.errors import InputError, quote
from ..support.limits import MAX_INTERVALS, whole_number
from .expressions import Number, parse_number

SECONDS = {
    name: Fraction(1, 10**power)
    for power, names in ((0, "s"), (3, "ms"), (6, "us µs μs"), (9, "ns"), (12, "ps"))
    for name in names.split()
}
_WITH_UNIT = re.compile(rf"(.*[0-9.)])\s*({'|'.join(SECONDS)}|dt)", re.IGNORECASE)
Row = tuple[str, object, object]
"""Where a row stands, for messages; its time or delay; its pulse."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of any complaint raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def to_number(value: object) -> Number:
    """A number from text or from Python. A float counts as the shortest decimal that gives it."""
    if isinstance(value, Exact):
        return Number(value, False)
    if isinstance(value, Integral | Fraction) and not isinstance(value, bool):
        return Number(Exact(value if isinstance(value, Fraction) else int(value)), False)
    if isinstance(value, str | Real | Decimal) or type(value).__module__.startswith("sympy."):
        return parse_number(str(value))
    raise InputError(f"{quote(value)} is not a number.")


def split_unit(value: object) -> tuple[object, str | None]:
    match = _WITH_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None
    return (match[1], match[2].lower()) if match else (value, None)


def to_time(value: object, unit: str | None) -> Number:
    """A time in `unit`. One that names another unit is converted."""
    bare, own = split_unit(value)
    number = to_number(bare)
    if own in (None, unit):
        return number
    if own not in SECONDS or unit not in SECONDS:
        others = f"in {unit}" if unit else "without a unit"
        raise InputError(f"{quote(value)} is in {own}, but the other times are {others}. Use one unit.")
    return Number(number.value * (SECONDS[own] / SECONDS[unit]), number.rounded)


def to_pulse(value: object) -> tuple[int, int | None]:
    """A pulse and its number of qubits. A lone identity fits any number."""
    text = "".join(str(value).split()).upper()
    if text in ("I", "ID"):
        return 0, None
    match = re.fullmatch(r"[-+−]?([IXYZ]+)(?:_?(?:180|PI|Π)|\((?:180|PI|Π)\))?", text)
    if not match:
        found = f"{quote(value)} is not a Pauli pulse" if text else "the pulse is missing"
        raise InputError(f"{found}. Use I, X, Y or Z.")
    return parse_pauli(match[1]), len(match[1])


@dataclass
class Schedule:
    """`pulses` may be in any order. `exact_spans` are the stretches whose lengths were not written as decimals."""

    name: str
    qubits: int = 1
    end: Exact = field(default_factory=Exact)
    pulses: list[tuple[Exact, int]] = field(default_factory=list)
    rounded: bool = False
    exact_spans: list[tuple[Exact, Exact]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unit: str | None = None

    def reach(self, start: Exact, span: Number) -> Exact:
        """The time at which a written span ends."""
        stop = start + span.value
        self.rounded |= span.rounded
        if not span.rounded:
            self.exact_spans.append((start, stop))
        return stop

    def wait(self, delay: Number) -> None:
        self.end = self.reach(self.end, delay)

    def require_duration(self, duration: object) -> None:
        """A duration given beside a source must agree with the source's own end."""
        with located(f"{self.name}, the duration"):
            if abs(to_time(duration, self.unit).value - self.end) * 10**9 > self.end:
                end = f"{float(self.end):.10g}{self.unit or ''}"
                raise InputError(f"the sequence ends at {end}, not at {quote(duration)}. Leave --duration out.")


def _read_rows(schedule: Schedule, rows: list[Row], what: str) -> Iterator[tuple[Number, int]]:
    with located(schedule.name):
        if not rows:
            raise InputError(f"there is no row with a {what} and a pulse.")
        whole_number(len(rows), "The number of rows", 1, MAX_INTERVALS)
    width = None
    for place, value, text in rows:
        with located(f"{schedule.name}, {place}"):
            if isinstance(value, str) and not value.strip():
                raise InputError(f"the {what} is missing.")
            number, (pulse, qubits) = to_time(value, schedule.unit), to_pulse(text)
            if number.value < 0:
                raise InputError(f"the {what} {quote(value)} is negative.")
            if qubits and width and qubits != width:
                raise InputError(f"{quote(text)} is on {qubits} qubit(s), but earlier pulses are on {width}.")
        width = width or qubits
        schedule.qubits = width or 1
        yield number, pulse


def common_unit(rows: Iterable[Row]) -> str | None:
    """The first row's unit, if every row but those that say 0 names one."""
    units = [split_unit(value)[1] for _, value, _ in rows if str(value).strip() != "0"]
    return units[0] if units and all(units) else None


def delay_schedule(name: str, rows: list[Row], unit: str | None = None) -> Schedule:
    """Each row is a free interval and then a pulse."""
    schedule = Schedule(name, unit=unit or common_unit(rows))
    for delay, pulse in _read_rows(schedule, rows, "delay"):
        schedule.wait(delay)
        schedule.pulses.append((schedule.end, pulse))
    return schedule


def time_schedule(name: str, rows: list[Row], duration: object, unit: str | None = None) -> Schedule:
    """Each row is a pulse at a time. The end is the last time if the pulse I marks it, or else `duration`."""
    schedule = Schedule(name, unit=unit or common_unit(rows))
    if rows or duration is None:
        for time, pulse in _read_rows(schedule, rows, "time"):
            schedule.pulses.append((schedule.reach(Exact(0), time), pulse))
    last = max((time for time, _ in schedule.pulses), default=Exact(0))
    place = next((f", {row[0]}" for row, (time, _) in zip(rows, schedule.pulses) if time == last), "")
    if (last, 0) in schedule.pulses:
        schedule.end = last
        return schedule
    if duration is None:
        raise InputError(
            f"{name}{place}: the sequence has no end time. "
            "Add a row with the end time and the pulse I, or give --duration."
        )
    with located(f"{name}, the duration"):
        schedule.end = schedule.reach(Exact(0), to_time(duration, schedule.unit))
    if last > schedule.end:
        raise InputError(f"{name}{place}: this time is after the end, {quote(duration)}.")
    return schedule

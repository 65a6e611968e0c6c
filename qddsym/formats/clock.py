"""Rounding a sequence to a hardware clock."""

from dataclasses import replace
from fractions import Fraction
from math import floor

from ..arithmetic.exact import Exact
from ..sequences.sequence import Sequence, Timing
from ..support.errors import InputError, quote
from .recognition import to_sequence
from .schedule import Schedule, located, split_unit, to_time

_BITS = 200


def positive_time(value: object, what: str, unit: str | None = None) -> Exact:
    """A time in `unit`, or in its own unit if none is asked for."""
    with located(what):
        time = to_time(value, unit or split_unit(value)[1]).value
        if time <= 0:
            raise InputError(f"{quote(value)} is not positive.")
    return time


def time_ratio(part: object, what: str, duration: object) -> Exact:
    """`part` as a fraction of `duration`. Either may name a unit."""
    unit = split_unit(part)[1] or split_unit(duration)[1]
    return positive_time(part, what, unit) / positive_time(duration, "The duration", unit)


def tick_count(step: object, duration: object) -> int:
    if duration is None:
        raise InputError("A clock step needs the total time too. Example: --grid 4ns --duration 2us")
    ratio = 1 / time_ratio(step, "The clock step", duration)
    ticks = round(ratio.approximation(_BITS))
    if not ticks or abs(ratio - ticks) * 10**9 > ticks:
        raise InputError(f"The duration {quote(duration)} is not a whole number of clock steps of {quote(step)}.")
    return ticks


def on_clock(sequence: Sequence, ticks: int) -> Sequence:
    """Every pulse moved to the nearest of `ticks` equal steps; from halfway, to the later one."""
    ideal = sequence.approximate_pulses(_BITS + ticks.bit_length())
    half = Fraction(1, 2) + Fraction(1, 2 ** (_BITS // 2))  # The excess outweighs the error in the times.
    moved = [(time, floor(time * ticks + half), p) for time, p in ideal]
    name = f"{sequence.name} on {ticks:,} ticks"
    pulses = [(Exact(tick), pulse) for _, tick, pulse in moved]
    rounded = to_sequence(Schedule(name, sequence.qubits, Exact(ticks), pulses))
    worst = max((abs(time - Fraction(tick, ticks)) for time, tick, _ in moved), default=0)
    shift = float(worst) if worst * 2**_BITS > 2 else 0.0
    return replace(rounded, timing=Timing(None, 0.0, sequence.name, shift) if shift else Timing())

"""Rounding a sequence to a hardware clock."""

from dataclasses import replace
from fractions import Fraction
from math import floor

from ..arithmetic.exact import Exact
from ..quantities.times import split_unit, to_time
from ..sequences.program import Program, Timing, pauli_pulses
from ..sequences.sequence import Sequence
from ..support.errors import InputError, located, quote
from ..support.rounding import float_at_least
from ..support.spelling import options
from .recognition import recognise
from .schedule import Schedule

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
        raise InputError(f"A clock step needs the total time too. Example: {options(grid='4ns', duration='2us')}")
    ratio = 1 / time_ratio(step, "The clock step", duration)
    ticks = round(ratio.approximation(_BITS))
    if not ticks or abs(ratio - ticks) * 10**9 > ticks:
        raise InputError(f"The duration {quote(duration)} is not a whole number of clock steps of {quote(step)}.")
    return ticks


def on_clock(loaded: Sequence | Program, ticks: int) -> Sequence | Program:
    """Every pulse moved to start on the nearest of `ticks` equal steps; from halfway, on the later one."""
    bits = _BITS + ticks.bit_length()
    if isinstance(loaded, Sequence) and loaded.is_plain:
        timed = loaded.approximate_pulses(bits)
        ideal = [(time * ticks, pulse) for time, pauli in timed for pulse in pauli_pulses(Exact(0), pauli)]
    else:
        pulses = loaded.program.lasting(Exact(ticks), None).pulses
        ideal = [(pulse.start.approximation(bits), pulse) for pulse in pulses]
    half = Fraction(1, 2) + Fraction(1, 2 ** (_BITS // 2))  # The excess outweighs the error in the times.
    moved = [pulse._replace(centre=pulse.width / 2 + floor(start + half)) for start, pulse in ideal]
    rounded = recognise(Schedule(f"{loaded.name} on {ticks:,} ticks", loaded.qubits, Exact(ticks), moved))
    worst = max((abs(start - floor(start + half)) / ticks for start, _ in ideal), default=0)
    shift = float_at_least(Fraction(worst)) if worst * 2**_BITS > 2 else 0.0
    timing = Timing(None, 0.0, loaded.name, shift) if shift else Timing()
    return replace(rounded, timing=replace(timing, read_as=loaded.timing.read_as if loaded.timing else None))

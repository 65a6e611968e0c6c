"""How a program was read, in one line."""

from collections.abc import Iterator
from itertools import groupby, islice
from math import degrees

from ..arithmetic.angles import Angle
from ..arithmetic.balls import decimal_text
from ..arithmetic.exact import Exact
from .program import NO_TIME, Program, Pulse
from .rotations import HALF_TURN, QUARTER_TURN, Rotation

_MOST_STEPS = 9
_AXES = {QUARTER_TURN * quarters: name for quarters, name in enumerate(["X", "Y", "-X", "-Y"])}


def _degrees(angle: Angle) -> str:
    return f"{degrees(float(angle)):.6g}°"


def _rotation(rotation: Rotation) -> str:
    if rotation.kind != "xy":
        name = "Z" if rotation.driven else "frame"
    elif (name := _AXES.get(rotation.phase, "")) == "":
        return f"{_degrees(rotation.angle)} at phase {_degrees(rotation.phase)}"
    return name if rotation.angle == HALF_TURN else f"{name} by {_degrees(rotation.angle)}"


def _time(time: Exact, program: Program) -> str:
    text = decimal_text(time.approximation(40), 6)
    return (text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text) + (program.unit or "")


def _pulse(pulse: Pulse, program: Program) -> str:
    qubit = f" on {pulse.qubit}" if program.qubits > 1 else ""
    width = f" for {_time(pulse.width, program)}" if pulse.width else ""
    return " then ".join(map(_rotation, pulse.rotations)) + qubit + width


def _steps(program: Program) -> Iterator[str]:
    free_since = NO_TIME
    for _, own in groupby(program.pulses, lambda pulse: pulse.centre):
        together = list(own)
        if gap := min(pulse.start for pulse in together) - free_since:
            yield f"gap {_time(gap, program)}"
        yield " and ".join(_pulse(pulse, program) for pulse in together[:_MOST_STEPS])
        free_since = max(pulse.end for pulse in together)
    if program.duration != free_since:
        yield f"gap {_time(program.duration - free_since, program)}"


def read_as(program: Program) -> str:
    """The first few gaps and pulses, and the total."""
    steps, count = list(islice(_steps(program), _MOST_STEPS + 1)), program.pulse_count
    listed = ", ".join(steps[:_MOST_STEPS]) + ", …" * (len(steps) > _MOST_STEPS)
    return f"Read as {listed}: {count:,} pulse{'s' * (count != 1)} in a total of {_time(program.duration, program)}."

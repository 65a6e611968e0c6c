"""A program as piecewise constant controls, for the numerical checks. The proofs lay a program out by themselves."""

from math import ceil

from ..arithmetic.exact import Exact
from ..formats.schedule import widened
from ..quantities.expressions import Number
from ..sequences.program import NO_TIME, Program
from ..sequences.rotations import Rotation

Segment = tuple[Rotation | None, Exact]
"""A rotation, or free evolution, and the time that it takes."""


def assumed_width(program: Program) -> Exact | None:
    """A width for a π pulse if one is missing: a tenth of the shortest gap, or less for longer rotations."""
    unknown = [each for each in program.rotations if each.driven and each.width is None]
    if not unknown:
        return None
    shortest = min((gap for gap in program.gaps() if gap > 0), default=Exact(10))
    return Exact(shortest.approximation(8) / (10 * ceil(max(each.pi_pulses for each in unknown))))


def segments_of(program: Program, shape: str) -> list[Segment]:
    """The times are fractions of the whole."""
    if shape == "square" and (width := assumed_width(program)):
        program = widened(program, Number(width)).program()
    segments: list[Segment] = []
    free_since = NO_TIME
    for pulse in program.pulses:
        start, end = (pulse.start, pulse.end) if shape == "square" else (pulse.centre, pulse.centre)
        segments.append((None, start - free_since))
        for each in pulse.rotations:
            length = (each.width or NO_TIME) * (start != end)
            halves: list[Segment] = [(None, length / 2), (each, NO_TIME), (None, length / 2)]
            segments += [(each, length)] if each.driven else halves
        free_since = end
    segments.append((None, program.duration - free_since))
    scale = 1 / (program.duration or Exact(1))
    return [(rotation, length * scale) for rotation, length in segments if rotation or length]

"""The multiple-pulse cycles of solid-state NMR and of spin ensembles. docs/guide/spins.md gives their sources."""

from fractions import Fraction

from ..arithmetic.angles import Angle
from ..arithmetic.exact import Exact
from .program import Program, Pulse
from .rotations import HALF_TURN, QUARTER_TURN, in_plane

CYCLES = {
    "wahuha": "1 x 1 -y 2 y 1 -x 1",
    "mrev8": "1 -x 1 -y 2 y 1 x 2 x 1 -y 2 y 1 -x 1",
    "br24": (
        "1 x 1 -y 2 y 1 -x 2 -x 1 -y 2 y 1 x 2 -y 1 x 2 -x 1 y 2 y 1 x 2 -y 1 x 2 -x 1 y 2 y 1 x 2 -x 1 -y 2 -x 1 -y 1"
    ),
    "cory48": (
        "1 x 1 y 2 -x 1 y 2 x 1 y 2 x 1 y 2 x 1 -y 2 x 1 y 2 -y 1 -x 2 y 1 -x 2 -y 1 -x 2 -y 1 -x 2 -y 1 x 2 -y 1 "
        "-x 2 -x 1 y 2 -x 1 -y 2 -x 1 y 2 x 1 -y 2 -x 1 -y 2 x 1 -y 2 y 1 -x 2 y 1 x 2 y 1 -x 2 -y 1 x 2 y 1 x 2 "
        "-y 1 x 1"
    ),
    "droid60": (
        "1 X 1 x -y 1 -X 1 -X 1 X 1 x -y 1 -X 1 -X 1 X 1 x -y 1 -X 1 -X 1 -Y 1 -y x 1 Y 1 Y 1 -Y 1 -y x 1 Y 1 Y 1 "
        "-Y 1 -y x 1 Y 1 Y 1 -Y 1 x y 1 Y 1 -Y 1 -Y 1 x y 1 Y 1 -Y 1 -Y 1 x y 1 Y 1 -X 1 -X 1 y x 1 X 1 -X 1 -X 1 "
        "y x 1 X 1 -X 1 -X 1 y x 1 X 1 -Y"
    ),
}
"""In order of time. A number is a gap. A small letter is a π/2 pulse about that axis, and a capital a π pulse."""
_QUARTERS = {"x": 0, "y": 1, "-x": 2, "-y": 3}


def cycle(name: str) -> Program:
    """Its gaps add up to 1."""
    entries = CYCLES[name].split()
    total = sum(int(entry) for entry in entries if entry.isdigit())
    pulses, ticks = [], 0
    for entry in entries:
        if entry.isdigit():
            ticks += int(entry)
            continue
        rotation = in_plane(HALF_TURN if entry.isupper() else QUARTER_TURN, Angle.pi(_QUARTERS[entry.lower()], 2))
        pulses.append(Pulse(Exact(Fraction(ticks, total)), 0, (rotation,)))
    return Program(name, 1, Exact(1), tuple(pulses), spec=name)

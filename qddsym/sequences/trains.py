"""Trains of π pulses that differ in their phases, with equal gaps that are halved at the two ends."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from ..arithmetic.angles import Angle
from ..arithmetic.exact import Exact
from ..support.errors import InputError
from ..support.limits import MAX_PULSES, MAX_UR_PULSES, whole_number
from .families import balanced
from .program import Program, Pulse
from .rotations import HALF_TURN, in_plane
from .sequence import Sequence

_XY8 = (0, 90, 0, 90, 90, 0, 90, 0)
DEGREES = {
    "hahn": (0,),
    "xx": (0, 0),
    "xpxm": (0, 180),
    "xy4": _XY8[:4],
    "xy8": _XY8,
    "xy16": (*_XY8, *(phase + 180 for phase in _XY8)),
    "kdd": tuple(phase + offset for phase in _XY8[:4] for offset in (30, 0, 90, 0, 30)),
}
"""The phases of the trains that take no number."""


def train(spec: str, phases: Iterable[Angle]) -> Sequence | Program:
    """It is a Sequence, which keeps its program, if every pulse is a Pauli."""
    rotations = [in_plane(HALF_TURN, phase) for phase in phases]
    count = whole_number(len(rotations), "The number of pulses", 1, MAX_PULSES)
    pulses = (Pulse(Exact(Fraction(2 * k + 1, 2 * count)), 0, (each,)) for k, each in enumerate(rotations))
    program = Program(spec, 1, Exact(1), tuple(pulses), spec=spec)
    paulis = program.paulis()
    return program if paulis is None else replace(balanced(spec, paulis), written=program)


def repeated(name: str, times: int = 1) -> Sequence | Program:
    """One of the trains in DEGREES, so many times over."""
    times = whole_number(times, "The number of repetitions", 1, MAX_PULSES // len(DEGREES[name]))
    return train(name + f"-{times}" * (times > 1), [Angle.pi(phase, 180) for phase in DEGREES[name]] * times)


def universally_robust(count: int) -> Sequence | Program:
    """UR_n of Genov and others: φ_k = k(k−1)Φ/2, with Φ = π/m for n = 4m, and 2mπ/(2m+1) for n = 4m+2."""
    if count % 2 or count < 4:
        raise InputError("UR needs an even number of pulses, at least 4.")
    m = whole_number(count, "The number of UR pulses", 4, MAX_UR_PULSES) // 4
    step = Angle.pi(2 * m, 2 * m + 1) if count % 4 else Angle.pi(1, m)
    return train(f"ur:{count}", (step * (k * (k - 1) // 2) for k in range(1, count + 1)))


ROBUST = {
    12: (0, 120, 0, 300, 180, 300, 300, 180, 300, 0, 120, 0),
    16: (0, 0, 90, 0, 90, 90, 0, 90, 270, 180, 270, 270, 180, 270, 180, 180),
    32: (
        *(0, 0, 0, 90, 0, 90, 90, 0, 90, 90, 90, 0, 90, 0, 0, 90),
        *(270, 180, 180, 270, 180, 270, 270, 270, 180, 270, 270, 180, 270, 180, 180, 180),
    ),
}
"""In degrees, by the number of pulses. `design --need` found them (docs/guide/design.md)."""


def robust(count: int) -> Sequence | Program:
    if count not in ROBUST:
        raise InputError(f"robust has {', '.join(map(str, ROBUST))} pulses.")
    return train(f"robust:{count}", (Angle.pi(phase, 180) for phase in ROBUST[count]))

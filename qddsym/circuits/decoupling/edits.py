"""What is to be written into a circuit, whatever its format."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...arithmetic.angles import Angle
from ...sequences.rotations import HALF_TURN, ZERO
from ..device import Device
from ..lengths import Lengths, Time
from .timing import Clock


class Call(NamedTuple):
    name: str
    angles: tuple[Angle, ...] = ()


class Stretched(NamedTuple):
    """A delay of so many times the new stretch with this number."""

    number: int
    factor: int


Item = Time | Call | Stretched
"""A delay, a gate or a barrier."""
Filling = tuple[tuple[int, ...], list[Item]]
"""Items that each act on these qubits."""

BARRIER, _TURN = Call("barrier"), Call("rz", (HALF_TURN,))
_PULSES = {
    "x": ([Call("x")], [_TURN, Call("x"), _TURN]),
    "rx": ([Call("rx", (HALF_TURN,))], [Call("rx", (-HALF_TURN,))]),
    "r": ([Call("r", (HALF_TURN, ZERO))], [Call("r", (HALF_TURN, HALF_TURN))]),
    "sx": ([Call("sx"), Call("sx")], [_TURN, Call("sx"), Call("sx"), _TURN]),
}
"""X and −X in each gate that a device may have. In each, the two multiply to the identity with no global phase."""
_SIGNS = (0, 1, 1, 0)
"""Every even count of X, −X, −X, X, … cancels the flip error. Every four also cancel a detuning during the pulses."""


class PulseGate(NamedTuple):
    """Two gates count as one pulse only between two delays, so such a pulse keeps a `margin` on each side."""

    name: str
    length: Time
    margin: Time = 0

    def calls(self, number: int) -> list[Call]:
        """Those of the pulse that has this place in its train."""
        return _PULSES[self.name][_SIGNS[number % len(_SIGNS)]]


def pulse_gate(device: Device, lengths: Lengths, clock: Clock, qubit: int) -> PulseGate | None:
    """The device's own π pulse on a qubit. With x or sx, it must have a z rotation that takes no time."""
    has_frames = not device.length("rz", (qubit,)) and (device.basis is None or "rz" in device.basis)
    for name in _PULSES:
        if (length := lengths.listed(name, (qubit,))) is None or (name in ("x", "sx") and not has_frames):
            continue
        if name != "sx":
            return PulseGate(name, length.fixed)
        if not length.fixed % (device.gate_alignment or device.alignment or length.fixed or 1):
            return PulseGate(name, 2 * length.fixed, max(1, -(-clock.min_delay // clock.step)) * clock.step)
    return None


@dataclass
class Edits:
    """By the number of a statement: what goes `before` it, and `instead` of it if it is a delay.

    The number after the last stands for the end.
    """

    before: dict[int, list[Filling]] = field(default_factory=lambda: defaultdict(list))
    instead: dict[int, list[Filling]] = field(default_factory=dict)

    def items(self) -> Iterator[Item]:
        for fillings in (*self.before.values(), *self.instead.values()):
            for _, items in fillings:
                yield from items

    def stretches(self) -> list[int]:
        return sorted({item.number for item in self.items() if isinstance(item, Stretched)})

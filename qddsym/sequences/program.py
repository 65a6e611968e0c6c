"""The Program value: everything that a source says about its pulses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

from ..arithmetic.exact import Exact
from ..pauli import label, product
from ..support.display import Json
from ..support.rounding import at_most
from .rotations import PAULI_ROTATIONS, Rotation, pauli_of

Anchor = Literal["gaps", "centres", "starts"]
NO_TIME = Exact(0)


@dataclass(frozen=True)
class Timing:
    """Which times a sequence read from numbers stands for. Distances are fractions of the total time.

    `moved_angles` is whether rounded angles were taken to stand for exact ones. `read_as` shows how a table was read.
    """

    assumed: str | None = None
    deviation: float = 0.0
    near_miss: str | None = None
    near_miss_distance: float | None = None
    moved_angles: bool = False
    read_as: str | None = field(default=None, compare=False)

    def lines(self) -> list[str]:
        return [self.read_as, str(self)] if self.read_as else [str(self)]

    def __str__(self) -> str:
        angles = " Angles: the rounded ones were moved to exact ones." if self.moved_angles else ""
        return self._times_text() + angles

    def _times_text(self) -> str:
        if self.assumed:
            pulses = "" if self.moved_angles else ", with the pulses as given"
            return (
                f"Times: ideal times ({self.assumed}) are assumed{pulses}; "
                f"the written times are off by at most {at_most(self.deviation)} of the total."
            )
        near = (
            f" They are within {at_most(self.near_miss_distance or 0.0)} of {self.near_miss}." if self.near_miss else ""
        )
        return f"Times: exactly as written.{near}"

    def to_json(self) -> Json:
        content = {"basis": "ideal" if self.assumed else "written", **vars(self)}
        del content["read_as"]
        if content.pop("moved_angles"):
            content["angles"] = "moved"
        return content


class Pulse(NamedTuple):
    """Rotations of one qubit that follow each other with no gap, and count as one pulse. Most pulses have one."""

    centre: Exact
    qubit: int
    rotations: tuple[Rotation, ...]

    @property
    def width(self) -> Exact:
        """The time that it is known to take."""
        return sum((each.width for each in self.rotations if each.width), NO_TIME)

    @property
    def start(self) -> Exact:
        return self.centre - width / 2 if (width := self.width) else self.centre

    @property
    def end(self) -> Exact:
        return self.centre + width / 2 if (width := self.width) else self.centre


def pauli_pulses(centre: Exact, pauli: int) -> Iterator[Pulse]:
    """A +π rotation about its own axis for each qubit of a Pauli."""
    for qubit in range((pauli.bit_length() + 1) // 2):
        if letter := pauli >> 2 * qubit & 3:
            yield Pulse(centre, qubit, (PAULI_ROTATIONS[letter],))


@dataclass(frozen=True, repr=False)
class Program:
    """Pulses, in order of time, within a `duration` in the source's own `unit`. The rest is free time.

    A width that is not known counts as zero in these times. `anchor` says what stays fixed once it is given:
    the gaps between the pulses, their centres, or their starts. `span` names the part of a circuit that was read.
    `rounding` bounds the summed error that rounded decimals may have left in the lengths.
    """

    name: str = field(compare=False)
    qubits: int
    duration: Exact
    pulses: tuple[Pulse, ...]
    anchor: Anchor = "gaps"
    unit: str | None = None
    spec: str | None = field(default=None, compare=False)
    timing: Timing | None = field(default=None, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    span: str | None = field(default=None, compare=False)
    rounding: float = field(default=0.0, compare=False)

    def __repr__(self) -> str:
        qubits, pulses = self.qubits, self.pulse_count
        return f"{self.name} ({qubits} qubit{'s' * (qubits > 1)}, {pulses:,} pulse{'s' * (pulses != 1)})"

    @property
    def program(self) -> Program:
        """Itself, so that every result of `load` has this attribute."""
        return self

    @cached_property
    def rotations(self) -> frozenset[Rotation]:
        """The distinct rotations."""
        return frozenset(each for pulse in self.pulses for each in pulse.rotations)

    @property
    def pulse_count(self) -> int:
        """The number of driven pulses."""
        return sum(any(each.driven for each in pulse.rotations) for pulse in self.pulses)

    @property
    def pi_widths(self) -> set[Exact | None]:
        """The times in which the drives of its pulses turn by π. None stands for those that are not known."""
        sized = (each for each in self.rotations if each.driven and each.angle.is_rational and each.angle)
        return {None if each.width is None else each.width / each.pi_pulses for each in sized}

    @property
    def net_pauli(self) -> str | None:
        """The product of all the pulses of a one-qubit program, if that is a Pauli."""
        net = pauli_of(tuple(each for pulse in self.pulses for each in pulse.rotations))
        return None if net is None else label(net, 1)

    @property
    def is_plain(self) -> bool:
        """Whether its Paulis and their times say all that there is to say."""
        single = all(len(pulse.rotations) == 1 for pulse in self.pulses)
        apart = len({(pulse.centre, pulse.qubit) for pulse in self.pulses}) == len(self.pulses)
        return bool(self.duration) and self.rotations <= set(PAULI_ROTATIONS.values()) and single and apart

    def paulis(self) -> list[int] | None:
        """A Pauli for each pulse, or None if some instant's pulses do not multiply to one.

        Pulses that are Paulis only together give their product to the first of them.
        """
        own = [pauli_of(pulse.rotations) for pulse in self.pulses]
        if None not in own:
            return [(pauli or 0) << 2 * pulse.qubit for pauli, pulse in zip(own, self.pulses)]
        found: list[int] = []
        for _, group in groupby(self.pulses, lambda pulse: pulse.centre):
            together = list(group)
            if (net := _net_pauli(together)) is None:
                return None
            found += [net, *[0] * (len(together) - 1)]
        return found

    def moved_to(self, centres: Iterable[Exact]) -> Program:
        return replace(self, pulses=tuple(pulse._replace(centre=at) for pulse, at in zip(self.pulses, centres)))

    def gaps(self) -> list[Exact]:
        """The free time before each pulse, and after the last. It is negative where pulses overlap."""
        ends, starts = (pulse.end for pulse in self.pulses), (pulse.start for pulse in self.pulses)
        return [start - end for end, start in zip((NO_TIME, *ends), (*starts, self.duration))]

    def lasting(self, duration: Exact, unit: str | None) -> Program:
        """The same program, stretched to this duration. One that takes no time stays so."""
        factor = duration / self.duration if self.duration else Exact(1)
        scaled = {each: each.lasting(each.width and each.width * factor) for each in self.rotations}
        pulses = (
            Pulse(centre * factor, qubit, tuple(map(scaled.__getitem__, own))) for centre, qubit, own in self.pulses
        )
        return replace(self, duration=self.duration * factor, pulses=tuple(pulses), unit=unit)


def _net_pauli(pulses: list[Pulse]) -> int | None:
    paulis = []
    for qubit in {pulse.qubit for pulse in pulses}:
        pauli = pauli_of(tuple(each for pulse in pulses if pulse.qubit == qubit for each in pulse.rotations))
        if pauli is None:
            return None
        paulis.append(pauli << 2 * qubit)
    return product(paulis)

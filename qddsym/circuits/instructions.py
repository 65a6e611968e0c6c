"""A circuit as every reader hands it to the scheduler: a flat list of instructions."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from ..quantities.angles import AngleReader
from ..support.errors import LimitError
from ..support.limits import MAX_INSTRUCTIONS
from .device import Device
from .gates import Gate

Kind = Literal["gate", "delay", "barrier", "box", "end of box", "branch", "other"]


class Stretch(NamedTuple):
    """A duration that the scheduler chooses."""

    name: str


class Duration(NamedTuple):
    """Σ factor·term, where a term is a unit, a stretch, or the length of an instruction."""

    terms: tuple[tuple[Fraction, str | Stretch | Instruction], ...]
    last_place: Fraction | None = None

    @classmethod
    def literal(cls, value: float, unit: str) -> Duration:
        """A float counts as the shortest decimal that gives it, which may be a rounded image of something."""
        if value == int(value):
            return cls(((Fraction(int(value)), unit),))
        mantissa, _, exponent = repr(float(value)).partition("e")
        places = len(mantissa.partition(".")[2]) - int(exponent or 0)
        return cls(((Fraction(repr(float(value))), unit),), Fraction(10) ** -places)

    def plus(self, other: Duration) -> Duration:
        return Duration(self.terms + other.terms, self.last_place or other.last_place)

    def times(self, factor: Fraction) -> Duration:
        return Duration(tuple((own * factor, term) for own, term in self.terms), self.last_place)


class Instruction(NamedTuple):
    """`place` is its line or its index. `gate` is set for a gate on one qubit. `doubt` says why it cannot be read.

    The `length` of the end of a box is that of the whole box.
    """

    place: int
    name: str
    kind: Kind
    qubits: tuple[int, ...]
    gate: Gate | None = None
    length: Duration | None = None
    doubt: str | None = None


@dataclass
class Circuit:
    """`place_word` says what a place counts. `device` has any gate lengths that the source itself carries;
    `unusable_schedule` is set if it carries start times that contradict each other.

    `version` is set for a file that qddsym wrote, which is one program on all its qubits.
    """

    name: str
    place_word: str
    angles: AngleReader
    instructions: list[Instruction] = field(default_factory=list)
    device: Device | None = None
    unusable_schedule: bool = False
    notes: list[str] = field(default_factory=list)
    version: int | None = None

    def where(self, instruction: Instruction) -> str:
        return f"{self.place_word} {instruction.place}"

    def make_room(self, count: int) -> None:
        if len(self.instructions) + count > MAX_INSTRUCTIONS:
            raise LimitError(f"unrolled, the circuit is over the limit of {MAX_INSTRUCTIONS:,} instructions.")

    def close_box(self, first: int, place: int, length: Duration | None, qubits: tuple[int, ...] = ()) -> None:
        """Put the instructions from the index `first` on into a box."""
        inside = tuple(sorted({*qubits, *(qubit for each in self.instructions[first:] for qubit in each.qubits)}))
        self.instructions.insert(first, Instruction(place, "box", "box", inside))
        self.instructions.append(Instruction(place, "box", "end of box", inside, length=length))

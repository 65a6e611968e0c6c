"""A circuit as every reader hands it to the scheduler: a flat list of instructions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple

from ..quantities.angles import AngleReader
from ..support.errors import LimitError
from ..support.limits import MAX_INSTRUCTIONS, MAX_OPERANDS
from .device import Device
from .gates import Gate, JointGate

if TYPE_CHECKING:
    from .matrices import Matrix

Kind = Literal["gate", "delay", "barrier", "box", "end of box", "branch", "other"]
WAITS = ("delay", "barrier", "box", "end of box")
"""The kinds that do nothing to a qubit."""
KEEP = "qddsym.keep"
"""The annotation in OpenQASM, or the label in Qiskit, of a delay that must get no pulses."""
_LARGEST_FACTOR = 10**400


class Stretch(NamedTuple):
    """A duration that the scheduler chooses. Each time that a declaration runs, it makes one with a new `serial`."""

    name: str
    serial: int = 0


class Duration(NamedTuple):
    """Σ factor·term, where a term is a unit, a stretch, or the length of an instruction. No term is there twice."""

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

    @classmethod
    def of(cls, terms: Iterable[tuple[Fraction, str | Stretch | Instruction]], last_place: Fraction | None) -> Duration:
        factors: dict[str | Stretch | Instruction, Fraction] = {}
        for factor, term in terms:
            factors[term] = factors[term] + factor if term in factors else factor
        if any(max(abs(each.numerator), each.denominator) > _LARGEST_FACTOR for each in factors.values()):
            raise LimitError("a duration has over 400 digits.")
        return cls(tuple((factor, term) for term, factor in factors.items()), last_place)

    def plus(self, other: Duration) -> Duration:
        return Duration.of(self.terms + other.terms, self.last_place or other.last_place)

    def times(self, factor: Fraction) -> Duration:
        return Duration.of(((own * factor, term) for own, term in self.terms), self.last_place)


class Instruction(NamedTuple):
    """`place` is its line or its index. `gate` is set for a gate on one qubit, and `joint` for one on several.

    `doubt` says why it cannot be read. The `length` of the end of a box is that of the whole box. `bits` are those
    that a measurement writes, or that a branch waits for. For one qubit's part of a gate that acts on each of its
    qubits separately, `together` has them all, since the device lists its length under them.
    """

    place: int
    name: str
    kind: Kind
    qubits: tuple[int, ...]
    gate: Gate | None = None
    length: Duration | None = None
    doubt: str | None = None
    joint: JointGate | None = None
    bits: tuple[Hashable, ...] = ()
    together: tuple[int, ...] = ()

    @property
    def is_measurement(self) -> bool:
        return self.kind == "other" and self.name.startswith("measure")

    @property
    def is_reset(self) -> bool:
        return self.kind == "other" and self.name.startswith("reset")

    @property
    def wires(self) -> tuple[Hashable, ...]:
        """Its qubits and its bits. Each bit is wrapped, so that none equals a qubit."""
        return (*self.qubits, *((bit,) for bit in self.bits))

    @property
    def matrix(self) -> Matrix | None:
        """That of a gate, in floating point, if it is known."""
        gate = self.gate or self.joint
        return gate.matrix if gate else None

    def moved(self, place: int, qubits: Sequence[int]) -> Instruction:
        """A part of a definition, where the definition is applied to these qubits."""
        own = tuple(qubits[each] for each in self.qubits)
        together = self.together and tuple(qubits[each] for each in self.together)
        return Instruction(place, self.name, self.kind, own, *self[4:-1], together)


class Statement(NamedTuple):
    """One at the top level of the source. `first` is the index of its first instruction, if it has any.

    A `compound` one, such as a loop, keeps its inner timing. `offset` is where it starts in a text. One that
    `is_kept` has the mark KEEP.
    """

    first: int
    compound: bool
    offset: int = 0
    is_kept: bool = False


@dataclass
class Circuit:
    """`place_word` says what a place counts. `device` has any gate lengths that the source itself carries.

    `starts` has any start time, in the device's unit, for each instruction; `unusable_schedule` is set if they give
    no gate lengths. `version` is set for a file that qddsym wrote, which is one program on all its qubits.
    `operands` has the name of each qubit in a text.
    """

    name: str
    place_word: str
    angles: AngleReader
    instructions: list[Instruction] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    device: Device | None = None
    starts: Sequence[int | Fraction | None] | None = None
    unusable_schedule: bool = False
    notes: list[str] = field(default_factory=list)
    version: int | None = None
    operands: dict[int, str] = field(default_factory=dict)
    _operand_count: int = 0

    def where(self, instruction: Instruction) -> str:
        return f"{self.place_word} {instruction.place}"

    @property
    def has_delays(self) -> bool:
        return any(each.kind == "delay" for each in self.instructions)

    @property
    def has_stretches(self) -> bool:
        terms = (term for each in self.instructions if each.length for _, term in each.length.terms)
        return any(isinstance(term, Stretch) for term in terms)

    def statement_ranges(self) -> Iterator[range]:
        """The indices of each statement's instructions."""
        ends = [*(statement.first for statement in self.statements[1:]), len(self.instructions)]
        return (range(statement.first, end) for statement, end in zip(self.statements, ends))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def make_room(self, count: int, operands: int = 0) -> None:
        """For so many more instructions. `operands` counts the qubits of those that may hold very many."""
        self._operand_count += operands
        check_size(len(self.instructions) + count, self._operand_count)

    @contextmanager
    def aside(self) -> Iterator[list[Instruction]]:
        """The instructions that are added meanwhile go into this list, and not into the circuit."""
        outer, self.instructions = self.instructions, []
        try:
            yield self.instructions
        finally:
            self.instructions = outer

    def repeat(self, first: int, times: int) -> None:
        """Run the instructions from the index `first` on so many more times."""
        body = self.instructions[first:]
        self.make_room(times * len(body), times * sum(len(each.qubits) for each in body if len(each.qubits) > 2))
        self.instructions += body * times

    def close_box(self, first: int, place: int, length: Duration | None, qubits: tuple[int, ...] = ()) -> None:
        """Put the instructions from the index `first` on into a box."""
        inside = tuple(sorted({*qubits, *(qubit for each in self.instructions[first:] for qubit in each.qubits)}))
        self.instructions.insert(first, Instruction(place, "box", "box", inside))
        self.instructions.append(Instruction(place, "box", "end of box", inside, length=length))


def check_size(instructions: int, operands: int = 0) -> None:
    if instructions > MAX_INSTRUCTIONS:
        raise LimitError(f"unrolled, the circuit is over the limit of {MAX_INSTRUCTIONS:,} instructions.")
    if operands > MAX_OPERANDS:
        raise LimitError(f"its barriers and delays hold more than the limit of {MAX_OPERANDS:,} qubits in all.")

"""The Sequence value."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from math import lcm, prod
from operator import xor
from typing import NamedTuple

from ..arithmetic.algebraic import Algebraic, in_one_field
from ..arithmetic.exact import Exact, field_degree
from ..arithmetic.fields import NumberField
from ..arithmetic.modular import Embedding, field_embeddings, prime_embeddings
from ..pauli import label
from ..support.errors import InputError, LimitError
from ..support.limits import MAX_INTERVALS, MAX_LENGTH_BITS, whole_number
from .program import Program, Timing, pauli_pulses


class Level(NamedTuple):
    """An Uhrig level."""

    pulse: int
    order: int


@dataclass(frozen=True)
class Layer:
    """Intervals with their frames. The k-th has length values[slots[k]]; long layers repeat few values."""

    values: tuple[Exact, ...]
    slots: tuple[int, ...]
    frames: tuple[int, ...]

    @classmethod
    def of(cls, lengths: Iterable[Exact], frames: Iterable[int]) -> Layer:
        index: dict[Exact, int] = {}
        slots = tuple(index.setdefault(length, len(index)) for length in lengths)
        return cls(tuple(index), slots, tuple(frames))

    @property
    def lengths(self) -> list[Exact]:
        return [self.values[slot] for slot in self.slots]

    @cached_property
    def counts(self) -> dict[Exact, int]:
        return {self.values[slot]: count for slot, count in Counter(self.slots).items()}

    @cached_property
    def denominator(self) -> int:
        return lcm(*(value.denominator for value in self.values))

    @cached_property
    def root_order(self) -> int:
        return lcm(2, *{2 * angle.denominator for value in self.values for angle in value.cosines})


@dataclass(frozen=True, repr=False)
class Sequence:
    """Free intervals that fill the time from 0 to 1, with ideal Pauli pulses between them.

    The intervals are kept as layers, innermost first: each interval of a layer holds a scaled copy of the
    layers before it, conjugated by its frame. A nested Uhrig sequence has a layer for each of its
    `uhrig_levels`; any other sequence has one layer. `spec` is set when a spec names exactly this sequence.

    A sequence that was reduced from a program keeps it as `written`. If ideal times are assumed, `places` has
    the boundary to which each of its pulses moved.
    """

    name: str = field(compare=False)
    qubits: int
    layers: tuple[Layer, ...]
    net: int
    uhrig_levels: tuple[Level, ...] | None = None
    spec: str | None = field(default=None, compare=False)
    timing: Timing | None = field(default=None, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    written: Program | None = field(default=None, compare=False)
    places: tuple[int, ...] = field(default=(), compare=False)
    rounding: float = field(default=0.0, compare=False)

    def __repr__(self) -> str:
        return (
            f"{self.name} ({self.qubits} qubit{'s' * (self.qubits > 1)}, "
            f"{self.interval_count:,} interval{'s' * (self.interval_count > 1)}, "
            f"{self.pulse_count:,} pulse{'s' * (self.pulse_count != 1)}, net Pauli {self.net_pauli})"
        )

    @cached_property
    def program(self) -> Program:
        """The pulses with their signs, phases and widths. With none given, each is +π about its own axis."""
        program = self.written
        if program is None:
            pulses = (each for pair in zip(self.boundaries, self.boundary_pulses) for each in pauli_pulses(*pair))
            program = Program(self.name, self.qubits, Exact(1), tuple(pulses), spec=self.spec)
        elif self.places:
            program = program.moved_to(self.boundaries[place] * program.duration for place in self.places)
        return replace(program, name=self.name, timing=self.timing, rounding=self.rounding)

    @property
    def is_plain(self) -> bool:
        """Whether its Paulis and their times say all that there is to say."""
        return self.written is None or self.written.is_plain

    @property
    def span(self) -> str | None:
        """The part of a circuit that was read."""
        return self.written.span if self.written else None

    @property
    def interval_count(self) -> int:
        return prod(len(layer.slots) for layer in self.layers)

    @cached_property
    def flat(self) -> Layer:
        """All the intervals as one layer. Its values may repeat."""
        _ = self.field_degree  # Refuses a field over the limit before any product is made.
        values, slots = list(self.layers[0].values), list(self.layers[0].slots)
        for layer in self.layers[1:]:
            slots = [outer * len(values) + inner for outer in layer.slots for inner in slots]
            values = [outer * inner for outer in layer.values for inner in values]
        return Layer(tuple(values), tuple(slots), self.frame_bits)

    @cached_property
    def frame_bits(self) -> tuple[int, ...]:
        frames = [0]
        for layer in self.layers:
            frames = [outer ^ inner for outer in layer.frames for inner in frames]
        return tuple(frames)

    @cached_property
    def boundary_pulses(self) -> tuple[int, ...]:
        """The pulse, perhaps the identity, at time 0 and then at the end of each interval."""
        return tuple(a ^ b for a, b in pairwise((0, *self.frame_bits, self.net)))

    @cached_property
    def boundaries(self) -> tuple[Exact, ...]:
        """Time 0 and the end of each interval."""
        return tuple(accumulate(self.intervals, initial=Exact(0)))

    def boundary_ticks(self, bits: int) -> list[int]:
        """Over the last of them, they are the `boundaries` to within 2^-bits, without the cost of exact products."""
        unit = bits + 32
        lengths = [1 << unit]
        for layer in self.layers:
            values = [round(value.approximation(unit) * 2**unit) for value in layer.values]
            lengths = [values[slot] * inner >> unit for slot in layer.slots for inner in lengths]
        return list(accumulate(lengths, initial=0))

    def approximate_boundaries(self, bits: int = 64) -> list[Fraction]:
        ends = self.boundary_ticks(bits)
        return [Fraction(end, ends[-1]) for end in ends]

    def approximate_pulses(self, bits: int = 64) -> list[tuple[Fraction, int]]:
        """Each pulse after its time, which is within 2^-bits."""
        return [(time, pulse) for time, pulse in zip(self.approximate_boundaries(bits), self.boundary_pulses) if pulse]

    @property
    def intervals(self) -> tuple[Exact, ...]:
        """The length τ_k of each free interval."""
        return tuple(self.flat.lengths)

    @property
    def frames(self) -> tuple[str, ...]:
        """The toggling frame of each interval: the product of the pulses before it."""
        return tuple(label(frame, self.qubits) for frame in self.frame_bits)

    @property
    def times(self) -> tuple[Exact, ...]:
        """The time of each pulse."""
        return tuple(time for time, pulse in zip(self.boundaries, self.boundary_pulses) if pulse)

    @property
    def pulses(self) -> tuple[str, ...]:
        """The pulse at each of `times`. Pulses that coincide are one pulse, their product."""
        return tuple(label(pulse, self.qubits) for pulse in self.boundary_pulses if pulse)

    @property
    def pulse_count(self) -> int:
        return len(self.boundary_pulses) - self.boundary_pulses.count(0)

    @property
    def net_pauli(self) -> str:
        """The product of all the pulses."""
        return label(self.net, self.qubits)

    @property
    def root_order(self) -> int:
        """An even L such that every length is a combination of L-th roots of unity."""
        if self.uhrig_levels:
            return lcm(*(2 * level.order + 2 for level in self.uhrig_levels))
        return lcm(*(layer.root_order for layer in self.layers))

    @cached_property
    def number_field(self) -> NumberField | None:
        """That of the lengths, unless they are cyclotomic in form. Then there is one layer, and no `root_order`."""
        return next((value.field for value in self.layers[0].values if isinstance(value, Algebraic)), None)

    @property
    def field_degree(self) -> int:
        return self.number_field.degree if self.number_field else field_degree(self.root_order)

    def embeddings(self, bits: int) -> Iterator[Embedding]:
        """The homomorphisms modulo primes below 2^bits that are defined on the lengths, largest first."""
        denominator = prod(layer.denominator for layer in self.layers)
        if self.number_field:
            return field_embeddings(self.number_field, bits, denominator)
        return prime_embeddings(self.root_order, bits, denominator)


def from_steps(name: str, qubits: int, lengths: Iterable[Exact], pulses: Iterable[int], opening: int = 0) -> Sequence:
    """After the opening pulse, each positive length and then its pulse. The lengths may have any unit."""
    frames = list(accumulate(pulses, xor, initial=opening))
    whole_number(len(frames) - 1, "The number of intervals", 1, MAX_INTERVALS)
    layer = Layer.of(lengths, frames[:-1])
    if any(value <= 0 for value in layer.values):
        raise InputError("Every interval must be longer than zero.")
    _check_size(layer.values)
    layer = replace(layer, values=tuple(in_one_field(list(layer.values))))
    total = sum((value * count for value, count in layer.counts.items()), Exact(0))
    values = tuple(value / total for value in layer.values)
    _check_size(values)
    return Sequence(name, qubits, (Layer(values, layer.slots, layer.frames),), frames[-1])


def with_lengths(sequence: Sequence, name: str, lengths: Iterable[Exact]) -> Sequence:
    """The same Pauli pulses, between intervals of other lengths."""
    opening, *pulses = sequence.boundary_pulses
    return from_steps(name, sequence.qubits, lengths, pulses, opening)


def _check_size(values: Iterable[Exact]) -> None:
    denominator = 1
    for value in values:
        denominator = lcm(denominator, value.denominator)
        check_bits(max(denominator.bit_length(), value.bits))


def check_bits(bits: int) -> None:
    if bits > MAX_LENGTH_BITS:
        raise LimitError(f"The exact lengths need integers over the limit of {MAX_LENGTH_BITS:,} bits.")

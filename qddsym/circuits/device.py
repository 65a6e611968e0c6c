"""A device: the lengths of its gates, which qubits are neighbours, its clock, and its noise."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from ..quantities.rates import ByQubits

Key = tuple[str, tuple[int, ...]]
"""A gate's name and its qubits. With no qubits, it stands for that gate anywhere."""


def key_text(key: Key) -> str:
    return " ".join([key[0], *map(str, key[1])])


def plain_number(value: Fraction | int) -> int | float:
    """A time as JSON has it."""
    return int(value) if value.denominator == 1 else float(value)


@dataclass(frozen=True)
class Device:
    """`tick` is dt in seconds. A pulse may start at a multiple of `alignment`, and a delay lasts at least `min_delay`.

    `rates` has figures of its noise. `basis` names every gate that it has, where that is known. A target may let the
    circuit's own gates and measurements start on finer steps than `alignment`, and may have qubits with `no_delay`.
    """

    name: str
    unit: str
    durations: dict[Key, Fraction]
    coupling: frozenset[tuple[int, int]] | None = None
    tick: Fraction | None = None
    alignment: Fraction | None = None
    min_delay: Fraction = Fraction(0)
    rates: dict[str, ByQubits] = field(default_factory=dict)
    basis: frozenset[str] | None = None
    gate_alignment: Fraction | None = None
    measure_alignment: Fraction | None = None
    no_delay: frozenset[int] = frozenset()

    def length(self, name: str, qubits: tuple[int, ...]) -> Fraction | None:
        return self.durations.get((name, qubits), self.durations.get((name, ())))

    @cached_property
    def gate_names(self) -> frozenset[str]:
        return frozenset(name for name, _ in self.durations) | (self.basis or frozenset())

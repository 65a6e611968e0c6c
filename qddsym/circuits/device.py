"""A device: the lengths of its gates, and which qubits are neighbours."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

Key = tuple[str, tuple[int, ...]]
"""A gate's name and its qubits. With no qubits, it stands for that gate anywhere."""


def key_text(key: Key) -> str:
    return " ".join([key[0], *map(str, key[1])])


def plain_number(value: Fraction | int) -> int | float:
    """A time as JSON has it."""
    return int(value) if value.denominator == 1 else float(value)


@dataclass(frozen=True)
class Device:
    """`tick` is dt in seconds, where it is known."""

    name: str
    unit: str
    durations: dict[Key, Fraction]
    coupling: frozenset[tuple[int, int]] | None = None
    tick: Fraction | None = None

    def length(self, name: str, qubits: tuple[int, ...]) -> Fraction | None:
        return self.durations.get((name, qubits), self.durations.get((name, ())))

"""Truncated power series whose coefficients are quaternions over a ring.

The units 1, 2, 3 are −iσ_x, −iσ_y, −iσ_z, and the unit 0 is 1. The bath's letters do not commute with each other,
but commute with the units.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...arithmetic.angles import Matrix, Vector
from ...arithmetic.elements import Element
from ...pauli import Word
from .rings import SeriesRing

UNITS = {"X": 1, "Y": 2, "Z": 3}
Key = tuple[int, Word, int]
"""A term's total degree, its word, and its unit."""
# The product of the units a and b is the unit a ^ b, negated for these pairs.
_NEGATIVE = {(1, 1), (2, 2), (3, 3), (2, 1), (3, 2), (1, 3)}


def unit_sign(a: int, b: int) -> int:
    """The product of the units a and b is this times the unit a ^ b."""
    return -1 if (a, b) in _NEGATIVE else 1


@dataclass(frozen=True)
class Series:
    """Terms of degree over `depth` are dropped. With `weak`, so are words with two letters besides 0."""

    ring: SeriesRing
    depth: int
    weak: bool
    terms: dict[Key, Element]

    def of(self, terms: Iterable[tuple[Key, Element]]) -> Series:
        """The sum of these terms, as a series like this one."""
        sums: dict[Key, Element] = {}
        for key, value in terms:
            sums[key] = sums[key] + value if key in sums else value
        reduced = ((key, self.ring.reduce(sums[key])) for key in sorted(sums))
        return replace(self, terms={key: value for key, value in reduced if not self.ring.is_zero(value)})

    def constant(self, scalar: Element, vector: Vector = ()) -> Series:
        return self.of(((0, (), unit), value) for unit, value in enumerate((scalar, *vector)))

    def one(self) -> Series:
        return self.constant(self.ring.rational(1))

    def linear(self, vector: Vector) -> Series:
        """A term of degree 1, along a vector."""
        return self.of(((1, (), unit), value) for unit, value in enumerate(vector, 1))

    def __add__(self, other: Series) -> Series:
        return self.of([*self.terms.items(), *other.terms.items()])

    def __sub__(self, other: Series) -> Series:
        return self + other.scaled(-1)

    def scaled(self, factor: Element) -> Series:
        return self.of((key, value * factor) for key, value in self.terms.items())

    def __mul__(self, earlier: Series) -> Series:
        return self.of(self._products(earlier))

    def _products(self, earlier: Series) -> Iterable[tuple[Key, Element]]:
        for (degree, word, unit), value in self.terms.items():
            signed = [-value if (unit, other) in _NEGATIVE else value for other in range(4)]
            for (other_degree, other_word, other_unit), other_value in earlier.terms.items():
                if degree + other_degree > self.depth:
                    break  # The terms are sorted by degree.
                if not (self.weak and any(word) and any(other_word)):
                    key = degree + other_degree, word + other_word, unit ^ other_unit
                    yield key, signed[other_unit] * other_value

    def turned(self, matrix: Matrix) -> Series:
        """R·S·R⁻¹, where the rotation R acts on vectors by this matrix."""
        images = [[(0, 1)]]
        for column in zip(*matrix):
            images.append([(unit, entry) for unit, entry in enumerate(column, 1) if not self.ring.is_zero(entry)])
        return self.of(
            ((degree, word, image), value * entry)
            for (degree, word, unit), value in self.terms.items()
            for image, entry in images[unit]
        )

    def first_degrees(self) -> dict[str, int]:
        """For each error type that has a term, the least degree of one."""
        degrees = {error: [key[0] for key in self.terms if key[2] == unit] for error, unit in UNITS.items()}
        return {error: found[0] for error, found in degrees.items() if found}

"""The lowest terms of a train of like π pulses, whatever their shape (docs/mathematics/pulse-shapes.md).

Each pulse with its share of the gaps is one matrix of SU(2), turned about z by the pulse's phase. That matrix is the
ideal pulse times exp(−i·e·σ/2). The part e_z only turns the whole train. Without it, and up to a scalar, the train is
a product of the matrices [[α, u], [−u*, α*]], with α = −(e_x + i·e_y)/2 + … and u = −i·exp(−iφ).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import comb, lcm
from operator import add

from flint import fmpz_poly

from ...arithmetic.exact import Exact, from_cosines
from ...support.limits import MAX_DEGREE
from ...support.tasks import Watch

Form = dict[tuple[int, int], Exact]
"""A homogeneous polynomial: the coefficient of e_x^j·e_y^k by (j, k). None of them is zero."""

_FIRST_DEPTH = 4


class _Packed:
    """The ring Z[ζ] with ζ^half = −1. An element is one integer, which holds each coefficient in a field of bytes."""

    def __init__(self, half: int, largest: int) -> None:
        self.half, self._bytes = half, largest.bit_length() // 8 + 1
        self._bits = 8 * self._bytes
        self._size = self._bits * half
        self._offset = int.from_bytes((bytes(self._bytes - 1) + b"\x80") * half, "little")

    def turned(self, row: list[int], power: int) -> list[int]:
        """Each element times ζ^power."""
        negated, shift = divmod(power % (2 * self.half), self.half)
        up, down = shift * self._bits, self._size - shift * self._bits
        low = (1 << down) - 1
        if negated:
            return [(each >> down) - ((each & low) << up) for each in row]
        return [((each & low) << up) - (each >> down) for each in row]

    def coefficients(self, element: int) -> list[int]:
        size, middle = self._bytes, 1 << (self._bits - 1)
        data = ((element + self._offset) % ((1 << self._size) + 1)).to_bytes(size * self.half, "little")
        return [int.from_bytes(data[at : at + size], "little") - middle for at in range(0, len(data), size)]


def _first_column(powers: Sequence[int], ring: _Packed, depth: int, watch: Watch) -> list[list[int]]:
    """That of the product, for u = ζ^power. The coefficient of α^(d−j)·α*^j is in row d, at place j.

    The two entries of the column have degrees of opposite parity, so one list of rows holds both.
    """
    rows = [[1]]
    for done, power in enumerate(powers):
        watch.report(f"Expanding to degree {depth}", done / len(powers))
        if len(rows) <= depth:
            rows.append([0] * (len(rows) + 1))
        for degree in reversed(range(len(rows))):
            below = rows[degree - 1] if degree else []
            if (degree + done) % 2:  # The upper entry p becomes α·p + u·q.
                rows[degree] = list(map(add, [*below, 0], ring.turned(rows[degree], power)))
            else:  # The lower entry q becomes α*·q − u*·p.
                rows[degree] = list(map(add, [0, *below], ring.turned(rows[degree], ring.half - power)))
    return rows


class _Expansion:
    """V = U_ideal†·U = w − i(X·σ_x + Y·σ_y + Z·σ_z) for e_z = 0, up to a degree. The phases are in units of π."""

    def __init__(self, phases: Sequence[Fraction], depth: int, watch: Watch) -> None:
        # The factor that all the u share is left out of the product, which keeps its ring small.
        half = lcm(*((phase - phases[0]).denominator for phase in phases))
        self._ring = _Packed(half, max(comb(len(phases), degree) for degree in range(depth + 1)))
        self._rows = _first_column([int((phases[0] - phase) * half) for phase in phases], self._ring, depth, watch)
        self._half = lcm(2, *(phase.denominator for phase in phases))
        self._cyclotomic = fmpz_poly.cyclotomic(2 * self._half)

        # The constant term is the ideal train, a root of unity. These angles turn each entry into that of V.
        constant = self._ring.coefficients(self._rows[0][0])
        ideal = next(Fraction(power, half) + (c < 0) for power, c in enumerate(constant) if c)
        lower = ideal + phases[0] + Fraction(1, 2) + len(phases) % 2
        self._angles = {"X": lower + Fraction(1, 2), "Y": lower, "Z": Fraction(1, 2) - ideal}

    def _entry(self, element: int, angle: Fraction, sign: int) -> fmpz_poly:
        """exp(iπ·angle) times the element, or for the sign −1 its conjugate, in powers of exp(iπ/half)."""
        step, start, size = self._half // self._ring.half, int(angle * self._half), 2 * self._half
        coefficients = [0] * size
        for power, c in enumerate(self._ring.coefficients(element)):
            coefficients[sign * (start + step * power) % size] = c
        return fmpz_poly(coefficients)

    def _doubled_part(self, error: str, degree: int) -> Iterator[fmpz_poly]:
        """Twice the real part of the turned entry. Conjugation exchanges α and α*."""
        row, angle = self._rows[degree], self._angles[error]
        for own, mirrored in zip(row, reversed(row)):
            yield (self._entry(own, angle, 1) + self._entry(mirrored, angle, -1)) % self._cyclotomic

    def _in_components(self, part: list[fmpz_poly]) -> Form:
        """α^(d−j)·α*^j is (−1/2)^d·Σ_k K_k·i^k·e_x^(d−k)·e_y^k, where Σ K_k·t^k = (1 + t)^(d−j)·(1 − t)^j."""
        degree, form = len(part) - 1, {}
        weights = [fmpz_poly([1, 1]) ** (degree - j) * fmpz_poly([1, -1]) ** j for j in range(degree + 1)]
        for k in range(degree + 1):
            total = sum((c * weight[k] for c, weight in zip(part, weights)), fmpz_poly())
            total = total.left_shift(k * self._half // 2) % self._cyclotomic
            if not total.is_zero():
                cosines = {Fraction(power, self._half): Fraction(int(c)) for power, c in enumerate(total.coeffs()) if c}
                form[degree - k, k] = from_cosines(cosines) / (2 * (-2) ** degree)
        return form

    def lowest(self, error: str, above: int) -> Form | None:
        """It is known to have no term up to the degree `above`. X and Y have only odd degrees, and Z even ones."""
        for degree in range(above + 1, len(self._rows)):
            if degree % 2 == (error != "Z") and not all(each.is_zero() for each in self._doubled_part(error, degree)):
                return self._in_components(list(self._doubled_part(error, degree)))
        return None


def lowest_forms(phases: Sequence[Fraction], watch: Watch) -> Iterator[tuple[int, dict[str, Form]]]:
    """Ever higher degrees, each with the lowest terms for e_z = 0 of the types that have any up to there."""
    forms: dict[str, Form] = {}
    done, depth, likely = 0, _FIRST_DEPTH, len(phases) // 2 + 2  # No train that we know goes past that degree.
    while done < MAX_DEGREE:
        expansion = _Expansion(phases, depth, watch)
        for error in "XYZ":
            if error not in forms and (form := expansion.lowest(error, done)):
                forms[error] = form
        done = MAX_DEGREE if depth >= len(phases) else depth  # The product has no higher degree.
        yield done, dict(forms)
        depth = min(3 * depth, likely if depth < likely else MAX_DEGREE, MAX_DEGREE)

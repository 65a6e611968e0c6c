"""Writing certificates that a sequence exists. docs/reference/certificates.md gives the format."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from flint import fmpq_poly, fmpz

from ..arithmetic.algebraic import common_field, isolating_interval, polynomial_in
from ..arithmetic.exact import Exact
from ..pauli import label
from ..sequences.sequence import Sequence
from ..support.display import Json
from ..support.errors import LimitError
from .order import Order

FORMAT = "qddsym-existence-certificate"
VERSION = 1
MAX_CHECKED_INTERVALS = 2**12
MAX_CHECKED_WORDS = 2**14


class RootedLengths(NamedTuple):
    """Each length is a polynomial in x over the `denominator`. The constant of a polynomial comes first.

    x is a root of the monic `polynomial` within `radius` of `centre`.
    """

    polynomial: list[int]
    centre: Fraction
    radius: Fraction
    denominator: int
    lengths: list[list[int]]

    def record(self) -> Json:
        return {
            "kind": "algebra",
            "polynomial": digits_of(self.polynomial),
            "centre": str(self.centre),
            "radius": str(self.radius),
            "denominator": str(self.denominator),
            "lengths": list(map(digits_of, self.lengths)),
        }


def digits_of(numbers: Iterable[int]) -> list[str]:
    return [str(fmpz(each)) for each in numbers]


def _bits_to_tell_from_zero(polynomial: fmpq_poly, size: Fraction, reach: int) -> int:
    """While x moves by 2^-bits within ±reach, the polynomial moves by far less than `size`."""
    slope = sum(
        abs(Fraction(int(c.p), int(c.q))) * n * reach ** (n - 1) for n, c in enumerate(polynomial.coeffs()) if n
    )
    return int(slope / size).bit_length() + 8


def rooted_lengths(sequence: Sequence, nonzero: Iterable[Exact], accuracy: Fraction = Fraction(1)) -> RootedLengths:
    """On the interval, the lengths are known to well within `accuracy`, and they and `nonzero` keep their signs."""
    flat = sequence.flat
    field = sequence.number_field or common_field(flat.values)
    if field is None:
        numerators = [[int(value.fraction() * flat.denominator)] for value in flat.lengths]
        return RootedLengths([0, 1], Fraction(0), Fraction(0), flat.denominator, numerators)
    polynomials = [polynomial_in(field, value) for value in flat.values]
    sizes = [(polynomial_in(field, value), abs(value.approximation(8))) for value in nonzero]
    accuracy = min([accuracy, *(size / sequence.interval_count for _, size in sizes)])
    sizes += [(each, min(value.approximation(8), accuracy)) for each, value in zip(polynomials, flat.values)]
    reach = int(abs(isolating_interval(field, 2)[0])) + 2
    bits = max(16, *(_bits_to_tell_from_zero(each, size, reach) for each, size in sizes))
    while not _changes_sign(field.coefficients, *isolating_interval(field, bits)):
        bits *= 2
    denominator = lcm(*(int(each.denom()) for each in polynomials))
    numerators = [list(map(int, (each * denominator).numer().coeffs())) for each in polynomials]
    lengths = [numerators[slot] for slot in flat.slots]
    return RootedLengths(list(field.coefficients), *isolating_interval(field, bits), denominator, lengths)


def _changes_sign(coefficients: tuple[int, ...], centre: Fraction, radius: Fraction) -> bool:
    low, high = (sum(c * point**n for n, c in enumerate(coefficients)) for point in (centre - radius, centre + radius))
    return low * high < 0


def existence_certificate(
    sequence: Sequence,
    summary: Json,
    orders: Mapping[str, Order],
    proof: Json,
    near: tuple[list[Fraction], str] | None,
) -> Json:
    """`near` has the lengths that were given, and how far the proved ones are from them at most."""
    _require_checkable(sequence, summary, max(entry.lower for entry in orders.values()))
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": sequence.name,
        "qubits": sequence.qubits,
        "pulses": [label(pulse, sequence.qubits) for pulse in sequence.boundary_pulses[1:]],
        "noise": summary["noise"],
        "weak_coupling": summary["weak_coupling"],
        "orders": {error: {"order": entry.lower, "witness": entry.witness} for error, entry in orders.items()},
        "near": near and {"lengths": list(map(str, near[0])), "distance": near[1]},
        "proof": proof,
    }


def _require_checkable(sequence: Sequence, summary: Json, depth: int) -> None:
    words = 1 if summary["weak_coupling"] else (len(summary["noise"]) + 1) ** depth
    if sequence.interval_count > MAX_CHECKED_INTERVALS or words > MAX_CHECKED_WORDS:
        raise LimitError(
            f"A certificate for algebraic lengths is limited to {MAX_CHECKED_INTERVALS:,} intervals "
            f"and {MAX_CHECKED_WORDS:,} words of one degree."
        )

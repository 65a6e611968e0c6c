"""Proposing algebraic numbers for lengths that are known to many bits. The usual prover then checks them."""

from __future__ import annotations

from fractions import Fraction
from itertools import count

from flint import fmpz_mat, fmpz_poly

from ..arithmetic.algebraic import root_near
from ..arithmetic.exact import Exact
from ..arithmetic.radicals import as_cyclotomic
from ..support.errors import InputError
from ..support.tasks import Watch
from .conditions import Conditions
from .newton import approach

QUICK = ((8, 768),)
THOROUGH = (*QUICK, (8, 3072), (16, 3072), (32, 6144))
"""The degrees that are tried in turn, each with the bits to which the lengths are worked out."""
_GUARD_BITS = 64


def _relation(value: Fraction, degree: int, bits: int) -> tuple[int, ...] | None:
    """A polynomial that is nearly 0 at the value, by LLL, if it is far smaller than chance would give."""
    powers, scaled = [1 << bits], round(value * 2**bits)
    for _ in range(degree):
        powers.append(powers[-1] * scaled >> bits)
    lattice = fmpz_mat([[*(int(i == j) for j in range(degree + 1)), power] for i, power in enumerate(powers)])
    shortest = list(map(int, lattice.lll().tolist()[0]))
    if max(map(abs, shortest)).bit_length() * (degree + 1) > 0.8 * bits:
        return None
    return tuple(map(int, fmpz_poly(shortest[:-1]).coeffs()))


def recognised(values: list[Fraction], degree: int, bits: int, watch: Watch) -> list[Exact] | None:
    found: dict[int, Exact] = {}
    keys = [round(value * 2 ** (bits // 2)) for value in values]
    for done, (key, value) in enumerate(dict(zip(keys, values)).items()):
        watch.report(f"Looking for algebraic numbers of degree {degree}", done / len(set(keys)))
        if (polynomial := _relation(value, degree, bits)) is None:
            return None
        try:
            found[key] = as_cyclotomic(root_near(polynomial, Exact(Fraction(round(value * 2**256), 2**256))))
        except InputError:
            return None
    return [found[key] for key in keys]


def simple_fraction(value: Fraction, margin: Fraction) -> Fraction:
    """One within the margin, whose denominator is at most twice the least."""
    nearest = (value.limit_denominator(2**bits) for bits in count())
    return next(each for each in nearest if abs(each - value) <= margin)


def algebraic_lengths(
    conditions: Conditions,
    solution: list[Fraction],
    free: list[int],
    attempts: tuple[tuple[int, int], ...],
    watch: Watch,
) -> list[Exact] | None:
    """The lengths that are not `free` stay as they are, which makes the solution isolated."""
    for degree, bits in attempts:
        solution, _, converged = approach(conditions, solution, free, Fraction(1), watch, bits + _GUARD_BITS)
        if not converged:
            return None
        if lengths := recognised([solution[k] for k in free], degree, bits, watch):
            moved = dict(zip(free, lengths))
            return [moved[k] if k in moved else Exact(length) for k, length in enumerate(solution)]
    return None

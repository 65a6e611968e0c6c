"""Proposing algebraic numbers for lengths that are known to many bits. The usual prover then checks them."""

from __future__ import annotations

from fractions import Fraction
from itertools import count
from operator import mul

from flint import fmpz_mat, fmpz_poly

from ..arithmetic.algebraic import Algebraic, minimal_polynomial, root_near
from ..arithmetic.exact import Exact, cos_pi, field_degree
from ..arithmetic.integers import prime_factors
from ..arithmetic.radicals import as_cyclotomic
from ..support.errors import InputError
from ..support.tasks import Watch
from .conditions import Conditions
from .newton import approach

QUICK = ((8, 768),)
THOROUGH = (*QUICK, (8, 3072), (16, 3072), (32, 6144))
"""The degrees that are tried in turn, each with the bits to which the lengths are worked out."""
_GUARD_BITS = 64
_LARGEST_CONDUCTOR, _LARGEST_COSINE_DEGREE = 120, 16


def _integer_relation(scaled: list[int], bits: int) -> list[int] | None:
    """Factors that nearly cancel these numbers times 2^bits, by LLL, if they are far smaller than chance would give."""
    lattice = fmpz_mat([[*(int(i == j) for j in range(len(scaled))), each] for i, each in enumerate(scaled)])
    shortest = list(map(int, lattice.lll().tolist()[0]))
    return None if max(map(abs, shortest)).bit_length() * len(scaled) > 0.8 * bits else shortest[:-1]


def _relation(value: Fraction, degree: int, bits: int) -> tuple[int, ...] | None:
    """A polynomial that is nearly 0 at the value."""
    powers, scaled = [1 << bits], round(value * 2**bits)
    for _ in range(degree):
        powers.append(powers[-1] * scaled >> bits)
    factors = _integer_relation(powers, bits)
    return None if factors is None else tuple(map(int, fmpz_poly(factors).coeffs()))


def in_closed_form(number: Exact) -> Exact:
    """The same number, as a sum of cosines if a small field of them holds it. Equality is checked exactly."""
    if not isinstance(number := as_cyclotomic(number), Algebraic):
        return number
    minimal = minimal_polynomial(number)
    discriminant = minimal.discriminant()
    for conductor in range(5, _LARGEST_CONDUCTOR + 1):
        degree = field_degree(conductor)
        is_ramified_alike = all(discriminant % prime == 0 for prime in prime_factors(conductor))
        if degree <= _LARGEST_COSINE_DEGREE and degree % minimal.degree() == 0 and is_ramified_alike:
            basis, bits = [cos_pi(Fraction(2 * k, conductor)) for k in range(degree)], 100 * (degree + 1)
            factors = _integer_relation([round(each.approximation(bits) * 2**bits) for each in (number, *basis)], bits)
            if factors and factors[0]:
                found: Exact = -sum(map(mul, basis, factors[1:]), Exact(0)) / factors[0]
                if found == number:
                    return found
    return number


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

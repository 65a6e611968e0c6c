"""Real number fields Q(α), and the least one that holds two of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, count
from math import gcd, lcm
from operator import mul
from typing import Any, NamedTuple

from flint import acb, arb, arb_poly, ctx, fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from ..support.errors import LimitError
from ..support.limits import MAX_ALGEBRAIC_DEGREE
from .balls import precision

TOO_LARGE = f"Exact values here need algebraic numbers of a degree over the limit of {MAX_ALGEBRAIC_DEGREE}."
Enclose = Callable[[], arb]
"""Encloses one real number at the current precision."""


def precisions(start: int = 64) -> Iterator[int]:
    return (start << doublings for doublings in count())


def value_at(polynomial: fmpq_poly | fmpz_poly, point: Any) -> Any:
    """The point is a real or a complex ball."""
    rational = fmpq_poly(polynomial)
    return arb_poly(rational.numer())(point) / rational.denom()


def complex_roots(polynomial: Any) -> list[acb]:
    return [root for root, _ in polynomial.complex_roots()]


@lru_cache(maxsize=1024)
def _roots(coefficients: tuple[int, ...], bits: int) -> list[acb]:
    """Disjoint balls, the real ones first and rising."""
    with precision(bits):
        return complex_roots(fmpz_poly(list(coefficients)))


@dataclass(frozen=True)
class NumberField:
    """α is the real root number `index`, counted upwards from 0, of a monic irreducible polynomial over the integers.

    The `coefficients` start with the constant.
    """

    coefficients: tuple[int, ...]
    index: int

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @cached_property
    def modulus(self) -> fmpq_poly:
        return fmpq_poly(list(self.coefficients))

    def __reduce__(self) -> tuple[object, ...]:
        return NumberField, (self.coefficients, self.index)  # FLINT's polynomials do not pickle.

    def conjugates(self) -> list[acb]:
        """All the roots, to at least the current precision."""
        return _roots(self.coefficients, 1 << ctx.prec.bit_length())

    def root(self) -> arb:
        return self.conjugates()[self.index].real

    def inverse(self, element: fmpq_poly) -> fmpq_poly:
        return element.xgcd(self.modulus)[1]

    def composed(self, polynomial: fmpq_poly, element: fmpq_poly) -> fmpq_poly:
        """The value of a polynomial at an element, by Horner's rule."""
        value = fmpq_poly()
        for coefficient in reversed(polynomial.coeffs()):
            value = (value * element + coefficient) % self.modulus
        return value


class Element(NamedTuple):
    """A polynomial in the α of a field."""

    field: NumberField
    polynomial: fmpq_poly


def vanishing_factor(polynomial: fmpq_poly, enclose: Enclose) -> fmpz_poly:
    """The irreducible factor that has a certain root of the polynomial as its own."""
    factors = [factor for factor, _ in polynomial.numer().factor()[1]]
    bits = precisions()
    while len(factors) > 1:
        with precision(next(bits)):
            point = enclose()
            factors = [factor for factor in factors if value_at(factor, point).contains(0)]
    return factors[0]


def generated_by(minimal: fmpz_poly, enclose: Enclose) -> Element:
    """A real root of an irreducible polynomial, in the field that it generates.

    α is a whole multiple of the root that is an algebraic integer.
    """
    *lower, leading = map(int, minimal.coeffs())
    if len(lower) > MAX_ALGEBRAIC_DEGREE:
        raise LimitError(TOO_LARGE)
    scale = _least_scale(lower, leading)
    monic = (*(each * scale ** (len(lower) - power) // leading for power, each in enumerate(lower)), 1)
    bits, near = precisions(), list[int]()
    while len(near) != 1:
        with precision(working := next(bits)):
            point, roots = enclose() * scale, _roots(monic, working)
            near = [index for index, root in enumerate(roots) if root.imag.is_zero() and root.real.overlaps(point)]
    return Element(NumberField(monic, near[0]), fmpq_poly([0, 1], scale))


def _least_scale(lower: list[int], leading: int) -> int:
    """A small divisor s of the leading coefficient for which s times a root is an algebraic integer."""
    scale = abs(leading)
    for prime, _ in fmpz(scale).factor_smooth(16, proved=0):
        while scale % prime == 0 and all(
            each * (scale // prime) ** (len(lower) - power) % leading == 0 for power, each in enumerate(lower)
        ):
            scale //= int(prime)
    return scale


def _power_sums(field: NumberField, length: int) -> list[Any]:
    """Σ αⁿ over the conjugates, for n below `length`, by Newton's identities."""
    degree, lower = field.degree, field.coefficients[-2::-1]
    sums = [degree]
    for n in range(1, length):
        earlier = sum(c * s for c, s in zip(lower, sums[: max(n - 1 - degree, 0) : -1]))
        sums.append(-earlier - (n * lower[n - 1] if n <= degree else 0))
    return sums


def _binomial_convolution(left: list[int], right: list[int]) -> list[Any]:
    """Σ_k binomial(n, k)·left[k]·right[n−k], by one product of their exponential generating functions."""
    factorials = list(accumulate(range(1, len(left)), mul, initial=fmpz(1)))
    a, b = (fmpz_poly([each * (factorials[-1] // f) for each, f in zip(own, factorials)]) for own in (left, right))
    product, scale = a * b, factorials[-1] ** 2
    return [product[n] * f // scale for n, f in enumerate(factorials)]


def _with_power_sums(sums: list[Any]) -> list[Any]:
    """The coefficients, highest first, of the monic polynomial whose roots have these power sums, from the 0th on."""
    coefficients: list[Any] = [fmpz(1)]
    for n in range(1, len(sums)):
        coefficients.append(-sum(map(mul, coefficients, sums[n:0:-1])) // n)
    return coefficients


def _primitive(first: NumberField, second: NumberField, k: int) -> tuple[Element, fmpq_poly] | None:
    """α and β in the field of γ = kα + β, unless another pair of conjugates gives γ too.

    R has the roots γ_ij = kα_i + β_j. Then Σ α_i/(z − γ_ij) = N(z)/R(z) for a polynomial N, and α = N(γ)/R′(γ).
    """
    degree = first.degree * second.degree
    alphas, betas = _power_sums(first, degree + 2), _power_sums(second, degree + 1)
    plain, weighted = (
        _binomial_convolution([k**n * alphas[n + shift] for n in range(degree + 1)], betas) for shift in (0, 1)
    )
    highest_first = _with_power_sums(plain)
    whole, product = fmpq_poly(highest_first[::-1]), fmpz_poly(highest_first) * fmpz_poly(weighted)

    def enclose() -> arb:
        return k * first.root() + second.root()

    minimal = vanishing_factor(whole, enclose)
    if (slope := whole.derivative() % minimal).is_zero():
        return None
    field = generated_by(minimal, enclose).field
    alpha = fmpq_poly([product[n] for n in reversed(range(degree))]) % minimal * field.inverse(slope) % field.modulus
    return Element(field, alpha), (fmpq_poly([0, 1]) - k * alpha) % field.modulus


def _in_powers_of(generator: fmpq_poly, element: fmpq_poly, field: NumberField) -> fmpq_poly:
    """The element as a polynomial in another generator of the field."""
    powers = accumulate(
        range(field.degree - 1), lambda power, _: power * generator % field.modulus, initial=fmpq_poly([1])
    )
    columns = fmpq_mat([[power[row] for row in range(field.degree)] for power in powers]).transpose()
    return fmpq_poly(columns.solve(fmpq_mat([[element[row]] for row in range(field.degree)])).entries())


def _factor_degrees(field: NumberField, prime: int) -> list[int] | None:
    """Those of its polynomial modulo a prime, or None if a factor repeats."""
    factors = nmod_poly(list(field.coefficients), prime).factor()[1]
    return [factor.degree() for factor, _ in factors] if all(power == 1 for _, power in factors) else None


def _require_a_small_join(first: NumberField, second: NumberField) -> None:
    """A quick test that rules out most joins over the limit, and none within it.

    The join is a factor of the tensor product of the two. Modulo a prime, factors of the degrees a and b give that
    product gcd(a, b) factors of the degree lcm(a, b). So the join's degree is a sum of some of those.
    """
    least = lcm(first.degree, second.degree)
    possible = set(range(least, MAX_ALGEBRAIC_DEGREE + 1, least))
    for prime in (each for each in range(1000, 1300) if fmpz(each).is_prime()):
        if (own := _factor_degrees(first, prime)) and (others := _factor_degrees(second, prime)):
            sums = {0}
            for degree in (lcm(a, b) for a in own for b in others for _ in range(gcd(a, b))):
                sums |= {total + degree for total in sums if total + degree <= MAX_ALGEBRAIC_DEGREE}
            possible &= sums
        if not possible:
            raise LimitError(TOO_LARGE)


@lru_cache(maxsize=1024)
def joined(first: NumberField, second: NumberField) -> tuple[NumberField, fmpq_poly, fmpq_poly]:
    """The least field that holds both, with their two generators in it. It is one of the two if that suffices."""
    if first.degree * second.degree > MAX_ALGEBRAIC_DEGREE:
        _require_a_small_join(first, second)
    (field, alpha), beta = next(filter(None, (_primitive(first, second, k) for k in count(1))))
    if field.degree == first.degree:
        return first, fmpq_poly([0, 1]), _in_powers_of(alpha, beta, field)
    if field.degree == second.degree:
        return second, _in_powers_of(beta, alpha, field), fmpq_poly([0, 1])
    return field, alpha, beta

"""Real cyclotomic numbers, in which zero is decided.

A number is a rational polynomial in ζ = exp(2πi/L), reduced modulo the L-th cyclotomic polynomial.
That form is unique for a given conductor L, and its denominator is the least one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache, wraps
from math import isqrt, lcm
from operator import add, ge, gt, le, lt, mul, sub, truediv
from typing import Any, TypeVar, cast

from flint import arb, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from ..support.errors import InputError, LimitError
from ..support.limits import MAX_FIELD_DEGREE, MAX_LENGTH_BITS
from .balls import approximate, cos_pi_ball, precision, rational_ball
from .forms import Form, closed_form
from .integers import prime_factors

Rational = int | Fraction
_FIELD_TOO_LARGE = f"Exact values here need a number field of degree over the limit of {MAX_FIELD_DEGREE:,}."


def field_degree(conductor: int) -> int:
    """The degree of the real field with this conductor, which must be within the limit."""
    if conductor > 100 * MAX_FIELD_DEGREE or fmpz(conductor).euler_phi() > 2 * MAX_FIELD_DEGREE:
        raise LimitError(_FIELD_TOO_LARGE)
    return max(1, int(fmpz(conductor).euler_phi()) // 2)


@lru_cache(maxsize=256)
def _cyclotomic(conductor: int) -> fmpz_poly:
    field_degree(conductor)
    return fmpz_poly.cyclotomic(conductor)


def _reduced(conductor: int, numerator: fmpz_poly, denominator: int | fmpz) -> Exact:
    return Exact._of(conductor, fmpq_poly(numerator % _cyclotomic(conductor), denominator))


def _from_powers(conductor: int, terms: Iterable[tuple[int, Any]], denominator: int | fmpz) -> Exact:
    """Σ c ζ^k / denominator over the terms (k, c), for integers c."""
    _cyclotomic(conductor)  # Refuses a field over the limit before the list is allocated.
    coefficients = [0] * conductor
    for power, coefficient in terms:
        coefficients[power % conductor] += coefficient
    return _reduced(conductor, fmpz_poly(coefficients), denominator)


Method = TypeVar("Method", bound=Callable[..., Any])


def or_in_kind(operation: Callable[[Any, Any], Any]) -> Callable[[Method], Method]:
    """Beside an object of sympy, the number becomes one too, and sympy does the operation. Other types get a turn."""

    def decorate(method: Method) -> Method:
        @wraps(method)
        def dispatch(self: Exact, other: Any) -> Any:
            if isinstance(other, (Exact, int, Fraction)):
                return method(self, other)
            is_sympy = any(kind.__module__.startswith("sympy.") for kind in type(other).__mro__)
            return operation(self._sympy_(), other) if is_sympy else NotImplemented

        return cast(Method, dispatch)

    return decorate


class Exact:
    """A rational combination of cosines of rational multiples of π. Mixes with int and Fraction, sympy and mpmath."""

    conductor: int
    _poly: fmpq_poly

    def __init__(self, value: Rational = 0) -> None:
        self.conductor = 1
        self._poly = fmpq_poly([value.numerator], value.denominator)

    @staticmethod
    def _of(conductor: int, poly: fmpq_poly) -> Exact:
        number = object.__new__(Exact)
        number.conductor = conductor if poly.degree() > 0 else 1
        number._poly = poly
        return number

    def _in(self, conductor: int) -> fmpq_poly:
        """The polynomial of this number for a multiple of its conductor."""
        if self.conductor in (1, conductor):
            return self._poly
        cached = self.__dict__.get("_lifted")
        if cached is None or cached[0] != conductor:
            modulus = _cyclotomic(conductor)
            inflated = self._poly.numer().inflate(conductor // self.conductor)
            cached = self.__dict__["_lifted"] = conductor, fmpq_poly(inflated % modulus, self._poly.denom())
        return cached[1]

    @or_in_kind(add)
    def __add__(self, other: Exact | Rational) -> Exact:
        other = exact(other)
        conductor = lcm(self.conductor, other.conductor)
        return Exact._of(conductor, self._in(conductor) + other._in(conductor))

    @or_in_kind(mul)
    def __mul__(self, other: Exact | Rational) -> Exact:
        other = exact(other)
        conductor = lcm(self.conductor, other.conductor)
        poly = self._in(conductor) * other._in(conductor)
        if self.conductor == 1 or other.conductor == 1:
            return Exact._of(conductor, poly)
        return _reduced(conductor, poly.numer(), poly.denom())

    __radd__ = __add__
    __rmul__ = __mul__

    def __pos__(self) -> Exact:
        return self

    def __neg__(self) -> Exact:
        return Exact._of(self.conductor, -self._poly)

    @or_in_kind(sub)
    def __sub__(self, other: Exact | Rational) -> Exact:
        return self + -other

    @or_in_kind(lambda own, other: other - own)
    def __rsub__(self, other: Rational) -> Exact:
        return -self + other

    @or_in_kind(truediv)
    def __truediv__(self, other: Exact | Rational) -> Exact:
        return self * exact(other)._inverse

    @or_in_kind(lambda own, other: other / own)
    def __rtruediv__(self, other: Rational) -> Exact:
        return self._inverse * other

    @or_in_kind(pow)
    def __pow__(self, exponent: int) -> Exact:
        if exponent < 0:
            return self._inverse**-exponent
        if exponent < 2:
            return self if exponent else Exact(1)
        root = self ** (exponent // 2)
        return root * root * self if exponent % 2 else root * root

    @cached_property
    def _inverse(self) -> Exact:
        if not self:
            raise ZeroDivisionError("division by zero")
        if self.conductor == 1:
            return Exact(1 / self.fraction())
        least = self.lowest
        if field_degree(least.conductor) * (least.bits + 16) > MAX_LENGTH_BITS:
            raise LimitError("Dividing exactly by this irrational number is over the limit on the size of numbers.")
        _, inverse, _ = least._poly.xgcd(fmpq_poly(_cyclotomic(least.conductor)))
        return Exact._of(least.conductor, inverse)

    def __bool__(self) -> bool:
        return not self._poly.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | Fraction):
            other = Exact(other)
        if not isinstance(other, Exact):
            return self._equals_foreign(other)
        if self.conductor == other.conductor:
            return self._poly == other._poly
        return self.lowest.conductor == other.lowest.conductor and self.lowest._poly == other.lowest._poly

    def _equals_foreign(self, other: Any) -> bool:
        """sympy's own == compares how two numbers are written. This asks it whether their values are equal."""
        if not getattr(other, "is_number", False) or other.is_Float:
            return cast(bool, NotImplemented)
        if other.is_Rational:
            return self == Fraction(int(other.p), int(other.q))
        return self._sympy_() == other or bool(self._sympy_().equals(other))

    def _sign_against(self, other: Exact | Rational) -> Fraction:
        return (self - other).approximation(1)

    @or_in_kind(lt)
    def __lt__(self, other: Exact | Rational) -> bool:
        return self._sign_against(other) < 0

    @or_in_kind(le)
    def __le__(self, other: Exact | Rational) -> bool:
        return self._sign_against(other) <= 0

    @or_in_kind(gt)
    def __gt__(self, other: Exact | Rational) -> bool:
        return self._sign_against(other) > 0

    @or_in_kind(ge)
    def __ge__(self, other: Exact | Rational) -> bool:
        return self._sign_against(other) >= 0

    def _sympy_(self) -> Any:
        """sympy calls this wherever it meets the number."""
        return self.form().sympy()

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        """mpmath calls this with its working precision."""
        import mpmath

        value = self.approximation(bits + 64)
        return mpmath.mp.make_mpf(mpmath.libmp.from_rational(value.numerator, value.denominator, bits, rounding))

    def __abs__(self) -> Exact:
        return -self if self < 0 else self

    @cached_property
    def _hash(self) -> int:
        """That of the nearest float, which is the same for an irrational number in any of its forms."""
        if self.is_rational:
            return hash(self.fraction())
        bits = self.bits + 96
        while True:
            with precision(bits):
                ball = self.ball()
                if (low := float(ball.lower())) == float(ball.upper()):
                    return hash(low)
            bits *= 2

    def __hash__(self) -> int:
        return self._hash

    def __float__(self) -> float:
        return float(self.approximation(60))

    def __repr__(self) -> str:
        return self.form().write("file")

    def form(self) -> Form:
        return closed_form(self, sqrt)

    def __reduce__(self) -> tuple[object, ...]:
        return from_cosines, (self.cosines,)  # FLINT's polynomials do not pickle.

    @property
    def is_rational(self) -> bool:
        return self.conductor == 1

    @property
    def field_degree(self) -> int:
        """That of the field in which it is written."""
        return field_degree(self.conductor)

    def fraction(self) -> Fraction:
        if not self.is_rational:
            raise ValueError(f"{self} is not rational")
        value = self._poly[0]
        return Fraction(int(value.p), int(value.q))

    @property
    def denominator(self) -> int:
        """Its product with this number is an algebraic integer. For a cyclotomic number, it is the least such."""
        return int(self._poly.denom())

    @property
    def bits(self) -> int:
        """The size of the largest integer in the representation."""
        return max(self._poly.numer().height_bits(), self._poly.denom().bit_length())

    def _terms(self) -> list[tuple[int, fmpz]]:
        return [(power, c) for power, c in enumerate(self._poly.numer().coeffs()) if c]

    def modulo(self, modulus: int, root: int) -> int:
        """Its image when the generator of its field goes to `root`, for a modulus that fits a machine word."""
        return int(nmod_poly(self._poly.numer(), modulus)(root)) * pow(self.denominator, -1, modulus) % modulus

    def conjugate_by(self, k: int) -> Exact:
        """The image under ζ ↦ ζ^k, for k coprime to the conductor."""
        return _from_powers(self.conductor, ((power * k, c) for power, c in self._terms()), self._poly.denom())

    @cached_property
    def lowest(self) -> Exact:
        """The same number with the least conductor."""
        for prime in prime_factors(self.conductor):
            smaller = self.conductor // prime
            if smaller % prime == 0:
                if all(power % prime == 0 for power, _ in self._terms()):
                    terms = [(power // prime, c) for power, c in self._terms()]
                    return _from_powers(smaller, terms, self._poly.denom()).lowest
                continue
            # A number lies in the subfield exactly when it equals its mean over the conjugates that fix it.
            step = pow(prime, -1, smaller)
            terms = [(k * step, -c if k % prime else c * (prime - 1)) for k, c in self._terms()]
            mean = _from_powers(smaller, terms, self._poly.denom() * (prime - 1))
            if mean._in(self.conductor) == self._poly:
                return mean.lowest
        return self

    @cached_property
    def cosines(self) -> dict[Fraction, Fraction]:
        """The unique {r: c} with value Σ c cos(πr) over a fixed basis of the least field; 0 ≤ r < 1/2."""
        if self.is_rational:
            return {Fraction(0): self.fraction()} if self else {}
        conductor, poly = self.lowest.conductor, self.lowest._poly
        centre = _cyclotomic(conductor).degree() // 2 - 1
        symmetric = poly.numer().left_shift(centre) % _cyclotomic(conductor)
        terms = {}
        for k, integer in enumerate(symmetric.coeffs()[centre:]):
            if integer:
                angle, c = Fraction(2 * k, conductor), Fraction(int(integer) * (2 if k else 1), self.denominator)
                terms[min(angle, 1 - angle)] = c if 2 * angle < 1 else -c
        return dict(sorted(terms.items()))

    def ball(self, k: int = 1) -> arb:
        """An enclosure, at the current precision, of the conjugate that multiplies every angle by k."""
        return sum((rational_ball(c) * cos_pi_ball(angle * k) for angle, c in self.cosines.items()), arb(0))

    def approximation(self, bits: int) -> Fraction:
        """A rational within a relative 2^-bits: the number itself when it is rational."""
        return self.fraction() if self.is_rational else approximate(self.ball, bits, self.bits + bits + 32)


def exact(value: Exact | Rational) -> Exact:
    if isinstance(value, Exact):
        return value
    if isinstance(value, int | Fraction):
        return Exact(value)
    raise TypeError(f"exact arithmetic takes an int or a Fraction, not {type(value).__name__}")


def from_cosines(terms: Mapping[Fraction, Rational]) -> Exact:
    """Σ c cos(πr) for terms {r: c}."""
    conductor = lcm(*((angle / 2).denominator for angle in terms))
    denominator = lcm(*(c.denominator for c in terms.values()))
    powers = [
        (sign * int(angle * conductor / 2), int(c * denominator)) for angle, c in terms.items() for sign in (1, -1)
    ]
    return _from_powers(conductor, powers, 2 * denominator)


@lru_cache(maxsize=8192)
def cos_pi(angle: Rational) -> Exact:
    return from_cosines({Fraction(angle): 1})


def sin_pi(angle: Rational) -> Exact:
    return cos_pi(Fraction(1, 2) - angle)


@lru_cache(maxsize=256)
def sqrt(value: Rational) -> Exact:
    """The square root of a rational, from the Gauss sum of each prime."""
    if value < 0:
        raise InputError("The square root of a negative number is not real.")
    rest, root = value.numerator * value.denominator, Exact(Fraction(1, value.denominator))
    for prime in range(2, 2 * MAX_FIELD_DEGREE + 2):
        if rest < 2:
            break
        while rest % prime**2 == 0:
            rest, root = rest // prime**2, root * prime
        if rest % prime == 0:
            rest, root = rest // prime, root * _prime_root(prime)
    if isqrt(rest) ** 2 != rest:
        raise LimitError(_FIELD_TOO_LARGE)
    return (root * isqrt(rest)).lowest


def _prime_root(prime: int) -> Exact:
    if prime == 2:
        return 2 * cos_pi(Fraction(1, 4))
    phase = Fraction(0 if prime % 4 == 1 else 1, 2)
    return from_cosines({Fraction(2 * k, prime) - phase: int(fmpz(k).jacobi(prime)) for k in range(1, prime)})

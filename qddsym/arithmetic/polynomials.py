"""Polynomials in named symbols with exact coefficients, as users write them. A power may be negative."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import isfinite, prod
from typing import Any

from ..support.errors import InputError, LimitError, quote
from ..support.limits import MAX_LENGTH_BITS, MAX_POLYNOMIAL_POWER, MAX_POLYNOMIAL_TERMS
from .algebraic import real_roots, square_root
from .exact import Exact, Rational, cos_pi, exact, sin_pi

Powers = tuple[tuple[str, int], ...]
"""A product of symbols, in the order of their names."""
Check = Callable[[Powers], None]
"""Sees each product as brackets are multiplied out, before any can cancel, and raises if it is not allowed."""
PI = "pi"
"""The name under which π is kept. It is transcendental, so it obeys no more relations than a symbol does."""


def anything(_: Powers) -> None:
    """The check that allows every product."""


def _merged(left: Powers, right: Powers) -> Powers:
    powers = dict(left)
    for name, power in right:
        powers[name] = powers.get(name, 0) + power
    if any(abs(power) > MAX_POLYNOMIAL_POWER for power in powers.values()):
        raise LimitError(f"a power is over the limit of {MAX_POLYNOMIAL_POWER}.")
    return tuple(sorted(each for each in powers.items() if each[1]))


@dataclass(frozen=True)
class Polynomial:
    """No coefficient is zero. The terms keep the order in which they were written."""

    terms: tuple[tuple[Powers, Exact], ...] = ()

    @classmethod
    def of(cls, terms: Iterable[tuple[Powers, Exact]]) -> Polynomial:
        sums: dict[Powers, Exact] = {}
        for powers, value in terms:
            sums[powers] = sums[powers] + value if powers in sums else value
            if len(sums) > MAX_POLYNOMIAL_TERMS:
                raise LimitError(f"multiplied out, it has more terms than the limit of {MAX_POLYNOMIAL_TERMS:,}.")
            if sums[powers].bits > MAX_LENGTH_BITS:
                raise LimitError(f"it needs integers over the limit of {MAX_LENGTH_BITS:,} bits.")
        return cls(tuple(each for each in sums.items() if each[1]))

    @classmethod
    def constant(cls, value: Exact | Rational) -> Polynomial:
        return cls.of([((), exact(value))])

    @classmethod
    def symbol(cls, name: str) -> Polynomial:
        return cls(((((name, 1),), Exact(1)),))

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for powers, _ in self.terms for name, _ in powers))

    def number(self) -> Exact:
        if self.names:
            raise InputError(f"{quote(self.names[0])} stands where a number must.")
        return self.terms[0][1] if self.terms else Exact(0)

    def at(self, values: Mapping[str, Exact]) -> Polynomial:
        """With these numbers in place of their symbols."""
        return Polynomial.of(
            (
                tuple(each for each in powers if each[0] not in values),
                prod((values[name] ** power for name, power in powers if name in values), start=coefficient),
            )
            for powers, coefficient in self.terms
        )

    def sympy(self, symbols: Mapping[str, Any]) -> Any:
        """`symbols` has one of sympy's for each name."""
        import sympy

        products = (prod(symbols[name] ** power for name, power in powers) for powers, _ in self.terms)
        return sympy.Add(*(value.form().sympy() * product for (_, value), product in zip(self.terms, products)))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial.of((*self.terms, *other.terms))

    def __neg__(self) -> Polynomial:
        return Polynomial(tuple((powers, -value) for powers, value in self.terms))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def times(self, other: Polynomial, check: Check = anything) -> Polynomial:
        if len(self.terms) * len(other.terms) > 10 * MAX_POLYNOMIAL_TERMS:
            raise LimitError(f"multiplied out, it has more terms than the limit of {MAX_POLYNOMIAL_TERMS:,}.")
        products = [(_merged(left, right), a * b) for left, a in self.terms for right, b in other.terms]
        for powers, _ in products:
            check(powers)
        return Polynomial.of(products)

    def raised(self, exponent: Polynomial, check: Check = anything) -> Polynomial:
        """Only a single product has negative powers, and only a number has a square root."""
        value = exponent.number()
        if not self.names and (2 * value).denominator == 1 and value.is_rational and value.denominator == 2:
            return Polynomial.constant(square_root(self.number())).raised(Polynomial.constant(2 * value))
        if not value.is_rational or value.denominator > 1:
            raise InputError("an exponent must be a whole number.")
        power, base, result = int(value.fraction()), self, Polynomial.constant(1)
        if abs(power) > MAX_POLYNOMIAL_POWER:
            raise LimitError(f"a power is over the limit of {MAX_POLYNOMIAL_POWER}.")
        if power < 0:
            if len(self.terms) != 1:
                raise InputError("it divides by a sum." if self else "it divides by zero.")
            ((powers, coefficient),) = self.terms
            base = Polynomial(((tuple((name, -own) for name, own in powers), 1 / coefficient),))
        for _ in range(abs(power)):
            result = result.times(base, check)
        return result


def function_of(name: str, argument: Polynomial) -> Polynomial:
    """sqrt of a number, or sin or cos of a rational multiple of π."""
    if name == "sqrt":
        return Polynomial.constant(square_root(argument.number()))
    half_turns = argument.times(Polynomial(((((PI, -1),), Exact(1)),)))
    if half_turns.names or not half_turns.number().is_rational:
        raise InputError(f"{name} takes a rational multiple of pi.")
    return Polynomial.constant((sin_pi if name == "sin" else cos_pi)(half_turns.number().fraction() % 2))


def is_sympy(value: object) -> bool:
    """Without importing sympy."""
    return hasattr(value, "free_symbols")


def from_sympy(expression: Any, check: Check = anything) -> Polynomial:
    """Each symbol is known by its name. A float counts as the shortest decimal that gives it."""
    kind, parts = type(expression).__name__, expression.args
    if expression.is_Symbol:
        if expression.name == PI:
            raise InputError('a symbol cannot be called "pi".')
        return Polynomial.symbol(expression.name)
    if expression.is_Rational:
        return Polynomial.constant(Fraction(int(expression.p), int(expression.q)))
    if expression.is_Float:
        return Polynomial.constant(Fraction(repr(float(expression)) if expression._prec <= 53 else str(expression)))
    if kind == "Pi":
        return Polynomial.symbol(PI)
    if kind == "ComplexRootOf" and expression.is_real:
        coefficients = tuple(map(int, reversed(expression.poly.all_coeffs())))
        return Polynomial.constant(real_roots(coefficients)[expression.index])
    if expression.is_Add:
        return Polynomial.of(term for part in parts for term in from_sympy(part, check).terms)
    if expression.is_Mul:
        result = Polynomial.constant(1)
        for part in parts:
            result = result.times(from_sympy(part, check), check)
        return result
    if expression.is_Pow:
        return from_sympy(parts[0], check).raised(from_sympy(parts[1]), check)
    if kind in ("sin", "cos"):
        return function_of(kind, from_sympy(parts[0]))
    if kind == "ImaginaryUnit":
        raise InputError("sympy's I is the imaginary unit, and every number must be real.")
    raise InputError(f"{quote(expression)} is not an exact real number or a symbol.")


def number_from(value: object) -> Exact:
    """An exact number of Python, of sympy or of this package. A float counts as the shortest decimal that gives it."""
    if is_sympy(value):
        return from_sympy(value).number()
    if isinstance(value, float) and isfinite(value):
        return Exact(Fraction(repr(float(value))))
    if not isinstance(value, Exact | int | Fraction):
        raise InputError(f"{quote(value)} is not an exact real number.")
    return exact(value)


def symbols_by_name(expressions: Iterable[Any]) -> dict[str, Any]:
    """sympy's own symbols, which answers must use again, since their assumptions are part of them."""
    found: dict[str, Any] = {}
    for symbol in sorted((each for expression in expressions for each in expression.free_symbols), key=str):
        if found.setdefault(getattr(symbol, "name", str(symbol)), symbol) != symbol:
            raise InputError(f"Two different symbols are called {quote(symbol)}. Use one, or rename one.")
    return found

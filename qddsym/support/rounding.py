"""Bounds as text. Each is rounded in the direction that keeps its sentence true."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from math import inf, nextafter


def _rounded(value: Fraction | float, digits: int, direction: str) -> Decimal:
    """A float counts as the shortest decimal that gives it."""
    exact = Fraction(repr(value)) if isinstance(value, float) else value
    context = Context(prec=digits, rounding=direction, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return context.divide(exact.numerator, exact.denominator)


def rounded_up(value: Fraction | float, digits: int) -> Decimal:
    return _rounded(value, digits, ROUND_CEILING)


def rounded_down(value: Fraction | float, digits: int) -> Decimal:
    return _rounded(value, digits, ROUND_FLOOR)


def at_most(value: Fraction | float, digits: int = 2) -> str:
    """An upper bound, such as 8.5e-06."""
    return scientific(rounded_up(value, digits), digits)


def at_least(value: Fraction | float, digits: int = 6) -> str:
    """A lower bound, such as 0.00146."""
    return f"{float(rounded_down(value, digits)):.{digits}g}"


def scientific(number: Decimal, digits: int) -> str:
    mantissa, _, exponent = f"{number:.{digits - 1}e}".partition("e")
    return f"{mantissa}e{int(exponent) if number else 0:+03d}"


def float_at_least(value: Fraction) -> float:
    """The nearest float whose shortest decimal is not below the value."""
    nearest = float(value)
    return nearest if Fraction(repr(nearest)) >= value else nextafter(nearest, inf)

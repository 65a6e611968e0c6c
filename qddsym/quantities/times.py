"""Numbers and times, from text or from Python, with their units."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Protocol, TypeAlias

from ..arithmetic.exact import Exact
from ..arithmetic.polynomials import is_sympy, number_from
from ..support.errors import InputError, located, quote
from .expressions import Number, parse_number


class SympyNumber(Protocol):
    def evalf(self) -> object: ...


Quantity: TypeAlias = int | float | str | Fraction | Decimal | Exact | SympyNumber
"""A number as users give it. A text may be an expression, such as "sqrt(2)/8"."""

SECONDS = {
    name: Fraction(1, 10**power)
    for power, names in ((0, "s"), (3, "ms"), (6, "us µs μs"), (9, "ns"), (12, "ps"))
    for name in names.split()
}
_WORDS = {"": "s", "milli": "ms", "m": "ms", "micro": "us", "u": "us", "nano": "ns", "n": "ns", "pico": "ps"}
_WORDS |= {"µ": "us", "μ": "us", "p": "ps"}
_WITH_UNIT = re.compile(rf"(.*[0-9.)])\s*({'|'.join(SECONDS)}|dt|(?:{'|'.join(_WORDS)})sec(?:ond)?s?)", re.IGNORECASE)
_EXAMPLES = "Write it like 25, 0.25, 1/3, (2-sqrt(2))/4, sin(pi/8)^2 or 2us."


def time_unit(text: object) -> str | None:
    """The unit of time that a word names, if it names one."""
    word = str(text).strip().lower()
    if word in SECONDS or word == "dt":
        return word
    spelled = re.fullmatch("([a-zµμ]*?)sec(?:ond)?s?", word)
    return _WORDS.get(spelled[1]) if spelled else None


def to_number(value: object, examples: str | None = None) -> Number:
    """A number from text or from Python. A float counts as the shortest decimal that gives it."""
    if isinstance(value, Exact):
        return Number(value)
    if isinstance(value, Integral | Fraction) and not isinstance(value, bool):
        return Number(Exact(value if isinstance(value, Fraction) else int(value)))
    if is_sympy(value) and "CRootOf" in str(value):
        return Number(number_from(value))
    if isinstance(value, str | Real | Decimal) or is_sympy(value):
        return parse_number(str(value), examples) if examples else parse_number(str(value))
    raise InputError(f"{quote(value)} is not a number.")


def split_unit(value: object) -> tuple[object, str | None]:
    match = _WITH_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None
    return (match[1], time_unit(match[2])) if match else (value, None)


def to_time(value: object, unit: str | None, usual: str | None = None) -> Number:
    """A time in `unit`. One that names another unit, or that names none and is in the `usual` one, is converted."""
    bare, own = split_unit(value)
    number, own = to_number(bare, _EXAMPLES), own or usual
    if own in (None, unit):
        return number
    if own not in SECONDS or unit not in SECONDS:
        others = f"in {unit}" if unit else "without a unit"
        raise InputError(f"{quote(value)} is in {own}, but the other times are {others}. Use one unit.")
    factor = SECONDS[own] / SECONDS[unit]
    return Number(number.value * factor, number.last_place and number.last_place * factor)


def pulse_width_in(width: object, unit: str | None) -> Number | None:
    """The width of a π pulse, if it is given."""
    if width is None:
        return None
    with located("the pulse width"):
        number = to_time(width, unit)
        if number.value < 0:
            raise InputError("it is negative.")
    return number

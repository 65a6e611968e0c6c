"""The classical values of OpenQASM, with the types that its specification gives them."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from math import floor, pi
from typing import NamedTuple

from ...arithmetic.angles import Angle
from ...circuits.instructions import Duration
from ...quantities.angles import Estimate, simplest_between
from ...support.errors import InputError

MOST_BITS = 1024
_FINEST_EXACT_ANGLE = 12
_BITWISE: dict[str, Callable[[int, int], int]] = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_ARITHMETIC: dict[str, Callable[[int, int], int]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}


class NotConstant(InputError):
    """A value that is known only when the circuit runs."""


class Whole(NamedTuple):
    """An int, a uint, a bool, or bits. With no `width`, it is as wide as it needs to be."""

    value: int
    kind: str = "int"
    width: int | None = None


class Turn(NamedTuple):
    """An angle, which lies in [0, 2π). With a `width` n, it is a multiple of 2π/2ⁿ."""

    estimate: Estimate
    width: int | None = None


Value = Whole | Estimate | Turn | Duration
"""An Estimate is a float, kept exact where it is a rational or a rational multiple of π."""


def rational(value: int | Fraction) -> Estimate:
    return Estimate(Angle(radians=Fraction(value)))


def boolean(value: object) -> Whole:
    return Whole(int(bool(value)), "bool", 1)


def as_number(value: Value) -> Estimate:
    if isinstance(value, Duration):
        raise InputError("a duration stands where a number is needed.")
    if isinstance(value, Whole):
        return rational(value.value)
    return value.estimate if isinstance(value, Turn) else value


def as_duration(value: Value) -> Duration:
    if not isinstance(value, Duration):
        raise InputError("a number stands where a duration is needed, such as 100dt or 40ns.")
    return value


def plain_value(number: Estimate) -> Fraction | None:
    """That of a number that holds no π or arc cosine."""
    return None if number.angle.half_turns or number.angle.arcs else number.angle.radians


def as_fraction(value: Value) -> Fraction:
    """A decimal of many digits stands for the simplest fraction that rounds to it."""
    if isinstance(value, Whole):
        return Fraction(value.value)
    number = as_number(value)
    if (plain := plain_value(number)) is None:
        return Fraction(float(number.angle))
    slack = Fraction(number.slack)
    return simplest_between(plain - slack, plain + slack) if 0 < slack < abs(plain) / 10**9 else plain


def whole(value: int, kind: str, width: int | None) -> Whole:
    """It wraps round as two's complement does."""
    if width is not None:
        lowest = -(1 << width - 1) if kind == "int" else 0
        return Whole((value - lowest) % (1 << width) + lowest, kind, width)
    if value < 0 and kind != "int":
        raise InputError("a uint with no width falls below 0, where its value depends on the machine.")
    if value.bit_length() > MOST_BITS:
        raise OverflowError("too many digits")
    return Whole(value, kind)


def turn(number: Estimate, width: int | None, rounding: Callable[[Fraction], int] = round) -> Turn:
    """On a fine grid, the rounding counts like that of a decimal."""
    angle = number.angle
    turns = angle.half_turns / 2 if angle.is_rational else Fraction(float(angle) / (2 * pi))
    if width is None:
        return Turn(number._replace(angle=angle - Angle.pi(2 * floor(turns))))
    steps = turns % 1 * 2**width
    nearest = Angle.pi(2 * (rounding(steps) % 2**width), 2**width)
    if width <= _FINEST_EXACT_ANGLE or (steps.denominator == 1 and angle.is_rational):
        return Turn(Estimate(nearest), width)
    slack = number.slack + 2 * pi / 2 ** min(width, 42)
    return Turn(Estimate(Angle(radians=Fraction(float(nearest))), slack), width)


def cast(value: Value, kind: str, width: int | None) -> Value:
    """`kind` names the type, as "uint" does. Raises NotConstant for a type whose values are not followed."""
    if kind in ("duration", "stretch"):
        return as_duration(value)
    if kind == "float":
        return as_number(value)
    if kind == "bool":
        return boolean(as_fraction(value))
    if kind == "angle" and isinstance(value, Whole) and value.kind == "bit" and value.width:
        return turn(Estimate(Angle.pi(2 * value.value, 2**value.width)), width)
    if kind == "angle":
        return turn(as_number(value), width)
    if kind in ("int", "uint", "bit") and not isinstance(value, Turn):
        return whole(int(as_fraction(value)), kind, width or (1 if kind == "bit" else None))
    raise NotConstant(f"this value of the type {kind} is not followed.")


def _common_type(left: Whole, right: Whole) -> tuple[str, int | None]:
    """The wider type, or the unsigned one of two that are equally wide. Literals and bools count as plain ints."""
    if left.width is None or right.width is None or "bool" in (left.kind, right.kind):
        unsigned = any(each.kind == "uint" and each.width is None for each in (left, right))
        return "uint" if unsigned else "int", None
    wider = max(left, right, key=lambda each: (each.width or 0, each.kind != "int"))
    return wider.kind, wider.width


def whole_operation(symbol: str, left: Whole, right: Whole) -> Whole:
    """A quotient is rounded towards 0, and a remainder has the sign of the dividend."""
    a, b = left.value, right.value
    if symbol in ("<<", ">>", "**") and (b < 0 or (b > MOST_BITS and (symbol != "**" or abs(a) > 1))):
        raise OverflowError("a shift or power of integers is negative or too large")
    if symbol in ("<<", ">>"):
        return whole(a << b if symbol == "<<" else a >> b, left.kind, left.width)
    if symbol in ("/", "%"):
        quotient = int(Fraction(a, b))
        result = quotient if symbol == "/" else a - b * quotient
    else:
        result = a**b if symbol == "**" else (_ARITHMETIC | _BITWISE)[symbol](a, b)
    return whole(result, *_common_type(left, right))


def complement(value: Whole) -> Whole:
    return boolean(not value.value) if value.kind == "bool" else whole(~value.value, value.kind, value.width)


def bit_place(value: Whole, index: int) -> int:
    """Bit 0 is the lowest, and a negative index counts from the highest."""
    width = value.width or MOST_BITS
    if not (-width if value.width else 0) <= index < width:
        raise InputError(f"the index {index} lies outside its bits.")
    return index % width


def rotated(value: Whole, places: int) -> Whole:
    if value.width is None:
        raise NotConstant("bits with no width cannot be rotated.")
    shifted = value.value % (1 << value.width) << places % value.width
    return whole(shifted | shifted >> value.width, value.kind, value.width)

"""Constant expressions of OpenQASM: numbers, which stay exact in π, and durations."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from ...arithmetic.angles import Angle
from ...circuits.instructions import Duration
from ...quantities.angles import FLOAT_SLACK, Estimate, float_estimate, simplest_between
from ...support.errors import InputError, quote
from .qasm_syntax import ARGUMENT, kind_of

Value = Estimate | Duration
_LARGEST = 10**400
_EXACT_QUOTIENTS = "A quotient of integers, such as 1/2, is rounded down only as an index, a bound or an int."
_CONSTANTS = {
    **dict.fromkeys(("pi", "π"), Estimate(Angle.pi())),
    **dict.fromkeys(("tau", "τ"), Estimate(Angle.pi(2))),
    **dict.fromkeys(("euler", "ℇ"), float_estimate(math.e)),
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "log", "sqrt", "floor")},
    **{"arcsin": math.asin, "arccos": math.acos, "arctan": math.atan, "ceiling": math.ceil, "ln": math.log},
}
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "*": operator.mul, "/": operator.truediv, "%": operator.mod, "**": operator.pow,
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "&&": lambda a, b: bool(a and b), "||": lambda a, b: bool(a or b),
}  # fmt: skip


class NotConstant(InputError):
    """A value that is known only when the circuit runs."""


def rational(value: int | Fraction) -> Estimate:
    return Estimate(Angle(radians=Fraction(value)))


def plain_argument(text: str) -> Estimate:
    """The value of an argument of a plain statement."""
    sign, number, above, below = match.groups() if (match := ARGUMENT.fullmatch(text)) else ("",) * 4
    if not number:
        return Estimate(Angle.pi(int(sign + (above or "1")), int(below or 1)))
    return rational(int(sign + number)) if number.isdigit() else float_estimate(float(sign + number))


def as_number(value: Value) -> Estimate:
    if isinstance(value, Duration):
        raise InputError("a duration stands where a number is needed.")
    return value


def as_duration(value: Value) -> Duration:
    if not isinstance(value, Duration):
        raise InputError("a number stands where a duration is needed, such as 100dt or 40ns.")
    return value


def _plain(value: Value) -> Fraction | None:
    """The value of a number that holds no π or arc cosine."""
    return None if isinstance(value, Duration) or value.angle.half_turns or value.angle.arcs else value.angle.radians


def as_fraction(value: Value) -> Fraction:
    """A decimal of many digits stands for the simplest fraction that rounds to it."""
    number = as_number(value)
    if (plain := _plain(number)) is None:
        return Fraction(float(number.angle))
    slack = Fraction(number.slack)
    return simplest_between(plain - slack, plain + slack) if 0 < slack < abs(plain) / 10**9 else plain


def _computed(function: Callable[..., Any], *arguments: Estimate) -> Estimate:
    value = float(function(*(float(each.angle) for each in arguments)))
    return rational(int(value)) if value.is_integer() else Estimate(float_estimate(value).angle, FLOAT_SLACK)


def _scaled(value: Value, factor: Estimate, power: int) -> Value:
    """value·factor^power, for a factor with no π in it."""
    if isinstance(value, Duration):
        return value.times(as_fraction(factor) ** power)
    if _plain(value) is None:
        return Estimate(value.angle * as_fraction(factor) ** power, value.slack * abs(float(factor.angle)) ** power)
    scale, result = abs(float(factor.angle)), value.angle * factor.angle.radians**power
    return Estimate(result, value.slack * scale**power + abs(float(result)) * factor.slack / (scale or 1))


def _binary(symbol: str, left: Value, right: Value) -> Value:
    if symbol in ("+", "-"):
        right = _scaled(right, rational(int(symbol + "1")), 1)
        if isinstance(left, Duration):
            return left.plus(as_duration(right))
        return Estimate(left.angle + as_number(right).angle, left.slack + as_number(right).slack)
    if symbol == "*" and _plain(right) is None:
        left, right = right, left
    if symbol in ("*", "/") and (_plain(right) is not None or isinstance(left, Duration)):
        return _scaled(left, as_number(right), 1 if symbol == "*" else -1)
    if symbol not in _OPERATORS:
        raise NotConstant(f"the operator {symbol} is not read.")
    return _computed(_OPERATORS[symbol], as_number(left), as_number(right))


def _call(name: str, arguments: list[Value]) -> Estimate:
    if name == "arccos" and len(arguments) == 1 and _plain(arguments[0]) is not None:
        return Estimate(Angle.acos(as_fraction(arguments[0])))
    if name not in _FUNCTIONS:
        raise NotConstant(f"the function {quote(name)} is not read.")
    return _computed(_FUNCTIONS[name], *map(as_number, arguments))


def cast(value: Value, declared: Any) -> Value:
    """An integer type drops the fraction."""
    return rational(int(as_fraction(value))) if kind_of(declared) in ("IntType", "UintType") else value


def _leaves_a_remainder(node: Any, left: Value, right: Value) -> bool:
    """Whether it may be a division of integers, which OpenQASM would round down."""
    if node.op.name != "/" or "FloatLiteral" in (kind_of(node.lhs), kind_of(node.rhs)):
        return False
    above, below = _plain(left), _plain(right)
    return bool(above and below and above.denominator == below.denominator == 1 and above % below)


def evaluate(
    node: Any, names: Mapping[str, Value | None], duration_of: Callable[[Any], Duration], note: Callable[[str], None]
) -> Value:
    """A name that is bound to None has no constant value. `duration_of` gives the length of some statements."""

    def value_of(node: Any) -> Value:
        match kind_of(node):
            case "IntegerLiteral" | "BooleanLiteral":
                return rational(int(node.value))
            case "FloatLiteral":
                return float_estimate(node.value)
            case "DurationLiteral":
                return Duration.literal(node.value, node.unit.name)
            case "Identifier" if known := names.get(node.name, _CONSTANTS.get(node.name)):
                return known
            case "Identifier":
                raise NotConstant(f"{quote(node.name)} has no constant value.")
            case "UnaryExpression" if node.op.name == "-":
                return _scaled(value_of(node.expression), rational(-1), 1)
            case "UnaryExpression" if node.op.name == "!":
                return rational(not as_fraction(value_of(node.expression)))
            case "BinaryExpression":
                left, right = value_of(node.lhs), value_of(node.rhs)
                if _leaves_a_remainder(node, left, right):
                    note(_EXACT_QUOTIENTS)
                result = _binary(node.op.name, left, right)
                if isinstance(result, Estimate) and max(map(abs, result.angle.radians.as_integer_ratio())) > _LARGEST:
                    raise OverflowError("too many digits")
                return result
            case "FunctionCall":
                return _call(node.name.name, [value_of(argument) for argument in node.arguments])
            case "Cast":
                return cast(value_of(node.argument), node.type)
            case "DurationOf":
                return duration_of(node.target)
        raise NotConstant("an expression has no constant value.")

    try:
        return value_of(node)
    except InputError:
        raise
    except (ArithmeticError, ValueError, TypeError, RecursionError) as error:
        raise InputError(f"an expression has no finite value ({error}).") from None

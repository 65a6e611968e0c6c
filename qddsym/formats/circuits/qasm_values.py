"""Constant expressions of OpenQASM. Numbers stay exact in π."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from ...arithmetic.angles import Angle
from ...circuits.instructions import Duration
from ...quantities.angles import FLOAT_SLACK, Estimate, float_estimate
from ...quantities.times import SECONDS
from ...support.errors import InputError, quote
from . import qasm_types as types
from .qasm_syntax import ARGUMENT, kind_of
from .qasm_types import NotConstant, Turn, Value, Whole, as_duration, as_fraction, as_number, plain_value, rational

if TYPE_CHECKING:
    from openqasm3.ast import QASMNode

_LARGEST = 10**400
_ROUNDED_QUOTIENT = "A quotient of integers is an integer in OpenQASM 3, so 1/2 is 0. Write 1.0/2 for a half."
_CONSTANTS = {
    **dict.fromkeys(("pi", "π"), Estimate(Angle.pi())),
    **dict.fromkeys(("tau", "τ"), Estimate(Angle.pi(2))),
    **dict.fromkeys(("euler", "ℇ"), float_estimate(math.e)),
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "log", "sqrt", "floor")},
    **{"arcsin": math.asin, "arccos": math.acos, "arctan": math.atan, "ceiling": math.ceil, "ln": math.log},
}
BUILT_IN = {*_FUNCTIONS, "mod", "pow", "popcount", "rotl", "rotr", "real", "imag", "sizeof"}
_ON_FLOATS: dict[str, Callable[[Any, Any], Any]] = {
    "*": operator.mul, "/": operator.truediv, "%": math.fmod, "**": operator.pow,
}  # fmt: skip
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
_duration_literal = lru_cache(maxsize=4096)(Duration.literal)


def plain_argument(text: str) -> Estimate:
    """The value of an argument of a plain statement."""
    sign, number, above, below = match.groups() if (match := ARGUMENT.fullmatch(text)) else ("",) * 4
    if not number:
        return Estimate(Angle.pi(int(sign + (above or "1")), int(below or 1)))
    return rational(int(sign + number)) if number.isdigit() else float_estimate(float(sign + number))


def _computed(function: Callable[..., Any], *arguments: Estimate) -> Estimate:
    value = float(function(*(float(each.angle) for each in arguments)))
    return rational(int(value)) if value.is_integer() else Estimate(float_estimate(value).angle, FLOAT_SLACK)


def _scaled(value: Estimate, factor: Estimate, power: int) -> Estimate:
    """value·factor^power, for a factor with no π in it."""
    if plain_value(value) is None:
        return Estimate(value.angle * as_fraction(factor) ** power, value.slack * abs(float(factor.angle)) ** power)
    scale, result = abs(float(factor.angle)), value.angle * factor.angle.radians**power
    return Estimate(result, value.slack * scale**power + abs(float(result)) * factor.slack / (scale or 1))


def _float_operation(symbol: str, left: Estimate, right: Estimate) -> Estimate:
    if symbol == "*" and plain_value(right) is None:
        left, right = right, left
    if symbol in ("+", "-"):
        result = Estimate(left.angle + right.angle * int(symbol + "1"), left.slack + right.slack)
    elif symbol in ("*", "/") and plain_value(right) is not None:
        result = _scaled(left, right, 1 if symbol == "*" else -1)
    elif symbol in _ON_FLOATS:
        result = _computed(_ON_FLOATS[symbol], left, right)
    else:
        raise NotConstant(f"the operator {symbol} is read for integers and bits only.")
    parts = (*result.angle.radians.as_integer_ratio(), *result.angle.half_turns.as_integer_ratio())
    if max(map(abs, parts)) > _LARGEST:
        raise OverflowError("too many digits")
    return result


def _angle_operation(symbol: str, left: Value, right: Value) -> Value:
    """Sums and whole multiples of angles are angles, and wrap round. With a float, an angle is a float."""
    result = _float_operation(symbol, as_number(left), as_number(right))
    if isinstance(left, Turn) and isinstance(right, Turn) and symbol == "/":
        return Whole(int(as_fraction(result)), "uint")
    if symbol not in ("+", "-") and not any(isinstance(each, Whole) for each in (left, right)):
        return result
    widths = [each.width for each in (left, right) if isinstance(each, Turn)]
    width = None if None in widths else max(each or 0 for each in widths)
    return types.turn(result, width, math.floor if symbol == "/" else round)


def _in_one_unit(left: Duration, right: Duration) -> list[Fraction]:
    """The sizes of two durations, if they can be compared without a device."""
    sizes: list[dict[object, Fraction]] = [{}, {}]
    for duration, own in zip((left, right), sizes):
        for factor, term in duration.terms:
            unit, scale = ("s", SECONDS[term]) if isinstance(term, str) and term in SECONDS else (term, Fraction(1))
            own[unit] = own.get(unit, 0) + factor * scale
    if len({unit for own in sizes for unit, size in own.items() if size}) > 1:
        raise NotConstant("durations of different kinds cannot be compared before they are scheduled.")
    return [sum(own.values(), Fraction(0)) for own in sizes]


def _duration_operation(symbol: str, left: Value, right: Value) -> Value:
    if symbol in ("+", "-"):
        other = as_duration(right)
        return as_duration(left).plus(other if symbol == "+" else other.times(Fraction(-1)))
    if symbol == "/" and isinstance(right, Duration):
        above, below = _in_one_unit(as_duration(left), right)
        return rational(above / below)
    if symbol == "/":
        return as_duration(left).times(1 / as_fraction(right))
    if symbol != "*":
        raise InputError(f"the operator {symbol} does not apply to a duration.")
    return left.times(as_fraction(right)) if isinstance(left, Duration) else as_duration(right).times(as_fraction(left))


def _comparison(symbol: str, left: Value, right: Value) -> Whole:
    if isinstance(left, Duration) and isinstance(right, Duration):
        return types.boolean(_COMPARISONS[symbol](*_in_one_unit(left, right)))
    return types.boolean(_COMPARISONS[symbol](as_fraction(left), as_fraction(right)))


def _negated(value: Value) -> Value:
    if isinstance(value, Whole):
        return types.whole(-value.value, value.kind, value.width)
    if isinstance(value, Duration):
        return value.times(Fraction(-1))
    number = as_number(value)
    opposite = number._replace(angle=-number.angle)
    return types.turn(opposite, value.width) if isinstance(value, Turn) else opposite


def _as_whole(value: Value) -> Whole:
    if not isinstance(value, Whole):
        raise NotConstant("only the bits of an integer are read.")
    return value


@dataclass
class Evaluator:
    """`duration_of` gives the length of some statements. In OpenQASM 2, `all_real`, there are no integer quotients."""

    duration_of: Callable[[Any], Duration]
    note: Callable[[str], None]
    all_real: bool

    def value(self, node: QASMNode, names: Mapping[str, Value | None]) -> Value:
        """A name that is bound to None has no constant value."""
        try:
            return self._value(node, names)
        except InputError:
            raise
        except (ArithmeticError, ValueError, TypeError, RecursionError) as error:
            raise InputError(f"an expression has no finite value ({error}).") from None

    def type_of(self, node: QASMNode, names: Mapping[str, Value | None]) -> tuple[str, int | None]:
        """Its kind, such as "uint", and its width."""
        size = getattr(node, "size", None)
        width = None if size is None else int(as_fraction(self.value(size, names)))
        if width is not None and not 1 <= width <= types.MOST_BITS:
            raise NotConstant(f"values are followed only in types of 1 to {types.MOST_BITS} bits.")
        return kind_of(node).removesuffix("Type").lower(), width

    def _operation(self, symbol: str, left: Value, right: Value) -> Value:
        if symbol in _COMPARISONS:
            return _comparison(symbol, left, right)
        if symbol in ("&&", "||"):
            return types.boolean((all if symbol == "&&" else any)(map(as_fraction, (left, right))))
        if isinstance(left, Duration) or isinstance(right, Duration):
            return _duration_operation(symbol, left, right)
        if isinstance(left, Turn) or isinstance(right, Turn):
            return _angle_operation(symbol, left, right)
        if self.all_real or not (isinstance(left, Whole) and isinstance(right, Whole)):
            return _float_operation("**" if symbol == "^" and self.all_real else symbol, *map(as_number, (left, right)))
        if symbol == "**" and right.value < 0:
            return _float_operation(symbol, as_number(left), as_number(right))
        if symbol == "/" and right.value and left.value % right.value:
            self.note(_ROUNDED_QUOTIENT)
        return types.whole_operation(symbol, left, right)

    def _call(self, name: str, arguments: list[Value]) -> Value:
        match name, arguments:
            case "mod" | "pow", [left, right]:
                return self._operation("%" if name == "mod" else "**", left, right)
            case "popcount", [Whole() as bits]:
                return Whole((bits.value % (1 << (bits.width or types.MOST_BITS))).bit_count())
            case "rotl" | "rotr", [Whole() as bits, Whole() as places]:
                return types.rotated(bits, places.value if name == "rotl" else -places.value)
            case "arccos", [cosine] if plain_value(as_number(cosine)) is not None:
                return Estimate(Angle.acos(as_fraction(cosine)))
        if name not in _FUNCTIONS:
            raise NotConstant(f"the function {quote(name)} is not read.")
        return _computed(_FUNCTIONS[name], *map(as_number, arguments))

    def _value(self, node: QASMNode, names: Mapping[str, Value | None]) -> Value:
        match kind_of(node):
            case "IntegerLiteral":
                return Whole(int(node.value))
            case "BooleanLiteral":
                return types.boolean(node.value)
            case "BitstringLiteral":
                return Whole(node.value, "bit", node.width)
            case "FloatLiteral":
                return float_estimate(node.value)
            case "DurationLiteral":
                return _duration_literal(node.value, node.unit.name)
            case "Identifier" if (known := names.get(node.name, _CONSTANTS.get(node.name))) is not None:
                return known
            case "Identifier":
                raise NotConstant(f"{quote(node.name)} has no constant value.")
            case "UnaryExpression" if node.op.name == "-":
                return _negated(self._value(node.expression, names))
            case "UnaryExpression" if node.op.name == "!":
                return types.boolean(not as_fraction(self._value(node.expression, names)))
            case "UnaryExpression":
                return types.complement(_as_whole(self._value(node.expression, names)))
            case "BinaryExpression":
                return self._operation(node.op.name, self._value(node.lhs, names), self._value(node.rhs, names))
            case "IndexExpression" if isinstance(node.index, list) and len(node.index) == 1:
                bits, index = (_as_whole(self._value(each, names)) for each in (node.collection, node.index[0]))
                return Whole(bits.value >> types.bit_place(bits, index.value) & 1, "bit", 1)
            case "FunctionCall":
                return self._call(node.name.name, [self._value(argument, names) for argument in node.arguments])
            case "Cast":
                return types.cast(self._value(node.argument, names), *self.type_of(node.type, names))
            case "DurationOf":
                return self.duration_of(node.target)
        raise NotConstant("an expression has no constant value.")

"""Reading angles. A decimal stands for the simplest multiple of π that rounds to it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, isfinite, lcm, pi
from numbers import Real
from typing import NamedTuple

from ..arithmetic.angles import Angle
from ..support.errors import InputError, quote
from .expressions import parse_number

_PI = Fraction(3141592653589793238462643383279502884197, 10**39)
_LEAST_DIGITS = 3
_LARGEST_DENOMINATOR = 3600
_NEAR_A_RIGHT_ANGLE = 1e-6
_LARGEST_ANGLE = 1e6
_SIMPLE_DENOMINATOR = 36
_SIMPLE_STEP = Fraction(1, 4)  # In degrees. Simple differences are looked for among its multiples.
FLOAT_SLACK = 1e-12
_DEGREES_IN = {"quarter": 90, "half": 180, "whole": 360}
_SYMBOL = re.compile(r"pi|a(?:rc)?cos\(([^()]*)\)")
_WITH_UNIT = re.compile(r"(.*?)\s*(°|º|deg(?:rees?)?|rad(?:ians?)?)?", re.DOTALL)


class Estimate(NamedTuple):
    """An angle whose plain radians may be off by up to `slack`."""

    angle: Angle
    slack: float = 0.0


def decimal_slack(text: str) -> float:
    """Half a unit in the last place of a decimal of three or more digits. Anything else is exact."""
    if not re.search("[.eE]", text):
        return 0.0
    _, digits, exponent = Decimal(text).as_tuple()
    return max(10.0 ** min(int(exponent), 300) / 2, FLOAT_SLACK) if len(digits) >= _LEAST_DIGITS else 0.0


def float_estimate(value: float) -> Estimate:
    """A float counts as the shortest decimal that gives it."""
    if not isfinite(value):
        raise InputError(f"the number {value} is not finite.")
    text = repr(float(value)).removesuffix(".0")
    return Estimate(Angle(radians=Fraction(text)), decimal_slack(text))


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator from `low` to `high`, by continued fractions."""
    if ceil(low) <= high:
        return Fraction(round((low + high) / 2))
    whole = floor(low)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))


class AngleReader:
    """Turns written angles into exact ones, and remembers what it assumed. With `exact`, it assumes nothing."""

    def __init__(self, exact: bool = False) -> None:
        self.exact = exact
        self._assumed: dict[str, Fraction] = {}
        self._like_radians: str | None = None
        self._together: dict[Fraction, Fraction] = {}  # For some angles in degrees, what they stand for.

    @property
    def has_moved(self) -> bool:
        """Whether any angle was taken for another than the one written."""
        return bool(self._assumed)

    def notes(self) -> list[str]:
        readings = [f"{written} as {Angle(half_turns)}" for written, half_turns in self._assumed.items()]
        more = f", and {len(readings) - 3:,} more" * (len(readings) > 3)
        text = f"Decimal angles are read as the simplest multiples of π that fit: {', '.join(readings[:3])}{more}."
        warning = f"The angle {self._like_radians} is read in degrees. If it is in radians, say so with (rad)."
        notes = [text] if readings else []
        if self._like_radians:
            notes.append(warning)
        return notes

    def _simplest(self, half_turns: Fraction, slack: float) -> Fraction | None:
        """Both arguments are in units of π."""
        nearest = Fraction(round(2 * half_turns), 2)
        if abs(half_turns - nearest) * pi < _NEAR_A_RIGHT_ANGLE:
            return nearest
        if not slack:
            return None
        found = simplest_between(half_turns - Fraction(slack), half_turns + Fraction(slack))
        return found if found.denominator <= _LARGEST_DENOMINATOR else None

    def resolve(self, estimate: Estimate, computed: bool = False) -> Angle:
        """The last digits of a `computed` float are noise, and get no note."""
        angle, slack = estimate
        if abs(angle.radians) + abs(angle.half_turns) > _LARGEST_ANGLE:
            raise InputError(f"an angle is over the limit of {_LARGEST_ANGLE:,.0f} radians.")
        found = None if self.exact or not angle.radians else self._simplest(angle.radians / _PI, slack / pi)
        if found is None:
            return angle
        if not computed or abs(found * _PI - angle.radians) > 1000 * FLOAT_SLACK:
            self._assumed[repr(float(angle.radians))] = found
        return Angle(angle.half_turns + found, arcs=angle.arcs)

    def of_float(self, radians: float) -> Angle:
        return self.resolve(float_estimate(radians), computed=True)

    def _alone(self, degrees: Fraction, slack: float) -> Fraction:
        """What an angle in degrees stands for by itself, in units of π."""
        found = None if self.exact or degrees.denominator == 1 else self._simplest(degrees / 180, slack / 180)
        return degrees / 180 if found is None else found

    def keep_differences(self, cells: Iterable[object]) -> None:
        """Phases in degrees that differ by a simple angle, such as 5.7 and 185.7, will move together or not at all."""
        slacks = dict(filter(None, map(_decimal_degrees, cells)))
        whole_steps = len({degrees % 1 for degrees in slacks}) == 1
        classes: dict[Fraction, list[Fraction]] = {}
        for degrees in slacks:
            classes.setdefault(degrees % (1 if whole_steps else _SIMPLE_STEP), []).append(degrees)
        for members in (each for own in classes.values() for each in _linked(own, whole_steps) if len(each) > 1):
            shifts = {self._alone(degrees, slacks[degrees]) - degrees / 180 for degrees in members}
            room = min(slacks[degrees] for degrees in members) / 180
            fitting = [Fraction(0), *(shift for shift in sorted(shifts) if abs(shift) <= room)]
            best = min(fitting, key=lambda shift: lcm(*((each / 180 + shift).denominator for each in members)))
            self._together.update((degrees, degrees / 180 + best) for degrees in members)

    def _of_degrees(self, degrees: Fraction, slack: float, text: str) -> Angle:
        if degrees.denominator > 1 and abs(degrees) < 7:
            self._like_radians = text
        found = self._together[degrees] if degrees in self._together else self._alone(degrees, slack)
        if found != degrees / 180:
            self._assumed[f"{text}°"] = found
        return Angle(found)

    def of_cell(self, value: object, usual_unit: str | None) -> Angle:
        """In degrees, unless the `usual_unit` is another, or the cell says rad or holds pi or acos."""
        if isinstance(value, Angle):
            return value
        if isinstance(value, bool) or not (isinstance(value, str | Real | Decimal) or hasattr(value, "free_symbols")):
            raise InputError(f"{quote(value)} is not an angle.")
        match = _WITH_UNIT.fullmatch(str(value).strip().lower().replace("π", "pi"))
        text, unit = (match[1], match[2]) if match else ("", None)
        radians = unit.startswith("rad") if unit else usual_unit == "rad"
        if _SYMBOL.search(text):
            if usual_unit in ("half", "whole") and not unit:
                raise InputError(f"{quote(value)} holds pi, but its heading says that it counts multiples of pi.")
            angle = _linear_in_symbols(text)
            if angle.radians and not radians:
                raise InputError(f"{quote(value)} mixes degrees with pi or acos. Write all of it in radians.")
            return self.resolve(Estimate(angle))
        number = _rational(text)
        slack = decimal_slack(text.replace("−", "-")) if parse_number(text).rounded else 0.0
        if radians:
            return self.resolve(Estimate(Angle(radians=number), slack))
        if not unit and (degrees := _DEGREES_IN.get(usual_unit or "")):
            number, slack, text = degrees * number, degrees * slack, f"{float(degrees * number):g}"
        return self.resolve(Estimate(self._of_degrees(number, slack, text)))


def _decimal_degrees(cell: object) -> tuple[Fraction, float] | None:
    """The value and the slack of a cell that is a decimal, and no whole number."""
    match = _WITH_UNIT.fullmatch(str(cell).strip().lower().replace("−", "-"))
    if not match or (match[2] or "").startswith("rad") or not re.fullmatch(r"[-+]?[0-9]{0,9}\.[0-9]{1,30}", match[1]):
        return None
    return (Fraction(match[1]), decimal_slack(match[1])) if Fraction(match[1]).denominator > 1 else None


def _linked(phases: list[Fraction], all_together: bool) -> list[list[Fraction]]:
    """The groups of those that differ by simple angles. Rounded multiples of other angles rarely do so by chance."""
    groups: dict[Fraction, list[Fraction]] = {}
    for phase in phases:
        near = (first for first in groups if all_together or ((phase - first) / 180).denominator <= _SIMPLE_DENOMINATOR)
        groups.setdefault(next(near, phase), []).append(phase)
    return list(groups.values())


def _rational(text: str) -> Fraction:
    number = parse_number(text).value
    if not number.is_rational:
        raise InputError(f"{quote(text)} is not a rational number, as an angle or a cosine must be.")
    return number.fraction()


def _linear_in_symbols(text: str) -> Angle:
    """A sum of multiples of pi and of arc cosines. Each multiple is found by putting numbers in their places."""
    spelled = re.sub(r"(?<=[0-9.)])\s*(?=pi|a(?:rc)?cos)", "*", text)
    symbols = {m[0]: Angle.pi() if m[1] is None else Angle.acos(_rational(m[1])) for m in _SYMBOL.finditer(spelled)}

    def value_at(point: dict[str, int]) -> Fraction:
        return _rational(_SYMBOL.sub(lambda match: f"({point.get(match[0], 0)})", spelled))

    try:
        constant = value_at({})
        multiples = {symbol: value_at({symbol: 1}) - constant for symbol in symbols}
        point = {symbol: 1009**power for power, symbol in enumerate(symbols, 1)}
        linear = value_at(point) == constant + sum(multiples[symbol] * point[symbol] for symbol in symbols)
    except InputError:
        linear = False
    if not linear:
        raise InputError(f"{quote(text)} is not an angle. Write it like 90, pi/2, 2*pi/3 or 3*acos(-1/4).")
    return sum((symbols[symbol] * multiple for symbol, multiple in multiples.items()), Angle(radians=constant))

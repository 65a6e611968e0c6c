"""The grammar of a number in a file. Nothing here evaluates Python.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = {"+" | "-"} atom ["^" signed]
atom    = decimal | "pi" | "(" sum ")" | ("sqrt" | "sin" | "cos") "(" sum ")" | "root" "(" polynomial "," sum ")"

The * may be left out before pi, sqrt, sin and cos, but not after a /. sin^2(x) is sin(x)^2.
A polynomial is a sum too, in x and decimals. It may leave out the * before x.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from ..arithmetic.algebraic import root_near, square_root
from ..arithmetic.exact import Exact, cos_pi, sin_pi
from ..support.errors import InputError, LimitError, quote
from ..support.limits import MAX_ALGEBRAIC_DEGREE, MAX_LENGTH_BITS

MAX_CHARACTERS = 10_000
MAX_NESTING = 30
MAX_EXPONENT = 400
MAX_LITERAL_DIGITS = 2000
_MAX_TOTAL_BITS = 200_000
_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_DECIMAL}|[a-z_]+|\*\*|\S")
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "π": " pi "})
_FLAT_POWER = re.compile(r"(?:^|[×·*] *)10 ?[-−–] ?[0-9]{1,3}$|\.[0-9]+ *[×·] *10[0-9]{1,2}$")
_EXAMPLES = "Write it like 25, 0.25, 1/3, (2-sqrt(2))/4 or sin(pi/8)^2."


class Number(NamedTuple):
    """A value, and for a bare decimal, which may be a rounded image of something, a unit in its last place."""

    value: Exact
    last_place: Fraction | None = None

    @property
    def rounded(self) -> bool:
        return self.last_place is not None


class _Value(NamedTuple):
    """factor · π^power"""

    factor: Exact
    power: int = 0


@lru_cache(maxsize=4096)
def parse_number(text: str, examples: str = _EXAMPLES) -> Number:
    clean = text.strip().lower().translate(_SPELLINGS)
    try:
        if len(clean) > MAX_CHARACTERS:
            raise LimitError(f"it is longer than {MAX_CHARACTERS:,} characters")
        if re.fullmatch(r"[0-9]+/[0-9]+/[0-9]+|[0-9]{4}-[0-9]{2}-[0-9]{2}.*|[0-9]{2}-[0-9]{2}-[0-9]{2,4}", clean):
            raise InputError("it looks like a date, which a spreadsheet may have made of a fraction")
        if _FLAT_POWER.search(text.strip()):
            raise InputError("it may be a power of ten that has lost its superscript. Write the exponent like 9.5e-2")
        value = _Parser(_TOKEN.findall(clean)).whole()
    except LimitError as error:
        raise LimitError(f"{quote(text)} is too large to read: {_clause(error)}.") from None
    except (InputError, ZeroDivisionError) as error:
        raise InputError(f"{quote(text)} is not a number: {_clause(error)}. {examples}") from None
    if re.fullmatch(f"[-+]?{_DECIMAL}", clean) and re.search("[.e]", clean):
        return Number(value, _last_place(Decimal(clean)))
    return Number(value)


def _last_place(written: Decimal) -> Fraction:
    """Programs print floats with 17 to 19 digits, of which only those of the shortest spelling were ever given."""
    digits = len(written.as_tuple().digits)
    if 17 <= digits <= 19 and Decimal(f"{float(written):.{digits - 1}e}") == written:
        written = Decimal(repr(float(written)))
    return Fraction(10) ** int(written.as_tuple().exponent)


def _clause(error: Exception) -> str:
    text = str(error).rstrip(".")
    return text[0].lower() + text[1:]


def _within_limits(number: Exact, power: int = 1) -> Exact:
    bits = number.bits * power
    if bits > MAX_LENGTH_BITS or bits * number.field_degree > _MAX_TOTAL_BITS:
        raise LimitError(f"it needs integers over the limit of {MAX_LENGTH_BITS:,} bits")
    return number


def _small_polynomial(polynomial: fmpq_poly, power: int = 1) -> fmpq_poly:
    if polynomial.degree() * power > MAX_ALGEBRAIC_DEGREE:
        raise LimitError(f"a polynomial's degree is over the limit of {MAX_ALGEBRAIC_DEGREE}")
    if max(polynomial.numer().height_bits(), polynomial.denom().bit_length()) * power > MAX_LENGTH_BITS:
        raise LimitError(f"it needs integers over the limit of {MAX_LENGTH_BITS:,} bits")
    return polynomial


def _without_pi(value: _Value) -> Exact:
    if value.power and value.factor:
        raise InputError("pi may stand only inside sin or cos")
    return value.factor


def _rational(value: _Value, power: int, complaint: str) -> Fraction:
    if not value.factor.is_rational or (value.factor and value.power != power):
        raise InputError(complaint)
    return value.factor.fraction()


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self.tokens, self.depth = tokens[::-1], 0

    def take(self, *choices: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in choices else None

    def unexpected(self) -> InputError:
        return InputError(f"{quote(self.tokens[-1])} is unexpected" if self.tokens else "it is incomplete")

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise self.unexpected()

    def whole(self) -> Exact:
        value = self.sum()
        if self.tokens:
            raise self.unexpected()
        return _without_pi(value)

    def sum(self) -> _Value:
        total = self.product()
        while operator := self.take("+", "-"):
            term = self.product()
            if term.power != total.power and term.factor and total.factor:
                raise InputError("an angle must be a rational multiple of pi")
            factor = total.factor + term.factor if operator == "+" else total.factor - term.factor
            total = _Value(_within_limits(factor), total.power if total.factor else term.power)
        return total

    def product(self) -> _Value:
        total = self.signed()
        operator: str | None = None
        while operator := self.take("*", "/") or self.unwritten_product(operator):
            term, exponent = self.signed(), 1 if operator == "*" else -1
            factor = total.factor * term.factor**exponent
            total = _Value(_within_limits(factor), total.power + exponent * term.power)
        return total

    def unwritten_product(self, operator_before: str | None) -> str | None:
        follows = bool(self.tokens) and self.tokens[-1] in ("pi", "sqrt", "sin", "cos")
        return "*" if follows and operator_before != "/" else None

    def signed(self) -> _Value:
        with self.deeper():
            return self.power()

    def power(self) -> _Value:
        sign = 1
        while operator := self.take("+", "-"):
            sign = -sign if operator == "-" else sign
        value = self.atom()
        if self.take("^", "**"):
            exponent = _rational(self.signed(), 0, "an exponent must be a whole number")
            if exponent.denominator != 1:
                raise InputError("an exponent must be a whole number")
            if abs(exponent) > MAX_EXPONENT:
                raise LimitError(f"an exponent is over {MAX_EXPONENT}")
            base = value.factor if exponent >= 0 else 1 / value.factor
            power = abs(int(exponent))
            value = _Value(_within_limits(_within_limits(base, power) ** power), value.power * int(exponent))
        return value if sign > 0 else _Value(-value.factor, value.power)

    def bracketed(self) -> _Value:
        self.expect("(")
        value = self.sum()
        self.expect(")")
        return value

    def root(self) -> Exact:
        self.expect("(")
        polynomial = self.polynomial()
        self.expect(",")
        near = _without_pi(self.sum())
        self.expect(")")
        return root_near(tuple(map(int, polynomial.numer().coeffs())), near)

    def polynomial(self) -> fmpq_poly:
        total, sign = fmpq_poly(), self.take("+", "-") or "+"
        while True:
            term = self.polynomial_factor()
            while (operator := self.take("*", "/")) or self.tokens[-1:] == ["x"]:
                factor = self.polynomial_factor()
                if operator == "/" and factor.degree() > 0:
                    raise InputError("a polynomial cannot be divided by x")
                term = _small_polynomial(term / factor[0] if operator == "/" else term * factor)
            total = _small_polynomial(total + term if sign == "+" else total - term)
            if not (sign := self.take("+", "-") or ""):
                return total

    def polynomial_factor(self) -> fmpq_poly:
        with self.deeper():
            if self.take("x"):
                base = fmpq_poly([0, 1])
            elif self.take("("):
                base = self.polynomial()
                self.expect(")")
            else:
                base = fmpq_poly(
                    [fmpq(*_rational(self.atom(), 0, "a coefficient must be rational").as_integer_ratio())]
                )
        if not self.take("^", "**"):
            return base
        exponent = _rational(self.atom(), 0, "an exponent must be a whole number")
        if exponent.denominator != 1 or exponent < 0:
            raise InputError("an exponent in a polynomial must be a whole number")
        return _small_polynomial(base, int(exponent)) ** int(exponent)

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise LimitError(f"it nests more than {MAX_NESTING} deep")
        yield
        self.depth -= 1

    def atom(self) -> _Value:
        if self.take("pi"):
            return _Value(Exact(1), 1)
        if self.take("sqrt"):
            return _Value(_within_limits(square_root(_without_pi(self.bracketed()))))
        if self.take("root"):
            return _Value(_within_limits(self.root()))
        if name := self.take("sin", "cos"):
            with self.deeper():
                power = (
                    _rational(self.atom(), 0, "an exponent must be a whole number") if self.take("^") else Fraction(1)
                )
            if power not in range(1, 10):
                raise InputError(f"the power of {name} must be from 1 to 9")
            angle = _rational(self.bracketed(), 1, "an angle must be a rational multiple of pi")
            return _Value(_within_limits((sin_pi if name == "sin" else cos_pi)(angle % 2) ** int(power)))
        if not self.tokens or not re.fullmatch(_DECIMAL, self.tokens[-1]):
            return self.bracketed()
        literal = self.tokens.pop()
        if len(literal) > MAX_LITERAL_DIGITS or abs(int(literal.partition("e")[2] or 0)) > MAX_EXPONENT:
            raise LimitError(f"it has over {MAX_LITERAL_DIGITS:,} digits or an exponent over {MAX_EXPONENT}")
        return _Value(Exact(Fraction(literal)))

"""Terms as equations for reading: grouped by Pauli, with common factors taken out, in text or in LaTeX."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, groupby
from math import gcd, lcm

from ..arithmetic.forms import Form
from ..arithmetic.formulas import Factor, Formula, Monomial, OfAnAngle, Rank, digits, inverse_of, monomial_of
from ..support import latex
from ..support.latex import points
from .terms import Term

Summand = list[str]
"""Its sign, which may be empty, and then the pieces between which a line may break."""

_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_GREEK = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "rho",
    "sigma",
    "tau",
    "phi",
    "chi",
    "psi",
    "omega",
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Pi",
    "Sigma",
    "Phi",
    "Psi",
    "Omega",
]
_COLUMN_POINTS = 218
"""RevTeX's column has 246 points. The equals sign takes 14 of them, and the rest is for errors of `points`."""
_NUMBER_POINTS = 30
"""What the equation's number takes from the last line."""
_TEXT_COLUMNS = 110


class Text:
    """How each thing is written."""

    minus, times, tensor, opening, closing = "−", "·", "⊗", "(", ")"

    def name(self, name: str) -> str:
        return name

    def power(self, base: str, exponent: int) -> str:
        return base if exponent == 1 else base + str(exponent).translate(_SUPERSCRIPTS)

    def number(self, value: Form | OfAnAngle, text: str) -> str:
        plain = re.sub(r"sqrt\(([0-9]+)\)", r"√\1", text).replace("sqrt", "√").replace("*pi", "π").replace("pi", "π")
        return plain.replace("*", "·").replace(" - ", " − ")

    def fraction(self, above: list[str], below: list[str]) -> str:
        top, bottom = "·".join(above) or "1", "·".join(below)
        return f"({top}/({bottom}))" if len(below) > 1 else f"({top}/{bottom})"

    def pauli(self, string: str) -> str:
        return f"σ{string.lower()}" if len(string) == 1 else string

    def nest(self, text: str) -> str:
        return text.replace(" - ", " − ")

    def factor(self, factor: Factor, power: int) -> str:
        if isinstance(factor.value, Formula):
            base = self.opening + joined(self.sum(factor.value.terms)) + self.closing
        elif factor.value is not None:
            base = self.number(factor.value, factor.text)
        else:
            base = "i" if factor.rank == Rank.IMAGINARY else self.name(factor.text)
        return self.power(base, power)

    def product(self, value: Fraction, monomial: Monomial, rest: Sequence[str] = ()) -> Summand:
        """A fraction takes the i and all that divides. Other factors follow it."""
        above = [digits(abs(value.numerator))] if abs(value.numerator) != 1 else []
        above += [self.factor(*each) for each in monomial if each[0].rank == Rank.IMAGINARY]
        below = [digits(value.denominator)] if value.denominator != 1 else []
        below += [self.factor(factor, -power) for factor, power in monomial if power < 0]
        factors = [self.fraction(["".join(above)] if above else [], below)] if below else ["".join(above)] * bool(above)
        factors += [self.factor(*each) for each in monomial if each[1] > 0 and each[0].rank != Rank.IMAGINARY]
        first, *others = [*factors, *rest] or ["1"]
        return [self.minus if value < 0 else "+", first, *(self.times + each for each in others)]

    def sum(self, terms: Iterable[tuple[int, Monomial]]) -> list[Summand]:
        """Numbers that multiply the same symbols are gathered."""
        found = []
        for symbols, own in groupby(terms, lambda term: tuple(each for each in term[1] if each[0].rank == Rank.SYMBOL)):
            if len(listed := list(own)) > 1 and symbols:
                found += self._factored(listed)
            else:
                found += (self.product(Fraction(whole), monomial) for whole, monomial in listed)
        return found

    def _factored(self, terms: Sequence[tuple[int, Monomial]], after: str = "", denominator: int = 1) -> list[Summand]:
        """The sum, with its common factor in front, times a last factor."""
        common, monomial, (rest,) = common_factor([Formula(tuple(terms), denominator)])
        if len(rest) == 1:
            return [self.product(common, monomial, [after] if after else [])]
        return self.bracketed(self.product(common, monomial), self.times, self.sum(rest), after)

    def bracketed(self, before: Summand, joint: str, summands: list[Summand], after: str = "") -> list[Summand]:
        """The summands in brackets, between a product and a last factor."""
        (sign, first, *rest), *others = summands
        opened = self.opening + sign * (sign != "+") + first
        is_bare = before[1:] == ["1"]
        found = [[before[0], opened, *rest] if is_bare else [*before, joint + opened, *rest], *others]
        found[-1] = [*found[-1][:-1], found[-1][-1] + self.closing, *([self.times + after] if after else [])]
        return found

    def group(self, terms: list[Term]) -> list[Summand]:
        """The terms of one Pauli, as common factor · σ ⊗ (the rest)."""
        pauli = self.pauli(terms[0].pauli) if terms[0].pauli.strip("I") else ""
        if len(terms) == 1:
            operator = self.tensor.join(filter(None, [pauli, self.nest(terms[0].bath)]))
            return self._factored(terms[0].formula.terms, operator, terms[0].formula.denominator)
        common, monomial, rests = common_factor([term.formula for term in terms])
        inside = (self._factored(own, self.nest(t.bath)) if t.bath else self.sum(own) for t, own in zip(terms, rests))
        front = self.product(common, monomial, [pauli] if pauli else [])
        return self.bracketed(front, self.tensor if pauli else self.times, list(chain.from_iterable(inside)))

    def summands(self, terms: Iterable[Term]) -> Iterator[Summand]:
        return chain.from_iterable(self.group(list(own)) for _, own in groupby(terms, lambda term: term.pauli))


class Latex(Text):
    minus, times, tensor, opening, closing = "-", r"\,", r"\otimes ", r"\bigl(", r"\bigr)"

    def name(self, name: str) -> str:
        """What follows the first letter, a Greek name or an underscore is a subscript."""
        match = re.fullmatch(rf"({'|'.join(_GREEK)}|[^_]+(?=_)|.)_?(.*)", name, re.DOTALL)
        head, tail = match.groups() if match else (name, "")
        return self._letters(head) + (f"_{{{self._letters(tail, True)}}}" if tail else "")

    def _letters(self, text: str, is_subscript: bool = False) -> str:
        if text in _GREEK:
            return f"{{\\{text}}}"
        if not (text.isascii() and text.isalnum()):
            return "".join(self._greek_or_text(sign) for sign in text)
        return rf"\mathrm{{{text}}}" if len(text) > 1 and not (is_subscript and len(text) < 3) else text

    def _greek_or_text(self, sign: str) -> str:
        *kind, word = unicodedata.name(sign, "?").replace("LAMDA", "LAMBDA").split()
        word = word.capitalize() if "CAPITAL" in kind else word.lower()
        return f"{{\\{word}}}" if "GREEK" in kind and word in _GREEK else rf"\text{{{latex.verbatim(sign)}}}"

    def power(self, base: str, exponent: int) -> str:
        if exponent == 1:
            return base
        return rf"\bigl({base}\bigr)^{{{exponent}}}" if base.startswith(r"\cos\frac") else f"{base}^{{{exponent}}}"

    def number(self, value: Form | OfAnAngle, text: str) -> str:
        if isinstance(value, Form):
            return value.latex().replace(r"\frac", r"\tfrac")
        functions = re.sub(r"\b(cos|sin|pi)\b", r"\\\1 ", text).replace("acos", r"\arccos")
        return functions.replace("*", r"\,").replace(r"\pi ", r"{\pi}")

    def fraction(self, above: list[str], below: list[str]) -> str:
        return rf"\frac{{{''.join(above) or 1}}}{{{self.times.join(below)}}}"

    def pauli(self, string: str) -> str:
        if len(string) == 1:
            return rf"\sigma_{string.lower()}"
        return "".join(f"{letter}_{{{qubit}}}" for qubit, letter in enumerate(string) if letter != "I")

    def nest(self, text: str) -> str:
        return re.sub(r"\w+|[{}]", lambda token: "\\" + token[0] if token[0] in "{}" else self.name(token[0]), text)


def common_factor(formulas: list[Formula]) -> tuple[Fraction, Monomial, list[list[tuple[int, Monomial]]]]:
    """What is left of each formula has whole numbers and no negative powers, and the first starts with a plus."""
    denominator = lcm(*(each.denominator for each in formulas))
    scaled = [[(whole * denominator // each.denominator, own) for whole, own in each.terms] for each in formulas]
    flat = [term for terms in scaled for term in terms]
    common = gcd(*(whole for whole, _ in flat)) * (1 if flat[0][0] > 0 else -1)
    powers = [dict(own) for own in {own for _, own in flat}]
    least = monomial_of((factor, min(own.get(factor, 0) for own in powers)) for factor in set().union(*powers))
    inverse = inverse_of(least)
    rests = [[(whole // common, monomial_of(own, inverse)) for whole, own in terms] for terms in scaled]
    return Fraction(common, denominator), least, rests


def _written(summand: Summand, is_first: bool) -> str:
    sign, *pieces = summand
    return (sign * (sign != "+") if is_first else f" {sign} ") + "".join(pieces)


def joined(summands: Iterable[Summand]) -> str:
    return "".join(_written(each, place == 0) for place, each in enumerate(summands)) or "0"


def _pieces(summands: Iterable[Summand], style: Text) -> Iterator[tuple[int, str]]:
    """Each with the cost of a break before it, which grows inside brackets. A sign is cheaper than a factor."""
    depth = 0
    for place, (sign, first, *factors) in enumerate(summands):
        for position, piece in enumerate([_written([sign, first], place == 0), *factors]):
            yield 2 * depth + (position > 0), piece
            depth += piece.count(style.opening) - piece.count(style.closing)


def _lines(pieces: Iterable[tuple[int, str]], width: Callable[[str], float], room: float) -> Iterator[list[str]]:
    """A line that overflows ends at the last of its cheapest breaks."""
    line: list[tuple[int, str, float]] = []
    for cost, piece in pieces:
        line.append((cost, piece, width(piece)))
        while len(line) > 1 and sum(size for *_, size in line) > room:
            cut = min(range(1, len(line)), key=lambda place: (line[place][0], -place))
            yield [text for _, text, _ in line[:cut]]
            line = line[cut:]
    yield [text for _, text, _ in line] or ["0"]


def text_equation(left: str, terms: Iterable[Term]) -> str:
    style = Text()
    lines = _lines(_pieces(style.summands(terms), style), len, _TEXT_COLUMNS - len(left))
    return f"{left} = " + f"\n{' ' * len(left)} ".join("".join(line).strip() for line in lines)


def latex_rows(left: str, terms: Iterable[Term], numbered: bool = True) -> str:
    """The rows of an align environment that fit one of RevTeX's two columns."""
    style = Latex()
    pieces = list(_pieces(style.summands(terms), style))
    last = pieces[-1][1] if pieces else ""

    def width(piece: str) -> float:
        return points(piece) + _NUMBER_POINTS * (piece is last)

    first, *others = ("".join(line).strip() for line in _lines(pieces, width, _COLUMN_POINTS - points(left)))
    continued = (
        r"\quad\times " + each.removeprefix(style.times) if each.startswith(style.times) else each for each in others
    )
    rows = [f"{left} ={{}}& {first}", *(f"&{{}} {each}" for each in continued)]
    return (" \\nonumber \\\\\n" if numbered else " \\\\\n").join(rows)

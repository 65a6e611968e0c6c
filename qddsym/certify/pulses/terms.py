"""Single terms of a series, in closed form, as digits, and as LaTeX."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, cast

from flint import arb, arb_poly

from ...arithmetic.balls import approximate, bits_for, decimal_text, ends, rational_ball
from ...arithmetic.exact import Exact
from ...pauli import Word, word_text
from .rings import Polynomials
from .series import UNITS, Series

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LATEX = {"π": r"\pi", "ε": r"\varepsilon", "Δ": r"\Delta"}
Powers = Iterable[tuple[str, int]]


class Monomial(NamedTuple):
    """ε^flip Δ^detuning times a word of the bath, latest letter first."""

    flip: int
    detuning: int
    word: Word

    @property
    def degree(self) -> int:
        return self.flip + self.detuning + len(self.word)

    @property
    def powers(self) -> list[tuple[str, int]]:
        return [("ε", self.flip), ("Δ", self.detuning)]

    def squared(self) -> Monomial:
        """For one without a word."""
        return Monomial(2 * self.flip, 2 * self.detuning, ())

    def __str__(self) -> str:
        parts = _plain_powers(self.powers)
        if self.word:
            parts.append(word_text(self.word, 1))
        return " ".join(parts)

    def latex(self) -> str:
        return _Notation(latex=True).symbols(self.powers, self.word)


class ShapeMonomial(NamedTuple):
    """e_x^x e_y^y e_z^z, where each pulse is the ideal one times a rotation by the small vector e."""

    x: int
    y: int
    z: int

    @property
    def degree(self) -> int:
        return sum(self)

    @property
    def powers(self) -> list[tuple[str, int]]:
        return list(zip(("e_x", "e_y", "e_z"), self))

    @property
    def word(self) -> Word:
        return ()

    def squared(self) -> ShapeMonomial:
        return ShapeMonomial(*(2 * power for power in self))

    def __str__(self) -> str:
        return " ".join(_plain_powers(self.powers))

    def latex(self) -> str:
        return _Notation(latex=True).powers(self.powers)


def _plain_powers(powers: Powers) -> list[str]:
    return [f"{symbol}^{power}" if power > 1 else symbol for symbol, power in powers if power]


class _Notation(NamedTuple):
    """How a product is written: as text with superscripts, or as LaTeX."""

    latex: bool

    def powers(self, powers: Powers) -> str:
        if self.latex:
            return " ".join(_LATEX.get(symbol, symbol) + f"^{{{n}}}" * (n > 1) for symbol, n in powers if n > 0)
        return "".join(symbol + str(n).translate(_SUPERSCRIPTS) * (n > 1) for symbol, n in powers if n > 0)

    def symbols(self, powers: Powers, word: Word) -> str:
        letters = word_text(word, 1)
        bath = (f" B_{{{letters}}}" if self.latex else f" B_{letters}") if word else ""
        return (self.powers(powers) + bath).strip()

    def factor(self, value: Exact) -> str:
        """An irrational number, ready for symbols to follow it. In LaTeX, one with a denominator needs no brackets."""
        if not self.latex:
            return f"({value!r})".replace("*", "").replace("pi", "π")
        code = value.form().latex()
        return f"{code} " if code.startswith(r"\frac") else rf"\bigl({code}\bigr) "

    def product(self, value: Exact, powers: Powers, word: Word = ()) -> str:
        """value times the powers, of which the negative ones go below the line."""
        listed = list(powers)
        above, below = self.symbols(listed, word), self.powers((symbol, -n) for symbol, n in listed)
        sign, size = "-" * (value < 0), abs(value)
        if size.is_rational:
            numerator, denominator = size.fraction().as_integer_ratio()
            above = above if numerator == 1 and above else f"{numerator}{above}"
            below = str(denominator) * (denominator > 1) + below
        else:
            above = self.factor(size) + above
        if self.latex:
            return sign + (rf"\frac{{{above}}}{{{below}}}" if below else above)
        return sign + above + (f"/{below}" if below.isdecimal() or below[:1] == "π" else f"/({below})") * bool(below)


def signed_sum(parts: Iterable[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ")


@dataclass(frozen=True)
class Term:
    """A monomial with its coefficient Σ value·π^i·W^j, over the `parts` {(i, j): value}. None of them is zero."""

    monomial: Monomial | ShapeMonomial
    parts: dict[tuple[int, int], Exact]

    @property
    def width_powers(self) -> list[int]:
        return sorted({power for _, power in self.parts})

    def _digits_of(self, width_power: int, digits: int) -> str:
        def enclose() -> arb:
            return sum((c.ball() * arb.pi() ** i for (i, j), c in self.parts.items() if j == width_power), arb(0))

        return decimal_text(approximate(enclose, bits_for(digits)), digits)

    def decimal(self, digits: int = 6) -> str:
        """The coefficient to so many correct digits: a number or, for an unknown width, a polynomial in W."""
        return signed_sum(self._digits_of(j, digits) + "*W" * (j > 0) + f"**{j}" * (j > 1) for j in self.width_powers)

    @property
    def has_one_sign(self) -> bool:
        """Whether all the powers of W have factors of one sign, so that it is zero for no W > 0."""
        return len({self._digits_of(power, 1).startswith("-") for power in self.width_powers}) == 1

    def ball(self, width: Fraction) -> arb:
        return sum((c.ball() * arb.pi() ** i * rational_ball(width**j) for (i, j), c in self.parts.items()), arb(0))

    @property
    def exact(self) -> str:
        """The coefficient, as text that sympy.sympify reads."""
        return " + ".join(
            f"({value.form().text()})" + f"*pi**({i})" * bool(i) + f"*W**{j}" * bool(j)
            for (i, j), value in self.parts.items()
        )

    def written(self, latex: bool = False) -> str:
        """The whole term, such as π²ε²/2."""
        notation, monomial = _Notation(latex), self.monomial
        if len(self.parts) == 1:
            (((i, j), value),) = self.parts.items()
            return notation.product(value, [("π", i), ("W", j), *monomial.powers], monomial.word)
        total = signed_sum(notation.product(value, [("π", i), ("W", j)]) for (i, j), value in self.parts.items())
        symbols = notation.symbols(monomial.powers, monomial.word)
        return rf"\bigl({total}\bigr) {symbols}" if latex else f"({total}){symbols}"


@dataclass(frozen=True)
class EnclosedTerm:
    """A monomial whose coefficient lies in a ball that excludes zero. It has no closed form."""

    monomial: Monomial
    low: Fraction
    high: Fraction

    def decimal(self, digits: int = 6) -> str:
        """As many of these digits as the enclosure gives."""
        while digits > 1 and (self.high - self.low) * 10 ** (digits + 1) > abs(self.low):
            digits -= 1
        return decimal_text((self.low + self.high) / 2, digits)


def _monomial(degree: int, word: Word, ratio_power: int) -> Monomial:
    return Monomial(degree - len(word) - ratio_power, ratio_power, word)


def exact_terms(series: Series, ring: Polynomials, error: str, degree: int) -> list[Term]:
    """The terms of one type and degree, with Δ and the letters back in their own units. The plainest is first."""
    found: dict[Monomial, dict[tuple[int, int], Exact]] = defaultdict(dict)
    for (own_degree, word, unit), element in series.terms.items():
        if (own_degree, unit) == (degree, UNITS[error]):
            for (pi_power, width_power, ratio_power), value in sorted(ring.coefficients(element).items()):
                found[_monomial(degree, word, ratio_power)][pi_power - ratio_power - len(word), width_power] = value
    return plainest_first(Term(monomial, parts) for monomial, parts in found.items())


def plainest_first(terms: Iterable[Term]) -> list[Term]:
    return sorted(terms, key=lambda term: (len(term.width_powers), _plainness(term.monomial)))


def coefficient_balls(series: Series, error: str, degree: int) -> dict[Monomial, arb]:
    """The same for a series of enclosures."""
    balls = {
        _monomial(degree, word, power): ball / arb.pi() ** (power + len(word))
        for (own_degree, word, unit), element in series.terms.items()
        if (own_degree, unit) == (degree, UNITS[error])
        for power, ball in enumerate(cast(arb_poly, element).coeffs())
    }
    return {monomial: balls[monomial] for monomial in sorted(balls, key=_plainness)}


def enclosed_terms(series: Series, error: str, degree: int) -> list[EnclosedTerm]:
    balls = coefficient_balls(series, error, degree).items()
    return [EnclosedTerm(monomial, *ends(ball)) for monomial, ball in balls if ball > 0 or ball < 0]


def _plainness(monomial: Monomial | ShapeMonomial) -> tuple[list[int], int, Word]:
    word = monomial.word
    return [-power for _, power in monomial.powers], -word.count(0), tuple(not letter for letter in word)


def half_sum_of_squares(terms: list[Term]) -> Term:
    """Σ t²/2 over terms that have one monomial in ε and Δ."""
    parts: dict[tuple[int, int], Exact] = defaultdict(Exact)
    for term in terms:
        for (i, j), value in term.parts.items():
            for (k, m), other in term.parts.items():
                parts[i + k, j + m] += value * other / 2
    return Term(terms[0].monomial.squared(), {key: value for key, value in sorted(parts.items()) if value})

"""The coefficients of a sequence whose lengths hold symbols."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import comb
from typing import TYPE_CHECKING

from ..arithmetic.exact import Exact
from ..arithmetic.formulas import IMAGINARY_UNIT, Formula
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.scalars import Scalar, Scalars
from ..pauli import Word, parse_word, word_text
from ..sequences.sequence import Layer
from ..sequences.symbolic import SymbolicSequence
from ..support.display import Json
from ..support.errors import LimitError
from ..support.result import Format, Result, Rows
from .chen import Ring, word_coefficient
from .coefficient import symbol_latex
from .symbolic import MAX_TERMS

if TYPE_CHECKING:
    from sympy import Expr


class Duration:
    """The sum of the lengths. A number is divided out at once, and a polynomial only when a result is written."""

    def __init__(self, lengths: Iterable[Polynomial]) -> None:
        self.total = Polynomial.of(term for length in lengths for term in length.terms)
        self.scale = Exact(1) if self.total.names else 1 / self.total.number()

    def formula(self, scalars: Scalars, value: Scalar, degree: int, imaginary: int = 0) -> Formula:
        """i^imaginary·value/total^degree."""
        unit = ((IMAGINARY_UNIT, imaginary),)
        if not self.total.names:
            return scalars.formula(value).times(unit)
        divisor = scalars.of(self.total)
        while degree and (division := divmod(value, divisor))[1].is_zero():
            value, degree = division[0], degree - 1
        total = scalars.formula(divisor)
        bare = Formula(total.terms)  # Its denominator goes above the line.
        return scalars.formula(value * total.denominator**degree).times((*unit, (bare.as_factor(), -degree)))


class WordPolynomials:
    """a_w times the n-th power of the duration, for a word of n letters, where that duration is not a number."""

    def __init__(self, sequence: SymbolicSequence) -> None:
        self.sequence, self.duration = sequence, Duration(sequence.lengths)
        scaled = [length.times(Polynomial.constant(self.duration.scale)) for length in sequence.lengths]
        self.scalars = Scalars.holding(scaled)
        self.lengths = list(map(self.scalars.of, scaled))
        self._layer = Layer((), tuple(range(len(scaled))), sequence.frame_bits)

    def require_within_limit(self, letters: int) -> None:
        degree = max(sum(power for _, power in powers) for each in self.sequence.lengths for powers, _ in each.terms)
        if comb(len(self.sequence.names) + degree * letters, degree * letters) > MAX_TERMS:
            raise LimitError(f"A word of {letters} letters may have more terms than the limit of {MAX_TERMS:,}.")

    def of(self, word: Word) -> Scalar:
        self.require_within_limit(len(word))
        return word_coefficient((self._layer,), [self.lengths], word, Ring(self.scalars.rational, self.scalars.reduce))


@dataclass(frozen=True, repr=False)
class SymbolicCoefficient(Result):
    """A Dyson coefficient as a function of the symbols in the lengths, which are divided by their sum."""

    sequence: SymbolicSequence
    word: str
    formula: Formula

    @property
    def exact(self) -> str:
        """The closed form, as text that sympy.sympify reads."""
        return self.formula.text()

    @property
    def value(self) -> Expr:
        return self.sympy()

    def sympy(self) -> Expr:
        """In the sequence's own symbols."""
        return self.formula.sympy(self.sequence.own_symbols)

    def _sympy_(self) -> Expr:
        return self.sympy()

    def latex(self) -> str:
        from sympy import latex

        return str(latex(self.sympy()))

    def __bool__(self) -> bool:
        return bool(self.formula.terms)

    def to_json(self) -> Json:
        about = {"sequence": self.sequence.name, "word": self.word, "symbols": self.sequence.names}
        return about | {"exact": self.exact, "latex": self.latex()}

    def _csv_lines(self) -> Rows:
        return [["sequence", "word", "exact"], [self.sequence.name, self.word, self.exact]]

    def _written(self, format: Format) -> str:
        if format != "text":
            return self._repr_latex_()
        return "\n".join(
            [f"a_{self.word} = {self.exact}", *(self.sequence.timing.lines() if self.sequence.timing else [])]
        )

    def _repr_latex_(self) -> str:
        return f"${symbol_latex(self.word)} = {self.latex()}$"

    def _repr_html_(self) -> None:
        """Jupyter then typesets the LaTeX."""


def symbolic_coefficient(sequence: SymbolicSequence, word: str) -> SymbolicCoefficient:
    letters, polynomials = parse_word(word, sequence.qubits), WordPolynomials(sequence)
    formula = polynomials.duration.formula(polynomials.scalars, polynomials.of(letters), len(letters))
    return SymbolicCoefficient(sequence, word_text(letters, sequence.qubits), formula)

"""One coefficient, in every form that a user may want."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from ..arithmetic.balls import bits_for, decimal_text
from ..arithmetic.exact import Exact
from ..arithmetic.forms import Form
from ..pauli import parse_word, word_text
from ..sequences.sequence import Sequence
from ..support.display import Json
from ..support.limits import digit_count
from ..support.result import Format, Result, Rows
from .values import exact_value

if TYPE_CHECKING:
    from mpmath import mpf
    from sympy import Expr

DEFAULT_DIGITS = 15


@dataclass(frozen=True, repr=False)
class Coefficient(Result):
    """a_w = ∫ f_λn(t_n) … f_λ1(t_1) over 1 ≥ t_n ≥ … ≥ t_1 ≥ 0, for the word w = λn…λ1."""

    sequence: Sequence
    word: str
    value: Exact
    digits: int = field(default=DEFAULT_DIGITS, compare=False)
    """How many its CSV shows."""

    @cached_property
    def _form(self) -> Form:
        return self.value.form()

    @property
    def exact(self) -> str:
        """The closed form, as text that sympy.sympify reads."""
        return self._form.text()

    def latex(self) -> str:
        return self._form.latex()

    def sympy(self) -> Expr:
        return self._form.sympy()

    def decimal(self, digits: int = DEFAULT_DIGITS) -> str:
        """The value to so many significant digits. Only an exact zero gives "0"."""
        digits = digit_count(digits)
        return decimal_text(self.value.approximation(bits_for(digits)), digits)

    def mpf(self, digits: int = DEFAULT_DIGITS) -> mpf:
        """An mpmath number that carries at least so many correct digits, whatever mpmath's precision is."""

        return self.value._mpmath_(bits_for(digit_count(digits)), "n")

    def _sympy_(self) -> Expr:
        return self.sympy()

    def _mpmath_(self, bits: int, rounding: str) -> object:
        return self.value._mpmath_(bits, rounding)

    def to_json(self, digits: int = DEFAULT_DIGITS) -> Json:
        return {
            "sequence": self.sequence.name,
            "word": self.word,
            "exact": self.exact,
            "value": self.decimal(digits),
            "latex": self.latex(),
            "times": self.sequence.timing and self.sequence.timing.to_json(),
        }

    def __bool__(self) -> bool:
        return bool(self.value)

    def __float__(self) -> float:
        return float(self.value)

    def _csv_lines(self) -> Rows:
        row = [self.sequence.name, self.word, self.exact, self.decimal(self.digits)]
        return [["sequence", "word", "exact", "value"], row]

    def _written(self, format: Format) -> str:
        if format == "text":
            return f"a_{self.word} = {self.exact}" + (f" ≈ {self.decimal()}" if self else "")
        from ..support.latex import verbatim

        timing = f"\n\n{verbatim(str(self.sequence.timing))}" if self.sequence.timing else ""
        return self._repr_latex_() + timing

    def _repr_latex_(self) -> str:
        return f"${symbol_latex(self.word)} = {self.latex()}$"

    def _repr_html_(self) -> None:
        """Jupyter then typesets the LaTeX."""


def symbol_latex(word: str) -> str:
    return f"a_{{{word}}}" if word == word.lower() else rf"a_{{\mathrm{{{word}}}}}"


def coefficient_of(sequence: Sequence, word: str) -> Coefficient:
    letters = parse_word(word, sequence.qubits)
    return Coefficient(sequence, word_text(letters, sequence.qubits), exact_value(sequence, letters))

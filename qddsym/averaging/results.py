"""An average Hamiltonian, in every form that a user may want."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import TYPE_CHECKING

from ..support import latex
from ..support.display import NOTE, Json, markdown_text
from ..support.errors import InputError
from ..support.limits import whole_number
from ..support.result import Format, Result
from ..support.spelling import option
from .evolutions import Source
from .hamiltonians import Hamiltonian
from .terms import Term
from .typesetting import Latex, Text, common_factor, joined, latex_rows, text_equation

if TYPE_CHECKING:
    from sympy import Expr

    from .survival import MeanOffset, Verdict

CONVENTION = "U(T) = P·exp(−iT·H̄) with H̄ = H_1 + T·H_2 + T²·H_3 + …, where P is the product of the pulses."
_MOST_TERMS_SHOWN = 4
"""Of one Pauli or one product of symbols at one degree, when a result is shortened."""
_MOST_GROUPS_SHOWN = 8
_MOST_LINES = 60


@dataclass(frozen=True, repr=False)
class AverageHamiltonian(Result):
    """H̄ = H_1 + T·H_2 + …, defined by U(T) = P·exp(−iT·H̄), where P is the product of the pulses.

    Attributes:
        sequence: What it is about.
        degree: Every term up to this degree that is not listed is proved to be 0.
        terms: Each has a `degree`, a `pauli`, a `coefficient` and a `bath`. There are none for any number of spins.
        is_cyclic: Whether P is shown to be the identity. If not, H̄ does not describe a repeated cycle.
        spins: A number, "any", or None if the Hamiltonian is not summed over spins.
        parts: With spins, a verdict on each product of symbols at each degree.
        generators: For any number of spins, what each name in the verdicts' commutators stands for.
        mean_offsets: With spins, the direction and scale of each term on single spins in H_1.
    """

    sequence: Source
    hamiltonian: Hamiltonian
    shape: str
    degree: int
    terms: list[Term]
    is_cyclic: bool
    remarks: list[str]
    spins: int | str | None = None
    parts: list[Verdict] = field(default_factory=list)
    generators: dict[str, str] = field(default_factory=dict)
    mean_offsets: list[MeanOffset] = field(default_factory=list)

    @property
    def surviving(self) -> list[str]:
        """With spins, the products of symbols, such as J**2*d, whose part is proved not to be 0."""
        return list(dict.fromkeys(part.product for part in self.parts if part.status == "survives"))

    @property
    def decided(self) -> bool:
        return all(part.status != "undecided" for part in self.parts)

    def sympy(self, degree: int | None = None) -> Expr:
        """H_degree, or else all of H̄ with the symbol T. Pauli strings and operators are symbols that do not commute."""
        import sympy

        symbols = {**getattr(self.sequence, "own_symbols", {}), **self.hamiltonian.own_symbols}
        terms = self.terms or [term for part in self.parts for term in part.commutators]
        if degree is not None:
            whole_number(degree, option("degree"), 1, self.degree)
            return sympy.Add(*(term.sympy(symbols) for term in terms if term.degree == degree))
        if "T" in (*self.hamiltonian.symbols, *self.hamiltonian.operators, *getattr(self.sequence, "names", ())):
            raise InputError("T stands for the duration here, but it is one of your names. Ask for one degree.")
        return sympy.Add(*(sympy.Symbol("T") ** (term.degree - 1) * term.sympy(symbols) for term in terms))

    def to_json(self) -> Json:
        about_spins = {
            "spins": self.spins,
            "surviving": self.surviving,
            "parts": [part.to_json() for part in self.parts],
            "generators": self.generators,
            "mean_offsets": [each.to_json() for each in self.mean_offsets],
        }
        return {
            "sequence": self.sequence.name,
            "hamiltonian": self.hamiltonian.text,
            "operators": list(self.hamiltonian.operators),
            "shape": self.shape,
            "convention": CONVENTION,
            "degree": self.degree,
            "cyclic": self.is_cyclic,
            "times": self.sequence.timing and self.sequence.timing.to_json(),
            **(about_spins if self.spins else {}),
            "terms": [term.to_json() for term in self.terms],
            "notes": [*self.remarks, *self.sequence.notes],
        }

    def _csv_lines(self) -> Iterable[Iterable[object]]:
        if self.spins != "any":
            return [["degree", "pauli", "coefficient", "bath"], *(each.to_json().values() for each in self.terms)]
        header = ["degree", "product", "status", "witness_pauli", "witness_coefficient"]
        witnesses = (
            (part.witness.pauli, part.witness.coefficient) if part.witness else ("", "") for part in self.parts
        )
        return [header, *([part.degree, part.product, part.status, *own] for part, own in zip(self.parts, witnesses))]

    @property
    def setting(self) -> str:
        """The pulses' shape, the spins and the Hamiltonian, in words."""
        spins = f" on {self._spins_text}" if self.spins else ""
        return f"{self.shape} pulses{spins}, under H = {self.hamiltonian.text}"

    @property
    def _spins_text(self) -> str:
        return _count(self.spins) if isinstance(self.spins, int) else "any number of spins"

    def _title(self) -> str:
        return f"{self.sequence.name} with {self.setting}"

    def _equations(self) -> Iterator[tuple[int, Verdict | None, list[Term]]]:
        """One for each degree, or for any number of spins, one for each surviving part."""
        if self.spins == "any":
            yield from ((part.degree, part, list(part.commutators)) for part in self.parts if part.commutators)
            return
        by_degree = {degree: list(own) for degree, own in groupby(self.terms, lambda term: term.degree)}
        yield from ((degree, None, by_degree.get(degree, [])) for degree in range(1, self.degree + 1))

    def _conclusions(self) -> Iterator[str]:
        if self.spins:
            yield from self._verdict_lines()
        else:
            yield f"Exact up to degree {self.degree}: a term that is left out is proved to be 0."
        yield from map(_offset_line, self.mean_offsets)
        if self.sequence.timing:
            yield from self.sequence.timing.lines()
        yield from self.remarks

    def _verdict_lines(self) -> Iterator[str]:
        yield f"What vanishes is proved to do so for {self._spins_text} and all values of the symbols."
        for degree, own in groupby(self.parts, lambda part: part.degree):
            by_status = groupby(sorted(own, key=lambda part: part.status), lambda part: part.status)
            lists = (f"{status.capitalize()}: {', '.join(map(product_text, parts))}." for status, parts in by_status)
            yield f"Degree {degree}. {' '.join(lists)}"

    def _text(self, shortened: bool) -> str:
        lines, left_out = [self._title(), CONVENTION, ""], 0
        for degree, part, terms in self._equations():
            shown = _first_few(terms) if shortened else terms
            left_out += len(terms) - len(shown)
            left = f"H_{degree}" + (f"[{product_text(part)}]" if part else "")
            lines.append(text_equation(left, shown) + (" + …" if len(shown) < len(terms) else ""))
            if part and part.witness:
                spins, witness = _count(len(part.witness.pauli)), joined(Text().group([part.witness]))
                lines.append(f"    witness on {spins}: {witness}")
        lines += (f"{name} = {meaning}" for name, meaning in self.generators.items())
        lines += ["", *self._conclusions()]
        if left_out:
            lines.append(f"{left_out:,} terms are not shown. For all, write to a file or a pipe, or use render().")
        return "\n".join(lines + [NOTE + note for note in self.sequence.notes])

    def _is_long(self) -> bool:
        terms = self.terms or [term for part in self.parts for term in part.commutators]
        return sum(len(term.formula.terms) for term in terms) > 2 * _MOST_LINES

    def _rows(self, numbered: bool, shortened: bool = False) -> Iterator[tuple[str, str]]:
        """Each equation's name for a label, and its LaTeX."""
        for degree, part, terms in self._equations():
            shown = _first_few(terms) if shortened else terms
            left = f"H_{{{degree}}}" + (f"^{{({product_text(part, Latex())})}}" if part else "")
            name = f"H{degree}" + (f"-{part.product}" if part else "")
            yield name, latex_rows(left, shown, numbered) + (r" + \dots" if len(shown) < len(terms) else "")

    def _latex(self) -> str:
        rows = [
            f"{code}\n\\label{{{latex.label('eq', f'{self.sequence.name}-{name}')}}}" for name, code in self._rows(True)
        ]
        comments = [self._title(), CONVENTION, *(f"{name} = {each}" for name, each in self.generators.items())]
        lines = [latex.comment(each) for each in (*comments, *self._conclusions(), *self.sequence.notes)]
        body = " \\\\\n".join(rows) or rf"\bar H = O(T^{{{self.degree}}})"
        return "\n".join([*lines, r"\begingroup\allowdisplaybreaks", r"\begin{align}", body, r"\end{align}\endgroup"])

    def _display(self, shortened: bool) -> str:
        body = " \\\\\n".join(code for _, code in self._rows(False, shortened)) or rf"\bar H = O(T^{{{self.degree}}})"
        return f"$$\n\\begin{{aligned}}\n{body}\n\\end{{aligned}}\n$$"

    def _markdown(self, shortened: bool) -> str:
        after = [*(f"{name} = {each}" for name, each in self.generators.items()), *self._conclusions()]
        after += ["Some terms are not shown. For all of them, use render()."] if shortened else []
        paragraphs = (markdown_text(each) for each in (*after, *self.sequence.notes))
        return "\n\n".join([markdown_text(self._title()), CONVENTION, self._display(shortened), *paragraphs])

    def _written(self, format: Format) -> str:
        if format == "text":
            return self._text(False)
        return self._latex() if format == "latex" else self._markdown(False)

    def __repr__(self) -> str:
        return self._text(self._is_long())

    def _repr_latex_(self) -> str:
        return self._display(self._is_long())

    def _repr_markdown_(self) -> str:
        return self._markdown(self._is_long())

    def _repr_html_(self) -> None:
        """Jupyter then typesets the Markdown."""


def _count(spins: int) -> str:
    return "1 spin" if spins == 1 else f"{spins} spins"


def _first_few(terms: list[Term]) -> list[Term]:
    groups = islice(groupby(terms, lambda term: term.pauli), _MOST_GROUPS_SHOWN)
    return [term for _, own in groups for term in islice(own, _MOST_TERMS_SHOWN)]


def product_text(part: Verdict, style: Text | None = None) -> str:
    """Such as J²·d."""
    chosen = style or Text()
    return chosen.times.join(chosen.power(chosen.name(name), power) for name, power in part.symbols) or "1"


def _offset_line(offset: MeanOffset) -> str:
    if offset.scale == "0":
        return f"The mean of the offset {offset.symbol} is 0."
    common, _, rests = common_factor(list(offset.vector))
    sign = 1 if common > 0 else -1
    vector = ", ".join(joined(Text().sum((sign * whole, own) for whole, own in rest)) for rest in rests)
    line = f"The mean of the offset {offset.symbol} lies along ({vector}), with the scale {offset.scale}"
    return line + ("." if offset.scale_value is None else f" ≈ {offset.scale_value:.4g}.")

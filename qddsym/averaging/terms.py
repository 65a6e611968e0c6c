"""One term of an average Hamiltonian."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..arithmetic.formulas import Formula
from ..support.display import Json


class Term(NamedTuple):
    """formula·σ⊗bath, a part of H_degree. `bath` is a nest such as [B0,{Bx,By}], or empty."""

    degree: int
    pauli: str
    formula: Formula
    bath: str = ""

    @property
    def coefficient(self) -> str:
        """Text that sympy reads."""
        return self.formula.text()

    def to_json(self) -> Json:
        return {"degree": self.degree, "pauli": self.pauli, "coefficient": self.coefficient, "bath": self.bath}

    def sympy(self, symbols: Mapping[str, Any]) -> Any:
        """The Pauli string and the operators are symbols that do not commute."""
        pauli = _operator(self.pauli, symbols) if self.pauli.strip("I") else 1
        bath = _nest(iter(re.findall(r"\w+ - \w+|\w+|[^\s()]", self.bath)), symbols) if self.bath else 1
        return self.formula.sympy(symbols) * pauli * bath


def _operator(name: str, symbols: Mapping[str, Any]) -> Any:
    from sympy import Symbol

    own = symbols.get(name)
    return own if own is not None and own.is_commutative is False else Symbol(name, commutative=False)


def _nest(tokens: Iterator[str], symbols: Mapping[str, Any]) -> Any:
    opening = next(tokens)
    if opening not in "[{":
        first, *subtracted = (_operator(name, symbols) for name in opening.split(" - "))
        return first - sum(subtracted)
    left, _comma, right, _closing = _nest(tokens, symbols), next(tokens), _nest(tokens, symbols), next(tokens)
    return left * right + right * left if opening == "{" else left * right - right * left

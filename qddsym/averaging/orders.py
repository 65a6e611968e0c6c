"""The orders of a sequence against the user's Hamiltonian, for all values of its symbols and operators."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ..arithmetic.balls import approximate, bits_for, decimal_text
from ..arithmetic.formulas import Formula, monomial_text
from ..arithmetic.scalars import Scalar, Scalars
from ..certify.pulses.entries import PulseOrder
from ..certify.results import Orders
from ..pauli import Noise, label
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..support.display import Json
from ..support.errors import InputError
from ..support.latex import box, points
from ..support.limits import digit_count
from ..support.panels import Cell, Panel, Topic
from ..support.spelling import option
from ..support.tasks import OutOfTime
from .evolutions import Evolution
from .expanding import DEEPEST_SEARCH, dyson_by_degree
from .operators import Key, Operator, times_i
from .requests import remarks_on
from .typesetting import Latex, joined

_DIGITS = 30


class Witness(NamedTuple):
    """A product of symbols, a Pauli string and a word in U's series, with its coefficient and that one's digits."""

    product: Cell
    coefficient: Formula
    is_imaginary: bool
    value: Fraction | None


def _formula_cell(formula: Formula) -> Cell:
    code = joined(Latex().product(value, monomial) for value, monomial in formula.fractions())
    return Cell(formula.text(), f"${code}$" if points(code) < 200 else box(f"${code}$", 20))


def no_certificate() -> InputError:
    return InputError(
        f"Orders under {option('hamiltonian')} have no certificate, since the independent checkers know only the "
        "general bath. Its orders hold for every Hamiltonian, and can be certified."
    )


class HamiltonianOrders(Orders):
    def __init__(
        self,
        sequence: Sequence | Program,
        entries: Mapping[str, PulseOrder],
        witnesses: Mapping[str, Witness],
        description: Json,
        remarks: list[str],
    ) -> None:
        super().__init__(sequence, [], False, entries)
        self._witnesses, self._description, self._remarks = dict(witnesses), description, remarks

    @property
    def certifiable(self) -> bool:
        return False

    def certificate(self) -> Json:
        raise no_certificate()

    def witness_value(self, error: str, digits: int = 6) -> str:
        """It ends in j if it is imaginary. Where it depends on the pulses' width, it is the closed form."""
        witness = self._witnesses[error]
        if witness.value is None:
            return witness.coefficient.text()
        return decimal_text(witness.value, digit_count(digits, _DIGITS)) + "j" * witness.is_imaginary

    def to_json(self) -> Json:
        content = super().to_json()
        forms = {error: witness.coefficient.text() for error, witness in self._witnesses.items()}
        return content | self._description | {"witness_forms": forms, "notes": self._remarks + content["notes"]}

    def _topic(self) -> Topic:
        return super()._topic()._replace(kind="orders own hamiltonian")

    def _panels(self) -> list[Panel]:
        rows: list[list[str | Cell]] = [["error", "order", "status", "witness", "coefficient"]]
        for error, entry in self.items():
            witness = self._witnesses.get(error)
            cells = [witness.product, _formula_cell(witness.coefficient)] if witness else ["", ""]
            rows.append([error, entry.bounds_text(), entry.status, *cells])
        notes: list[str | Cell] = [
            f"Overall order: {self.overall_text()}",
            "Each order holds for all values of the symbols and operators. Special values may give more.",
            Cell(
                "A witness is a term of P†U = 1 + T·U_1 + T²·U_2 + … whose coefficient is not 0.",
                r"A witness is a term of $P^\dagger U = 1 + T U_1 + T^2 U_2 + \dots$ whose coefficient is not 0.",
            ),
        ]
        title = f"{self.title()} with {self._description['shape']} pulses, under H = {self._description['hamiltonian']}"
        return [Panel(title, rows, [*notes, *self._remarks, *self.conditions()])]


def error_types(evolution: Evolution) -> Noise:
    """A noise whose group has every type that the Hamiltonian can cause."""
    qubits = evolution.source.qubits
    types = {evolution.type_of(pauli) for pauli in evolution.paulis} - {0}
    if not types:
        raise InputError("Hamiltonian: it acts on the bath alone. The sequence's own qubits come first.")
    return Noise.parse([label(each, qubits) for each in types], qubits)


def _witness(evolution: Evolution, key: Key, value: Scalar, degree: int) -> Witness | None:
    hamiltonian, scalars = evolution.hamiltonian, evolution.scalars
    for word, own in sorted(evolution.algebra.by_word(value, key.length).items(), key=lambda each: each[0]):
        for symbols, share in scalars.by_symbols(own, hamiltonian.symbols).items():
            if scalars.nonzero_part(share) is None:
                continue
            above, below = monomial_text(symbols)
            names = [label(key.pauli, hamiltonian.qubits), *(hamiltonian.operators[letter] for letter in word)]
            style = Latex()
            code = joined([style.product(Fraction(1), symbols, [style.pauli(names[0]), *map(style.name, names[1:])])])
            product = Cell("*".join([*([above[1:]] if above else []), *names]) + below, f"${code}$")
            formula = evolution.duration.formula(scalars, share, degree, key.imaginary)
            if evolution.has_unknown_width:
                return Witness(product, formula, bool(key.imaginary), None)
            return Witness(product, formula, bool(key.imaginary), _digits_of(scalars, share))
    return None


def _digits_of(scalars: Scalars, number: Scalar) -> Fraction:
    return approximate(lambda: scalars.balls(number)[()], bits_for(_DIGITS), 2 * bits_for(_DIGITS))


def _possible_types(evolution: Evolution, noise: Noise) -> set[int]:
    """If all the toggled terms commute, U = exp(−iT·H_1), which has only products of the types in H_1."""
    if not evolution.all_commute:
        return set(noise.types())
    possible = {0}
    for key in evolution.dyson(1)[1]:
        possible |= {each ^ evolution.type_of(key.pauli) for each in possible}
    return possible - {0}


class _Search:
    """Degree by degree. Each type vanishes up to `lower`, and `found` has the degree of its first witness."""

    def __init__(self, evolution: Evolution) -> None:
        self.evolution, self.noise = evolution, error_types(evolution)
        self.lower = dict.fromkeys(self.noise.types(), 0)
        self.found: dict[int, tuple[int, Witness]] = {}
        self.possible, self.degree, self.is_finished = set(self.lower), 0, False

    def run(self, deepest: int) -> None:
        self.possible = _possible_types(self.evolution, self.noise)
        for series in dyson_by_degree(self.evolution, deepest):
            self.degree = len(series) - 1
            operator = times_i(series[self.degree], -self.degree)
            for error in self.possible.difference(self.found):
                self._look(error, {key: v for key, v in operator.items() if self.evolution.type_of(key.pauli) == error})
            if self.possible <= set(self.found):
                break
        self.is_finished = True

    def _look(self, error: int, operator: Operator) -> None:
        if not operator and self.lower[error] == self.degree - 1:
            self.lower[error] = self.degree
        witnesses = (_witness(self.evolution, key, operator[key], self.degree) for key in sorted(operator))
        if witness := next(filter(None, witnesses), None):
            self.found[error] = self.degree, witness

    def entry(self, error: int) -> PulseOrder:
        lower = self.lower[error]
        if error in self.found:
            degree, witness = self.found[error]
            return PulseOrder(lower, degree - 1, "direct", witness.product.text)
        if error not in self.possible or (self.is_finished and lower == self.degree):
            return PulseOrder.unseen(lower, always=error not in self.possible)
        return PulseOrder.undecided(lower=lower)


def hamiltonian_orders(sequence: Sequence | Program, evolution: Evolution, max_order: int | None) -> HamiltonianOrders:
    if max_order is not None:
        evolution.require_within_limit(max_order + 1)
    search = _Search(evolution)
    with suppress(OutOfTime):
        search.run(DEEPEST_SEARCH if max_order is None else max_order + 1)
    entries = {label(error, sequence.qubits): search.entry(error) for error in search.lower}
    witnesses = {label(error, sequence.qubits): witness for error, (_, witness) in search.found.items()}
    text, operators = evolution.hamiltonian.text, list(evolution.hamiltonian.operators)
    description = {"hamiltonian": text, "operators": operators, "shape": evolution.shape}
    remarks = list(remarks_on(sequence, evolution.scalars, evolution.has_unknown_width))
    return HamiltonianOrders(sequence, entries, witnesses, description, remarks)

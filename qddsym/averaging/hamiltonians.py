"""A Hamiltonian as a sum of products, from a text, from sympy or from Qiskit."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..arithmetic.polynomials import PI, Check, Polynomial, Powers, from_sympy, is_sympy, number_from, symbols_by_name
from ..pauli import Noise, label, parse_pauli
from ..quantities.polynomials import NAME, names_in, parse_names, parse_polynomial
from ..support.errors import InputError, located, quote
from ..support.spelling import option

SHORT_FORMS = {"dipolar": "J*(2*ZZ - XX - YY)", "offset": "d*Z"}


class Product(NamedTuple):
    """coefficient·σ⊗operator. `width` is the number of letters that σ was written with, and may be 0."""

    coefficient: Polynomial
    pauli: int
    width: int
    operator: int | None = None


@dataclass(frozen=True)
class Hamiltonian:
    """A product's operator is a position in `operators`. `own_symbols` has the user's sympy symbols, by name."""

    text: str
    products: tuple[Product, ...]
    operators: tuple[str, ...] = ()
    own_symbols: Mapping[str, Any] = field(default_factory=dict, compare=False)
    general: Noise | None = None
    """The noise, if this is the paper's bath."""

    @classmethod
    def general_bath(cls, noise: Noise) -> Hamiltonian:
        """B0 + Σ σ_λ⊗B_λ over the letters λ of the noise."""
        strings = [label(letter, noise.qubits) for letter in noise.letters[1:]]
        names = ["B0", *("B" + (string.lower() if noise.qubits == 1 else string) for string in strings)]
        one = Polynomial.constant(1)
        products = tuple(Product(one, letter, noise.qubits, k) for k, letter in enumerate(noise.letters))
        text = " + ".join(["B0", *(f"{string}*{name}" for string, name in zip(strings, names[1:]))])
        return cls(text, products, tuple(names), general=noise)

    @property
    def qubits(self) -> int:
        return max(product.width for product in self.products)

    @property
    def symbols(self) -> list[str]:
        names = (name for product in self.products for name in product.coefficient.names)
        return [name for name in dict.fromkeys(names) if name != PI]

    @property
    def is_free(self) -> bool:
        """Whether each product is a Pauli with an operator of its own. No relation then holds among them."""
        one = Polynomial.constant(1)
        operators = {product.operator for product in self.products if product.coefficient == one} - {None}
        return len(operators) == len(self.products)

    def require_qubits(self, sequence_name: str, qubits: int) -> None:
        """All its strings must have one length, which covers the sequence's qubits."""
        first, *others = (product for product in self.products if product.width)
        written = label(first.pauli, first.width)
        for other in others:
            if other.width != first.width:
                raise InputError(
                    f"Hamiltonian: {quote(written)} and {quote(label(other.pauli, other.width))} differ in length. "
                    f"Give each Pauli string a letter for every qubit, or sum over spins with {option('spins')}."
                )
        if first.width < qubits:
            raise InputError(
                f"Hamiltonian: {quote(written)} is on {first.width} qubit(s), but {sequence_name} has {qubits}. "
                f"Write it like {label(first.pauli, qubits)}."
            )


def needs_spins(given: object) -> bool:
    return isinstance(given, str) and "dipolar" in names_in(given)


def read_hamiltonian(given: object, operators: object = None) -> Hamiltonian:
    """A name of I, X, Y and Z alone is a Pauli string. Any other is one of the `operators`, or else a real number."""
    names = [] if operators is None else parse_names(operators, "an operator")
    own_symbols: dict[str, Any] = {}
    with located("Hamiltonian"):
        if is_sympy(given):
            own_symbols = symbols_by_name([given])
            marked = (name for name, symbol in own_symbols.items() if symbol.is_commutative is False)
            names = list(dict.fromkeys([*names, *(name for name in marked if not _is_pauli(name))]))
        _check_operators(names)
        text, polynomial = _polynomial(given, _at_most_one_of_each(names))
        for name in polynomial.names:
            _check_name(name)
        products = tuple(_products(polynomial, names))
        if unused := [name for name in names if name not in polynomial.names]:
            raise InputError(f"the operator {quote(unused[0])} is not in it.")
        if not any(product.pauli for product in products):
            raise InputError("it has no Pauli string such as Z or ZX, so nothing acts on the qubits.")
    return Hamiltonian(text, products, tuple(names), own_symbols)


def _is_pauli(name: str) -> bool:
    return re.fullmatch("[IXYZ]+", name) is not None


def _check_operators(names: list[str]) -> None:
    for name in names:
        if _is_pauli(name) or name in SHORT_FORMS or keyword.iskeyword(name):
            raise InputError(f"{quote(name)} has a meaning of its own, so it cannot name an operator.")


def _check_name(name: str) -> None:
    if name == "i":
        raise InputError('"i" would read as the imaginary unit. Every number in it is real, so rename that symbol.')
    if not re.fullmatch(NAME, name):
        raise InputError(f"{quote(name)} cannot be the name of a symbol. Use a letter, then letters or digits.")


def _at_most_one_of_each(operators: list[str]) -> Check:
    def check(powers: Powers) -> None:
        strings = [power for name, power in powers if _is_pauli(name)]
        if strings not in ([], [1]):
            raise InputError("a product may hold one Pauli string. Write XZ for X on qubit 0 and Z on qubit 1.")
        if [power for name, power in powers if name in operators] not in ([], [1]):
            raise InputError("a product may hold one operator. Give a product of operators a name of its own.")

    return check


def _polynomial(given: Any, check: Check) -> tuple[str, Polynomial]:
    """The Hamiltonian as a text, and as a polynomial in all its names."""
    if isinstance(given, str):
        if not given.strip():
            raise InputError('it is empty. Example: "w*IZ + A*ZZ"')
        text = " ".join(given.split())
        meanings = [f"{name} = {form}" for name, form in SHORT_FORMS.items() if name in names_in(given)]
        text += f", with {' and '.join(meanings)}" if meanings else ""
        return text, parse_polynomial(given, _meaning, check)
    if is_sympy(given):
        total = Polynomial()
        for term in given.as_ordered_terms():
            with located(f"the term {quote(term)}"):
                total += from_sympy(term, check)
        return str(given), total
    if hasattr(given, "paulis") and hasattr(given, "coeffs"):
        return _from_qiskit(given, check)
    raise InputError(f"it must be a text, a sympy expression or a SparsePauliOp, not {type(given).__name__}.")


def _meaning(name: str) -> Polynomial:
    return parse_polynomial(SHORT_FORMS[name], Polynomial.symbol) if name in SHORT_FORMS else Polynomial.symbol(name)


def _from_qiskit(operator: Any, check: Check) -> tuple[str, Polynomial]:
    """Qiskit writes qubit 0 last."""
    total, texts = Polynomial(), []
    for string, coefficient in operator.to_list():
        with located(f"the term {quote(string)}"):
            text, value = _qiskit_coefficient(coefficient)
        total += value.times(Polynomial.symbol(string[::-1]), check)
        texts.append(f"{text}*{string[::-1]}")
    return " + ".join(texts), total


def _qiskit_coefficient(coefficient: Any) -> tuple[str, Polynomial]:
    if getattr(coefficient, "parameters", None):
        expression = coefficient.sympify()
        return f"({expression})", from_sympy(expression)
    if (number := complex(coefficient)).imag:
        raise InputError(f"its coefficient {number} is not real.")
    return repr(number.real), Polynomial.constant(number_from(number.real))


def _products(polynomial: Polynomial, operators: list[str]) -> Iterator[Product]:
    coefficients: dict[tuple[str, int | None], Polynomial] = {}
    for powers, value in polynomial.terms:
        string = next((name for name, _ in powers if _is_pauli(name)), "")
        operator = next((operators.index(name) for name, _ in powers if name in operators), None)
        rest = tuple(each for each in powers if each[0] != string and each[0] not in operators)
        key = string, operator
        coefficients[key] = coefficients.get(key, Polynomial()) + Polynomial(((rest, value),))
    for (string, operator), coefficient in coefficients.items():
        yield Product(coefficient, parse_pauli(string) if string else 0, len(string), operator)

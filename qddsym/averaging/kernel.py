"""The tuned route to the average Hamiltonian, for instant Pauli pulses and a free Hamiltonian.

It is Chen's identity and the logarithm of `operators.py`, on arrays of residues. The primes split the lengths' field
completely, and their product exceeds twice a proved bound, so the residues determine each coefficient.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import factorial, lcm, prod

import numpy as np
from flint import fmpq_poly, nmod_mat, nmod_poly
from numpy.typing import NDArray

from ..arithmetic.formulas import IMAGINARY_UNIT, Formula, monomial_of
from ..arithmetic.generated import Field
from ..arithmetic.modular import prime_embeddings
from ..arithmetic.scalars import Scalars
from ..pauli import anticommutes, label
from ..sequences.sequence import Layer
from ..support.tasks import Watch
from .hamiltonians import Hamiltonian
from .lyndon import Integers, LyndonBasis
from .operators import ordered_product
from .terms import Term

_PRIME_BITS = 29
"""A sum of up to 31 products of residues then fits 63 bits."""
Residues = list[Integers]
"""For each length of word, an array with a row for each root of the field's polynomial."""


class _Words:
    """All words below the top length, and those of the top length that are wanted."""

    def __init__(self, letters: int, degree: int, top: Integers | None = None) -> None:
        self.letters, self.degree = letters, degree
        self.codes = [np.arange(letters**n) for n in range(degree)]
        self.codes.append(np.arange(letters**degree) if top is None else top)
        self.top_halves = [np.divmod(self.codes[degree], letters ** (degree - cut)) for cut in range(degree + 1)]

    def letter_by_letter(self, values: list[int], base: int) -> list[Integers]:
        """For each word, the number whose digits in this base are the values of its letters."""
        table, found = np.array(values), [np.zeros(1, np.int64)]
        for _ in range(1, self.degree):
            found.append((found[-1][:, None] * base + table).ravel())
        head, last = np.divmod(self.codes[self.degree], self.letters)
        return [*found, found[-1][head] * base + table[last]]

    def part(self, left: Residues, right: Residues, cut: int, length: int) -> Integers:
        """For each word of this length, the product of `left` at its first `cut` letters and `right` at the rest."""
        first, rest = left[cut], right[length - cut]
        if length < self.degree or cut in (0, length):
            return (first[:, :, None] * rest[:, None, :]).reshape(len(first), -1)
        heads, tails = self.top_halves[cut]
        return first.take(heads, axis=1) * rest.take(tails, axis=1)

    def level(self, left: Residues, right: Residues, length: int, first_cut: int, prime: int) -> Integers:
        total = self.part(left, right, first_cut, length)
        for cut in range(first_cut + 1, length + 1):
            total += self.part(left, right, cut, length)
        return _reduced(total, prime)


def _reduced(values: Integers, prime: int) -> Integers:
    """NumPy divides by one number several times faster than it takes a remainder."""
    return values - values // prime * prime


class _Stage:
    """A layer. Letters that no frame up to it tells apart are one letter here, so inner layers cost little."""

    def __init__(self, layer: Layer, field: Field, classes: list[int], before: list[int], words: _Words) -> None:
        self.layer, self.words = layer, words
        polynomials = [field.polynomial(value) for value in layer.values]
        self.denominator = lcm(*(int(each.denom()) for each in polynomials))
        self.lengths = [(each * self.denominator).numer() for each in polynomials]
        norms = [_norm(fmpq_poly(each), field) for each in self.lengths]
        self.norm = sum(norms[slot] for slot in layer.slots)
        self.members = [classes.index(each) for each in range(words.letters)]
        self.inner_codes = words.letter_by_letter([before[member] for member in self.members], max(before) + 1)
        self.signs: dict[int, list[Integers]] = {}

    def signs_of(self, frame: int, paulis: list[int]) -> list[Integers]:
        if frame not in self.signs:
            counts = self.words.letter_by_letter([anticommutes(frame, paulis[each]) for each in self.members], 1)
            self.signs[frame] = [(1 - 2 * (each & 1)).astype(np.int8) for each in counts]
        return self.signs[frame]


def _norm(element: fmpq_poly, field: Field) -> int:
    """The largest column sum of the matrix that multiplies by it. It bounds its coefficients, and respects products."""
    columns = (element.left_shift(power) % field.minimal for power in range(field.degree))
    return max(sum(abs(int(entry)) for entry in column.numer().coeffs()) for column in columns)


class _Logarithm:
    """The coefficient of each Lyndon word in log D, for lengths that are scaled to be integral."""

    def __init__(self, layers: tuple[Layer, ...], field: Field, paulis: list[int], basis: LyndonBasis) -> None:
        self.field, self.paulis, self.basis, self.degree = field, paulis, basis, len(basis.codes) - 1
        self.words = _Words(len(paulis), self.degree, basis.codes[-1])
        self.stages: list[_Stage] = []
        before = [0] * len(paulis)
        for layer in layers:
            seen: dict[tuple[int, ...], int] = {}
            signs = ((own, *(anticommutes(f, pauli) for f in set(layer.frames))) for own, pauli in zip(before, paulis))
            classes = [seen.setdefault(each, len(seen)) for each in signs]
            words = self.words if len(seen) == len(paulis) else _Words(len(seen), self.degree)
            self.stages.append(_Stage(layer, field, classes, before, words))
            before = classes
        self.last_codes = self.words.letter_by_letter(before, max(before) + 1)

    def scale(self, length: int) -> int:
        """It clears the factorials of Chen's identity, and the 1/k of the logarithm."""
        return factorial(length) * lcm(*range(1, length + 1))

    @property
    def bound(self) -> int:
        """A word has at most S^n/n!, for the sum S of the lengths' norms. The logarithm sums 2^(n−1) products."""
        return int(self.scale(self.degree) * (2 * prod(stage.norm for stage in self.stages)) ** self.degree)

    def _spread(self, block: Residues, words: _Words | None, codes: list[Integers]) -> Residues:
        return block if words is self.words else [each.take(own, axis=1) for each, own in zip(block, codes)]

    def _through(self, stage: _Stage, block: Residues, prime: int, roots: list[int], watch: Watch) -> Residues:
        lengths = [[int(nmod_poly(each, prime)(root)) for root in roots] for each in stage.lengths]

        def interval(label: tuple[int, int]) -> Residues:
            powers = (np.array([[pow(each, n, prime)] for each in lengths[label[0]]]) for n in range(len(block)))
            signs = stage.signs_of(label[1], self.paulis)
            return [_reduced(level * power, prime) * sign for level, power, sign in zip(block, powers, signs)]

        def after(later: Residues, earlier: Residues) -> Residues:
            return [stage.words.level(later, earlier, n, 0, prime) for n in range(len(block))]

        labels = list(zip(stage.layer.slots, stage.layer.frames))
        return ordered_product(labels, interval, after, lambda _: watch.check())

    def _at_roots(self, prime: int, roots: list[int], watch: Watch) -> Residues:
        def constant(value: Fraction) -> Integers:
            return np.full((len(roots), 1), value.numerator * pow(value.denominator, -1, prime) % prime)

        series, words = [constant(Fraction(1, factorial(n))) for n in range(self.degree + 1)], None
        for stage in self.stages:
            series = self._through(stage, self._spread(series, words, stage.inner_codes), prime, roots, watch)
            words = stage.words
        series = self._spread(series, words, self.last_codes)
        bracket: Residues = []
        for k in range(self.degree, 0, -1):  # As in Algebra.logarithm.
            bracket = [constant(Fraction((-1) ** (k + 1), k)), *bracket]
            bracket = [self.words.level(series, bracket, n, 1, prime) for n in range(1, len(bracket) + 1)]
        return [level.take(codes, axis=1) for level, codes in zip(bracket[:-1], self.basis.codes[1:])] + bracket[-1:]

    def _residues(self, prime: int, watch: Watch) -> Iterator[Integers]:
        """For each length, the scaled coefficients, with a row for each power of the field's generator."""
        roots = [int(root) for root, _ in nmod_poly(self.field.minimal.numer(), prime).roots()]
        powers = nmod_mat([[pow(root, n, prime) for n in range(len(roots))] for root in roots], prime)
        inverse = np.array([[int(entry) for entry in row] for row in powers.inv().tolist()])
        for n, level in enumerate(self._at_roots(prime, roots, watch), 1):
            weights = inverse * (self.scale(n) % prime) % prime
            shares = (_reduced(weights[:, [k]] * level[k], prime) for k in range(len(roots)))
            yield _reduced(reduce(np.add, shares), prime)

    def coefficients(self, watch: Watch) -> list[NDArray[np.object_]]:
        """For each length, the whole numbers of least size with those residues (Garner's algorithm)."""
        primes: list[int] = []
        digits: list[list[Integers]] = [[] for _ in range(self.degree)]
        for embedding in prime_embeddings(self.field.order, _PRIME_BITS, 1):
            watch.report(f"Expanding to degree {self.degree}", prod(primes).bit_length() / self.bound.bit_length())
            prime = embedding.modulus
            for own, residues in zip(digits, self._residues(prime, watch)):
                for earlier, digit in zip(primes, own):
                    residues = _reduced((residues - digit) * pow(earlier, -1, prime), prime)
                own.append(residues - prime * (residues > prime // 2))
            primes.append(prime)
            if prod(primes) > 2 * self.bound:
                break
        places = [prod(primes[:k]) for k in range(len(primes))]
        return [reduce(np.add, (each.astype(object) * place for each, place in zip(own, places))) for own in digits]


def free_terms(layers: tuple[Layer, ...], hamiltonian: Hamiltonian, degree: int, watch: Watch) -> Iterator[Term]:
    """H_n = (−i)^(n−1)·(log D)_n, in the Lyndon basis."""
    paulis = [each.pauli for each in sorted(hamiltonian.products, key=lambda each: each.operator or 0)]
    field = Field(value for layer in layers for value in layer.values)
    basis = LyndonBasis(len(paulis), degree)
    logarithm = _Logarithm(layers, field, paulis, basis)
    real, matrix = Scalars(field).basis
    monomials = real, [monomial_of([(IMAGINARY_UNIT, 1)], each) for each in real]
    to_basis, basis_denominator = matrix.numer_denom()
    change = np.array([[int(entry) for entry in row] for row in to_basis.tolist()], object)
    brackets = basis.described(paulis, hamiltonian.operators)
    labels = {pauli: label(pauli, hamiltonian.qubits) for pauli in {each[1] for level in brackets for each in level}}
    for n, level in enumerate(logarithm.coefficients(watch), 1):
        watch.report(f"Writing degree {n} in brackets")
        if not level.any():
            continue
        rows = basis.coordinates(n, (change @ level).T).tolist()
        denominator = int(basis_denominator) * logarithm.scale(n) * prod(s.denominator for s in logarithm.stages) ** n
        for row, (phase, pauli, text) in zip(rows, brackets[n]):
            if any(row):
                phase -= n - 1
                wholes = [-each for each in row] if phase & 2 else row
                yield Term(n, labels[pauli], Formula.over(wholes, monomials[phase & 1], denominator), text)

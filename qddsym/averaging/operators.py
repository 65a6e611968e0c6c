"""Sums of Pauli ⊗ word with symbolic coefficients, and power series in them.

A word is a product of operators that obey no relation. It is kept as the exponent of the scalars' spare variable w:
its letters are the digits, with the leftmost highest. FLINT then multiplies all the words of two sums in one call.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import NamedTuple, TypeVar

from flint import fmpq

from ..arithmetic.scalars import Scalar, Scalars
from ..pauli import Word, anticommutes, phase_of_product
from ..support.tasks import Watch


class Key(NamedTuple):
    """The part i^imaginary·σ ⊗ (words of this length)."""

    pauli: int
    imaginary: int = 0
    length: int = 0


Operator = dict[Key, Scalar]
"""No value is 0."""
Series = list[Operator]
"""By degree, from 0."""

_phase = lru_cache(maxsize=2**18)(phase_of_product)


class Algebra:
    def __init__(self, scalars: Scalars, letters: int, watch: Watch) -> None:
        self.scalars, self.letters, self.watch = scalars, letters, watch
        self.one: Operator = {Key(0): scalars.one}

    def term(self, pauli: int, letter: int | None = None) -> Operator:
        if letter is None:
            return {Key(pauli): self.scalars.one}
        return {Key(pauli, 0, 1): self.scalars.spare**letter}

    def _tidy(self, sums: dict[Key, Scalar]) -> Operator:
        reduced = ((key, self.scalars.reduce(value)) for key, value in sums.items())
        return {key: value for key, value in reduced if not value.is_zero()}

    def combination(self, pairs: Iterable[tuple[Scalar, Operator]]) -> Operator:
        """Σ c·A."""
        sums: dict[Key, Scalar] = {}
        for factor, operator in pairs:
            for key, value in operator.items():
                _add(sums, key, factor * value)
        return self._tidy(sums)

    def scaled(self, factor: Fraction, operator: Operator) -> Operator:
        return self.combination([(self.scalars.rational(factor), operator)])

    def sum_of_products(self, pairs: Iterable[tuple[Operator, Operator]], anticommuting: bool = False) -> Operator:
        """Σ A·B. With `anticommuting`, only products of Paulis that anticommute count."""
        sums: dict[Key, Scalar] = {}
        for left, right in pairs:
            self.watch.check()
            shifted = {length: self._shifted(left, length) for length in {key.length for key in right}}
            for (pauli, imaginary, length), value in right.items():
                for (own_pauli, own_imaginary, own_length), own in shifted[length].items():
                    if anticommuting and not anticommutes(own_pauli, pauli):
                        continue
                    phase = own_imaginary + imaginary + _phase(own_pauli, pauli)
                    key = Key(own_pauli ^ pauli, phase & 1, own_length + length)
                    _add(sums, key, -own * value if phase & 2 else own * value)
        return self._tidy(sums)

    def _shifted(self, operator: Operator, length: int) -> Operator:
        """With room for so many more letters on the right of each word."""
        if length == 0 or self.letters < 2:
            return operator
        strides = [1, self.letters**length, *[1] * len(self.scalars.variables)]
        return {key: value.inflate(strides) for key, value in operator.items()}

    def product(self, left: Operator, right: Operator) -> Operator:
        return self.sum_of_products([(left, right)])

    def sum_of_commutators(self, pairs: Iterable[tuple[Operator, Operator]]) -> Operator:
        """Σ [A, B], where each A holds no words. Paulis commute or anticommute, so [σ, σ′] is 0 or 2σσ′."""
        return self.scaled(Fraction(2), self.sum_of_products(pairs, anticommuting=True))

    def by_word(self, value: Scalar, length: int) -> dict[Word, Scalar]:
        """The coefficient of each word in one value of an operator."""
        parts: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for (power, code, *rest), number in value.terms():
            parts[int(code)][power, 0, *rest] = number
        places = [self.letters**place for place in reversed(range(length))]
        return {
            tuple(code // place % self.letters for place in places): self.scalars.context.from_dict(terms)
            for code, terms in parts.items()
        }

    def exponential(self, operator: Operator, degree: int) -> Series:
        """The terms A^n/n!."""
        series = [self.one]
        for n in range(1, degree + 1):
            series.append(self.scaled(Fraction(1, n), self.product(operator, series[-1])))
        return series

    def after(self, later: Series, earlier: Series) -> Series:
        """Chen's identity: the product of two series."""
        return [self.sum_of_products(zip(later, earlier[n::-1])) for n in range(len(later))]

    def logarithm(self, series: Series) -> Series:
        """log(1 + x) = x·(1 − x·(1/2 − x·(1/3 − …))), where the bracket k is needed to the degree n − k."""
        degree = len(series) - 1
        bracket: Series = []
        for k in range(degree, 0, -1):
            self.watch.report("Taking the logarithm", 1 - k / degree)
            bracket = [self.scaled(Fraction((-1) ** (k + 1), k), self.one), *bracket[1:]]
            higher = (self.sum_of_products(zip(series[1:], bracket[n::-1])) for n in range(len(bracket)))
            bracket = [{}, *higher]
        return bracket


def _add(sums: dict[Key, Scalar], key: Key, fresh: Scalar) -> None:
    """`fresh` belongs to nothing else, so it may be changed in place later."""
    if key in sums:
        sums[key].iadd(fresh)
    else:
        sums[key] = fresh


def times_i(operator: Operator, power: int) -> Operator:
    """i^power·A."""
    turned = {}
    for key, value in operator.items():
        phase = (key.imaginary + power) % 4
        turned[key._replace(imaginary=phase & 1)] = -value if phase & 2 else value
    return turned


Label = TypeVar("Label", bound=Hashable)
Factor = TypeVar("Factor")


def ordered_product(
    labels: Sequence[Label],
    factor: Callable[[Label], Factor],
    after: Callable[[Factor, Factor], Factor],
    report: Callable[[float], None],
) -> Factor:
    """The product of the factors of these labels, in order of time.

    It is a balanced tree, in which a stretch that comes again is multiplied once. A train then costs a logarithm.
    """
    numbers: dict[Label, int] = {}
    row = [numbers.setdefault(each, len(numbers)) for each in labels]
    leaves = list(numbers)
    pairs: dict[tuple[int, int], int] = {}
    while len(row) > 1:
        joined = [pairs.setdefault(pair, len(leaves) + len(pairs)) for pair in zip(row[::2], row[1::2])]
        row = joined + row[2 * len(joined) :]
    halves = list(pairs)
    uses = Counter(half for pair in halves for half in pair)
    kept: dict[int, Factor] = {}
    done = count(1)

    def value(number: int) -> Factor:
        if number not in kept:
            if number < len(leaves):
                kept[number] = factor(leaves[number])
            else:
                earlier, later = map(value, halves[number - len(leaves)])
                kept[number] = after(later, earlier)
            report(next(done) / (len(leaves) + len(halves)))
        uses[number] -= 1
        return kept[number] if uses[number] > 0 else kept.pop(number)

    return value(row[0])

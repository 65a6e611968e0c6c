"""Any number of spins, which every pulse turns alike.

The toggled forms of the Hamiltonian span a small space. With its basis as letters, the average Hamiltonian is a sum
of nested commutators that does not depend on the number of spins. It is then evaluated on as many as are needed.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement
from math import comb
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from ..arithmetic.generated import fraction
from ..arithmetic.polynomials import PI, Polynomial, Powers
from ..arithmetic.scalars import Scalar, Scalars, variables_of
from ..coefficients.in_symbols import Duration
from ..pauli import Word, label
from ..support.errors import InputError, LimitError, quote
from ..support.limits import MAX_PRODUCTS, MAX_SPIN_PRODUCTS
from ..support.spelling import option
from ..support.tasks import Watch
from .evolutions import Source, checked_stages, has_unknown_width
from .hamiltonians import Hamiltonian
from .operators import Algebra, Key, Operator, times_i
from .paths import AXES, Toggling, scalars_for
from .terms import Term

Strings = dict[int, Fraction]
"""A rational combination of Pauli strings on one spin or on two."""


class Coupling(NamedTuple):
    """The terms of the Hamiltonian that have these symbols, and act on so many spins."""

    symbols: Powers
    width: int

    def at(self, sites: tuple[int, ...]) -> Powers:
        return tuple((f"{name}_{''.join(map(str, sites))}", power) for name, power in self.symbols)


class Generator(NamedTuple):
    """The strings, with the coupling's symbols, summed over the spins or over the pairs."""

    name: str
    coupling: Coupling
    strings: Strings


class Part(NamedTuple):
    """What log D holds of one product of symbols at one degree, in words of the generators."""

    degree: int
    symbols: Powers
    words: dict[Word, Scalar]


def _couplings(hamiltonian: Hamiltonian) -> dict[Coupling, list[tuple[int, Polynomial]]]:
    """For each coupling, its Paulis with their numbers. Pairs come first."""
    if hamiltonian.operators:
        raise InputError(f"With {option('spins')} the spins are the whole system, so there are no bath operators.")
    found = defaultdict(list)
    for coefficient, pauli, width, _ in hamiltonian.products:
        if width not in (1, 2):
            term = f"{quote(label(pauli, width))} has {width} letters" if width else "a term has no Pauli string"
            raise InputError(f"Hamiltonian: {term}. With {option('spins')}, use one letter for a spin, two for a pair.")
        for powers, value in coefficient.terms:
            symbols = tuple(each for each in powers if each[0] != PI)
            number = Polynomial(((tuple(each for each in powers if each[0] == PI), value),))
            found[Coupling(symbols, width)].append((pauli, number))
    return dict(sorted(found.items(), key=lambda each: -each[0].width))


def _rational_parts(operator: Operator, letter: int) -> dict[tuple[int, ...], Strings]:
    """One letter's share, by the power of i and the exponents of the number that multiplies it."""
    parts: dict[tuple[int, ...], Strings] = defaultdict(dict)
    for key, value in operator.items():
        for (power, own, *rest), number in value.terms():
            if own == letter:
                parts[key.imaginary, power, 0, *rest][key.pauli] = fraction(number)
    return parts


def _axes_advanced(strings: Strings, steps: int) -> Strings:
    """x → y → z → x, so many times."""
    image = {0: 0} | {axis: AXES[(place + steps) % 3] for place, axis in enumerate(AXES)}
    return {image[pauli & 3] | image[pauli >> 2] << 2: value for pauli, value in strings.items()}


def _matrix(columns: Iterable[Strings]) -> fmpq_mat:
    rows = [[fmpq(*each.get(pauli, Fraction(0)).as_integer_ratio()) for pauli in range(16)] for each in columns]
    return fmpq_mat(rows).transpose()


class Span:
    """A basis for the toggled forms of one coupling. It prefers the coupling itself along x, y and z.

    `dependent` is the one along z, where it is minus the sum of the other two, as for dipolar couplings.
    """

    def __init__(self, name: str, coupling: Coupling, own: Strings, toggled: list[Strings]) -> None:
        along = [Generator(name + axis, coupling, _axes_advanced(own, steps)) for steps, axis in enumerate("xyz", 1)]
        self.basis: list[Generator] = []
        rank = _matrix(toggled).rank()
        inside = [each for each in along if _matrix([*toggled, each.strings]).rank() == rank]
        if len({str(sorted(each.strings.items())) for each in along}) == 1:
            inside = [each._replace(name=name) for each in inside]
        for each in inside:
            self._extend(each)
        named = len(self.basis)
        for strings in toggled:
            self._extend(Generator(f"{name}{len(self.basis) - named + 1}", coupling, _primitive(strings)))
        cancel = all(sum(each.strings.get(pauli, 0) for each in along) == 0 for pauli in range(16))
        self.dependent = along[2] if cancel and self.basis[:2] == along[:2] else None
        matrix = _matrix(each.strings for each in self.basis)
        self._left_inverse = (matrix.transpose() * matrix).inv() * matrix.transpose()

    def _extend(self, candidate: Generator) -> None:
        if _matrix(each.strings for each in (*self.basis, candidate)).rank() > len(self.basis):
            self.basis.append(candidate)

    def coordinates(self, strings: Strings) -> list[fmpq]:
        return list((self._left_inverse * _matrix([strings])).entries())


def _primitive(strings: Strings) -> Strings:
    least = min(strings.values(), key=abs)
    return {pauli: value / least for pauli, value in strings.items()}


class Ensemble:
    """A sequence on one qubit, applied to every spin."""

    def __init__(self, source: Source, hamiltonian: Hamiltonian, shape: str, watch: Watch) -> None:
        if source.qubits > 1:
            raise InputError(
                f"With {option('spins')} every pulse turns all the spins, so the sequence needs one qubit."
            )
        couplings = _couplings(hamiltonian)
        stages = checked_stages(source, shape, hamiltonian.symbols)
        self.watch, self.couplings, self.has_unknown_width = watch, list(couplings), has_unknown_width(stages)
        self.duration = Duration(stage.length for stage in stages)
        numbers = [number for terms in couplings.values() for _, number in terms]
        self.scalars = scalars_for(stages, [*numbers, Polynomial.constant(self.duration.scale)])
        pair = Algebra(self.scalars, len(couplings), watch)
        self.template = pair.combination(
            (self.scalars.of(number), pair.term(pauli, letter))
            for letter, terms in enumerate(couplings.values())
            for pauli, number in terms
        )
        path = Toggling(pair, self.template, [0, 0]).path(stages, self.duration.scale)
        self.spans = [self._span(letter, path.harmonics) for letter in range(len(couplings))]
        self.generators = [each for span in self.spans for each in span.basis]
        self.algebra = Algebra(self.scalars, len(self.generators), watch)
        self.path = path.mapped(self._in_generators)
        self.on = cache(lambda count: _Cluster(self, count))

    def _span(self, letter: int, harmonics: list[Operator]) -> Span:
        coupling = self.couplings[letter]
        name = "D" if coupling.width == 2 else "S"
        if sum(each.width == coupling.width for each in self.couplings) > 1:
            name += "".join(symbol + (str(abs(power)) if power != 1 else "") for symbol, power in coupling.symbols)
        forms = {str(each): each for harmonic in harmonics for each in _rational_parts(harmonic, letter).values()}
        return Span(name, coupling, next(iter(_rational_parts(self.template, letter).values())), list(forms.values()))

    def _in_generators(self, operator: Operator) -> Operator:
        pairs, first = [], 0
        for letter, span in enumerate(self.spans):
            for (imaginary, *exponents), strings in _rational_parts(operator, letter).items():
                for place, value in enumerate(span.coordinates(strings), first):
                    number = self.scalars.context.from_dict({tuple(exponents): value})
                    pairs.append((number, times_i(self.algebra.term(0, place), imaginary)))
            first += len(span.basis)
        return self.algebra.combination(pairs)

    def fits(self, degree: int) -> bool:
        return bool(len(self.generators) ** degree <= MAX_PRODUCTS)

    def require_within_limit(self, degree: int, spins: int | None) -> None:
        if not self.fits(degree):
            most = max(filter(self.fits, range(degree)))
            raise LimitError(
                f"Degree {degree} has more words than the limit of {MAX_PRODUCTS:,}. Here it can be at most {most}."
            )
        symbols = sum(comb(spins or 0, each.width) for each in self.couplings)
        if comb(symbols + degree - 1, degree) > MAX_SPIN_PRODUCTS:
            raise LimitError(
                f"{spins} spins have more products of symbols at degree {degree} than the limit of "
                f"{MAX_SPIN_PRODUCTS:,}. Use fewer, or {option('spins', 'any')}."
            )

    def parts(self, degree: int) -> Iterator[Part]:
        """One for every product of symbols, even if it has no words."""
        logarithm = self.algebra.logarithm(self.path.dyson(self.algebra, degree))
        symbols = cache(lambda content: _product(self.generators[letter].coupling for letter in content))
        for n in range(1, degree + 1):
            found: dict[Powers, dict[Word, Scalar]] = {
                _product(choice): {} for choice in combinations_with_replacement(self.couplings, n)
            }
            for word, value in self.algebra.by_word(logarithm[n].get(Key(0, 0, n), self.scalars.zero), n).items():
                found[symbols(tuple(sorted(word)))][word] = value
            yield from (Part(n, *each) for each in found.items())

    def most_spins(self, part: Part) -> int:
        """A nested commutator lives on a connected cluster, and only a pair can add a spin to it."""
        return 1 + max(sum(self.generators[letter].coupling.width == 2 for letter in word) for word in part.words)


def _product(couplings: Iterable[Coupling]) -> Powers:
    powers: Counter[str] = Counter()
    for coupling in couplings:
        powers.update(dict(coupling.symbols))
    return tuple(sorted(each for each in powers.items() if each[1]))


class _Cluster:
    """So many spins, with a symbol for each spin and each pair."""

    def __init__(self, ensemble: Ensemble, count: int) -> None:
        self.ensemble, self.count = ensemble, count
        sites = {each: list(combinations(range(count), each.width)) for each in ensemble.couplings}
        indexed = variables_of(coupling.at(each) for coupling, own in sites.items() for each in own)
        self.scalars = Scalars(ensemble.scalars.field, [*ensemble.scalars.variables, *indexed])
        self.names = {factor.text for factor, _ in indexed}
        self.algebra = Algebra(self.scalars, 0, ensemble.watch)
        self.generators = [self._summed(each, sites[each.coupling]) for each in ensemble.generators]

    def _summed(self, generator: Generator, sites: list[tuple[int, ...]]) -> Operator:
        return self.algebra.combination(
            (
                self.scalars.rational(value) * self.scalars.product(generator.coupling.at(own)),
                self.algebra.term(sum((pauli >> 2 * k & 3) << 2 * site for k, site in enumerate(own))),
            )
            for own in sites
            for pauli, value in generator.strings.items()
        )

    def _commutators(self, words: dict[Word, Scalar]) -> Operator:
        """Σ c·[g_1,[g_2,[…,g_n]]] over the words."""
        if len(next(iter(words))) == 1:
            context = self.scalars.context
            pairs = ((value.project_to_context(context), self.generators[word[0]]) for word, value in words.items())
            return self.algebra.combination(pairs)
        tails: dict[int, dict[Word, Scalar]] = defaultdict(dict)
        for word, value in words.items():
            tails[word[0]][word[1:]] = value
        return self.algebra.sum_of_commutators(
            (self.generators[first], self._commutators(own)) for first, own in tails.items() if self.generators[first]
        )

    def value(self, part: Part) -> Operator:
        """Its share of H_n. Those commutators of a Lie polynomial add up to n times it (Dynkin, Specht and Wever)."""
        self.ensemble.watch.report(f"Degree {part.degree} on {self.count} spins")
        if not part.words:
            return {}
        return times_i(self.algebra.scaled(Fraction(1, part.degree), self._commutators(part.words)), 1 - part.degree)

    def terms(self, degree: int, operator: Operator) -> list[Term]:
        formula = self.ensemble.duration.formula
        return [
            Term(degree, label(key.pauli, self.count), formula(self.scalars, value, degree, key.imaginary))
            for key, value in operator.items()
        ]

    def witness(self, part: Part, operator: Operator) -> Term | None:
        """One product of indexed symbols and one string whose coefficient is proved not to be 0."""
        for key, value in sorted(operator.items(), key=lambda each: label(each[0].pauli, self.count)):
            for symbols, share in self.scalars.by_symbols(value, self.names).items():
                if self.scalars.nonzero_part(share) is not None:
                    (term,) = self.terms(part.degree, {key: share})
                    return term._replace(formula=term.formula.times(symbols))
        return None

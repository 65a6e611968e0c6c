"""Lemmas 1 to 3, on the real inner parts Φ^in, and Lemma 4, on their factors.

In the first three the inner lengths are unknowns, so each equation is one between polynomials.
With Uhrig's lengths most would be 0 = 0.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations
from math import prod
from typing import Any

from ...coefficients.chen import Ring, word_coefficient
from ...coefficients.decomposition import configurations, split
from ...pauli import Word, X, Y, product, word_text
from ...sequences.families import qdd
from ...sequences.sequence import Layer
from ..cases import equal, has_order, nonzero
from ..piecewise import Pieces, integrate
from ..ranges import LETTERS, Builder, words
from ..routes import Route
from ..statement import Cases, claim
from .inner_outer import inner_udd
from .model import inner_word, modulation

_LONGEST = 4
_SCOPE = f"as polynomials in the inner lengths, N1 ≤ {{top}}, all words and configurations up to degree {_LONGEST}"


class InnerParts:
    """Φ^in by integrating over QDD, and the UDD coefficients u by Chen's identity. The two share no code."""

    def __init__(self, math: Route, n1: int, scale: int = 1) -> None:
        self.n1, self.lengths = n1, [scale * unknown for unknown in math.unknowns(n1 + 1)]
        self._one = self.lengths[0] ** 0
        self._signs = {letter: modulation(qdd(n1, _LONGEST - 1), letter) for letter in LETTERS}
        self.udd, self._integral = cache(self._udd), cache(self._integrate)

    def _udd(self, word: Word) -> Any:
        frames = inner_udd(self.n1).layers[0].frames
        layer = Layer((), tuple(range(self.n1 + 1)), frames)
        ring = Ring(lambda value: self._one * value.numerator / value.denominator)
        return word_coefficient((layer,), [self.lengths], word, ring)

    def _integrate(self, letters: tuple[tuple[int, int], ...]) -> tuple[Pieces, Any]:
        """The time-ordered integral in which each letter, latest first, stays in the outer interval given with it."""
        size = self.n1 + 1
        if not letters:
            return [[self._one] for _ in range(size * _LONGEST)], self._one
        (letter, outer), earlier = letters[0], self._integral(letters[1:])[0]
        signs = enumerate(self._signs[letter])
        return integrate(earlier, (self.lengths[k % size] * (sign * (k // size == outer)) / 2 for k, sign in signs))

    def real(self, word: Word, configuration: str) -> Any:
        """Put the clusters into consecutive outer intervals of length 1. Φ^out is then only a sign."""
        clusters = split(word, configuration)[::-1]
        letters = [(letter, outer) for outer, cluster in enumerate(clusters) for letter in reversed(cluster)]
        outer_sign = prod(self._signs[letter][outer * (self.n1 + 1)] for letter, outer in letters)
        return self._integral(tuple(reversed(letters)))[1] * outer_sign

    def where(self, word: Word, configuration: str) -> str:
        return f"N1 = {self.n1}, word {word_text(word, 1)}, configuration {configuration}"


def _each_word(math: Route, top: int) -> Iterator[tuple[InnerParts, Word]]:
    for n1 in range(1, top + 1):
        parts = InnerParts(math, n1)
        yield from ((parts, word) for word in words(_LONGEST))


@claim(
    "lemma-1",
    "The inner part of a configuration with m stars is a product of m UDD coefficients, whose integrands are the "
    "effective inner ones, and whose orders lie from 1 to n and sum to n.",
    place="Lemma 1",
    latex=r"\Phi^{\mathrm{in}} = \prod_{i=1}^{m} u_{w_i},\ 1 \le |w_i| \le n,\ \sum_i |w_i| = n",
    uses="decomposition",
    scope=_SCOPE,
    top=2,
    most=4,
    printed="each of those orders is below n.",
)
def lemma_1(math: Route, top: int, printed: bool = False, effective: Callable[[Word], Word] = inner_word) -> Cases:
    for parts, word in _each_word(math, top):
        for configuration in configurations(len(word)):
            where, factors = parts.where(word, configuration), split(effective(word), configuration)
            yield equal(where, parts.real(word, configuration), prod(map(parts.udd, factors)))
            orders = [len(factor) for factor in factors if len(factor) <= len(word) - printed]
            yield equal(
                f"{where}, the orders in range", [len(orders), sum(orders)], [configuration.count("*"), len(word)]
            )


def _isolating(length: int, start: int, stop: int) -> str:
    """The configuration whose only cluster of several letters is word[start:stop]."""
    return "".join("∅" if start < place < stop else "*" for place in range(length))


def _missing_factors(parts: InnerParts, word: Word) -> int:
    """How many UDD coefficients, up to the word's length, divide none of its inner parts."""
    inner_parts = [parts.real(word, configuration) for configuration in configurations(len(word))]
    return sum(all(part % parts.udd(each) for part in inner_parts) for each in set(map(inner_word, words(len(word)))))


@claim(
    "lemma-2",
    "The UDD coefficient of each run of a word's letters is a factor of one of its inner parts, so every order from 1 "
    "to n appears. No higher order can, since each inner part has the degree n in the lengths.",
    place="Lemma 2",
    latex=r"\{|w_i|\} = \{1, \dots, n\}",
    uses="lemma-1",
    scope=_SCOPE,
    top=2,
    most=4,
    printed="every UDD coefficient up to order n appears in each QDD coefficient of order n.",
)
def lemma_2(math: Route, top: int, printed: bool = False, extra: int = 0) -> Cases:
    doubled = cache(lambda n1: InnerParts(math, n1, scale=2))
    for parts, word in _each_word(math, top):
        inner, n = inner_word(word), len(word)
        if printed:
            yield equal(f"N1 = {parts.n1}, word {word_text(word, 1)}, absent factors", _missing_factors(parts, word), 0)
        for start, stop in combinations(range(n + 1), 2):
            others = prod(parts.udd((letter,)) for letter in inner[:start] + inner[stop:])
            marks = _isolating(n, start, stop)
            yield equal(parts.where(word, marks), parts.real(word, marks), parts.udd(inner[start:stop]) * others)
        for marks in configurations(n):
            scaled = parts.real(word, marks) * 2 ** (n + extra)
            yield equal(f"{parts.where(word, marks)}, doubled lengths", doubled(parts.n1).real(word, marks), scaled)


@claim(
    "lemma-3",
    "Every inner part of an X or Y coefficient has a UDD coefficient of type X as a factor.",
    place="Lemma 3",
    latex=r"u_{\alpha_m \cdots \alpha_1 = X} \mid \Phi^{\mathrm{in}} \text{ for some } m \le n",
    uses="lemma-1 table-3",
    scope=_SCOPE,
    top=2,
    most=4,
)
def lemma_3(math: Route, top: int, errors: tuple[int, ...] = (X, Y)) -> Cases:
    for parts, word in _each_word(math, top):
        for configuration in configurations(len(word)) if product(word) in errors else ():
            where, factors = parts.where(word, configuration), split(inner_word(word), configuration)
            first, *others = sorted(factors, key=lambda factor: product(factor) != X)
            yield nonzero(f"{where}, the number of factors of type X", int(product(first) == X))
            yield equal(where, parts.real(word, configuration), parts.udd(first) * prod(map(parts.udd, others)))


@claim(
    "lemma-4",
    "The UDD coefficients with an odd number of f_x vanish up to the order of the sequence (Yang and Liu).",
    place="Lemma 4",
    latex=r"u_{\alpha_m \cdots \alpha_1 = X} = 0 \text{ for } m \le N_1",
    uses="timings",
    scope="1 ≤ N1 ≤ {top}, by the direct proof",
    top=16,
    most=40,
    coq="full_order",
)
def lemma_4(math: Route, top: int, extra: int = 0, build: Builder = inner_udd) -> Cases:
    for order in range(1, top + 1):
        yield has_order(build(order), "X", order + extra, noise="X", method="direct")

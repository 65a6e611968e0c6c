"""The equations that lengths must satisfy to give certain orders, with their derivatives, for balls or floats."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate
from itertools import product as cartesian
from math import comb
from operator import mul
from typing import Any

from flint import arb, arb_mat

from ..pauli import Noise, Word, product, signs
from ..support.errors import LimitError

MAX_WORDS = 2**14
MAX_CONDITIONS = 256
TOTAL: Word = (0,)
"""The word whose coefficient is the total time."""


def is_lyndon(word: Word) -> bool:
    return all(word < word[k:] for k in range(1, len(word)))


def words_of_length(noise: Noise, weak: bool, length: int) -> Iterator[Word]:
    """Under weak coupling the words 0…0λ stand for all, since they give the moments."""
    letters = sorted(noise.letters)
    earlier = [0] if weak else letters
    if len(earlier) ** length > 4 * MAX_WORDS:
        raise LimitError(f"The words of length {length} number more than the limit of {4 * MAX_WORDS:,}.")
    return cartesian(*[earlier] * (length - 1), letters)


def running_coefficients(lengths: list[Any], frames: Iterable[int]) -> Callable[[Word], list[Any]]:
    """For a word of length n, b_w = n!·a_w at time 0 and after each interval, by Chen's identity."""
    listed = list(frames)
    signed = cache(lambda letter: list(map(mul, signs(listed, letter), lengths)))

    @cache
    def within_each(word: Word) -> list[Any]:
        return list(map(mul, within_each(word[:-1]), signed(word[-1]))) if word else [1] * len(lengths)

    @cache
    def running(word: Word) -> list[Any]:
        if not word:
            return [1] * (len(lengths) + 1)
        cuts = range(1, len(word) + 1)
        binomials = [comb(len(word), j) for j in cuts]
        terms = zip(*(map(mul, within_each(word[:j]), running(word[j:])) for j in cuts))
        return list(accumulate((sum(map(mul, binomials, each)) for each in terms), initial=0 * lengths[0]))

    return running


def derivatives(words: Iterable[Word], lengths: list[Any], frames: Sequence[int], columns: Sequence[int]) -> list[Any]:
    """For each word, a row with the derivative of b_w by each of these lengths.

    ∂a_w/∂τ_k = Σ a_u(after interval k)·f_λ(k)·a_v(up to its end), over the cuts of w into u, λ and v.
    """
    earlier = running_coefficients(lengths, frames)
    backwards = running_coefficients(lengths[::-1], reversed(frames))
    modulation_of = cache(lambda letter: signs(frames, letter))
    rows = []
    for word in words:
        row, n = [0] * len(columns), len(word)
        for cut, letter in enumerate(word):
            later, before = backwards(word[:cut][::-1]), earlier(word[cut + 1 :])
            factor, modulation = n * comb(n - 1, cut), modulation_of(letter)
            row = [old + factor * modulation[k] * later[-2 - k] * before[k + 1] for old, k in zip(row, columns)]
        rows.append(row)
    return rows


@dataclass(frozen=True)
class Conditions:
    """For these frames, each error type has at least its order in `orders`, and the lengths sum to 1."""

    frames: tuple[int, ...]
    noise: Noise
    weak: bool
    orders: dict[int, int]

    @property
    def are_lyndon(self) -> bool:
        """Whether the Lyndon words suffice. `conditions` in existence_checker.py has the reason."""
        return self.weak or max(self.orders.values()) // 2 <= min(self.orders.values())

    @cached_property
    def words(self) -> list[Word]:
        """In the order of the certificate's columns."""
        words, lyndon_only = [TOTAL], self.are_lyndon
        for length in range(1, max(self.orders.values()) + 1):
            for word in words_of_length(self.noise, self.weak, length):
                if length <= self.orders.get(product(word), 0) and (not lyndon_only or is_lyndon(word)):
                    words.append(word)
            if len(words) > MAX_CONDITIONS:
                raise LimitError(f"These orders make more conditions than the limit of {MAX_CONDITIONS}.")
        return words

    def values(self, lengths: list[arb]) -> arb_mat:
        """A column that is 0 where the conditions hold."""
        running = running_coefficients(lengths, self.frames)
        return arb_mat([[running(word)[-1] - (word == TOTAL)] for word in self.words])

    def jacobian(self, lengths: list[arb], columns: Iterable[int]) -> arb_mat:
        return arb_mat(derivatives(self.words, lengths, self.frames, list(columns)))

"""The Lyndon basis of the free Lie algebra, as arrays. A word is the number whose digits are its letters."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..pauli import anticommutes, phase_of_product

Integers = NDArray[np.int64]


def digits_of(codes: Integers, letters: int, length: int) -> list[Integers]:
    """From the left."""
    return [codes // letters**place % letters for place in reversed(range(length))]


class LyndonBasis:
    """For each length: the words, in order, and for each the length of the right part of its standard bracket."""

    def __init__(self, letters: int, degree: int) -> None:
        self.letters = letters
        self.codes = [np.zeros(0, np.int64), *(self._lyndon_words(n) for n in range(1, degree + 1))]
        self.places = [np.full(letters**n, -1, np.int32) for n in range(degree + 1)]
        self.cuts = [np.zeros(len(codes), np.int64) for codes in self.codes]
        for n, codes in enumerate(self.codes):
            self.places[n][codes] = np.arange(len(codes))
            for right in range(1, n):  # The longest proper suffix that is a Lyndon word.
                self.cuts[n][self.places[right][codes % letters**right] >= 0] = right
        self.expansion = cache(self._expansion)

    def _lyndon_words(self, length: int) -> Integers:
        """Those that come before all their rotations."""
        codes = np.arange(self.letters**length)
        for shift in range(1, length):
            head, tail = np.divmod(codes, self.letters ** (length - shift))
            codes = codes[codes < tail * self.letters**shift + head]
        return codes

    def halves(self, length: int, right: int) -> tuple[Integers, Integers, Integers]:
        """The places of the words that split so, and those of their left and right parts."""
        (own,) = np.nonzero(self.cuts[length] == right)
        head, tail = np.divmod(self.codes[length][own], self.letters**right)
        return own, self.places[length - right][head], self.places[right][tail]

    def _products(self, length: int, right: int) -> tuple[Integers, Integers, Integers]:
        """The places of the words that split so, the words of their brackets UV − VU in rows, and the row of signs."""
        own, heads, tails = self.halves(length, right)
        (left_words, left_signs), (right_words, right_signs) = self.expansion(length - right), self.expansion(right)
        u, v = left_words[heads][:, :, None], right_words[tails][:, None, :]
        signs = left_signs[heads][:, :, None] * right_signs[tails][:, None, :]
        words = np.concatenate([u * self.letters**right + v, v * self.letters ** (length - right) + u], axis=1)
        shape = len(own), 2 ** (length - 1)
        return own, words.reshape(shape), np.concatenate([signs, -signs], axis=1).reshape(shape)

    def _expansion(self, length: int) -> tuple[Integers, Integers]:
        """Each bracket multiplied out, as a row of words and a row of signs."""
        shape = len(self.codes[length]), 2 ** (length - 1)
        words, signs = np.empty(shape, np.int32), np.ones(shape, np.int8)
        words[:] = self.codes[length][:, None]
        for right in range(1, length):
            own, own_words, own_signs = self._products(length, right)
            words[own], signs[own] = own_words, own_signs
        return words, signs

    def _matrix(self, length: int) -> tuple[Integers, Integers, Integers]:
        """Entries (l, m, c) above the diagonal: the bracket of l holds the later Lyndon word m with the factor c."""
        count = len(self.codes[length])
        keys, values = [], []
        for right in range(1, length):
            own, words, signs = self._products(length, right)
            targets = self.places[length][words]
            rows, columns = np.nonzero(targets > own[:, None])
            keys.append(own[rows] * count + targets[rows, columns])
            values.append(signs[rows, columns])
        distinct, inverse = np.unique(np.concatenate(keys), return_inverse=True)
        sums = np.zeros(len(distinct), np.int64)
        np.add.at(sums, inverse, np.concatenate(values).astype(np.int64))
        sources, targets = np.divmod(distinct[sums != 0], count)
        return sources, targets, sums[sums != 0]

    def coordinates(self, length: int, coefficients: NDArray[np.object_]) -> NDArray[np.object_]:
        """Those of a Lie polynomial in the standard brackets, from a row of whole numbers for each Lyndon word.

        The matrix is triangular, and links only words with the same letters. So round r can settle the r-th word of
        every such class at once.
        """
        if length == 1:
            return coefficients
        sources, targets, factors = self._matrix(length)
        rounds = self._ranks(length)[sources]
        order = np.argsort(rounds, kind="stable")
        solved = coefficients.copy()
        for entries in np.split(order, np.nonzero(np.diff(rounds[order]))[0] + 1):
            solved[targets[entries]] -= solved[sources[entries]] * factors[entries, None].astype(object)
        return solved

    def _ranks(self, length: int) -> Integers:
        """The place of each word among those with the same letters."""
        in_order = np.sort(digits_of(self.codes[length], self.letters, length), axis=0)
        contents = self.letters ** np.arange(length) @ in_order
        order = np.argsort(contents, kind="stable")
        ranks = np.empty_like(order)
        ranks[order] = np.arange(len(order)) - np.searchsorted(contents[order], contents[order])
        return ranks

    def described(self, paulis: Sequence[int], names: Sequence[str]) -> list[list[tuple[int, int, str]]]:
        """Each bracket of the σ⊗B as (k, σ, text), for i^k·σ⊗text. The shorter side stands on the left."""
        found = [[], [(0, pauli, name) for pauli, name in zip(paulis, names)]]
        phase_of, anticommute = cache(phase_of_product), cache(anticommutes)
        for length in range(2, len(self.codes)):
            level = [(0, 0, "")] * len(self.codes[length])
            for right in range(1, length):
                for own, head, tail in zip(*(each.tolist() for each in self.halves(length, right))):
                    (j, a, u), (k, b, v) = found[length - right][head], found[right][tail]
                    phase, anti = j + k + phase_of(a, b), anticommute(a, b)
                    if 2 * right < length:
                        u, v, phase = v, u, phase + (0 if anti else 2)
                    level[own] = phase, a ^ b, f"{{{u},{v}}}" if anti else f"[{u},{v}]"
            found.append(level)
        return found

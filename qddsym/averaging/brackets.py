"""Writing a sum of words in nested commutators and anticommutators.

Give each letter a Pauli, its colour. The colour bracket of A and B is [A,B] if their colours commute, and {A,B} if
not. Each Lyndon word l has a standard nest P(l) of such brackets, which is l plus later words. Products of these
nests form a basis of all words (Poincaré, Birkhoff and Witt). So do their nests in the opposite bracket, since that
is twice the product, plus shorter products.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache, reduce
from heapq import heapify, heappop, heappush
from itertools import permutations
from typing import NamedTuple

from ..arithmetic.scalars import Scalar
from ..pauli import Word, anticommutes, product

_MOST_WORDS_TO_REORDER = 200
_MOST_LETTERS_TO_REORDER = 4


class Bracket(NamedTuple):
    left: Nest
    right: Nest
    anti: bool


Nest = int | Bracket


def lyndon_factors(word: Word) -> tuple[Word, ...]:
    """The only way to write it as Lyndon words that never increase (Duval's algorithm)."""
    factors, start = [], 0
    while start < len(word):
        compared, end = start, start + 1
        while end < len(word) and word[compared] <= word[end]:
            compared = start if word[compared] < word[end] else compared + 1
            end += 1
        period = end - compared
        while start <= compared:
            factors.append(word[start : start + period])
            start += period
    return tuple(factors)


def _product_of(left: dict[Word, int], right: dict[Word, int]) -> dict[Word, int]:
    """Each side has words of one length, so no two products are the same word."""
    return {u + v: a * b for u, a in left.items() for v, b in right.items()}


def length_of(nest: Nest) -> int:
    return 1 if isinstance(nest, int) else length_of(nest.left) + length_of(nest.right)


class _Basis:
    def __init__(self, colours: Sequence[int]) -> None:
        self.colours = colours
        self.standard = cache(self._standard)
        self.words = cache(self._words)

    def _anticommute(self, left: Word, right: Word) -> bool:
        return bool(anticommutes(*(product(self.colours[letter] for letter in word) for word in (left, right))))

    def _standard(self, lyndon: Word) -> Nest:
        """It splits before its least proper suffix."""
        if len(lyndon) == 1:
            return lyndon[0]
        right = min(lyndon[start:] for start in range(1, len(lyndon)))
        left = lyndon[: -len(right)]
        return Bracket(self.standard(left), self.standard(right), self._anticommute(left, right))

    def _words(self, nest: Nest) -> dict[Word, int]:
        if isinstance(nest, int):
            return {(nest,): 1}
        left, right = self.words(nest.left), self.words(nest.right)
        words = _product_of(left, right)
        for word, count in _product_of(right, left).items():
            words[word] = words.get(word, 0) + (count if nest.anti else -count)
        return {word: count for word, count in words.items() if count}

    def _coordinates(self, words: dict[Word, Scalar]) -> dict[tuple[Word, ...], Scalar]:
        """In the products of standard nests. The least word that is left names the next one."""
        rest, found, waiting = dict(words), {}, list(words)
        heapify(waiting)
        while waiting:
            least = heappop(waiting)
            if (value := rest[least]).is_zero():
                continue
            factors = lyndon_factors(least)
            found[factors] = value
            for word, count in reduce(_product_of, (self.words(self.standard(each)) for each in factors)).items():
                if word not in rest:
                    heappush(waiting, word)
                rest[word] = rest.get(word, 0) - count * value
        return found

    def _symmetrised(self, factors: tuple[Word, ...]) -> Nest:
        first, *others = factors
        if not others:
            return self.standard(first)
        anti = not self._anticommute(first, sum(others, ()))
        return Bracket(self.standard(first), self._symmetrised(tuple(others)), anti)

    def nests(self, words: dict[Word, Scalar]) -> list[tuple[Scalar, Nest]]:
        """The longest products go first, until nothing is left."""
        rest = dict(words)
        found: list[tuple[Scalar, Nest]] = []
        while coordinates := self._coordinates(rest):
            most = max(map(len, coordinates))
            longest = [
                (value / 2 ** (most - 1), self._symmetrised(factors))
                for factors, value in coordinates.items()
                if len(factors) == most
            ]
            found = longest + found
            if most == 1:
                break
            for value, nest in longest:
                for word, count in self.words(nest).items():
                    rest[word] = rest.get(word, 0) - count * value
        return found


_basis = lru_cache(maxsize=256)(_Basis)


def _shorter_side_first(nest: Nest, letters: Sequence[int]) -> tuple[int, Nest]:
    """A sign, and the nest as it is usually written, with letters[k] for k."""
    if isinstance(nest, int):
        return 1, letters[nest]
    (left_sign, left), (right_sign, right) = (_shorter_side_first(side, letters) for side in nest[:2])
    sign = left_sign * right_sign
    if (length_of(left), str(left)) <= (length_of(right), str(right)):
        return sign, Bracket(left, right, nest.anti)
    return (sign if nest.anti else -sign), Bracket(right, left, nest.anti)


def _in_order(words: dict[Word, Scalar], letters: Sequence[int], colours: Sequence[int]) -> list[tuple[Scalar, Nest]]:
    """With the alphabet in the order of `letters`."""
    ranked = {tuple(map(letters.index, word)): value for word, value in words.items()}
    nests = _basis(tuple(colours[letter] for letter in letters)).nests(ranked)
    usual = ((value, *_shorter_side_first(nest, letters)) for value, nest in nests)
    return [(sign * value, nest) for value, sign, nest in usual]


def in_brackets(words: dict[Word, Scalar], colours: Sequence[int]) -> list[tuple[Scalar, Nest]]:
    """Nests that add up to these words. Where it is cheap, several bases are tried, and the fewest nests win."""
    by_content: dict[Word, dict[Word, Scalar]] = defaultdict(dict)
    for word, value in words.items():
        by_content[tuple(sorted(word))][word] = value
    found = []
    for content, own in sorted(by_content.items()):
        letters = sorted(set(content))
        bases: list[tuple[Sequence[int], Sequence[int]]] = [(letters, colours)]
        if len(own) <= _MOST_WORDS_TO_REORDER and len(letters) <= _MOST_LETTERS_TO_REORDER:
            colourings = dict.fromkeys([tuple(colours), (0,) * len(colours)])
            bases = [(order, each) for each in colourings for order in permutations(letters)]
        shortest = min((_in_order(own, *basis) for basis in bases), key=len)
        found += shortest
    return found


def nest_text(nest: Nest, names: Sequence[str]) -> str:
    if isinstance(nest, int):
        return names[nest]
    inside = f"{nest_text(nest.left, names)},{nest_text(nest.right, names)}"
    return f"{{{inside}}}" if nest.anti else f"[{inside}]"

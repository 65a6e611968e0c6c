"""The words that are summed. Their *kind* is (a, b): a letters that couple to the qubits, and b letters 0."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from math import comb, lgamma, log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Kind = tuple[int, int]
Indices = NDArray[np.int32]
LONGEST = 60
NO_WORD = -1


class Words(NamedTuple):
    """Sorted by length, with the empty word first. Those of length n start at `firsts[n]`.

    A word is its latest `letter` and then its `tail`. If it ends in 0, it is also its `head` and then 0.
    """

    firsts: Indices
    letter: Indices
    tail: Indices
    head: Indices
    couplings: Indices


def count_of(kind: Kind, letters: int) -> int:
    return int(comb(sum(kind), kind[0]) * letters ** kind[0])


def kinds_in_turn(coupling: float, bath: float) -> Iterator[Kind]:
    """The kinds whose words are largest come first, as far as each comes after (a − 1, b) and (a, b − 1).

    A word is taken to have the size coupling^a·(2·bath)^b/n!. That only guides the choice.
    """
    waiting, taken = [(0.0, (1, 0))], set()
    while waiting:
        a, b = kind = heappop(waiting)[1]
        taken.add(kind)
        yield kind
        for c, d in [(a + 1, b), (a, b + 1)] if bath else [(a + 1, b)]:
            if c + d <= LONGEST and (c == 1 or (c - 1, d) in taken) and (d == 0 or (c, d - 1) in taken):
                heappush(waiting, (lgamma(c + d + 1) - c * log(coupling) - d * log(2 * bath or 1), (c, d)))


def words_of(kinds: list[Kind], letters: int) -> Words:
    """Those of these kinds, in the letters 1, 2, … and 0, and the words of 0 alone that they need."""
    longest = max(map(sum, kinds))
    allowed = np.zeros((longest + 1, longest + 1), bool)
    allowed[tuple(zip(*kinds))] = True
    allowed[0] = allowed[1]
    nothing, first = np.full(1, NO_WORD, np.int32), 0
    levels = [(np.zeros(1, np.int32), nothing, nothing, np.zeros(1, np.int32))]
    prefixed: Indices = np.zeros(
        (letters + 1, 0), np.int32
    )  # The index of λw, for each w of the level before the last.
    for length in range(1, longest + 1):
        _, _, heads, counts = levels[-1]
        couplings = counts + (np.arange(letters + 1, dtype=np.int32)[:, None] > 0)
        kept = allowed[couplings, length - couplings]
        letter, tail = (each.astype(np.int32) for each in np.nonzero(kept))
        if length == 1:
            head = np.where(letter == 0, 0, NO_WORD).astype(np.int32)
        else:  # The head of λw is λ and then the head of w.
            inner = np.maximum(heads[tail] - (first - prefixed.shape[1]), 0)
            head = np.where(heads[tail] == NO_WORD, NO_WORD, prefixed[letter, inner])
        levels.append((letter, first + tail, head, couplings[kept]))
        first += len(counts)
        prefixed = (first - 1 + np.cumsum(kept, dtype=np.int32)).reshape(kept.shape)
    firsts = np.cumsum([0, *(len(level[0]) for level in levels)], dtype=np.int32)
    return Words(firsts, *map(np.concatenate, zip(*levels)))

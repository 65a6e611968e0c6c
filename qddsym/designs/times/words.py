"""Words of frames on one qubit: numbering them, and keeping one of each kind that could have the orders."""

from __future__ import annotations

from functools import cache
from itertools import combinations, permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...pauli import anticommutes

Integers = NDArray[np.signedinteger[Any]]
Relabelling = tuple[int, ...]
"""What becomes of each of the Paulis 0 to 3."""
MAX_PULSES = 39  # So that the number of a word fits 63 bits.


class Goal(NamedTuple):
    """`letters` are those of the noise, and `orders` has one for each of the Paulis 0 to 3."""

    letters: tuple[int, ...]
    weak: bool
    orders: tuple[int, ...]
    shortest: float

    @property
    def pulses(self) -> tuple[int, ...]:
        """Against one letter, all pulses that anticommute with it act alike, and the others do nothing."""
        return (1, 2, 3) if len(self.letters) > 2 else (2 if self.letters[1] == 1 else 1,)

    def moments(self, letter: int) -> int:
        """How many moments of this letter's modulation must vanish. It then changes sign at least so often."""
        return self.orders[letter] if letter in self.letters else 0

    @property
    def least_pulses(self) -> int:
        """A pulse changes the signs of two of the three modulations."""
        changes = list(map(self.moments, (1, 2, 3)))
        return max(*changes, -(-sum(changes) // 2), 2)


@cache
def symmetries(goal: Goal) -> list[Relabelling]:
    """Those that keep the noise and the orders."""
    every = ((0, *images) for images in permutations((1, 2, 3)))
    return [
        each
        for each in every
        if {each[pulse] for pulse in goal.pulses} == set(goal.pulses)
        and all(
            (goal.orders[c], c in goal.letters) == (goal.orders[each[c]], each[c] in goal.letters) for c in range(4)
        )
    ]


def mirrors(goal: Goal) -> list[Relabelling]:
    return [each for each in symmetries(goal) if all(each[each[pauli]] == pauli for pauli in range(4))]


class Words(NamedTuple):
    """The words with so many pulses between their intervals. Those multiply to I if it is `closed`, and else do not.

    With a `mirror`, only the words that reversal relabels in that way.
    """

    goal: Goal
    inner: int
    closed: bool
    mirror: Relabelling | None

    @property
    def _chosen(self) -> int:
        return self.inner if self.mirror is None else (self.inner + 1) // 2

    @property
    def size(self) -> int:
        """How many numbers there are, most of which stand for no word that is kept."""
        return int(len(self.goal.pulses) ** self._chosen)

    def _pulses(self, numbers: Integers) -> Integers:
        """A column for each word."""
        base, names = len(self.goal.pulses), np.array(self.goal.pulses, np.int8)
        pulses = np.empty((self.inner, len(numbers)), np.int8)
        for place in range(self._chosen):
            numbers, digits = np.divmod(numbers, base)
            pulses[place] = names[digits]
        if self.mirror is not None:
            image = np.array(self.mirror, np.int8)
            pulses[self._chosen :] = image[pulses[: self.inner // 2][::-1]]
            pulses = pulses[:, (image[pulses[::-1]] == pulses).all(axis=0)]
        return pulses[:, (np.bitwise_xor.reduce(pulses, axis=0) == 0) == self.closed]

    def frames(self, numbers: Integers) -> Integers:
        """A row for each word that is kept."""
        pulses = _first_of_their_kind(self._pulses(numbers), symmetries(self.goal))
        frames = np.bitwise_xor.accumulate(np.vstack([np.zeros((1, pulses.shape[1]), np.int8), pulses]), axis=0)
        return np.ascontiguousarray(frames[:, _alternate_enough(frames, self.goal)].T)


def _first_of_their_kind(pulses: Integers, relabellings: list[Relabelling]) -> Integers:
    """Relabelling and reversal keep the orders."""
    weights = 3 ** np.arange(len(pulses), dtype=np.int64)
    for relabelling in relabellings:
        for order in (weights, weights[::-1]):
            images = np.array(relabelling, np.int8)[pulses]
            pulses = pulses[:, weights @ (pulses - 1) <= order @ (images - 1)]
    return pulses


def _sign_changes(values: Integers) -> Integers:
    """In each column of 1, 0 and −1. One that is all 0 meets any need."""
    changes, last = np.zeros(values.shape[1], np.int8), np.zeros(values.shape[1], np.int8)
    for row in values:
        changes += row * last < 0
        last = np.where(row, row, last)
    return np.where(last, changes, np.iinfo(np.int8).max)


def _alternate_enough(frames: Integers, goal: Goal) -> Integers:
    """A function with N vanishing moments changes sign N times. So does each modulation, then.

    The difference of the indicators of two frames is a combination of the two modulations that tell them apart.
    """
    kept = np.ones(frames.shape[1], bool)
    for letter in (1, 2, 3):
        modulation = np.array([1 - 2 * anticommutes(letter, frame) for frame in range(4)], np.int8)
        kept &= _sign_changes(modulation[frames]) >= goal.moments(letter)
    for a, b in combinations(range(4), 2):
        need = min(goal.moments(letter) for letter in (1, 2, 3) if anticommutes(letter, a ^ b))
        kept &= _sign_changes((frames == a).astype(np.int8) - (frames == b)) >= need
    return kept

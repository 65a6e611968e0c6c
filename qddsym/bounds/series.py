"""Upper bounds on the error of each type, from the orders alone and from the sums over words.

The numbers in brackets are those of the formulas in docs/mathematics/bound.md.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from flint import arb

from ..arithmetic.balls import rational_ball
from ..pauli import Noise
from .setting import Strengths
from .summing.sums import Sums
from .summing.words import Kind

Errors = dict[int, arb]
"""For each type, a ball whose upper end bounds ‖A_λ‖."""
_TERMS_PAST_THE_ORDER = 24


def least(candidates: Iterable[Errors]) -> Errors:
    listed = list(candidates)
    return {error: min(each[error].upper() for each in listed) for error in listed[0]}


def from_orders(noise: Noise, strengths: Strengths, orders: Mapping[int, int]) -> Errors:
    """(1): Σ J_w/n! over the words of a type that are longer than its order, or 1 if that is less."""
    sizes = {letter: rational_ball(strengths[letter]) for letter in noise.letters}
    last, total = max(orders.values()) + _TERMS_PAST_THE_ORDER, sum(sizes.values(), arb(0))
    errors = dict.fromkeys(orders, total ** (last + 1) / arb.fac_ui(last + 1) * total.exp())
    level = dict.fromkeys(noise.group, arb(0)) | {0: arb(1)}
    for length in range(1, last + 1):
        level = {
            own: sum((size * level[own ^ letter] for letter, size in sizes.items()), arb(0)) / length for own in level
        }
        errors = {error: size + level[error] if length > orders[error] else size for error, size in errors.items()}
    return least([errors, dict.fromkeys(orders, arb(1))])


class Truncation(NamedTuple):
    """The bounds from one set of words, and the part of each that is the remainder."""

    errors: Errors
    remainder: arb


class Series:
    def __init__(self, sums: Sums, strengths: Strengths, orders: Mapping[int, int]) -> None:
        self.sums, self.orders = sums, orders
        self.coupling = rational_ball(sum(strengths.values()) - strengths[0])
        self.twice_the_bath = 2 * rational_ball(strengths[0])
        self.areas = {kind: sum(own.values(), arb(0)) for kind, own in sums.areas.items()}

    def term(self, kind: Kind, error: int) -> arb:
        """Up to the proved order it is exactly 0."""
        return self.sums.ends[kind].get(error, arb(0)) if sum(kind) > self.orders[error] else arb(0)

    def remainder(self, kinds: set[Kind]) -> arb:
        """(3): from the words that one more letter takes out of the set."""
        total = arb(0)
        for a, b in kinds:
            if (a + 1, b) not in kinds:
                total += self.coupling * self.areas[a, b]
            if (a, b + 1) not in kinds:
                total += self.twice_the_bath * self.areas[a, b]
        return total

    def _linear_rest(self, depth: int, error: int) -> arb:
        """What the words with one coupling letter leave, if they stop at so many letters 0."""
        return self.twice_the_bath * self.sums.areas[1, depth].get(error, arb(0))

    def _linear(self, depth: int, error: int) -> arb:
        """(5): their sum to this depth, or else to a better one, with what both depths leave."""
        best, total = arb("inf"), arb(0)
        for b in range(depth + 1):
            total += self.term((1, b), error)
            best = min(best, (total + self._linear_rest(b, error) + self._linear_rest(depth, error)).upper())
        return min(best, total.upper())

    def truncated(self, kinds: set[Kind]) -> Truncation:
        """(4)"""
        remainder, depth = self.remainder(kinds), max(b for a, b in kinds if a == 1)
        errors = {
            error: sum((self.term(kind, error) for kind in kinds if kind[0] > 1), self._linear(depth, error))
            + remainder
            for error in self.orders
        }
        return Truncation(errors, remainder)

    def truncations(self) -> Iterator[Truncation]:
        """At each length, the longest first. Under strong coupling a shorter one can be better."""
        for length in range(max(map(sum, self.areas)), 0, -1):
            yield self.truncated({kind for kind in self.areas if sum(kind) <= length})

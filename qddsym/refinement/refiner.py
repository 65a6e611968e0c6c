"""Finding the orders that a rounded sequence is meant to have, and choosing the proof."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ..arithmetic.exact import Exact
from ..certify.frame_orders import FrameOrders
from ..certify.prover import prove_orders
from ..pauli import Noise, label, word_text
from ..sequences.sequence import Sequence, with_lengths
from ..support.errors import InputError, LimitError
from ..support.rounding import at_least, at_most
from ..support.tasks import Watch
from . import algebra
from .conditions import Conditions
from .enclosures import CERTIFIED_DIGITS, contracted, narrowed, refuting_word
from .newton import USUAL_BITS, Approach, approach, independent_lengths
from .results import GIVEN_ERROR, Refinement, distance_between, given_lengths

MAX_INTERVALS = 256
MAX_DIGITS = 5000
_A_LITTLE_FURTHER = 100
_MARGINS = (Fraction(1, 4), Fraction(1, 2**10), Fraction(1, 2**20))
"""Spare lengths are fixed at simple fractions within these parts of the distance allowed, in turn."""


def _reaches(orders: FrameOrders, wanted: dict[str, int]) -> bool:
    return all(orders[error].reaches(order) for error, order in wanted.items())


class Refiner:
    def __init__(self, sequence: Sequence, noise: Noise, weak: bool, within: Fraction, watch: Watch) -> None:
        if sequence.interval_count > MAX_INTERVALS:
            raise LimitError(f"{sequence.name} has more intervals than the limit of {MAX_INTERVALS} for refine.")
        self._sequence, self._noise, self._weak, self._within, self._watch = sequence, noise, weak, within, watch
        self._given = given_lengths(sequence)
        self._approaches: dict[tuple[tuple[int, int], ...], Approach] = {}
        self._as_given = self._orders_of(sequence)

    def _orders_of(self, sequence: Sequence) -> FrameOrders:
        return prove_orders(sequence, self._noise, weak=self._weak)

    def _conditions(self, orders: dict[str, int]) -> Conditions:
        by_type = {c: orders.get(label(c, self._noise.qubits), 0) for c in self._noise.types(self._weak)}
        return Conditions(self._sequence.frame_bits, self._noise, self._weak, by_type)

    def _nearest(self, conditions: Conditions) -> Approach:
        """The search for the highest orders asks for some of them again."""
        key = tuple(conditions.orders.items())
        if key not in self._approaches:
            every = list(range(len(self._given)))
            self._approaches[key] = approach(conditions, self._given, every, 4 * self._within, self._watch)
        return self._approaches[key]

    def _is_allowed(self, lengths: list[Fraction]) -> bool:
        return min(lengths) > 0 and distance_between(lengths, self._given) + GIVEN_ERROR <= self._within

    def _is_seen(self, orders: dict[str, int], known: list[FrameOrders]) -> bool:
        if any(_reaches(each, orders) for each in known):
            return True
        with suppress(LimitError):
            solution = self._nearest(self._conditions(orders))
            return solution.converged and self._is_allowed(solution.lengths)
        return False

    def _effective_orders(self, known: list[FrameOrders]) -> dict[str, int]:
        """The highest that some nearby lengths are seen to have: first overall, and then for one type at a time."""
        orders = dict.fromkeys(self._as_given, 0)
        for raised in [set(orders), *({error} for error in orders)]:
            while self._is_seen(higher := {c: order + (c in raised) for c, order in orders.items()}, known):
                orders = higher
        return orders

    def _starts(self, solution: list[Fraction], free: list[int], as_written: bool) -> Iterator[list[Fraction]]:
        """The solution, with each length that is not free fixed at a fraction."""
        if as_written or len(free) == len(solution):
            yield [solution[k] if k in free else given for k, given in enumerate(self._given)]
        for margin in _MARGINS if len(free) < len(solution) else ():
            spare = (algebra.simple_fraction(length, margin * self._within) for length in solution)
            yield [solution[k] if k in free else length for k, length in enumerate(spare)]

    def _exact_orders(self, lengths: list[Exact] | None) -> FrameOrders | None:
        """Those of the sequence with these lengths, if they are near enough."""
        if lengths is None or not self._is_allowed([length.approximation(256) for length in lengths]):
            return None

        with suppress(InputError):  # The lengths may have no common field within the limit.
            return self._orders_of(with_lengths(self._sequence, f"{self._sequence.name}, refined", lengths))
        return None

    def _by_contraction(
        self, blank: Refinement, conditions: Conditions, start: list[Fraction], free: list[int]
    ) -> Refinement | None:
        box = contracted(conditions, start, free, CERTIFIED_DIGITS, self._watch)
        if box is None or not self._is_allowed(box.centres):
            return None
        return blank.proved_by_contraction(box, narrowed(box, blank.digits + 3, self._watch))

    def _proofs(
        self, blank: Refinement, conditions: Conditions, solution: list[Fraction]
    ) -> Iterator[Refinement | None]:
        """An isolated solution is tried by algebra first, since that gives closed forms and exact orders."""
        free = independent_lengths(conditions, solution)
        is_square = conditions.are_lyndon and len(free) == len(conditions.words)
        if len(free) == len(solution) or not is_square:
            attempts = algebra.QUICK if is_square else algebra.THOROUGH
            for start in self._starts(solution, free, as_written=False):
                near = approach(conditions, start, free, 4 * self._within, self._watch)
                if near.converged and self._is_allowed(near.lengths):
                    lengths = algebra.algebraic_lengths(conditions, near.lengths, free, attempts, self._watch)
                    if (orders := self._exact_orders(lengths)) and _reaches(orders, blank.wanted):
                        yield blank.proved_by_algebra(orders)
                    break
        for start in self._starts(solution, free, as_written=True) if is_square else ():
            yield self._by_contraction(blank, conditions, start, free)

    def refined(self, asked: dict[str, int] | None, digits: int, guess: list[Exact] | None = None) -> Refinement:
        """`guess` has exact lengths to try first."""
        guessed = self._exact_orders(guess)
        wanted = asked or self._effective_orders(list(filter(None, [self._as_given, guessed])))
        blank = Refinement(self._as_given, self._within, wanted, digits)
        if _reaches(self._as_given, wanted):
            return replace(blank, reason=None if asked else self._nothing_higher(wanted)).proved_by_algebra(
                self._as_given
            )
        if guessed and _reaches(guessed, wanted):
            return blank.proved_by_algebra(guessed)
        conditions = self._conditions(wanted)
        if word := refuting_word(conditions, self._given, self._within + GIVEN_ERROR, self._watch):
            witness = word_text(word, self._noise.qubits)
            reason = f"The coefficient of {witness} is 0 for none of them.{self._a_little_further(wanted)}"
            return replace(blank, status="refuted", reason=reason)
        solution = self._nearest(conditions)
        if not (solution.converged and self._is_allowed(solution.lengths)):
            return replace(blank, reason=self._seen_further(conditions))
        unproved = (
            f"Numerically, lengths {float(distance_between(solution.lengths, self._given)):.1e} away meet the "
            f"conditions to {USUAL_BITS} bits. But contraction does not apply there, "
            f"and no algebraic lengths of a degree up to {algebra.THOROUGH[-1][0]} were found."
        )
        return next(filter(None, self._proofs(blank, conditions, solution.lengths)), replace(blank, reason=unproved))

    def _nothing_higher(self, orders: dict[str, int]) -> str:
        higher = {error: max(order, min(orders.values()) + 1) for error, order in orders.items()}
        return f"Numerically, no higher order was seen within {at_least(self._within)}.{self._a_little_further(higher)}"

    def _a_little_further(self, orders: dict[str, int]) -> str:
        """A sentence to add, if lengths with these orders are seen not far past the distance allowed."""
        reach = min(_A_LITTLE_FURTHER * self._within, Fraction(1, 10))
        with suppress(LimitError):
            far = approach(self._conditions(orders), self._given, list(range(len(self._given))), reach, self._watch)
            distance = distance_between(far.lengths, self._given)
            if far.converged and min(far.lengths) > 0 and self._within < distance <= reach:
                return f" A solution is seen {float(distance):.1e} away, so try --within {at_most(2 * distance, 1)}."
        return ""

    def _seen_further(self, conditions: Conditions) -> str:
        far = approach(conditions, self._given, list(range(len(self._given))), Fraction(1, 10), self._watch)
        away = f"{float(distance_between(far.lengths, self._given)):.1e} away"
        if not far.converged:
            return f"Numerically, no solution was seen: the search ended {away}, with {far.residual:.1e} left."
        advice = "Try a larger --within." if min(far.lengths) > 0 else "One of its lengths is not positive."
        return f"Numerically, the nearest solution seen is {away}. {advice}"

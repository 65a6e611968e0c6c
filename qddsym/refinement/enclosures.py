"""The two proofs by ball arithmetic: Krawczyk's test that a box holds a solution, and that it holds none."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from math import factorial

from flint import arb, arb_mat

from ..arithmetic.balls import decimal_text, precision, rational_ball
from ..pauli import Word, product
from ..support.display import Json
from ..support.tasks import Watch
from .conditions import Conditions, running_coefficients, words_of_length
from .newton import USUAL_BITS, approach, middle

CERTIFIED_DIGITS = 60
"""The radius of a certificate's box is 10 to the minus this."""
_SPARE_DIGITS = 30


@dataclass(frozen=True)
class Box:
    """Exactly one solution has its `free` lengths within `radius` of `centres`, and the others equal to them."""

    conditions: Conditions
    centres: list[Fraction]
    free: list[int]
    radius: Fraction
    inverse: list[list[str]]

    def balls(self) -> list[arb]:
        spread = arb(0, rational_ball(self.radius))
        return [rational_ball(centre) + spread * (k in self.free) for k, centre in enumerate(self.centres)]

    def passes_krawczyk(self) -> bool:
        """Whether c − Y·F(c) + (1 − Y·F′(X))(X − c) lies inside X, where c is the centre and Y is `inverse`."""
        inverse, radius = arb_mat([list(map(arb, row)) for row in self.inverse]), rational_ball(self.radius)
        slopes = inverse * self.conditions.jacobian(self.balls(), self.free) - 1
        steps = inverse * self.conditions.values(list(map(rational_ball, self.centres)))
        moves = steps + slopes * arb_mat([[arb(0, radius)]] * len(self.free))
        return all(abs(move) < radius for move in moves.entries())

    def witnesses(self) -> dict[int, tuple[Word, str]]:
        """For each type, the word just past its order that is largest, with its value, if that is far from 0."""
        conditions, found = self.conditions, {}
        with precision(2 * USUAL_BITS):
            running = running_coefficients(self.balls(), conditions.frames)
            for error, order in conditions.orders.items():
                words = (
                    w for w in words_of_length(conditions.noise, conditions.weak, order + 1) if product(w) == error
                )
                word = max(words, key=lambda each: float(abs(running(each)[-1])), default=None)
                if word and abs(value := running(word)[-1]) > rational_ball(self.radius) * 10**12:
                    found[error] = word, decimal_text(middle(value) / factorial(len(word)), 6)
        return found

    def record(self) -> Json:
        return {
            "kind": "contraction",
            "lengths": list(map(str, self.centres)),
            "radius": str(self.radius),
            "free": self.free,
            "inverse": self.inverse,
        }


def contracted(conditions: Conditions, start: list[Fraction], free: list[int], digits: int, watch: Watch) -> Box | None:
    """A box of radius 10^-digits that is proved to hold a solution. There are as many `free` lengths as conditions."""
    places = digits + _SPARE_DIGITS
    solution = approach(conditions, start, free, Fraction(1), watch, 4 * places)
    if not solution.converged:
        return None
    centres = [round(length, places) if k in free else length for k, length in enumerate(solution.lengths)]
    with precision(8 * places):
        jacobian = conditions.jacobian(list(map(rational_ball, centres)), free)
        inverse = jacobian.solve(arb_mat(len(free), len(free)) + 1, algorithm="approx")
        texts = [[decimal_text(round(middle(entry), 45), 45) for entry in row] for row in inverse.tolist()]
        box = Box(conditions, centres, free, Fraction(1, 10**digits), texts)
        return box if min(centres) > box.radius and box.passes_krawczyk() else None


def narrowed(box: Box, digits: int, watch: Watch) -> list[Fraction]:
    """The lengths of the box's solution, within 10^-digits."""
    if digits <= CERTIFIED_DIGITS:
        return box.centres
    inner = contracted(box.conditions, box.centres, box.free, digits, watch)
    if not inner or any(abs(a - b) + inner.radius > box.radius for a, b in zip(inner.centres, box.centres)):
        raise RuntimeError("internal error: a proved box could not be narrowed")
    return inner.centres


def refuting_word(conditions: Conditions, given: list[Fraction], within: Fraction, watch: Watch) -> Word | None:
    """One that must vanish, but does so nowhere within this distance of the given lengths, which sum to 1.

    If m lengths move by δ each, b_w moves by at most δ·Σ_k |∂b_w/∂τ_k| + (1 + mδ)ⁿ − 1 − nmδ.
    """
    with precision(USUAL_BITS):
        point, delta = list(map(rational_ball, given)), rational_ball(within)
        move = len(given) * delta
        for depth in range(1, max(conditions.orders.values()) + 1):
            watch.report(f"Enclosing the coefficients of length {depth}")
            short = replace(conditions, orders={c: min(order, depth) for c, order in conditions.orders.items()})
            slopes = short.jacobian(point, range(len(given))).tolist()
            for word, value, row in zip(short.words, short.values(point).entries(), slopes):
                if abs(value) > delta * sum(map(abs, row)) + (1 + move) ** len(word) - 1 - len(word) * move:
                    return word
    return None

"""Orders for pulses of any shape, and those of square pulses that follow from them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...arithmetic.exact import Exact
from ...sequences.program import NO_TIME
from ...sequences.rotations import HALF_TURN
from ...support.errors import InputError
from ...support.limits import MAX_DEGREE
from ...support.tasks import Watch
from .entries import PulseOrder
from .model import ErrorModel, Step
from .series import UNITS
from .terms import Monomial, ShapeMonomial, Term, plainest_first
from .trains import Form, lowest_forms

Lowest = dict[ShapeMonomial, Exact]
"""The terms of the lowest degree of one type."""
Duration = tuple[Exact, Fraction]
"""A fixed length, and a multiple of the unknown width W."""


class Train(NamedTuple):
    """Like π pulses with equal gaps. `phases` are in units of π. `skew` is the first gap less the last."""

    phases: list[Fraction]
    width: Duration
    skew: Duration


def _gaps_and_pulses(steps: Iterable[Step]) -> tuple[list[Duration], list[Step]]:
    gaps, pulses = [(NO_TIME, Fraction(0))], []
    for step in steps:
        if step.rotation is None:
            gaps[-1] = gaps[-1][0] + step.length, gaps[-1][1] + step.widths
        else:
            pulses.append(step)
            gaps.append((NO_TIME, Fraction(0)))
    return gaps, pulses


def train_of(steps: Sequence[Step]) -> Train:
    """Raises InputError with the reason why the steps are no such train."""
    (first, *gaps), pulses = _gaps_and_pulses(steps)
    rotations = [step.rotation for step in pulses if step.rotation]
    if not rotations:
        raise InputError("it has no pulse")
    for number, rotation in enumerate(rotations, 1):
        if rotation.kind != "xy" or rotation.angle != HALF_TURN:
            raise InputError(f"its rotation {number} is not by π about an axis in the xy plane")
        if rotation.width != rotations[0].width:
            raise InputError(f"its pulse {number} does not have the same width as the first")
        if not rotation.phase.is_rational:
            raise InputError(f"the phase of its pulse {number} is no rational multiple of π")
    last = gaps.pop()
    if len(set(gaps)) > 1:
        raise InputError("the gaps between its pulses are not equal")
    if gaps and gaps[0] != (first[0] + last[0], first[1] + last[1]):
        raise InputError("its first and last gaps do not add up to one more of the same length")
    phases = [rotation.phase.half_turns for rotation in rotations]
    return Train(phases, (pulses[0].length, pulses[0].widths), (first[0] - last[0], first[1] - last[1]))


def _lowest(forms: dict[str, Form], error: str, count: int, with_turn: bool, depth: int) -> Lowest:
    """The part e_z turns the whole train about z, by the angle −e_z/2. It is empty if nothing is left up to `depth`.

    For an even count of pulses that adds e_z·Y/2 to X, and −e_z·X/2 to Y. For an odd one, it adds e_z/2 to Z.
    """
    terms = {ShapeMonomial(*powers, 0): c for powers, c in forms.get(error, {}).items()}
    if with_turn and count % 2 and error == "Z":
        terms[ShapeMonomial(0, 0, 1)] = Exact(Fraction(1, 2))
    if with_turn and not count % 2 and error != "Z":
        other, divisor = ("Y", 2) if error == "X" else ("X", -2)
        terms |= {ShapeMonomial(*powers, 1): c / divisor for powers, c in forms.get(other, {}).items()}
    least = min((monomial.degree for monomial in terms), default=0)
    return {monomial: c for monomial, c in terms.items() if monomial.degree == least <= depth}


def _degree(terms: Lowest, depth: int) -> int:
    """That of the terms or, without any, the least that it can be."""
    return next(iter(terms)).degree if terms else depth + 1


def any_shape_orders(train: Train, watch: Watch) -> dict[str, PulseOrder]:
    for depth, forms in lowest_forms(train.phases, watch):
        lowest = {error: _lowest(forms, error, len(train.phases), True, depth) for error in UNITS}
        if all(lowest.values()):
            break
    orders = dict.fromkeys(UNITS, PulseOrder.unseen(depth, always=False))
    for error, terms in lowest.items():
        if terms:
            orders[error] = PulseOrder.found(
                [Term(each, {(0, 0): terms[each]}) for each in sorted(terms, reverse=True)]
            )
    return orders


def _for_square_pulses(lowest: Lowest, train: Train, model: ErrorModel) -> list[Term]:
    """To first order, e_x = π·ε, e_y = 2·Δ·width/π and e_z = Δ·skew."""
    found: dict[Monomial, dict[tuple[int, int], Exact]] = defaultdict(dict)
    fixed, unknown = train.width
    for (x, y, z), c in lowest.items():
        if x and not model.flip:
            continue
        value = c * (2 * fixed + 2 * unknown) ** y  # One of the two is 0.
        factors: Iterable[Exact | Fraction] = train.skew if z else [Fraction(1)]
        for power, factor in enumerate(factors):
            if factor:  # The powers of π differ with z, so nothing cancels.
                found[Monomial(x, y + z, ())][x - y, power + (y if unknown else 0)] = value * factor
    return plainest_first(Term(monomial, dict(sorted(parts.items()))) for monomial, parts in found.items())


class SquareOrders(NamedTuple):
    """`orders` is None unless the lowest terms for any shape settle them. `any_shape` has lower bounds for those."""

    orders: dict[str, PulseOrder] | None
    any_shape: dict[str, int]


def square_orders(train: Train, model: ErrorModel, asked: int, past: int, watch: Watch) -> SquareOrders:
    """The types are followed to the degree `asked`, and `past` degrees beyond the first term."""
    count = len(train.phases)
    for depth, forms in lowest_forms(train.phases, watch):
        lowest = {error: _lowest(forms, error, count, any(train.skew), depth) for error in UNITS}
        goal = min(max(asked, past + min(_degree(terms, depth) for terms in lowest.values())), MAX_DEGREE)
        if depth >= goal or all(lowest.values()):
            break
    any_shape = {error: _degree(_lowest(forms, error, count, True, depth), depth) - 1 for error in UNITS}
    orders = {}
    for error, terms in lowest.items():
        if _degree(terms, depth) > goal:
            orders[error] = PulseOrder.unseen(goal, always=False)
        elif substituted := _for_square_pulses(terms, train, model):
            orders[error] = PulseOrder.found(substituted)
    return SquareOrders(orders if len(orders) == len(UNITS) else None, any_shape)

"""Deciding that an error type cancels at all orders.

Where no noise acts during a pulse, V is a product of rotations exp(amount·x·n/2), each about an axis n of the
toggling frame, with x = πε or x = Δ. Neighbours about one axis merge. Then two rules apply.

- If all that is left turns about one line, V does too.
- If the amounts of each source are whole multiples m of a unit u, put T = tan(ux/2). Up to a scalar factor, V is the
  polynomial Π (1 + T·n)^m. Under flip error alone, this decides every type.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm, prod
from typing import NamedTuple

from ...arithmetic.angles import Vector, applied, matrix_product, transposed
from ...arithmetic.elements import Element
from ...arithmetic.exact import Exact
from ...sequences.rotations import ZERO, frame_change
from .expansion import LETTER_UNITS, Expansion
from .model import ErrorModel, Step, has_wide_pulses
from .rings import Polynomials
from .series import UNITS, Series

MAX_FACTORS = 4096
_MAX_TERMS = 200_000


class _Turn(NamedTuple):
    source: str
    axis: Vector
    amount: Exact


def _turns(steps: Sequence[Step], model: ErrorModel, ring: Polynomials) -> Iterator[_Turn]:
    expansion = Expansion(model, ring, 0)
    frame = expansion.matrix(frame_change(ZERO))  # Its rows are the axes x, y, z in the toggling frame.
    for rotation, length, _ in steps:
        if rotation is None:
            if model.detuning:
                yield _Turn("detuning", frame[2], length)
            yield from (_Turn("bath", frame[LETTER_UNITS[letter] - 1], length) for letter in model.letters[1:])
            continue
        if model.flip and rotation.driven:
            axis = applied(transposed(frame), rotation.axis(ring.cos_sin))
            yield _Turn("flip", tuple(map(ring.reduce, axis)), Exact(rotation.angle.half_turns))
        frame = expansion.reduced(matrix_product(expansion.matrix(rotation), frame))


def _sign_between(axis: Vector, other: Vector) -> int:
    """1 for equal axes, −1 for opposite ones, and 0 otherwise."""
    return 1 if axis == other else -1 if axis == tuple(-part for part in other) else 0


def _merged(turns: Iterator[_Turn]) -> list[_Turn]:
    kept: list[_Turn] = []
    for turn in turns:
        if kept and kept[-1].source == turn.source and (sign := _sign_between(kept[-1].axis, turn.axis)):
            turn = turn._replace(amount=turn.amount + sign * kept.pop().amount)
        if turn.amount:
            kept.append(turn)
    return kept


def _multiples(turns: list[_Turn]) -> list[int]:
    """Each amount in the greatest unit that divides all those of its source."""
    units = {}
    for source in {turn.source for turn in turns}:
        amounts = [turn.amount.fraction() for turn in turns if turn.source == source]
        units[source] = Fraction(gcd(*(a.numerator for a in amounts)), lcm(*(a.denominator for a in amounts)))
    return [int(turn.amount.fraction() / units[turn.source]) for turn in turns]


def _product(factors: list[Series]) -> Series:
    """By halves, the first being the earliest, so that FLINT multiplies few large polynomials."""
    half = len(factors) // 2
    return _product(factors[half:]) * _product(factors[:half]) if half else factors[0]


def _polynomial(turns: list[_Turn], ring: Polynomials) -> Series | None:
    """Π (1 + T·n)^m, or None if the amounts have no common unit, or it is too large."""
    if not all(turn.amount.is_rational for turn in turns):
        return None
    multiples = _multiples(turns)
    tangents: dict[str, Element] = {"flip": ring.pi, "detuning": ring.ratio}  # Any two indeterminates serve.
    degrees = [sum(abs(m) for turn, m in zip(turns, multiples) if turn.source == source) for source in tangents]
    if sum(degrees) > MAX_FACTORS or prod(degree + 1 for degree in degrees) * ring.field.degree > _MAX_TERMS:
        return None
    zero, factors = Series(ring, 0, False, {}), []
    for turn, multiple in zip(turns, multiples):
        tangent = tangents[turn.source] * (1 if multiple > 0 else -1)
        factors += [zero.constant(ring.rational(1), tuple(tangent * part for part in turn.axis))] * abs(multiple)
    return _product(factors)


def always_cancelled(steps: Sequence[Step], model: ErrorModel, ring: Polynomials) -> set[str]:
    """The types that are proved to have no term of any degree."""
    if model.feels_time and has_wide_pulses(steps):
        return set()
    turns = list(_turns(steps, model, ring)) if model.noise else _merged(_turns(steps, model, ring))
    if all(_sign_between(turn.axis, turns[0].axis) for turn in turns):
        return {error for error, unit in UNITS.items() if not any(turn.axis[unit - 1] for turn in turns)}
    polynomial = None if model.noise else _polynomial(turns, ring)
    return set() if polynomial is None else set(UNITS) - set(polynomial.first_degrees())

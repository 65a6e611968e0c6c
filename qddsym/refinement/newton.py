"""Proposing lengths that meet the conditions, to any precision. Nothing here is a proof."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_mat

from ..arithmetic.balls import ends, precision, rational_ball
from ..support.tasks import Watch
from .conditions import Conditions

USUAL_BITS = 256
_MOST_STEPS = 60
_PATIENCE = 4


class Approach(NamedTuple):
    """Where the steps ended, the largest condition there, and whether that is 0 to the precision asked."""

    lengths: list[Fraction]
    residual: float
    converged: bool


def middle(ball: arb) -> Fraction:
    return ends(ball.mid())[0]


def _step(conditions: Conditions, point: list[arb], free: list[int], values: arb_mat, size: arb) -> arb_mat:
    """Levenberg–Marquardt's, damped by |F|². So it converges quadratically even where solutions are not isolated.

    Since (JᵀJ + λ)⁻¹·Jᵀ = Jᵀ·(JJᵀ + λ)⁻¹, the smaller of the two matrices is the one that is solved.
    """
    jacobian = conditions.jacobian(point, free).mid()
    turned, is_wide = jacobian.transpose(), jacobian.nrows() < jacobian.ncols()
    normal = jacobian * turned if is_wide else turned * jacobian
    for k in range(normal.nrows()):
        normal[k, k] += size**2
    if is_wide:
        return turned * normal.solve(values, algorithm="approx")
    return normal.solve(turned * values, algorithm="approx")


def approach(
    conditions: Conditions,
    start: list[Fraction],
    free: list[int],
    reach: Fraction,
    watch: Watch,
    bits: int = USUAL_BITS,
) -> Approach:
    """Only the `free` lengths move. It gives up when one has moved by more than `reach`, or when nothing is gained."""
    lengths, sizes = list(start), list[arb]()
    with precision(3 * bits):
        while True:
            watch.report("Solving for the lengths")
            point = [rational_ball(length).mid() for length in lengths]
            values = conditions.values(point).mid()
            sizes.append(max(abs(value).mid() for value in values.entries()))
            converged = bool(sizes[-1] < arb(2) ** -bits)
            stalled = len(sizes) > _PATIENCE and 2 * sizes[-1] > sizes[-1 - _PATIENCE]
            strayed = any(abs(now - then) > reach for now, then in zip(lengths, start))
            if converged or stalled or strayed or len(sizes) > _MOST_STEPS:
                return Approach(lengths, float(sizes[-1]), converged and not strayed)
            for k, change in zip(free, _step(conditions, point, free, values, sizes[-1]).entries()):
                lengths[k] = middle(point[k] - change)


def independent_lengths(conditions: Conditions, lengths: list[Fraction]) -> list[int]:
    """As many as the Jacobian's rank at a solution. Each is the column furthest from the span of those before it."""
    chosen = list[int]()
    with precision(USUAL_BITS):
        rest = conditions.jacobian(list(map(rational_ball, lengths)), range(len(lengths))).mid()
        while True:
            columns = [arb_mat([column]) for column in rest.transpose().tolist()]
            squares = [(column * column.transpose())[0, 0].mid() for column in columns]
            best = max(range(len(lengths)), key=squares.__getitem__)
            if squares[best] < arb(2) ** (-USUAL_BITS * 3 // 4):
                return sorted(chosen)
            chosen.append(best)
            rest = (rest - columns[best].transpose() * (columns[best] * rest / squares[best])).mid()

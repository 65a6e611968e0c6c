"""The sizes of a program's terms, degree by degree."""

from collections.abc import Mapping
from typing import cast

from flint import arb

from ..arithmetic.balls import bits_for, decimal_text, ends, precision
from ..certify.pulses.expansion import Expansion
from ..certify.pulses.model import sample_width
from ..certify.pulses.prover import acting_steps, check_cost, enclosure_bits
from ..certify.pulses.results import PulseOrders
from ..certify.pulses.rings import Enclosures, Polynomials, field_of
from ..certify.pulses.terms import Monomial, coefficient_balls, exact_terms
from ..support.tasks import Watch
from .square_sums import Residual


def expansion_seconds(orders: PulseOrders, depth: int, force: bool = True) -> float:
    steps = acting_steps(orders.steps, orders.model)
    return check_cost(steps, orders.model, depth, 1 if orders.obstacle else field_of(steps).degree, False, force)


def _digits(ball: arb, digits: int) -> str:
    low, high = ends(ball)
    return decimal_text((low + high) / 2, digits)


def _residual(degree: int, balls: Mapping[Monomial, arb], digits: int) -> Residual:
    """Where an enclosure cannot tell the terms from zero, the size is given as a bound."""
    if not balls:
        return Residual(degree, "0")
    squares = sum((ball * ball for ball in balls.values()), arb(0))
    if not squares > 0 or squares.rel_accuracy_bits() < bits_for(digits):
        return Residual(degree, "<" + _digits(2 * arb(squares.upper()).sqrt(), 1))
    largest = max(balls, key=lambda monomial: float(abs(balls[monomial]).mid()))
    return Residual(degree, _digits(squares.sqrt(), digits), str(largest), _digits(balls[largest], digits))


def pulse_rows(orders: PulseOrders, depth: int, digits: int, force: bool, watch: Watch) -> dict[str, list[Residual]]:
    """An unknown width is given its sample value."""
    steps, width = acting_steps(orders.steps, orders.model), sample_width(orders.steps)
    expansion_seconds(orders, depth, force)
    with precision(enclosure_bits(steps, depth) + bits_for(digits)):
        ring = Enclosures(width) if orders.obstacle else Polynomials(field_of(steps))
        series = Expansion(orders.model, ring, depth).run(steps, watch)

        def balls(error: str, degree: int) -> dict[Monomial, arb]:
            if isinstance(ring, Polynomials):
                return {
                    cast(Monomial, term.monomial): term.ball(width) for term in exact_terms(series, ring, error, degree)
                }
            return coefficient_balls(series, error, degree)

        return {error: [_residual(n, balls(error, n), digits) for n in range(1, depth + 1)] for error in orders}

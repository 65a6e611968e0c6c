"""Following each error type far enough, and proving what is found."""

from __future__ import annotations

import logging
from contextlib import suppress
from functools import cached_property
from math import comb

from ...arithmetic.balls import precision
from ...arithmetic.generated import Field
from ...sequences.program import Program
from ...support.errors import InputError, LimitError
from ...support.limits import MAX_DEGREE, MAX_UNASKED_SECONDS, order_to_follow
from ...support.spelling import option
from ...support.tasks import OutOfTime, Watch, duration_text
from .all_orders import always_cancelled
from .entries import PulseOrder
from .expansion import Expansion, LeadingExpansion
from .model import ErrorModel, Step, has_wide_pulses, sample_width, steps_of
from .results import PulseOrders, ShapeOrders
from .rings import Enclosures, Polynomials, RandomResidues, field_of
from .series import UNITS
from .shapes import any_shape_orders, square_orders, train_of
from .terms import enclosed_terms, exact_terms

_LOG = logging.getLogger("qddsym")
ORDERS_PAST_OVERALL = 4
_ENCLOSED_DEGREE = 12
_MAX_TERMS = 2_000_000
# Seconds for each product of two ring elements, and for each pair of their terms (benchmarks/pulses.py).
_PRODUCT_SECONDS = 2e-6
_TERM_SECONDS = 2e-8


def prove_pulse_orders(
    program: Program, model: ErrorModel, max_order: int | None, overall_only: bool, force: bool, watch: Watch
) -> PulseOrders:
    """Every type is followed to ORDERS_PAST_OVERALL orders past the overall one, or to `max_order` if that is more.

    With `overall_only`, the first term that survives ends the search.
    """
    asked = 0 if max_order is None else order_to_follow(max_order) + 1
    steps = steps_of(program, model)
    if model.is_any_error:
        return _for_any_shape(program, model, steps, watch)
    proof = _proof(acting_steps(steps, model), model, asked, force, watch)
    proof.past = 0 if overall_only else ORDERS_PAST_OVERALL
    with suppress(OutOfTime):
        proof.run()
    return PulseOrders(program, model, steps, proof.orders, proof.obstacle, proof.any_shape)


def _for_any_shape(program: Program, model: ErrorModel, steps: tuple[Step, ...], watch: Watch) -> ShapeOrders:
    try:
        train = train_of(steps)
    except InputError as error:
        raise InputError(
            f"{program.name}: {error}. Orders for any shape need equal gaps and π pulses that differ only in phase. "
            f"Use {option('shape', 'square')}."
        ) from None
    field_of(step for step in steps if step.rotation)  # It refuses phases whose field is over the limit.
    orders = {error: PulseOrder.undecided() for error in UNITS}
    with suppress(OutOfTime):
        orders = any_shape_orders(train, watch)
    return ShapeOrders(program, model, steps, orders, None, {})


def acting_steps(steps: tuple[Step, ...], model: ErrorModel) -> tuple[Step, ...]:
    """The steps without their times, if no error depends on those."""
    return steps if model.feels_time else tuple(Step(step.rotation) for step in steps if step.rotation)


def _proof(steps: tuple[Step, ...], model: ErrorModel, asked: int, force: bool, watch: Watch) -> _Proof:
    try:
        return _ExactProof(steps, model, asked, force, watch, field_of(steps))
    except LimitError as error:
        proof = _Proof(steps, model, asked, force, watch)
        proof.obstacle = str(error)
        return proof


def check_cost(steps: tuple[Step, ...], model: ErrorModel, depth: int, degree: int, tuned: bool, force: bool) -> float:
    """A rough time for an exact expansion over a field of this degree. Refuses one that is too long or too large."""
    letters = min(len(model.letters), 1) if model.weak else len(model.letters)
    words = [letters**length * (3 * length + 1 if model.weak else 1) for length in range(depth + 1)]
    spare = 2 * (model.flip or model.detuning)
    pairs = sum(count * (length + 1) * comb(depth - length + spare, spare) for length, count in enumerate(words))
    square = model.feels_time and has_wide_pulses(steps)
    variables = (model.flip and model.detuning) + square
    terms = degree * (1 + depth / 4) ** variables
    if square and not tuned:  # The powers of π vary too, and a pulse's own series is dense.
        terms *= degree * (1 + depth / 5) ** (2 + variables)
    seconds = 16 * min(pairs, 10**30) * len(steps) * (_PRODUCT_SECONDS + terms * _TERM_SECONDS * (1 + depth / 10))
    if sum(words) > _MAX_TERMS:
        raise LimitError(
            f"The bath has over {_MAX_TERMS:,} words up to degree {depth}. Restrict its {option('noise')}."
        )
    if seconds > MAX_UNASKED_SECONDS and not force:
        raise LimitError(
            f"The expansion to degree {depth} would take about {duration_text(seconds)} here. "
            f"Add {option('force', True)} to go ahead, or ask about fewer sources of error, "
            f"or for a lower {option('max_order')}."
        )
    return float(seconds)


def enclosure_bits(steps: tuple[Step, ...], depth: int) -> int:
    """Balls widen by up to a bit or two at each rotation, and by the cancellation in each degree."""
    return 256 + 2 * len(steps) + 2 * depth * len(steps).bit_length()


class _Proof:
    """With enclosures alone: a ball that excludes zero bounds an order from above, and none bounds it from below."""

    obstacle: str | None = None
    past = ORDERS_PAST_OVERALL

    def __init__(self, steps: tuple[Step, ...], model: ErrorModel, asked: int, force: bool, watch: Watch) -> None:
        self.steps, self.model, self.asked, self.force, self.watch = steps, model, asked, force, watch
        self.orders = {error: PulseOrder.undecided() for error in UNITS}
        self.any_shape: dict[str, int] = {}

    def run(self) -> None:
        self._deepen(max(self.asked, _ENCLOSED_DEGREE))

    def _look(self, depth: int) -> dict[str, int]:
        """The least degree at which each type is seen to have a term."""
        check_cost(self.steps, self.model, depth, 1, True, self.force)
        with precision(enclosure_bits(self.steps, depth)):
            ring = Enclosures(sample_width(self.steps))
            series = Expansion(self.model, ring, depth).run(self.steps, self.watch)
            for error in UNITS:
                found = (enclosed_terms(series, error, degree) for degree in range(1, depth + 1))
                if terms := next(filter(None, found), None):
                    self.orders[error] = PulseOrder.undecided(terms)
        return {error: entry.upper + 1 for error, entry in self.orders.items() if entry.upper is not None}

    def _is_settled(self, seen: dict[str, int], depth: int) -> bool:
        return len(seen) == len(UNITS)

    def _deepen(self, blind_limit: int) -> int:
        """Look ever deeper, and return the degree that settles every type or is as far as they are followed.

        While no term is seen, the search goes on to `blind_limit`.
        """
        depth, seen = 1, dict[str, int]()
        while True:
            try:
                seen = self._look(depth)
            except LimitError:
                if seen or not 0 < self.asked < depth:
                    raise
                return self.asked  # The first term is out of reach, but what was asked for is not.
            goal = min(max(self.asked, min(seen.values()) + self.past), MAX_DEGREE) if seen else blind_limit
            if (depth < goal or self.past) and self._is_settled(seen, depth):
                return min(goal, max(seen.values(), default=0))
            if depth >= goal:
                return goal
            depth = min(goal, depth + 1 + (0 if self.model.noise else depth // 2))


class _ExactProof(_Proof):
    """Every entry of `orders` is proved when it is made."""

    def __init__(
        self, steps: tuple[Step, ...], model: ErrorModel, asked: int, force: bool, watch: Watch, field: Field
    ) -> None:
        super().__init__(steps, model, asked, force, watch)
        self.ring, self.residues = Polynomials(field), RandomResidues(field)
        self.expansion = LeadingExpansion if LeadingExpansion.applies(model, steps) else Expansion
        self.expanded = 0

    @cached_property
    def _cancelled(self) -> set[str]:
        return always_cancelled(self.steps, self.model, self.ring)

    def _settled_as_a_train(self) -> bool:
        """Square pulses in a train of like pulses need no expansion, unless their lowest terms happen to cancel."""
        if self.model.noise or not (self.model.detuning and has_wide_pulses(self.steps)):
            return False
        try:
            train = train_of(self.steps)
        except InputError:
            return False
        orders, self.any_shape = square_orders(train, self.model, self.asked, self.past, self.watch)
        self.orders = orders or self.orders
        return orders is not None

    def run(self) -> None:
        if self._settled_as_a_train():
            return
        depth = self._deepen(MAX_DEGREE)
        if depth > self.expanded:
            self._expand(depth)
        found = any(entry.upper is not None for entry in self.orders.values())
        for error, entry in self.orders.items():
            if entry.upper is None:
                self.orders[error] = PulseOrder.unseen(
                    depth, always=(self.past > 0 or not found) and error in self._cancelled
                )

    def _is_settled(self, seen: dict[str, int], depth: int) -> bool:
        missing = set(UNITS) - set(seen)
        # Most terms show early, and a glance is cheaper than deciding all orders.
        return not missing or (depth >= (2 if self.model.noise else 4) and missing <= self._cancelled)

    def _seconds(self, depth: int) -> float:
        tuned = self.expansion is LeadingExpansion
        return check_cost(self.steps, self.model, depth, self.ring.field.degree, tuned, self.force)

    def _look(self, depth: int) -> dict[str, int]:
        if self.model.noise:  # Each length costs several times all the shorter ones, so a trial run saves nothing.
            return self._expand(depth)
        self._seconds(2 * depth // 3)  # The proof will need at least that degree.
        return self.expansion(self.model, self.residues, depth).run(self.steps, self.watch, "Searching").first_degrees()

    def _expand(self, depth: int) -> dict[str, int]:
        if (seconds := self._seconds(depth)) > 5:
            _LOG.info("The expansion to degree %d should take about %s.", depth, duration_text(seconds))
        series = self.expansion(self.model, self.ring, depth).run(self.steps, self.watch)
        degrees, self.expanded = series.first_degrees(), depth
        for error in UNITS:
            if error not in degrees:
                self.orders[error] = PulseOrder.undecided(lower=depth)
            elif self.orders[error].order is None:
                self.orders[error] = PulseOrder.found(exact_terms(series, self.ring, error, degrees[error]))
        return degrees

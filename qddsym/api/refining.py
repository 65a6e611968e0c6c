"""Exact sequences near rounded ones."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..arithmetic.exact import Exact
from ..certify.results import Request, parse_request
from ..pauli import Noise, label
from ..sequences.sequence import Sequence
from ..support.errors import InputError
from ..support.limits import digit_count, positive_number
from ..support.tasks import Progress, Watch
from .loading import Letters, from_delays, load, load_ideal

if TYPE_CHECKING:
    from ..refinement.results import Refinement

_USUAL_WITHIN = 1e-6
_WIDEST_ROUNDING = 0.01
_LEAST_WITHIN = 1e-50


def _familiar_lengths(given: Sequence, within: float) -> list[Exact] | None:
    """Those of the Uhrig times or the grid that the given times are near, if any."""
    delays, pulses = map(float, given.intervals), (label(each, given.qubits) for each in given.boundary_pulses[1:])
    with suppress(InputError):
        ideal = from_delays(delays, pulses, tolerance=min(_WIDEST_ROUNDING, within * given.interval_count))
        if isinstance(ideal, Sequence) and ideal.timing and ideal.timing.assumed:
            return list(ideal.intervals) if ideal.interval_count == given.interval_count else None
    return None


def refine(
    sequence: Any,
    order: Request | None = None,
    *,
    within: float | None = None,
    noise: Letters = None,
    weak_coupling: bool = False,
    digits: int = 30,
    progress: Progress | None = None,
) -> Refinement:
    """Whether a sequence with the same pulses and at least these orders lies near this one, whose times may be rounded.

    Each length may move by `within`, a fraction of the total time: by default 1e-6, or a file's rounding if that is
    more. Without `order`, the request is the highest orders that nearby lengths are seen to have.
    """
    from ..refinement.refiner import MAX_DIGITS, Refiner

    given = load_ideal(load(sequence, exact=True), "refine")
    letters, places = Noise.parse(noise, given.qubits), digit_count(digits, MAX_DIGITS)
    wanted = None if order is None else parse_request(order, letters, weak_coupling)
    if within is None:
        within = max(_USUAL_WITHIN, min(given.rounding, _WIDEST_ROUNDING))
    if not _LEAST_WITHIN <= positive_number(within, "--within") <= 1:
        raise InputError(f"--within is a fraction of the total time, from {_LEAST_WITHIN} to 1.")
    refiner = Refiner(given, letters, bool(weak_coupling), Fraction(repr(float(within))), Watch(progress))
    return refiner.refined(wanted, places, _familiar_lengths(given, within))

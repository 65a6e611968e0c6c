"""Exact sequences near rounded ones."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..certify.results import Request, parse_request
from ..pauli import Noise
from ..support.errors import InputError
from ..support.limits import digit_count, positive_number
from ..support.tasks import Progress, Watch
from .loading import Letters, load, load_ideal

if TYPE_CHECKING:
    from ..refinement.results import Refinement

_USUAL_WITHIN = 1e-6
_WIDEST_ROUNDING = 0.01
_LEAST_WITHIN = 1e-50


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
    return refiner.refined(wanted, places)

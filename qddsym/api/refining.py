"""Exact sequences near rounded ones."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING

from ..arithmetic.exact import Exact
from ..certify.requests import Request, parse_request
from ..pauli import Noise, label
from ..sequences.sequence import Sequence
from ..support.errors import InputError
from ..support.limits import digit_count, positive_number
from ..support.spelling import option
from ..support.tasks import Progress, Watch
from .loading import from_delays, load, load_ideal
from .types import Letters, SequenceLike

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
    sequence: SequenceLike,
    order: Request | None = None,
    *,
    within: float | None = None,
    noise: Letters = None,
    weak_coupling: bool = False,
    digits: int = 30,
    progress: Progress | None = None,
) -> Refinement:
    """Prove that an exact sequence with high orders lies near one whose times are rounded, or that none does.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.
        order: The least orders, as in "X=3,Z=7", or one for every type. By default, the highest that are seen nearby.
        within: How far each interval may move, as a fraction of the total time. By default 1e-6, or a file's rounding.
        noise: The Paulis through which the bath couples, such as "Z" or "ZI,IZ,ZZ". By default, all.
        weak_coupling: Count only the terms that are linear in the coupling to the bath.
        digits: The decimal places of the intervals that are returned.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        The verdict and, if it is "proved", the intervals and their orders.

    Examples:
        >>> rounded = qddsym.from_delays([0.1464, 0.3536, 0.3536, 0.1464], "XXXX")
        >>> qddsym.refine(rounded, 3, noise="Z").closed_forms()[0]
        '(2 - sqrt(2))/4'
    """
    from ..refinement.refiner import MAX_DIGITS, Refiner

    given = load_ideal(load(sequence, exact=True), "refine")
    letters, places = Noise.parse(noise, given.qubits), digit_count(digits, MAX_DIGITS)
    wanted = None if order is None else parse_request(order, letters, weak_coupling)
    if within is None:
        within = max(_USUAL_WITHIN, min(given.rounding, _WIDEST_ROUNDING))
    if not _LEAST_WITHIN <= positive_number(within, option("within")) <= 1:
        raise InputError(f"{option('within')} is a fraction of the total time, from {_LEAST_WITHIN} to 1.")
    refiner = Refiner(given, letters, bool(weak_coupling), Fraction(repr(float(within))), Watch(progress))
    return refiner.refined(wanted, places, _familiar_lengths(given, within))

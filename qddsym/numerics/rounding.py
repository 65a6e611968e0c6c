"""Noticing when a low order is only the rounding of a file's decimals."""

from contextlib import suppress
from math import expm1, factorial, log1p, sqrt

from ..certify.pulses.model import ErrorModel
from ..certify.results import Orders, RoundingRemark
from ..sequences.sequence import Sequence
from ..support.errors import LimitError
from ..support.tasks import Watch
from .residuals import DEFAULT_THRESHOLD, Sizer
from .square_sums import SPARE_SECONDS, Residual

_COARSEST = 0.01
_LONGEST = 24


def _explained(rounding: float, length: int) -> float:
    """If the lengths move by ε in all, a coefficient of length n moves by at most ((1+ε)^n − 1)/n!."""
    return expm1(length * log1p(rounding)) / factorial(min(length, 170))


def _is_suspect(orders: Orders, error: str) -> bool:
    """Whether the witness depends on the times at all, and is no larger than their rounding can explain."""
    entry = orders[error]
    if entry.upper is None or not str(entry.witness).strip("ε^0123456789"):
        return False
    with suppress(ValueError):  # A residue, or a polynomial in W, has no size.
        return abs(float(orders.witness_value(error))) <= _explained(orders.sequence.rounding, entry.upper + 1)
    return False


def _is_real(row: Residual, rounding: float, letters: int) -> bool:
    size = abs(float(row.largest_value)) if row.largest_value else float(row.size) / sqrt(letters**row.length)
    return size > max(_explained(rounding, row.length), DEFAULT_THRESHOLD)


def rounding_remark(orders: Orders, model: ErrorModel, watch: Watch) -> RoundingRemark | None:
    """The effective order counts the lengths at which no coefficient exceeds the rounding, or DEFAULT_THRESHOLD."""
    rounding = orders.sequence.rounding
    if not 0 < rounding < _COARSEST or not (suspects := [error for error in orders if _is_suspect(orders, error)]):
        return None
    sizer, depth, effective = Sizer(orders, model, 3, False, watch), 0, dict[str, int]()
    with suppress(LimitError):
        while len(effective) < len(orders) and depth < _LONGEST and sizer.seconds(depth + 2) <= SPARE_SECONDS:
            rows, depth = sizer.rows(depth + 2), depth + 2
            for error in rows.keys() - effective.keys():
                real = (row.length - 1 for row in rows[error] if _is_real(row, rounding, len(model.letters) or 1))
                if (order := next(real, None)) is not None:
                    effective[error] = order
    reached = {error: effective.get(error, max(depth, orders[error].lower)) for error in orders}
    explained = [error for error in suspects if error not in effective or reached[error] > orders[error].lower]
    if not explained:
        return None
    is_ideal = isinstance(orders.sequence, Sequence)
    return RoundingRemark(rounding, explained, reached, frozenset(reached.keys() - effective), is_ideal)

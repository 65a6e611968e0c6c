"""Checking a table against the totals that it states."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from ...arithmetic.exact import Exact
from ...quantities.expressions import Number
from ...support.errors import InputError

_FLOAT_NOISE = Fraction(1, 10**12)


class Total(NamedTuple):
    """A table's own word on the sum of the column with this role, or on the "whole" duration."""

    place: str
    role: str
    cell: object


def require_total(stated: Number, candidates: list[Exact], parts: Iterable[Number]) -> None:
    """It must be one of the candidates, to within the rounding of the decimals that were added."""
    places = [each.last_place for each in (*parts, stated) if each.last_place]
    slack = min(places) * len(places) / 2 + _FLOAT_NOISE * stated.value.approximation(60) if places else Fraction(0)
    if all(abs(each - stated.value) > min(slack, stated.value.approximation(60) / 50) for each in candidates):
        raise InputError(
            f"the total should be {float(stated.value):.10g}, but the rows add up to {float(candidates[0]):.10g}. "
            "Is a row missing?"
        )

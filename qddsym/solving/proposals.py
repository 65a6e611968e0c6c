"""Floats near a solution with positive lengths. They only say where exact code should look."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ..support.tasks import Watch
from .ideals import Equation

Floats = NDArray[np.float64]

_ATTEMPTS, _STEPS = 60, 60
_SOLVED, _NUDGE = 1e-10, 1e-7
_MARGINS = (0.3, 0.1, 0.01)
"""The least length that is aimed at, as a share of the mean length."""


def _evaluator(polynomials: list[Equation], variables: list[int], normalise: bool) -> Callable[[Floats], Floats]:
    tables = []
    for polynomial in polynomials:
        scale = max(map(abs, polynomial.coeffs())) if normalise else 1
        exponents = np.array([[int(monomial[place]) for place in variables] for monomial in polynomial.monoms()])
        tables.append((np.array([int(each) / int(scale) for each in polynomial.coeffs()]), exponents))
    return lambda point: np.array([weights @ np.prod(point**exponents, axis=1) for weights, exponents in tables])


def proposals(
    equations: list[Equation], lengths: list[Equation], variables: list[int], watch: Watch
) -> Iterator[dict[int, float]]:
    """By the method of Gauss and Newton, from seeded starts."""
    conditions, sizes = _evaluator(equations, variables, True), _evaluator(lengths, variables, False)
    random = np.random.default_rng(0)

    def residuals(point: Floats, margin: float) -> Floats:
        own = sizes(point)
        return np.concatenate([conditions(point), np.minimum(own / (np.abs(own).mean() + _SOLVED) - margin, 0)])

    for attempt in range(_ATTEMPTS):
        watch.report("Looking for one solution")
        margin = _MARGINS[attempt % len(_MARGINS)]
        point = random.uniform(0, 1, len(variables)) * 10 ** random.uniform(-1.3, 0.3 + attempt / 30)
        for _ in range(_STEPS):
            with np.errstate(all="ignore"):
                values = residuals(point, margin)
                slopes = np.array([residuals(point + _NUDGE * unit, margin) - values for unit in np.eye(len(point))])
            if not np.isfinite(slopes).all():
                break
            if np.abs(values).max() < _SOLVED:
                yield dict(zip(variables, map(float, point)))
                break
            point = point - np.linalg.lstsq(slopes.T / _NUDGE, values, rcond=None)[0]

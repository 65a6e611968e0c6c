"""The numerical checks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..support.tasks import Progress
from .loading import Letters, load_with_model

if TYPE_CHECKING:
    from ..numerics.residuals import Residuals
    from ..numerics.simulation import Couplings, Simulation


def residuals(
    sequence: Any,
    *,
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    max_length: int | None = None,
    threshold: float = 1e-12,
    digits: int = 6,
    grid: object = None,
    duration: object = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Residuals:
    """The root sum of squares of the coefficients of each type and length, to so many correct digits.

    With `grid` and `duration`, the pulses are rounded to that clock and compared with the ideal ones.
    """
    from ..formats import clock
    from ..numerics.residuals import compute_residuals

    ideal, model = load_with_model(sequence, against, shape, pulse_width, noise, weak_coupling)
    return compute_residuals(
        ideal if grid is None else clock.on_clock(ideal, clock.tick_count(grid, duration)),
        model,
        max_length=max_length,
        threshold=threshold,
        digits=digits,
        ideal=None if grid is None else ideal,
        force=force,
        progress=progress,
    )


def simulate(
    sequence: Any,
    *,
    noise: Letters = None,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    bath: int | None = None,
    couplings: Couplings = 1.0,
    t_min: float | None = None,
    t_max: float | None = None,
    points: int = 5,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Evolve the qubits with a random bath of dimension `bath`, and fit each error's slope against the time T.

    Under pulse errors the program stays fixed, and T scales all the errors together.
    """
    from ..numerics.simulation import DEFAULT_BATH, run_simulation

    return run_simulation(
        *load_with_model(sequence, against, shape, pulse_width, noise),
        bath=DEFAULT_BATH if bath is None else bath,
        couplings=couplings,
        t_min=t_min,
        t_max=t_max,
        points=points,
        seed=seed,
        progress=progress,
    )

"""The numerical checks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..support.tasks import Progress
from .loading import load_with_model, require_a_definite_shape
from .types import Letters, SequenceLike, Shape, Time

if TYPE_CHECKING:
    from ..numerics.residuals import Residuals
    from ..numerics.simulation import Couplings, Simulation


def residuals(
    sequence: SequenceLike,
    *,
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: Shape | None = None,
    pulse_width: Time | None = None,
    max_length: int | None = None,
    threshold: float = 1e-12,
    digits: int = 6,
    grid: Time | None = None,
    duration: Time | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Residuals:
    """Show how large the surviving coefficients are.

    For each error type and degree, it gives the root sum of squares of the coefficients, and the largest one.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.
        noise: The Paulis through which the bath couples, such as "Z" or "ZI,IZ,ZZ". By default, all.
        weak_coupling: Count only the terms that are linear in the coupling to the bath.
        against: Any of "bath" (the default), "flip" (a wrong angle in every pulse) and "detuning".
        shape: "instant" (the default) or "square" pulses.
        pulse_width: The duration of a π pulse. The gaps of a spec add up to 1.
        max_length: The highest degree, which is the number of letters in a word. By default, just past the orders.
        threshold: Sizes up to this count as zero in the effective order, which is numerical.
        digits: The number of correct digits.
        grid: Round the pulses to a clock with this step, and compare them with the ideal ones.
        duration: The total time, for `grid`.
        force: Start even if it should take over half an hour.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        The sizes, with the proved orders.

    Examples:
        >>> qddsym.residuals("hahn", noise="Z").rows["Z"][1].rss
        '0.353553'
    """
    from ..formats import clock
    from ..numerics.residuals import compute_residuals

    require_a_definite_shape(shape)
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
    sequence: SequenceLike,
    *,
    noise: Letters = None,
    against: Letters = None,
    shape: Shape | None = None,
    pulse_width: Time | None = None,
    bath: int | None = None,
    couplings: Couplings = 1.0,
    t_min: float | None = None,
    t_max: float | None = None,
    points: int = 5,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Test the proved orders against a simulation with a random bath.

    An error of order N falls as T^(N+1) with the total time T. Under pulse errors, T scales all the errors together.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.
        noise: The Paulis through which the bath couples, such as "Z" or "ZI,IZ,ZZ". By default, all.
        against: Any of "bath" (the default), "flip" (a wrong angle in every pulse) and "detuning".
        shape: "instant" (the default) or "square" pulses.
        pulse_width: The duration of a π pulse. The gaps of a spec add up to 1.
        bath: The dimension of the bath. By default, 4.
        couplings: One strength for all errors, or one for each, as in "X=0.1,Z=2".
        t_min: The least T. By default the range is chosen.
        t_max: The greatest T.
        points: The number of values of T.
        seed: That of the random bath.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        The fitted slopes, which are numerical, beside the proved orders.

    Examples:
        >>> round(qddsym.simulate("udd:3", noise="Z").slopes["Z"], 3)
        4.0
    """
    from ..numerics.simulation import DEFAULT_BATH, run_simulation

    require_a_definite_shape(shape)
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

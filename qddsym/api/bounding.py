"""The largest error at a finite time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypedDict, Unpack, cast, overload

from ..certify.pulses.model import ErrorModel
from ..sequences.sequence import Sequence
from ..support.errors import InputError
from ..support.limits import positive_number
from ..support.spelling import option
from ..support.tasks import Progress
from .loading import is_several, load
from .types import Letters, Number, SequenceLike, Shape, Time

if TYPE_CHECKING:
    from .results import Bound, Bounds

Coupling = Number | Mapping[str, Number]
Several = list[str] | list[Sequence] | list[SequenceLike] | tuple[SequenceLike, ...]


class _Options(TypedDict, total=False):
    duration: Time | None
    grid: Time | None
    noise: Letters
    against: Letters
    shape: Shape | None
    budget: float | None
    progress: Progress | None


@overload
def bound(sequence: Several, *, coupling: Coupling, bath_norm: Number, **options: Unpack[_Options]) -> Bounds: ...
@overload
def bound(sequence: SequenceLike, *, coupling: Coupling, bath_norm: Number, **options: Unpack[_Options]) -> Bound: ...
def bound(
    sequence: SequenceLike | Several,
    *,
    coupling: Coupling,
    bath_norm: Number,
    duration: Time | None = None,
    grid: Time | None = None,
    noise: Letters = None,
    against: Letters = None,
    shape: Shape | None = None,
    budget: float | None = None,
    progress: Progress | None = None,
) -> Bound | Bounds:
    """Enclose the largest error that any bath can cause, for H = Σ σ_λ ⊗ B_λ with given norms.

    Args:
        sequence: A spec such as "qdd:4,4", a path, or anything else that `load` reads. Its pulses must be Paulis,
            and are taken to be instant. A list of sequences gives a table.
        coupling: The largest ‖B_λ‖: one value, or one for each Pauli that couples, as in "X=0.1,Z=2". A plain number
            is in radians per unit of the duration. A frequency, such as "20kHz", is multiplied by 2π.
        bath_norm: The largest ‖B_0‖, in the same way.
        duration: The total time. By default it is 1 or, with a frequency or a `grid`, the source's own.
        grid: Round the pulses to a clock with this step.
        noise: The Paulis through which the bath couples, such as "Z" or "ZI,IZ,ZZ". By default, all.
        against: Only "bath". Pulse errors are refused.
        shape: Only "instant".
        budget: The seconds to spend on each sequence. More can bring the two sides closer.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        For each error type and for the infidelity, a proved `upper` bound, and the size `reached` by one `bath`.

    Examples:
        >>> error = qddsym.bound("qdd:4,4", coupling=0.1, bath_norm=0.1).errors["Z"]
        >>> 2.3e-8 < error.reached < error.upper < 3.5e-8
        True
    """
    from ..bounds.enclosing import USUAL_SECONDS, enclose, require_paulis
    from ..bounds.results import Bounds
    from ..bounds.setting import setting_of

    if shape not in (None, "instant") or ErrorModel.parse(against, shape).ideal_noise is None:
        raise InputError(
            "A bound covers a bath, with ideal and instant pulses. It does not cover pulse errors or shapes, "
            f"so leave out {option('against')} and {option('shape')}."
        )
    seconds = USUAL_SECONDS if budget is None else positive_number(budget, "The budget in seconds")
    sources = sequence if is_several(sequence) else [cast(SequenceLike, sequence)]
    loaded = [require_paulis(load(each)) for each in sources]
    if not loaded:
        raise InputError("The list of sequences is empty.")
    settings = [setting_of(each, coupling, bath_norm, duration, grid, noise) for each in loaded]
    bounds = [enclose(*pair, seconds, budget is not None, progress) for pair in zip(loaded, settings)]
    return Bounds(bounds) if is_several(sequence) else bounds[0]

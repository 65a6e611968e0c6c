"""Figures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..certify.dispatch import program_of
from ..pauli import Noise
from ..sequences.sequence import Sequence
from ..support.errors import InputError
from ..support.limits import whole_number
from ..support.tasks import Progress, Watch
from .loading import File, Letters, load, load_with_model

if TYPE_CHECKING:
    from matplotlib.figure import Figure


COLUMN_INCHES = 3.4
PAGE_INCHES = 7.0


def plot(
    subject: Any,
    path: File | None = None,
    *,
    noise: Letters = None,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    width: float | None = None,
    time: object = None,
    qubits: object = None,
) -> Figure:
    """A matplotlib figure, also saved to `path`, of a sequence, or of what `residuals`, `simulate` or `audit` gives.

    With `against` or `shape`, it is the map of a sequence's infidelity over flip error and detuning. The result of
    `decouple` is drawn before and after. For circuits, `time` is a range such as "2us:5us" and `qubits` such as "0-5".
    """
    from ..report import figures, plots

    timelines = plots.timelines_of(subject, time, qubits)
    if width is None:
        width = PAGE_INCHES if timelines else COLUMN_INCHES
    figures.check_request(path, width, subject)
    if timelines:
        return plots.draw(timelines, path, width)
    if (time, qubits) != (None, None):
        raise InputError("A range of time or of qubits applies only to the plot of a circuit.")
    if isinstance(subject, plots.RESULTS):
        return plots.draw(subject, path, width)
    if (against, shape) == (None, None):
        loaded = load(subject, pulse_width=pulse_width)
        return plots.draw(
            (loaded, Noise.parse(noise, loaded.qubits)) if isinstance(loaded, Sequence) else loaded, path, width
        )
    loaded, model = load_with_model(subject, against or "flip,detuning", shape, pulse_width, noise)
    if model.noise:
        raise InputError("The map of infidelity is over flip error and detuning. For the bath, plot the simulation.")
    return plots.draw(plots.InfidelityMap(program_of(loaded), model.shape), path, width)


def plot_orders(
    max: int = 24, path: File | None = None, *, width: float = COLUMN_INCHES, progress: Progress | None = None
) -> Figure:
    """Maps of the proved X, Y and Z orders of QDD for N1 and N2 up to `max`, also saved to `path`."""
    from ..report import figures, grid, plots

    figures.check_request(path, width)
    return plots.draw(grid.OrderGrid.prove(whole_number(max, "--max", 1, grid.MAX_GRID), Watch(progress)), path, width)

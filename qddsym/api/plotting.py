"""Figures."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from ..certify.dispatch import program_of
from ..pauli import Noise
from ..sequences.sequence import Sequence
from ..support.errors import InputError
from ..support.limits import whole_number
from ..support.spelling import option
from ..support.tasks import Progress, Watch
from .loading import load, load_with_model, require_a_definite_shape
from .types import File, Letters, Qubits, SequenceLike, Shape, Time

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .results import Audit, Bound, Bounds, Comparison, Decoupling, Residuals, Simulation


COLUMN_INCHES = 3.4
PAGE_INCHES = 7.0


def plot(
    subject: SequenceLike | Bound | Bounds | Residuals | Simulation | Audit | Comparison | Decoupling,
    path: File | None = None,
    *,
    noise: Letters = None,
    against: Letters = None,
    shape: Shape | None = None,
    pulse_width: Time | None = None,
    width: float | None = None,
    time: str | tuple[Time | None, Time | None] | None = None,
    qubits: Qubits | None = None,
) -> Figure:
    """Draw a sequence, or a result.

    Args:
        subject: A sequence, or what `bound`, `residuals`, `simulate`, `audit` or `decouple` returned.
        path: A .png, .svg or .pdf file to write.
        noise: The Paulis whose modulation functions are drawn.
        against: With this or `shape`, it draws a sequence's infidelity over flip error and detuning.
        shape: "instant" or "square" pulses.
        pulse_width: The duration of a π pulse.
        width: That of the figure, in inches.
        time: For a circuit, the part to draw, such as "2us:5us". For a bound, the durations.
        qubits: For a circuit, the qubits to draw, such as "0-5,12".

    Returns:
        The matplotlib figure.

    Examples:
        >>> figure = qddsym.plot("qdd:2,3", "pulses.pdf")
    """
    from ..report import figures, plots

    require_a_definite_shape(shape)
    timelines = plots.timelines_of(subject, time, qubits)
    if width is None:
        width = PAGE_INCHES if timelines else COLUMN_INCHES
    figures.check_request(path, width, subject)
    if timelines:
        return plots.draw(timelines, path, width)
    if qubits is None and (bands := plots.bands_of(subject, time)):
        return plots.draw(bands, path, width)
    if (time, qubits) != (None, None):
        raise InputError("A range of qubits applies only to the plot of a circuit, and one of time also to a bound.")
    if isinstance(subject, plots.RESULTS):
        return plots.draw(subject, path, width)
    source = cast(SequenceLike, subject)
    if (against, shape) == (None, None):
        loaded = load(source, pulse_width=pulse_width)
        return plots.draw(
            (loaded, Noise.parse(noise, loaded.qubits)) if isinstance(loaded, Sequence) else loaded, path, width
        )
    loaded, model = load_with_model(source, against or "flip,detuning", shape, pulse_width, noise)
    if model.noise:
        raise InputError("The map of infidelity is over flip error and detuning. For the bath, plot the simulation.")
    return plots.draw(plots.InfidelityMap(program_of(loaded), model.shape), path, width)


def plot_orders(
    max: int = 24, path: File | None = None, *, width: float = COLUMN_INCHES, progress: Progress | None = None
) -> Figure:
    """Draw the proved X, Y and Z orders of QDD as maps over N1 and N2.

    Args:
        max: The largest N1 and N2.
        path: A .png, .svg or .pdf file to write.
        width: That of the figure, in inches.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        The matplotlib figure.

    Examples:
        >>> figure = qddsym.plot_orders(4, "orders.png")
    """
    from ..report import figures, grid, plots

    figures.check_request(path, width)
    return plots.draw(
        grid.OrderGrid.prove(whole_number(max, option("max"), 1, grid.MAX_GRID), Watch(progress)), path, width
    )

"""Figures for a paper: one column wide, with colours that colour-blind readers can tell apart."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import cycle
from pathlib import Path
from textwrap import fill
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..analysis.residuals import Residuals
from ..analysis.simulation import Simulation
from ..pauli import Noise, X, Y, Z, signs
from ..sequences.sequence import Sequence
from ..support.errors import InputError, LimitError, quote
from ..support.limits import positive_number
from ..support.storage import check_writable, write_atomically
from .grid import OrderGrid

FORMATS = ("png", "svg", "pdf")
MAX_CURVES = 16
RESULTS = (Residuals, Simulation)
_STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "qddsym",
    "text.usetex": False,
}
# Okabe and Ito's palette. Each curve also has its own marker.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^vDP<>X"
_SIZES = (4, 5.2, 3.6)  # Curves often coincide, and a square must show behind a triangle.


def check_curves(count: int) -> None:
    if count > MAX_CURVES:
        raise LimitError(f"A plot shows at most {MAX_CURVES} curves, not {count}. Restrict them with --noise.")


def _looks(names: Iterable[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """X, Y and Z look the same in every figure."""
    listed = list(names)
    ranked = list("XYZ") if set(listed) <= set("XYZ") else listed
    styles = zip(ranked, cycle(_COLOURS), cycle(_MARKERS), cycle(_SIZES))
    looks = {name: {"color": colour, "marker": marker, "ms": size} for name, colour, marker, size in styles}
    return ((name, looks[name]) for name in listed)


def _figure(width: float, height: float, sequence: Sequence) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    timing = sequence.timing
    times = "" if not timing else f" (ideal times: {timing.assumed})" if timing.assumed else " (times as written)"
    name = os.path.basename(sequence.name)
    name = name if len(name) <= 80 else f"{name[:79]}…"
    figure.suptitle(fill(name + times, int(15 * width)), fontsize=8, parse_math=False)
    return figure


def _decades(axis: Any) -> None:
    """The data are logarithms, since the values themselves can be far below the smallest float."""
    axis.set_major_locator(MaxNLocator(5, integer=True))
    axis.set_major_formatter(FuncFormatter(lambda exponent, _: f"$10^{{{exponent + 0:g}}}$"))


def _legend(figure: Figure, handles: list[Any], title: str) -> None:
    columns = max(1, min(len(handles), int(figure.get_figwidth() / 1.1)))
    spacing = {"columnspacing": 1, "handletextpad": 0.4, "title_fontsize": 7}
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, title=title, **spacing)
    figure.set_figheight(figure.get_figheight() + 0.15 * (1 - (-len(handles) // columns)))


def _sequence_figure(sequence: Sequence, noise: Noise, width: float) -> Figure:
    qubits, letters = sequence.qubits, noise.letters[1:]
    figure = _figure(width, 0.75 + 0.42 * qubits + 0.38 * len(letters), sequence)
    ratios = [1.2 * qubits, *[1] * len(letters)]
    top, *panels = figure.subplots(1 + len(letters), sharex=True, height_ratios=ratios, squeeze=False)[:, 0]
    times, pulses = np.array(sequence.approximate_boundaries(), float), np.array(sequence.boundary_pulses)
    dense = len(times) > 40 * width
    ticks: list[str] = []
    for qubit in range(qubits):
        for pauli, (name, look) in zip((X, Y, Z), _looks("XYZ")):
            chosen = times[(pulses >> 2 * qubit) & 3 == pauli]
            if len(chosen):
                row = [-len(ticks)] * len(chosen)
                size, edge = (5, 0.3) if dense else (7, 1.1)
                top.plot(chosen, row, "|", color=look["color"], ms=size, mew=edge, rasterized=len(times) > 20_000)
                ticks.append(name if qubits == 1 else f"${name}_{{{qubit}}}$")
    top.set(yticks=-np.arange(len(ticks)), yticklabels=ticks, ylim=(0.3 - max(1, len(ticks)), 0.7), ylabel="pulses")
    for panel, letter, (name, look) in zip(panels, letters, _looks(noise.labels())):
        values = signs((*sequence.frame_bits, sequence.frame_bits[-1]), letter)
        panel.step(times, values, where="post", color=look["color"], lw=0.3 if dense else 1)
        symbol = name.lower() if qubits == 1 else rf"\mathrm{{{name}}}"
        panel.set(ylim=(-1.5, 1.5), yticks=(-1, 1), yticklabels=("−1", "+1"))
        panel.set_ylabel(f"$f_{{{symbol}}}$", rotation=0, ha="right", va="center")
    panels[-1].set(xlabel="time $t/T$", xlim=(-0.015, 1.015))
    return figure


def _orders_figure(grid: OrderGrid, width: float) -> Figure:
    in_a_row = width > 5
    figure = Figure(figsize=(width, 0.4 * width if in_a_row else 1.08 * width), layout="constrained")
    panels = figure.subplot_mosaic("XYZ" if in_a_row else "XY;Z.")
    span = range(1, grid.top + 1)
    highest = max(order for orders in grid.orders.values() for order in orders.values())
    colours = matplotlib.colormaps["cividis"].resampled(highest)
    size = min(4.0, 0.5 * 72 * width / (3.9 if in_a_row else 2.8) / grid.top)
    star: dict[str, Any] = {"marker": "o", "ls": "", "mfc": "white", "mec": "black"}
    edges = np.arange(grid.top + 1) + 0.5
    for error, panel in panels.items():
        values = [[grid.orders[n1, n2][error] for n2 in span] for n1 in span]
        mesh = panel.pcolormesh(edges, edges, values, cmap=colours, vmin=0.5, vmax=highest + 0.5, ec="face", lw=0.1)
        marked = [pair for pair in grid.orders if grid.exceeds(error, *pair)]
        panel.plot([n2 for _, n2 in marked], [n1 for n1, _ in marked], ms=size, mew=size / 8, **star)
        panel.set(title=f"{error} error", xlabel="outer order $N_2$", ylabel="inner order $N_1$", aspect=1)
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1, steps=[1, 2, 4, 5, 10]))
    key = [Line2D([], [], ms=4, mew=0.5, label="above the bound" + " \n"[not in_a_row] + "of Kuo and Lidar", **star)]
    scale: dict[str, Any] = {"label": "proved order", "ticks": MaxNLocator(6, integer=True, min_n_ticks=1)}
    if in_a_row:
        figure.colorbar(mesh, cax=panels["Z"].inset_axes((1.06, 0, 0.06, 1)), **scale)
        figure.legend(handles=key, loc="outside lower center")
    else:
        spare = figure.add_subplot(panels["X"].get_gridspec()[1, 1], frameon=False, xticks=[], yticks=[])  # type: ignore[index]
        figure.colorbar(mesh, cax=spare.inset_axes((0, 0.8, 1, 0.08)), orientation="horizontal", **scale)
        spare.legend(handles=key, loc="lower center", handletextpad=0.2)
    return figure


def _residuals_figure(residuals: Residuals, width: float) -> Figure:
    figure = _figure(width, 0.72 * width, residuals.orders.sequence)
    panel, handles = figure.subplots(), []
    hollow: dict[str, Any] = {"mfc": "none", "ls": ":", "ms": 7, "mew": 0.6}
    for error, look in _looks(residuals.rows):
        for result, changes in ((residuals.ideal, hollow), (residuals, {})):
            rows = [row for row in result.rows[error] if row.rss != "0"] if result else []
            sizes = [float(Decimal(row.rss).log10()) for row in rows]
            (line,) = panel.plot([row.length for row in rows], sizes, **(look | changes))
        line.set_label(f"{error}: {residuals.orders[error].lower}")
        handles.append(line)
    if residuals.ideal:
        handles.append(Line2D([], [], color="grey", marker="o", label="before rounding", **hollow))
    longest = max(map(len, residuals.rows.values()))
    weak = ", weak coupling" * residuals.orders.weak_coupling
    panel.set(xlabel=f"word length $n${weak} (exact zeros left out)", xlim=(0.5, longest + 0.5))
    panel.set_ylabel(r"residual $\sqrt{\Sigma\, a_w^2}$")
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    low, high = panel.get_ylim()
    panel.set_ylim(np.floor(low), np.ceil(high))
    _decades(panel.yaxis)
    _legend(figure, handles, "proved order")
    return figure


def _simulation_figure(simulation: Simulation, width: float) -> Figure:
    figure = _figure(width, 0.72 * width, simulation.orders.sequence)
    panel, handles = figure.subplots(), []
    for error, look in _looks(simulation.orders):
        seen = sorted((t, log) for t, logs in simulation.samples.items() if (log := logs[error]) is not None)
        slope, fitted = simulation.orders[error].lower + 1, simulation.slopes[error]
        hollow = {**look, "mfc": "none", "mew": 0.8}
        if seen:
            (first, start), (last, _) = seen[0], seen[-1]
            panel.plot([first, last], [start, start + slope * (last - first)], color=look["color"], lw=0.7)
            panel.plot(*zip(*seen), ls="", **hollow)
        text = f"{error}: {slope} ({'no signal' if fitted is None else f'{fitted:.2f}'})"
        handles.append(Line2D([], [], lw=0.7, label=text, **hollow))
    panel.set(xlabel="total time $T$", ylabel="simulated error")
    _decades(panel.xaxis)
    _decades(panel.yaxis)
    _legend(figure, handles, "proved slope (fitted slope)")
    return figure


def check_request(path: str | os.PathLike[str] | None, width: float) -> None:
    if not 2.5 <= positive_number(width, "The width in inches") <= 20:
        raise InputError(f"The width must be from 2.5 to 20 inches, not {width:g}.")
    if path is not None:
        _file_format(path)


def _file_format(path: str | os.PathLike[str]) -> str:
    check_writable(path)
    if (ending := Path(path).suffix[1:].lower()) not in FORMATS:
        raise InputError(f"{quote(path)}: a plot's file name must end in .png, .svg or .pdf.")
    return ending


def _save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """The same figure gives the same bytes: no date is written."""
    content, ending = io.BytesIO(), _file_format(path)
    dateless = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(ending)
    figure.savefig(content, format=ending, dpi=300, metadata=dateless)
    write_atomically(path, content.getvalue())


def draw(
    subject: tuple[Sequence, Noise] | OrderGrid | Residuals | Simulation,
    path: str | os.PathLike[str] | None,
    width: float,
) -> Figure:
    with matplotlib.rc_context(_STYLE):
        if isinstance(subject, OrderGrid):
            figure = _orders_figure(subject, width)
        elif isinstance(subject, tuple):
            check_curves(len(subject[1].labels()))
            figure = _sequence_figure(*subject, width)
        else:
            check_curves(len(subject.orders))
            figure = (
                _residuals_figure(subject, width)
                if isinstance(subject, Residuals)
                else _simulation_figure(subject, width)
            )
        # Ticks take their style when they are made, which is when the figure is first laid out.
        figure.draw_without_rendering()
        if path is not None:
            _save(figure, path)
    return figure

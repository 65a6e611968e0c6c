"""Figures for a paper: one column wide, with colours that colour-blind readers can tell apart."""

from __future__ import annotations

import os
from decimal import Decimal
from itertools import pairwise
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ..bounds.results import Bound, Bounds
from ..numerics.residuals import Residuals
from ..numerics.simulation import Simulation
from ..pauli import Noise, X, Y, Z, signs
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from .audit import Audit, Comparison
from .audit_plot import Timelines, audit_figure
from .bound_plot import Bands, bound_figure
from .decoupling import Decoupling
from .figures import STYLE, add_legend, check_curves, in_decades, looks_of, save, titled_figure
from .grid import OrderGrid
from .program_plots import InfidelityMap, draw_phases, infidelity_figure, program_figure

__all__ = ["RESULTS", "InfidelityMap", "bands_of", "draw", "timelines_of"]
RESULTS = (Residuals, Simulation)


def timelines_of(subject: object, time: object, qubits: object) -> Timelines | None:
    """None unless the subject is about whole circuits."""
    if isinstance(subject, Decoupling):
        return Timelines([("before", subject.before), ("after", subject.after)], time, qubits)
    if isinstance(subject, Audit | Comparison):
        audits = [subject] if isinstance(subject, Audit) else subject
        return Timelines([(audit.name, audit) for audit in audits], time, qubits)
    return None


def bands_of(subject: object, time: object) -> Bands | None:
    """None unless the subject is a result of `bound`."""
    if isinstance(subject, Bound):
        return Bands([subject], time)
    return Bands(subject, time) if isinstance(subject, Bounds) else None


def _sequence_figure(sequence: Sequence, noise: Noise, width: float) -> Figure:
    qubits, letters = sequence.qubits, noise.letters[1:]
    phased = qubits == 1 and not sequence.is_plain
    figure = titled_figure(width, 0.75 + 0.42 * qubits + 0.38 * len(letters) + 0.8 * phased, sequence)
    ratios = [1.2 * qubits, *[1] * len(letters)]
    if phased:
        ratios.insert(0, 2.4)
    rows = list(figure.subplots(len(ratios), sharex=True, height_ratios=ratios, squeeze=False)[:, 0])
    if phased:
        draw_phases(rows.pop(0), sequence.program)
    top, *panels = rows
    times, pulses = np.array(sequence.approximate_boundaries(), float), np.array(sequence.boundary_pulses)
    dense = len(times) > 40 * width
    ticks: list[str] = []
    for qubit in range(qubits):
        for pauli, (name, look) in zip((X, Y, Z), looks_of("XYZ")):
            chosen = times[(pulses >> 2 * qubit) & 3 == pauli]
            if len(chosen):
                row = [-len(ticks)] * len(chosen)
                size, edge = (5, 0.3) if dense else (7, 1.1)
                top.plot(chosen, row, "|", color=look["color"], ms=size, mew=edge, rasterized=len(times) > 20_000)
                ticks.append(name if qubits == 1 else f"${name}_{{{qubit}}}$")
    top.set(yticks=-np.arange(len(ticks)), yticklabels=ticks, ylim=(0.3 - max(1, len(ticks)), 0.7), ylabel="pulses")
    for panel, letter, (name, look) in zip(panels, letters, looks_of(noise.labels())):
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
    space = " " if in_a_row else "\n"
    key = [Line2D([], [], ms=4, mew=0.5, label=f"above the bound{space}of Kuo and Lidar", **star)]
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
    figure = titled_figure(width, 0.72 * width, residuals.orders.sequence)
    panel, handles = figure.subplots(), []
    hollow: dict[str, Any] = {"mfc": "none", "ls": ":", "ms": 7, "mew": 0.6}
    for error, look in looks_of(residuals.rows):
        for result, changes in ((residuals.ideal, hollow), (residuals, {})):
            rows = [row for row in result.rows[error] if row.rss[0] != "<" and row.size] if result else []
            sizes = [float(Decimal(row.rss).log10()) for row in rows]
            (line,) = panel.plot([row.length for row in rows], sizes, **(look | changes))
        line.set_label(f"{error}: {residuals.orders[error].bounds_text()}")
        handles.append(line)
    if residuals.ideal:
        handles.append(Line2D([], [], color="grey", marker="o", label="before rounding", **hollow))
    longest = max(map(len, residuals.rows.values()))
    weak = ", weak coupling" if residuals.orders.weak_coupling else ""
    panel.set(xlabel=f"degree $n${weak} (exact zeros left out)", xlim=(0.5, longest + 0.5))
    panel.set_ylabel(r"residual $\sqrt{\Sigma\, a_w^2}$")
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    low, high = panel.get_ylim()
    panel.set_ylim(np.floor(low), np.ceil(high))
    in_decades(panel.yaxis)
    add_legend(figure, handles, "proved order")
    return figure


def _simulation_figure(simulation: Simulation, width: float) -> Figure:
    figure = titled_figure(width, 0.72 * width, simulation.orders.sequence)
    panel, handles = figure.subplots(), []
    for error, look in looks_of(simulation.orders):
        seen = sorted((t, log) for t, logs in simulation.samples.items() if (log := logs[error]) is not None)
        slope, fitted = simulation.expected_slope(error), simulation.slopes[error]
        hollow = {**look, "mfc": "none", "mew": 0.8}
        if seen and slope:
            (first, start), (last, _) = seen[0], seen[-1]
            panel.plot([first, last], [start, start + slope * (last - first)], color=look["color"], lw=0.7)
        if seen:
            panel.plot(*zip(*seen), ls="", **hollow)
        text = f"{error}: {slope or '–'} ({'no signal' if fitted is None else f'{fitted:.2f}'})"
        handles.append(Line2D([], [], lw=0.7, label=text, **hollow))
    panel.set(
        xlabel="scale $T$ of the errors" if simulation.scales_errors else "total time $T$", ylabel="simulated error"
    )
    in_decades(panel.xaxis)
    in_decades(panel.yaxis)
    add_legend(figure, handles, "proved slope (fitted slope)")
    return figure


Subject = tuple[Sequence, Noise] | Program | InfidelityMap | OrderGrid | Residuals | Simulation | Timelines | Bands


def _has_composite_pulses(program: Program) -> bool:
    """Their Paulis alone would hide what is done."""
    return any(sum(each.driven for each in pulse.rotations) > 1 for pulse in program.pulses) or any(
        earlier.end == later.start for earlier, later in pairwise(program.pulses)
    )


def _figure_of(subject: Subject, width: float) -> Figure:
    match subject:
        case OrderGrid():
            return _orders_figure(subject, width)
        case Program():
            return program_figure(subject, width)
        case InfidelityMap():
            return infidelity_figure(subject, width)
        case Timelines():
            return audit_figure(subject, width)
        case Bands():
            return bound_figure(subject, width)
        case Residuals():
            check_curves(len(subject.orders))
            return _residuals_figure(subject, width)
        case Simulation():
            check_curves(len(subject.orders))
            return _simulation_figure(subject, width)
    check_curves(len(subject[1].labels()))
    if not subject[0].is_plain and subject[0].qubits == 1 and _has_composite_pulses(subject[0].program):
        return program_figure(subject[0].program, width)
    return _sequence_figure(*subject, width)


def draw(subject: Subject, path: str | os.PathLike[str] | None, width: float) -> Figure:
    with matplotlib.rc_context(STYLE):
        figure = _figure_of(subject, width)
        # Ticks take their style when they are made, which is when the figure is first laid out.
        figure.draw_without_rendering()
        if path is not None:
            save(figure, path)
    return figure

"""The timeline of an audited circuit."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

import matplotlib
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from ..circuits.scheduler import OTHER
from ..support.errors import InputError
from .audit import Audit

_MOST_STACKED = 24
_MOST_PULSES_MARKED = 20_000
_GATES = "#c8c8c8"
Bar = tuple[int, Any, Any, float]
"""A row, a start, an end, and the share that is left."""


def _rectangles(bars: Iterable[Bar], height: float) -> list[list[tuple[float, float]]]:
    corners = ((0, -1), (0, 1), (1, 1), (1, -1))
    return [[(float(ends[side]), row + up * height / 2) for side, up in corners] for row, *ends, _ in bars]


def _shade(panel: Any, bars: list[Bar]) -> Any:
    """From blue, where nothing is left, to orange. The map's last yellow would be lost on white."""
    colours = ListedColormap(matplotlib.colormaps["plasma"]([step / 300 for step in range(256)]))
    shaded = PolyCollection(
        _rectangles(bars, 0.8), cmap=colours, norm=Normalize(0, 1), lw=0, rasterized=len(bars) > 5000
    )
    shaded.set_array([share for *_, share in bars])
    return panel.add_collection(shaded)


def _label(panel: Any, names: list[str], title: str, end: float, unit: str) -> None:
    panel.set(xlim=(0, end), ylim=(max(1, len(names)) - 0.4, -0.6), title=title, xlabel=f"time ({unit})")
    panel.set_yticks(range(len(names)), names, fontsize=7 if len(names) <= _MOST_STACKED else 5)
    panel.tick_params(axis="y", length=0)


def _draw_qubits(panel: Any, audit: Audit, qubits: list[int]) -> Any:
    row = {qubit: index for index, qubit in enumerate(qubits)}
    slots = [(row[qubit], slot) for qubit in qubits for slot in audit.findings.timelines.slots[qubit]]
    gates = [(at, slot.start, slot.end, 0.0) for at, slot in slots if slot.role == OTHER]
    panel.add_collection(PolyCollection(_rectangles(gates, 0.5), color=_GATES, lw=0, rasterized=len(gates) > 5000))
    shaded = _shade(
        panel, [(row[each.qubit], each.start, each.end, float(each.z / each.length)) for each in audit.windows]
    )
    pulses = [(at, float(slot.start + slot.end) / 2) for at, slot in slots if slot.role in ("flip", "part")]
    if 0 < len(pulses) <= _MOST_PULSES_MARKED:
        size = 2.2 if len(qubits) <= _MOST_STACKED else 0.9
        panel.plot(
            [t for _, t in pulses], [at for at, _ in pulses], "o", ms=size, mfc="white", mec="black", mew=size / 8
        )
    return shaded


def _layout(rows: int, pairs: int, width: float) -> tuple[Figure, Any, Any]:
    """The pairs go below a few qubits, and beside many."""
    if max(rows, pairs) <= _MOST_STACKED:
        figure = Figure(figsize=(width, 2.1 + 0.2 * (rows + max(1, pairs))), layout="constrained")
        first, second = figure.subplots(2, height_ratios=[rows + 0.2, max(1, pairs) + 0.2])
        return figure, first, second
    figure = Figure(figsize=(width, 1.5 + 0.085 * max(rows, pairs)), layout="constrained")
    first, second = figure.subplots(1, 2)
    return figure, first, second


def audit_figure(audit: Audit, width: float) -> Figure:
    if audit.pairs is None or any(window.start is None for window in audit.windows):
        raise InputError(f"{audit.name}: a timeline needs every time. {audit.notes[0]}")
    slots = audit.findings.timelines.slots
    qubits = [qubit for qubit, own in slots.items() if any(slot.role == OTHER for slot in own)]
    pairs = {pair: index for index, pair in enumerate(sorted({each.qubits for each in audit.pairs}))}
    end = float(max((slots[qubit][-1].end for qubit in qubits), default=0)) or 1.0
    figure, above, below = _layout(len(qubits), len(pairs), width)
    shaded = _draw_qubits(above, audit, qubits)
    _shade(below, [(pairs[each.qubits], each.start, each.end, float(each.zz / each.length)) for each in audit.pairs])
    _label(above, list(map(str, qubits)), f"Qubits: Z left {audit.share('z'):.1%}", end, audit.unit)
    _label(below, [f"{a}–{b}" for a, b in pairs], f"Idle neighbours: ZZ left {audit.share('zz'):.1%}", end, audit.unit)
    figure.suptitle(os.path.basename(audit.name)[:80], fontsize=8, parse_math=False)
    bar = figure.colorbar(shaded, ax=[above, below], location="bottom", shrink=0.5, aspect=30, pad=0.01, fraction=0.04)
    bar.set_label("share of the window, or of the overlap, for which Z or ZZ still acts")
    bar.ax.xaxis.set_major_formatter(PercentFormatter(1))
    pulse = Line2D([], [], ls="", marker="o", ms=3, mfc="white", mec="black", mew=0.4, label="π pulse")
    figure.legend(handles=[Patch(color=_GATES, label="gate"), pulse], loc="outside upper right", ncols=2)
    return figure

"""The timelines of audited circuits, one above the other, on one scale of time and of colour."""

from __future__ import annotations

import os
import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import matplotlib
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..circuits.scheduler import OTHER
from ..support.errors import InputError, located, printable, quote
from ..support.spelling import option
from .audit import Audit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELLED = 24
_MOST_PULSES_MARKED = 20_000
_MOST_CIRCUITS = 6
_GATES, _MEASUREMENTS, _PULSES = "#8c8c8c", "#56B4E9", "black"


class Bar(NamedTuple):
    """`left` is the time for which the term still acts."""

    row: int
    start: float
    end: float
    left: float = 0.0


@dataclass(frozen=True)
class Timelines:
    """Audits under their titles. `time` is a range such as "2us:5us", and `qubits` a list such as "0-5,12"."""

    audits: Sequence[tuple[str, Audit]]
    time: object = None
    qubits: object = None


def _scale(audit: Audit, in_microseconds: bool) -> float:
    return float((audit.findings.timelines.lengths.unit_in_seconds or 0) * 10**6) if in_microseconds else 1.0


def _time_range(given: object, audit: Audit, scale: float, end: float) -> tuple[float, float]:
    """An end that is left out is the circuit's own."""
    parts = list(given) if isinstance(given, list | tuple) else str(given or ":").split(":")
    if len(parts) != 2:
        raise InputError(f"{option('time')}: {quote(given)} is not a range. Example: 2us:5us")
    start, stop = (
        usual
        if str(part or "").strip() in ("", "0")
        else scale * float(audit.findings.timelines.lengths.time_of(part, option("time")))
        for part, usual in zip(parts, (0.0, end))
    )
    if start >= min(stop, end):
        raise InputError(f"{option('time')}: {quote(given)} holds no part of the circuit.")
    return start, stop


def _chosen_qubits(given: object, active: list[int]) -> list[int]:
    if given is None:
        return active
    text = ",".join(map(str, given)) if isinstance(given, Iterable) and not isinstance(given, str) else str(given)
    parts = [re.fullmatch(r"\s*([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?\s*", part) for part in text.split(",")]
    ranges = [range(int(part[1]), int(part[2] or part[1]) + 1) for part in parts if part]
    if len(ranges) < len(parts):
        raise InputError(f"{quote(given)} is not a list of qubits. Example: 0-5,12")
    if not (chosen := [qubit for qubit in active if any(qubit in each for each in ranges)]):
        raise InputError(f"the circuit uses none of the qubits {quote(given)}.")
    return chosen


def _collection(bars: list[Bar], height: float, **style: Any) -> PolyCollection:
    corners = ((0, -1), (0, 1), (1, 1), (1, -1))
    rectangles = [[((bar.start, bar.end)[side], bar.row + up * height / 2) for side, up in corners] for bar in bars]
    return PolyCollection(rectangles, rasterized=len(bars) > 5000, **style)


def _shade(panel: Axes, bars: list[Bar], norm: PowerNorm) -> Any:
    """From pale, where nothing is left, to dark red."""
    colours = ListedColormap(matplotlib.colormaps["OrRd"]([0.06 + 0.9 * step / 255 for step in range(256)]))
    shaded = _collection(bars, 0.8, cmap=colours, norm=norm, lw=0)
    shaded.set_array([bar.left for bar in bars])
    return panel.add_collection(shaded)


def _mark(panel: Axes, pulses: list[tuple[float, float]], half_height: float) -> None:
    """Each is a time and a height."""
    if 0 < len(pulses) <= _MOST_PULSES_MARKED:
        times, middles = zip(*pulses)
        low, high = ([middle + side * half_height for middle in middles] for side in (-1, 1))
        panel.vlines(times, low, high, color=_PULSES, lw=0.6 if len(pulses) < 500 else 0.25)


def _draw_qubits(panel: Axes, audit: Audit, qubits: list[int], scale: float, norm: PowerNorm) -> Any:
    row, slots = {qubit: index for index, qubit in enumerate(qubits)}, audit.findings.timelines.slots
    bars: dict[bool, list[Bar]] = {True: [], False: []}
    for qubit in qubits:
        for slot in (slot for slot in slots.get(qubit, ()) if slot.role == OTHER):
            bars[slot.instruction.is_measurement].append(Bar(row[qubit], scale * slot.start, scale * slot.end))
    panel.add_collection(_collection(bars[False], 0.3, color=_GATES, lw=0))
    panel.add_collection(_collection(bars[True], 0.6, color=_MEASUREMENTS, lw=0))
    windows = [each for each in audit.windows if each.qubit in row]
    left = [Bar(row[w.qubit], scale * (w.start or 0), scale * (w.end or 0), scale * w.z) for w in windows]
    _mark(panel, [(scale * time, row[qubit]) for qubit in qubits for time in _pulse_times(audit, qubit)], 0.4)
    return _shade(panel, left, norm)


def _pulse_times(audit: Audit, qubit: int) -> list[Any]:
    return [time for window in audit.findings.runs.windows.get(qubit, ()) for time in window.flips]


def _draw_pairs(panel: Axes, audit: Audit, pairs: list[tuple[int, int]], scale: float, norm: PowerNorm) -> None:
    """The pulses of a pair's first qubit are in the upper half of its row, and those of its second in the lower."""
    row, bars = {pair: index for index, pair in enumerate(pairs)}, []
    overlaps: dict[tuple[int, int], list[float]] = defaultdict(list)
    for each in (each for each in audit.pairs or () if each.qubits in row):
        bars.append(Bar(row[each.qubits], scale * (each.start or 0), scale * (each.end or 0), scale * each.zz))
        overlaps[each.qubits] += bars[-1].start, bars[-1].end
    _shade(panel, bars, norm)
    pulses = [
        (scale * time, row[pair] + shift)
        for pair, ends in overlaps.items()
        for qubit, shift in zip(pair, (-0.2, 0.2))
        for time in _pulse_times(audit, qubit)
        if bisect(ends, scale * time) % 2
    ]
    _mark(panel, pulses, 0.2)


def _label(panel: Axes, names: list[str], title: str, times: tuple[float, float]) -> None:
    panel.set(xlim=times, ylim=(max(1, len(names)) - 0.4, -0.6))
    panel.set_title(title, loc="left", parse_math=False)
    panel.set_yticks(range(len(names)), names, fontsize=7 if len(names) <= _MOST_LABELLED else 5)
    panel.tick_params(axis="y", length=0)


def _require_every_time(audit: Audit) -> None:
    if audit.pairs is None or any(window.start is None for window in audit.windows):
        raise InputError(f"{audit.name}: a timeline needs every time. {audit.notes[0]}")


def _title(name: str, audit: Audit) -> str:
    shown = printable(os.path.basename(name))[:32]
    return shown + (f", estimate {audit.estimate.total:.3g}" if audit.estimate else "")


def audit_figure(subject: Timelines, width: float) -> Figure:
    audits = [audit for _, audit in subject.audits]
    if len(audits) > _MOST_CIRCUITS:
        raise InputError(f"A plot shows at most {_MOST_CIRCUITS} circuits.")
    for audit in audits:
        _require_every_time(audit)
    in_microseconds = all(audit.findings.timelines.lengths.unit_in_seconds for audit in audits)
    if not in_microseconds and len({audit.unit for audit in audits}) > 1:
        raise InputError("The circuits have different units of time, so they cannot share a plot.")
    unit, scales = "µs" if in_microseconds else audits[0].unit, [_scale(audit, in_microseconds) for audit in audits]
    every = [audit.findings.timelines.slots for audit in audits]
    active = sorted({qubit for slots in every for qubit, own in slots.items() if any(s.role == OTHER for s in own)})
    with located(option("qubits")):
        qubits = _chosen_qubits(subject.qubits, active)
    pairs = sorted({row.qubits for audit in audits for row in audit.pairs or () if set(row.qubits) <= set(qubits)})
    end = max(scale * audit.findings.timelines.known_length for audit, scale in zip(audits, scales)) or 1.0
    times = _time_range(subject.time, audits[0], scales[0], end)
    worst = (scale * row.z for audit, scale in zip(audits, scales) for row in audit.windows)
    worst_pairs = (scale * row.zz for audit, scale in zip(audits, scales) for row in audit.pairs or ())
    norm = PowerNorm(0.5, 0, max([*worst, *worst_pairs], default=0) or 1)
    rows = max(len(qubits), len(pairs), 1)
    height = 0.5 + rows * (0.16 if rows <= _MOST_LABELLED else 0.085)
    figure = Figure(figsize=(width, 1.25 + height * len(audits)), layout="constrained")
    panels = figure.subplots(len(audits), 2, sharex=True, squeeze=False)
    for (name, audit), scale, (left, right) in zip(subject.audits, scales, panels):
        shaded = _draw_qubits(left, audit, qubits, scale, norm)
        _draw_pairs(right, audit, pairs, scale, norm)
        _label(left, list(map(str, qubits)), f"{_title(name, audit)}\nQubits: Z left {audit.share('z'):.1%}", times)
        _label(right, [f"{a}–{b}" for a, b in pairs], f"Idle neighbours: ZZ left {audit.share('zz'):.1%}", times)
    for panel in panels[-1]:
        panel.set_xlabel(f"time ({unit})")
    bar = figure.colorbar(shaded, ax=panels, location="bottom", shrink=0.6, aspect=40, pad=0.02)
    bar.set_label(f"time for which Z or ZZ still acts ({unit})")
    keys = [Patch(color=_GATES, label="gate"), Patch(color=_MEASUREMENTS, label="measurement")]
    pulse = Line2D([], [], ls="", marker="|", color=_PULSES, ms=7, label="π pulse")
    figure.legend(handles=[*keys, pulse], loc="outside upper right", ncols=3)
    return figure

"""The timelines of audited circuits, one above the other, on one scale of time and of colour."""

from __future__ import annotations

import os
from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import matplotlib
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..circuits.estimate import Share
from ..quantities.qubits import among
from ..quantities.times import split_unit, to_number, to_time
from ..support.errors import InputError, located, printable, quote
from ..support.spelling import option
from .audit import Audit
from .figures import range_ends
from .picture import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELLED = 24
_MOST_PULSES_MARKED = 20_000
_MOST_CIRCUITS = 6
_STUB = 0.06  # What is shown of the final measurements, as a share of all that comes before.
_GATES, _MEASUREMENTS, _PULSES = "#8c8c8c", "#56B4E9", "black"


class Bar(NamedTuple):
    """`size` sets its colour."""

    row: int
    start: float
    end: float
    size: float = 0.0


@dataclass(frozen=True)
class Timelines:
    """Audits under their titles. `time` is a range such as "2us:5us", and `qubits` a list such as "0-5,12"."""

    audits: Sequence[tuple[str, Audit]]
    time: object = None
    qubits: object = None


class _Shown(NamedTuple):
    """One circuit. `scale` turns its times into those of the axis, and `shares` colour its windows and overlaps."""

    title: str
    audit: Audit
    picture: Picture
    scale: float
    shares: list[Share]


def _on_axis(given: object, shown: _Shown) -> float:
    bare, unit = split_unit(given)
    if unit in shown.picture.factors:
        return float(to_number(bare).value * shown.picture.factors[unit]) * shown.scale
    return float(to_time(given, shown.audit.unit).value) * shown.scale


def _time_range(given: object, circuits: list[_Shown]) -> tuple[float, float]:
    """An end that is left out is the circuits' own, with their final measurements cut short."""
    parts = range_ends(given)
    if len(parts) != 2:
        raise InputError(f"{quote(given)} is not a range. Example: 2us:5us")
    end = max(each.scale * each.picture.length for each in circuits) or 1.0
    last_event = max(each.scale * each.picture.last_event for each in circuits)
    start = _on_axis(parts[0], circuits[0]) if parts[0] else 0.0
    stop = min(end, (1 + _STUB) * last_event) if start < last_event else end
    if parts[1]:
        stop = _on_axis(parts[1], circuits[0])
    if not 0 <= start < min(stop, end):
        raise InputError(f"{quote(given)} holds no part of the circuit.")
    return start, stop


def _chosen_qubits(given: object, active: list[int]) -> list[int]:
    if given is None:
        return active
    if not (chosen := among(given, active)):
        raise InputError(f"the circuit uses none of the qubits {quote(given)}.")
    return chosen


def _collection(bars: list[Bar], height: float, **style: Any) -> PolyCollection:
    corners = ((0, -1), (0, 1), (1, 1), (1, -1))
    rectangles = [[((bar.start, bar.end)[side], bar.row + up * height / 2) for side, up in corners] for bar in bars]
    return PolyCollection(rectangles, rasterized=len(bars) > 5000, **style)


def _shade(panel: Axes, bars: list[Bar], norm: PowerNorm) -> PolyCollection:
    """From pale, where nothing is left, to dark red."""
    colours = ListedColormap(matplotlib.colormaps["OrRd"]([0.06 + 0.9 * step / 255 for step in range(256)]))
    shaded = _collection(bars, 0.8, cmap=colours, norm=norm, lw=0)
    shaded.set_array([bar.size for bar in bars])
    panel.add_collection(shaded)
    return shaded


def _mark(panel: Axes, pulses: list[tuple[float, float]], half_height: float) -> None:
    """Each is a time and a height."""
    if 0 < len(pulses) <= _MOST_PULSES_MARKED:
        times, middles = zip(*pulses)
        low, high = ([middle + side * half_height for middle in middles] for side in (-1, 1))
        panel.vlines(times, low, high, color=_PULSES, lw=0.6 if len(pulses) < 500 else 0.25)


def _draw_qubits(panel: Axes, shown: _Shown, qubits: list[int], norm: PowerNorm) -> PolyCollection:
    row, scale = {qubit: index for index, qubit in enumerate(qubits)}, shown.scale
    bars: dict[bool, list[Bar]] = {True: [], False: []}
    for qubit in qubits:
        for start, end, is_measurement in shown.picture.operations.get(qubit, ()):
            bars[is_measurement].append(Bar(row[qubit], scale * start, scale * end))
    panel.add_collection(_collection(bars[False], 0.3, color=_GATES, lw=0))
    panel.add_collection(_collection(bars[True], 0.6, color=_MEASUREMENTS, lw=0))
    _mark(panel, [(scale * time, row[qubit]) for qubit in qubits for time in shown.picture.pulses.get(qubit, ())], 0.4)
    return _shade(panel, _bars(shown, [(qubit,) for qubit in qubits]), norm)


def _bars(shown: _Shown, rows: Sequence[tuple[int, ...]]) -> list[Bar]:
    row = {qubits: index for index, qubits in enumerate(rows)}
    kept = (share for share in shown.shares if share.qubits in row)
    return sorted(Bar(row[qubits], shown.scale * start, shown.scale * end, size) for qubits, start, end, size in kept)


def _draw_pairs(panel: Axes, shown: _Shown, pairs: Sequence[tuple[int, ...]], norm: PowerNorm) -> None:
    """The pulses of a pair's first qubit are in the upper half of its row, and those of its second in the lower."""
    _shade(panel, bars := _bars(shown, pairs), norm)
    ends: dict[int, list[float]] = defaultdict(list)
    for bar in bars:
        ends[bar.row] += bar.start, bar.end
    pulses = [
        (shown.scale * time, row + shift)
        for row, own in ends.items()
        for qubit, shift in zip(pairs[row], (-0.2, 0.2))
        for time in shown.picture.pulses.get(qubit, ())
        if bisect(own, shown.scale * time) % 2
    ]
    _mark(panel, pulses, 0.2)


def _label(panel: Axes, names: list[str], title: str, times: tuple[float, float]) -> None:
    panel.set(xlim=times, ylim=(max(1, len(names)) - 0.4, -0.6))
    panel.set_title(title, loc="left", parse_math=False)
    panel.set_yticks(range(len(names)), names, fontsize=7 if len(names) <= _MOST_LABELLED else 5)
    panel.tick_params(axis="y", length=0)


def _picture(audit: Audit) -> Picture:
    if audit._picture is None:
        raise InputError(f"{audit.name}: a timeline needs every time. {audit.notes[0]}")
    return audit._picture


def _times_left(audit: Audit, scale: float) -> list[Share]:
    """The times for which Z and ZZ still act. They give the colours where there is no estimate."""
    windows = [((row.qubit,), row.start, row.end, row.z) for row in audit.windows]
    overlaps = [(row.qubits, row.start, row.end, row.zz) for row in audit.pairs or ()]
    return [Share(own, float(a or 0), float(b or 0), scale * left) for own, a, b, left in (*windows, *overlaps)]


def _title(name: str, audit: Audit) -> str:
    shown = printable(os.path.basename(name))[:32]
    return shown + (f", estimate {audit.estimate.total:.3g}" if audit.estimate else "")


def _circuits(subject: Timelines) -> tuple[list[_Shown], str, str]:
    """With the unit of the axis, and what the colours mean."""
    if len(subject.audits) > _MOST_CIRCUITS:
        raise InputError(f"A plot shows at most {_MOST_CIRCUITS} circuits.")
    audits = [audit for _, audit in subject.audits]
    in_microseconds = all("us" in _picture(audit).factors for audit in audits)
    if not in_microseconds and len({audit.unit for audit in audits}) > 1:
        raise InputError("The circuits have different units of time, so they cannot share a plot.")
    unit, estimated = "µs" if in_microseconds else audits[0].unit, all(audit.estimate for audit in audits)
    circuits = []
    for name, audit in subject.audits:
        picture = _picture(audit)
        scale = float(1 / picture.factors["us"]) if in_microseconds else 1.0
        shares = picture.shares if estimated else _times_left(audit, scale)
        circuits.append(_Shown(_title(name, audit), audit, picture, scale, shares))
    meaning = "what it adds to the estimated infidelity" if estimated else f"time for which Z or ZZ still acts ({unit})"
    return circuits, unit, meaning


def _add_legend(figure: Figure, is_cut: bool) -> None:
    measurement = "measurement (the last are cut short)" if is_cut else "measurement"
    keys = [Patch(color=_GATES, label="gate"), Patch(color=_MEASUREMENTS, label=measurement)]
    pulse = Line2D([], [], ls="", marker="|", color=_PULSES, ms=7, label="π pulse")
    figure.legend(handles=[*keys, pulse], loc="outside upper right", ncols=3)


def audit_figure(subject: Timelines, width: float) -> Figure:
    circuits, unit, meaning = _circuits(subject)
    with located(option("qubits")):
        qubits = _chosen_qubits(subject.qubits, sorted({q for each in circuits for q in each.picture.operations}))
    with located(option("time")):
        times = _time_range(subject.time, circuits)
    shares = [share for each in circuits for share in each.shares]
    pairs = sorted({own for own in {share.qubits for share in shares} if len(own) == 2 and set(own) <= set(qubits)})
    norm = PowerNorm(0.5, 0, max((share.size for share in shares), default=0) or 1)
    rows = max(len(qubits), len(pairs), 1)
    height = 0.5 + rows * (0.16 if rows <= _MOST_LABELLED else 0.085)
    figure = Figure(figsize=(width, 1.25 + height * len(circuits)), layout="constrained")
    panels = figure.subplots(len(circuits), 2, sharex=True, squeeze=False)
    for shown, (left, right) in zip(circuits, panels):
        shaded = _draw_qubits(left, shown, qubits, norm)
        _draw_pairs(right, shown, pairs, norm)
        _label(left, list(map(str, qubits)), f"{shown.title}\nQubits: Z left {shown.audit.share('z'):.1%}", times)
        _label(right, [f"{a}–{b}" for a, b in pairs], f"Neighbours: ZZ left {shown.audit.share('zz'):.1%}", times)
    for panel in panels[-1]:
        panel.set_xlabel(f"time ({unit})")
    figure.colorbar(shaded, ax=panels, location="bottom", shrink=0.6, aspect=40, pad=0.02).set_label(meaning)
    _add_legend(figure, subject.time is None and any(each.scale * each.picture.length > times[1] for each in circuits))
    return figure

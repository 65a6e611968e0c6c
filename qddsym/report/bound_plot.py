"""The band in which each sequence's largest error lies, against the duration."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import log10
from os.path import basename
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..bounds.results import Bound
from ..bounds.setting import Setting
from ..formats.clock import tick_count
from ..quantities.times import to_time
from ..support.errors import InputError, located, printable, quote
from ..support.spelling import option
from .figures import COLOURS, add_legend, in_decades, range_ends

_POINTS = 13
_DECADES = 2
_SECONDS_FOR_A_POINT = 0.25
_LEAST_TICKS_FOR_A_PULSE = 2


class Bands(NamedTuple):
    """`time` is a range of durations, such as "100ns:10us"."""

    bounds: Sequence[Bound]
    time: object


def _range(given: object, bound: Bound) -> tuple[float, float]:
    """By default, two decades up to the bound's own duration."""
    duration = bound._setting.duration
    parts = range_ends(given)
    with located(option("time")):
        values = [float(to_time(part, duration.unit).value) if part else None for part in parts]
        last = float(duration.value) if values[-1] is None else values[-1]
        first = last / 10**_DECADES if values[0] is None else values[0]
        if len(parts) != 2 or not 0 < first < last:
            raise InputError(f"{quote(given)} is not a range of positive durations. Example: 100ns:10us")
    return first, last


def _settings(bound: Bound, first: float, last: float) -> Iterator[Setting]:
    """On a clock each duration is a whole number of steps, and has room for the pulses."""
    setting = bound._setting
    values = [Fraction(f"{value:.4g}") for value in np.geomspace(first, last, _POINTS)]
    if setting.step is not None:
        step = setting.duration.value / tick_count(setting.step, str(setting.duration))
        counts = sorted({round(value / step) for value in values})
        least = max(1, min(counts[-1], _LEAST_TICKS_FOR_A_PULSE * bound._ideal.pulse_count))
        values = [count * step for count in counts if count >= least]
    return (replace(setting, duration=setting.duration._replace(value=value)) for value in values)


def _enclosed(bound: Bound, setting: Setting) -> Bound:
    from ..bounds.enclosing import enclose  # Numba is slow to import.

    return enclose(bound._ideal, setting, _SECONDS_FOR_A_POINT, False, None)


def _band(bound: Bound, first: float, last: float) -> list[tuple[float, float, float]]:
    """The logarithms of each duration, of the largest error that was reached there, and of the bound."""
    points = []
    for setting in _settings(bound, first, last):
        errors = _enclosed(bound, setting).errors.values()
        reached, upper = max(each.reached for each in errors), max(each.upper for each in errors)
        if upper:
            points.append((log10(setting.duration.value), log10(reached) if reached else np.nan, log10(upper)))
    if not points:
        raise InputError(f"{bound.sequence.name} has no error to draw in this range.")
    return points


def _ideal_line(bound: Bound, exponent: float) -> tuple[tuple[float, float], int]:
    """A point on the bound for the exact times, at the duration 10^exponent, and the slope that their order gives."""
    duration = bound._setting.duration._replace(value=Fraction(10**exponent))
    ideal = _enclosed(bound, replace(bound._setting, duration=duration, step=None))
    return (exponent, log10(max(each.upper for each in ideal.errors.values()))), (ideal.infidelity.order or 0) + 1


def bound_figure(subject: Bands, width: float) -> Figure:
    if len(subject.bounds) > len(COLOURS) or len({bound._setting.duration.unit for bound in subject.bounds}) > 1:
        raise InputError(f"A plot shows at most {len(COLOURS)} sequences, whose durations must have one unit.")
    figure = Figure(figsize=(width, 0.8 * width), layout="constrained")
    panel, handles, slopes = figure.subplots(), [], []
    bands = [(np.array(_band(bound, *_range(subject.time, bound))), bound) for bound in subject.bounds]
    least_first = sorted(bands, key=lambda each: each[0][-1, 2])
    for (band, bound), colour in zip(least_first, COLOURS):
        times, reached, upper = band.T
        panel.fill_between(times, reached, upper, color=colour, alpha=0.3, lw=0)
        panel.plot(times, upper, color=colour, marker=".", ms=2.5)
        point, slope = _ideal_line(bound, times[0])
        slopes.append((point, slope, colour))
        name = printable(basename(bound._ideal.name))[:24].replace("$", r"\$")
        handles.append(Line2D([], [], color=colour, label=f" {name} ({slope})"))
    panel.set(xlim=panel.get_xlim(), ylim=panel.get_ylim())
    for point, slope, colour in slopes:
        panel.axline(point, slope=slope, color=colour, ls=":", lw=0.7)
    setting = subject.bounds[0]._setting
    unit = f" ({setting.duration.unit.replace('us', 'µs')})" if setting.duration.unit else ""
    panel.set(xlabel=f"duration{unit}", ylabel="largest error of any type")
    clock = "" if setting.step is None else f", on a clock of {printable(str(setting.step))}"
    panel.set_title(f"The largest error that any bath can cause{clock}", fontsize=7, parse_math=False)
    in_decades(panel.xaxis)
    in_decades(panel.yaxis)
    add_legend(figure, handles, "sequence (slope from its order, dotted)")
    return figure

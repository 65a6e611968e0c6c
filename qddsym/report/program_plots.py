"""Figures of a program: its phases and angles, and its infidelity over flip error and detuning."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate, groupby
from math import degrees, pi
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from ..arithmetic.exact import Exact
from ..numerics.segments import Segment, assumed_width, segments_of
from ..sequences.program import Program
from .figures import COLOURS, in_decades, titled_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 241
_LARGEST_FLIP = 0.3
_FLOOR = -10


@dataclass(frozen=True)
class InfidelityMap:
    program: Program
    shape: str


def _placed(program: Program) -> list[tuple[float, float, Any]]:
    """Each rotation after its centre and its width. Without any time, they are spread evenly.

    The rotations of a composite pulse stand side by side, each at least as wide as a bar is drawn.
    """
    pulses = program.lasting(Exact(1), None).pulses
    count = sum(len(pulse.rotations) for pulse in pulses)
    if not program.duration:
        return [((k + 0.5) / count, 0.0, each) for k, each in enumerate(r for pulse in pulses for r in pulse.rotations)]
    placed = []
    for centre, together in groupby(pulses, lambda pulse: pulse.centre):
        rotations = [each for pulse in together for each in pulse.rotations]
        widths = [float(each.width or 0) for each in rotations]
        places = [max(width, 2 * _thinnest(count)) for width in widths]
        starts = accumulate(places, initial=float(centre) - sum(places) / 2)
        placed += [(at + place / 2, width, each) for at, place, width, each in zip(starts, places, widths, rotations)]
    return placed


def _thinnest(count: int) -> float:
    return min(0.008, 0.4 / count)


def draw_phases(panel: Axes, program: Program) -> None:
    """The phase of each rotation about an axis in the xy plane."""
    points = [(time, degrees(float(each.phase)) % 360) for time, _, each in _placed(program) if each.kind == "xy"]
    size = 4 if len(points) < 60 else 1.5
    panel.plot([t for t, _ in points], [p for _, p in points], "o", color=COLOURS[0], ms=size, clip_on=False)
    panel.set(ylim=(-25, 360), yticks=range(0, 360, 90), ylabel="phase (°)")
    panel.grid(axis="y", lw=0.3)


def program_figure(program: Program, width: float) -> Figure:
    figure = titled_figure(width, 2.4, program)
    phases, angles = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    draw_phases(phases, program)
    placed = _placed(program)
    edges = {"ec": "white", "lw": 0.4 if len(placed) < 60 else 0}  # They part rotations that follow with no gap.
    for kind, colour, name in zip(("xy", "z", "frame"), COLOURS, ("xy plane", "about z", "virtual z")):
        if own := [(time, size, degrees(float(each.angle))) for time, size, each in placed if each.kind == kind]:
            times, sizes, turns = zip(*own)
            angles.bar(times, turns, np.maximum(sizes, _thinnest(len(placed))), color=colour, label=name, **edges)
    highest = max((abs(float(each.angle)) for _, _, each in placed), default=pi)
    angles.yaxis.set_major_locator(MultipleLocator(90 * -(-degrees(highest) // 270)))
    angles.set(
        xlabel="time $t/T$" if program.duration else "pulses, in order", xlim=(-0.015, 1.015), ylabel="angle (°)"
    )
    if not program.duration:
        angles.set_xticks([])
    if len(angles.containers) > 1:
        figure.legend(loc="outside lower center", ncols=3)
    return figure


def _times(later: tuple[Any, Any], earlier: tuple[Any, Any]) -> tuple[Any, Any]:
    """The product in SU(2), whose element [[a, −b*], [b, a*]] is the pair (a, b)."""
    (a, b), (c, d) = later, earlier
    return a * c - np.conj(b) * d, b * c + np.conj(a) * d


def _propagator(segments: list[Segment], flip: Any, detuning: Any) -> tuple[Any, Any]:
    total = (1 + 0j * flip, 0j * flip)
    for rotation, length in segments:
        angle = float(rotation.angle) * (1 + flip * rotation.driven) if rotation else 0 * flip
        in_plane = angle * np.exp(1j * float(rotation.phase)) if rotation and rotation.kind == "xy" else 0 * flip
        along_z = detuning * float(length) + (angle if rotation and rotation.kind != "xy" else 0)
        size = np.hypot(np.abs(in_plane), along_z)
        sine = np.sinc(size / (2 * pi)) / 2  # sin(size/2)/size
        total = _times((np.cos(size / 2) - 1j * along_z * sine, -1j * in_plane * sine), total)
    return total


def _unit_of_time(program: Program, shape: str) -> Exact:
    """As a share of the whole: the free time or, where pulses of unknown width keep their times, the duration."""
    known = sum((pulse.width for pulse in program.pulses), Exact(0))
    whole = program.duration
    if shape == "square" and program.anchor == "gaps" and (width := assumed_width(program)):
        unknown = (each for pulse in program.pulses for each in pulse.rotations if each.width is None)
        whole += width * sum(each.pi_pulses for each in unknown)
    return (program.duration - known) / whole if program.duration > known else Exact(1)


def infidelities(program: Program, shape: str, flip: Any, detuning: Any) -> Any:
    """1 − |tr(U_ideal† U)|/2 in floating point. The detuning Δ has the unit of time that the proofs use."""
    scale = 1 / _unit_of_time(program, shape)
    segments = [(rotation, length * scale) for rotation, length in segments_of(program, shape)]
    ideal = _propagator(segments, np.zeros(()), np.zeros(()))
    a, b = _times((np.conj(ideal[0]), -ideal[1]), _propagator(segments, flip, detuning))
    return (a.imag**2 + np.abs(b) ** 2) / (1 + np.abs(a.real))  # 1 − |Re a|, without the cancellation.


def infidelity_figure(subject: InfidelityMap, width: float) -> Figure:
    program, shape = subject.program, subject.shape
    figure = titled_figure(width, 0.85 * width, program)
    panel = figure.subplots()
    reach = pi * max(1, program.pulse_count)
    flips, detunings = np.linspace(-_LARGEST_FLIP, _LARGEST_FLIP, _POINTS), np.linspace(-reach, reach, _POINTS)
    logs = np.log10(np.maximum(infidelities(program, shape, *np.meshgrid(flips, detunings)), 10.0**_FLOOR))
    extent = (flips[0], flips[-1], -reach, reach)
    image = panel.imshow(logs, origin="lower", extent=extent, aspect="auto", cmap="cividis", vmin=_FLOOR, vmax=0)
    bar = figure.colorbar(image, label="infidelity (numerical)", extend="min")
    if logs.min() < -4 < logs.max():
        bar.add_lines(panel.contour(flips, detunings, logs, [-4], colors="white", linewidths=0.5, linestyles="-"))
    in_decades(bar.ax.yaxis)
    assumed = assumed_width(program) if shape == "square" and program.duration else None
    pulses = f"{shape} pulses" + (
        f", $W$ = {float(assumed / program.duration):.2g} of the free time" if assumed else ""
    )
    panel.set(xlabel=r"flip error $\varepsilon$", ylabel=r"detuning $\Delta$")
    panel.set_title(pulses, fontsize=7)
    return figure

"""What all figures share: their style, their titles, and saving them."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Iterator
from itertools import cycle
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..support.errors import InputError, LimitError, quote
from ..support.limits import positive_number
from ..support.spelling import option
from ..support.storage import check_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.lines import Line2D

FORMATS = ("png", "svg", "pdf")
MAX_CURVES = 16
STYLE: Any = {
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
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^vDP<>X"
_SIZES = (4, 5.2, 3.6)  # Curves often coincide, and a square must show behind a triangle.


def check_curves(count: int) -> None:
    if count > MAX_CURVES:
        raise LimitError(
            f"A plot shows at most {MAX_CURVES} curves, not {count}. Restrict them with {option('noise')}."
        )


def looks_of(names: Iterable[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """X, Y and Z look the same in every figure."""
    listed = list(names)
    ranked = list("XYZ") if set(listed) <= set("XYZ") else listed
    styles = zip(ranked, cycle(COLOURS), cycle(_MARKERS), cycle(_SIZES))
    looks = {name: {"color": colour, "marker": marker, "ms": size} for name, colour, marker, size in styles}
    return ((name, looks[name]) for name in listed)


def titled_figure(width: float, height: float, sequence: Sequence | Program) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    timing = sequence.timing
    times = "" if not timing else f" (ideal times: {timing.assumed})" if timing.assumed else " (times as written)"
    name = os.path.basename(sequence.name)
    name = name if len(name) <= 80 else f"{name[:79]}…"
    figure.suptitle(fill(name + times, int(15 * width)), fontsize=8, parse_math=False)
    return figure


def range_ends(given: object) -> list[object]:
    """Those of a pair or of a text such as "2us:5us", with None for an end that is left out. The caller counts them."""
    parts = given if isinstance(given, list | tuple) else str(given or ":").split(":")
    return [part if str(part or "").strip() else None for part in parts]


def in_decades(axis: Axis) -> None:
    """The data are logarithms, since the values themselves can be far below the smallest float."""
    axis.set_major_locator(MaxNLocator(5, integer=True))
    axis.set_major_formatter(FuncFormatter(lambda exponent, _: f"$10^{{{exponent + 0:g}}}$"))


def add_legend(figure: Figure, handles: list[Line2D], title: str) -> None:
    columns = max(1, min(len(handles), int(figure.get_figwidth() / 1.1)))
    spacing = {"columnspacing": 1, "handletextpad": 0.4, "title_fontsize": 7}
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, title=title, **spacing)
    figure.set_figheight(figure.get_figheight() + 0.15 * (1 - (-len(handles) // columns)))


def check_request(path: str | os.PathLike[str] | None, width: float, *inputs: object) -> None:
    if not 2.5 <= positive_number(width, "The width in inches") <= 20:
        raise InputError(f"The width must be from 2.5 to 20 inches, not {width:g}.")
    if path is not None:
        check_writable(path, *inputs)
        _file_format(path)


def _file_format(path: str | os.PathLike[str]) -> str:
    if (ending := Path(path).suffix[1:].lower()) not in FORMATS:
        raise InputError(f"{quote(path)}: a plot's file name must end in .png, .svg or .pdf.")
    return ending


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """The same figure gives the same bytes: no date is written."""
    content, ending = io.BytesIO(), _file_format(path)
    dateless = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(ending)
    figure.savefig(content, format=ending, dpi=300, metadata=dateless)
    write_atomically(path, content.getvalue())

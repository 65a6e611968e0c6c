"""Handing sequences to files and toolkits."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ..formats.options import Reading
from ..support.limits import positive_number
from ..support.storage import check_writable, write_atomically
from .loading import load
from .types import File, SequenceLike, Time

if TYPE_CHECKING:
    from qctrlopencontrols import DynamicDecouplingSequence


def _warn(lines: Iterable[str]) -> None:
    for line in lines:
        warnings.warn(line, stacklevel=3)


def export(
    sequence: SequenceLike,
    path: File | None = None,
    *,
    format: Literal["csv", "json", "qasm"] | None = None,
    digits: int | None = None,
    duration: Time | None = None,
    grid: Time | None = None,
) -> str:
    """Write a sequence as a table, JSON or OpenQASM 3. It warns if rounding has changed the orders.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.
        path: A file to write.
        format: By default, the ending of the path, or "csv".
        digits: Write decimals with so many digits, in place of exact expressions.
        duration: The total time.
        grid: Move each pulse to the nearest tick of a clock with this step.

    Returns:
        The text.

    Examples:
        >>> qddsym.export("cpmg:2").split()
        ['delay,pulse', '1/4,Y', '1/2,Y', '1/4,I']
    """
    from ..formats import exporting
    from ..formats.readers import read_content
    from ..report.read_back import read_back_warnings

    if path is not None:
        check_writable(path, sequence)
    original, ending = load(sequence), Path(path or "").suffix[1:]
    text, is_exact = exporting.export_text(original, str(format or ending or "csv").lower(), digits, duration, grid)
    if not is_exact:
        _warn(read_back_warnings(original, lambda: read_content("the export", text.encode(), Reading())))
    if path is not None:
        write_atomically(path, text)
    return text


def to_qctrl(sequence: SequenceLike, duration: float = 1.0) -> DynamicDecouplingSequence:
    """Hand a sequence to Q-CTRL Open Controls. It warns if rounding has changed the orders.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.
        duration: The total time, in seconds.

    Returns:
        A `DynamicDecouplingSequence`.

    Examples:
        >>> qddsym.to_qctrl("cpmg:2", duration=4).offsets.tolist()
        [1.0, 3.0]
    """
    from ..formats import qctrl
    from ..report.read_back import read_back_warnings

    original = load(sequence)
    built = qctrl.build_object(original, positive_number(duration, "The duration"))
    _warn(read_back_warnings(original, lambda: qctrl.read_object(built, Reading())))
    return built


def to_qiskit(sequence: SequenceLike) -> dict[str, list[Any]]:
    """Hand a sequence to Qiskit's PadDynamicalDecoupling. It warns of any gates that Qiskit needs added.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.

    Returns:
        The pass's arguments `dd_sequence` and `spacing`.

    Examples:
        >>> qddsym.to_qiskit("cpmg:2")["spacing"]
        [0.25, 0.5, 0.25]
    """
    from ..formats import qiskit
    from ..report.read_back import read_back_warnings

    original = load(sequence)
    arguments, changes = qiskit.build_arguments(original)
    _warn(changes + read_back_warnings(original, lambda: qiskit.read_arguments(**arguments, reading=Reading())))
    return arguments

"""Handing sequences to files and toolkits."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..formats.options import Reading
from ..support.limits import positive_number
from ..support.storage import check_writable, write_atomically
from .loading import File, load

if TYPE_CHECKING:
    pass


def _warn(lines: Iterable[str]) -> None:
    for line in lines:
        warnings.warn(line, stacklevel=3)


def export(
    sequence: Any,
    path: File | None = None,
    *,
    format: str | None = None,
    digits: int | None = None,
    duration: object = None,
    grid: object = None,
) -> str:
    """The sequence as "csv", "json" or "qasm" text, also written to `path`, whose ending gives the format.

    Tables and JSON are exact unless `digits` is given. Warns if rounding has changed the orders.
    """
    from ..formats import exporting
    from ..formats.readers import read_content
    from ..report.read_back import read_back_warnings

    if path is not None:
        check_writable(path, sequence)
        format = format or Path(path).suffix[1:] or None
    original = load(sequence)
    text, is_exact = exporting.export_text(original, str(format or "csv").lower(), digits, duration, grid)
    if not is_exact:
        _warn(read_back_warnings(original, lambda: read_content("the export", text.encode(), Reading())))
    if path is not None:
        write_atomically(path, text)
    return text


def to_qctrl(sequence: Any, duration: float = 1.0) -> Any:
    """A Q-CTRL DynamicDecouplingSequence that lasts `duration` seconds. Warns if rounding has changed the orders."""
    from ..formats import qctrl
    from ..report.read_back import read_back_warnings

    original = load(sequence)
    built = qctrl.build_object(original, positive_number(duration, "The duration"))
    _warn(read_back_warnings(original, lambda: qctrl.read_object(built, Reading())))
    return built


def to_qiskit(sequence: Any) -> dict[str, list[Any]]:
    """The arguments `dd_sequence` and `spacing` of PadDynamicalDecoupling. Warns of any change."""
    from ..formats import qiskit
    from ..report.read_back import read_back_warnings

    original = load(sequence)
    arguments, changes = qiskit.build_arguments(original)
    _warn(changes + read_back_warnings(original, lambda: qiskit.read_arguments(**arguments, reading=Reading())))
    return arguments

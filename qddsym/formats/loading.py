"""One way in for every form of sequence."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from typing import Any

from ..sequences.sequence import Sequence
from ..sequences.specs import names_a_family, parse_spec
from ..support.errors import InputError, LimitError, printable, quote
from ..support.limits import MAX_FILE_BYTES
from . import qctrl
from .circuits.qasm import looks_like_qasm, read_qasm
from .circuits.qiskit import circuit_timelines, read_arguments
from .circuits.windows import read_window
from .recognition import DEFAULT_TOLERANCE, to_sequence
from .schedule import Schedule, located
from .tables.cells import decode, text_sheets, workbook_sheets
from .tables.documents import read_json
from .tables.reader import read_table


@dataclass(frozen=True)
class Reading:
    """The options that say how to read a source. docs/reference/files.md explains each.

    With `rescales`, the duration is the caller's new total time, so it need not agree with the source's own end.
    """

    duration: object = None
    tolerance: float = DEFAULT_TOLERANCE
    exact: bool = False
    qubit: object = None
    window: int | None = None
    pulse_width: object = None
    rescales: bool = False

    @property
    def for_circuits(self) -> tuple[object, int | None, object]:
        return self.qubit, self.window, self.pulse_width

    def require_no_circuit_options(self, name: str) -> None:
        if any(option is not None for option in self.for_circuits):
            raise InputError(f"{name} is not a circuit, so --qubit, --window and --pulse-width do not apply.")


def load_sequence(source: Any, reading: Reading) -> Sequence:
    if isinstance(source, str) and not os.path.isfile(source) and not looks_like_qasm(source):
        # A pipe is no regular file, and a missing file must not be reported as a bad spec.
        like_a_path = os.path.exists(source) or re.search(r"[/\\]|\.[A-Za-z]", source)
        if not like_a_path or (":" in source and names_a_family(source)):
            source = parse_spec(source)
    if isinstance(source, Sequence):
        reading.require_no_circuit_options(source.name)
        return source
    schedule = _schedule(source, reading)
    if reading.duration is not None and not reading.rescales:
        schedule.require_duration(reading.duration)
    return to_sequence(schedule, reading.tolerance, reading.exact)


def _schedule(source: Any, reading: Reading) -> Schedule:
    if isinstance(source, Schedule):
        return source
    if isinstance(source, str) and looks_like_qasm(source):
        return read_text("OpenQASM text", source, reading)
    if isinstance(source, str | os.PathLike):
        return _read_file(os.fspath(source), reading)
    if hasattr(source, "find_bit") and hasattr(source, "data"):
        return read_window("circuit", circuit_timelines(source), *reading.for_circuits)
    reading.require_no_circuit_options(type(source).__name__)
    if all(hasattr(source, key) for key in qctrl.ATTRIBUTES):
        return qctrl.read_object(source)
    if isinstance(source, dict) and "dd_sequence" in source:
        return read_arguments(source["dd_sequence"], source.get("spacing"))
    if isinstance(source, list | tuple) and source and all(hasattr(gate, "params") for gate in source):
        return read_arguments(source, None)
    raise InputError(
        f"{quote(type(source).__name__)} is not a sequence. Give a spec, a path, or a Q-CTRL or Qiskit object; "
        "for lists of numbers use from_times or from_delays."
    )


def _read_file(path: str, reading: Reading) -> Schedule:
    name = printable(path)
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name:.200}: {cause}. Give a sequence file, or a spec such as qdd:3,8.") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"{name}: the file is over the limit of {MAX_FILE_BYTES >> 20} MiB.")
    with located(name):
        content = workbook_sheets(data) if data.startswith(b"PK\x03\x04") else decode(data)
    if isinstance(content, str):
        return read_text(name, content, reading)
    reading.require_no_circuit_options(name)
    return read_table(name, content, reading.duration)


def read_text(name: str, text: str, reading: Reading) -> Schedule:
    """The content, not the file's ending, tells the format."""
    if not text.strip():
        raise InputError(f"{name}, row 1: the file is empty.")
    if looks_like_qasm(text) or name.lower().endswith(".qasm"):
        return read_qasm(name, text, *reading.for_circuits)
    reading.require_no_circuit_options(name)
    if text.lstrip().startswith("{") or name.lower().endswith(".json"):
        return read_json(name, text, reading.duration)
    return read_table(name, text_sheets(text), reading.duration)

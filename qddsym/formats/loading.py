"""One way in for every form of sequence."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from typing import Any

from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..sequences.specs import names_a_family, parse_spec
from ..support.errors import InputError, located, printable, quote
from ..support.storage import read_bytes
from . import qctrl
from .circuits.selection import read_window
from .circuits.sources import circuit_of, is_circuit, is_circuit_file, looks_like_qasm, read_circuit_file
from .options import Reading
from .qiskit import read_arguments
from .quantities import pulse_width_in
from .recognition import recognise
from .schedule import Schedule, widened
from .tables.cells import decode, text_sheets, workbook_sheets
from .tables.documents import read_json
from .tables.reader import read_table

Loaded = Sequence | Program
"""A Sequence wherever the pulses are ideal Paulis. Either has the whole story as its `program`."""


def load_source(source: Any, reading: Reading) -> Loaded:
    if isinstance(source, str) and not os.path.isfile(source) and not looks_like_qasm(source):
        # A pipe is no regular file, and a missing file must not be reported as a bad spec.
        like_a_path = os.path.exists(source) or re.search(r"[/\\]|\.[A-Za-z]", source)
        if not like_a_path or (":" in source and names_a_family(source)):
            source = parse_spec(source)
    if isinstance(source, Sequence | Program):
        reading.require_no_circuit_options(source.name)
        return source if reading.pulse_width is None else _with_pulse_width(source, reading.pulse_width)
    schedule = _schedule(source, reading)
    if reading.duration is not None and not reading.rescales:
        schedule.require_duration(reading.duration)
    return recognise(schedule, reading.tolerance, reading.exact)


def _with_pulse_width(loaded: Loaded, width: object) -> Loaded:
    program = loaded.program
    with located(program.name):
        number = pulse_width_in(width, program.unit)
    if number is None or all(each.width is not None or not each.driven for each in program.rotations):
        return replace(loaded, notes=(*loaded.notes, "The pulses have widths of their own, which are kept."))
    wide = recognise(widened(program, number), exact=True)
    notes = tuple(dict.fromkeys(loaded.notes + wide.notes * bool(loaded.timing)))
    written = replace(wide.program, spec=program.spec, timing=loaded.timing, notes=notes)
    return written if isinstance(wide, Program) else replace(wide, written=written, timing=loaded.timing, notes=notes)


def _schedule(source: Any, reading: Reading) -> Schedule:
    if isinstance(source, Schedule):
        return source
    if is_circuit(source):
        return read_window(circuit_of(source, reading.exact), reading)
    if isinstance(source, str | os.PathLike):
        return _read_file(os.fspath(source), reading)
    if all(hasattr(source, key) for key in qctrl.ATTRIBUTES):
        return qctrl.read_object(source, reading)
    if isinstance(source, dict) and "dd_sequence" in source:
        return read_arguments(source["dd_sequence"], source.get("spacing"), reading)
    if isinstance(source, list | tuple) and source and all(hasattr(gate, "params") for gate in source):
        return read_arguments(source, None, reading)
    raise InputError(
        f"{quote(type(source).__name__)} is not a sequence. Give a spec, a path, or a Q-CTRL, Qiskit or Cirq object; "
        "for lists of numbers use from_times or from_delays."
    )


def _read_file(path: str, reading: Reading) -> Schedule:
    name, data = printable(path), read_bytes(path, "Give a sequence file, or a spec such as qdd:3,8.")
    if data.startswith(b"PK\x03\x04"):
        with located(name):
            sheets = workbook_sheets(data)
        return read_table(name, sheets, reading)
    return read_content(name, data, reading)


def read_content(name: str, data: bytes, reading: Reading) -> Schedule:
    """The content, not the file's ending, tells the format."""
    if is_circuit_file(name, data):
        return read_window(read_circuit_file(name, data, reading.exact), reading)
    with located(name):
        text = decode(data)
    if not text.strip():
        raise InputError(f"{name}, row 1: the file is empty.")
    if re.match(r"\s*(\[\s*)?\{", text) or name.lower().endswith(".json"):
        return read_json(name, text, reading)
    return read_table(name, text_sheets(text), reading)

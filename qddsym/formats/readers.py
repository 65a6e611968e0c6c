"""Choosing the reader for a file or an object."""

import os
import re
from typing import Any

from ..support.errors import InputError, located, printable, quote
from ..support.storage import read_bytes
from ..support.tasks import collector_paused
from . import qctrl
from .grids.decoding import decode
from .grids.layouts import grids_of, list_language
from .grids.workbooks import workbook_grids
from .options import Reading
from .schedule import Schedule
from .signatures import Content, is_circuit, is_circuit_file, require_known_language
from .tables.documents import read_json
from .tables.reader import read_table


@collector_paused()
def _read_circuit(source: Any, reading: Reading) -> Schedule:
    from .circuits.device_file import device_of  # The scheduler takes a while to import.
    from .circuits.selection import read_window
    from .circuits.sources import source_of

    device = device_of(reading.device)
    return read_window(source_of(source).read(device, reading.exact), device, reading)


def schedule_of(source: Any, reading: Reading) -> Schedule:
    if isinstance(source, Schedule):
        return source
    if is_circuit(source):
        return _read_circuit(source, reading)
    if isinstance(source, str | os.PathLike):
        return _read_file(os.fspath(source), reading)
    if all(hasattr(source, key) for key in qctrl.ATTRIBUTES):
        return qctrl.read_object(source, reading)
    from .qiskit import read_arguments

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
            grids = workbook_grids(data)
        return read_table(name, grids, reading)
    return read_content(name, data, reading)


def read_content(name: str, data: bytes, reading: Reading) -> Schedule:
    """The content, not the file's ending, tells the format."""
    if is_circuit_file(name, data):
        return _read_circuit(Content(name, data), reading)
    require_known_language(name, data)
    with located(name):
        text = decode(data)
    if not text.strip():
        raise InputError(f"{name}, row 1: the file is empty.")
    try:
        if re.match(r"\s*(\[\s*)?\{(?!\|)", text) or name.lower().endswith(".json"):
            return read_json(name, text, reading)
        return read_table(name, grids_of(text), reading)
    except InputError:
        if complaint := list_language(text):
            raise InputError(f"{name}: {complaint}") from None
        raise

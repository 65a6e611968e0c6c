"""Giving a circuit back, edited, in the form in which it came."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from ...circuits.decoupling.gaps import Edits
from ...circuits.device import Device
from ...circuits.instructions import Circuit
from ...circuits.scheduler import Timelines
from ...support.errors import InputError, located, printable
from ...support.storage import write_atomically
from ..signatures import is_cirq
from .qasm_edits import edited_text, require_delays_exist
from .qiskit_edits import edited_circuit, qpy_bytes, set_start_times
from .sources import Source


class Rewriter:
    """`circuit` is the source as it is read. Text goes to `path` as text, and a Qiskit circuit as QPY."""

    def __init__(self, source: Source, device: Device, path: str | os.PathLike[str] | None) -> None:
        self._source, self._device, self._path = source, device, path
        self._is_text = isinstance(source.content, str)
        if is_cirq(source.content):
            raise InputError("A Cirq circuit has no clock to put pulses on. Give OpenQASM 3, QPY or a Qiskit circuit.")
        if self._is_text:
            require_delays_exist(source.name, source.content)
        own, other = (".qasm", ".qpy") if self._is_text else (".qpy", ".qasm")
        if path is not None and Path(path).suffix.lower() == other:
            raise InputError(f"{source.name} is given back in its own format. Give a name that ends in {own}.")
        self.circuit = source.read(device)

    def rewrite(self, edits: Edits, before: Timelines) -> tuple[Any, Circuit]:
        content, unit = self._source.content, str(before.lengths.unit)
        with located(self._source.name):
            if self._is_text:
                written = edited_text(content, self.circuit, edits, unit)
            else:
                written = edited_circuit(content, edits, unit, None if before.has_branches else before.known_length)
        name = f"{self._source.name}, decoupled" if self._path is None else printable(os.fspath(self._path))
        return written, Source(name, written).read(self._device)

    def deliver(self, written: Any, after: Timelines) -> None:
        if not self._is_text:
            set_start_times(written, after)
        if self._path is not None:
            write_atomically(self._path, written if self._is_text else qpy_bytes(written))

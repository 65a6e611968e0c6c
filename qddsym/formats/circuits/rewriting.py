"""Giving a circuit back, edited, in the form in which it came."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...circuits.decoupling.edits import Edits
from ...circuits.device import Device
from ...circuits.scheduler import Timelines
from ...support.errors import InputError, located, printable
from ...support.storage import write_atomically
from ..grids.decoding import normalised, offsets_before_normalising
from ..signatures import is_cirq
from .qasm_edits import Replacement, replacements, require_delays_exist
from .qiskit_edits import edited_circuit, qpy_bytes, set_schedule, with_branches_last
from .sources import Source

File = str | os.PathLike[str]


def _applied(original: str, changes: Iterable[Replacement]) -> str:
    """The changes count in the normalised text. New lines end as the text's first line does."""
    ending = re.search("\r\n|\r|\n", original)
    place_of, parts, copied = offsets_before_normalising(original), [], 0
    for start, end, text in changes:
        parts += [original[copied : place_of(start)], text.replace("\n", ending[0] if ending else "\n")]
        copied = place_of(end)
    return "".join([*parts, original[copied:]])


class Rewriter:
    """`content` is OpenQASM text as it was saved, or a Qiskit circuit. `circuit` is that as it is read."""

    def __init__(self, source: Source, device: Device, new_name: str) -> None:
        self._device, self._new_name, self._qpy_version = device, new_name, source.qpy_version
        self.content: Any = source.content if source.original is None else source.original
        self._text = normalised(self.content) if isinstance(self.content, str) else None
        self.in_one_unit = self._text is None  # Qiskit's scheduled circuits have one, and text keeps its own.
        self.circuit = Source(source.name, self.content if self._text is None else self._text).read(device)

    @classmethod
    def of(cls, source: Source, device: Device, path: File | None, stretch: bool) -> Rewriter:
        """Text goes to `path` as text, and a Qiskit circuit as QPY."""
        if is_cirq(source.content):
            raise InputError("A Cirq circuit has no clock to put pulses on. Give OpenQASM 3, QPY or a Qiskit circuit.")
        is_text = isinstance(source.content, str)
        if is_text:
            require_delays_exist(source.name, source.content)
        elif stretch:
            source = source._replace(content=with_branches_last(source.content))
        own, other = (".qasm", ".qpy") if is_text else (".qpy", ".qasm")
        if path is not None and Path(path).suffix.lower() == other:
            raise InputError(f"{source.name} is given back in its own format. Give a name that ends in {own}.")
        return cls(source, device, f"{source.name}, decoupled" if path is None else printable(os.fspath(path)))

    def edited(self, edits: Edits, timelines: Timelines) -> Rewriter:
        unit, length = str(timelines.lengths.unit), 0 if timelines.has_branches else timelines.known_length
        with located(self.circuit.name):
            if self._text is not None:
                written = _applied(self.content, replacements(self._text, self.circuit, edits, unit))
            else:
                unused = set(range(self.content.num_qubits if length else 0)) - {
                    *timelines.slots,
                    *self._device.no_delay,
                }
                written = edited_circuit(self.content, edits, unit, dict.fromkeys(sorted(unused), length))
        return Rewriter(Source(self._new_name, written, None, self._qpy_version), self._device, self._new_name)

    def deliver(self, path: File | None, timelines: Timelines) -> list[str]:
        """Returns any notes."""
        if self._text is None:
            set_schedule(self.content, timelines)
        if path is None:
            return []
        written, notes = qpy_bytes(self.content, self._qpy_version) if self._text is None else (self.content, [])
        write_atomically(path, written)
        return notes

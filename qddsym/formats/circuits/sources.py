"""Choosing the reader for a circuit."""

import os
from typing import Any, NamedTuple

from ...circuits.device import Device
from ...circuits.instructions import Circuit
from ...support.errors import InputError, located, printable, quote
from ...support.storage import read_bytes
from ..grids.decoding import as_saved, normalised
from ..signatures import QPY_MARK, Content, is_circuit, is_circuit_file, is_cirq, is_qiskit, require_known_language
from . import cirq, qiskit
from .qasm import read_qasm


class Source(NamedTuple):
    """`content` is OpenQASM text, or a Qiskit or Cirq circuit. `original` is a file's text as it was saved."""

    name: str
    content: Any
    original: str | None = None
    qpy_version: int | None = None

    def read(self, device: Device | None, exact: bool = False) -> Circuit:
        """A gate that the device lists stays whole, whatever its definition."""
        if isinstance(self.content, str):
            return read_qasm(self.name, self.content, exact, device.gate_names if device else ())
        if is_qiskit(self.content):
            return qiskit.read_circuit(self.content, exact, device, self.name)
        return cirq.read_circuit(self.content, exact, self.name)


def _of_content(content: Content) -> Source:
    name, data = content
    if data.startswith(QPY_MARK):
        return Source(name, qiskit.load_qpy(name, data), qpy_version=data[len(QPY_MARK)])
    if not is_circuit_file(name, data):
        require_known_language(name, data)
        raise InputError(f"{name} is not an OpenQASM 3 or QPY file. For a single sequence, use: qddsym order")
    with located(name):
        return Source(name, normalised(text := as_saved(data)), text)


def source_of(given: Any) -> Source:
    """From a path, a file's content, OpenQASM text, or a Qiskit or Cirq circuit."""
    if isinstance(given, Content):
        return _of_content(given)
    if is_qiskit(given) or is_cirq(given):
        return Source("circuit", given)
    if is_circuit(given):
        return Source("OpenQASM text", given)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{quote(type(given).__name__)} is not a circuit. Give a path, or a Qiskit or Cirq circuit.")
    path = os.fspath(given)
    return _of_content(Content(printable(path), read_bytes(path, "Give an OpenQASM 3 or QPY file.")))

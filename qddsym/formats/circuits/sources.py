"""Choosing the reader for a circuit."""

import os
from typing import Any

from ...circuits.instructions import Circuit
from ...support.errors import InputError, located, printable, quote
from ...support.storage import read_bytes
from ..signatures import QPY_MARK, Content, is_circuit, is_circuit_file, is_cirq, is_qiskit
from ..tables.cells import decode
from . import cirq, qiskit
from .qasm import read_qasm


def _read_content(content: Content, exact: bool) -> Circuit:
    name, data = content
    if not is_circuit_file(name, data):
        raise InputError(f"{name} is not an OpenQASM 3 or QPY file. For a single sequence, use: qddsym order")
    if data.startswith(QPY_MARK):
        return qiskit.read_qpy(name, data, exact)
    with located(name):
        text = decode(data)
    return read_qasm(name, text, exact)


def circuit_of(source: Any, exact: bool = False) -> Circuit:
    """From a path, a file's content, OpenQASM text, or a Qiskit or Cirq circuit."""
    if isinstance(source, Content):
        return _read_content(source, exact)
    if is_qiskit(source):
        return qiskit.read_circuit(source, exact)
    if is_cirq(source):
        return cirq.read_circuit(source, exact)
    if is_circuit(source):
        return read_qasm("OpenQASM text", source, exact)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"{quote(type(source).__name__)} is not a circuit. Give a path, or a Qiskit or Cirq circuit.")
    path = os.fspath(source)
    return _read_content(Content(printable(path), read_bytes(path, "Give an OpenQASM 3 or QPY file.")), exact)

"""Telling the kinds of circuit apart."""

import os
import re
from contextlib import suppress
from typing import Any

from ...support.errors import InputError, located, printable, quote
from ...support.storage import read_bytes
from ..tables.cells import decode
from . import cirq, qiskit
from .instructions import Circuit
from .qasm import read_qasm

_HEAD = 100_000


def looks_like_qasm(text: str) -> bool:
    return bool(re.search(r"^\s*OPENQASM\s+[0-9]", text[:_HEAD], re.MULTILINE))


def _is_qiskit(source: Any) -> bool:
    return hasattr(source, "find_bit") and hasattr(source, "data")


def _is_cirq(source: Any) -> bool:
    return hasattr(source, "moments") and hasattr(source, "all_qubits")


def is_circuit(source: Any) -> bool:
    """Whether it is OpenQASM text or a live circuit."""
    return looks_like_qasm(source) if isinstance(source, str) else _is_qiskit(source) or _is_cirq(source)


def is_circuit_file(name: str, data: bytes) -> bool:
    if data.startswith(qiskit.QPY_MARK) or (name.lower().endswith(".qasm") and data.strip()):
        return True
    with suppress(InputError):
        return looks_like_qasm(decode(data[: 4 * _HEAD]))
    return False


def read_circuit_file(name: str, data: bytes, exact: bool) -> Circuit:
    if data.startswith(qiskit.QPY_MARK):
        return qiskit.read_qpy(name, data, exact)
    with located(name):
        text = decode(data)
    return read_qasm(name, text, exact)


def circuit_of(source: Any, exact: bool = False) -> Circuit:
    """From a path, OpenQASM text, or a Qiskit or Cirq circuit."""
    if _is_qiskit(source):
        return qiskit.read_circuit(source, exact)
    if _is_cirq(source):
        return cirq.read_circuit(source, exact)
    if is_circuit(source):
        return read_qasm("OpenQASM text", source, exact)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"{quote(type(source).__name__)} is not a circuit. Give a path, or a Qiskit or Cirq circuit.")
    name, data = printable(os.fspath(source)), read_bytes(os.fspath(source), "Give an OpenQASM 3 or QPY file.")
    if not is_circuit_file(name, data):
        raise InputError(f"{name} is not an OpenQASM 3 or QPY file. For a single sequence, use: qddsym order")
    return read_circuit_file(name, data, exact)

"""Telling a circuit from other sources, without loading any reader."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from ..support.errors import InputError

QPY_MARK = b"QISKIT"
_HEAD = 100_000


class Content(NamedTuple):
    """A file that has been read."""

    name: str
    data: bytes


def looks_like_qasm(text: str) -> bool:
    return bool(re.search(r"^\s*OPENQASM\s+[0-9]", text[:_HEAD], re.MULTILINE))


def is_qiskit(source: Any) -> bool:
    return hasattr(source, "find_bit") and hasattr(source, "data")


def is_cirq(source: Any) -> bool:
    return hasattr(source, "moments") and hasattr(source, "all_qubits")


def is_circuit(source: Any) -> bool:
    """Whether it is OpenQASM text or a live circuit."""
    return looks_like_qasm(source) if isinstance(source, str) else is_qiskit(source) or is_cirq(source)


def is_circuit_file(name: str, data: bytes) -> bool:
    if data.startswith(QPY_MARK) or (name.lower().endswith(".qasm") and data.strip()):
        return True
    from .tables.cells import decode

    with suppress(InputError):
        return looks_like_qasm(decode(data[: 4 * _HEAD]))
    return False

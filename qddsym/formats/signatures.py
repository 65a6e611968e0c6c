"""Telling a circuit from other sources, without loading any reader."""

import re
from contextlib import suppress
from typing import NamedTuple

from ..support.errors import InputError

QPY_MARK = b"QISKIT"
_HEAD = 100_000
_OTHER_LANGUAGES = {
    "Stim": r"TICK|REPEAT [0-9]+ \{|(QUBIT_COORDS|DETECTOR|OBSERVABLE_INCLUDE|DEPOLARIZE1)[ (].*|(MR?|R|CX)( [0-9]+)+",
    "Quil": r"(DECLARE|DEFGATE|DEFCAL|DEFFRAME|PRAGMA) .*|MEASURE [0-9]+.*|DELAY [0-9]+ \S+.*|FENCE( [0-9]+)*",
}
"""A line that only a circuit in each language has."""


class Content(NamedTuple):
    """A file that has been read."""

    name: str
    data: bytes


def looks_like_qasm(text: str) -> bool:
    return bool(re.search(r"^[ \t]*OPENQASM\s+[0-9]", text.lstrip()[:_HEAD], re.MULTILINE))


def is_qiskit(source: object) -> bool:
    return hasattr(source, "find_bit") and hasattr(source, "data")


def is_cirq(source: object) -> bool:
    return hasattr(source, "moments") and hasattr(source, "all_qubits")


def is_circuit(source: object) -> bool:
    """Whether it is OpenQASM text or a live circuit."""
    return looks_like_qasm(source) if isinstance(source, str) else is_qiskit(source) or is_cirq(source)


def is_circuit_file(name: str, data: bytes) -> bool:
    if data.startswith(QPY_MARK) or (name.lower().endswith(".qasm") and data.strip()):
        return True
    from .grids.decoding import decode

    with suppress(InputError):
        return looks_like_qasm(decode(data[: 4 * _HEAD]))
    return False


def require_known_language(name: str, data: bytes) -> None:
    """Some lines of Stim and Quil would pass for the rows of a table."""
    head = data[:_HEAD].decode(errors="replace")
    for language, line in _OTHER_LANGUAGES.items():
        if name.lower().endswith(f".{language.lower()}") or re.search(rf"^[ \t]*({line})[ \t\r]*$", head, re.MULTILINE):
            raise InputError(f"{name} is a {language} circuit, which is not read. Convert it to OpenQASM.")

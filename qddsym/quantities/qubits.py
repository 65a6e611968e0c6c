"""Lists of qubits, as in 0-5,12."""

import re
from collections.abc import Iterable

from ..support.errors import InputError, quote


def among(given: object, qubits: Iterable[int]) -> list[int]:
    """Those of the qubits that a text, a number or a list names."""
    text = ",".join(map(str, given)) if isinstance(given, Iterable) and not isinstance(given, str) else str(given)
    parts = [re.fullmatch(r"\s*([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?\s*", part) for part in text.split(",")]
    ranges = [range(int(part[1]), int(part[2] or part[1]) + 1) for part in parts if part]
    if len(ranges) < len(parts) or not all(ranges):
        raise InputError(f"{quote(given)} is not a list of qubits. Example: 0-5,12")
    return [qubit for qubit in qubits if any(qubit in each for each in ranges)]

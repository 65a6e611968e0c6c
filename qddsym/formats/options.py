"""The options that say how to read a source."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..quantities.times import Quantity
from ..support.errors import InputError, quote
from ..support.limits import MAX_QUBITS, whole_number
from ..support.spelling import option

DEFAULT_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Reading:
    """docs/reference/files.md explains each. `device` is a device file, its content, or a Qiskit target.

    With `rescales`, the duration is the caller's new total time, so it need not agree with the source's own end.
    """

    duration: Quantity | None = None
    tolerance: float = DEFAULT_TOLERANCE
    exact: bool = False
    qubit: object = None
    window: object = None
    pulse_width: Quantity | None = None
    device: object = None
    rescales: bool = False
    symbols: object = None

    def require_no_circuit_options(self, name: str, has_qubit_column: bool = False) -> None:
        if self.window is not None or self.device is not None or (self.qubit is not None and not has_qubit_column):
            unused = f"{option('qubit')}, {option('window')} and {option('target')}"
            raise InputError(f"{name} is not a circuit, so {unused} do not apply.")

    def qubits(self) -> list[int]:
        """The chosen qubits, in the order given. The list is empty if there is no choice."""
        return list(dict.fromkeys(_numbers(self.qubit, "qubit")))

    def windows(self) -> list[int]:
        """No number, one, or one for each chosen qubit."""
        return _numbers(self.window, "window")


def _numbers(given: object, what: str) -> list[int]:
    if given is None:
        return []
    if isinstance(given, str):
        parts = [part.strip() for part in given.split(",")]
        if not all(part.isdecimal() and len(part) < 10 for part in parts):
            raise InputError(f"{quote(given)} is not a {what} number. Example: {option(what, 0)}")
        given = [int(part) for part in parts]
    listed = list(given) if isinstance(given, Iterable) else [given]
    whole_number(len(listed), f"The number of {what}s", 1, MAX_QUBITS)
    return [whole_number(each, f"A {what}", 0, 10**9) for each in listed]

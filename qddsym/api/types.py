"""The names for what the public functions take. Objects of other libraries are known by what they can do."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Protocol, TypeAlias

from ..quantities.times import Quantity
from ..sequences.program import Program
from ..sequences.sequence import Sequence


class QiskitCircuit(Protocol):
    def find_bit(self, bit: Any, /) -> object: ...


class CirqCircuit(Protocol):
    def all_qubits(self) -> object: ...


class QiskitGate(Protocol):
    @property
    def params(self) -> object: ...


class QctrlSequence(Protocol):
    @property
    def rabi_rotations(self) -> object: ...


class QiskitTarget(Protocol):
    def build_coupling_map(self) -> object: ...


class QiskitBackend(Protocol):
    @property
    def target(self) -> object: ...


class QiskitDurations(Protocol):
    def units_used(self) -> object: ...


class SympyExpression(Protocol):
    def as_ordered_terms(self) -> object: ...


class QiskitOperator(Protocol):
    @property
    def paulis(self) -> object: ...


HamiltonianLike: TypeAlias = str | SympyExpression | QiskitOperator
"""A text such as "w*IZ + A*ZZ", a sympy expression with such names, or a Qiskit SparsePauliOp."""
Names: TypeAlias = str | Iterable[str | SympyExpression] | None
"""Names between commas, as in "a,b", or a list of names or of sympy's symbols."""
File: TypeAlias = str | os.PathLike[str]
Number: TypeAlias = Quantity

Time: TypeAlias = Number
"""A number in the source's own unit, or a text with a unit, such as "2us" or "400dt"."""

Rate: TypeAlias = Number | Mapping[Any, Number] | list[float]
"""A frequency in Hz, a probability or a time in seconds, or a text such as "20kHz". A mapping is by qubit or pair."""

Letters: TypeAlias = str | Iterable[str] | None
"""Names between commas, as in "X,Z", or a list of them."""

Qubits: TypeAlias = int | str | Iterable[int]
Shape: TypeAlias = Literal["instant", "square", "any"]
Method: TypeAlias = Literal["auto", "nested", "direct"]

CircuitLike: TypeAlias = File | QiskitCircuit | CirqCircuit
"""The path of an OpenQASM or QPY file, OpenQASM text, or a Qiskit or Cirq circuit."""

SequenceLike: TypeAlias = Sequence | Program | CircuitLike | QctrlSequence | list[QiskitGate] | Mapping[str, object]
"""A spec such as "qdd:3,4", a path, a result of `load`, a circuit, a Q-CTRL sequence, or a list of Qiskit gates."""

DeviceLike: TypeAlias = File | Mapping[str, object] | QiskitBackend | QiskitTarget | QiskitDurations
"""A Qiskit backend, target or InstructionDurations, or a device file or its content."""

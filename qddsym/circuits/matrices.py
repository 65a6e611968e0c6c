"""Matrices, in floating point, that tell what a gate on several qubits does to the Z of each.

Only the estimate uses them. A gate's first qubit is the most significant. None stands for a matrix that is not known.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from math import cos, pi, sin
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..sequences.rotations import Rotation

Matrix = NDArray[np.number[Any]]
MOST_QUBITS = 6
_NOISE = 1e-9
_I: Matrix = np.eye(2)
_X: Matrix = np.array([[0.0, 1], [1, 0]])
_Y: Matrix = np.array([[0, -1j], [1j, 0]])
_Z: Matrix = np.diag([1.0, -1])


_SINGLE = (_I, _X, _Y, _Z)
_PAULIS = {2: np.array(_SINGLE), 4: np.array([np.kron(a, b) for a in _SINGLE for b in _SINGLE])}


def _turn(pauli: Matrix, angle: float) -> Matrix:
    return cos(angle / 2) * np.eye(len(pauli)) - 1j * sin(angle / 2) * pauli


def _phase(angle: float) -> Matrix:
    return np.diag([1, np.exp(1j * angle)])


def _euler(theta: float, phi: float, lam: float, gamma: float = 0.0) -> Matrix:
    return complex(np.exp(1j * gamma)) * _phase(phi) @ _turn(_Y, theta) @ _phase(lam)


_STANDARD: dict[str, Callable[..., Matrix]] = {
    "x": lambda: _X,
    "y": lambda: _Y,
    "z": lambda: _Z,
    "h": lambda: _euler(pi / 2, 0, pi),
    "s": lambda: _phase(pi / 2),
    "sdg": lambda: _phase(-pi / 2),
    "sx": lambda: np.exp(1j * pi / 4) * _turn(_X, pi / 2),
    **dict.fromkeys(("p", "phase", "u1"), _phase),
    **dict.fromkeys(("u", "u3"), _euler),
    "rx": lambda angle: _turn(_X, angle),
    "ry": lambda angle: _turn(_Y, angle),
    "rz": lambda angle: _turn(_Z, angle),
    "rxx": lambda angle: _turn(np.kron(_X, _X), angle),
    "ryy": lambda angle: _turn(np.kron(_Y, _Y), angle),
    "rzx": lambda angle: _turn(np.kron(_Z, _X), angle),
    **dict.fromkeys(("rzz", "zz"), lambda angle=pi / 2: _turn(np.kron(_Z, _Z), angle)),
    "ecr": lambda: (np.kron(_X, _I) - np.kron(_Y, _X)) / np.sqrt(2),
    "swap": lambda: np.eye(4)[[0, 2, 1, 3]],
}


def standard_matrix(name: str, angles: Sequence[float], count: int) -> Matrix | None:
    """That of a standard gate on so many qubits. Each c in front of a name is a control."""
    base = re.sub("^(c[34]|mc|c+)", "", name.lower())
    try:
        target = _STANDARD[base](*angles)
    except (KeyError, TypeError):
        return None
    if count > MOST_QUBITS or len(target) > 2**count or (len(target) < 2**count) == (base == name.lower()):
        return None
    matrix = np.eye(2**count, dtype=complex)
    matrix[-len(target) :, -len(target) :] = target
    return matrix


def rotation_matrix(rotation: Rotation) -> Matrix:
    phase = float(rotation.phase)
    return _turn(cos(phase) * _X + sin(phase) * _Y if rotation.kind == "xy" else _Z, float(rotation.angle))


def matrix_of_rotations(rotations: Iterable[Rotation]) -> Matrix:
    """They are in time order."""
    product: Matrix = _I
    for rotation in rotations:
        product = rotation_matrix(rotation) @ product
    return product


def applied(matrix: Matrix, qubits: Sequence[int], tensor: Matrix) -> Matrix:
    """The tensor has an axis of length 2 for each qubit, and then any others."""
    count = len(qubits)
    product = np.tensordot(matrix.reshape([2] * 2 * count), tensor, (list(range(count, 2 * count)), list(qubits)))
    return np.moveaxis(product, range(count), qubits)


def product_of(parts: Iterable[tuple[Matrix | None, Sequence[int]]], count: int) -> Matrix | None:
    """Each part is a matrix and its qubits."""
    if count > MOST_QUBITS:
        return None
    total: Matrix = np.eye(2**count).reshape([2] * count + [-1])
    for matrix, qubits in parts:
        if matrix is None:
            return None
        total = applied(matrix, qubits, total)
    return total.reshape(2**count, -1)


def transfer_matrix(matrix: Matrix) -> NDArray[np.float64]:
    """How a gate on one or two qubits changes the expectations of the Paulis, in the order I, X, Y, Z."""
    paulis = _PAULIS[len(matrix)]
    turned = (matrix @ paulis @ matrix.conj().T).reshape(len(paulis), -1)
    return np.ascontiguousarray((paulis.reshape(len(paulis), -1).conj() @ turned.T).real / len(matrix), float)


def z_signs(matrix: Matrix, count: int) -> tuple[int, ...]:
    """U keeps a qubit's Z if no entry joins states that differ in its bit, and reverses it if every entry does."""
    rows, columns = np.nonzero(np.abs(matrix) > _NOISE)
    changes = ((rows ^ columns) >> (count - 1 - qubit) & 1 for qubit in range(count))
    return tuple(-1 if changed.all() else 0 if changed.any() else 1 for changed in changes)


def hides_a_single_gate(matrix: Matrix, count: int) -> bool:
    """Whether it acts on some qubit by itself, so that it may be a pulse there."""
    tensor = np.asarray(matrix).reshape([2] * 2 * count)
    splits = (np.moveaxis(tensor, (qubit, count + qubit), (0, 1)).reshape(4, -1) for qubit in range(count))
    return any(np.linalg.matrix_rank(split, _NOISE) == 1 for split in splits)

"""What is known of each qubit's state, from one density matrix for each qubit or for the last two that met.

A matrix is kept as its expectations of I, X, Y and Z. Dropping the correlations with all other qubits only widens the
set of states that is allowed for, so a qubit is never taken to be pure unless it is.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from math import cos, hypot, pi, sin

import numpy as np
from numpy.typing import NDArray

from .composites import z_sign_on
from .gates import Gate, JointGate
from .instructions import WAITS, Instruction
from .matrices import transfer_matrix

Floats = NDArray[np.float64]
Bloch = tuple[float, float, float]
"""⟨X⟩, ⟨Y⟩ and ⟨Z⟩."""
Map = tuple[float, ...]
"""A 3 × 3 matrix on Bloch vectors, row by row."""

ZERO: Bloch = (0.0, 0.0, 1.0)
_KEEPING_ONLY_Z: dict[int, Map] = {sign: (*[0.0] * 8, sign) for sign in (-1, 0, 1)}


def _map_of(gate: Gate) -> Map | None:
    """None if the gate's matrix is not known."""
    if not gate.frame_angle:
        return _map_by_matrix(gate)
    if (angle := gate.frame_angle()) is None:
        return None
    c, s = cos(angle), sin(angle)
    return c, -s, 0.0, s, c, 0.0, 0.0, 0.0, 1.0


@lru_cache(maxsize=1024)
def _map_by_matrix(gate: Gate) -> Map | None:
    return None if gate.matrix is None else tuple(transfer_matrix(gate.matrix)[1:, 1:].ravel().tolist())


@lru_cache(maxsize=1024)
def _joint_transfer(gate: JointGate) -> Floats | None:
    return None if gate.matrix is None or len(gate.matrix) > 4 or not gate.is_bound else transfer_matrix(gate.matrix)


def _mapped(matrix: Map, vector: Bloch) -> Bloch:
    (a, b, c, d, e, f, g, h, i), (x, y, z) = matrix, vector
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z


def _without_rounding(state: Bloch) -> tuple[float, float, float, float]:
    """With ⟨I⟩ first. Products of states would double a rounding error of the purity in each layer of gates."""
    (x, y, z), length = state, hypot(*state)
    scale = length if length > 1 - 1e-13 else 1.0
    return 1.0, x / scale, y / scale, z / scale


class _Register:
    """Each qubit's own state is always up to date. That of a pair is brought up to date only if they meet again."""

    def __init__(self) -> None:
        self.own: dict[int, Bloch] = {}
        self._joint: dict[int, tuple[tuple[int, ...], Floats]] = {}  # The rows belong to the pair's first qubit.
        self._since: dict[int, list[Map]] = {}

    def _on_one(self, matrix: Map, qubit: int) -> None:
        self.own[qubit] = _mapped(matrix, self.own.get(qubit, ZERO))
        if qubit in self._joint:
            self._since[qubit].append(matrix)

    def _transfer_since(self, qubit: int) -> Floats:
        transfer = np.eye(4)
        for matrix in self._since[qubit]:
            transfer[1:, 1:] = np.reshape(matrix, (3, 3)) @ transfer[1:, 1:]
        return transfer

    def _state_of(self, first: int, second: int) -> Floats:
        joint = self._joint.get(first)
        if joint is None or joint is not self._joint.get(second):
            a, b = (_without_rounding(self.own.get(qubit, ZERO)) for qubit in (first, second))
            return np.array([x * y for x in a for y in b])
        state = joint[1] if joint[0][0] == first else joint[1].T
        return np.ravel(self._transfer_since(first) @ state @ self._transfer_since(second).T)

    def _on_two(self, transfer: Floats, pair: tuple[int, ...]) -> None:
        first, second = pair
        state = transfer.dot(self._state_of(first, second))
        values = state.tolist()
        self.own[first], self.own[second] = (values[4], values[8], values[12]), (values[1], values[2], values[3])
        self._joint[first] = self._joint[second] = pair, state.reshape(4, 4)
        self._since[first], self._since[second] = [], []

    def apply(self, instruction: Instruction) -> None:
        """Of what is not known, such as a measurement's outcome or an unbound angle, it keeps only what Z does."""
        gate, joint, qubits = instruction.gate, instruction.joint, instruction.qubits
        if gate and (matrix := _map_of(gate)):
            self._on_one(matrix, qubits[0])
        elif joint and (transfer := _joint_transfer(joint)) is not None:
            self._on_two(transfer, qubits)
        elif instruction.is_reset:
            for qubit in qubits:
                self.own[qubit] = ZERO
                self._joint.pop(qubit, None)
        else:
            for qubit in qubits:
                self._on_one(_KEEPING_ONLY_Z[z_sign_on(instruction, qubit)], qubit)


def states_after(instructions: list[Instruction]) -> Iterator[tuple[tuple[int, int], Bloch]]:
    """By the index of an instruction and one of its qubits. Rotations about z are left out."""
    register = _Register()
    for number, instruction in enumerate(instructions):
        if instruction.kind not in WAITS:
            register.apply(instruction)
            if not (instruction.gate and instruction.gate.frame_angle):
                for qubit in instruction.qubits:
                    yield (number, qubit), register.own[qubit]


@lru_cache(maxsize=1024)
def _drive(gate: Gate) -> Bloch:
    """The sum of the axes of its rotations in the xy plane, each for its share of a π pulse."""
    turns = [(float(each.angle) / pi, float(each.phase)) for each in gate.rotations if each.kind == "xy"]
    return sum(size * cos(phase) for size, phase in turns), sum(size * sin(phase) for size, phase in turns), 0.0


def flip_variance(gates: Iterable[Gate], state: Bloch) -> float:
    """The variance of N·σ, where N is the sum of the pulses' axes in the toggling frame, from this state on.

    Both N and the state are carried through the gates. An angle that is not known starts a new sum.
    """
    variance, total = 0.0, (0.0, 0.0, 0.0)
    for gate in gates:
        if (matrix := _map_of(gate)) is None:
            variance, total, state = variance + _variance(total, state), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
            continue
        x, y, _ = (0.0, 0.0, 0.0) if gate.frame_angle else _drive(gate)
        total, state = _mapped(matrix, (total[0] + x, total[1] + y, total[2])), _mapped(matrix, state)
    return variance + _variance(total, state)


def _variance(axis: Bloch, state: Bloch) -> float:
    return max(0.0, hypot(*axis) ** 2 - (axis[0] * state[0] + axis[1] * state[1] + axis[2] * state[2]) ** 2)

"""What is known of each qubit's state, from one density matrix for each qubit or for the last two that met.

A matrix is kept as its expectations of I, X, Y and Z. Dropping the correlations with all other qubits only widens the
set of states that is allowed for, so a qubit is never taken to be pure unless it is.
"""

from collections.abc import Iterator
from functools import cache
from math import cos, hypot, sin
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .composites import z_sign_on
from .gates import Gate, JointGate
from .instructions import WAITS, Instruction
from .matrices import transfer_matrix

Floats = NDArray[np.float64]
_ZERO = np.array([1.0, 0, 0, 1])
_RESET = np.outer(_ZERO, [1, 0, 0, 0])
_KEEPING_ONLY_Z = {sign: np.diag([1.0, 0, 0, sign]) for sign in (-1, 0, 1)}


class Bloch(NamedTuple):
    """⟨Z⟩, and the coherence |⟨σ₋⟩|²."""

    polarisation: float
    coherence: float


def _transfer(gate: Gate | JointGate) -> Floats | None:
    """None if the gate's matrix is not known."""
    if isinstance(gate, Gate) and gate.frame_angle:
        angle = gate.frame_angle()
        if angle is None:
            return None
        transfer, c, s = np.eye(4), cos(angle), sin(angle)
        transfer[1, 1], transfer[1, 2], transfer[2, 1], transfer[2, 2] = c, -s, s, c
        return transfer
    if gate.matrix is None or len(gate.matrix) > 4 or (isinstance(gate, JointGate) and not gate.is_bound):
        return None
    return transfer_matrix(gate.matrix)


def _without_rounding(state: Floats) -> Floats:
    """Products of states would double a rounding error of the trace or the purity in each layer of gates."""
    trace, x, y, z = state.tolist()
    length = hypot(x, y, z)
    scale = length if length > trace * (1 - 1e-13) else trace
    return np.array([1.0, x / scale, y / scale, z / scale])


class _Register:
    """`_states` has a vector for a lone qubit. For a pair it has a matrix, whose rows belong to the first."""

    def __init__(self) -> None:
        self._states: dict[tuple[int, ...], Floats] = {}
        self._groups: dict[int, tuple[int, ...]] = {}
        self._transfer = cache(_transfer)

    def _group(self, qubit: int) -> tuple[int, ...]:
        if qubit not in self._groups:
            self._groups[qubit], self._states[qubit,] = (qubit,), _ZERO
        return self._groups[qubit]

    def _alone(self, qubit: int) -> Floats:
        group = self._group(qubit)
        state = self._states[group]
        return state if len(group) == 1 else state[:, 0] if qubit == group[0] else state[0]

    def _separated(self, qubit: int) -> Floats:
        """Its own state. Any partner stays behind alone."""
        own, group = self._alone(qubit), self._group(qubit)
        for partner in group:
            if partner != qubit:
                self._states[partner,] = self._alone(partner)
                self._groups[partner] = (partner,)
        del self._states[group]
        return _without_rounding(own)

    def _on_one(self, transfer: Floats, qubit: int) -> None:
        group = self._group(qubit)
        state = self._states[group]
        self._states[group] = transfer.dot(state) if qubit == group[0] else state.dot(transfer.T)

    def _on_two(self, transfer: Floats, pair: tuple[int, ...]) -> None:
        if (group := self._group(pair[0])) == pair:
            state = self._states[pair]
        elif group == pair[::-1]:
            state = self._states.pop(group).T
        else:
            state = self._separated(pair[0])[:, None] * self._separated(pair[1])
        self._states[pair] = transfer.dot(state.ravel()).reshape(4, 4)
        self._groups[pair[0]] = self._groups[pair[1]] = pair

    def apply(self, instruction: Instruction) -> None:
        """Of what is not known, such as a measurement's outcome or an unbound angle, it keeps only what Z does."""
        gate, qubits = instruction.gate or instruction.joint, instruction.qubits
        transfer = _RESET if instruction.is_reset else self._transfer(gate) if gate else None
        if transfer is None:
            for qubit in qubits:
                self._on_one(_KEEPING_ONLY_Z[z_sign_on(instruction, qubit)], qubit)
        elif len(qubits) == 1:
            self._on_one(transfer, qubits[0])
        else:
            self._on_two(transfer, qubits)

    def bloch(self, qubit: int) -> Bloch:
        _, x, y, z = self._alone(qubit).tolist()
        return Bloch(z, (x * x + y * y) / 4)


def states_after(instructions: list[Instruction]) -> Iterator[tuple[tuple[int, int], Bloch]]:
    """By the index of an instruction and one of its qubits. Rotations about z change neither, and are left out."""
    register = _Register()
    for number, instruction in enumerate(instructions):
        if instruction.kind not in WAITS:
            register.apply(instruction)
            if not (instruction.gate and instruction.gate.frame_angle):
                for qubit in instruction.qubits:
                    yield (number, qubit), register.bloch(qubit)

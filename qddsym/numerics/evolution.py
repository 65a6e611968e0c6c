"""The qubits and a random bath, evolved through the real pulses in ball arithmetic.

H = Σ_λ J_λ σ_λ ⊗ B_λ, with Hermitian B_λ of norm 1. Nothing here uses frames, words or coefficients.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import reduce
from itertools import product
from math import ceil, log2, log10, prod
from random import Random
from typing import TYPE_CHECKING

import numpy as np
from flint import acb, acb_mat, arb

from ..arithmetic.balls import precision
from ..certify.pulses.model import ErrorModel
from ..pauli import label
from ..sequences.program import Program
from ..sequences.rotations import Rotation
from ..sequences.sequence import Sequence
from ..support.tasks import Watch
from .segments import segments_of

if TYPE_CHECKING:
    from mpmath import matrix as Matrix

_SIGMA = {"I": [[1, 0], [0, 1]], "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}
_SIGNAL_BITS = 30


def pauli_matrix(name: str) -> Matrix:
    return reduce(np.kron, (np.array(_SIGMA[letter], complex) for letter in name))


def _random_operator(size: int, random: Random) -> Matrix:
    draw = np.array([[complex(random.gauss(0, 1), random.gauss(0, 1)) for _ in range(size)] for _ in range(size)])
    hermitian = draw + draw.conj().T
    # Rounding keeps it exactly Hermitian, and the same on every machine.
    return np.round(hermitian / np.linalg.norm(hermitian, 2) * 2**24) / 2**24


def ball_matrix(matrix: Matrix) -> acb_mat:
    return acb_mat(matrix.tolist())


class Experiment(ABC):
    """One bath. `couplings` maps each Pauli's label, the identity's too, to its J.

    `grain` is log10 of the denominators of the times: a term can be that much smaller than its neighbours.
    """

    step_count: int
    grain: float

    def __init__(self, couplings: Mapping[str, float], bath: int, seed: int, watch: Watch) -> None:
        self.bath, self.watch = bath, watch
        self.terms = [
            (strength, np.kron(pauli_matrix(name), _random_operator(bath, Random(f"{seed} {name}"))))
            for name, strength in couplings.items()
        ]

    @abstractmethod
    def seconds(self, bits: int) -> float:
        """About how long one evolution takes."""

    @abstractmethod
    def _evolution(self, exponent: float) -> acb_mat:
        """The evolution with every error scaled by T = 10^exponent, and with the ideal pulses undone."""

    def _on_qubits(self, name: str) -> acb_mat:
        return ball_matrix(np.kron(pauli_matrix(name), np.eye(self.bath)))

    def _squared_error(self, evolution: acb_mat, name: str) -> arb:
        """‖B‖² in the Frobenius norm, divided by the bath's size, where σ ⊗ B is the part of that type."""
        sigma, size = pauli_matrix(name), self.bath
        entries = [(int(a), int(b), acb(complex(sigma[b, a]))) for b, a in zip(*np.nonzero(sigma))]
        parts = (
            sum((weight * evolution[a * size + i, b * size + j] for a, b, weight in entries), acb(0))
            for i, j in product(range(size), repeat=2)
        )
        return sum((part.real * part.real + part.imag * part.imag for part in parts), arb(0)) / (size * len(sigma) ** 2)

    def log_errors(
        self, exponent: float, names: list[str], bits: int, most: int
    ) -> tuple[dict[str, float | None], int]:
        """log10 of each error at T = 10^exponent, and the precision that resolved them all.

        The precision doubles until each enclosure is tight. An error that `most` bits cannot tell from 0 is None.
        """
        while True:
            with precision(bits):
                evolution = self._evolution(exponent)
                squares = {name: self._squared_error(evolution, name) for name in names}
                logs = {
                    name: float(square.log_base(10)) / 2
                    if square > 0 and square.rel_accuracy_bits() > _SIGNAL_BITS
                    else None
                    for name, square in squares.items()
                }
            if None not in logs.values() or bits >= most:
                return logs, bits
            bits = min(2 * bits, most)

    def bits_to_see(self, log_error: float) -> int:
        return ceil(max(0.0, -log_error) * log2(10)) + 2 * _SIGNAL_BITS + 2 * self.step_count.bit_length()


def _product_seconds(size: int, bits: int) -> float:
    return float(2e-5 + size**3 * 4e-7 * (1 + (bits / 1200) ** 1.6))


class IdealExperiment(Experiment):
    """Ideal Pauli pulses over the total time T."""

    def __init__(self, sequence: Sequence, couplings: Mapping[str, float], bath: int, seed: int, watch: Watch) -> None:
        super().__init__(couplings, bath, seed, watch)
        slots = product(*(layer.slots for layer in reversed(sequence.layers)))
        self.sequence, self.steps = sequence, list(zip(slots, sequence.boundary_pulses[1:]))
        self.step_count, self.grain = len(self.steps), sum(log10(layer.denominator) for layer in sequence.layers)

    def seconds(self, bits: int) -> float:
        products = len(self.steps) + 12 * prod(len(layer.values) for layer in self.sequence.layers)
        return products * _product_seconds(self.bath * 2**self.sequence.qubits, bits)

    def _evolution(self, exponent: float) -> acb_mat:
        first, *others = (ball_matrix(matrix) * strength for strength, matrix in self.terms)
        generator = sum(others, first) * acb(0, -1) * arb(10) ** arb(exponent)
        lengths = [[value.ball() for value in layer.values] for layer in reversed(self.sequence.layers)]
        used = {*self.sequence.boundary_pulses, self.sequence.net}
        pulses = {pauli: self._on_qubits(label(pauli, self.sequence.qubits)) for pauli in used}
        free: dict[tuple[int, ...], acb_mat] = {}
        stage: dict[tuple[tuple[int, ...], int], acb_mat] = {}
        evolution = pulses[self.sequence.boundary_pulses[0]]
        for slots, pauli in self.steps:
            self.watch.report(f"Simulating T = 1e{exponent:.3g}")
            if slots not in free:
                free[slots] = (generator * prod(own[slot] for own, slot in zip(lengths, slots))).exp()
            if (slots, pauli) not in stage:
                stage[slots, pauli] = pulses[pauli] * free[slots]
            evolution = stage[slots, pauli] * evolution
        return pulses[self.sequence.net] * evolution


class PulseExperiment(Experiment):
    """A program under ε = T·FLIP, Δ = T·DETUNING and T times the bath, by matrix exponentials. Its duration is 1."""

    FLIP, DETUNING = 0.375, 0.875

    def __init__(
        self, program: Program, model: ErrorModel, couplings: Mapping[str, float], bath: int, seed: int, watch: Watch
    ) -> None:
        super().__init__(couplings, bath, seed, watch)
        self.model, self.segments = model, segments_of(program, model.shape)
        self.step_count = len(self.segments)
        self.grain = log10(max((length.denominator for _, length in self.segments), default=1))

    def seconds(self, bits: int) -> float:
        return (2 * self.step_count + 24 * len(set(self.segments))) * _product_seconds(2 * self.bath, bits)

    def _drive(self, rotation: Rotation | None) -> acb_mat:
        """angle·n·σ/2"""
        if rotation is None:
            return self._on_qubits("I") * 0
        sin, cos = rotation.phase.ball().sin_cos()
        axis = (
            self._on_qubits("X") * cos + self._on_qubits("Y") * sin if rotation.kind == "xy" else self._on_qubits("Z")
        )
        return axis * (rotation.angle.ball() / 2)

    def _evolution(self, exponent: float) -> acb_mat:
        scale = arb(10) ** arb(exponent)
        detuning = self._on_qubits("Z") * (self.DETUNING / 2 * self.model.detuning)
        noise = sum((ball_matrix(matrix) * strength for strength, matrix in self.terms), detuning) * scale
        factors = {}
        for rotation, length in set(self.segments):
            drive, flip = self._drive(rotation), self.FLIP * bool(self.model.flip and rotation and rotation.driven)
            real = drive * (1 + scale * flip) + noise * length.ball()
            factors[rotation, length] = (real * acb(0, -1)).exp(), (drive * acb(0, 1)).exp()
        evolution = undoing = self._on_qubits("I")
        for segment in self.segments:
            self.watch.report(f"Simulating T = 1e{exponent:.3g}")
            evolution, undoing = factors[segment][0] * evolution, undoing * factors[segment][1]
        return undoing * evolution

    def bits_to_see(self, log_error: float) -> int:
        return super().bits_to_see(log_error) + self.step_count  # Balls widen a little at each rotation.

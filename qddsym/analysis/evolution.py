"""The qubits and a random bath, evolved through the real pulses in ball arithmetic.

H = Σ_λ J_λ σ_λ ⊗ B_λ, with Hermitian B_λ of norm 1. Nothing here uses frames, words or coefficients.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from itertools import product
from math import ceil, log2, prod
from random import Random
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb

from ..arithmetic.balls import precision
from ..pauli import label
from ..sequences.sequence import Sequence
from ..support.tasks import Watch

_SIGMA = {"I": [[1, 0], [0, 1]], "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}
_SIGNAL_BITS = 30


def _pauli_matrix(name: str) -> Any:
    return reduce(np.kron, (np.array(_SIGMA[letter], complex) for letter in name))


def _random_operator(size: int, random: Random) -> Any:
    draw = np.array([[complex(random.gauss(0, 1), random.gauss(0, 1)) for _ in range(size)] for _ in range(size)])
    hermitian = draw + draw.conj().T
    # Rounding keeps it exactly Hermitian, and the same on every machine.
    return np.round(hermitian / np.linalg.norm(hermitian, 2) * 2**24) / 2**24


def _balls(matrix: Any) -> acb_mat:
    return acb_mat(matrix.tolist())


class Experiment:
    """One sequence and one bath. `couplings` maps each Pauli's label, the identity's too, to its J."""

    def __init__(self, sequence: Sequence, couplings: Mapping[str, float], bath: int, seed: int, watch: Watch) -> None:
        self.sequence, self.bath, self.watch = sequence, bath, watch
        self.terms = [
            (strength, np.kron(_pauli_matrix(name), _random_operator(bath, Random(f"{seed} {name}"))))
            for name, strength in couplings.items()
        ]
        slots = product(*(layer.slots for layer in reversed(sequence.layers)))
        self.steps = list(zip(slots, sequence.boundary_pulses[1:]))

    def seconds(self, bits: int) -> float:
        """About how long one evolution takes."""
        size = self.bath * 2**self.sequence.qubits
        products = len(self.steps) + 12 * prod(len(layer.values) for layer in self.sequence.layers)
        return float(products * (2e-5 + size**3 * 4e-7 * (1 + (bits / 1200) ** 1.6)))

    def _pulse(self, pauli: int) -> acb_mat:
        return _balls(np.kron(_pauli_matrix(label(pauli, self.sequence.qubits)), np.eye(self.bath)))

    def _evolution(self, exponent: float) -> acb_mat:
        """The evolution over T = 10^exponent, with the product of the pulses undone."""
        first, *others = (_balls(matrix) * strength for strength, matrix in self.terms)
        generator = sum(others, first) * acb(0, -1) * arb(10) ** arb(exponent)
        lengths = [[value.ball() for value in layer.values] for layer in reversed(self.sequence.layers)]
        pulses = {pauli: self._pulse(pauli) for pauli in {*self.sequence.boundary_pulses, self.sequence.net}}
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

    def _squared_error(self, evolution: acb_mat, name: str) -> arb:
        """‖B‖² in the Frobenius norm, divided by the bath's size, where σ ⊗ B is the part of that type."""
        sigma, size = _pauli_matrix(name), self.bath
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
        return ceil(max(0.0, -log_error) * log2(10)) + 2 * _SIGNAL_BITS + 2 * len(self.steps).bit_length()

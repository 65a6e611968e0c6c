"""A search, in floats, for small baths that make one error large. It only proposes them.

H = Σ σ_λ ⊗ B_λ has one eigenbasis, in which every interval is diagonal and every pulse is one matrix. Many baths climb
at once along the gradient, and each B_λ is cut back to its norm after each step.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import reduce
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..numerics import evolution
from ..pauli import Noise, label
from ..support.tasks import OutOfTime, Watch
from .summing.sums import Train

Matrices = NDArray[np.complex128]
Floats = NDArray[np.float64]
ALL_TYPES = 0
"""As an aim, it stands for the infidelity."""
_VISIBLE = 1e-8  # Floats cannot steer by a smaller error, so the search then scales the norms up.
_LINEAR = 1e-3  # Couplings up to this share of the bath's norm still act linearly.
_STRONGEST = 6.0  # The sum of the scaled norms, times T, stays below this.
_BATHS, _STEPS = 32, 45
_NUMBERS_AT_ONCE = 2_000_000


def pauli_matrix(pauli: int, qubits: int) -> Matrices:
    return np.asarray(evolution.pauli_matrix(label(pauli, qubits)), complex)


def adjoint(matrices: Matrices) -> Matrices:
    return matrices.conj().swapaxes(-1, -2)


def _within_the_ball(matrices: Matrices) -> Matrices:
    """The nearest Hermitian matrices whose norm is at most 1."""
    values, vectors = np.linalg.eigh((matrices + adjoint(matrices)) / 2)
    nearest: Matrices = vectors * np.clip(values, -1, 1)[..., None, :] @ adjoint(vectors)
    return nearest


def visible_strengths(strengths: Floats, bound: float, order: int) -> Floats:
    """Larger ones, with about the same worst bath, if the error would be lost in the floats' rounding."""
    scaled = strengths.copy()
    if bound < _VISIBLE and (factor := _LINEAR * min(1.0, scaled[0]) / scaled[1:].max()) > 1:
        scaled[1:], bound = scaled[1:] * factor, bound * factor
    if bound < _VISIBLE:
        scaled *= max(1.0, min((_VISIBLE / max(bound, 1e-300)) ** (1 / (order + 1)), _STRONGEST / scaled.sum()))
    return scaled


class _Landscape:
    """Each bath has its own aim, and its own `strengths` for the letters."""

    def __init__(self, train: Train, noise: Noise, aims: list[int], strengths: Floats) -> None:
        self.strengths, qubits = strengths[..., None, None], noise.qubits
        self.letters = np.array([pauli_matrix(letter, qubits) for letter in noise.letters])
        self.types = np.array([pauli_matrix(error, qubits) for error in noise.group[1:]])
        self.counted = np.array([[aim in (error, ALL_TYPES) for error in noise.group[1:]] for aim in aims], float)
        self.lengths, self.slots = np.unique(train.lengths, return_inverse=True)
        frames = (0, *train.frames, 0)
        self.pulses = [earlier ^ later for earlier, later in pairwise(frames)]
        self.matrices = {pulse: pauli_matrix(pulse, qubits) for pulse in set(self.pulses)}
        self.undoing = adjoint(reduce(np.matmul, (self.matrices[pulse] for pulse in reversed(self.pulses))))

    def _evolved(self, values: Floats, vectors: Matrices) -> tuple[Matrices, Matrices]:
        """In the eigenbasis: the evolution up to the centre of each interval, and that of the whole sequence."""
        bath = np.eye(vectors.shape[-1] // len(self.undoing))
        pulses = {pulse: adjoint(vectors) @ np.kron(own, bath) @ vectors for pulse, own in self.matrices.items()}
        halves = np.exp(-0.5j * self.lengths[:, None, None] * values)[..., None]
        centres, so_far = np.empty((len(self.slots), *vectors.shape), complex), pulses[self.pulses[0]]
        for centre, slot, pulse in zip(centres, self.slots, self.pulses[1:]):
            np.multiply(halves[slot], so_far, out=centre)
            so_far = pulses[pulse] @ (halves[slot] * centre)
        return centres, adjoint(vectors) @ np.kron(self.undoing, bath) @ vectors @ so_far

    def _worst(self, whole: Matrices) -> tuple[Floats, Matrices]:
        """The size s of each aim, and the matrix M for which ds is a positive multiple of Re Tr(M·dU)."""
        count, system = len(whole), len(self.undoing)
        blocks = whole.reshape(count, system, -1, system, whole.shape[-1] // system)
        errors = (
            np.einsum("tqp,rpiqj->rtij", self.types, blocks, optimize=True) / system * self.counted[..., None, None]
        )
        squares, states = np.linalg.eigh((adjoint(errors) @ errors).sum(axis=1))
        projector = states[..., -1:] @ adjoint(states[..., -1:])
        weight = np.einsum("tpq,rtij->rpiqj", self.types, projector[:, None] @ adjoint(errors), optimize=True)
        return np.sqrt(np.maximum(squares[:, -1], 0)), weight.reshape(whole.shape)

    def climb(self, baths: Matrices) -> tuple[Floats, Matrices]:
        """The sizes, and the direction in which each B_λ raises them most."""
        hamiltonians = np.einsum("lpq,rlij->rpiqj", self.letters, baths * self.strengths, optimize=True)
        shape = hamiltonians.shape
        values, vectors = np.linalg.eigh(hamiltonians.reshape(len(baths), shape[1] * shape[2], -1))
        centres, whole = self._evolved(values, vectors)
        sizes, weight = self._worst(vectors @ whole @ adjoint(vectors))
        # dU = −i·U·Σ C_k†·(h_k·sinc(h_k·(E_i − E_j)/2)·dH_ij)·C_k, where C_k is the evolution up to a centre.
        seen = centres @ (adjoint(vectors) @ weight @ vectors @ whole) @ adjoint(centres)
        gaps, lengths = values[:, :, None] - values[:, None, :], self.lengths[:, None, None, None]
        slope = -1j * (seen * (lengths * np.sinc(lengths * gaps / (2 * np.pi)))[self.slots]).sum(axis=0)
        slope = (vectors @ slope @ adjoint(vectors)).reshape(shape)
        gradient = np.einsum("lqp,rpiqj->rlij", self.letters, slope, optimize=True)
        gradient += adjoint(gradient)
        return sizes, gradient / (np.linalg.norm(gradient, axis=(-2, -1), keepdims=True) + 1e-300)


def large_errors(
    train: Train, noise: Noise, aims: Mapping[int, Floats], dimension: int, work: float, watch: Watch
) -> Iterator[Matrices]:
    """For each aim, at the strengths that it maps to, the best B_λ/J_λ that were found. The start is seeded."""
    numbers = (len(train.lengths) + len(noise.letters) // 4) * (2**noise.qubits * dimension) ** 2
    starts = max(1, min(_BATHS, _NUMBERS_AT_ONCE // numbers, int(work / _STEPS / numbers)) // len(aims))
    steps = max(4, min(_STEPS, int(work / (starts * len(aims) * numbers))))
    each = [aim for aim in aims for _ in range(starts)]
    landscape = _Landscape(train, noise, each, np.array([aims[aim] for aim in each]))
    real, imaginary = np.random.default_rng(0).normal(size=(2, len(each), len(noise.letters), dimension, dimension))
    baths = _within_the_ball(real + 1j * imaginary)
    (sizes, directions), strides = landscape.climb(baths), np.ones(len(each))
    with suppress(OutOfTime):
        for step in range(steps):
            watch.report("Searching for a bad bath", step / steps)
            tried = _within_the_ball(baths + strides[:, None, None, None] * directions)
            new_sizes, new_directions = landscape.climb(tried)
            better = new_sizes > sizes
            baths[better], sizes[better], directions[better] = tried[better], new_sizes[better], new_directions[better]
            strides *= np.where(better, 1.5, 0.4)
    for first in range(0, len(each), starts):
        yield baths[first + np.argmax(sizes[first : first + starts])]

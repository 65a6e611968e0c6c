"""Lower bounds on the worst case: the errors that one bath gives, in ball arithmetic."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb

from ..arithmetic.balls import ends, precision, rational_ball
from ..numerics.evolution import ball_matrix
from ..pauli import Noise
from ..sequences.sequence import Sequence
from ..support.tasks import Watch
from .baths import ALL_TYPES, Matrices, adjoint, large_errors, pauli_matrix, visible_strengths
from .setting import Strengths
from .summing.sums import train_of

MOST_QUBITS, MOST_INTERVALS = 3, 20_000
_MOST_AIMS, _MOST_BITS = 4, 8000
_DIMENSIONS = (2, 4)
_INSIDE = 1 - 1e-9
_LEAST_FOR_CHECKS = 2e6
Bath = dict[int, Matrices]
"""B_λ·T for each letter."""


class Reached(NamedTuple):
    size: Fraction
    bath: Bath


def is_allowed(matrix: Matrices, norm: Fraction) -> bool:
    """Whether it is Hermitian, and zero or of a smaller norm: norm ± matrix must have positive leading minors."""
    if not matrix.any():
        return True
    minors = (
        ball_matrix(np.eye(size, dtype=complex)) * rational_ball(norm) + ball_matrix(sign * matrix[:size, :size])
        for sign, size in product((1, -1), range(1, len(matrix) + 1))
    )
    return np.array_equal(matrix, adjoint(matrix)) and all(minor.det().real > 0 for minor in minors)


def _in_pairs(factors: list[acb_mat]) -> acb_mat:
    """The product, the latest on the left. A balanced tree keeps the balls small, and repeats no product."""
    while len(factors) > 1:
        pairs = {(id(early), id(late)): (early, late) for early, late in zip(factors[::2], factors[1::2])}
        products = {key: late * early for key, (early, late) in pairs.items()}
        odd = factors[len(factors) // 2 * 2 :]
        factors = [products[id(early), id(late)] for early, late in zip(factors[::2], factors[1::2])] + odd
    return factors[0]


def evolution(sequence: Sequence, bath: Bath) -> acb_mat:
    """In the toggling frame. Each layer of the sequence holds scaled copies of the layers before it."""
    qubits, identity = sequence.qubits, np.eye(len(bath[0]))
    terms = [ball_matrix(np.kron(pauli_matrix(letter, qubits), matrix)) for letter, matrix in bath.items()]
    generator = sum(terms[1:], terms[0]) * acb(0, -1)
    pauli = cache(lambda frame: ball_matrix(np.kron(pauli_matrix(frame, qubits), identity)))
    balls = [[value.ball() for value in layer.values] for layer in sequence.layers]

    @cache
    def block(depth: int, slots: tuple[int, ...]) -> acb_mat:
        """That of the first `depth` layers, within the intervals of the outer ones that have these lengths."""
        if not depth:
            length = arb(1)
            for own, slot in zip(balls, slots):
                length *= own[slot]
            return (generator * length).exp()
        layer = sequence.layers[depth - 1]
        framed = cache(lambda slot, frame: pauli(frame) * block(depth - 1, (slot, *slots)) * pauli(frame))
        return _in_pairs(list(map(framed, layer.slots, layer.frames)))

    return block(len(sequence.layers), ())


def _part(whole: acb_mat, pauli: Matrices) -> acb_mat:
    """A_λ, the trace of σ_λ·U over the qubits, divided by their dimension."""
    size = whole.nrows() // len(pauli)
    part = acb_mat(size, size)
    for (q, p), i, j in product(np.argwhere(pauli).tolist(), range(size), range(size)):
        part[i, j] += acb(pauli[q, p] / len(pauli)) * whole[p * size + i, q * size + j]
    return part


def _square_from_below(parts: list[acb_mat]) -> arb:
    """Σ ‖A·v‖²/‖v‖², for the v that floats suggest. No v gives more than ‖Σ A†A‖."""
    largest = max(abs(entry).mid() for part in parts for entry in part.entries())
    if not largest > 0:
        return arb(0)
    floats = np.array([[complex(entry / largest) for entry in row] for part in parts for row in part.tolist()])
    state = ball_matrix(np.linalg.svd(np.nan_to_num(floats))[2][0].conj()[:, None])

    def square(vector: acb_mat) -> arb:
        return sum((entry.real * entry.real + entry.imag * entry.imag for entry in vector.entries()), arb(0))

    return sum((square(part * state) for part in parts), arb(0)) / square(state)


def errors_of(sequence: Sequence, noise: Noise, bath: Bath) -> dict[int, Fraction]:
    """Lower bounds on each ‖A_λ‖, and on the infidelity under ALL_TYPES."""
    whole = evolution(sequence, bath)
    parts = {error: _part(whole, pauli_matrix(error, noise.qubits)) for error in noise.group[1:]}
    sizes = {error: _square_from_below([part]).lower().max(0).sqrt() for error, part in parts.items()}
    sizes[ALL_TYPES] = _square_from_below(list(parts.values()))
    return {aim: max(Fraction(0), ends(size)[0]) for aim, size in sizes.items()}


def _cost_of_a_check(sequence: Sequence, noise: Noise, dimension: int, bits: int) -> float:
    """Of one bath, in the units of the search's work. The factors were fitted to timings."""
    size, exponentials = 2**sequence.qubits * dimension, prod(len(layer.values) for layer in sequence.layers)
    return float(exponentials * size**3 * (8 + (bits / 90) ** 2) + 30 * len(noise.group) * size**2)


def reached_errors(
    sequence: Sequence,
    noise: Noise,
    strengths: Strengths,
    upper: Mapping[int, Fraction],
    orders: Mapping[int, int],
    work: float,
    watch: Watch,
) -> dict[int, Reached]:
    """For each type and for ALL_TYPES, the largest error that was found. It is empty if the sequence is too large."""
    if sequence.qubits > MOST_QUBITS or sequence.interval_count > MOST_INTERVALS:
        return {}
    train, sizes = train_of(sequence), np.array([float(strengths[letter]) for letter in noise.letters])
    largest = sorted(upper, key=upper.__getitem__, reverse=True)[: _MOST_AIMS - 1]
    aims = {error: visible_strengths(sizes, float(upper[error]), orders[error]) for error in largest}
    if len(aims) > 1:
        aims[ALL_TYPES] = aims[largest[0]]
    smallest = min(upper.values())
    best: dict[int, Reached] = {}
    bits = min(_MOST_BITS, 140 + smallest.denominator.bit_length() - smallest.numerator.bit_length())
    allowance = max(work, _LEAST_FOR_CHECKS)
    with precision(bits):
        for dimension in _DIMENSIONS:
            cost = _cost_of_a_check(sequence, noise, dimension, bits)
            if cost > allowance or (best and watch.remaining() < 0):
                break
            for found in large_errors(train, noise, aims, dimension, work / len(_DIMENSIONS), watch):
                if (allowance := allowance - cost) < 0:
                    break
                bath = dict(zip(noise.letters, (found + adjoint(found)) * (sizes * _INSIDE / 2)[:, None, None]))
                if all(is_allowed(matrix, strengths[letter]) for letter, matrix in bath.items()):
                    for aim, size in errors_of(sequence, noise, bath).items():
                        if aim not in best or size > best[aim].size:
                            best[aim] = Reached(size, bath)
    return best

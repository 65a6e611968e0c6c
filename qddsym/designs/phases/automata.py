"""Each pulse as a matrix modulo a prime, so that a train which has an order leaves one vector unchanged.

A train has order N when its evolution U commutes with the qubit's operators up to degree N. Put random residues for π,
the width and Δ/ε, and random 2 × 2 matrices for the bath's letters. That is a ring homomorphism, so what was 0 stays 0.
The map σ ↦ UσU⁻¹ is linear, and is the product of those of the pulses. If it moves one σ, the order is less than N.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache, reduce
from random import Random
from typing import Any, NamedTuple, cast

import numpy as np
from flint import nmod, nmod_mat
from numpy.typing import NDArray

from ...arithmetic.angles import Angle
from ...certify.pulses.expansion import Expansion
from ...certify.pulses.model import steps_of
from ...certify.pulses.rings import RandomResidues, field_of
from ...certify.pulses.series import Series, unit_sign
from ...certify.robustness import named_model
from ...sequences.trains import train
from ...support.tasks import Watch

Residues = NDArray[np.signedinteger[Any]]
Needs = tuple[tuple[str, int], ...]
"""The names of error models, each with an order."""
PRIME_BITS = 26
MAX_DIMENSION = 512  # So that no sum of products overflows 63 bits.


class Automaton(NamedTuple):
    """`forward` has a matrix for each phase of the grid, and `backward` its inverse. `degrees` is for each entry."""

    prime: int
    start: Residues
    degrees: Residues
    forward: Residues
    backward: Residues

    def moved(self, trains: Residues) -> Residues:
        """For each row of phases, where it changes the start. This is the plain test, train by train."""
        states = np.tile(self.start, (len(trains), 1))
        for phases in trains.T:
            for phase in np.unique(phases):
                states[phases == phase] = states[phases == phase] @ self.forward[phase].T % self.prime
        changed: Residues = states != self.start
        return changed

    def orders(self, trains: Residues) -> Residues:
        """Upper bounds, as far as the degrees go. It is −1 where the pulses do not multiply to the identity."""
        found: Residues = np.where(self.moved(trains), self.degrees - 1, self.degrees.max()).min(axis=1)
        return found


def dimension(needs: Needs) -> int:
    return sum((order + 1) * 4 * (4 if named_model(name).noise else 1) for name, order in needs)


def _inverse(matrix: Residues, prime: int) -> Residues:
    entries = nmod_mat(matrix.tolist(), prime).inv().entries()
    return np.array(list(map(int, entries))).reshape(matrix.shape)


def _multiplications(series: Series, bath: list[Residues], prime: int) -> tuple[Residues, Residues]:
    """The matrices of multiplying by the series from the left and from the right, on degree ⊗ unit ⊗ bath matrix."""
    one = np.eye(len(bath[0]), dtype=np.int64)
    sums: dict[tuple[int, int], Residues] = {}
    for (degree, word, unit), value in series.terms.items():
        matrix = reduce(lambda product, letter: product @ bath[letter] % prime, word, one * int(cast(nmod, value)))
        sums[degree, unit] = (sums.get((degree, unit), 0) + matrix) % prime
    left, right = [], []
    for (degree, unit), matrix in sums.items():
        raised = np.eye(series.depth + 1, k=-degree, dtype=np.int64)
        before = np.array([[unit_sign(unit, b) * (a == unit ^ b) for b in range(4)] for a in range(4)])
        after = np.array([[unit_sign(b, unit) * (a == unit ^ b) for b in range(4)] for a in range(4)])
        left.append(reduce(np.kron, [raised, before, matrix, one]))
        right.append(reduce(np.kron, [raised, after, one, matrix.T]))
    return np.sum(left, axis=0) % prime, np.sum(right, axis=0) % prime


@lru_cache(maxsize=64)
def _single(name: str, order: int, grid: int) -> Automaton:
    """A step is half a gap, a pulse and half a gap. The unit of time changes no order."""
    model, phases = named_model(name), [Angle.pi(2 * k, grid) for k in range(grid)]
    steps = [steps_of(train("pulse", [phase]).program, model) for phase in phases]
    ring = RandomResidues(field_of(step for own in steps for step in own), PRIME_BITS)
    prime, random, size = int(ring.pi.modulus()), Random(1), 2 if model.noise else 1
    bath = [np.reshape([random.randrange(prime) for _ in range(size**2)], (size, size)) for _ in range(4)]
    expansion, forward = Expansion(model, ring, order), []
    for phase, own in zip(phases, steps):
        ideal = expansion.zero.constant(ring.rational(Fraction(0)), ring.cos_sin(phase))
        left, right = _multiplications(ideal * expansion.run(own, Watch()), bath, prime)
        forward.append(left @ _inverse(right, prime) % prime)
    start = np.zeros((order + 1, 4, size, size), np.int64)
    for unit in (1, 2, 3):
        start[0, unit] = random.randrange(prime) * np.eye(size, dtype=np.int64)
    degrees, backward = np.repeat(np.arange(order + 1), 4 * size**2), [_inverse(each, prime) for each in forward]
    return Automaton(prime, start.ravel(), degrees, np.array(forward), np.array(backward))


def _side_by_side(blocks: list[Residues]) -> Residues:
    size = sum(block.shape[1] for block in blocks)
    joined, first = np.zeros((len(blocks[0]), size, size), np.int64), 0
    for block in blocks:
        last = first + block.shape[1]
        joined[:, first:last, first:last], first = block, last
    return joined


def automaton(needs: Needs, grid: int) -> Automaton:
    """For the phases 360°·k/grid. The prime depends on the grid alone."""
    primes, starts, degrees, forwards, backwards = zip(*(_single(name, order, grid) for name, order in needs))
    if len(set(primes)) > 1:
        raise RuntimeError("internal error: the error models of one search have different primes")
    forward, backward = _side_by_side(list(forwards)), _side_by_side(list(backwards))
    return Automaton(primes[0], np.concatenate(starts), np.concatenate(degrees), forward, backward)

"""The direct proof that all coefficients of a type vanish up to a length (docs/mathematics/proofs.md, "Direct").

An algebraic integer that vanishes modulo primes whose product exceeds the bound on its norm is zero. The
integers are either every n!·D^n·a_w ("words") or, for each type and degree, the sum of their squares ("kernel").
"""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ...arithmetic.modular import Embedding
from ...arithmetic.norms import Growth, growth
from ...pauli import Noise
from ...sequences.sequence import Sequence
from ...support.errors import LimitError
from ...support.tasks import Watch, cores
from .residues import BATCH, PRIME_BITS, SHIFT_GROUPS, Residues, active_cells, products_per_cell

MAX_DEPTH = 255
_MAX_BYTES = 2**32

# Seconds on one core, fitted to benchmarks/scaling.py (docs/reference/performance.md).
_KERNEL_PRODUCT = 0.9e-9
_KERNEL_ENTRY = 1.6e-8
_KERNEL_PASS = 2.2e-9
_LISTING_ELEMENT = 1.9e-8
_LISTING_CALL = 1e-5
# Loading the compiled kernel takes a second, but once for all the proofs of a process.
_KERNEL_START = 0.05


@dataclass(frozen=True)
class Plan:
    """A direct proof to one depth, with its estimated time on one core, each worker's memory, and its tasks."""

    algorithm: Literal["kernel", "words"]
    depth: int
    bound_bits: int
    core_seconds: float
    memory: int
    tasks: int

    @property
    def seconds(self) -> float:
        return self.core_seconds / min(cores(), self.tasks)


@dataclass(frozen=True)
class Evidence:
    """The embeddings under which everything vanished. Their moduli multiply to more than 2^bound_bits."""

    plan: Plan
    embeddings: tuple[Embedding, ...]


@dataclass(frozen=True)
class DirectProver:
    sequence: Sequence
    noise: Noise
    weak: bool

    @cached_property
    def _growth(self) -> Growth:
        return growth([layer.counts for layer in self.sequence.layers])

    @cached_property
    def _cells(self) -> tuple[int, int]:
        cells = active_cells(self.sequence, self.noise)
        return int(cells.sum()), int(np.count_nonzero(cells))

    def kernel_seconds(self, depth: int, bits: int) -> float:
        """The time on one core for the kernel under primes of so many bits in all."""
        cells, shifts = self._cells
        cell = products_per_cell(depth) * _KERNEL_PRODUCT + (depth + 1) * (depth + 2) / 2 * _KERNEL_ENTRY
        passing = shifts * self.sequence.interval_count**2 * (depth + 1) * _KERNEL_PASS
        return -(-bits // (BATCH * PRIME_BITS - 1)) * (cells * cell + passing) / 2

    def _kernel_bytes(self, depth: int) -> int:
        return 4 * BATCH * self.sequence.interval_count * (depth + 1) * (depth + 4)

    def kernel_fits(self, depth: int) -> bool:
        return self._kernel_bytes(depth) <= _MAX_BYTES

    def plans(self, depth: int) -> list[Plan]:
        intervals, letters = self.sequence.interval_count, len(self.noise.letters)
        bits = self._growth.word_bits(depth)
        primes = -(-bits // PRIME_BITS)
        # The exponent is capped where listing is hopeless anyway, to keep the estimate a float.
        steps = sum((n + 1 + letters / 4) * (1 if self.weak else letters ** min(n, 60)) for n in range(depth))
        seconds = steps * (intervals * primes * _LISTING_ELEMENT + -(-primes // BATCH) * _LISTING_CALL)
        memory = 8 * intervals * (min(primes, BATCH) * (depth + 2) ** 2 + 3 * letters)
        plans = [Plan("words", depth, bits, seconds, memory, -(-primes // BATCH))]
        if not self.weak:
            bits = self._growth.kernel_bits(depth, letters)
            seconds = self.kernel_seconds(depth, bits) + _KERNEL_START
            tasks = -(-bits // (BATCH * PRIME_BITS)) * min(SHIFT_GROUPS, self._cells[1])
            plans.append(Plan("kernel", depth, bits, seconds, self._kernel_bytes(depth), tasks))
        return plans

    def plan(self, depth: int) -> Plan:
        """The cheaper algorithm. The choice does not depend on the machine."""
        return min(self.plans(depth), key=lambda plan: (plan.memory > _MAX_BYTES, plan.core_seconds))

    def run(self, plan: Plan, watch: Watch, executor: Executor | None = None) -> tuple[Evidence, dict[int, int]]:
        """The evidence, and for each type that does not vanish to the plan's depth its first non-zero length."""
        if plan.depth > MAX_DEPTH or plan.memory > _MAX_BYTES:
            raise LimitError(
                f"A direct proof to degree {plan.depth} is over the limit of {MAX_DEPTH} letters "
                f"or {_MAX_BYTES >> 30} GiB for each core."
            )
        embeddings = enough_embeddings(self.sequence, plan.bound_bits, watch)
        residues = Residues(self.sequence, self.noise, plan.depth, embeddings, watch, executor)
        seen = residues.square_sums().max(axis=1) if plan.algorithm == "kernel" else residues.nonzero_words(self.weak)
        first = {self.noise.group[c]: int(np.flatnonzero(row)[0]) for c, row in enumerate(seen) if c and row.any()}
        return Evidence(plan, embeddings), first


def enough_embeddings(sequence: Sequence, bits: int, watch: Watch) -> tuple[Embedding, ...]:
    """Embeddings modulo distinct primes whose product exceeds 2^bits."""
    chosen, modulus = [], 1
    for embedding in sequence.embeddings(PRIME_BITS):
        watch.report("Choosing primes")
        chosen.append(embedding)
        modulus *= embedding.modulus
        if modulus.bit_length() > bits + 1:
            break
    return tuple(chosen)

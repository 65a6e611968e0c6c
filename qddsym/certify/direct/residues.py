"""Sums of squared coefficients, or the coefficients themselves, modulo many primes, as independent tasks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...arithmetic.modular import Embedding
from ...pauli import Noise, anticommutes, product
from ...sequences.sequence import Sequence
from ...support.tasks import OutOfTime, Watch, completed, cores
from ..witness.search import hadamard
from . import kernel_plain
from .listing import scaled_coefficients

PRIME_BITS = 28
BATCH = 8
SHIFT_GROUPS = 4  # The kernel's shifts make at most so many tasks for each batch of primes.
# Below this many products the plain kernel finishes before Numba has loaded.
_PLAIN_PRODUCTS = 400_000
Array = NDArray[np.int64]


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs for a batch of primes. It pickles."""

    primes: tuple[int, ...]
    layers: tuple[Array, ...]
    frames: Array
    noise: Noise
    depth: int
    weak: bool
    shifts: tuple[int, ...]
    compiled: bool

    @cached_property
    def lengths(self) -> Array:
        """[prime, interval]"""
        result = self.layers[0]
        for layer in self.layers[1:]:
            result = (layer[:, :, None] * result[:, None, :]).reshape(len(self.primes), -1)
            result %= np.array(self.primes)[:, None]
        return result


def _mapped(frames: Array, function: Callable[[int], int]) -> Array:
    distinct, where = np.unique(frames, return_inverse=True)
    return np.array([function(int(frame)) for frame in distinct], np.int64)[where]


def modulations(frames: Array, noise: Noise) -> dict[int, Array]:
    """f_λ on each interval, for each letter."""
    return {letter: 1 - 2 * _mapped(frames, partial(anticommutes, letter)) for letter in noise.letters}


def letter_weights(noise: Noise) -> list[int]:
    """Σ_λ (-1)^popcount(λ & g) over the letters, for each g."""
    return [int(weight) for weight in hadamard(np.isin(noise.group, noise.letters).astype(np.int64))]


def active_cells(sequence: Sequence, noise: Noise) -> Array:
    """For each shift, the number of pairs of intervals on which the kernel does anything."""
    counts = np.zeros(len(noise.group), np.int64)
    for frame, count in Counter(sequence.frame_bits).items():
        counts[noise.character(frame)] += count
    pairs = hadamard(hadamard(counts) ** 2) // len(counts)
    support = (np.array(letter_weights(noise)) != 0).astype(object)
    return (hadamard(hadamard(pairs.astype(object)) * hadamard(support)) // len(counts)).astype(np.int64)


def products_per_cell(depth: int) -> int:
    return 2 * depth * (depth + 1) * (depth + 2) // 3


def run_kernel(job: Job, tick: Callable[[], None] = lambda: None) -> Array:
    """[shift, prime, length]"""
    characters = _mapped(job.frames, job.noise.character).tolist()
    weights = letter_weights(job.noise)
    if job.compiled:
        from .kernel_compiled import kernels

        return np.array([kernels(job.lengths, characters, weights, h, job.depth, job.primes, tick) for h in job.shifts])
    rows = list(zip(job.lengths.tolist(), job.primes))
    return np.array(
        [[kernel_plain.kernel(row, characters, weights, h, job.depth, p) for row, p in rows] for h in job.shifts]
    )


def run_listing(job: Job, tick: Callable[[], None] = lambda: None) -> NDArray[np.bool_]:
    """[type, length]: whether some word has a non-zero image."""
    seen = np.zeros((len(job.noise.group), job.depth + 1), bool)
    signs = modulations(job.frames, job.noise)
    for word, values in scaled_coefficients(job.lengths, signs, job.depth, np.array(job.primes), job.weak):
        tick()
        seen[job.noise.index[product(word)], len(word)] |= values.any()
    return seen


@dataclass(frozen=True)
class Residues:
    """The words up to `depth` of one sequence under many embeddings, on threads or on `executor`."""

    sequence: Sequence
    noise: Noise
    depth: int
    embeddings: tuple[Embedding, ...]
    watch: Watch
    executor: Executor | None = None

    def square_sums(self) -> Array:
        """[type, prime, length]: the image of Σ a_w² times the size of the group."""
        cells = active_cells(self.sequence, self.noise)
        shifts = np.flatnonzero(cells).tolist()
        work = int(cells.sum()) * products_per_cell(self.depth)
        work += len(shifts) * self.sequence.interval_count**2 * (self.depth + 2) ** 2
        groups = [tuple(shifts[i::SHIFT_GROUPS]) for i in range(min(SHIFT_GROUPS, len(shifts)))]
        primes = [embedding.modulus for embedding in self.embeddings]
        column = {prime: i for i, prime in enumerate(primes)}
        sums = np.zeros((len(cells), len(primes), self.depth + 1), np.int64)
        sums[:, :, 0] = 1
        for job, result in self._run(run_kernel, groups, False, work * len(primes) > _PLAIN_PRODUCTS):
            first = column[job.primes[0]]
            sums[list(job.shifts), first : first + len(job.primes)] = result
        return hadamard(sums) % np.array(primes, np.int64)[:, None]

    def nonzero_words(self, weak: bool) -> NDArray[np.bool_]:
        """[type, length]: whether some word has a non-zero image."""
        seen = np.zeros((len(self.noise.group), self.depth + 1), bool)
        for _, result in self._run(run_listing, [()], weak, False):
            seen |= result
        return seen

    def _jobs(self, groups: list[tuple[int, ...]], weak: bool, compiled: bool) -> Iterator[Job]:
        frames = np.array(self.sequence.frame_bits, np.int64)
        for start in range(0, len(self.embeddings), BATCH):
            batch = self.embeddings[start : start + BATCH]
            layers = tuple(
                np.array([list(map(each.image, layer.values)) for each in batch], np.int64)[:, list(layer.slots)]
                for layer in self.sequence.layers
            )
            primes = tuple(each.modulus for each in batch)
            for shifts in groups:
                yield Job(primes, layers, frames, self.noise, self.depth, weak, shifts, compiled)

    def _run(
        self, function: Callable[..., Any], groups: list[tuple[int, ...]], weak: bool, compiled: bool
    ) -> Iterator[tuple[Job, Any]]:
        total, done = -(-len(self.embeddings) // BATCH) * len(groups), 0
        abandoned = Event()

        def report() -> None:
            self.watch.report(f"Direct proof to degree {self.depth}", done / total)

        def stop_if_abandoned() -> None:
            if abandoned.is_set():
                raise OutOfTime

        threads = ThreadPoolExecutor(cores())  # It starts no thread unless it is used.
        try:
            jobs = self._jobs(groups, weak, compiled)
            if self.executor:
                results = completed(self.executor, function, jobs, report)
            else:
                results = completed(threads, partial(function, tick=stop_if_abandoned), jobs, report, 2 * cores())
            for result in results:
                done += 1
                yield result
        finally:
            abandoned.set()
            threads.shutdown(wait=False, cancel_futures=True)

"""Ruling trains out by meeting in the middle: the tuned version of `Automaton.moved`.

A train of the parts 1 to 4 leaves s unchanged only if ℓ·A₂A₁s = ℓ·A₃⁻¹A₄⁻¹s, for any row ℓ. Each side is a key. Tables
of the rows ℓ·A₂ and ℓ·A₃⁻¹ and of the columns A₁s and A₄⁻¹s make it one dot product. So every train is compared, for
the cost of the two halves alone. The first phase is 0, since turning all the phases changes no overall order.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from ..running import Outcome
from .automata import PRIME_BITS, Needs, Residues, automaton

KEYS_IN_A_TASK = 2**20
MOST_KEPT = 256
"""A task that keeps so many trains may have seen more."""
_MOST_FIRST_HALVES = 2**22


class TrainsTask(NamedTuple):
    """One share of the trains of so many pulses on a grid: of all of them, or of the symmetric ones."""

    needs: Needs
    grid: int
    pulses: int
    whole: bool
    share: int


class Tie(NamedTuple):
    """How the second half of a stretch follows from the first."""

    step: int
    sign: int
    shift: int

    def of(self, phases: Residues, grid: int) -> Residues:
        tied: Residues = (self.sign * phases[:, :: self.step] + self.shift) % grid
        return tied


def ties(grid: int) -> list[Tie]:
    return [Tie(*each) for each in product((1, -1), (1, -1), range(grid))]


def part_lengths(grid: int, pulses: int, whole: bool) -> tuple[int, ...]:
    if not whole:
        return (pulses // 4,) * 4
    first = max(n for n in range(1, pulses // 2 + 2) if grid ** (n - 1) <= _MOST_FIRST_HALVES)
    return first - first // 2, first // 2, (pulses - first) // 2, (pulses - first + 1) // 2


def key_count(grid: int, pulses: int, whole: bool) -> int:
    """The work of a stage, besides its tables."""
    lengths = part_lengths(grid, pulses, whole)
    return int(grid ** (lengths[2] + lengths[3]) if whole else grid ** (lengths[0] - 1) * (4 * grid) ** 2)


def task_count(grid: int, pulses: int, whole: bool) -> int:
    """A whole stage shares out its third parts, and a symmetric one the ties of its first half."""
    third = int(grid ** part_lengths(grid, pulses, whole)[2])
    return min(third, -(-key_count(grid, pulses, whole) // KEYS_IN_A_TASK)) if whole else 4 * grid


def digits(numbers: Residues, grid: int, length: int) -> Residues:
    """The phases of each numbered part. The earliest is the highest digit."""
    phases: Residues = numbers[:, None] // grid ** np.arange(length - 1, -1, -1) % grid
    return phases


def _table(seed: Residues, matrices: Residues, length: int, prime: int, earliest_first: bool) -> Residues:
    """For each numbered part, the rows of the seed times its matrices, from the earliest on or from the latest."""
    table = seed[None].astype(np.int32)
    for _ in range(length):
        layers = [(table @ matrix % prime).astype(np.int32) for matrix in matrices]
        table = np.stack(layers, axis=int(earliest_first)).reshape(-1, *seed.shape)
    return table


def _key(pair: Residues, prime: int) -> Residues:
    """Two residues, one for each ℓ, as one number."""
    key: Residues = pair[:, 0] % prime << PRIME_BITS | pair[:, 1] % prime
    return key


class _Tables:
    def __init__(self, needs: Needs, grid: int, lengths: tuple[int, ...]) -> None:
        self.automaton = prime, start, _, forward, backward = automaton(needs, grid)
        rows = np.random.default_rng(0).integers(prime, size=(2, len(start)))
        first = (forward[0] @ start % prime)[None]
        self.first = _table(first, forward.transpose(0, 2, 1), lengths[0] - 1, prime, True)[:, 0]
        self.second = _table(rows, forward, lengths[1], prime, False)
        self.third = _table(rows, backward, lengths[2], prime, True)
        self.fourth = _table(start[None], backward.transpose(0, 2, 1), lengths[3], prime, False)[:, 0]

    def every_key(self, rows: Residues, columns: Residues) -> Residues:
        return _key(rows.astype(np.int64) @ columns.astype(np.int64).T, self.automaton.prime).ravel()

    def paired_keys(self, rows: Residues, columns: Residues) -> Residues:
        return _key(np.einsum("nlr,nr->nl", rows, columns, dtype=np.int64), self.automaton.prime)

    @cached_property
    def first_halves(self) -> tuple[Residues, Residues]:
        """Their keys in rising order, and the number of each: its second part's, and then its first part's."""
        keys = self.every_key(self.second, self.first)
        numbers = np.argsort(keys, kind="stable")
        return keys[numbers], numbers


_tables = lru_cache(maxsize=1)(_Tables)


def _whole_matches(task: TrainsTask, tables: _Tables) -> tuple[int, Iterator[tuple[int, ...]]]:
    """How many trains the task covers, and the numbers of the four parts of those whose keys agree."""
    thirds = np.arange(task.share, len(tables.third), task_count(*task[1:4]))
    keys, (known, numbers) = tables.every_key(tables.third[thirds], tables.fourth), tables.first_halves
    rising = np.sort(keys)
    common = rising[known[np.minimum(np.searchsorted(known, rising), len(known) - 1)] == rising]

    def matches() -> Iterator[tuple[int, ...]]:
        for place in np.flatnonzero(np.isin(keys, common)) if len(common) else ():
            third, fourth = divmod(int(place), len(tables.fourth))
            for number in numbers[np.searchsorted(known, keys[place]) : np.searchsorted(known, keys[place], "right")]:
                second, first = divmod(int(number), len(tables.first))
                yield first, second, thirds[third], fourth

    return len(keys) * len(known), matches()


def _symmetric_matches(task: TrainsTask, tables: _Tables) -> tuple[int, Iterator[tuple[int, ...]]]:
    """The second quarter is tied to the first, and the second half to the first."""
    grid, length, firsts = task.grid, task.pulses // 4, np.arange(len(tables.first))
    weights, seeds = grid ** np.arange(length - 1, -1, -1), digits(firsts, grid, length)
    halves = np.hstack([seeds, ties(grid)[task.share].of(seeds, grid)])
    seconds = halves[:, length:] @ weights
    keys = tables.paired_keys(tables.second[seconds], tables.first)

    def matches() -> Iterator[tuple[int, ...]]:
        for tie in ties(grid):
            thirds, fourths = (quarter @ weights for quarter in np.hsplit(tie.of(halves, grid), 2))
            agree = keys == tables.paired_keys(tables.third[thirds], tables.fourth[fourths])
            yield from zip(firsts[agree], seconds[agree], thirds[agree], fourths[agree])

    return len(firsts) * 4 * grid, matches()


def match_trains(task: TrainsTask) -> Outcome:
    """Those that are left have passed the plain test too, since keys can agree by chance."""
    lengths = part_lengths(*task[1:4])
    tables = _tables(task.needs, task.grid, lengths)
    covered, matches = (_whole_matches if task.whole else _symmetric_matches)(task, tables)
    kept: list[list[int]] = []
    while len(kept) < MOST_KEPT and (batch := list(islice(matches, MOST_KEPT))):
        trains = np.hstack([digits(part, task.grid, length) for part, length in zip(np.array(batch).T, lengths)])
        kept += trains[~tables.automaton.moved(trains).any(axis=1)].tolist()
    return covered, kept[:MOST_KEPT]

"""The tuned version of `solve` in lengths.py, for many words at once. Each inner loop runs along the intervals."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...pauli import Word
from ...support.compiling import compiled, helper
from .lengths import (
    FIRST_DAMPING,
    LAST_DAMPING,
    LEAST_GAIN,
    LEAST_SHIFT,
    MOST_STEPS,
    PATIENCE,
    SIGNS,
    SOLVED,
    Floats,
    equations_for,
)
from .words import Goal, Integers


class _Tree(NamedTuple):
    """Words, each after those that it ends with. Word 0 is empty; any other is its `letter` and then its `rest`."""

    letter: Integers
    rest: Integers
    length: Integers


class _Tables(NamedTuple):
    """`ends` has each equation's word in `earlier`. A row of `cuts` has an equation, and the u, λ and v of a cut."""

    earlier: _Tree
    later: _Tree
    ends: Integers
    weights: Floats
    cuts: Integers


class _Work(NamedTuple):
    signs: Floats
    signed: Floats
    turned: Floats
    earlier: Floats
    later: Floats
    gain: Floats
    path: Integers
    values: Floats
    slopes: Floats
    normal: Floats
    gradient: Floats
    factor: Floats
    trial: Floats
    sums: Floats


def _tree(words: Iterable[Word]) -> tuple[_Tree, dict[Word, int]]:
    closed = sorted({word[k:] for word in words for k in range(len(word) + 1)}, key=lambda word: (len(word), word))
    index = {word: place for place, word in enumerate(closed)}
    columns = zip(*((word[0] if word else 0, index[word[1:]], len(word)) for word in closed))
    return _Tree(*(np.array(column, np.int64) for column in columns)), index


@cache
def _tables(goal: Goal) -> _Tables:
    words, weights = equations_for(goal)
    earlier, v = _tree(words)
    later, u = _tree(word[:cut][::-1] for word in words for cut in range(len(word)))
    cuts = [(row, u[w[:cut][::-1]], c, v[w[cut + 1 :]]) for row, w in enumerate(words) for cut, c in enumerate(w)]
    return _Tables(earlier, later, np.array([v[word] for word in words]), weights, np.array(cuts))


@helper
def _run(tree: _Tree, signed: Floats, running: Floats, gain: Floats, path: Integers) -> None:
    count = len(gain)
    for word in range(1, len(tree.letter)):
        path[0] = word
        for j in range(tree.length[word]):
            path[j + 1] = tree.rest[path[j]]
        for k in range(count):
            gain[k] = 0.0
        for j in range(tree.length[word], 0, -1):
            before, own, share = running[path[j]], signed[tree.letter[path[j - 1]]], 1.0 / j
            for k in range(count):
                gain[k] = (gain[k] + before[k]) * own[k] * share
        total, row = 0.0, running[word]
        for k in range(count):
            total += gain[k]
            row[k + 1] = total


@helper
def _sum_of_squares(x: Floats, tables: _Tables, work: _Work, shortest: float) -> float:
    """It fills `values`, and what the Jacobian needs."""
    spare, total = 1 - len(x) * shortest, 0.0
    for letter in range(4):
        for k in range(len(x)):
            work.signed[letter, k] = work.signs[letter, k] * (shortest + spare * x[k] * x[k])
    _run(tables.earlier, work.signed, work.earlier, work.gain, work.path)
    for row in range(len(tables.ends)):
        work.values[row] = tables.weights[row] * work.earlier[tables.ends[row], len(x)]
        total += work.values[row] ** 2
    return total


@helper
def _slopes(count: int, tables: _Tables, work: _Work) -> None:
    for letter in range(4):
        for k in range(count):
            work.turned[letter, k] = work.signed[letter, count - 1 - k]
    _run(tables.later, work.turned, work.later, work.gain, work.path)
    work.slopes[:] = 0.0
    for cut in tables.cuts:
        row, after, signs, before = work.slopes[cut[0]], work.later[cut[1]], work.signs[cut[2]], work.earlier[cut[3]]
        for k in range(count):
            row[k] += after[np.uint64(count - 1 - k)] * signs[k] * before[k + 1]


@helper
def _normal_equations(x: Floats, tables: _Tables, work: _Work, shortest: float) -> None:
    count = len(x)
    _slopes(count, tables, work)
    work.normal[:] = 0.0
    work.gradient[:] = 0.0
    for place in range(len(tables.ends)):
        row, mean, scale = work.slopes[place], 0.0, 2 * (1 - count * shortest) * tables.weights[place]
        for k in range(count):
            mean += row[k] * x[k] * x[k]
        for k in range(count):
            row[k] = scale * x[k] * (row[k] - mean)
            work.gradient[k] += row[k] * work.values[place]
        for i in range(count):
            line, factor = work.normal[i], row[i]
            for k in range(count):
                line[k] += factor * row[k]


@helper
def _step(x: Floats, work: _Work, shift: float) -> None:
    """trial = x − (normal + shift)⁻¹·gradient, by Cholesky's method, and then scaled to length 1."""
    count, factor, trial = len(x), work.factor, work.trial
    for i in range(count):
        for j in range(i + 1):
            entry = work.normal[i, j] + (shift if i == j else 0.0)
            for k in range(j):
                entry -= factor[i, k] * factor[j, k]
            factor[i, j] = 1 / np.sqrt(entry) if i == j else entry * factor[j, j]  # The diagonal is kept inverted.
        entry = work.gradient[i]
        for k in range(i):
            entry -= factor[i, k] * trial[k]
        trial[i] = entry * factor[i, i]
    square = 0.0
    for i in range(count - 1, -1, -1):
        change = trial[i] * factor[i, i]
        for k in range(i):
            trial[k] -= factor[i, k] * change
        trial[i] = x[i] - change
        square += trial[i] ** 2
    for i in range(count):
        trial[i] /= np.sqrt(square)


@helper
def _solve(x: Floats, tables: _Tables, work: _Work, shortest: float, rules: tuple[float, ...]) -> bool:
    solved, patience, least_gain, damping, last_damping, least_shift = rules
    sums = work.sums
    sums[0] = _sum_of_squares(x, tables, work, shortest)
    for step in range(len(sums) - 1):
        if sums[step] <= solved:
            return True
        if step >= patience and sums[step] > least_gain * sums[step - int(patience)]:
            return False
        _normal_equations(x, tables, work, shortest)
        while True:
            _step(x, work, damping * sums[step] + least_shift)
            sums[step + 1] = _sum_of_squares(work.trial, tables, work, shortest)
            if sums[step + 1] < sums[step]:
                break
            damping *= 8
            if damping > last_damping:
                return False
        damping /= 3
        for k in range(len(x)):
            x[k] = work.trial[k]
    return False


@compiled
def _solve_all(
    words: Integers, xs: Floats, signs: Floats, tables: _Tables, work: _Work, shortest: float, rules: Any
) -> Any:
    solved = np.zeros(len(words), np.bool_)
    for place in range(len(words)):
        for letter in range(4):
            for k in range(words.shape[1]):
                work.signs[letter, k] = signs[letter, words[place, k]]
        solved[place] = _solve(xs[place], tables, work, shortest, rules)
    return solved


def _work(tables: _Tables, count: int) -> _Work:
    def running(tree: _Tree) -> Floats:
        values = np.zeros((len(tree.letter), count + 1))
        values[0] = 1
        return values

    rows, square = len(tables.ends), (count, count)
    return _Work(
        signs=np.zeros((4, count)),
        signed=np.zeros((4, count)),
        turned=np.zeros((4, count)),
        earlier=running(tables.earlier),
        later=running(tables.later),
        gain=np.zeros(count),
        path=np.zeros(tables.earlier.length[-1] + 1, np.int64),
        values=np.zeros(rows),
        slopes=np.zeros((rows, count)),
        normal=np.zeros(square),
        gradient=np.zeros(count),
        factor=np.zeros(square),
        trial=np.zeros(count),
        sums=np.zeros(MOST_STEPS + 1),
    )


def solve_all(x: Floats, words: Integers, goal: Goal) -> list[tuple[Integers, Floats]]:
    """Each row of `words` that is solved from the guess x, with its solution."""
    if not equations_for(goal).words:  # The noise makes no term that is as short as the orders.
        return [(word, x) for word in words]
    tables, xs = _tables(goal), np.tile(x, (len(words), 1))
    rules = tuple(map(float, (SOLVED, PATIENCE, LEAST_GAIN, FIRST_DAMPING, LAST_DAMPING, LEAST_SHIFT)))
    solved = _solve_all(words, xs, SIGNS, tables, _work(tables, len(x)), float(goal.shortest), rules)
    return list(zip(words[solved], xs[solved]))

"""Plain coordinate descent: take one room, remove two of its pulses or none, and put in the best pair or none.

With H(t) the running integrals of the terms that the room touches, a pair at t₁ and t₂ turns their roots r into
r − 2(H(t₂) − H(t₁)), so one Gram matrix ranks all pairs. It is the yardstick for the compiled optimiser.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ...terms import Floats
from ..problem import Problem
from ..rooms import first_starts, is_allowed, is_within_limits

Starts = list[list[int]]
_ROUNDS = 3
_CANDIDATES, _FINALISTS = 120, 10


def _centres(problem: Problem, starts: Starts, room: int) -> list[int]:
    return [start + problem.rooms[room].width // 2 for start in starts[room]] if room >= 0 else []


def _signed_integral(flips: list[int], start: int, end: Floats | int) -> Floats:
    """∫ s dt from `start` to `end`, where s is 1 before the first of the sorted `flips` and changes sign at each."""
    reversed_time = sum(np.clip(b, start, end) - np.clip(a, start, end) for a, b in zip(flips[::2], flips[1::2]))
    return np.asarray(end - start - 2 * reversed_time, float)


def _residuals(problem: Problem, starts: Starts) -> Floats:
    residuals = problem.residuals.copy()
    for room, start, end, term, other, scale in zip(*problem.links):
        if other < room:
            flips = sorted(_centres(problem, starts, room) + _centres(problem, starts, other))
            residuals[term] += scale * (_signed_integral(flips, start, end) - (end - start))
    return residuals


def _drift_integrals(marks: Floats) -> Floats:
    """For an s that flips at the inner marks: ∬ s s exp(−|t − t′|), and its memories at the start and the end."""
    signs, gains = (-1.0) ** np.arange(len(marks) - 1), -np.expm1(-np.diff(marks))
    fades = np.triu(np.exp(-np.abs(marks[None, :-1] - marks[1:, None])), 1)
    double = 2 * (np.diff(marks) - gains).sum() + 2 * (signs * gains) @ fades @ (signs * gains)
    at_start, at_end = (signs * gains @ np.exp(each) for each in (marks[0] - marks[:-1], marks[1:] - marks[-1]))
    return np.array([double, at_start, at_end])


def cost(problem: Problem, starts: Starts) -> float:
    """The part of the estimate that the pulses can change, for these starts in each room."""
    total, memory = float(np.sum(_residuals(problem, starts) ** 2)), 0.0
    for number, (room, lone) in enumerate(zip(problem.rooms, zip(*problem.lone))):
        slope, sign, weight, time, before, after, carry = lone
        low, high, centres = room.cuts[0], room.cuts[-1], _centres(problem, starts, number)
        with_pulses, without = (_drift_integrals((np.array([low, *own, high]) - low) / time) for own in (centres, []))
        double, at_start, at_end = with_pulses - without
        memory *= carry
        total += weight * (double + 2 * sign * ((before + memory) * at_start + after * at_end))
        total += room.price * len(centres) + slope * _signed_integral(centres, low, high)
        memory = memory * np.exp(-room.length / time) + sign * at_end
    return float(total)


def _with_good_pairs(problem: Problem, starts: Starts, number: int) -> list[list[int]]:
    """The room's starts with each of the pairs that do most for the squared terms and the decay."""
    room, residuals, step = problem.rooms[number], _residuals(problem, starts), problem.ticks.step
    candidates = np.unique(np.round(np.linspace(room.cuts[0], room.cuts[-1] - room.width, _CANDIDATES) / step)) * step
    centres, running = candidates + room.width // 2, np.zeros((len(candidates), len(residuals)))
    for own, start, end, term, other, scale in zip(*problem.links):
        if own == number:
            flips = sorted(_centres(problem, starts, number) + _centres(problem, starts, other))
            running[:, term] += scale * _signed_integral(flips, start, np.clip(centres, start, end))
    decay = problem.lone.slope[number] * _signed_integral(_centres(problem, starts, number), room.cuts[0], centres)
    gram, along = running @ running.T, running @ residuals + decay / 2
    change = 4 * (np.add.outer(gram.diagonal(), gram.diagonal()) - 2 * gram) + 4 * np.subtract.outer(along, along)
    change[np.tril_indices(len(candidates))] = np.inf
    pairs = zip(*np.unravel_index(np.argsort(change, axis=None)[: 30 * _FINALISTS], change.shape))
    options = (sorted([*starts[number], int(candidates[a]), int(candidates[b])]) for a, b in pairs)
    return [own for own in options if len(set(own)) == len(own) and is_allowed(problem.ticks, room, own)][:_FINALISTS]


def optimise(problem: Problem) -> Starts:
    """The starts of the pulses in each room."""
    starts = [first_starts(problem.ticks, room) for room in problem.rooms]

    def having(number: int, own: list[int]) -> Starts:
        return [*starts[:number], own, *starts[number + 1 :]]

    for _ in range(_ROUNDS):
        for number, room in enumerate(problem.rooms):
            options = [starts[number]]
            for removed in [(), *combinations(starts[number], 2)]:
                kept = [start for start in starts[number] if start not in removed]
                tried = (kept, *_with_good_pairs(problem, having(number, kept), number))
                options += [own for own in tried if is_within_limits(room, own)]
            starts = min((having(number, own) for own in options), key=lambda each: cost(problem, each))
    return starts

"""Plain coordinate descent: take one gap, remove two of its pulses or none, and put in the best pair or none.

With H(t) the running integrals of the terms that the gap touches, a pair at t₁ and t₂ turns their totals r into
r − 2(H(t₂) − H(t₁)), so one Gram matrix judges all pairs. It is the yardstick for `optimiser_compiled`.
"""

from itertools import combinations

import numpy as np

from .problem import Problem, first_starts, is_allowed, is_within_limits, signed_integral

_ROUNDS = 4
_CANDIDATES = 200


def _with_the_best_pair(problem: Problem, starts: list[list[int]], gap: int) -> list[int]:
    room, residuals = problem.rooms[gap], problem.residuals_with(starts)
    places = np.linspace(room.cuts[0], room.cuts[-1] - room.width, _CANDIDATES) / problem.step
    candidates = np.unique(np.round(places).astype(np.int64)) * problem.step
    running = np.zeros((len(candidates), len(residuals)))
    for start, end, term, scale, other in room.links:
        flips = sorted(problem.centres(starts, gap) + problem.centres(starts, other))
        running[:, term] += scale * signed_integral(flips, start, np.clip(candidates + room.width // 2, start, end))
    gram, along = running @ running.T, running @ residuals
    change = 4 * (np.add.outer(gram.diagonal(), gram.diagonal()) - 2 * gram) + 4 * np.subtract.outer(along, along)
    change[np.tril_indices(len(candidates))] = np.inf
    for first, second in zip(*np.unravel_index(np.argsort(change, axis=None)[:1000], change.shape)):
        own = sorted([*starts[gap], int(candidates[first]), int(candidates[second])])
        if len(set(own)) == len(own) and is_allowed(problem, room, own) and is_within_limits(room, own):
            return own
    return starts[gap]


def optimise(problem: Problem) -> list[list[int]]:
    """The starts of the pulses in each gap."""
    starts = [first_starts(problem, room) for room in problem.rooms]

    def having(gap: int, own: list[int]) -> list[list[int]]:
        return [*starts[:gap], own, *starts[gap + 1 :]]

    for _ in range(_ROUNDS):
        for gap, room in enumerate(problem.rooms):
            options = [starts[gap]]
            for removed in [(), *combinations(starts[gap], 2)]:
                kept = [start for start in starts[gap] if start not in removed]
                tried = (kept, _with_the_best_pair(problem, having(gap, kept), gap))
                options += [own for own in tried if is_within_limits(room, own)]
            starts = min((having(gap, own) for own in options), key=problem.cost)
    return starts

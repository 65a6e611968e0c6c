"""Annealing the places of the pulses. A sweep takes linear time, and equal input gives equal output."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...terms import Floats, Integers
from ..problem import Problem
from ..rooms import first_starts
from .moves import sweep
from .tables import CAPACITY, FIRST_PULSE, PRICE, State, Tables, empty_state, tables_of, work_for

_FINEST_GRID, _MOST_SWEEPS = 144, 24
_FEW_QUBITS, _RESTARTS, _MOVES_FOR_RESTARTS = 16, 48, 2400
_MOVES_BETWEEN_TICKS = 4000
_HOTTEST, _COLDEST = (1.0, 4.0, 16.0), 0.03
"""In units of a typical pulse's price. Restarts take the first temperatures in turn."""
_NOTHING = np.zeros((0, 3), np.int64)


class _Effort(NamedTuple):
    """The sweeps and the size of their grids: while the temperature falls, and then at the temperature 0."""

    restarts: int
    sweeps: int
    grid: int
    last_sweeps: int
    last_grid: int


def _effort(qubits: int, moves: float) -> _Effort:
    """On few qubits one annealing can end well or badly as a whole, so the best of several is taken.

    On more, it stays below the time of Qiskit's context-aware pass, whose work for each gate grows with the qubits.
    """
    if qubits > _FEW_QUBITS:
        return _Effort(1, min(_MOST_SWEEPS, qubits // 5 + 1), 10, 2, 20)
    restarts = max(1, min(_RESTARTS, int(_MOVES_FOR_RESTARTS / moves)))
    return _Effort(restarts, _MOST_SWEEPS, 16, 4 * min(restarts, 3), 40)


class _Annealer:
    def __init__(self, problem: Problem, tables: Tables, first: list[list[int]], tick: Callable[[float], None]) -> None:
        self.tables, self.work, self.tick = tables, work_for(problem, tables), tick
        self.initial = empty_state(problem, tables)
        pairs = [(room, *pair) for room, own in enumerate(first) for pair in zip(own[::2], own[1::2])]
        sweep(tables, self.initial, self.work, np.array(pairs or _NOTHING), np.arange(0), np.zeros(0), _FINEST_GRID)
        rooms = np.flatnonzero(tables.rooms[:, CAPACITY])
        expected = np.array([room.length / room.spacing for room in problem.rooms])
        moves = np.cumsum(np.maximum(1, np.maximum(self.initial.counts, expected) / 2)[rooms])
        self.moves = float(moves[-1])
        self.batches: list[Integers] = np.split(rooms, np.flatnonzero(np.diff(moves // _MOVES_BETWEEN_TICKS)) + 1)
        self.typical_price = float(np.median(tables.figures[rooms, PRICE]))

    def run(self, state: State, temperatures: Floats, grid: int, done: tuple[float, float]) -> float:
        """Returns the change in the cost. The progress goes from the first fraction in `done` to the second."""
        at_once, change = max(1, int(_MOVES_BETWEEN_TICKS / self.moves)), 0.0
        for first in range(0, len(temperatures), at_once):
            for rooms in self.batches:
                self.tick(done[0] + (done[1] - done[0]) * first / len(temperatures))
                change += sweep(
                    self.tables, state, self.work, _NOTHING, rooms, temperatures[first : first + at_once], grid
                )
        return change

    def annealed(self, restart: int, effort: _Effort) -> tuple[float, State]:
        """With its change in the cost. The temperatures fall evenly on a logarithmic scale."""
        state = State(*(each.copy() for each in self.initial[:-1]), self.initial.seed)  # type: ignore[call-arg, arg-type]
        temperatures = self.typical_price * np.geomspace(_HOTTEST[restart % len(_HOTTEST)], _COLDEST, effort.sweeps)
        start, end = restart / effort.restarts, (restart + 1) / effort.restarts
        change = self.run(state, temperatures, effort.grid, (start, end))
        return change + self.run(state, np.zeros(effort.last_sweeps), effort.last_grid, (end, end)), state


def optimise(problem: Problem, tick: Callable[[float], None]) -> list[list[int]]:
    """The starts of the pulses in each room. `tick` gets the fraction that is done."""
    first = [first_starts(problem.ticks, room) for room in problem.rooms]
    if not first or not (tables := tables_of(problem, first)).rooms[:, CAPACITY].any():
        return first
    annealer = _Annealer(problem, tables, first, tick)
    effort = _effort(problem.qubits, annealer.moves)
    outcomes = (annealer.annealed(restart, effort) for restart in range(effort.restarts))
    best = min([(0.0, annealer.initial), *outcomes], key=lambda outcome: outcome[0])[1]
    if effort.restarts > 1:
        annealer.run(best, np.zeros(_MOST_SWEEPS), _FINEST_GRID, (1, 1))
    places = zip(tables.rooms[:, FIRST_PULSE].tolist(), best.counts.tolist())
    return [best.starts[offset : offset + count].tolist() for offset, count in places]

"""Running the stages of a search on an executor, within a budget, and keeping what each covered."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..support.errors import LimitError
from ..support.limits import MAX_UNASKED_SECONDS, positive_number, whole_number
from ..support.tasks import OutOfTime, Progress, Watch, completed, cores, duration_text
from ..support.workers import local_processes
from .store import SearchStore

_HOPELESS_SECONDS = 10 * 31_557_600
Outcome = tuple[int, list[Any]]
"""How many candidates a task tried, and those that it could not rule out."""


class Stage(NamedTuple):
    """The candidates with one number of pulses: all of a family if it is `whole`, and else the symmetric ones.

    `task` makes each of its `task_count` tasks, and `work` runs one. `seconds` is an estimate for one core.
    """

    pulses: int
    family: str
    whole: bool
    seconds: float
    task_count: int
    task: Callable[[int], tuple[Any, ...]]
    work: Callable[[Any], Outcome]


@dataclass
class Covered:
    """What a stage went through. `left` counts the candidates that it could not rule out."""

    pulses: int
    family: str
    whole: bool
    tried: int = 0
    finished: bool = False
    left: list[Any] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "left": len(self.left)}


class Effort(NamedTuple):
    budget: float | None = None
    jobs: int | None = None
    executor: Executor | None = None
    folder: str | os.PathLike[str] | None = None
    progress: Progress | None = None


class Runner:
    """Tasks and their results do not depend on the workers. So neither does an answer, unless the run is `stopped`."""

    def __init__(self, effort: Effort) -> None:
        self._budget = None if effort.budget is None else positive_number(effort.budget, "The budget in seconds")
        self._jobs = cores() if effort.jobs is None else whole_number(effort.jobs, "The number of jobs", 1, 1024)
        self._effort, self._workers, self._stack = effort, effort.executor, ExitStack()
        self._watch = Watch(effort.progress, self._budget)
        self._store: SearchStore | None = None
        self.covered: list[Covered] = []
        self.stopped: str | None = None

    def require_feasible(self, stages: Iterable[Stage]) -> None:
        """With a budget, only the first stage need be within reach."""
        seconds = [stage.seconds for stage in stages]
        total = f"The search may take about {duration_text(min(sum(seconds), 1e30))} of one core"
        if seconds and seconds[0] > _HOPELESS_SECONDS:
            raise LimitError(f"{total}, which is hopeless. Ask for lower orders.")
        if self._budget is None and sum(seconds) > MAX_UNASKED_SECONDS * self._jobs:
            raise LimitError(f"{total}. Lower --max-pulses, or give --budget, with --folder to go on from there later.")

    @contextmanager
    def searching(self) -> Iterator[None]:
        """The block ends early at Ctrl-C or at the end of the budget."""
        self._store = None if self._effort.folder is None else SearchStore(self._effort.folder)
        try:
            with self._stack:
                yield
        except OutOfTime:
            self.stopped = "budget"
        except KeyboardInterrupt:
            self.stopped = "interrupted"

    def _outcomes(self, stage: Stage, tasks: Iterable[Any], tick: Callable[[], None]) -> Iterator[tuple[Any, Outcome]]:
        if self._workers is None and (stage.task_count == 1 or self._jobs == 1):
            for task in tasks:
                tick()
                yield task, stage.work(task)
            return
        self._workers = self._workers or self._stack.enter_context(local_processes(self._jobs))
        is_own = self._effort.executor is None  # Our own pool is killed on the way out, and needs nothing cancelled.
        window = 4 * self._jobs if is_own else 1024
        with closing(completed(self._workers, stage.work, tasks, tick, window, cancel=not is_own)) as outcomes:
            yield from outcomes

    def run(self, stage: Stage) -> Covered:
        covered, done = Covered(stage.pulses, stage.family, stage.whole), 0

        def count(outcome: Outcome) -> None:
            nonlocal done
            done, covered.tried = done + 1, covered.tried + outcome[0]
            covered.left += outcome[1]

        def undone() -> Iterator[tuple[Any, ...]]:
            for task in map(stage.task, range(stage.task_count)):
                if self._store and (kept := self._store.result(task)):
                    count(kept)
                else:
                    yield task

        def tick() -> None:
            self._watch.report(f"{stage.pulses} pulses, {stage.family}", done / stage.task_count)

        self.covered.append(covered)
        for task, outcome in self._outcomes(stage, undone(), tick):
            count(outcome)
            if self._store:
                self._store.add(task, outcome)
        covered.finished = True
        return covered

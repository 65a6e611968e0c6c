"""Running the stages of a search on an executor, within a budget, and keeping what each covered."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ..support.display import Json
from ..support.errors import LimitError
from ..support.limits import MAX_UNASKED_SECONDS, positive_number
from ..support.runner import TaskRunner
from ..support.spelling import option
from ..support.tasks import OutOfTime, Progress, Watch, duration_text
from .store import SearchStore

_HOPELESS_SECONDS = 10 * 31_557_600
Stop = Literal["budget", "interrupted"]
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

    def to_json(self) -> Json:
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
        self._effort, self._tasks = effort, TaskRunner(effort.jobs, effort.executor)
        self._watch = Watch(effort.progress, self._budget)
        self._store: SearchStore | None = None
        self.covered: list[Covered] = []
        self.stopped: Stop | None = None

    def require_feasible(self, stages: Iterable[Stage]) -> None:
        """With a budget, only the first stage need be within reach."""
        seconds = [stage.seconds for stage in stages]
        total = f"The search may take about {duration_text(min(sum(seconds), 1e30))} of one core"
        if seconds and seconds[0] > _HOPELESS_SECONDS:
            raise LimitError(f"{total}, which is hopeless. Ask for lower orders.")
        if self._budget is None and sum(seconds) > MAX_UNASKED_SECONDS * self._tasks.jobs:
            raise LimitError(
                f"{total}. Lower {option('max_pulses')}, or give {option('budget')}, "
                f"with {option('folder')} to go on from there later."
            )

    @contextmanager
    def searching(self) -> Iterator[None]:
        """The block ends early at Ctrl-C or at the end of the budget."""
        self._store = None if self._effort.folder is None else SearchStore(self._effort.folder)
        try:
            with self._tasks:
                yield
        except OutOfTime:
            self.stopped = "budget"
        except KeyboardInterrupt:
            self.stopped = "interrupted"

    def _outcomes(self, stage: Stage, tasks: Iterable[Any], tick: Callable[[], None]) -> Iterator[tuple[Any, Outcome]]:
        if self._tasks.has_workers or (stage.task_count > 1 and self._tasks.jobs > 1):
            yield from self._tasks.results(stage.work, tasks, tick)
            return
        for task in tasks:
            tick()
            yield task, stage.work(task)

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

"""The one task runner, for searches and sweeps."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor
from contextlib import ExitStack
from functools import partial

from .limits import whole_number
from .spelling import in_a_command, spelled_for
from .tasks import Result, Task, completed, cores
from .workers import local_processes

_MOST_JOBS = 1024
_TASKS_OUT_FOR_A_JOB, _TASKS_OUT_ON_A_CLUSTER = 8, 1024


def _as_the_caller(command: bool, work: Callable[[Task], Result], task: Task) -> Result:
    """Errors on a worker name options as they would in the caller."""
    with spelled_for(command):
        return work(task)


class TaskRunner(ExitStack):
    """Runs tasks on the user's executor, or else on local processes, which last until the `with` block ends."""

    def __init__(self, jobs: int | None, executor: Executor | None) -> None:
        super().__init__()
        self.jobs = cores() if jobs is None else whole_number(jobs, "The number of jobs", 1, _MOST_JOBS)
        self._executor, self._is_own = executor, executor is None

    @property
    def has_workers(self) -> bool:
        return self._executor is not None

    def results(
        self, work: Callable[[Task], Result], tasks: Iterable[Task], tick: Callable[[], None], most: int = _MOST_JOBS
    ) -> Generator[tuple[Task, Result], None, None]:
        """Each task with its result, as they finish. At `most` so many processes are started."""
        if self._executor is None:
            self._executor = self.enter_context(local_processes(max(1, min(self.jobs, most))))
        window = _TASKS_OUT_FOR_A_JOB * self.jobs if self._is_own else _TASKS_OUT_ON_A_CLUSTER
        # Our own pool is killed on the way out, and loky prints a traceback if it then meets a cancelled task.
        cancel = not self._is_own
        results = completed(self._executor, partial(_as_the_caller, in_a_command(), work), tasks, tick, window, cancel)
        self.callback(results.close)
        return results

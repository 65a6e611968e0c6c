"""Watching long work: progress, time budgets, and running tasks on an executor."""

from __future__ import annotations

import gc
import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[str, float | None], None]
"""Called with what is being done and the fraction finished, or None where that is unknown."""


class OutOfTime(Exception):
    """The time budget has run out."""


class Watch:
    """Passes progress on, and stops the work by raising OutOfTime once the budget is spent."""

    def __init__(self, progress: Progress | None = None, budget: float | None = None) -> None:
        self._progress = progress
        self._deadline = time.monotonic() + (float("inf") if budget is None else budget)

    def remaining(self) -> float:
        return self._deadline - time.monotonic()

    def check(self) -> None:
        if self.remaining() < 0:
            raise OutOfTime

    def report(self, stage: str, fraction: float | None = None) -> None:
        self.check()
        if self._progress:
            self._progress(stage, fraction)


class _Ageing:
    """Python would search the objects of a large job once in each generation, and find no garbage among them.

    So they go straight into the oldest generation. Python does not count them there, so every few jobs it is searched.
    """

    MANY, BETWEEN_SEARCHES = 100_000, 3_000_000
    unsearched = 0

    @classmethod
    def skip_the_young_generations(cls) -> None:
        if (young := gc.get_count()[0]) < cls.MANY or gc.get_freeze_count():
            return
        gc.freeze()
        gc.unfreeze()
        cls.unsearched += young
        if cls.unsearched > cls.BETWEEN_SEARCHES:
            cls.unsearched = 0
            gc.collect()


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many objects and no garbage, which Python's collector would search again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            _Ageing.skip_the_young_generations()
            gc.enable()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def completed(
    executor: Executor,
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    tick: Callable[[], None],
    window: int = 1024,
    cancel: bool = True,
) -> Generator[tuple[Task, Result], None, None]:
    """Each task with its result, as they finish. At most `window` are out at once.

    `tick` is called several times a second. With `cancel`, unfinished tasks are cancelled if the caller stops early.
    """
    waiting = iter(tasks)
    running: dict[Future[Any], Task] = {}
    finished: SimpleQueue[Future[Any]] = SimpleQueue()
    try:
        while True:
            for task in islice(waiting, window - len(running)):
                future = executor.submit(function, task)
                running[future] = task
                future.add_done_callback(finished.put)
            if not running:
                return
            tick()
            try:
                future = finished.get(timeout=0.1)
            except Empty:
                continue
            yield running.pop(future), future.result()
    finally:
        for future in running if cancel else ():
            future.cancel()


def duration_text(seconds: float) -> str:
    for unit, size in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{float(f'{seconds / size:.2g}'):,.0f} {unit}"
    return f"{seconds:.0f} seconds"

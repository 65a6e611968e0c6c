"""Certifying a family of sequences over ranges."""

from __future__ import annotations

import os
import re
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import prod
from pathlib import Path

from ..certify.dispatch import program_of, prove_against
from ..certify.prover import check_options
from ..certify.pulses.model import ErrorModel
from ..formats.loading import load_source
from ..formats.options import Reading
from ..sequences.sequence import Sequence
from ..sequences.specs import joined_spec, parse_spec, printed_name, split_spec
from ..support.display import Json
from ..support.errors import InputError, printable, quote
from ..support.limits import order_to_follow, whole_number
from ..support.panels import Panel, Topic
from ..support.result import Rows, Tabular
from ..support.runner import TaskRunner
from ..support.tasks import Progress, Watch
from .sweep_store import SUMMARY, Store, Task, sealed

MAX_ENTRIES = 100_000
_SHOWN = 10


@dataclass(frozen=True, repr=False)
class Sweep(Tabular):
    """A row for each certified sequence, how many of them were there before, and why any others are undecided."""

    family: str
    folder: Path
    rows: list[Json]
    reused: int
    undecided: dict[str, str]

    def to_json(self) -> Json:
        return {**vars(self), "folder": str(self.folder)}

    def _csv_lines(self) -> Rows:
        """Every row, of which the other formats show the first few."""
        table = [["sequence", "pulses", "overall", "method", "orders"]]
        for row in self.rows:
            orders = ", ".join(f"{error} {order}" for error, order in row["orders"].items())
            table.append([row["sequence"], str(row["pulses"]), str(row["overall"]), row["method"], orders])
        return table

    def _topic(self) -> Topic:
        return Topic("sweep", [printed_name(row["sequence"]) for row in self.rows[:_SHOWN]])

    def _panels(self) -> list[Panel]:
        table = self._csv_lines()[: 1 + _SHOWN]
        notes = [f"... and {len(self.rows) - _SHOWN:,} more."] if len(self.rows) > _SHOWN else []
        notes += [f"Undecided: {spec}: {why}" for spec, why in list(self.undecided.items())[:_SHOWN]]
        counts = f"{len(self.rows):,} certified ({self.reused:,} kept from before), {len(self.undecided):,} undecided"
        return [
            Panel(
                printable(f"{self.family}: {counts}"), table, [*notes, printable(f"Summary: {self.folder / SUMMARY}")]
            )
        ]


def expand(family: str) -> list[str]:
    """The specs that a spec with ranges, such as qdd:1-24,1-24, stands for. A range of ur has its even numbers."""
    name, arguments = split_spec(str(family))
    parts = re.split("([0-9]{1,9})(?:-|\\.\\.)([0-9]{1,9})", arguments)
    ranges = [range(int(first), int(last) + 1) for first, last in zip(parts[1::3], parts[2::3])]
    ranges = [each[each.start % 2 :: 2] if name == "ur" else each for each in ranges]
    if not all(ranges):
        raise InputError(f"{quote(family)}: a range must run upwards. Example: qdd:1-24,1-24")
    whole_number(prod(map(len, ranges)), "The number of sequences in a sweep", 1, MAX_ENTRIES)
    filled = ("".join(f"{text}{n}" for text, n in zip(parts[::3], [*numbers, ""])) for numbers in product(*ranges))
    return [joined_spec(name, re.sub(r"(?<![0-9.])0+(?=[0-9])", "", each.upper())) for each in filled]


def _model(task: Task, qubits: int) -> ErrorModel:
    return ErrorModel.parse(task.against, task.shape, task.noise, qubits, task.weak_coupling)


def _tasks(family: str, asked: Task) -> list[Task]:
    """`asked` has the options as the user gave them. Equal questions get equal tasks."""
    specs = expand(family)
    # Sizes grow with every number, so the two ends show any fault.
    last, first = (
        load_source(parse_spec(spec), Reading(pulse_width=asked.pulse_width)) for spec in (specs[-1], specs[0])
    )
    model = _model(asked, first.qubits)
    if isinstance(last, Sequence) and model.ideal_noise:
        check_options(asked.method, None, last)
    elif asked.method == "nested":
        prove_against(last, model, method=asked.method)
    else:
        program_of(first)
    task = asked._replace(
        noise=",".join(model.noise.labels()) if model.noise and len(model.letters) < 4**first.qubits else None,
        against=None if model.sources == ["bath"] else ",".join(model.sources),
        shape=None if model.shape == "instant" else model.shape,
    )
    return [task._replace(spec=spec) for spec in specs]


def certify(task: Task, budget: float | None, force: bool) -> Json | str:
    """The sealed certificate, or why there is none. It runs on a worker, which writes no file."""
    try:
        loaded = load_source(parse_spec(task.spec), Reading(pulse_width=task.pulse_width))
        model = _model(task, loaded.qubits)
        result = prove_against(loaded, model, method=task.method, max_order=task.max_order, budget=budget, force=force)
        return sealed(task, loaded.pulse_count, result.certificate()) if result.proved else f"reached {result.brief()}."
    except InputError as error:
        return str(error)


def run_sweep(
    family: str,
    folder: str | os.PathLike[str],
    asked: Task,
    *,
    budget: float | None,
    force: bool,
    jobs: int | None,
    executor: Executor | None,
    progress: Progress | None,
) -> Sweep:
    check_options(asked.method, budget)
    if asked.max_order is not None:
        order_to_follow(asked.max_order)
    runner = TaskRunner(jobs, executor)
    tasks = _tasks(family, asked)
    store, watch = Store(folder, tasks), Watch(progress)
    todo = [task for task in tasks if task.file_name not in store.current]
    done, undecided = len(tasks) - len(todo), {}

    def report() -> None:
        watch.report(f"{done:,} of {len(tasks):,} sequences", done / len(tasks))

    try:
        with runner:
            for task, outcome in runner.results(partial(certify, budget=budget, force=force), todo, report, len(todo)):
                done += 1
                if isinstance(outcome, str):
                    undecided[task.spec] = outcome
                else:
                    store.add(task, outcome)
    except BaseException:
        with suppress(InputError):  # On a full disk, the first error is the one to show.
            store.write_summary()
        raise
    store.write_summary()
    rows = [store.rows[task.file_name] for task in tasks if task.file_name in store.current]
    in_order = {task.spec: undecided[task.spec] for task in tasks if task.spec in undecided}
    return Sweep(family, store.folder, rows, len(tasks) - len(todo), in_order)

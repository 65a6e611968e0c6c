"""Certifying a family of sequences over ranges."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from ..certify.prover import check_options, prove_orders
from ..pauli import Noise
from ..sequences.specs import parse_spec
from ..support.display import Tabular
from ..support.errors import InputError, LimitError, quote
from ..support.limits import whole_number
from ..support.tasks import Progress, Watch, completed, cores
from ..support.workers import local_processes
from .sweep_store import SUMMARY, Store, Task, sealed

MAX_ENTRIES = 100_000
_SHOWN = 10


@dataclass(frozen=True, repr=False)
class Sweep(Tabular):
    """A row for each certified sequence, how many of them were there before, and why any others are undecided."""

    family: str
    folder: Path
    rows: list[dict[str, Any]]
    reused: int
    undecided: dict[str, str]

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "folder": str(self.folder)}

    def _layout(self) -> tuple[str, list[list[str]], list[str]]:
        table = [["sequence", "pulses", "overall", "method", "orders"]]
        for row in self.rows[:_SHOWN]:
            orders = ", ".join(f"{error} {order}" for error, order in row["orders"].items())
            table.append([row["sequence"], str(row["pulses"]), str(row["overall"]), row["method"], orders])
        notes = [f"... and {len(self.rows) - _SHOWN:,} more."] * (len(self.rows) > _SHOWN)
        notes += [f"Undecided: {spec}: {why}" for spec, why in list(self.undecided.items())[:_SHOWN]]
        counts = f"{len(self.rows):,} certified ({self.reused:,} kept from before), {len(self.undecided):,} undecided"
        return f"{self.family}: {counts}", table, [*notes, f"Summary: {self.folder / SUMMARY}"]


def expand(family: str) -> list[str]:
    """The specs that a spec with ranges, such as qdd:1-24,1-24, stands for."""
    parts = re.split("([0-9]{1,9})(?:-|–|\\.\\.)([0-9]{1,9})", "".join(str(family).split()))
    ranges = [range(int(first), int(last) + 1) for first, last in zip(parts[1::3], parts[2::3])]
    if not all(ranges):
        raise InputError(f"{quote(family)}: a range must run upwards. Example: qdd:1-24,1-24")
    whole_number(prod(map(len, ranges)), "The number of sequences in a sweep", 1, MAX_ENTRIES)
    return ["".join(f"{text}{n}" for text, n in zip(parts[::3], [*numbers, ""])) for numbers in product(*ranges)]


def _tasks(family: str, method: str, letters: str | Iterable[str] | None, weak: bool) -> list[Task]:
    specs = expand(family)
    # Sizes grow with every number, so the two ends show any fault.
    last, first = parse_spec(specs[-1]), parse_spec(specs[0])
    check_options(method, None, last)
    noise = Noise.parse(letters, first.qubits)
    chosen = None if len(noise.letters) == 4**noise.qubits else ",".join(noise.labels())

    def normal(spec: str) -> str:
        name, colon, rest = spec.partition(":")
        return name.lower() + colon + re.sub("[0-9]+", lambda number: str(int(number[0])), rest.upper())

    return [Task(normal(spec), method, chosen, weak) for spec in specs]


def certify(task: Task, budget: float | None, force: bool) -> dict[str, Any] | str:
    """The sealed certificate, or why there is none. It runs on a worker, which writes no file."""
    try:
        sequence = parse_spec(task.spec)
        noise = Noise.parse(task.noise, sequence.qubits)
        result = prove_orders(sequence, noise, method=task.method, weak=task.weak_coupling, budget=budget, force=force)
    except LimitError as error:
        return str(error)
    return sealed(task, sequence.pulse_count, result.certificate()) if result.proved else f"reached {result.brief()}."


def run_sweep(
    family: str,
    folder: str | os.PathLike[str],
    *,
    method: str,
    noise: str | Iterable[str] | None,
    weak: bool,
    budget: float | None,
    force: bool,
    jobs: int | None,
    executor: Executor | None,
    progress: Progress | None,
) -> Sweep:
    check_options(method, budget)
    jobs = cores() if jobs is None else whole_number(jobs, "The number of jobs", 1, 1024)
    tasks = _tasks(family, method, noise, weak)
    store, watch = Store(folder, tasks), Watch(progress)
    todo = [task for task in tasks if task.file_name not in store.current]
    done, undecided = len(tasks) - len(todo), {}

    def report() -> None:
        watch.report(f"{done:,} of {len(tasks):,} sequences", done / len(tasks))

    try:
        with nullcontext(executor) if executor else local_processes(max(1, min(jobs, len(todo)))) as workers:
            work = partial(certify, budget=budget, force=force)
            # Our own pool is killed on the way out, and loky prints a traceback if it then meets a cancelled task.
            window = 1024 if executor else 8 * jobs
            with closing(completed(workers, work, todo, report, window, cancel=bool(executor))) as results:
                for task, outcome in results:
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
    return Sweep(family, store.folder, rows, len(tasks) - len(todo), undecided)

"""A sweep's folder: a marker, one sealed certificate for each result, and a summary (docs/guide/sweeps.md)."""

from __future__ import annotations

import json
import os
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from math import inf
from pathlib import Path
from typing import NamedTuple

from ..support.display import Json, csv_text, json_text
from ..support.errors import InputError
from ..support.storage import PARTIAL_SUFFIX, digest, mark_folder, write_atomically
from ..version import VERSION as ENGINE

MARKER, SUMMARY = ".qddsym-sweep", "summary.csv"
HEADER = {"format": "qddsym-sweep", "version": 1}
_ABANDONED_SECONDS = 60
_EARLIER_ENGINES = ("0.1.0", "0.2.0", "0.3.0")
"""Releases whose results still stand. Leave out any that is found to prove a false order."""


class Task(NamedTuple):
    """Everything that decides a result. `noise` is None for all letters."""

    spec: str
    method: str
    noise: str | None
    weak_coupling: bool
    against: str | None = None
    shape: str | None = None
    pulse_width: str | None = None
    max_order: int | None = None

    @property
    def pulse_options(self) -> Json:
        """Those that are given. A task with none is stored as it was in the first release."""
        return {key: getattr(self, key) for key in self._field_defaults if getattr(self, key) is not None}

    def to_json(self) -> Json:
        required = {key: value for key, value in self._asdict().items() if key not in self._field_defaults}
        return required | self.pulse_options

    @property
    def file_name(self) -> str:
        parts = [self.spec]
        if self.method != "auto":
            parts.append(self.method)
        if self.noise:
            parts.append(f"noise-{self.noise}")
        if self.weak_coupling:
            parts.append("weak")
        parts += (f"{key}-{value}" for key, value in self.pulse_options.items())
        stem = re.sub(r"[^\w.+-]", lambda sign: "_" if sign[0] in ":," else f"%{ord(sign[0]):02X}", ".".join(parts))
        return f"{stem if len(stem) < 120 else f'{stem[:90]}.{digest(stem)[:24]}'}.json"


def sealed(task: Task, pulse_count: int, certificate: Json) -> Json:
    """The certificate with the task, the version that proved it, and a digest of it all."""
    record = {**certificate, "sweep": {"task": task.to_json(), "engine": ENGINE, "pulse_count": pulse_count}}
    return {**record, "sha256": digest(record)}


def _order(entry: Json) -> int | str:
    if entry["order"] is not None:
        return int(entry["order"])
    return "all" if entry["status"] == "exact" else f"{entry['lower']} or more"


def _overall(record: Json) -> int | str:
    if "overall" not in record:  # An existence certificate, whose orders are all exact here.
        return min(int(entry["order"]) for entry in record["orders"].values())
    if record["overall"] is not None:
        return int(record["overall"])
    return _order(min(record["orders"].values(), key=lambda entry: entry.get("lower", inf)))


def summary_row(record: Json) -> Json:
    task = Task(**record["sweep"]["task"])
    return {
        "sequence": task.spec,
        "pulses": record["sweep"]["pulse_count"],
        "overall": _overall(record),
        "orders": {error: _order(entry) for error, entry in record["orders"].items()},
        "method": "+".join(sorted({entry.get("method", "direct") for entry in record["orders"].values()})),
        "noise": task.noise or "all",
        "weak_coupling": task.weak_coupling,
        **task.pulse_options,
        "certificate": task.file_name,
    }


class Store:
    """`rows` has the summary of each intact result in the folder; `current` names those that need no new proof."""

    def __init__(self, folder: str | os.PathLike[str], tasks: Iterable[Task]) -> None:
        self.folder = Path(folder)
        self.rows: dict[str, Json] = {}
        self.current: set[str] = set()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._claim(task.file_name for task in tasks)
            for path in self.folder.iterdir():
                self._take_stock(path)
        except OSError as error:
            raise InputError(f"Cannot use {self.folder} as the sweep's folder: {error.strerror}.") from None

    def _claim(self, names: Iterable[str]) -> None:
        marker = self.folder / MARKER
        if not marker.exists():
            for name in (SUMMARY, *names):
                if (self.folder / name).exists():
                    raise InputError(
                        f"{self.folder} is not a sweep's folder, and its {name} would be lost. Use another."
                    )
        mark_folder(marker, HEADER, "sweep")

    def _take_stock(self, path: Path) -> None:
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            if path.name.startswith(".qddsym-") and path.suffix == PARTIAL_SUFFIX:
                if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:  # A younger one may be another run's.
                    path.unlink()
            elif path.suffix == ".json":
                record = json.loads(path.read_bytes())
                if record.pop("sha256") == digest(record) and summary_row(record)["certificate"] == path.name:
                    self._note(record)

    def _note(self, record: Json) -> None:
        row = summary_row(record)
        self.rows[row["certificate"]] = row
        if record["sweep"]["engine"] in (ENGINE, *_EARLIER_ENGINES):
            self.current.add(row["certificate"])

    def add(self, task: Task, record: Json) -> None:
        write_atomically(self.folder / task.file_name, json_text(record))
        self._note(record)

    def write_summary(self) -> None:
        def natural(name: str) -> list[str]:
            return [part.zfill(9) for part in re.split("([0-9]+)", name)]

        rows = [self.rows[name] for name in sorted(self.rows, key=natural)]
        errors = sorted({error for row in rows for error in row["orders"]}, key=lambda error: (len(error), error))
        options = [key for key in Task._field_defaults if any(key in row for row in rows)]
        columns = [
            "sequence",
            *errors,
            "overall",
            "pulses",
            "method",
            "noise",
            "weak_coupling",
            *options,
            "certificate",
        ]
        lines = (map((row | row["orders"]).get, columns) for row in rows)
        write_atomically(self.folder / SUMMARY, csv_text([columns, *lines]))

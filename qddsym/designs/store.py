"""A search's folder: a marker, and one sealed file for each finished task (docs/guide/design.md)."""

from __future__ import annotations

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..support.errors import InputError
from ..support.storage import digest, mark_folder, write_atomically

MARKER = ".qddsym-search"
HEADER = {"format": "qddsym-search", "version": 1}


class SearchStore:
    """A task is a tuple of JSON values that decides its result. So searches can share a folder."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            mark_folder(self._folder / MARKER, HEADER, "search")
        except OSError as error:
            raise InputError(f"Cannot use {self._folder} as the search's folder: {error.strerror}.") from None

    def _path(self, task: tuple[object, ...]) -> Path:
        return self._folder / f"{type(task).__name__.lower()}-{digest(task)[:32]}.json"

    def result(self, task: tuple[object, ...]) -> Any:
        """None if it is missing or damaged."""
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            record = json.loads(self._path(task).read_bytes())
            if record["sha256"] == digest([task, record["result"]]):
                return record["result"]
        return None

    def add(self, task: tuple[object, ...], result: object) -> None:
        record = {"task": task, "result": result, "sha256": digest([task, result])}
        write_atomically(self._path(task), json.dumps(record) + "\n")

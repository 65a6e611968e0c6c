"""A search's folder: a marker, and one sealed file for each finished task (docs/guide/design.md)."""

from __future__ import annotations

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..support.errors import InputError
from ..support.storage import write_atomically

MARKER = ".qddsym-search"
HEADER = {"format": "qddsym-search", "version": 1}


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class SearchStore:
    """A task is a tuple of JSON values that decides its result. So searches can share a folder."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not (self._folder / MARKER).exists():
                write_atomically(self._folder / MARKER, json.dumps(HEADER) + "\n")
            with suppress(ValueError):  # A damaged marker says nothing, and every file is judged by itself anyway.
                if json.loads((self._folder / MARKER).read_bytes()) != HEADER:
                    raise LookupError
        except OSError as error:
            raise InputError(f"Cannot use {self._folder} as the search's folder: {error.strerror}.") from None
        except LookupError:
            raise InputError(f"{self._folder} holds a search in a format that only a later qddsym reads.") from None

    def _path(self, task: tuple[Any, ...]) -> Path:
        return self._folder / f"{type(task).__name__.lower()}-{_digest(task)[:32]}.json"

    def result(self, task: tuple[Any, ...]) -> Any:
        """None if it is missing or damaged."""
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            record = json.loads(self._path(task).read_bytes())
            if record["sha256"] == _digest([task, record["result"]]):
                return record["result"]
        return None

    def add(self, task: tuple[Any, ...], result: Any) -> None:
        record = {"task": task, "result": result, "sha256": _digest([task, result])}
        write_atomically(self._path(task), json.dumps(record) + "\n")

"""Atomic file writes."""

import os
import stat
from pathlib import Path

from .errors import InputError

PARTIAL_SUFFIX = ".partial"


def check_writable(path: str | os.PathLike[str], spare: str | None = None) -> None:
    """Refuse an impossible destination, or the input file `spare`, before the work that would fill it."""
    target = Path(path)
    if spare and os.path.isfile(spare) and os.path.isfile(target) and target.samefile(spare):
        raise InputError(f"Cannot write {target}: it is the input, which would be lost. Give another name.")
    if os.path.isdir(target):
        raise InputError(f"Cannot write {target}: it is a folder. Give a file name.")
    if not os.path.isdir(target.parent):
        raise InputError(f"Cannot write {target}: the folder {target.parent} does not exist.")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Leave either the old file or the whole new one, whatever happens midway."""
    check_writable(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # A pipe or a device must be written to, never replaced.
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None


def _replace(target: Path, data: bytes) -> None:
    partial = target.with_name(f".qddsym-{os.urandom(8).hex()}{PARTIAL_SUFFIX}")
    try:
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            partial.chmod(stat.S_IMODE(target.stat().st_mode))
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)

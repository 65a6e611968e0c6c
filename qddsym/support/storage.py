"""Reading files within the limit, and writing them atomically."""

import hashlib
import json
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError, LimitError, printable
from .limits import MAX_FILE_BYTES

PARTIAL_SUFFIX = ".partial"


def read_bytes(path: str, advice: str) -> bytes:
    name = printable(path)
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{name:.200}: {getattr(error, 'strerror', None) or error}. {advice}") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"{name}: the file is over the limit of {MAX_FILE_BYTES >> 20} MiB.")
    return data


def check_writable(path: str | os.PathLike[str], *inputs: object) -> None:
    """Refuse an impossible destination, or one of the input files, before the work that would fill it."""
    target = Path(path)
    files = (each for each in inputs if isinstance(each, str | os.PathLike) and os.path.isfile(each))
    if os.path.isfile(target) and any(map(target.samefile, files)):
        raise InputError(f"Cannot write {target}: it is the input, which would be lost. Give another name.")
    _check_place(target)
    if os.path.isfile(target) or not os.path.exists(target):
        with _writing(path):
            with suppress(FileNotFoundError):
                target.stat()  # Its name may be too long.
            probe = _partial_beside(Path(os.path.realpath(target)))
            probe.touch()
            probe.unlink()


@contextmanager
def _writing(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None


def _partial_beside(target: Path) -> Path:
    return target.with_name(f".qddsym-{os.urandom(8).hex()}{PARTIAL_SUFFIX}")


def _check_place(target: Path) -> None:
    if os.path.isdir(target):
        raise InputError(f"Cannot write {target}: it is a folder. Give a file name.")
    if not os.path.isdir(target.parent):
        raise InputError(f"Cannot write {target}: the folder {target.parent} does not exist.")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Leave either the old file or the whole new one, whatever happens midway."""
    _check_place(Path(path))
    data = content.encode() if isinstance(content, str) else content
    with _writing(path):
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # A pipe or a device must be written to, never replaced.
        else:
            _replace(Path(os.path.realpath(path)), data)


def _replace(target: Path, data: bytes) -> None:
    partial = _partial_beside(target)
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


def digest(content: object) -> str:
    """That of a JSON value. It seals the results in a folder, and names their files."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def mark_folder(marker: Path, header: Mapping[str, object], job: str) -> None:
    """Write the marker of a folder's format if it is missing, and refuse one of another format."""
    if not marker.exists():
        write_atomically(marker, json.dumps(header) + "\n")
    try:
        found = json.loads(marker.read_bytes())
    except ValueError:  # A damaged marker says nothing, and every result is judged by itself anyway.
        return
    if found != header:
        raise InputError(f"{marker.parent} holds a {job} in a format that only a later qddsym reads.")

"""A cache for compiled code that cannot fail. It builds on private parts of Numba, so nothing may depend on it."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from numba.core import caching, serialize


@cache
def _digest_of_sources(folder: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))).hexdigest()


class _SealedCode(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Machine code with its digest. Numba itself would run a damaged copy, and crash the process."""

    def reduce(self, result: object) -> tuple[bytes, bytes]:
        code = serialize.dumps(super().reduce(result))
        return hashlib.sha256(code).digest(), code

    def rebuild(self, context: object, sealed: tuple[bytes, bytes]) -> object:
        digest, code = sealed
        if hashlib.sha256(code).digest() != digest:
            raise ValueError("the cached code is damaged")
        return super().rebuild(context, serialize.pickle.loads(code))


class CodeCache(caching.FunctionCache):  # type: ignore[misc]
    """It never fails. It goes stale when any file in the function's folder changes, so a kernel may span several."""

    _impl_class = _SealedCode

    def __init__(self, function: Callable[..., object], on_a_miss: Callable[[], None]) -> None:
        super().__init__(function)
        self._sources, self._on_a_miss = _digest_of_sources(Path(inspect.getfile(function)).parent), on_a_miss

    def _index_key(self, signature: object, codegen: object) -> object:
        return super()._index_key(signature, codegen), self._sources

    def load_overload(self, *arguments: object) -> object:
        try:
            found = super().load_overload(*arguments)
        except Exception:  # A damaged file can fail in any way.
            found = None
            with suppress(OSError):
                self.flush()
        if found is None:
            self._on_a_miss()
        return found

    def save_overload(self, *arguments: object) -> None:
        with suppress(Exception):  # The disk may be full, or the index damaged. The next process compiles again.
            super().save_overload(*arguments)

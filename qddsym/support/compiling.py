"""Compiling with Numba, whatever state its cache is in."""

import hashlib
import inspect
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, serialize

Function = TypeVar("Function", bound=Callable[..., Any])


def inlined(function: Function) -> Function:
    """For a small function that only compiled code calls."""
    return cast(Function, numba.njit(inline="always", error_model="numpy", _nrt=False)(function))


def helper(function: Function) -> Function:
    """For a larger one. It may not make arrays, which spares it from counting references to those that it gets."""
    return cast(Function, numba.njit(error_model="numpy", _nrt=False)(function))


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


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """It never fails. It goes stale when any file in the function's folder changes, so a kernel may span several."""

    _impl_class = _SealedCode

    def __init__(self, function: Callable[..., object], notice: str | None) -> None:
        super().__init__(function)
        self._sources, self._notice = _digest_of_sources(Path(inspect.getfile(function)).parent), notice

    def _index_key(self, signature: object, codegen: object) -> object:
        return super()._index_key(signature, codegen), self._sources

    def load_overload(self, signature: object, context: object) -> object:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # A damaged file can fail in any way.
            found = None
            with suppress(OSError):
                self.flush()
        if found is None and self._notice:
            logging.getLogger("qddsym").warning(self._notice)
        return found

    def save_overload(self, signature: object, result: object) -> None:
        with suppress(Exception):  # The disk may be full, or the index damaged. The next process compiles again.
            super().save_overload(signature, result)


def compiled(function: Function, notice: str | None = None) -> Function:
    """For a function that Python calls. All that it calls must be in its own folder.

    The `notice` is logged when it has to be compiled.
    """
    native = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # There is no folder that a cache can be written to.
        native._cache = _Cache(function, notice)
    return cast(Function, native)

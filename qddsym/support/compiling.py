"""Compiling with Numba, whatever state its cache is in."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
_LOG = logging.getLogger("qddsym")


def inlined(function: Function) -> Function:
    """For a small function that only compiled code calls."""
    return cast(Function, numba.njit(inline="always", error_model="numpy", _nrt=False)(function))


def helper(function: Function) -> Function:
    """For a larger one. It may not make arrays, which spares it from counting references to those that it gets."""
    return cast(Function, numba.njit(error_model="numpy", _nrt=False)(function))


def _attach_a_cache(native: Any, function: Callable[..., object], on_a_miss: Callable[[], None]) -> str | None:
    """Returns why there is none, if so."""
    try:
        from .code_cache import CodeCache

        if not hasattr(native, "_cache"):
            raise AttributeError("_cache")
        native._cache = CodeCache(function, on_a_miss)
    except RuntimeError:
        return "no folder for a cache can be written. Set NUMBA_CACHE_DIR to one that can."
    except Exception:  # A later Numba may have changed its private parts in any way.
        return f"qddsym cannot use the cache of Numba {numba.__version__}."
    return None


@cache
def _say_once(line: str) -> None:
    _LOG.warning(line)


def compiled(function: Function, notice: str | None = None) -> Function:
    """For a function that Python calls. All that it calls must be in its own folder.

    The `notice` is logged when it has to be compiled for the cache.
    """
    native = numba.njit(nogil=True, error_model="numpy")(function)
    if obstacle := _attach_a_cache(native, function, lambda: _LOG.warning(notice) if notice else None):
        _say_once(f"Each run will compile its code again, which takes up to half a minute: {obstacle}")
    return cast(Function, native)

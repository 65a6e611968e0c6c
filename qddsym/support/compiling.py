"""Compiling with Numba, whatever state its cache is in."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def inlined(function: Function) -> Function:
    """For a small function that only compiled code calls."""
    return cast(Function, numba.njit(inline="always", error_model="numpy", _nrt=False)(function))


def helper(function: Function) -> Function:
    """For a larger one. It may not make arrays, which spares it from counting references to those that it gets."""
    return cast(Function, numba.njit(error_model="numpy", _nrt=False)(function))


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a function that Python calls. It must raise nothing, and all that it calls must be in its own file."""
    try:
        native = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # There is no folder that a cache can be written to.
        native = numba.njit(nogil=True, error_model="numpy")(function)

    def call(*arguments: Any) -> Any:
        try:
            return native(*arguments)
        except Exception:  # Its cache is damaged, which can fail in any way.
            native.recompile()  # This empties the cache.
            return native(*arguments)

    return call

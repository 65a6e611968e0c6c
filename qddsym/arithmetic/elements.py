"""What the algorithms that run over any ring may do with its elements."""

from typing import Any, Protocol


class Element(Protocol):
    """An exact number, a residue, a ball or a polynomial. Each kind also mixes with int."""

    def __add__(self, other: Any, /) -> Any: ...

    def __sub__(self, other: Any, /) -> Any: ...

    def __mul__(self, other: Any, /) -> Any: ...

    def __neg__(self) -> Any: ...

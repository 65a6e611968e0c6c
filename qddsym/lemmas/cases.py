"""The cases that a statement's check yields, and how each is decided."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq_mpoly

from ..arithmetic.exact import Exact
from ..certify.requests import parse_request
from ..pauli import Noise, parse_pauli
from ..sequences.sequence import Sequence
from ..support.errors import InputError
from .routes import Exactly, Numerically

_EXACT_NUMBERS = (int, Fraction, Exact, fmpq_mpoly)


class Undecided(Exception):
    """A case can be neither proved nor refuted."""


@dataclass(frozen=True)
class Case(ABC):
    """One instance of a claim. `where` names it in a counterexample."""

    where: str

    def is_empty(self) -> bool:
        """Whether it says nothing, and so is not counted."""
        return False

    @abstractmethod
    def failure(self, route: Exactly) -> str | None:
        """None if the case holds exactly, or else what refutes it."""

    @abstractmethod
    def residual(self, route: Numerically) -> Any:
        """How far mpmath is from confirming the case, or None if it evaluates nothing."""


def _differ(left: Any, right: Any) -> bool:
    """Numbers of different kinds are compared by their difference."""
    if isinstance(left, str) or isinstance(right, str):
        return bool(left != right)
    return bool(left - right)


def _leaves(left: Any, right: Any, place: str = "") -> Iterator[tuple[str, Any, Any]]:
    """The matching entries of two nested lists, with their positions."""
    if isinstance(left, list | tuple) and isinstance(right, list | tuple):
        yield f"{place} in the number of entries", len(left), len(right)
        for number, pair in enumerate(zip(left, right), 1):
            yield from _leaves(*pair, f"{place}.{number}" if place else f" in entry {number}")
    else:
        yield place, left, right


def _require_exact(*values: Any) -> None:
    for value in values:
        if not isinstance(value, (*_EXACT_NUMBERS, str)):
            raise Undecided(f"a {type(value).__name__} is not an exact number")


def _is_mpf(value: Any) -> bool:
    return hasattr(value, "_mpf_")


def _short(value: Any) -> str:
    text = str(value)
    return text if len(text) <= 80 else f"about {float(value):.6g}" if isinstance(value, Exact) else f"{text:.77}..."


@dataclass(frozen=True)
class Equal(Case):
    left: Any
    right: Any

    def is_empty(self) -> bool:
        return all(isinstance(side, list | tuple) and not side for side in (self.left, self.right))

    def failure(self, route: Exactly) -> str | None:
        for place, left, right in _leaves(self.left, self.right):
            _require_exact(left, right)
            if _differ(left, right):
                return f"{_short(left)} ≠ {_short(right)}{place}"
        return None

    def residual(self, route: Numerically) -> Any:
        pairs = (pair for _, *pair in _leaves(self.left, self.right) if any(map(_is_mpf, pair)))
        numbers = ((route.number(left), route.number(right)) for left, right in pairs)
        return max((abs(left - right) / max(1, abs(left)) for left, right in numbers), default=None)


def equal(where: str, left: Any, right: Any) -> Case:
    """State that two numbers, texts, or nested lists of them are equal.

    Args:
        where: Names the case in a counterexample.
        left: One side.
        right: The other.

    Returns:
        A case for a check to yield.

    Examples:
        >>> from qddsym import lemmas
        >>> case = lemmas.equal("UDD", sum(qddsym.udd(4).intervals), 1)
        >>> qddsym.prove(lemmas.claim("mine", "It holds.")(lambda math, top: [case]))["mine"].status
        'proved'
    """
    return Equal(where, left, right)


def vanish(where: str, values: Iterable[Any]) -> Case:
    """State that all of some numbers are zero.

    Args:
        where: Names the case in a counterexample.
        values: Exact numbers.

    Returns:
        A case for a check to yield.

    Examples:
        >>> from qddsym import lemmas
        >>> case = lemmas.vanish("echo", [qddsym.coefficient("hahn", "z").value])
        >>> qddsym.prove(lemmas.claim("mine", "It holds.")(lambda math, top: [case]))["mine"].status
        'proved'
    """
    listed = list(values)
    return Equal(where, listed, [0] * len(listed))


@dataclass(frozen=True)
class Nonzero(Case):
    values: list[Any]

    def failure(self, route: Exactly) -> str | None:
        _require_exact(*self.values)
        return None if any(self.values) else "it is exactly zero"

    def residual(self, route: Numerically) -> Any:
        return 0 if any(_is_mpf(value) and abs(value) * 10**route.digits > 1 for value in self.values) else None


def nonzero(where: str, *values: Any) -> Case:
    """State that at least one of some numbers is not zero.

    Args:
        where: Names the case in a counterexample.
        *values: Exact numbers.

    Returns:
        A case for a check to yield.

    Examples:
        >>> from qddsym import lemmas
        >>> case = lemmas.nonzero("echo", qddsym.coefficient("hahn", "z0").value)
        >>> qddsym.prove(lemmas.claim("mine", "It holds.")(lambda math, top: [case]))["mine"].status
        'proved'
    """
    return Nonzero(where, list(values))


@dataclass(frozen=True)
class HasOrder(Case):
    sequence: Sequence
    error: str
    order: int
    exactly: bool
    noise: Noise
    method: str

    def failure(self, route: Exactly) -> str | None:
        result = route.orders(self.sequence, self.noise, self.method)
        entry = result[self.error]
        if entry.upper is not None and entry.upper < self.order:
            value = result.witness_value(self.error)
            return f"the {self.error} order is below {self.order}, since a_{entry.witness} = {value}"
        if self.exactly and entry.lower > self.order:
            return f"the {self.error} order is {entry.bounds_text()}, not {self.order}"
        if entry.lower < self.order or (self.exactly and entry.order is None):
            raise Undecided(f"the {self.error} order is only known to be {entry.bounds_text()}")
        return None

    def residual(self, route: Numerically) -> Any:
        sums = route.word_sums(self.sequence, self.noise, self.order)
        return sums and max(map(abs, sums[parse_pauli(self.error)]), default=None)


def has_order(
    sequence: Sequence,
    error: str,
    order: int,
    *,
    exactly: bool = False,
    noise: str | Iterable[str] | None = None,
    method: str = "auto",
) -> Case:
    """State that a sequence has at least some order.

    Args:
        sequence: Ideal Pauli pulses.
        error: The error type, such as "Z".
        order: The least order.
        exactly: Also state that the order is no higher.
        noise: The Paulis through which the bath couples. By default, all.
        method: As for `qddsym.orders`.

    Returns:
        A case for a check to yield.

    Examples:
        >>> from qddsym import lemmas
        >>> case = lemmas.has_order(qddsym.udd(4), "Z", 5)
        >>> qddsym.prove(lemmas.claim("mine", "It holds.")(lambda math, top: [case]))["mine"].status
        'refuted'
    """
    if not isinstance(sequence, Sequence):
        raise InputError("has_order takes a Sequence, such as qddsym.qdd(2, 3) or qddsym.load(path).")
    letters = Noise.parse(noise, sequence.qubits)
    ((name, least),) = parse_request({error: order}, letters).items()
    return HasOrder(sequence.name, sequence, name, least, exactly, letters, method)

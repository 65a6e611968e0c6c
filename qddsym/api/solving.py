"""Solving for the symbols in a sequence's lengths."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..certify.requests import parse_request
from ..formats.loading import load_with_symbols
from ..formats.options import Reading
from ..pauli import Noise
from ..sequences.symbolic import SymbolicSequence
from ..support.errors import InputError
from ..support.limits import positive_number
from ..support.spelling import advice, option
from ..support.tasks import Progress, Watch
from .types import Letters, Names, SequenceLike

if TYPE_CHECKING:
    from .results import Solutions

DEFAULT_BUDGET = 60.0


def solve(
    sequence: SymbolicSequence | SequenceLike,
    order: int | str | Mapping[str, int],
    *,
    noise: Letters = None,
    weak_coupling: bool = False,
    symbols: Names = None,
    budget: float | None = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> Solutions:
    """Find every choice of a sequence's symbols for which its lengths are positive and it has these orders.

    Args:
        sequence: One whose lengths hold symbols, as `from_delays` makes it from sympy's, or the path of a table.
        order: The least order of every error type, or of some, as in "X=2,Z=3".
        noise: The Paulis through which the bath couples, such as "Z". By default, all.
        weak_coupling: Count only the terms that are linear in the coupling to the bath.
        symbols: The names in a file that are symbols, such as "a,b".
        budget: After so many seconds, stop and return the conditions. None sets no limit.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        The exact solutions, and whether they are all, or there are none, or infinitely many.

    Examples:
        >>> from sympy import Rational, Symbol
        >>> a, half = Symbol("a"), Rational(1, 2)
        >>> qddsym.solve(qddsym.from_delays([a, half - a, half - a, a], "XXX"), 3, noise="Z").solutions
        [{a: (2 - sqrt(2))/4}]
    """
    from ..solving.solver import solve_lengths

    loaded = load_with_symbols(sequence, Reading(symbols=symbols))
    if not isinstance(loaded, SymbolicSequence):
        how = advice(f"Name them with {option('symbols', 'a,b')}.", "Give sympy's symbols to from_delays.")
        raise InputError(f"{loaded.name} has no symbols to solve for. {how}")
    letters, weak = Noise.parse(noise, loaded.qubits), bool(weak_coupling)
    seconds = None if budget is None else positive_number(budget, option("budget"))
    return solve_lengths(loaded, parse_request(order, letters, weak), letters, weak, Watch(progress, seconds))

"""From the orders that are asked for to polynomial conditions, and from their zeros to proved sequences."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from math import gcd

from ..arithmetic.exact import Exact
from ..arithmetic.formulas import Formula
from ..certify.prover import prove_orders
from ..certify.requests import shortfalls
from ..coefficients.in_symbols import WordPolynomials
from ..pauli import Noise, parse_pauli
from ..refinement.algebra import in_closed_form
from ..refinement.conditions import Conditions
from ..sequences.sequence import Sequence
from ..sequences.symbolic import SymbolicSequence
from ..support.errors import LimitError
from ..support.limits import MAX_UNKNOWNS, whole_number
from ..support.tasks import OutOfTime, Watch
from .results import Solution, Solutions
from .systems import System


def _primitive(formula: Formula) -> Formula:
    common = gcd(*(whole for whole, _ in formula.terms)) * (1 if formula.terms[0][0] > 0 else -1)
    return Formula(tuple((whole // common, monomial) for whole, monomial in formula.terms))


def _solution(
    symbolic: SymbolicSequence, values: list[Exact], wanted: dict[str, int], noise: Noise, weak: bool
) -> Solution:
    """The usual prover confirms what the elimination found."""
    numbers = dict(zip(symbolic.names, map(in_closed_form, values)))
    sequence = symbolic.subs(numbers)
    if not isinstance(sequence, Sequence):
        raise ArithmeticError("a solution leaves a symbol open")
    orders = prove_orders(replace(sequence, name=f"{symbolic.name}, solved"), noise, weak=weak)
    if missed := shortfalls(orders, wanted):
        raise ArithmeticError(f"the prover refutes a solution: {missed[0]}")
    return Solution(symbolic, numbers, orders)


def solve_lengths(
    sequence: SymbolicSequence, wanted: dict[str, int], noise: Noise, weak: bool, watch: Watch
) -> Solutions:
    whole_number(len(sequence.names), "The number of symbols", 1, MAX_UNKNOWNS)
    orders = dict.fromkeys(noise.types(weak), 0) | {parse_pauli(error): order for error, order in wanted.items()}
    words = Conditions(sequence.frame_bits, noise, weak, orders).words[1:]
    polynomials = WordPolynomials(sequence)
    polynomials.require_within_limit(max(orders.values()))
    scalars = polynomials.scalars
    nonzero = (each for each in map(polynomials.of, words) if not each.is_zero())
    conditions = {_primitive(scalars.formula(each)): each for each in nonzero}
    result = Solutions(sequence, wanted, noise.labels(), weak, list(conditions))
    try:
        with suppress(OutOfTime):
            system = System(scalars, list(conditions.values()), polynomials.lengths, watch)
            status, points = system.decide()
            names = [factor.text for factor, _ in scalars.variables]
            by_name = (dict(zip(names, system.values(each))) for each in points)
            values = sorted([own[name] for name in sequence.names] for own in by_name)
            found = [_solution(sequence, own, wanted, noise, weak) for own in values]
            if status == "all":
                return replace(result, status=status, solutions=found)
            reason = "the real solutions of these conditions could not be counted" if status == "undecided" else None
            return replace(result, status=status, example=found[0] if found else None, obstacle=reason)
    except LimitError as error:
        return replace(result, obstacle=f"a solution is too large to write down: {str(error).rstrip('.')}")
    return replace(result, obstacle="the budget ran out")

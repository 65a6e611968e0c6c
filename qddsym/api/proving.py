"""Orders, coefficients, certificates and statements."""

from __future__ import annotations

import logging
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Final, Literal, TypedDict, Unpack, overload

from ..certify.dispatch import prove_against
from ..certify.prover import check_options
from ..certify.results import Orders
from ..coefficients.coefficient import Coefficient, coefficient_of
from ..formats.loading import Loaded
from ..pauli import Noise
from ..sequences.symbolic import SymbolicSequence
from ..support.display import Json
from ..support.errors import InputError
from ..support.limits import digit_count, order_to_follow, whole_number
from ..support.panels import Panel
from ..support.result import Tabular
from ..support.spelling import in_a_command, option
from ..support.tasks import Progress, Watch
from .loading import load, load_ideal, load_with_model
from .types import File, HamiltonianLike, Letters, Method, Names, SequenceLike, Shape, Time

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import sympy

    from ..averaging.evolutions import Evolution
    from ..coefficients.in_symbols import SymbolicCoefficient
    from ..lemmas import Statement
    from .results import PulseOrders, Sweep, Verdicts


class _ProofOptions(TypedDict, total=False):
    method: Method
    noise: Letters
    weak_coupling: bool
    pulse_width: Time | None
    hamiltonian: HamiltonianLike | None
    operators: Names
    max_order: int | None
    budget: float | None
    force: bool
    executor: Executor | None
    progress: Progress | None


@overload
def orders(
    sequence: SequenceLike,
    *,
    against: Literal["bath"] | None = None,
    shape: Literal["instant"] | None = None,
    **options: Unpack[_ProofOptions],
) -> Orders: ...
@overload
def orders(
    sequence: SequenceLike, *, against: Letters = None, shape: Shape | None = None, **options: Unpack[_ProofOptions]
) -> PulseOrders: ...
def orders(
    sequence: SequenceLike,
    *,
    method: Method = "auto",
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: Shape | None = None,
    pulse_width: Time | None = None,
    hamiltonian: HamiltonianLike | None = None,
    operators: Names = None,
    max_order: int | None = None,
    budget: float | None = None,
    force: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Orders:
    """Prove the order of each error type.

    A type has the order N if all its terms up to degree N vanish, and one of degree N+1 does not.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.
        method: How the lower bounds are proved: by the "nested" theorem, by "direct" computation, or "auto".
        noise: The Paulis through which the bath couples, such as "Z" or "ZI,IZ,ZZ". By default, all.
        weak_coupling: Count only the terms that are linear in the coupling to the bath.
        against: Any of "bath" (the default), "flip" (a wrong angle in every pulse) and "detuning".
        shape: "instant" (the default), "square", or "any" for the orders that hold whatever the shape is.
        pulse_width: The duration of a π pulse. The gaps of a spec add up to 1.
        hamiltonian: Your own, as for `magnus`, in place of the general bath. The orders hold for all its values.
        operators: The names in it that are operators of the bath, such as "H,V".
        max_order: Under pulse errors or a Hamiltonian, follow a type with no surviving term at least this far.
        budget: Stop a proof after so many seconds, with the bounds reached by then.
        force: Start a proof even if it should take over half an hour.
        executor: Runs the parts of a direct proof for ideal pulses.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        A mapping from each error type to its `Order`. Under pulse errors it is a `PulseOrders`, with the leading terms.

    Examples:
        >>> qddsym.orders("qdd:3,8")["Z"].order
        7
        >>> qddsym.orders("xy4", against="flip").leading_term("Z")
        'π²ε²/2'
    """
    if hamiltonian is not None or operators is not None:
        from ..averaging.orders import hamiltonian_orders

        check_options(method, budget)
        given = {"against": against, "noise": noise, "weak_coupling": weak_coupling, "method": method == "nested"}
        if hamiltonian is not None and (unfit := [name for name, value in given.items() if value]):
            raise InputError(f"{option('hamiltonian')} is the whole model, so {option(unfit[0])} does not go with it.")
        loaded = load(sequence, pulse_width=pulse_width)
        evolution = _evolution(loaded, hamiltonian, operators, shape, Watch(progress, budget))
        return hamiltonian_orders(loaded, evolution, None if max_order is None else order_to_follow(max_order))
    loaded, model = load_with_model(sequence, against, shape, pulse_width, noise, weak_coupling)
    result = prove_against(
        loaded,
        model,
        method=method,
        max_order=max_order,
        budget=budget,
        force=force,
        executor=executor,
        progress=progress,
    )
    if loaded.rounding and result.proved and model.shape != "any":
        from ..numerics.rounding import rounding_remark

        result.rounding = rounding_remark(result, model, Watch(progress))
    return result


def _evolution(loaded: Loaded, hamiltonian: object, operators: object, shape: object, watch: Watch) -> Evolution:
    from ..averaging.evolutions import Evolution
    from ..averaging.hamiltonians import needs_spins
    from ..averaging.requests import checked_shape, chosen_hamiltonian

    if needs_spins(hamiltonian):
        raise InputError('"dipolar" couples many spins. For what survives of it, use magnus.')
    return Evolution(loaded, chosen_hamiltonian(loaded, hamiltonian, operators, None), checked_shape(shape), watch)


def hamiltonian_types(loaded: Loaded, hamiltonian: object, operators: object, shape: object) -> Noise:
    """A noise whose types are those that `orders` reports under this Hamiltonian."""
    from ..averaging.orders import error_types

    return error_types(_evolution(loaded, hamiltonian, operators, shape, Watch()))


@overload
def coefficient(sequence: SequenceLike, word: str) -> Coefficient: ...


@overload
def coefficient(sequence: SymbolicSequence, word: str) -> SymbolicCoefficient: ...


def coefficient(sequence: SequenceLike | SymbolicSequence, word: str) -> Coefficient | SymbolicCoefficient:
    """Compute one Dyson coefficient exactly.

    The word λn…λ1 has the coefficient ∫ f_λn(t_n) … f_λ1(t_1) over 1 ≥ t_n ≥ … ≥ t_1 ≥ 0.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.
        word: Letters from 0, x, y and z, with the latest in time first. On several qubits, Paulis are joined by dots.

    Returns:
        Its closed form, digits and LaTeX. It is false only if it is exactly zero. For lengths with symbols, its `value`
            is a sympy expression.

    Examples:
        >>> qddsym.coefficient("qdd:2,2", "x00").exact
        '5/1024'
    """
    if isinstance(sequence, SymbolicSequence):
        from ..coefficients.in_symbols import symbolic_coefficient

        return symbolic_coefficient(sequence, word)
    return coefficient_of(load_ideal(sequence, "A Dyson coefficient"), word)


def polynomial(sequence: SequenceLike, word: str) -> sympy.Expr:
    """Write a Dyson coefficient as a polynomial in the durations of the intervals.

    Its symbols go by layer. Lengths that form a nested Uhrig sequence have several layers, even if they were only
    meant as dummies, and s_1 is then a whole block. To choose the symbols yourself, give them to `from_delays`, and
    use `coefficient`.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.
        word: Letters from 0, x, y and z, with the latest in time first. On several qubits, Paulis are joined by dots.

    Returns:
        A sympy expression in the outer intervals s_j and the inner intervals st_k, which the paper calls s̃_k.

    Examples:
        >>> qddsym.polynomial("udd:1", "z")
        s_1 - s_2
    """
    from ..coefficients.symbolic import meaning_of_symbols, polynomial_of

    loaded = load_ideal(sequence, "A Dyson coefficient")
    if loaded.spec is None and not in_a_command() and (meaning := meaning_of_symbols(loaded)):
        warnings.warn(meaning, stacklevel=2)
    return polynomial_of(loaded, word)


@dataclass(frozen=True)
class Verification(Tabular):
    """The checker's answer. `status` is "verified", "refused" or "unreadable"; only the first is true."""

    status: Literal["verified", "refused", "unreadable"]
    message: str

    def __bool__(self) -> bool:
        return self.status == "verified"

    def to_json(self) -> Json:
        return {"status": self.status, "message": self.message}

    def _panels(self) -> list[Panel]:
        return [Panel("The checker's verdict", [["status", "message"], [self.status, self.message]], [])]


_VERDICTS: Final = ("verified", "refused", "unreadable")
"""By the checkers' exit status."""


def verify(certificate: File | Mapping[str, Any]) -> Verification:
    """Check a certificate again, with a checker that shares no code with the prover.

    Args:
        certificate: The path of a certificate, or its content.

    Returns:
        The verdict, which is true only if the certificate is verified.

    Examples:
        >>> qddsym.verify(qddsym.orders("xy8").certificate()).status
        'verified'
    """
    from .. import checker, existence_checker, pulse_checker

    try:
        content = (
            checker.read_file(os.fspath(certificate)) if isinstance(certificate, str | os.PathLike) else certificate
        )
    except checker.Unreadable as error:
        return Verification("unreadable", str(error))
    kind = content.get("format") if isinstance(content, Mapping) else None
    if kind == existence_checker.FORMAT:
        code, message = existence_checker.judge(content)
    else:
        own = pulse_checker if kind in pulse_checker.FORMATS else checker
        code, message = own.judge(content, logging.getLogger("qddsym").info)
    return Verification(_VERDICTS[code], message)


def sweep(
    family: str,
    folder: File,
    *,
    method: Method = "auto",
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: Shape | None = None,
    pulse_width: Time | None = None,
    max_order: int | None = None,
    budget: float | None = None,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Certify every sequence of a family, and keep the certificates in a folder.

    Args:
        family: A spec with ranges, such as "qdd:1-24,1-24".
        folder: Where the results go. Those that are there already are not proved again.
        method: How the lower bounds are proved: by the "nested" theorem, by "direct" computation, or "auto".
        noise: The Paulis through which the bath couples, such as "Z" or "ZI,IZ,ZZ". By default, all.
        weak_coupling: Count only the terms that are linear in the coupling to the bath.
        against: Any of "bath" (the default), "flip" (a wrong angle in every pulse) and "detuning".
        shape: "instant" (the default), "square", or "any" for the orders that hold whatever the shape is.
        pulse_width: The duration of a π pulse. The gaps of a spec add up to 1.
        max_order: Under pulse errors, follow a type with no surviving term at least this far.
        budget: Stop a proof after so many seconds, with the bounds reached by then.
        force: Start a proof even if it should take over half an hour.
        jobs: The number of processes. By default, one for each core.
        executor: Runs the tasks in place of those processes.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        A row for each certified sequence, and the reason for any that stayed undecided.

    Examples:
        >>> [row["orders"]["Z"] for row in qddsym.sweep("udd:1-3", "grid", noise="Z").rows]
        [1, 2, 3]
    """
    from ..sweeps.running import run_sweep
    from ..sweeps.sweep_store import Task

    letters, sources = (each if each is None or isinstance(each, str) else ",".join(each) for each in (noise, against))
    width = None if pulse_width is None else "".join(str(pulse_width).split())
    asked = Task(family, method, letters, bool(weak_coupling), sources, shape, width, max_order)
    return run_sweep(family, folder, asked, budget=budget, force=force, jobs=jobs, executor=executor, progress=progress)


def prove(
    *statements: str | Statement, max: int | None = None, digits: int | None = None, progress: Progress | None = None
) -> Verdicts:
    """Check statements of Kuo and Lidar's paper, or your own.

    Args:
        *statements: Their names, or statements made with `qddsym.lemmas.claim`. With none, all are checked.
        max: The end of each range that is checked.
        digits: Also evaluate each case with mpmath, to so many digits.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        A mapping from each name to its verdict, which names the range that it holds for.

    Examples:
        >>> qddsym.prove("lemma-4", max=4)["lemma-4"].status
        'proved'
    """
    from ..lemmas import catalogue, statement
    from ..report.verdicts import Verdicts

    top = None if max is None else whole_number(max, option("max"), 1, statement.MAX_TOP)
    digits = None if digits is None else digit_count(digits)
    return Verdicts(map(statement.Judge(top, digits, Watch(progress)).verdict, catalogue.statements(*statements)))

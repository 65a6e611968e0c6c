"""Orders, coefficients, certificates and statements."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..certify.dispatch import prove_against
from ..certify.results import Orders
from ..coefficients.coefficient import Coefficient, coefficient_of
from ..support.limits import digit_count, whole_number
from ..support.tasks import Progress, Watch
from .loading import File, Letters, load_ideal, load_with_model

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..lemmas import Statement
    from ..report.verdicts import Verdicts
    from ..sweeps.running import Sweep


def orders(
    sequence: Any,
    *,
    method: str = "auto",
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    max_order: int | None = None,
    budget: float | None = None,
    force: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Orders:
    """The proved order of each error type.

    `against` lists any of "bath" (the default), "flip" and "detuning", and `shape` is "instant" or "square". A type
    with no surviving term is followed to at least `max_order`. `method` is "auto", "nested" or "direct". A very long
    proof starts only with `force`, or with a `budget` in seconds, after which the bounds reached are returned. The
    primes of a direct proof for ideal pulses run on `executor`.
    """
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
    if loaded.rounding and result.proved:
        from ..numerics.rounding import rounding_remark

        result.rounding = rounding_remark(result, model, Watch(progress))
    return result


def coefficient(sequence: Any, word: str) -> Coefficient:
    """The exact Dyson coefficient of a word such as "x0y", whose leftmost letter is the latest in time."""
    return coefficient_of(load_ideal(sequence, "A Dyson coefficient"), word)


def polynomial(sequence: Any, word: str) -> Any:
    """The coefficient as a sympy polynomial in the outer lengths s_j and the inner lengths st_k (s̃_k)."""
    from ..coefficients.symbolic import polynomial_of

    return polynomial_of(load_ideal(sequence, "A Dyson coefficient"), word)


@dataclass(frozen=True)
class Verification:
    """The checker's answer. `status` is "verified", "refused" or "unreadable"; only the first is true."""

    status: str
    message: str

    def __bool__(self) -> bool:
        return self.status == "verified"


def verify(certificate: File | Mapping[str, Any]) -> Verification:
    """Re-check a certificate, given as a path or as a dict, with the independent checker of its kind."""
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
        own = pulse_checker if kind in (pulse_checker.FORMAT, pulse_checker.BUNDLE) else checker
        code, message = own.judge(content, logging.getLogger("qddsym").info)
    return Verification(checker.VERDICTS[code].lower(), message)


def sweep(
    family: str,
    folder: File,
    *,
    method: str = "auto",
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    max_order: int | None = None,
    budget: float | None = None,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Certify a spec with ranges, such as "qdd:1-24,1-24", into a folder. Finished results there are kept."""
    from ..sweeps.running import run_sweep
    from ..sweeps.sweep_store import Task

    letters, sources = (each if each is None or isinstance(each, str) else ",".join(each) for each in (noise, against))
    width = None if pulse_width is None else "".join(str(pulse_width).split())
    asked = Task(family, method, letters, bool(weak_coupling), sources, shape, width, max_order)
    return run_sweep(family, folder, asked, budget=budget, force=force, jobs=jobs, executor=executor, progress=progress)


def prove(
    *statements: str | Statement, max: int | None = None, digits: int | None = None, progress: Progress | None = None
) -> Verdicts:
    """Check statements, given by name or made with `qddsym.lemmas.claim`. With none, check the whole paper.

    `max` replaces the end of each range. With `digits`, mpmath evaluates each check again.
    """
    from ..lemmas import catalogue, statement
    from ..report.verdicts import Verdicts

    top = None if max is None else whole_number(max, "--max", 1, statement.MAX_TOP)
    digits = None if digits is None else digit_count(digits)
    return Verdicts(map(statement.Judge(top, digits, Watch(progress)).verdict, catalogue.statements(*statements)))

"""Finding sequences."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack, overload

from ..certify.requests import Request
from ..pauli import Noise
from ..quantities.times import split_unit
from ..support.errors import InputError, quote
from ..support.limits import positive_number, whole_number
from ..support.spelling import option, options
from ..support.tasks import Progress
from .types import File, Letters, Number, Time

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from .results import Design, NestedDesign, PhaseDesign, TimesDesign

Needs = str | Mapping[str, int]
_NESTED_SECONDS = 60


def _shortest(min_interval: Time | None, duration: Time | None) -> float | None:
    from ..formats import clock

    if min_interval is None:
        return None
    if duration is None and split_unit(min_interval)[1]:
        raise InputError(
            f"The interval {quote(min_interval)} needs the total time too. Example: {option('duration', '2us')}"
        )
    shortest = float(clock.time_ratio(min_interval, "The shortest interval", 1 if duration is None else duration))
    if positive_number(shortest, "The shortest interval") > 1:
        raise InputError(
            f"The shortest interval is over the total time. Give a fraction of it, or {option('duration')}."
        )
    return shortest


def _refuse(reason: str, **unused: object) -> None:
    if given := [option(name) for name, value in unused.items() if value is not None and value is not False]:
        raise InputError(f"{reason} Leave out {' and '.join(given)}.")


class _Limits(TypedDict, total=False):
    qubits: int | None
    max_pulses: int | None
    duration: Time | None
    budget: float | None
    progress: Progress | None


class _Bath(_Limits, total=False):
    noise: Letters
    min_interval: Time | None


class _Search(_Limits, total=False):
    whole: int | None
    folder: File | None
    jobs: int | None
    executor: Executor | None


class _TimesSearch(_Bath, _Search, total=False):
    weak_coupling: bool


class _PhaseSearch(_Search, total=False):
    phase_step: Number | None


class _AnyDesign(_TimesSearch, _PhaseSearch, total=False):
    search: bool
    need: Needs | None


@overload
def design(order: Request | None = None, **options: Unpack[_Bath]) -> NestedDesign: ...
@overload
def design(order: Request, *, search: Literal[True], **options: Unpack[_TimesSearch]) -> TimesDesign: ...
@overload
def design(*, need: Needs, **options: Unpack[_PhaseSearch]) -> PhaseDesign: ...
@overload
def design(order: Request | None = None, **options: Unpack[_AnyDesign]) -> Design: ...
def design(
    order: Request | None = None,
    *,
    noise: Letters = None,
    qubits: int | None = None,
    max_pulses: int | None = None,
    min_interval: Time | None = None,
    duration: Time | None = None,
    budget: float | None = None,
    search: bool = False,
    weak_coupling: bool = False,
    need: Needs | None = None,
    phase_step: Number | None = None,
    whole: int | None = None,
    folder: File | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Design:
    """Find the sequence with the fewest pulses that meets a request, and prove that it does.

    There are three ways to ask. `design(order)` chooses among nested Uhrig sequences. `design(order, search=True)`
    tries any Pauli pulses at any times. `design(need=…)` tries the phases of equally spaced π pulses.

    Args:
        order: The least orders, as in "X=3,Y=3,Z=7", or one for every type. Without it, the highest that the limits
            allow.
        noise: The Paulis through which the bath couples, such as "Z" or "ZI,IZ,ZZ". By default, all.
        qubits: By default, as many as the Paulis named have.
        max_pulses: The most pulses allowed.
        min_interval: The shortest interval allowed: a fraction of the total time or, with `duration`, a time.
        duration: The total time.
        budget: Return the best so far after so many seconds. Ctrl-C does the same in a search.
        search: Try any Pauli pulses at any times, on one qubit.
        weak_coupling: Count only the terms that are linear in the coupling to the bath.
        need: Orders against pulse errors, as in "bath=2,flip+detuning*=3". A star stands for square pulses.
        phase_step: The grid of phases for `need`, in degrees.
        whole: Try every candidate of up to so many pulses, and after that only symmetric ones.
        folder: Keep a search's work here, and go on from it.
        jobs: The number of processes. By default, one for each core.
        executor: Runs the tasks in place of those processes.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        A `NestedDesign`, `TimesDesign` or `PhaseDesign`. Each has `status`, `sequence` and `save_certificate`.

    Examples:
        >>> found = qddsym.design("X=3,Y=3,Z=7")
        >>> found.status, found.pulse_count
        ('proved', 28)
    """
    from ..designs.running import Effort

    shortest, effort = _shortest(min_interval, duration), Effort(budget, jobs, executor, folder, progress)
    most = None if max_pulses is None else whole_number(max_pulses, "The pulse budget", 0, 10**12)
    whole = None if whole is None else whole_number(whole, option("whole"), 0, 10**12)
    if qubits != 1 and (search or need is not None):
        _refuse("The searches are on one qubit.", qubits=qubits)
    if need is not None:
        from ..designs.phases.search import search_phases

        unused: dict[str, object] = {
            "order": order,
            "noise": noise,
            "weak_coupling": weak_coupling,
            "min_interval": min_interval,
        }
        _refuse(f"{option('need')} names the errors and their orders itself, for equal gaps.", **unused)
        return search_phases(need, phase_step, most, whole, effort)
    _refuse(f"Only {option('need')} searches phases.", phase_step=phase_step)
    if search:
        from ..designs.times.search import search_times

        if order is None:
            raise InputError(f"A search needs the orders wanted. Example: {options(order=3, search=True)}")
        return search_times(order, Noise.parse(noise, 1), bool(weak_coupling), most, shortest, whole, effort)
    from ..designs.nested import find_design, with_shorter

    unused = {"weak_coupling": weak_coupling, "whole": whole, "folder": folder, "jobs": jobs, "executor": executor}
    _refuse(f"Without {option('search')} or {option('need')}, design only chooses among nested sequences.", **unused)
    seconds = _NESTED_SECONDS if budget is None else budget
    found = find_design(
        order, noise, qubits=qubits, max_pulses=most, shortest=shortest, budget=seconds, progress=progress
    )
    return with_shorter(found, shortest)

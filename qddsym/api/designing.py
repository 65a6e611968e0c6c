"""Finding sequences."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..certify.results import Request
from ..pauli import Noise
from ..quantities.times import split_unit
from ..support.errors import InputError, quote
from ..support.limits import positive_number, whole_number
from ..support.tasks import Progress
from .loading import File, Letters

if TYPE_CHECKING:
    from concurrent.futures import Executor

_NESTED_SECONDS = 60


def _shortest(min_interval: object, duration: object) -> float | None:
    from ..formats import clock

    if min_interval is None:
        return None
    if duration is None and split_unit(min_interval)[1]:
        raise InputError(f"The interval {quote(min_interval)} needs the total time too. Example: --duration 2us")
    shortest = float(clock.time_ratio(min_interval, "The shortest interval", 1 if duration is None else duration))
    if positive_number(shortest, "The shortest interval") > 1:
        raise InputError("The shortest interval is longer than the total time. Give a fraction of it, or --duration.")
    return shortest


def _refuse(reason: str, **options: object) -> None:
    if given := [
        f"--{name.replace('_', '-')}" for name, value in options.items() if value is not None and value is not False
    ]:
        raise InputError(f"{reason} Leave out {' and '.join(given)}.")


def design(
    order: Request | None = None,
    *,
    noise: Letters = None,
    qubits: int | None = None,
    max_pulses: int | None = None,
    min_interval: object = None,
    duration: object = None,
    budget: float | None = None,
    search: bool = False,
    weak_coupling: bool = False,
    need: str | Mapping[str, int] | None = None,
    phase_step: object = None,
    whole: int | None = None,
    folder: File | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Any:
    """The nested Uhrig sequence with the fewest pulses that has at least these orders, such as "X=3,Y=3,Z=7".

    `min_interval` is a fraction of the total time or, with `duration`, a time. Without `order`, the request
    is the highest order against every error that `max_pulses` and `min_interval` allow.

    With `search`, any Pauli pulses at any times are tried. With `need`, such as "bath=2,flip+detuning*=3", the phases
    of equally spaced π pulses are. Both try every candidate of up to `whole` pulses, keep their work in `folder`, and
    return the best so far after `budget` seconds or at Ctrl-C.
    """
    from ..designs.running import Effort

    shortest, effort = _shortest(min_interval, duration), Effort(budget, jobs, executor, folder, progress)
    most = None if max_pulses is None else whole_number(max_pulses, "The pulse budget", 0, 10**12)
    whole = None if whole is None else whole_number(whole, "--whole", 0, 10**12)
    if qubits != 1 and (search or need is not None):
        _refuse("The searches are on one qubit.", qubits=qubits)
    if need is not None:
        from ..designs.phases.search import search_phases

        unused = {"order": order, "noise": noise, "weak_coupling": weak_coupling, "min_interval": min_interval}
        _refuse("--need names the errors and their orders itself, for equal gaps.", **unused)
        return search_phases(need, phase_step, most, whole, effort)
    _refuse("Only --need searches phases.", phase_step=phase_step)
    if search:
        from ..designs.times.search import search_times

        if order is None:
            raise InputError("--search needs the orders wanted. Example: --order 3 --search")
        return search_times(order, Noise.parse(noise, 1), bool(weak_coupling), most, shortest, whole, effort)
    from ..designs.nested import find_design, with_shorter

    unused = {"weak_coupling": weak_coupling, "whole": whole, "folder": folder, "jobs": jobs, "scheduler": executor}
    _refuse("Without --search or --need, design only chooses among nested sequences.", **unused)
    seconds = _NESTED_SECONDS if budget is None else budget
    found = find_design(
        order, noise, qubits=qubits, max_pulses=most, shortest=shortest, budget=seconds, progress=progress
    )
    return with_shorter(found, shortest)

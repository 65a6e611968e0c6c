"""Choosing the engine: Pauli frames where they suffice, and the series of the whole program elsewhere."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..pauli import Noise
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..support.errors import InputError
from ..support.limits import MAX_PULSES, whole_number
from ..support.spelling import option
from ..support.tasks import Progress, Watch
from .prover import check_options, prove_orders
from .pulses.model import ErrorModel
from .results import Orders

if TYPE_CHECKING:
    from concurrent.futures import Executor


def frame_noise(loaded: Sequence | Program, model: ErrorModel) -> Noise | None:
    """The noise, if Pauli frames answer the question."""
    return model.ideal_noise if isinstance(loaded, Sequence) else None


def reported_types(loaded: Sequence | Program, model: ErrorModel) -> tuple[Noise, bool]:
    """A noise whose types are those of the result, and whether it counts under weak coupling."""
    noise = frame_noise(loaded, model)
    return (noise, model.weak) if noise else (Noise.parse(None, 1), False)


def program_of(loaded: Sequence | Program) -> Program:
    """Refuses a long sequence before its program is built."""
    if loaded.qubits > 1:
        raise InputError(
            f"Pulse errors and shapes are modelled on one qubit, but {loaded.name} is on {loaded.qubits}. "
            f"Leave out {option('against')} and {option('shape')}, or choose a qubit of a file with {option('qubit')}."
        )
    whole_number(loaded.pulse_count, "The number of pulses under this error model", 0, MAX_PULSES)
    return loaded.program


def prove_against(
    loaded: Sequence | Program,
    model: ErrorModel,
    *,
    method: str = "auto",
    max_order: int | None = None,
    overall_only: bool = False,
    budget: float | None = None,
    force: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Orders:
    if isinstance(loaded, Sequence) and (noise := model.ideal_noise):
        return prove_orders(
            loaded,
            noise,
            method=method,
            weak=model.weak,
            budget=budget,
            force=force,
            executor=executor,
            progress=progress,
        )
    from .pulses.prover import prove_pulse_orders

    check_options(method, budget)
    if method == "nested":
        raise InputError(
            f"The nested theorem is about ideal Pauli pulses and the bath. Use {option('method', 'auto')}."
        )
    watch, may_be_long = Watch(progress, budget), force or budget is not None
    return prove_pulse_orders(program_of(loaded), model, max_order, overall_only, may_be_long, watch)

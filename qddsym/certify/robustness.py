"""Error models by their short names, such as flip+detuning*, and a sequence's overall order under one."""

from __future__ import annotations

from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..support.errors import InputError, quote
from ..support.tasks import Progress
from .dispatch import program_of, prove_against
from .pulses.model import SOURCES, ErrorModel
from .results import Orders

COLUMNS = ("dephasing", "bath", "flip", "detuning*", "flip+detuning*", "bath*")
"""Those of the table of robustness."""
_NAMES = ("flip", "detuning", "dephasing", "bath")


def canonical_name(name: str) -> str:
    """A sum of sources, with a star for square pulses. Dephasing is the bath with the letter Z alone."""
    parts = name.lower().removesuffix("*").split("+")
    if not set(parts) <= set(_NAMES):
        raise InputError(
            f"{quote(name)} is not an error model. "
            f"Join any of {', '.join(_NAMES)} with +, and end with * for square pulses."
        )
    kept = (each for each in _NAMES if each in parts and not (each == "dephasing" and "bath" in parts))
    return "+".join(kept) + "*" * name.endswith("*")


def named_model(name: str) -> ErrorModel:
    parts = canonical_name(name).removesuffix("*").split("+")
    sources = [each if each in SOURCES else "bath" for each in parts]
    return ErrorModel.parse(sources, "square" if name.endswith("*") else None, "Z" if "dephasing" in parts else None)


def overall_orders(loaded: Sequence | Program, model: ErrorModel, progress: Progress | None = None) -> Orders | None:
    """None where the error needs time to act, and instant pulses with no gaps give it none."""
    if model.feels_time and model.shape == "instant" and not program_of(loaded).duration:
        return None
    return prove_against(loaded, model, overall_only=True, progress=progress)

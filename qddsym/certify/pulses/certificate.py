"""Writing pulse certificates. docs/reference/certificates.md gives the format; pulse_checker.py reads it."""

import re
from functools import cache

from ...arithmetic.angles import Angle
from ...sequences.program import Program
from ...support.display import Json
from ..certificate import number_text
from .model import Step, has_wide_pulses

FORMAT = "qddsym-pulse-certificate"
SHAPE_FORMAT = "qddsym-shape-certificate"
VERSION = 1
_KNOWN_TO_THE_CHECKER = (
    "phases:[0-9]{1,3}(,[0-9]{1,3}){0,63}|" + r"(hahn|xx|xpxm|xy4|xy8|xy16|kdd|edd)(-[0-9]+)?|(ur|cp|cpmg):[0-9]+"
)


def _step_record(step: Step) -> Json:
    record: Json = {"length": number_text(step.length), "widths": str(step.widths)}
    if rotation := step.rotation:
        axis = [number_text(part) for part in rotation.axis(Angle.cos_sin)]
        record |= {"axis": axis, "angle": str(rotation.angle.half_turns), "driven": rotation.driven}
    return record


def _checkable_spec(program: Program) -> str | None:
    return program.spec if re.fullmatch(_KNOWN_TO_THE_CHECKER, program.spec or "") else None


def shape_certificate(program: Program, steps: tuple[Step, ...], summary: Json) -> Json:
    """The orders for any shape depend on the phases alone."""
    return {
        "format": SHAPE_FORMAT,
        "version": VERSION,
        "spec": _checkable_spec(program),
        "name": program.name,
        **{key: summary[key] for key in ("times", "span", "overall", "orders") if key in summary},
        "phases": [str(step.rotation.phase.half_turns) for step in steps if step.rotation],
    }


def pulse_certificate(program: Program, steps: tuple[Step, ...], summary: Json) -> Json:
    record = cache(_step_record)
    return {
        "format": FORMAT,
        "version": VERSION,
        "spec": _checkable_spec(program),
        "name": program.name,
        **summary,
        "shape": "square" if has_wide_pulses(steps) else "instant",
        "steps": [dict(record(step)) for step in steps],
    }

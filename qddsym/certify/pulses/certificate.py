"""Writing pulse certificates. docs/reference/certificates.md gives the format; pulse_checker.py reads it."""

from functools import cache

from ...arithmetic.angles import Angle
from ...sequences.program import Program
from ...support.display import Json
from ..certificate import number_text
from .model import Step, has_wide_pulses

FORMAT = "qddsym-pulse-certificate"
SHAPE_FORMAT = "qddsym-shape-certificate"
VERSION = 1


def _step_record(step: Step) -> Json:
    record: Json = {"length": number_text(step.length), "widths": str(step.widths)}
    if rotation := step.rotation:
        axis = [number_text(part) for part in rotation.axis(Angle.cos_sin)]
        record |= {"axis": axis, "angle": str(rotation.angle.half_turns), "driven": rotation.driven}
    return record


def _checkable_spec(program: Program, records: list[Json] | None = None) -> str | None:
    """Its spec, if the checker knows that name, and finds it in these steps."""
    from ... import pulse_checker

    if program.spec is None:
        return None
    try:
        if records is None:
            pulse_checker.named_phases(program.spec)
        else:
            pulse_checker.check_name(program.spec, pulse_checker.read_steps(records))
    except (pulse_checker.Refused, pulse_checker.Unreadable):
        return None
    return program.spec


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
    records = [dict(record) for record in map(cache(_step_record), steps)]
    return {
        "format": FORMAT,
        "version": VERSION,
        "spec": _checkable_spec(program, records),
        "name": program.name,
        **summary,
        "shape": "square" if has_wide_pulses(steps) else "instant",
        "steps": records,
    }

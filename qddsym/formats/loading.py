"""One way in for every form of sequence. The readers are slow to import, and a spec needs none of them."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from typing import Any

from ..quantities.times import pulse_width_in
from ..sequences.program import Program, Timing
from ..sequences.sequence import Sequence
from ..sequences.specs import names_a_family, parse_spec
from ..sequences.symbolic import SymbolicSequence
from ..support.errors import InputError, located
from ..support.spelling import option
from .options import Reading
from .signatures import looks_like_qasm

Loaded = Sequence | Program
"""A Sequence wherever the pulses are ideal Paulis. Either has the whole story as its `program`."""


def load_source(source: Any, reading: Reading) -> Loaded:
    return without_symbols(load_with_symbols(source, reading))


def without_symbols(loaded: Loaded | SymbolicSequence) -> Loaded:
    if isinstance(loaded, SymbolicSequence):
        raise loaded.refusal()
    return loaded


def _require_no_symbols(name: str, reading: Reading) -> None:
    if reading.symbols is not None:
        raise InputError(f"{name} is not a table of delays or times, so {option('symbols')} does not apply.")


def load_with_symbols(source: Any, reading: Reading) -> Loaded | SymbolicSequence:
    if isinstance(source, SymbolicSequence):
        if reading.pulse_width is not None:
            raise source.refusal()
        return source
    if isinstance(source, str) and not os.path.isfile(source) and not looks_like_qasm(source):
        # A pipe is no regular file, and a missing file must not be reported as a bad spec.
        like_a_path = os.path.exists(source) or re.search(r"[/\\]|\.[A-Za-z]", source)
        if not like_a_path or (":" in source and names_a_family(source)):
            source = parse_spec(source)
    if isinstance(source, Sequence | Program):
        reading.require_no_circuit_options(source.name)
        _require_no_symbols(source.name, reading)
        return source if reading.pulse_width is None else _with_pulse_width(source, reading.pulse_width)
    from .readers import schedule_of
    from .recognition import recognise

    schedule = schedule_of(source, reading)
    shown = schedule.read_as() if schedule.is_table else None
    if schedule.symbolic:
        return replace(schedule.symbolic, timing=Timing(read_as=shown))
    if not schedule.had_symbols:
        _require_no_symbols(schedule.name, reading)
    if reading.duration is not None and not schedule.had_symbols and not reading.rescales:
        schedule.require_duration(reading.duration)
    loaded = recognise(schedule, reading.tolerance, reading.exact)
    return replace(loaded, timing=replace(loaded.timing or Timing(), read_as=shown)) if shown else loaded


def _with_pulse_width(loaded: Loaded, width: object) -> Loaded:
    from .recognition import recognise
    from .schedule import widened

    program = loaded.program
    with located(program.name):
        number = pulse_width_in(width, program.unit)
    if number is None or all(each.width is not None or not each.driven for each in program.rotations):
        return replace(loaded, notes=(*loaded.notes, "The pulses have widths of their own, which are kept."))
    wide = recognise(widened(program, number), exact=True)
    notes = tuple(dict.fromkeys(loaded.notes + wide.notes if loaded.timing else loaded.notes))
    written = replace(wide.program, spec=program.spec, timing=loaded.timing, notes=notes)
    return written if isinstance(wide, Program) else replace(wide, written=written, timing=loaded.timing, notes=notes)

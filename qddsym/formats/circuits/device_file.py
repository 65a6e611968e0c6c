"""Device files and Qiskit targets (docs/reference/audit.md)."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from fractions import Fraction
from functools import partial
from math import lcm
from typing import TYPE_CHECKING, Any

from ...circuits.device import Device, Key, Rate, key_text, plain_number
from ...circuits.estimate import READERS
from ...quantities.times import SECONDS, time_unit, to_time
from ...support.display import Json
from ...support.errors import InputError, LimitError, located, printable, quote
from ...support.limits import MAX_TIME
from ...support.storage import read_bytes
from ..json_input import parse_json
from ..tables.cells import decode

if TYPE_CHECKING:
    from qiskit.transpiler import InstructionDurations, Target

FORMAT = "qddsym-device"
VERSION = 2
_KEYS = ("format", "version", "name", "unit", "dt", "durations", "coupling", "alignment", "min_delay", *READERS)
_REMARKS = re.compile(r"[_$#]?(comments?|notes?|remarks?|descriptions?)", re.IGNORECASE)
_EXAMPLE = 'Example: {"unit": "dt", "durations": {"x": 256, "ecr 1 0": 2400}, "coupling": [[0, 1]]}'


def _in_ticks(seconds: float, tick: float | None) -> Fraction:
    """Rounded to whole ticks, as Qiskit's own scheduler rounds. With no tick, it stays in seconds."""
    return Fraction(round(seconds / tick) if tick else f"{seconds:.15g}")


def _from_target(target: Target) -> Device:
    tick, durations, errors = target.dt, dict[Key, Fraction](), dict[tuple[int, ...], float]()
    for name, on_qubits in target.items():
        for qubits, properties in on_qubits.items():
            if (seconds := getattr(properties, "duration", None)) is not None:
                durations[name, tuple(qubits or ())] = _in_ticks(seconds, tick)
            if name == "x" and (error := getattr(properties, "error", None)) is not None:
                errors[tuple(qubits or ())] = float(error)
    edges = target.build_coupling_map()
    alignment = lcm(target.pulse_alignment, target.acquire_alignment, target.granularity)
    return Device(
        name="the target",
        unit="dt" if tick else "s",
        durations=durations,
        coupling=None if edges is None else frozenset((min(edge), max(edge)) for edge in edges.get_edges()),
        tick=Fraction(repr(float(tick))) if tick else None,
        alignment=Fraction(alignment) if tick else None,
        min_delay=Fraction(target.min_length if tick else 0),
        rates={"pulse_error": errors} if errors else {},
        basis=frozenset(target.operation_names),
    )


def _from_durations(given: InstructionDurations) -> Device:
    """From Qiskit's InstructionDurations, whose entries each have their own unit."""
    if given.duration_by_name_qubits_params:
        raise InputError("The InstructionDurations has lengths that depend on parameters, which are not read.")
    entries = {(name, ()): entry for name, entry in given.duration_by_name.items()} | given.duration_by_name_qubits
    in_ticks = {unit == "dt" for _, unit in entries.values()}
    if len(in_ticks) > 1 and not given.dt:
        raise InputError("The InstructionDurations has lengths in dt and in seconds, but no dt.")
    durations = {
        (name, tuple(qubits)): _length(value, "dt") if unit == "dt" else _in_ticks(value * SECONDS[unit], given.dt)
        for (name, qubits), (value, unit) in entries.items()
    }
    unit = "dt" if given.dt or True in in_ticks else "s"
    return Device("the durations", unit, durations, tick=Fraction(repr(float(given.dt))) if given.dt else None)


def _length(value: object, unit: str) -> Fraction:
    length = to_time(value, unit).value
    if not length.is_rational or length < 0:
        raise InputError(f"{quote(value)} is negative or not rational.")
    if length and not Fraction(1, MAX_TIME) <= length <= MAX_TIME:
        raise LimitError(f"{quote(value)} is outside the limits of {1 / MAX_TIME:.0e} and {MAX_TIME:.0e}.")
    return length.fraction()


def _durations(entries: object, unit: str) -> dict[Key, Fraction]:
    if not isinstance(entries, Mapping):
        raise InputError(f'key "durations": it must map gates to their lengths. {_EXAMPLE}')
    durations: dict[Key, Fraction] = {}
    for text, value in entries.items():
        with located(f'key {quote(text)} in "durations"'):
            if not re.fullmatch(r"\s*[^\W\d]\w*([\s,]+[0-9]{1,9})*\s*", str(text)):
                raise InputError('it must be a gate and perhaps its qubits, as in "x" or "ecr 1 0".')
            name, *qubits = str(text).replace(",", " ").split()
            length = _length(value, unit)
            if durations.setdefault((name, tuple(map(int, qubits))), length) != length:
                raise InputError("another key gives this gate another length.")
    return durations


def _coupling(pairs: object) -> frozenset[tuple[int, int]]:
    if not isinstance(pairs, list | tuple):
        raise InputError('key "coupling": it must be a list of pairs of qubits, such as [[0, 1], [1, 2]].')
    found = set()
    for number, pair in enumerate(pairs, 1):
        texts = [str(qubit) for qubit in pair] if isinstance(pair, list | tuple) else []
        if len(texts) != 2 or not all(re.fullmatch("[0-9]{1,9}", text) for text in texts) or len(set(texts)) < 2:
            raise InputError(f'key "coupling", entry {number}: it is not a pair of two different qubits.')
        found.add((min(map(int, texts)), max(map(int, texts))))
    return frozenset(found)


def _rate(name: str, given: object) -> Rate:
    """One value, a list with one for each qubit, or a mapping from qubits such as "3" or pairs such as "3 4"."""
    size, rate = 2 if name == "zz_rate" else 1, dict[tuple[int, ...], float]()
    if isinstance(given, list | tuple):
        given = dict(enumerate(given))
    if not isinstance(given, Mapping):
        return {(): READERS[name](given)}
    for key, value in given.items():
        qubits = () if key == "default" else tuple(sorted({int(each) for each in re.findall("[0-9]{1,9}", str(key))}))
        if key != "default" and (len(qubits) != size or re.search(r"[^-0-9\s,()]", str(key))):
            raise InputError(f"{quote(key)} is not " + ('a pair of qubits, such as "0 1".' if size > 1 else "a qubit."))
        if rate.setdefault(qubits, READERS[name](value)) != READERS[name](value):
            raise InputError(f"{quote(key)} has two values.")
    return rate


def _optional(content: Mapping[str, Any], key: str, read: Callable[[Any], Any]) -> Any:
    with located(f'key "{key}"'):
        return None if content.get(key) is None else read(content[key])


def _from_content(name: str, content: Mapping[str, Any]) -> Device:
    for key in (key for key in content if key not in _KEYS and not _REMARKS.fullmatch(str(key))):
        hint = "".join(f' Did you mean "{close}"?' for close in get_close_matches(str(key)[:60], _KEYS, 1))
        raise InputError(f"key {quote(key)}: a device has no such key.{hint} {_EXAMPLE}")
    if content.get("format", FORMAT) != FORMAT or str(content.get("version", VERSION)) not in ("1", "2"):
        raise InputError(f'key "version": this qddsym reads devices in {FORMAT} 1 and 2.')
    if (unit := time_unit(content.get("unit"))) is None:
        raise InputError(f'key "unit": it must be dt, s, ms, us, ns or ps. {_EXAMPLE}')
    if (alignment := _optional(content, "alignment", partial(_length, unit=unit))) == 0:
        raise InputError('key "alignment": the step of the clock must be above 0.')
    return Device(
        name=name,
        unit=unit,
        durations=_durations(content.get("durations"), unit),
        coupling=None if content.get("coupling") is None else _coupling(content["coupling"]),
        tick=_optional(content, "dt", partial(_length, unit="s")) or None,
        alignment=alignment,
        min_delay=_optional(content, "min_delay", partial(_length, unit=unit)) or Fraction(0),
        rates={key: rate for key in READERS if (rate := _optional(content, key, partial(_rate, key)))},
    )


def device_of(source: Any) -> Device | None:
    """From a device file, its content, or a Qiskit target, backend or InstructionDurations."""
    source = getattr(source, "target", source)
    if source is None or isinstance(source, Device):
        return source
    if hasattr(source, "build_coupling_map"):
        return _from_target(source)
    if hasattr(source, "duration_by_name_qubits"):
        return _from_durations(source)
    name = "the device"
    if isinstance(source, str | os.PathLike):
        name, data = printable(os.fspath(source)), read_bytes(os.fspath(source), "Give a device file.")
        with located(name):
            text = decode(data)
        source = parse_json(name, text, fold_case=False)
    if not isinstance(source, Mapping):
        raise InputError(f"{name} is neither a JSON object nor a Qiskit target. {_EXAMPLE}")
    with located(name, ", "):
        return _from_content(name, source)


def _rate_content(rate: Rate) -> object:
    return {" ".join(map(str, qubits)) or "default": value for qubits, value in rate.items()}


def device_content(device: Device) -> Json:
    content = {
        "format": FORMAT,
        "version": VERSION,
        "unit": device.unit,
        "dt": device.tick and float(device.tick),
        "alignment": device.alignment and plain_number(device.alignment),
        "min_delay": plain_number(device.min_delay) or None,
        "durations": {key_text(key): plain_number(length) for key, length in device.durations.items()},
        "coupling": None if device.coupling is None else [list(pair) for pair in sorted(device.coupling)],
        **{name: _rate_content(rate) for name, rate in device.rates.items()},
    }
    return {key: value for key, value in content.items() if value is not None}

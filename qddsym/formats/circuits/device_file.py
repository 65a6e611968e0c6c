"""Device files, and all else that stands for a device (docs/reference/devices.md)."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from ...circuits.device import Device, Key, key_text, plain_number
from ...quantities.rates import READERS, ByQubits, by_qubits
from ...quantities.times import SECONDS, time_unit, to_time
from ...support.display import Json
from ...support.errors import InputError, LimitError, located, printable, quote
from ...support.limits import MAX_TIME
from ...support.storage import read_bytes
from ..grids.decoding import decode
from ..json_input import parse_json
from .backends import from_backend, from_target, in_ticks, meant_tick

if TYPE_CHECKING:
    from qiskit.transpiler import InstructionDurations

FORMAT = "qddsym-device"
VERSION = 4
_SINCE_VERSION_4 = ("flip_error", "fast_dephasing")
_STEPS = ("alignment", "gate_alignment", "measure_alignment")
_KEYS = ("format", "version", "name", "unit", "dt", "durations", "coupling", "min_delay", "no_delay", *_STEPS, *READERS)
_REMARKS = re.compile(r"[_$#]?(comments?|notes?|remarks?|descriptions?)", re.IGNORECASE)
_EXAMPLE = 'Example: {"unit": "dt", "durations": {"x": 256, "ecr 1 0": 2400}, "coupling": [[0, 1]]}'


def _from_durations(given: InstructionDurations) -> Device:
    """From Qiskit's InstructionDurations, whose entries each have their own unit."""
    if given.duration_by_name_qubits_params:
        raise InputError("The InstructionDurations has lengths that depend on parameters, which are not read.")
    entries = {(name, ()): entry for name, entry in given.duration_by_name.items()} | given.duration_by_name_qubits
    kinds = {unit == "dt" for _, unit in entries.values()}
    if len(kinds) > 1 and not given.dt:
        raise InputError("The InstructionDurations has lengths in dt and in seconds, but no dt.")
    durations = {
        (name, tuple(qubits)): _length(value, "dt") if unit == "dt" else in_ticks(value * SECONDS[unit], given.dt)
        for (name, qubits), (value, unit) in entries.items()
    }
    unit = "dt" if given.dt or True in kinds else "s"
    tick = meant_tick(Fraction(repr(float(given.dt)))) if given.dt else None
    return Device("the durations", unit, durations, tick=tick)


def _length(value: object, unit: str) -> Fraction:
    length = to_time(value, unit).value
    if not length.is_rational or length < 0:
        raise InputError(f"{quote(value)} is negative or not rational.")
    if length and not Fraction(1, MAX_TIME) <= length <= MAX_TIME:
        raise LimitError(f"{quote(value)} is outside the limits of {1 / MAX_TIME:.0e} and {MAX_TIME:.0e}.")
    in_seconds = SECONDS.get(unit, SECONDS["ns"])
    return meant_tick(length.fraction() * in_seconds) / in_seconds if length else Fraction(0)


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


def _step(value: object, unit: str) -> Fraction:
    if not (step := _length(value, unit)):
        raise InputError("the step of the clock must be above 0.")
    return step


def _qubit_list(given: object) -> frozenset[int]:
    if not isinstance(given, list | tuple) or not all(re.fullmatch("[0-9]{1,9}", str(each)) for each in given):
        raise InputError("it must be a list of qubits, such as [3, 7].")
    return frozenset(map(int, given))


def _optional(content: Mapping[str, Any], key: str, read: Callable[[Any], Any]) -> Any:
    with located(f'key "{key}"'):
        return None if content.get(key) is None else read(content[key])


def _from_content(name: str, content: Mapping[str, Any]) -> Device:
    for key in (key for key in content if key not in _KEYS and not _REMARKS.fullmatch(str(key))):
        hint = "".join(f' Did you mean "{close}"?' for close in get_close_matches(str(key)[:60], _KEYS, 1))
        raise InputError(f"key {quote(key)}: a device has no such key.{hint} {_EXAMPLE}")
    if content.get("format", FORMAT) != FORMAT or str(content.get("version", VERSION)) not in ("1", "2", "3", "4"):
        raise InputError(f'key "version": this qddsym reads devices in {FORMAT} 1 to {VERSION}.')
    if (unit := time_unit(content.get("unit"))) is None:
        raise InputError(f'key "unit": it must be dt, s, ms, us, ns or ps. {_EXAMPLE}')
    return Device(
        name=name,
        unit=unit,
        durations=_durations(content.get("durations"), unit),
        coupling=None if content.get("coupling") is None else _coupling(content["coupling"]),
        tick=_optional(content, "dt", partial(_length, unit="s")) or None,
        no_delay=_optional(content, "no_delay", _qubit_list) or frozenset(),
        min_delay=_optional(content, "min_delay", partial(_length, unit=unit)) or Fraction(0),
        rates={key: rate for key in READERS if (rate := _optional(content, key, partial(by_qubits, key)))},
        **{key: _optional(content, key, partial(_step, unit=unit)) for key in _STEPS},
    )


def device_of(source: Any) -> Device | None:
    """From a device file, its content, or a Qiskit target, backend or InstructionDurations."""
    if hasattr(getattr(source, "target", None), "build_coupling_map"):
        return from_backend(source)
    if source is None or isinstance(source, Device):
        return source
    if hasattr(source, "build_coupling_map"):
        return from_target(source)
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


def _rate_content(rate: ByQubits) -> object:
    return {" ".join(map(str, qubits)) or "default": value for qubits, value in rate.items()}


def device_content(device: Device) -> Json:
    content = {
        "format": FORMAT,
        "version": 3 if device.rates.keys().isdisjoint(_SINCE_VERSION_4) else VERSION,
        "unit": device.unit,
        "dt": device.tick and float(device.tick),
        **{key: (step := getattr(device, key)) and plain_number(step) for key in _STEPS},
        "no_delay": sorted(device.no_delay) or None,
        "min_delay": plain_number(device.min_delay) or None,
        "durations": {key_text(key): plain_number(length) for key, length in device.durations.items()},
        "coupling": None if device.coupling is None else [list(pair) for pair in sorted(device.coupling)],
        **{name: _rate_content(rate) for name, rate in device.rates.items()},
    }
    return {key: value for key, value in content.items() if value is not None}

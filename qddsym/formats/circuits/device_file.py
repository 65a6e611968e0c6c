"""Device files and Qiskit targets (docs/reference/audit.md)."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

from ...circuits.device import Device, Key, key_text, plain_number
from ...quantities.times import time_unit, to_time
from ...support.errors import InputError, located, printable, quote
from ...support.storage import read_bytes
from ..json_input import parse_json
from ..tables.cells import decode

FORMAT = "qddsym-device"
VERSION = 1
_KEYS = ("format", "version", "name", "unit", "dt", "durations", "coupling")
_EXAMPLE = 'Example: {"unit": "dt", "durations": {"x": 256, "ecr 1 0": 2400}, "coupling": [[0, 1]]}'


def _from_target(target: Any) -> Device:
    """Lengths are rounded to whole ticks, as Qiskit's own scheduler rounds them."""
    tick, durations = target.dt, dict[Key, Fraction]()
    for name, on_qubits in target.items():
        for qubits, properties in on_qubits.items():
            if (seconds := getattr(properties, "duration", None)) is not None:
                length = round(seconds / tick) if tick else f"{seconds:.15g}"
                durations[name, tuple(qubits or ())] = Fraction(length)
    edges = target.build_coupling_map()
    coupling = None if edges is None else frozenset((min(edge), max(edge)) for edge in edges.get_edges())
    return Device("the target", "dt" if tick else "s", durations, coupling, Fraction(repr(tick)) if tick else None)


def _length(value: object, unit: str) -> Fraction:
    length = to_time(value, unit).value
    if not length.is_rational or length < 0:
        raise InputError(f"{quote(value)} is negative or not rational.")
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


def _from_content(name: str, content: Mapping[str, Any]) -> Device:
    for key in content.keys() - _KEYS:
        hint = "".join(f' Did you mean "{close}"?' for close in get_close_matches(str(key)[:60], _KEYS, 1))
        raise InputError(f"key {quote(key)}: a device has no such key.{hint} {_EXAMPLE}")
    if (content.get("format", FORMAT), str(content.get("version", VERSION))) != (FORMAT, str(VERSION)):
        raise InputError(f'key "version": this qddsym reads devices in {FORMAT} {VERSION}.')
    if (unit := time_unit(content.get("unit"))) is None:
        raise InputError(f'key "unit": it must be dt, s, ms, us, ns or ps. {_EXAMPLE}')
    with located('key "dt"'):
        tick = None if content.get("dt") is None else _length(content["dt"], "s")
    coupling = None if content.get("coupling") is None else _coupling(content["coupling"])
    return Device(name, unit, _durations(content.get("durations"), unit), coupling, tick)


def device_of(source: Any) -> Device | None:
    """From a device file, its content, or a Qiskit target or backend."""
    source = getattr(source, "target", source)
    if source is None or isinstance(source, Device):
        return source
    if hasattr(source, "build_coupling_map"):
        return _from_target(source)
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


def device_content(device: Device) -> dict[str, Any]:
    content: dict[str, Any] = {"format": FORMAT, "version": VERSION, "unit": device.unit}
    content |= {"dt": float(device.tick)} if device.tick else {}
    content["durations"] = {key_text(key): plain_number(length) for key, length in device.durations.items()}
    return content | ({} if device.coupling is None else {"coupling": [list(pair) for pair in sorted(device.coupling)]})

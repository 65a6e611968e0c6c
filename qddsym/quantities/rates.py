"""The figures of a device's noise, from text or from Python: frequencies, error rates and coherence times."""

import re
from collections.abc import Callable, Mapping
from math import tau
from typing import NamedTuple

from ..arithmetic.exact import Exact
from ..support.errors import InputError, quote
from .times import SECONDS, time_unit, to_number, to_time

ByQubits = dict[tuple[int, ...], float]
"""A value for each qubit, or for each pair in rising order. That for no qubits holds for the rest."""

_PREFIXES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9}
_TWO_PI = re.compile(r"(?i)\(?2 ?\*? ?(?:pi|π)\)? *[*×·x]? *(?=[0-9.])")
_UNIT = re.compile(r"(?i)(.*?)\s*(?:([kmg]?)hz|([kmg]?)rad ?/ ?(\w+))")
_HIGHEST = 10**12
_SHORTEST, _LONGEST = 1e-15, 1e6


class Rate(NamedTuple):
    """In turns if it `counts_turns`, as Hz do, and else in radians. It is per second, or else names no unit of time."""

    value: Exact
    counts_turns: bool
    is_per_second: bool


def to_rate(given: object) -> Rate:
    """From a number, or a text such as 10kHz, 2pi*10kHz (which is the same) or 63krad/s."""
    text = given.strip() if isinstance(given, str) else ""
    two_pi = _TWO_PI.match(text)
    bare = text[two_pi.end() if two_pi else 0 :]
    unit = _UNIT.fullmatch(bare)
    value = to_number(unit[1] if unit else bare or given, "Write it like 0.1, 20kHz, 2pi*20kHz or 5krad/s.").value
    if unit is None:
        return Rate(value, bool(two_pi), False)
    prefix, time = unit[2] or unit[3] or "", time_unit(unit[4] or "s")
    if time not in SECONDS or (prefix == "m" and not bare.endswith("mhz")):  # Milli may be meant, or mega.
        raise InputError(f"{quote(given)} has a unit that is not known. Example: 20kHz or 5krad/s")
    return Rate(value * _PREFIXES[prefix.lower()] / SECONDS[time], bool(two_pi) or not unit[4], True)


def _to_signed_frequency(value: object, least: int = -_HIGHEST) -> float:
    """A plain number is in Hz."""
    number, counts_turns, is_per_second = to_rate(value)
    if not least <= number <= _HIGHEST:
        raise InputError(f"{quote(value)} is not a frequency from {least:g} to {_HIGHEST:.0e} Hz. Example: 20kHz")
    return float(number) / (tau if is_per_second and not counts_turns else 1)


def to_frequency(value: object) -> float:
    """In Hz, from a number or a text such as "20kHz"."""
    return _to_signed_frequency(value, 0)


def to_probability(value: object) -> float:
    """From a number, or a text such as "0.03%"."""
    is_percentage = isinstance(value, str) and value.strip().endswith("%")
    number = to_number(str(value).strip()[:-1]).value / 100 if is_percentage else to_number(value).value
    if not 0 <= number <= 1:
        raise InputError(f"{quote(value)} is not a probability from 0 to 1. Example: 3e-4")
    return float(number)


def to_seconds(value: object) -> float:
    """From a number, or a text such as "200us"."""
    seconds = float(to_time(value, "s").value)
    if not _SHORTEST <= seconds <= _LONGEST:
        raise InputError(f"{quote(value)} is not a time from {_SHORTEST:g} to {_LONGEST:g} seconds. Example: 200us")
    return seconds


READERS: dict[str, Callable[[object], float]] = {
    "z_rate": to_frequency,
    "zz_rate": _to_signed_frequency,
    "pulse_error": to_probability,
    "t1": to_seconds,
    "t2": to_seconds,
    "drift_time": to_seconds,
    "flip_error": to_probability,
    "fast_dephasing": to_probability,
}
"""By the name of the option, which is also the key of a device file."""


def _qubits_of(key: object, count: int) -> tuple[int, ...]:
    if key == "default":
        return ()
    text = " ".join(map(str, key)) if isinstance(key, tuple) else str(key)
    qubits = tuple(sorted({int(each) for each in re.findall("[0-9]{1,9}", text)}))
    if len(qubits) != count or re.search(r"[^-0-9\s,()]", text):
        raise InputError(f"{quote(key)} is not " + ('a pair of qubits, such as "0 1".' if count > 1 else "a qubit."))
    return qubits


def by_qubits(name: str, given: object) -> ByQubits:
    """From one value, a list with one for each qubit, or a mapping from qubits such as 3 or pairs such as "3 4".

    An entry that is None counts as missing.
    """
    read = READERS[name]
    if isinstance(given, list | tuple) or getattr(given, "ndim", None):
        given = dict(enumerate(given))  # type: ignore[arg-type]
    if not isinstance(given, Mapping):
        return {(): read(given)}
    values: ByQubits = {}
    for key, value in given.items():
        qubits = _qubits_of(key, 2 if name == "zz_rate" else 1)
        if value is not None and values.setdefault(qubits, number := read(value)) != number:
            raise InputError(f"{quote(key)} has two values.")
    return values

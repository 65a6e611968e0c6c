"""Frequencies and error rates, from text or from Python."""

import re

from ..support.errors import InputError, quote
from .times import to_number

_HERTZ = {"": 1, "hz": 1, "khz": 10**3, "mhz": 10**6, "ghz": 10**9}
_HIGHEST = 10**12


def to_frequency(value: object) -> float:
    """In Hz, from a number or a text such as "20kHz"."""
    match = re.fullmatch(r"(.*?)\s*((?i:[kg]?hz)|M(?i:hz)|mhz)?", value.strip()) if isinstance(value, str) else None
    number = to_number(match[1] if match else value).value * _HERTZ[(match[2] or "").lower() if match else ""]
    if not 0 <= number <= _HIGHEST:
        raise InputError(f"{quote(value)} is not a frequency from 0 to {_HIGHEST:.0e} Hz. Example: 20kHz")
    return float(number)


def to_probability(value: object) -> float:
    """From a number, or a text such as "0.03%"."""
    is_percentage = isinstance(value, str) and value.strip().endswith("%")
    number = to_number(str(value).strip()[:-1]).value / 100 if is_percentage else to_number(value).value
    if not 0 <= number <= 1:
        raise InputError(f"{quote(value)} is not a probability from 0 to 1. Example: 3e-4")
    return float(number)

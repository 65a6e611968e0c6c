"""Specs: short names such as qdd:3,8."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..support.errors import InputError, LimitError, quote
from . import families
from .sequence import Sequence


class _Family(NamedTuple):
    arguments: str
    needs: str
    example: str
    build: Callable[[str], Sequence]


def _integer(digits: str) -> int:
    if len(digits.lstrip("0")) > 15:
        raise LimitError("A number in it is far over the limit.")
    return int(digits.lstrip("0") or 0)


def _numbers(build: Callable[..., Sequence]) -> Callable[[str], Sequence]:
    return lambda text: build(*map(_integer, re.findall("[0-9]+", text)))


def _nested(text: str) -> Sequence:
    return families.nested(*((pulse, _integer(order)) for pulse, order in re.findall("([ixyz]+)([0-9]+)", text)))


_ONE = "one whole number"
_FAMILIES = {
    "udd": _Family("[0-9]+", _ONE, "udd:4", _numbers(families.udd)),
    "qdd": _Family("[0-9]+,[0-9]+", "two whole numbers", "qdd:3,8", _numbers(families.qdd)),
    "nudd": _Family("[0-9]+(,[0-9]+)*", "a whole number for each level", "nudd:2,2,2,2", _numbers(families.nudd)),
    "nested": _Family(
        "[ixyz]+[0-9]+(,[ixyz]+[0-9]+)*", "a Pauli and a whole number for each level", "nested:Z3,X4", _nested
    ),
    "cdd": _Family("[0-9]+", _ONE, "cdd:3", _numbers(families.cdd)),
    "cpmg": _Family("[0-9]+", _ONE, "cpmg:4", _numbers(families.cpmg)),
    "xy4": _Family("", "no number", "xy4", _numbers(families.xy4)),
    "xy8": _Family("", "no number", "xy8", _numbers(families.xy8)),
    "walsh": _Family("[0-9]+", _ONE, "walsh:5", _numbers(families.walsh)),
    "slots": _Family("[ixyz]+", "letters from I, X, Y, Z", "slots:XYXY", families.slots),
}


def _split(text: str) -> tuple[str, str]:
    name, _, arguments = "".join(text.split()).lower().partition(":")
    return name, arguments


def names_a_family(text: str) -> bool:
    return _split(text)[0] in _FAMILIES


def parse_spec(text: str) -> Sequence:
    """The sequence that a spec names. Letter case and spaces are ignored."""
    name, arguments = _split(text)
    if name not in _FAMILIES:
        raise InputError(f"{quote(text)} names no family ({', '.join(_FAMILIES)}). Example: qdd:3,8")
    family = _FAMILIES[name]
    if not re.fullmatch(family.arguments, arguments):
        raise InputError(f"{quote(text)}: {name} takes {family.needs}. Example: {family.example}")
    try:
        return family.build(arguments)
    except InputError as error:
        raise type(error)(f"{quote(text)}: {error} Example: {family.example}") from None

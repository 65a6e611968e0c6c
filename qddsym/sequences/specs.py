"""Specs: short names such as qdd:3,8, and the ways in which people spell them."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ..arithmetic.angles import Angle
from ..support.errors import InputError, LimitError, quote
from ..support.panels import Cell, name_cell
from . import families, trains
from .multiple_pulse import CYCLES, cycle
from .program import Program
from .sequence import Sequence
from .short import short

Build = Callable[..., Sequence | Program]


class Family(NamedTuple):
    """All that the package knows of a family. The parser, the help, the tables and the tests follow from it.

    `arguments` is a pattern for what follows the name, and `needs` says that in words. `build` takes that text.
    `printed` is the name in LaTeX, with {} for the arguments. Without it, a table shows the spec.
    """

    arguments: str
    needs: str
    example: str
    build: Build
    printed: str = ""


def _integer(digits: str) -> int:
    if len(digits.lstrip("0")) > 15:
        raise LimitError("A number in it is far over the limit.")
    return int(digits.lstrip("0") or 0)


def _numbers(build: Build) -> Build:
    return lambda text: build(*map(_integer, re.findall("[0-9]+", text)))


def _nested(text: str) -> Sequence:
    return families.nested(*((pulse, _integer(order)) for pulse, order in re.findall("([ixyz]+)([0-9]+)", text)))


def _phases(text: str) -> Sequence | Program:
    return trains.train(f"phases:{text}", (Angle.pi(Fraction(degrees), 180) for degrees in text.split(",")))


def _fixed(name: str, build: Build) -> Family:
    """A family with no number of its own. A number after a hyphen repeats it."""
    printed = {"hahn": "Hahn", "xpxm": "XpXm"}.get(name, name.upper())
    return Family("[0-9]*", f"no number, or one that repeats it as in {name}-4", name, _numbers(build), printed)


def _train(name: str) -> Family:
    return _fixed(name, lambda times=1: trains.repeated(name, times))


def _hyphenated(name: str) -> str:
    return re.sub("[0-9]+", r"-\g<0>", name.upper())


_ONE = "one whole number"
_DEGREES = r"-?[0-9]{1,9}(\.[0-9]{1,20}|/[1-9][0-9]{0,8})?"
_REPEATABLE = {**{name: _train(name) for name in trains.DEGREES}, "edd": _fixed("edd", families.eulerian)}
FAMILIES = {
    "udd": Family("[0-9]+", _ONE, "udd:4", _numbers(families.udd), "UDD$_{}$"),
    "qdd": Family("[0-9]+,[0-9]+", "two whole numbers", "qdd:3,8", _numbers(families.qdd), "QDD$_{}$"),
    "nudd": Family(
        "[0-9]+(,[0-9]+)*", "a whole number for each level", "nudd:2,2,2,2", _numbers(families.nudd), "NUDD$_{}$"
    ),
    "nested": Family(
        "[ixyz]+[0-9]+(,[ixyz]+[0-9]+)*", "a Pauli and a whole number for each level", "nested:Z3,X4", _nested
    ),
    "short": Family("[0-9]+", _ONE, "short:3", _numbers(short)),
    "cdd": Family("[0-9]+", _ONE, "cdd:3", _numbers(families.cdd), "CDD$_{}$"),
    "cpmg": Family("[0-9]+", _ONE, "cpmg:4", _numbers(families.cpmg), "CPMG$_{}$"),
    "cp": Family("[0-9]+", _ONE, "cp:4", _numbers(families.carr_purcell), "CP$_{}$"),
    "walsh": Family("[0-9]+", _ONE, "walsh:5", _numbers(families.walsh), "Walsh$_{}$"),
    "slots": Family("[ixyz]+", "letters from I, X, Y, Z", "slots:XYXY", families.slots),
    "ur": Family("[0-9]+", "one even number", "ur:8", _numbers(trains.universally_robust), "UR$_{}$"),
    "robust": Family("[0-9]+", _ONE, "robust:12", _numbers(trains.robust)),
    "phases": Family(f"{_DEGREES}(,{_DEGREES})*", "phases in degrees", "phases:0,90,180,270", _phases),
    **_REPEATABLE,
    **{name: Family("", "no number", name, _numbers(partial(cycle, name)), _hyphenated(name)) for name in CYCLES},
}
_LONGEST_NAME_FIRST = "|".join(sorted(FAMILIES, key=len, reverse=True))
_STEMS = "|".join(dict.fromkeys(name.rstrip("0123456789") for name in FAMILIES if name[-1].isdigit()))
"""Of the names that end in a number, which people also write with a hyphen."""


def split_spec(text: str) -> tuple[str, str]:
    """The family's name and its arguments, from spellings such as qdd:3,4, QDD(3,4), UR8, UR-8 and XY-8."""
    plain = re.sub("[‐‑–−]", "-", "".join(text.split()).lower())
    compact = re.sub(f"^({_STEMS})[-_](?=[0-9])", r"\1", plain)
    match = re.fullmatch(f"({_LONGEST_NAME_FIRST})(:.*|[-_]?[0-9].*|_?[({{].*[)}}]|)", compact)
    if not match or (match[1] in _REPEATABLE and match[2][:1].isdigit()):
        name, _, arguments = compact.partition(":")
        return name, arguments
    return match[1], re.sub(r"^_?[({](.*)[)}]$|^[-_:]", r"\1", match[2])


def joined_spec(name: str, arguments: str) -> str:
    """The usual spelling."""
    separator = "-" if name in _REPEATABLE else ":"
    return f"{name}{separator}{arguments}" if arguments else name


def printed_name(text: str) -> Cell:
    """A sequence's name as a paper prints it: QDD with its subscripts for qdd:3,8. A user's own name stays as it is."""
    name, arguments = split_spec(text)
    family = FAMILIES.get(name)
    if not (family and family.printed and re.fullmatch(family.arguments, arguments)):
        return name_cell(text)
    repeats = f"-{arguments}" if arguments and name in _REPEATABLE else ""
    return Cell(text, family.printed.replace("{}", f"{{{arguments}}}") + repeats)


def names_a_family(text: str) -> bool:
    return split_spec(text)[0] in FAMILIES


def parse_spec(text: str) -> Sequence | Program:
    """The sequence that a spec names. Letter case and spaces are ignored."""
    name, arguments = split_spec(text)
    if name not in FAMILIES:
        raise InputError(f"{quote(text)} names no family ({', '.join(FAMILIES)}). Example: qdd:3,8")
    family = FAMILIES[name]
    if not re.fullmatch(family.arguments, arguments):
        raise InputError(f"{quote(text)}: {name} takes {family.needs}. Example: {family.example}")
    try:
        return family.build(arguments)
    except InputError as error:
        raise type(error)(f"{quote(text)}: {error} Example: {family.example}") from None

"""The names that people give to pulses: X, -Y, Xm, Yb, X/2, X90, pi_x, Rx(pi), XI."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ...arithmetic.angles import Angle
from ...sequences.rotations import HALF_TURN, QUARTER_TURN, Rotation, frame_change, in_plane
from ...support.errors import InputError, quote
from ...support.limits import MAX_QUBITS, whole_number

_NO_PULSE = {"I", "ID", "IDLE", "NONE", "END", "WAIT", "DELAY", "FREE"}
_ALIASES = {"SX": "X/2", "SXDG": "-X/2"}
_ANGLE = r"(?P<angle>-?(?:[0-9]{0,3}\*?PI(?:/[1-9][0-9]{0,2})?|[0-9]{2,3})|/[1-9][0-9]?)°?"
_AXES = r"(?P<axes>FRAME|[IXYZF]+)(?P<after>_?(?:PLUS|MINUS|BAR|[PMB+-]))?"
_FORMS = [
    re.compile(f"(?P<before>[-+M]?){form}")
    for form in (
        _AXES,
        rf"R?{_AXES}_?\(?{_ANGLE}\)?(?P<last>[PM])?",
        rf"\(?{_ANGLE}\)?_?\(?(?P<last>[-+])?{_AXES}\)?",
        _ANGLE,
    )
]


class PulseName(NamedTuple):
    """The axis on each qubit (I, X, Y, Z, or F for a virtual rotation), and the angle if the name gives one."""

    axes: str
    negative: bool = False
    angle: Angle | None = None

    @lru_cache(maxsize=1024)  # noqa: B019 (a name is a small value)
    def rotations(self, angle: Angle | None, phase: Angle | None) -> dict[int, tuple[Rotation, ...]]:
        """`angle` and `phase` come from columns of their own. A phase adds to the axis."""
        if not self.axes.strip("I"):
            if angle or phase:
                raise InputError("a row with no pulse has an angle or a phase. Give its pulse, or leave those blank.")
            return {}
        if angle is not None and self.angle is not None and angle != self.angle:
            raise InputError(f"the pulse has the angle {self.angle}, but the angle column says {angle}.")
        if phase and not re.search("[XY]", self.axes):
            raise InputError("a rotation about z has no phase. Put its size in the angle column.")
        turn = next(each for each in (angle, self.angle, HALF_TURN) if each is not None) * (-1 if self.negative else 1)
        found = {qubit: _rotation(axis, turn, phase or Angle()) for qubit, axis in enumerate(self.axes) if axis != "I"}
        return {qubit: (rotation,) for qubit, rotation in found.items() if rotation.angle}


def _rotation(axis: str, angle: Angle, phase: Angle) -> Rotation:
    if axis in "ZF":
        return Rotation("z", angle) if axis == "Z" else frame_change(angle)
    return in_plane(angle, phase + QUARTER_TURN * (axis == "Y"))


def _angle(text: str) -> Angle:
    above, _, below = text.partition("/")
    if above and "PI" not in above:
        return Angle.pi(int(above), 180)
    factor = above.rstrip("*PI")
    return Angle.pi(int(factor if factor.strip("-") else factor + "1"), int(below or 1))


@lru_cache(maxsize=1024)
def parse_pulse(name: str) -> PulseName | None:
    """None if it is not a pulse. A lone identity has no axes, and so fits any number of qubits."""
    text = unicodedata.normalize("NFKD", "".join(name.split())).upper()
    text = re.sub("[\u0304\u0305]", "BAR", re.sub("[−–]", "-", text)).replace("Π", "PI").removesuffix("PULSE")
    if text in _NO_PULSE or re.fullmatch("[-—]+", text):
        return PulseName("")
    match = next(filter(None, (form.fullmatch(_ALIASES.get(text, text)) for form in _FORMS)), None)
    if match is None:
        return None
    parts = match.groupdict()
    if "axes" not in parts and "PI" not in text:
        return None  # A bare number could be an angle or a phase.
    signs = [(parts.get(key) or "").lstrip("_")[:1] for key in ("before", "after", "last")]
    angle = _angle(parts["angle"]) if parts.get("angle") else None
    axes = parts.get("axes", "X").replace("FRAME", "F")
    return PulseName(axes, sum(sign in ("-", "M", "B") for sign in signs) % 2 == 1, angle)


def to_pulse(value: object) -> PulseName:
    name = parse_pulse(str(value))
    if name is None:
        found = f"{quote(value)} is not a Pauli pulse or a rotation" if str(value).strip() else "the pulse is missing"
        raise InputError(f"{found}. Use I, X, Y or Z, or a name such as -X, X/2 or pi_y.")
    whole_number(len(name.axes), "The number of qubits", 0, MAX_QUBITS)
    return name

"""Gates. One on a single qubit is its rotations, and is known by what it does, whatever it is called."""

from __future__ import annotations

import cmath
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from math import atan2, pi
from typing import TYPE_CHECKING, Literal

from ..arithmetic.angles import Angle
from ..quantities.angles import AngleReader
from ..sequences.rotations import HALF_TURN, QUARTER_TURN, ZERO, Rotation, frame_change, in_plane, z_sign
from ..support.errors import InputError, quote

if TYPE_CHECKING:
    from .matrices import Matrix

Role = Literal["identity", "frame", "flip", "turn", "other"]
"""Nothing at all; virtual rotations only; a π pulse in the xy plane; a driven z rotation; anything else."""
Z_SIGNS: dict[Role, int] = {"identity": 1, "frame": 1, "turn": 1, "flip": -1, "other": 0}
_MOST_ROTATIONS = 1000
_JOINT_NAMES = re.compile(
    r"(c[34]|mc|c+)(x|y|z|h|s|sdg|sx|p|phase|u[13]?|r[xyz]|swap)|r(xx|yy|zz|zx)|i?swap|ecr|dcx|rc+x|xx_(plus|minus)_yy"
)


def _euler(theta: Angle, phi: Angle, lam: Angle) -> list[Rotation]:
    """U(θ, φ, λ) = R_z(φ)·R_y(θ)·R_z(λ)"""
    return [frame_change(lam), in_plane(theta, QUARTER_TURN), frame_change(phi)]


_FIXED_FRAMES = {"z": 4, "s": 2, "sdg": -2, "si": -2, "t": 1, "tdg": -1, "ti": -1}  # In units of π/4.
_FREE_FRAMES = ("rz", "Rz", "p", "u1", "phase", "phaseshift")
_FRAMES = {*_FIXED_FRAMES, *_FREE_FRAMES}
_STANDARD: dict[str, tuple[int, Callable[..., list[Rotation]]]] = {
    **dict.fromkeys(("id", "i"), (0, list)),
    **{name: (0, lambda n=n: [frame_change(Angle.pi(n, 4))]) for name, n in _FIXED_FRAMES.items()},
    **dict.fromkeys(_FREE_FRAMES, (1, lambda angle: [frame_change(angle)])),
    "x": (0, lambda: [in_plane(HALF_TURN)]),
    "y": (0, lambda: [in_plane(HALF_TURN, QUARTER_TURN)]),
    "h": (0, lambda: _euler(QUARTER_TURN, ZERO, HALF_TURN)),
    **dict.fromkeys(("sx", "v"), (0, lambda: [in_plane(QUARTER_TURN)])),
    **dict.fromkeys(("sxdg", "vi"), (0, lambda: [in_plane(-QUARTER_TURN)])),
    "rx": (1, lambda angle: [in_plane(angle)]),
    "ry": (1, lambda angle: [in_plane(angle, QUARTER_TURN)]),
    **dict.fromkeys(("r", "prx", "U1q"), (2, lambda angle, phase: [in_plane(angle, phase)])),
    "gpi": (1, lambda phase: [in_plane(HALF_TURN, phase)]),
    "gpi2": (1, lambda phase: [in_plane(QUARTER_TURN, phase)]),
    "u2": (2, lambda phi, lam: _euler(QUARTER_TURN, phi, lam)),
    **dict.fromkeys(("U", "u", "u3"), (3, _euler)),
}


def is_standard(name: str, qubits: int) -> bool:
    """Toolkits write the definitions of some standard gates into a file, and tell them apart by a number."""
    return name in _STANDARD if qubits == 1 else bool(_JOINT_NAMES.fullmatch(re.sub("_[0-9]+$", "", name)))


def standard_rotations(name: str, angles: Sequence[Angle]) -> list[Rotation]:
    if name not in _STANDARD:
        raise InputError(f"the gate {quote(name)} is not a standard one, and has no definition.")
    count, build = _STANDARD[name]
    if len(angles) != count:
        raise InputError(f"the gate {name} takes {count} angle(s), not {len(angles)}.")
    return build(*angles)


def matrix_rotations(matrix: Sequence[Sequence[complex]], angles: AngleReader) -> list[Rotation]:
    """The Euler angles of a 2 × 2 unitary. Where one pair of entries is zero, the phases that it would fix are 0."""
    (a, b), (c, d) = matrix
    theta = angles.of_float(2 * atan2(abs(c), abs(a)))
    if not theta:
        return [frame_change(angles.of_float(cmath.phase(d / a)))]
    if theta == HALF_TURN:
        return _euler(theta, ZERO, angles.of_float(cmath.phase(-b / c)))
    return _euler(theta, angles.of_float(cmath.phase(c / a)), angles.of_float(cmath.phase(-b / a)))


def raised(rotations: Iterable[Rotation], exponent: Fraction) -> list[Rotation]:
    """The modifiers inv and pow. A fractional power is read for a single rotation only."""
    own = list(simplified(rotations))
    if exponent < 0:
        own, exponent = [each.inverse() for each in reversed(own)], -exponent
    if exponent.denominator == 1 and exponent * max(1, len(own)) <= _MOST_ROTATIONS:
        return own * int(exponent)
    if len(own) > 1 or any(abs(float(each.angle)) > float(HALF_TURN) for each in own):
        raise InputError(f"the power {exponent} of this gate is not read.")
    return [replace(each, angle=each.angle * exponent) for each in own]


def frames_last(rotations: Iterable[Rotation], frame: Angle = ZERO) -> tuple[list[Rotation], Angle]:
    """The driven rotations, and the one virtual rotation that then follows them, in (−π, π]. `frame` comes before all.

    A virtual rotation by α, and then a pulse of phase φ, is a pulse of phase φ − α and then that virtual rotation.
    Neighbours about one axis merge.
    """
    driven: list[Rotation] = []
    for each in rotations:
        if not each.driven:
            frame += each.angle
        elif each.angle:
            turned = in_plane(each.angle, each.phase - frame) if frame and each.kind == "xy" else each
            if driven and (driven[-1].kind, driven[-1].phase) == (turned.kind, turned.phase):
                turned = replace(turned, angle=turned.angle + driven.pop().angle)
            driven.append(turned)
    return driven, frame_change(frame).angle if frame else frame


def simplified(rotations: Iterable[Rotation]) -> tuple[Rotation, ...]:
    """One gate. If it is a π pulse of phase φ and then a virtual rotation by α, it is a π pulse of phase φ + α/2."""
    driven, frame = frames_last(rotations)
    if len(driven) == 1 and driven[0].is_flip:
        return (in_plane(driven[0].angle, driven[0].phase + frame * Fraction(1, 2)),)
    return (*driven, frame_change(frame)) if frame else tuple(driven)


def _frame_angle(name: str | None, floats: Callable[[], Sequence[float] | None]) -> float | None:
    if name in _FIXED_FRAMES:
        return _FIXED_FRAMES[name] * pi / 4
    return angles[0] if (angles := floats()) else None


class Gate:
    """Its rotations are worked out only when they are needed, which for most z rotations is never.

    `spelling` holds its angles as the source gives them, which tells gates of one name apart without that work.
    A standard z rotation has a `frame_angle`, which it takes from its `floats`. That is None if they are not bound.
    """

    def __init__(
        self,
        expand: Callable[[], Iterable[Rotation]],
        standard_name: str | None = None,
        spelling: Hashable = None,
        floats: Callable[[], Sequence[float] | None] = lambda: None,
    ) -> None:
        self._expand, self._is_frame, self.spelling = expand, standard_name in _FRAMES, spelling
        self.frame_angle = partial(_frame_angle, standard_name, floats) if self._is_frame else None

    @cached_property
    def rotations(self) -> tuple[Rotation, ...]:
        """Raises InputError, with the cause, for a gate that cannot be read."""
        return simplified(self._expand())

    @cached_property
    def doubt(self) -> str | None:
        """Why it cannot be read, if so."""
        try:
            _ = self.rotations
        except InputError as error:
            return str(error)
        return None

    @cached_property
    def matrix(self) -> Matrix | None:
        from .matrices import matrix_of_rotations

        return None if self.doubt else matrix_of_rotations(self.rotations)

    @cached_property
    def role(self) -> Role:
        if self._is_frame:
            return "frame"
        if self.doubt:
            return "other"
        if not any(each.driven for each in self.rotations):
            return "frame" if self.rotations else "identity"
        roles: dict[int, Role] = {-1: "flip", 1: "turn", 0: "other"}
        return roles[z_sign(self.rotations)]


def renamed_standard_gate(name: str, gate: Gate) -> str | None:
    """Where the name x is taken, toolkits define that gate as x_0. This gives x back, if the definition fits."""
    match = re.fullmatch("(x|sx|rx|r)_[0-9]+", name)
    if match is None or gate.doubt:
        return None
    fits = gate.rotations == simplified(standard_rotations("sx", [])) if match[1] == "sx" else gate.role == "flip"
    return match[1] if fits else None


class JointGate:
    """A gate on several qubits. It ends every window, so only the estimate asks what it does.

    `known_signs` serves where there is no matrix. Unless it `is_bound`, the matrix is that for some angle or other.
    """

    def __init__(
        self,
        count: int,
        build: Callable[[], Matrix | None],
        known_signs: Callable[[], tuple[int, ...]] | None = None,
        is_bound: bool = True,
    ) -> None:
        self.is_bound = is_bound
        self._count, self._build, self._known_signs = count, build, known_signs

    @classmethod
    def standard(cls, name: str, count: int, angles: Callable[[], Sequence[float]], is_bound: bool) -> JointGate:
        def build() -> Matrix | None:
            from .matrices import standard_matrix

            return standard_matrix(name, angles(), count)

        return cls(count, build, is_bound=is_bound)

    @cached_property
    def matrix(self) -> Matrix | None:
        return self._build()

    @property
    def may_hide_a_pulse(self) -> bool:
        """Whether it acts on some qubit by itself, as far as can be seen."""
        from .matrices import hides_a_single_gate

        return self.matrix is None or hides_a_single_gate(self.matrix, self._count)

    @cached_property
    def z_signs(self) -> tuple[int, ...]:
        """For each qubit, 1 if its Z is kept, −1 if that is reversed, and 0 otherwise."""
        from .matrices import z_signs

        if self.matrix is not None:
            return z_signs(self.matrix, self._count)
        return self._known_signs() if self._known_signs else (0,) * self._count


ANY_ANGLE = 1.0
"""Stands in a joint gate for an angle that is not known. No standard gate does anything special at it."""

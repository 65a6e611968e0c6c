"""Rotations of one qubit, and telling exactly which Pauli, if any, they multiply to."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from math import cos, sin
from typing import Any, Literal

from ..arithmetic.angles import Angle, Matrix, Vector, matrix_product, rotation_matrix
from ..arithmetic.exact import Exact
from ..pauli import X, Y, Z
from ..support.errors import InputError, LimitError

CosSin = Callable[[Angle], tuple[Any, Any]]
ZERO, HALF_TURN, QUARTER_TURN = Angle(), Angle.pi(), Angle.pi(1, 2)
_FLOAT_NOISE = 1e-9


@dataclass(frozen=True)
class Rotation:
    """exp(−i·angle·n·σ/2). For the kind "xy", n lies `phase` from +x towards +y; otherwise n is z.

    The kinds "xy" and "z" are driven. A "frame" change is not, so it has no flip error. `width` is the time that
    the rotation takes, or None where that is not known.
    """

    kind: Literal["xy", "z", "frame"]
    angle: Angle
    phase: Angle = ZERO
    width: Exact | None = None

    @cached_property
    def _hash(self) -> int:
        return hash((self.kind == "xy", self.angle, self.phase, self.width or 0))  # The same in every process.

    def __hash__(self) -> int:
        return self._hash

    @property
    def driven(self) -> bool:
        return self.kind != "frame"

    @cached_property
    def is_flip(self) -> bool:
        """Whether it is an odd multiple of π about an axis in the xy plane, which reverses σ_z."""
        return self.kind == "xy" and (self.angle.multiple_of(1) or 0) % 2 == 1

    @property
    def pi_pulses(self) -> Fraction:
        """How many times as long as a π pulse it lasts, at the same drive."""
        if self.driven and not self.angle.is_rational:
            raise InputError(f"The angle {self.angle} is no rational multiple of π, so give its width in a column.")
        return abs(self.angle.half_turns) * self.driven

    def lasting(self, width: Exact | None) -> Rotation:
        return replace(self, width=width if self.driven or width else None)

    def inverse(self) -> Rotation:
        return in_plane(-self.angle, self.phase) if self.kind == "xy" else Rotation(self.kind, -self.angle)

    def axis(self, cos_sin: CosSin) -> Vector:
        one, zero = cos_sin(ZERO)
        return (*cos_sin(self.phase), zero) if self.kind == "xy" else (zero, zero, one)

    def matrix(self, cos_sin: CosSin) -> Matrix:
        """Its action on the Bloch sphere, in the ring of `cos_sin`."""
        return rotation_matrix(self.axis(cos_sin), *cos_sin(self.angle))


def in_plane(angle: Angle, phase: Angle = ZERO) -> Rotation:
    """A driven rotation about an axis in the xy plane. A negative angle is a positive one about the opposite axis."""
    if float(angle) < 0:
        angle, phase = -angle, phase + HALF_TURN
    return Rotation("xy", angle, phase.wrapped())


def frame_change(angle: Angle) -> Rotation:
    """Whole turns do nothing here, so the angle is brought into (−π, π]."""
    return Rotation("frame", HALF_TURN - (HALF_TURN - angle).wrapped())


PAULI_ROTATIONS = {X: in_plane(HALF_TURN), Y: in_plane(HALF_TURN, QUARTER_TURN), Z: Rotation("z", HALF_TURN)}


def _net_matrix(rotations: Iterable[Rotation], cos_sin: CosSin) -> Matrix:
    return reduce(lambda earlier, later: matrix_product(later, earlier), (each.matrix(cos_sin) for each in rotations))


def _float_cos_sin(angle: Angle) -> tuple[float, float]:
    return cos(float(angle)), sin(float(angle))


def _flip_and_turn(rotations: Iterable[Rotation]) -> tuple[bool, Angle] | None:
    """The product as R_z(turn)·X^flip, if each factor is such. A π pulse of phase φ is R_z(2φ)·X."""
    flip, turn = False, ZERO
    for each in rotations:
        if each.kind != "xy":
            turn += each.angle
        elif each.is_flip:
            flip, turn = not flip, each.phase * 2 - turn
        elif each.angle.multiple_of(2) is None:
            return None
    return flip, turn


def _diagonal_signs(rotations: tuple[Rotation, ...], axes: tuple[int, ...]) -> list[int] | None:
    """The product's signs on these axes, if it provably keeps or reverses each. Floats only rule that out early."""
    rough = _net_matrix(rotations, _float_cos_sin)
    if any(abs(rough[i][i]) < 1 - _FLOAT_NOISE for i in axes):
        return None
    try:
        matrix = _net_matrix(rotations, Angle.cos_sin)
    except LimitError:
        return None
    signs = [round(rough[i][i]) for i in axes]
    return signs if [matrix[i][i] for i in axes] == signs else None


@lru_cache(maxsize=4096)
def pauli_of(rotations: tuple[Rotation, ...]) -> int | None:
    """The Pauli that these rotations, in time order, multiply to up to phase; None if that cannot be shown."""
    if simple := _flip_and_turn(rotations):
        flip, half_turns = simple[0], simple[1].multiple_of(1)
        return None if half_turns is None else X * flip ^ Z * (half_turns % 2)
    signs = _diagonal_signs(rotations, (0, 2))
    return None if signs is None else Z * (signs[0] < 0) ^ X * (signs[1] < 0)


@lru_cache(maxsize=4096)
def z_sign(rotations: tuple[Rotation, ...]) -> int:
    """−1 if the product is a π pulse about an axis in the xy plane, 1 if it is a z rotation, and 0 otherwise."""
    if simple := _flip_and_turn(rotations):
        return -1 if simple[0] else 1
    return (_diagonal_signs(rotations, (2,)) or [0])[0]

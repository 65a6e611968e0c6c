"""Telling which Pauli, if any, a rotation is."""

from math import hypot, isfinite, pi, remainder

from ..pauli import X, Y, Z

ANGLE_TOLERANCE = 1e-6


def pauli_of_rotation(x: float, y: float, z: float) -> int | None:
    """The Pauli equal, up to phase, to the rotation whose axis times its angle is (x, y, z)."""
    angle = hypot(x, y, z)
    if not isfinite(angle) or angle > 1e6:
        return None
    if abs(remainder(angle, 2 * pi)) < ANGLE_TOLERANCE:
        return 0
    axes = [pauli for pauli, part in ((X, x), (Y, y), (Z, z)) if abs(part) > ANGLE_TOLERANCE]
    return axes[0] if len(axes) == 1 and abs(remainder(angle - pi, 2 * pi)) < ANGLE_TOLERANCE else None


def is_quarter_turn(x: float, y: float, z: float) -> bool:
    angle = hypot(x, y, z)
    return isfinite(angle) and abs(remainder(angle - pi / 2, pi)) < ANGLE_TOLERANCE

"""Random programs, and an oracle for them that shares no code with the package."""

from fractions import Fraction

import mpmath
from hypothesis import strategies as st

import qddsym

_ROW = st.tuples(
    st.integers(1, 3),
    st.sampled_from(["X", "X", "X", "X", "Z", "frame"]),
    st.sampled_from([0, 30, 90, 180, 270]),
    st.sampled_from([180, 180, 180, 90, 360]),
    st.sampled_from([Fraction(1, 4), Fraction(1, 2)]),
)


@st.composite
def rows(draw):
    """Each is a delay, a pulse, a phase, an angle and a width. Undoing the pulses in reverse gives higher orders."""
    drawn = draw(st.lists(_ROW, min_size=1, max_size=3))
    found = [
        (delay, name, phase * (name == "X"), angle, width * (name != "frame"))
        for delay, name, phase, angle, width in drawn
    ]
    return found + [(d, name, p, -angle, w) for d, name, p, angle, w in reversed(found)] * draw(st.booleans())


def program_of(found, known_widths=True):
    delays, pulses, phases, angles, widths = zip(*found)
    return qddsym.from_delays(
        [*delays, 1], pulses, phases=phases, angles=angles, widths=widths if known_widths else None
    ).program


@st.composite
def programs(draw):
    return program_of(draw(rows()), draw(st.booleans()))


models = st.fixed_dictionaries(
    {
        "against": st.sampled_from(["flip", "detuning", "flip,detuning", "bath", "flip,detuning,bath"]),
        "shape": st.sampled_from(["instant", "square"]),
    }
)


def error_vector(found, shape, flip, detuning):
    """The c in U_ideal†·U = cos − i c·σ, by matrix exponentials. The unit of time is the free time."""
    sigma = [mpmath.matrix(each) for each in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]])]
    unit = sum(row[0] for row in found) + 1

    def evolution(flip, detuning):
        def during(time, drive=0 * sigma[0]):
            return mpmath.expm(-0.5j * (drive + detuning * time.numerator / time.denominator / unit * sigma[2]))

        total = mpmath.eye(2)
        for delay, name, phase, angle, width in found:
            turn = mpmath.radians(phase)
            axis = mpmath.cos(turn) * sigma[0] + mpmath.sin(turn) * sigma[1] if name == "X" else sigma[2]
            drive = axis * mpmath.radians(angle) * (1 + flip * (name != "frame"))
            pulse = (
                during(width, drive) if shape == "square" else during(width / 2) * during(0, drive) * during(width / 2)
            )
            total = pulse * during(delay) * total
        return during(1) * total

    error = evolution(mpmath.mpf(0), mpmath.mpf(0)).H * evolution(flip, detuning)
    return {name: (0.5j * ((each * error)[0, 0] + (each * error)[1, 1])).real for name, each in zip("XYZ", sigma)}

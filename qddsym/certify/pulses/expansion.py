"""The series V in U = U_ideal·V, as the product of the series of the steps.

Δ and the bath's letters are counted in units of π. That keeps 1/π out of a square pulse's series, and is undone
when a coefficient is read. The letter 0 stands for −iB_0, so that every coefficient is real.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import zip_longest

from ...arithmetic.angles import Matrix, Vector, matrix_product, transposed
from ...arithmetic.elements import Element
from ...pauli import X, Y, Z
from ...sequences.rotations import ZERO, Rotation, frame_change, in_plane
from ...support.tasks import Watch
from .model import ErrorModel, Step
from .rings import SeriesRing
from .series import Key, Series

LETTER_UNITS = {0: 0, X: 1, Y: 2, Z: 3}
Move = Series | Matrix
"""A factor of error, or an ideal rotation."""


def exponential(generator: Series) -> Series:
    term = total = generator.one()
    for degree in range(1, generator.depth + 1):
        term = (generator * term).scaled(generator.ring.rational(Fraction(1, degree)))
        total += term
    return total


def driven_error(generator: Series, axis: Series, angle: Element, cos: Element, sin: Element) -> Series:
    """exp(−nθ/2)·U(θ), where U′ = (n/2 + G)·U for the unit n of the axis, the generator G, and the angle θ.

    Write U(s) = exp(ns/2)·P(s) + exp(−ns/2)·Q(s), and split G into the part A that commutes with n and the part B
    that anticommutes. Degree by degree, P′ = AP + BQ and Q′ − nQ = BP + AQ have solutions that are polynomials in s.
    They are kept as lists of coefficients. The result is P(θ) + (cos θ − n sin θ)·Q(θ).
    """
    ring, zero = generator.ring, generator.of([])
    across = (generator + axis * generator * axis).scaled(ring.rational(Fraction(1, 2)))
    along = generator - across
    p, q = [generator.one()], [zero]
    p_total, q_total = p[0], q[0]
    for _ in range(generator.depth):
        pairs = list(zip_longest(p, q, fillvalue=zero))
        q = _solve_rotating([across * a + along * b for a, b in pairs], axis)
        slopes = (along * a + across * b for a, b in pairs)
        p = [zero - q[0], *(slope.scaled(ring.rational(Fraction(1, k))) for k, slope in enumerate(slopes, 1))]
        p_total, q_total = p_total + _value_at(p, angle), q_total + _value_at(q, angle)
    return p_total + (generator.constant(cos) - axis.scaled(sin)) * q_total


def _solve_rotating(right: list[Series], axis: Series) -> list[Series]:
    """The polynomial Q with Q′ − nQ = R. Since n² = −1, its coefficients obey Q_k = n·(R_k − (k+1)·Q_{k+1})."""
    solution = [axis.of([])]
    for k in reversed(range(len(right))):
        solution.insert(0, axis * (right[k] - solution[0].scaled(k + 1)))
    return solution[:-1]


def _value_at(polynomial: list[Series], point: Element) -> Series:
    value = polynomial[-1]
    for coefficient in reversed(polynomial[:-1]):
        value = value.scaled(point) + coefficient
    return value


class Expansion:
    """The plain version, which gives every term of V up to `depth`."""

    def __init__(self, model: ErrorModel, ring: SeriesRing, depth: int) -> None:
        self.model, self.ring = model, ring
        self.zero = Series(ring, depth, model.weak, {})
        self.half = ring.rational(Fraction(1, 2))
        self.matrix = cache(lambda rotation: self.reduced(rotation.matrix(ring.cos_sin)))

    def reduced(self, matrix: Matrix) -> Matrix:
        return tuple(tuple(map(self.ring.reduce, row)) for row in matrix)

    def _noise(self) -> Series:
        """The generator that acts at all times: −i(Δσ_z/2 + Σ σ_λ B_λ)."""
        terms: list[tuple[Key, Element]] = [
            ((1, (letter,), LETTER_UNITS[letter]), self.ring.rational(1)) for letter in self.model.letters
        ]
        if self.model.detuning:
            terms.append(((1, (), 3), self.ring.ratio * self.half))
        return self.zero.of(terms)

    def _flip(self, rotation: Rotation, axis: Vector) -> Series:
        """The generator of the flip error for each radian: −iε n·σ/2."""
        return self.zero.linear(axis).scaled(self.half) if self.model.flip and rotation.driven else self.zero

    def moves(self, step: Step) -> list[Move]:
        """What the step does, in time order."""
        ring, rotation = self.ring, step.rotation
        if rotation is None:
            return [exponential(self._noise().scaled(ring.duration(step) * ring.pi))]
        axis, angle = rotation.axis(ring.cos_sin), ring.half_turns(rotation.angle) * ring.pi
        if not (step.takes_time and self.model.feels_time):
            return [exponential(self._flip(rotation, axis).scaled(angle)), self.matrix(rotation)]
        generator = self._flip(rotation, axis) + self._noise().scaled(self._pi_pulse_width(step, rotation))
        unit = self.zero.constant(ring.rational(0), axis)
        return [driven_error(generator, unit, angle, *ring.cos_sin(rotation.angle)), self.matrix(rotation)]

    def _pi_pulse_width(self, step: Step, rotation: Rotation) -> Element:
        """The time in which this step's drive turns by π."""
        width: Element = self.ring.duration(step) * self.ring.half_turns(rotation.angle, -1)
        return width

    def run(self, steps: Sequence[Step], watch: Watch, stage: str = "Expanding") -> Series:
        """The error is carried in the moving frame, as U·U_ideal⁻¹, and turned back at the end."""
        moves = cache(self.moves)
        error, frame = self.zero.one(), self.matrix(frame_change(ZERO))
        for done, step in enumerate(steps):
            watch.report(f"{stage} to degree {self.zero.depth}", done / len(steps))
            for move in moves(step):
                if isinstance(move, Series):
                    error = move * error
                else:
                    error, frame = error.turned(move), self.reduced(matrix_product(move, frame))
        return error.turned(transposed(frame))


class LeadingExpansion(Expansion):
    """The tuned version, which gives the same lowest terms of each type, and other terms after them.

    With flip error and detuning, a square pulse about x is a rotation by θ(1+ρ) about an axis tilted by χ, where
    (1+ρ)·exp(iχ) = 1 + ε + iΔW/π. If all pulses have one drive, V is a series in ρ, χ and Δ. Those start with ε,
    ΔW/π and Δ, which are independent since π is transcendental. So putting them in place of ρ and χ keeps the lowest
    terms, and leaves factors with a single term in each degree.
    """

    @staticmethod
    def applies(model: ErrorModel, steps: Sequence[Step]) -> bool:
        if not (model.flip and model.detuning) or model.noise:
            return False
        drives = set()
        for rotation, length, widths in set(steps):
            if rotation is None and widths:
                return False
            if rotation and rotation.driven:
                if rotation.kind != "xy":
                    return False
                drives.add((length / rotation.pi_pulses, widths / rotation.pi_pulses))
        return len(drives) == 1 and any(*drives)

    def moves(self, step: Step) -> list[Move]:
        ring, rotation = self.ring, step.rotation
        if rotation is None or not rotation.driven:
            return super().moves(step)
        tilt = self._pi_pulse_width(step, rotation) * ring.ratio * self.half
        excess = ring.half_turns(rotation.angle) * ring.pi * self.half
        return [
            self.matrix(frame_change(-rotation.phase)),
            self._about(2, tilt),
            self._about(1, excess),
            self.matrix(in_plane(rotation.angle)),
            self._about(2, -tilt),
            self.matrix(frame_change(rotation.phase)),
        ]

    def _about(self, unit: int, half_angle: Element) -> Series:
        return exponential(self.zero.of([((1, (), unit), half_angle)]))

"""The Hamiltonian in the toggling frame, piece by piece, for pulses of any angle, phase and width."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product as all_choices
from math import perm, prod
from typing import NamedTuple

from ..arithmetic.angles import Angle, Matrix, matrix_product
from ..arithmetic.exact import Exact
from ..arithmetic.formulas import of_an_angle
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.scalars import Scalar, Scalars, Variable
from ..certify.pulses.model import ErrorModel, steps_of
from ..pauli import X, Y, Z
from ..sequences.program import NO_TIME, Program
from ..sequences.rotations import ZERO, Rotation, in_plane
from ..support.errors import InputError, LimitError
from ..support.spelling import option
from .operators import Algebra, Key, Operator, Series, ordered_product, times_i

AXES = (X, Y, Z)
WIDTH = "W"
"""The symbol for the width of a π pulse, where none is given."""


class Stage(NamedTuple):
    """Free evolution, or a rotation of one of the program's qubits."""

    length: Polynomial
    rotation: Rotation | None = None
    qubit: int = 0


def stages_of(program: Program, shape: str) -> list[Stage]:
    if shape == "instant":
        stages = list(_instant_stages(program))
    elif program.qubits > 1:
        raise InputError(f"Square pulses are modelled on one qubit, but {program.name} is on {program.qubits}.")
    else:
        width = Polynomial.symbol(WIDTH)
        stages = [
            Stage(Polynomial.constant(step.length) + width.times(Polynomial.constant(step.widths)), step.rotation)
            for step in steps_of(program, ErrorModel(False, True, None, shape))
        ]
    if not any(stage.length for stage in stages):
        raise InputError(f"{program.name}: the sequence takes no time. Try {option('shape', 'square')}.")
    return stages


def _instant_stages(program: Program) -> Iterator[Stage]:
    free_since = NO_TIME
    for pulse in program.pulses:
        yield Stage(Polynomial.constant(pulse.centre - free_since))
        yield from (Stage(Polynomial(), rotation, pulse.qubit) for rotation in pulse.rotations)
        free_since = pulse.centre
    yield Stage(Polynomial.constant(program.duration - free_since))


def _split(angle: Angle) -> tuple[Angle, int, Angle]:
    """It as known + sign·rest, where the cosine and sine of `known` are exact numbers, and the rest is not negative."""
    try:
        angle.cos_sin()
    except LimitError:
        known = Angle.pi(angle.half_turns) if not angle.is_rational else ZERO
        sign = 1 if float(angle - known) > 0 else -1
        return known, sign, (angle - known) * sign
    return angle, 1, ZERO


def scalars_for(stages: Iterable[Stage], others: Iterable[Polynomial], variables: Iterable[Variable] = ()) -> Scalars:
    """A ring that holds the stages and the other polynomials. An angle with no exact cosine stays as it is."""
    polynomials, variables = list(others), list(variables)
    for length, rotation, _ in dict.fromkeys(stages):
        polynomials.append(length)
        if rotation is None:
            continue
        for known, _, rest in map(_split, (rotation.angle, rotation.phase)):
            polynomials += map(Polynomial.constant, known.cos_sin())
            variables += [(of_an_angle("sin", rest), 1), (of_an_angle("cos", rest), 1)] if rest else []
        if length and rotation.angle:
            unit = of_an_angle("", Angle.pi() if rotation.angle.is_rational else rotation.angle)
            variables += [(unit, 1), (unit, -1)]
    return Scalars.holding(polynomials, variables)


def _cos_sin(scalars: Scalars, angle: Angle) -> tuple[Scalar, Scalar]:
    known, sign, rest = _split(angle)
    cos, sin = map(scalars.number, known.cos_sin())
    if not rest:
        return cos, sin
    rest_cos, rest_sin = scalars.variable(of_an_angle("cos", rest)), sign * scalars.variable(of_an_angle("sin", rest))
    return cos * rest_cos - sin * rest_sin, sin * rest_cos + cos * rest_sin


def _power_of_angle(scalars: Scalars, angle: Angle, power: int) -> Scalar:
    if angle.is_rational:
        return scalars.rational(angle.half_turns**power) * scalars.variable(of_an_angle("", Angle.pi()), power)
    return scalars.variable(of_an_angle("", angle), power)


class Piece(NamedTuple):
    """For this length of time the Hamiltonian is Σ e^(ikφ)·harmonics[k], while φ runs evenly from 0 to the angle."""

    length: Scalar
    angle: Angle
    harmonics: dict[int, Operator]

    def dyson(self, algebra: Algebra, degree: int) -> Series:
        """D_n(φ) = ∫ H·D_(n−1) dφ is a sum of φ^p·e^(ikφ), and dt = (length/angle)·dφ."""
        scalars = algebra.scalars
        if not self.angle:
            return algebra.exponential(algebra.combination([(self.length, self.harmonics[0])]), degree)
        cos, sin = _cos_sin(scalars, self.angle)
        turns = {0: algebra.one}
        for k in range(1, degree * max(self.harmonics, default=0) + 1):
            turns[k] = algebra.product(turns[k - 1], {Key(0): cos, Key(0, 1): sin})
            turns[-k] = algebra.product(turns[1 - k], {Key(0): cos, Key(0, 1): -sin})
        series, wave = [algebra.one], {(0, 0): algebra.one}
        for n in range(1, degree + 1):
            wave = _integrated(algebra, self._times_hamiltonian(algebra, wave))
            at_the_end = (
                (self.length**n * _power_of_angle(scalars, self.angle, p - n), algebra.product(turns[k], operator))
                for (p, k), operator in wave.items()
            )
            series.append(algebra.combination(at_the_end))
        return series

    def _times_hamiltonian(self, algebra: Algebra, wave: Wave) -> Wave:
        pairs = defaultdict(list)
        for (p, k), operator in wave.items():
            for j, harmonic in self.harmonics.items():
                pairs[p, k + j].append((harmonic, operator))
        return {place: algebra.sum_of_products(own) for place, own in pairs.items()}


Wave = dict[tuple[int, int], Operator]
"""Σ φ^p·e^(ikφ)·wave[p, k]."""


def _integrated(algebra: Algebra, wave: Wave) -> Wave:
    """From 0 to φ. For k ≠ 0, φ^p·e^(ikφ) has the antiderivative −e^(ikφ)·Σ_m p!/(p−m)!·φ^(p−m)·(i/k)^(m+1)."""
    rational = algebra.scalars.rational
    pairs = defaultdict(list)
    for (p, k), operator in wave.items():
        if k == 0:
            pairs[p + 1, 0].append((rational(Fraction(1, p + 1)), operator))
            continue
        for m in range(p + 1):
            factor, turned = rational(Fraction(perm(p, m), k ** (m + 1))), times_i(operator, m + 1)
            pairs[p - m, k].append((-factor, turned))
            if m == p:
                pairs[0, 0].append((factor, turned))
    return {place: algebra.combination(own) for place, own in pairs.items()}


@dataclass(frozen=True)
class Path:
    """`order` lists positions in `pieces`, in order of time. It is cyclic if the pulses multiply to the identity."""

    pieces: list[Piece]
    order: list[int]
    is_cyclic: bool

    @property
    def harmonics(self) -> list[Operator]:
        return [harmonic for piece in self.pieces for harmonic in piece.harmonics.values()]

    def mapped(self, linear: Callable[[Operator], Operator]) -> Path:
        pieces = [
            piece._replace(harmonics={k: linear(each) for k, each in piece.harmonics.items()}) for piece in self.pieces
        ]
        return Path(pieces, self.order, self.is_cyclic)

    def dyson(self, algebra: Algebra, degree: int) -> Series:
        return ordered_product(
            self.order,
            lambda position: self.pieces[position].dyson(algebra, degree),
            algebra.after,
            lambda done: algebra.watch.report(f"Multiplying the pieces to degree {degree}", done),
        )


class Toggling:
    """`drivers` has, for each qubit of the Hamiltonian that is pulsed, the program's qubit whose pulses it gets."""

    def __init__(self, algebra: Algebra, hamiltonian: Operator, drivers: list[int]) -> None:
        self.algebra, self.hamiltonian, self.drivers = algebra, hamiltonian, drivers
        self.cos_sin = cache(lambda angle: _cos_sin(algebra.scalars, angle))
        self.matrices: list[Matrix] = []
        self._numbers: dict[str, int] = {}
        self.identity = self._number(in_plane(ZERO).matrix(self.cos_sin))
        self.turned = cache(self._turned)
        self.harmonics = cache(self._harmonics)

    def _number(self, matrix: Matrix) -> int:
        """Equal matrices get the same one."""
        reduced = tuple(tuple(map(self.algebra.scalars.reduce, row)) for row in matrix)
        number = self._numbers.setdefault(str(reduced), len(self.matrices))
        if number == len(self.matrices):
            self.matrices.append(reduced)
        return number

    def _turned(self, frame: int, rotation: Rotation) -> int:
        return self._number(matrix_product(rotation.matrix(self.cos_sin), self.matrices[frame]))

    def path(self, stages: Iterable[Stage], scale: Exact) -> Path:
        """Each length is multiplied by `scale`."""
        frames = [self.identity] * (max(self.drivers) + 1)
        positions: dict[tuple[Stage, tuple[int, ...]], int] = {}
        order = []
        for stage in stages:
            self.algebra.watch.report("Following the pulses")
            if stage.length:
                order.append(positions.setdefault((stage, tuple(frames)), len(positions)))
            if stage.rotation:
                frames[stage.qubit] = self.turned(frames[stage.qubit], stage.rotation)
        pieces = [self._piece(stage, own, scale) for stage, own in positions]
        return Path(pieces, order, set(frames) == {self.identity})

    def _piece(self, stage: Stage, frames: tuple[int, ...], scale: Exact) -> Piece:
        length = self.algebra.scalars.of(stage.length.times(Polynomial.constant(scale)))
        angle = stage.rotation.angle if stage.rotation else ZERO
        harmonics = self.harmonics(stage.rotation) if angle else {0: self.hamiltonian}
        matrices = [self.matrices[frames[driver]] for driver in self.drivers]
        return Piece(length, angle, {k: toggled(self.algebra, each, matrices) for k, each in harmonics.items()})

    def _harmonics(self, rotation: Rotation) -> dict[int, Operator]:
        """e^(iφG)·H·e^(−iφG) = Σ e^(ikφ)·H_k, for G = Σ n·σ/2. Lagrange's projectors give H_k, as [G, H_k] = k·H_k."""
        algebra, qubits = self.algebra, range(len(self.drivers))
        axis = list(zip(rotation.axis(self.cos_sin), AXES))
        generator = algebra.combination((n / 2, algebra.term(pauli << 2 * q)) for q in qubits for n, pauli in axis)
        frequencies = range(-len(qubits), len(qubits) + 1)
        harmonics = dict.fromkeys(frequencies, self.hamiltonian)
        for k, j in all_choices(frequencies, repeat=2):
            if j != k:
                share, part = algebra.scalars.rational(Fraction(1, k - j)), harmonics[k]
                commutator = algebra.sum_of_commutators([(generator, part)])
                harmonics[k] = algebra.combination([(share, commutator), (-j * share, part)])
        return {k: part for k, part in harmonics.items() if part}


def toggled(algebra: Algebra, operator: Operator, matrices: list[Matrix]) -> Operator:
    """F†·A·F, where F acts on the Bloch sphere of qubit q as matrices[q]: σ_a becomes Σ_b M_ab·σ_b."""
    pairs = []
    for key, value in operator.items():
        untouched = key.pauli >> 2 * len(matrices) << 2 * len(matrices)
        images = [
            [(entry, pauli << 2 * q) for entry, pauli in zip(matrix[AXES.index(letter)], AXES) if entry != 0]
            for q, matrix in enumerate(matrices)
            if (letter := key.pauli >> 2 * q & 3)
        ]
        for choice in all_choices(*images):
            image = key._replace(pauli=untouched + sum(pauli for _, pauli in choice))
            pairs.append((prod(entry for entry, _ in choice), {image: value}))
    return algebra.combination(pairs)

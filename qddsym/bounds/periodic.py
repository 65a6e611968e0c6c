"""The bound for a repeated cycle, from a periodic change of frame. The numbers are those of docs/mathematics/bound.md.

A series has one array for each degree, with the words on its last axis. Each letter carries its own J, so the sum of an
array's sizes bounds the norm of its operator. A function of time has two more axes: the interval, and its Bernstein
coefficients there. Each array comes with a bound on its distance from the true one, which allows for all rounding.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, comb, inf, nextafter

import numpy as np
from flint import arb

from ..arithmetic.balls import rational_ball
from ..pauli import Noise, signs
from ..support.tasks import Watch
from .cycles import Cycle
from .series import Errors, Truncation
from .setting import Strengths
from .summing.kernel import Floats
from .summing.sums import ROUNDOFF

_UNDERFLOW = 1e-290
_MOST_NUMBERS, _HIGHEST_DEGREE = 8_000_000, 24
_FASTEST = 5
"""Beyond this sum of the J in one cycle, the series diverges from its start."""
_NEGLIGIBLE = 2e-3


def _slack(roundings: int) -> arb:
    """The relative error of a term that is rounded so many times."""
    return arb(2 * roundings) * ROUNDOFF


def _at_least(total: float, roundings: int) -> arb:
    """A sum of terms that are not negative, from its float."""
    return arb(float(total)) * (1 + _slack(roundings)) + _UNDERFLOW


@dataclass(frozen=True)
class Level:
    """At every time, the sum over words of |values| is at most `size`, and that of |values − truth| at most `error`."""

    values: Floats
    size: arb
    error: arb

    @classmethod
    def of(cls, values: Floats, error: arb) -> Level:
        return cls(values, _at_least(np.abs(values).sum(axis=-1).max(), values.shape[-1]), (error + _UNDERFLOW).upper())

    def linear(self, values: Floats, roundings: int) -> Level:
        """The result of a map whose weights have sizes that add up to at most 1."""
        return Level.of(values, self.error + _slack(roundings) * self.size)

    def product_error(self, other: Level, roundings: int) -> arb:
        inherited = self.error * (other.size + other.error) + self.size * other.error
        return inherited + _slack(roundings) * self.size * other.size

    def minus(self, other: Level) -> Level:
        return Level.of(self.values - other.values, self.error + other.error + _slack(1) * (self.size + other.size))

    def raised(self) -> Level:
        """The same function, with Bernstein polynomials of the next degree."""
        count = self.values.shape[1]
        shares = (np.arange(1, count + 1) / count)[:, None]
        values = np.zeros((len(self.values), count + 1, self.values.shape[2]))
        values[:, 1:] = shares * self.values
        values[:, :-1] += shares[::-1] * self.values
        return self.linear(values, 3)


def _concatenated(left: Floats, right: Floats) -> Floats:
    product: Floats = left[..., :, None] * right[..., None, :]
    return product.reshape(*product.shape[:-2], -1)


class Frame:
    """P = 1 + P_1 + … + P_L and K = K_1 + … + K_L, with P′ = H·P − P·K up to degree L. The cycle lasts 1."""

    def __init__(self, cycle: Cycle, noise: Noise, strengths: Strengths) -> None:
        self.cycle, self.noise, self.lengths = cycle, noise, np.array(cycle.train.lengths)
        weights = [nextafter(float(strengths[letter] / cycle.repeats), inf) for letter in noise.letters]
        modulations = np.array([signs(cycle.train.frames, letter) for letter in noise.letters]).T
        self.hamiltonian = Level.of((modulations * weights)[:, None, :], arb(0))
        self.periodic = [Level.of(np.ones((len(self.lengths), 1, 1)), arb(0))]
        self.constant: dict[int, Level] = {}
        self.areas = [arb(1)]
        self.types, self.reversals = [np.zeros(1, np.int64)], [np.zeros(1, np.int64)]

    @property
    def degree(self) -> int:
        return len(self.constant)

    def _weights(self, count: int) -> Floats:
        """The integral of each Bernstein polynomial, of which an interval has so many."""
        return np.repeat(self.lengths / count, count)

    def _mean(self, function: Level) -> Level:
        intervals, count, words = function.values.shape
        return function.linear(self._weights(count) @ function.values.reshape(-1, words), intervals * count + 4)

    def _integral(self, function: Level) -> Level:
        """From 0 to t. Each Bernstein coefficient is the one before it, plus one of the function's times a weight."""
        intervals, count, words = function.values.shape
        sums = np.zeros((intervals * count + 1, words))
        np.cumsum(self._weights(count)[:, None] * function.values.reshape(-1, words), axis=0, out=sums[1:])
        places = np.arange(intervals)[:, None] * count + np.arange(count + 1)
        return function.linear(sums[places], intervals * count + 4)

    def _source(self, n: int) -> Level:
        """(7): S_n = H·P_(n−1) − Σ P_(n−k)·K_k."""
        values = _concatenated(self.hamiltonian.values, self.periodic[n - 1].values)
        error = self.hamiltonian.product_error(self.periodic[n - 1], n + 1)
        for k in range(1, n):
            values -= _concatenated(self.periodic[n - k].values, self.constant[k].values)
            error += self.periodic[n - k].product_error(self.constant[k], n + 1)
        return Level.of(values, error)

    def _half_overlap(self, n: int) -> Level:
        """Half the mean of Σ P_k†·P_(n−k). The dagger reverses each word, and multiplies it by (−1)^k."""
        top = n - 1
        gram = [
            [comb(top, a) * comb(top, b) / (comb(2 * top, a + b) * (2 * top + 1)) for b in range(n)] for a in range(n)
        ]
        weights = self.lengths[:, None, None] * np.array(gram) / 2
        values, error = np.zeros(len(self.noise.letters) ** n), arb(0)
        for k in range(1, n):
            left, right = self.periodic[k], self.periodic[n - k]
            adjoint = (-1) ** k * left.values[..., self.reversals[k]]
            values += np.tensordot(adjoint, weights @ right.values, axes=((0, 1), (0, 1))).ravel()
            error += left.product_error(right, (len(self.lengths) + 2) * n + 8)
        return Level.of(values, error)

    def deepen(self) -> None:
        n, letters = self.degree + 1, len(self.noise.letters)
        source = self._source(n)
        mean = self._mean(source)
        integral = self._integral(source.minus(mean))
        new = integral.minus(self._mean(integral)).minus(self._half_overlap(n))
        self.constant[n], self.periodic = mean, [*(each.raised() for each in self.periodic), new]
        sizes = np.abs(new.values).sum(axis=-1).ravel()
        self.areas.append(_at_least(self._weights(n + 1) @ sizes, len(sizes) + letters**n + 4) + new.error)
        own_types = np.array([self.noise.index[letter] for letter in self.noise.letters])
        self.types.append((own_types[:, None] ^ self.types[-1]).ravel())
        self.reversals.append((np.arange(letters)[:, None] + letters * self.reversals[-1]).ravel())

    def _by_type(self, level: Level, degree: int, place: tuple[int, ...] = ()) -> list[arb]:
        """Bounds on the norms of its parts, in the order of the noise's group."""
        values = level.values[place]
        sums = np.bincount(self.types[degree], np.abs(values), len(self.noise.group))
        return [_at_least(each, len(values)) + level.error for each in sums]

    def _at_boundary(self, boundary: int) -> tuple[list[arb], arb]:
        """Bounds on each part of P there, and on ‖1 − P·P†‖, which has only words of degree over L."""
        levels = [self._by_type(level, n, (boundary, 0)) for n, level in enumerate(self.periodic)]
        sizes = [sum(level, arb(0)) for level in levels]
        defect = sum((sizes[j] * sizes[k] for j, k in self._pairs_past_the_degree()), arb(0))
        parts = [sum(own, arb(0)) for own in zip(*levels)]
        return [part.min(1 + defect) for part in parts], defect

    def _pairs_past_the_degree(self) -> Iterator[tuple[int, int]]:
        return ((j, k) for j in range(1, self.degree + 1) for k in range(self.degree + 1 - j, self.degree + 1))

    def _defect(self) -> arb:
        """∫‖D‖ over one cycle, where D = P′ − H·P + P·K."""
        norms = {k: level.size + level.error for k, level in self.constant.items()}
        later = sum((self.areas[j] * norms[k] for j, k in self._pairs_past_the_degree()), arb(0))
        return self.hamiltonian.size * self.areas[-1] + later

    def _exponential(self) -> list[arb]:
        """(9): bounds on the parts of exp(m·K)."""
        levels = (self._by_type(level, n) for n, level in self.constant.items())
        _, *errors = (rational_ball(self.cycle.repeats) * sum(own, arb(0)) for own in zip(*levels))
        second_order = sum(errors, arb(0)) ** 2 / 2
        return [arb(1), *((error + second_order).min(arb(1)) for error in errors)]

    def errors(self) -> tuple[Errors, arb]:
        """(8): the parts of P(end)·exp(m·K)·P(0)†, each plus the remainder, which is returned too."""
        (first, defect), (last, _) = self._at_boundary(0), self._at_boundary(self.cycle.end)
        remainder = ceil(self.cycle.repeats) * (1 + defect) * self._defect() + defect
        parts = _product_by_type(_product_by_type(last, self._exponential()), first)
        return {error: part + remainder for error, part in zip(self.noise.group[1:], parts[1:])}, remainder


def _product_by_type(left: list[arb], right: list[arb]) -> list[arb]:
    return [sum((size * right[own ^ other] for other, size in enumerate(left)), arb(0)) for own in range(len(left))]


def cycle_bounds(cycle: Cycle, noise: Noise, strengths: Strengths, work: float, watch: Watch) -> Iterator[Truncation]:
    """One for each degree, until the remainder is negligible or grows, or the work is spent."""
    if sum(strengths.values()) > _FASTEST * cycle.repeats:
        return
    moved = rational_ball(2 * (sum(strengths.values(), Fraction(0)) - strengths[0]) * cycle.mismatch)
    frame, remainders = Frame(cycle, noise, strengths), []
    for degree in range(1, _HIGHEST_DEGREE + 1):
        numbers = len(cycle.train.lengths) * (degree + 1) * len(noise.letters) ** degree
        if numbers > _MOST_NUMBERS or numbers * degree > work:
            return
        watch.report(f"Following the cycle to degree {degree}")
        frame.deepen()
        errors, remainder = frame.errors()
        yield Truncation({error: size + moved for error, size in errors.items()}, remainder + moved)
        remainders.append(remainder.upper())
        is_growing = len(remainders) > 4 and remainders[-1] > remainders[-3]
        if is_growing or remainder < _NEGLIGIBLE * min(size.upper() for size in errors.values()):
            return

"""Solving for the lengths of a word of frames in floats: the plain version. It only proposes.

The lengths are τ = shortest + spare·x², with |x| = 1, so they are never too short and sum to 1.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from math import factorial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...pauli import Noise, Word, anticommutes
from ...refinement.conditions import Conditions, derivatives, running_coefficients
from .words import Goal, Integers

Floats = NDArray[np.float64]
SIGNS = np.array([[1.0 - 2 * anticommutes(letter, frame) for frame in range(4)] for letter in range(4)])
SOLVED = 1e-22
"""The sum of squares below which a word counts as solved."""
MOST_STEPS = 200
PATIENCE = 4
LEAST_GAIN = 0.8
"""It gives up when PATIENCE steps leave more than LEAST_GAIN of the sum."""
FIRST_DAMPING, LAST_DAMPING = 1e-2, 1e8
LEAST_SHIFT = 1e-10
"""It keeps the normal equations regular in floats where the solution is not isolated."""


class Equations(NamedTuple):
    """The coefficient of each word, times its weight, must vanish."""

    words: tuple[Word, ...]
    weights: Floats


@cache
def equations_for(goal: Goal) -> Equations:
    noise = Noise(1, goal.letters)
    words = Conditions((), noise, goal.weak, {c: goal.orders[c] for c in noise.types(goal.weak)}).words[1:]
    return Equations(tuple(words), np.array([6.0 ** len(word) for word in words]))


def first_guess(count: int, attempt: int) -> Floats:
    """Uhrig's profile, which later attempts shake."""
    profile = np.sin(np.pi * (np.arange(count) + 0.5) / count)
    x = np.sqrt(profile) * (np.random.default_rng(attempt).uniform(0.5, 1.5, count) if attempt else 1)
    guess: Floats = x / np.linalg.norm(x)
    return guess


def lengths_of(x: Floats, shortest: float) -> Floats:
    lengths: Floats = shortest + (1 - len(x) * shortest) * x**2 / (x @ x)
    return lengths


def coefficients(words: Iterable[Word], lengths: Floats, frames: Integers) -> Floats:
    running = running_coefficients(list(map(float, lengths)), map(int, frames))
    return np.array([running(word)[-1] / factorial(len(word)) for word in words])


def residuals(x: Floats, frames: Integers, equations: Equations, shortest: float) -> Floats:
    return equations.weights * coefficients(equations.words, lengths_of(x, shortest), frames)


def jacobian(x: Floats, frames: Integers, equations: Equations, shortest: float) -> Floats:
    """The derivatives by the lengths, and then the chain rule."""
    rows = derivatives(equations.words, lengths_of(x, shortest).tolist(), list(map(int, frames)), range(len(x)))
    slopes = (equations.weights / [factorial(len(word)) for word in equations.words])[:, None] * rows
    by_x: Floats = 2 * (1 - len(x) * shortest) * x / (x @ x) * (slopes - (slopes @ x**2 / (x @ x))[:, None])
    return by_x


def solve(x: Floats, frames: Integers, equations: Equations, shortest: float) -> Floats | None:
    """The x that Levenberg–Marquardt's method reaches from this one, if it is a solution."""
    values, damping = residuals(x, frames, equations, shortest), FIRST_DAMPING
    sums = [values @ values]
    while sums[-1] > SOLVED:
        if len(sums) > MOST_STEPS or (len(sums) > PATIENCE and sums[-1] > LEAST_GAIN * sums[-1 - PATIENCE]):
            return None
        slopes = jacobian(x, frames, equations, shortest)
        while True:
            shift = (damping * sums[-1] + LEAST_SHIFT) * np.eye(len(x))
            trial = x - np.linalg.solve(slopes.T @ slopes + shift, slopes.T @ values)
            if (after := residuals(trial, frames, equations, shortest)) @ after < sums[-1]:
                break
            if (damping := 8 * damping) > LAST_DAMPING:
                return None
        x, values, damping = trial / np.linalg.norm(trial), after, damping / 3
        sums.append(values @ values)
    return x

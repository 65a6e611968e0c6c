"""Solving for the lengths of a word of frames in floats: the plain version. It only proposes.

The lengths are τ = shortest + spare·x², with |x| = 1, so they are never too short and sum to 1.
"""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...pauli import Noise, Word, anticommutes
from ...refinement.conditions import Conditions
from .words import Goal, Integers

Floats = NDArray[np.float64]
SIGNS = np.array([[1.0 - 2 * anticommutes(letter, frame) for frame in range(4)] for letter in range(4)])
SOLVED = 1e-22
"""The sum of squares below which a word counts as solved."""
MOST_STEPS, PATIENCE, LEAST_GAIN = 200, 4, 0.8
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


def running_coefficients(signed: Floats) -> Any:
    """The function from a word to its a_w at each boundary. signed[λ] has the lengths times the modulation of λ."""

    @cache
    def running(word: Word) -> Floats:
        if not word:
            return np.ones(signed.shape[1] + 1)
        gain = np.zeros(signed.shape[1])
        for j in range(len(word), 0, -1):
            gain = (gain + running(word[j:])[:-1]) * signed[word[j - 1]] / j
        return np.concatenate([[0.0], np.cumsum(gain)])

    return running


def residuals(x: Floats, frames: Integers, equations: Equations, shortest: float) -> Floats:
    running = running_coefficients(SIGNS[:, frames] * lengths_of(x, shortest))
    values: Floats = equations.weights * [running(word)[-1] for word in equations.words]
    return values


def jacobian(x: Floats, frames: Integers, equations: Equations, shortest: float) -> Floats:
    """By the formula of `Conditions.jacobian`, and the chain rule."""
    signs = SIGNS[:, frames]
    signed = signs * lengths_of(x, shortest)
    earlier, later = running_coefficients(signed), running_coefficients(signed[:, ::-1])
    slopes = equations.weights[:, None] * [
        sum(later(word[:cut][::-1])[-2::-1] * signs[c] * earlier(word[cut + 1 :])[1:] for cut, c in enumerate(word))
        for word in equations.words
    ]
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

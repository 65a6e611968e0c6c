"""The terms of the estimate, as arrays. The estimate adds them up, and the optimiser changes them with pulses.

With f = ±1 in each run, a run's polarisation m and spread v = 1 − m², and κ = π·ζ/2 (docs/reference/estimate.md):

    static Z    v_r·(π·z_rate·∫ f_r)²
    shift       v_r·(Σ_s κ·∫ f_r·(m_s·f_s − 1))²
    ZZ          v_r·v_s·(κ·∫ f_r·f_s)²
    decay       ∫ ((1 − m·f)/2 − |⟨σ₋⟩|²) / T1
    dephasing   v_r·t/(2·T_φ), for the part of 1/T_φ that is fast
    drift       v_r·(σ²/4)·∬ f_r(t)·f_r(s)·exp(−|t − s|/τ)
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import accumulate, chain
from math import pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .noise import Rates
from .runs import NO_ROOM, Piece, Runs

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
NO_PIECE = -1


class Parts(NamedTuple):
    """Each adds scale·(end − start) to the root of a squared term. Pulses in its piece, or in the other, reverse it."""

    term: Integers
    start: Floats
    end: Floats
    scale: Floats
    piece: Integers
    other: Integers

    def where(self, kept: NDArray[np.bool_]) -> Parts:
        return Parts._make(column[kept] for column in self)

    @property
    def sizes(self) -> Floats:
        return self.scale * (self.end - self.start)


def joined(parts: Iterable[Parts]) -> Parts:
    return Parts._make(map(np.concatenate, zip(*parts)))


def ranges(firsts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """Each number of each range, after the index of its range."""
    owners = np.repeat(np.arange(len(firsts)), counts)
    return owners, firsts[owners] + np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def _carried(fades: Floats, gains: Floats) -> Floats:
    """x_0 = 0 and x_(k+1) = fades_k·x_k + gains_k"""
    steps = zip(fades[:-1].tolist(), gains[:-1].tolist())
    return np.array(list(accumulate(steps, lambda value, step: step[0] * value + step[1], initial=0.0)))[: len(fades)]


class Terms:
    """The columns hold all the pieces, qubit by qubit. Their times count units of so many `seconds`.

    Each spread v is replaced by min(1, boost·v). With a boost, the drift is taken at its worst too.
    """

    def __init__(
        self,
        runs: Runs,
        pieces: Mapping[int, list[Piece]],
        pairs: list[tuple[int, int]],
        rates: Rates,
        seconds: float,
        boost: float = 1.0,
    ) -> None:
        self._rates, self._seconds, self._run_count = rates, seconds, len(runs.polarisations)
        self.qubits, self._is_boosted = list(pieces), boost > 1
        self.pairs = [pair for pair in pairs if pair[0] in pieces and pair[1] in pieces]
        self._counts = np.array([len(own) for own in pieces.values()], np.int64)
        self.owner = np.repeat(np.arange(len(pieces)), self._counts)
        values = chain.from_iterable(chain.from_iterable(pieces.values()))
        columns = np.fromiter(values, float).reshape(-1, len(Piece._fields)).T
        self.start, self.end, _, _, self.sign, self.busy, self.matters, self.coherence, _, _ = columns
        self.epoch, self.run, self.window, self.room = columns[[2, 3, 8, 9]].astype(np.int64)
        self.polarisation = np.array(runs.polarisations)[self.run]
        self.spread = np.minimum(1, boost * (1 - self.polarisation**2))
        self.felt = np.where(np.isin(self.run, list(runs.harmless)), 0, self.spread)

    def _of_each_piece(self, name: str) -> Floats:
        return np.array([self._rates.of(name, qubit) for qubit in self.qubits], float)[self.owner]

    @cached_property
    def static(self) -> Parts:
        """The term of each run has the run's number."""
        scale = pi * self._seconds * self._of_each_piece("z_rate") * np.sqrt(self.felt) * self.sign * (1 - self.busy)
        every = np.arange(len(scale))
        return Parts(self.run, self.start, self.end, scale, every, np.full_like(every, NO_PIECE)).where(scale != 0)

    def _ordered_times(self) -> tuple[Integers, Integers, int]:
        """Whole numbers for the starts and the ends, which are ordered by epoch and then by time; and their bound."""
        times = np.unique(np.concatenate([self.start, self.end]), return_inverse=True)[1]
        ranks = np.unique(np.tile(self.epoch, 2) * len(times) + times, return_inverse=True)[1]
        return ranks[: len(self.start)], ranks[len(self.start) :], len(ranks)

    @cached_property
    def _overlaps(self) -> tuple[Integers, Integers, Floats]:
        """Each two pieces of neighbours that overlap and are not both busy, with κ."""
        index = {qubit: place for place, qubit in enumerate(self.qubits)}
        first, second = np.array([(index[a], index[b]) for a, b in self.pairs], np.int64).reshape(-1, 2).T
        starts, ends, size = self._ordered_times()
        order = np.argsort(self.owner * size + starts, kind="stable")
        pair, own = ranges((np.cumsum(self._counts) - self._counts)[first], self._counts[first])
        low = np.searchsorted((self.owner * size + ends)[order], second[pair] * size + starts[own], "right")
        high = np.searchsorted((self.owner * size + starts)[order], second[pair] * size + ends[own], "left")
        which, places = ranges(low, np.maximum(high - low, 0))  # In floats, a very late piece can lose its length.
        a, b = own[which], order[places]
        kappa = np.array([pi / 2 * self._seconds * self._rates.of("zz_rate", *each) for each in self.pairs], float)
        acting = self.busy[a] * self.busy[b] == 0
        return a[acting], b[acting], kappa[pair[which]][acting]

    def _parts(self, term: Integers, scale: Floats, a: Integers, b: Integers) -> Parts:
        start, end = np.maximum(self.start[a], self.start[b]), np.minimum(self.end[a], self.end[b])
        return Parts(term, start, end, scale, a, b).where(scale != 0)

    def _shift_by(self, a: Integers, b: Integers, kappa: Floats) -> Iterable[Parts]:
        """Where no pulse can change f_s, the two parts of m_s·f_s − 1 are one."""
        term, scale = self._run_count + self.run[a], kappa * np.sqrt(self.felt[a]) * self.sign[a]
        mean, is_fixed = self.polarisation[b] * self.sign[b], self.room[b] == NO_ROOM
        alone = self._parts(term, scale * (np.where(is_fixed, mean, 0) - 1), a, b)
        yield alone._replace(other=np.full_like(alone.other, NO_PIECE))
        yield self._parts(term, scale * np.where(is_fixed, 0, mean), a, b)

    @cached_property
    def shift(self) -> Parts:
        a, b, kappa = self._overlaps
        return joined([*self._shift_by(a, b, kappa), *self._shift_by(b, a, kappa)])

    @cached_property
    def zz(self) -> Parts:
        """A term is harmless only if both of its runs are."""
        a, b, kappa = self._overlaps
        term = 2 * self._run_count + np.unique(self.run[a] * self._run_count + self.run[b], return_inverse=True)[1]
        weight = np.sqrt(self.spread[a] * self.spread[b]) * (self.felt[a] + self.felt[b] > 0)
        return self._parts(term, kappa * weight * self.sign[a] * self.sign[b], a, b)

    @cached_property
    def decay_rate(self) -> Floats:
        """1/T1 in each piece in which decay matters."""
        rate: Floats = self.matters * self._seconds / self._of_each_piece("t1")
        return rate

    @property
    def decay(self) -> Floats:
        """What each piece adds."""
        excited = (1 - self.polarisation * self.sign) / 2
        added: Floats = self.decay_rate * np.maximum(0, excited - self.coherence) * (self.end - self.start)
        return added

    @property
    def dephasing(self) -> Floats:
        """What each piece adds."""
        rates = np.array([self._rates.fast_dephasing(qubit) for qubit in self.qubits], float)[self.owner]
        added: Floats = self.felt * (1 - self.busy) * rates * self._seconds * (self.end - self.start) / 2
        return added

    @cached_property
    def _drifts(self) -> Floats:
        drifts = [self._rates.drift(qubit, self._is_boosted) for qubit in self.qubits]
        return np.array(drifts, float).reshape(-1, 2)[self.owner].T

    @property
    def drift_time(self) -> Floats:
        time: Floats = self._drifts[0] / self._seconds
        return time

    @property
    def drift_weight(self) -> Floats:
        """v·σ²/4, for times in units of τ."""
        weight: Floats = self.felt * self._drifts[1] / 4
        return weight

    def memories(self, backwards: bool = False) -> Floats:
        """∫ f(s)·exp(−|t − s|) ds over the run before each piece, or after it, where t is the piece's nearer end."""
        order = slice(None, None, -1 if backwards else 1)
        gains = -np.expm1((self.start - self.end) / self.drift_time)[order]
        goes_on = np.append(np.diff(self.run[order]) == 0, False)[: len(gains)]
        return _carried(goes_on * (1 - gains), goes_on * gains * (self.sign * (1 - self.busy))[order])[order]

    @property
    def drift(self) -> Floats:
        """What each piece adds, by itself and with the pieces before it. Only the sum over a run is never negative."""
        if not self.drift_weight.any():
            return self.drift_weight
        length = (self.end - self.start) / self.drift_time
        gain = -np.expm1(-length)
        added: Floats = 2 * self.drift_weight * (1 - self.busy) * (length - gain + gain * self.sign * self.memories())
        return added

"""One figure to compare circuits by: an estimate of the infidelity that idle noise and the pulses cause."""

from collections import defaultdict
from dataclasses import dataclass
from math import pi
from typing import NamedTuple

import numpy as np

from .noise import Rates
from .runs import NO_WINDOW, Runs
from .terms import Floats, Integers, Parts, Terms, joined

LARGE = 0.3


@dataclass(frozen=True)
class Estimate:
    """Of the infidelity, to first order in each part. It is numerical.

    Attributes:
        z: From the static part of each qubit's detuning.
        zz: From the coupling to its neighbours, with the shift of frequency that their states cause.
        pulses: From the errors of the π pulses in idle time.
        decay: From T1.
        drift: From the drifting part of the detuning.
        flip: From the flip errors of those pulses, which build up unless the pulses' signs cancel them.
        dephasing: From dephasing that is too fast for any pulse to remove.
    """

    z: float
    zz: float
    pulses: float
    decay: float = 0.0
    drift: float = 0.0
    flip: float = 0.0
    dephasing: float = 0.0

    @property
    def total(self) -> float:
        return self.z + self.zz + self.pulses + self.decay + self.drift + self.flip + self.dephasing

    @property
    def is_large(self) -> bool:
        """Whether it is too large to be read as an infidelity. It still ranks circuits."""
        return self.total > LARGE


def _squares(parts: Parts) -> Floats:
    squares: Floats = np.bincount(parts.term, parts.sizes).astype(float) ** 2
    return squares


def _flip_errors(runs: Runs, rates: Rates) -> dict[tuple[int, int], float]:
    """(θ/2)² times the variance, for each window by its qubit and its first slot."""
    variances = runs.flip_variances.items()
    return {place: (pi * rates.of("flip_error", place[0]) / 2) ** 2 * variance for place, variance in variances}


def estimate_of(terms: Terms, runs: Runs, pulse_counts: dict[int, int], rates: Rates) -> Estimate:
    return Estimate(
        z=float(_squares(terms.static).sum()),
        zz=float(_squares(terms.shift).sum() + _squares(terms.zz).sum()),
        pulses=float(sum(rates.of("pulse_error", qubit) * count for qubit, count in pulse_counts.items() if count)),
        decay=float(terms.decay.sum()),
        drift=max(0.0, float(terms.drift.sum())),
        flip=sum(_flip_errors(runs, rates).values(), 0.0),
        dephasing=float(terms.dephasing.sum()),
    )


class Share(NamedTuple):
    """What a window, or an overlap of two neighbours, adds to the estimate."""

    qubits: tuple[int, ...]
    start: float
    end: float
    size: float


def _shared_out(parts: Parts, places: Integers) -> Floats:
    """Each squared term among its parts, so that each place gets a share by the size of what it adds to the root."""
    _, group, counts = np.unique(parts.term * (places.max(initial=0) + 1) + places, False, True, True)
    net = (np.abs(np.bincount(group, parts.sizes)) / counts)[group]
    shares: Floats = _squares(parts)[parts.term] * net / np.maximum(np.bincount(parts.term, net)[parts.term], 1e-300)
    return shares


def _places(terms: Terms) -> Integers:
    """A number for each piece, which those of one window share."""
    changes = (np.diff(terms.window, prepend=-2) != 0) | (np.diff(terms.owner, prepend=-1) != 0)
    return np.cumsum(changes | (terms.window == NO_WINDOW))


def window_shares(terms: Terms, runs: Runs, rates: Rates) -> list[Share]:
    """They hold all but the ZZ terms."""
    own = joined([terms.static, terms.shift])
    by_piece = np.bincount(own.piece, _shared_out(own, _places(terms)[own.piece]), len(terms.run))
    sizes: dict[tuple[int, int], float] = defaultdict(float, _flip_errors(runs, rates))
    added = by_piece + terms.decay + terms.drift + terms.dephasing
    for owner, window, size in zip(terms.owner.tolist(), terms.window.tolist(), added):
        sizes[terms.qubits[owner], window] += float(size)
    shares = []
    for qubit, windows in runs.windows.items():
        for window in windows:
            pulses = len(window.flips) * rates.of("pulse_error", qubit) if window.flips else 0.0
            size = max(0.0, sizes[qubit, window.first]) + pulses
            shares.append(Share((qubit,), float(window.start), float(window.end), size))
    return shares


def overlap_shares(terms: Terms) -> list[Share]:
    """The ZZ terms, wherever one of the two neighbours is in a window."""
    parts, places = terms.zz, _places(terms)
    overlaps = np.unique(places[parts.piece] * (len(places) + 1) + places[parts.other], return_inverse=True)[1]
    shares: dict[int, Share] = {}
    for key, start, end, a, b, size in zip(
        overlaps.tolist(), parts.start / 2, parts.end / 2, parts.piece, parts.other, _shared_out(parts, overlaps)
    ):
        if max(terms.window[a], terms.window[b]) != NO_WINDOW:
            qubits = terms.qubits[terms.owner[a]], terms.qubits[terms.owner[b]]
            so_far = shares.get(key, Share(qubits, float(start), float(end), 0.0))
            shares[key] = so_far._replace(end=float(end), size=so_far.size + float(size))
    return list(shares.values())

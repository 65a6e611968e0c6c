"""One figure to compare circuits by: an estimate of the infidelity from static Z and ZZ, and from the pulses.

    z = Σ (π · z_rate · t)²      zz = Σ (π · zz_rate · t / 2)²      pulses = Σ pulse_error

A run has the Z term t = ∫ f dt over its windows. Two runs of neighbours have the ZZ term t = ∫ f_a f_b dt over the time
in which either is in a window. The times are exact, and the estimate is a float. docs/reference/audit.md explains it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import fsum, pi
from typing import NamedTuple

from ..quantities.rates import to_frequency, to_probability
from ..support.errors import located
from ..support.spelling import option
from .device import Device, Rate
from .lengths import Time
from .runs import Piece, Runs, shared_time

READERS: dict[str, Callable[[object], float]] = {
    "z_rate": to_frequency,
    "zz_rate": to_frequency,
    "pulse_error": to_probability,
}
USUAL = {"z_rate": 20e3, "zz_rate": 30e3, "pulse_error": 3e-4}
Term = tuple[tuple[int, ...], tuple[int, ...]]
"""One qubit or two, and a run of each."""


class Rates:
    """The options come first, then the device, and then the usual values. `assumed` names those that were needed."""

    def __init__(self, options: Mapping[str, object], device: Device | None) -> None:
        self._rates: dict[str, Rate] = dict(device.rates) if device else {}
        self.sources = dict.fromkeys(self._rates, "device")
        self.assumed: set[str] = set()
        for name, value in options.items():
            if value is not None:
                with located(option(name)):
                    self._rates[name], self.sources[name] = {(): READERS[name](value)}, "given"

    def of(self, name: str, qubits: tuple[int, ...] = ()) -> float:
        rate = self._rates.get(name, {})
        if (value := rate.get(qubits, rate.get(()))) is not None:
            return value
        self.assumed.add(name)
        return USUAL[name]

    def source_of(self, name: str) -> str:
        """It is "given", "device", "assumed", or "partly assumed" if the device lacks a value that was needed."""
        if name not in self.sources:
            return "assumed"
        return "partly assumed" if name in self.assumed else self.sources[name]

    def weight(self, qubits: tuple[int, ...], seconds: float) -> float:
        """The factor of t² for a term on these qubits, where t counts units of so many seconds."""
        rate = self.of("z_rate", qubits) if len(qubits) == 1 else self.of("zz_rate", qubits) / 2
        return (pi * rate * seconds) ** 2


@dataclass(frozen=True)
class Estimate:
    """Of the infidelity. It is numerical, and holds while it is well below 1."""

    z: float
    zz: float
    pulses: float

    @property
    def total(self) -> float:
        return self.z + self.zz + self.pulses


class Part(NamedTuple):
    """A stretch of doubled time that adds sign·(end − start) to a term. `gaps` are those of its one or two pieces."""

    term: Term
    start: Time
    end: Time
    sign: int
    gaps: tuple[int, int]


def parts_of(pieces: Mapping[int, list[Piece]], measured: set[int], pairs: list[tuple[int, int]]) -> Iterator[Part]:
    """A term is dropped if each of its runs holds a measurement, since its phase then changes no count."""
    for qubit, own in pieces.items():
        for piece in own:
            if piece.in_a_window and piece.run not in measured:
                yield Part(((qubit,), (piece.run,)), piece.start, piece.end, piece.sign, (piece.gap, -1))
    for pair in pairs:
        for a, b, start, end in shared_time(pieces.get(pair[0], []), pieces.get(pair[1], [])):
            if a.run not in measured or b.run not in measured:
                yield Part((pair, (a.run, b.run)), start, end, a.sign * b.sign, (a.gap, b.gap))


def estimate_of(runs: Runs, pairs: list[tuple[int, int]], rates: Rates, unit_in_seconds: float) -> Estimate:
    doubled: dict[Term, Time] = defaultdict(int)
    for term, start, end, sign, _ in parts_of(runs.pieces, runs.measured, pairs):
        doubled[term] += sign * (end - start)
    squares: dict[tuple[int, ...], Time] = defaultdict(int)
    for (qubits, _), time in doubled.items():
        squares[qubits] += time * time
    errors = {qubits: rates.weight(qubits, unit_in_seconds / 2) * total for qubits, total in squares.items()}
    counts = {qubit: sum(len(window.flips) for window in own) for qubit, own in runs.windows.items()}
    return Estimate(
        z=fsum(error for qubits, error in errors.items() if len(qubits) == 1),
        zz=fsum(error for qubits, error in errors.items() if len(qubits) == 2),
        pulses=fsum(rates.of("pulse_error", (qubit,)) * count for qubit, count in counts.items() if count),
    )

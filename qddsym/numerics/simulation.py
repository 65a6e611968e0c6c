"""Slopes of simulated errors against the total time, beside the proved orders (docs/guide/analysis.md)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from math import ceil, floor, inf, log10
from statistics import linear_regression
from typing import Any

from ..certify.dispatch import frame_noise, prove_against
from ..certify.pulses.model import ErrorModel
from ..certify.pulses.results import PulseOrders
from ..certify.results import Orders
from ..pauli import Noise, label, named_values, parse_pauli
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..sequences.specs import printed_name
from ..support.display import Json
from ..support.errors import InputError, LimitError, quote
from ..support.limits import MAX_UNASKED_SECONDS, positive_number, whole_number
from ..support.panels import Panel, Topic
from ..support.result import Tabular
from ..support.spelling import option, options
from ..support.tasks import Progress, Watch, duration_text
from .evolution import Experiment, IdealExperiment, PulseExperiment

DEFAULT_BATH = 4
MAX_DIMENSION = 256
AGREEMENT = 0.05
_FIT_POINTS = 3
_MOST_PROBES = 12
Couplings = float | str | Mapping[str, float]


@dataclass(frozen=True, repr=False)
class Simulation(Tabular):
    """`samples` maps log10 T to log10 of each error, or None for one too small to see. `window` is the fitted part."""

    orders: Orders
    samples: dict[float, dict[str, float | None]]
    window: tuple[float, ...]
    couplings: dict[str, float]
    bath: int
    seed: int
    bits: int

    @property
    def slopes(self) -> dict[str, float | None]:
        """The least-squares slope of each error's logarithm against log T. Numerical, not proved."""
        return {error: _slope(self.samples, self.window, error) for error in self.orders}

    @property
    def scales_errors(self) -> bool:
        """Whether T multiplies the errors of a fixed program. Otherwise it is the total time."""
        return isinstance(self.orders, PulseOrders)

    def expected_slope(self, error: str) -> int | None:
        """One more than the order, where that is known."""
        order = self.orders[error].order
        return None if order is None else order + 1

    def agrees(self, error: str) -> bool:
        slope, entry = self.slopes[error], self.orders[error]
        if slope is None or entry.status == "exact":
            return slope is None and entry.upper is None
        return entry.lower - AGREEMENT <= slope - 1 <= (inf if entry.upper is None else entry.upper) + AGREEMENT

    def _explanation(self, error: str) -> str:
        slope, expected = self.slopes[error], self.orders[error].lower + 1
        if slope is not None and (slope < expected or abs(slope - round(slope)) > AGREEMENT):
            return f"{error}: T is too large for the term in T^{expected} to dominate. Lower the range of T."
        if self.orders[error].witness is None:
            return f"{error}: the simulation sees an error that the proof rules out. Please report this."
        seen = "cannot be told from zero" if slope is None else f"falls faster than T^{expected}"
        witness = f"the witness {self.orders[error].witness} = {self.orders.witness_value(error)}"
        special = (
            "The proved order is for a general bath. For that of a special one, such as a static field, use: "
            'qddsym order SEQ --hamiltonian "x*X + y*Y + z*Z"'
        )
        if self.couplings and self.bath < DEFAULT_BATH:
            return (
                f"{error}: the error {seen}, though {witness} is not zero. Operators on a bath of dimension "
                f"{self.bath} obey identities that can cancel it. {special}"
            )
        return (
            f"{error}: the error {seen}, though {witness} is not zero. Larger terms of higher order hide it, so lower "
            f"the range of T, or this bath cancels it. {special}"
        )

    @property
    def explanations(self) -> list[str]:
        return [self._explanation(error) for error in self.orders if not self.agrees(error)]

    def to_json(self) -> Json:
        return {
            **self.orders.to_json(),
            "slopes": self.slopes,
            "expected_slopes": {error: self.expected_slope(error) for error in self.orders},
            "slope_status": "numerical",
            "explanations": self.explanations,
            "samples": [
                {"log10_time": exponent, "fitted": exponent in self.window, "log10_errors": errors}
                for exponent, errors in sorted(self.samples.items())
            ],
            **{key: getattr(self, key) for key in ("couplings", "bath", "seed", "bits")},
        }

    def _topic(self) -> Topic:
        return Topic("simulation", [printed_name(self.orders.sequence.name)], "Simulated error slopes of ")

    def _panels(self) -> list[Panel]:
        rows = [["error", "simulated slope", "proved order + 1", "agrees"]]
        for error, slope in self.slopes.items():
            shown = "none" if slope is None else f"{slope:.3f}"
            rows.append([error, shown, str(self.expected_slope(error) or "-"), "yes" if self.agrees(error) else "no"])
        low, high = (f"{Decimal(10) ** Decimal(end):.1e}" for end in (min(self.window), max(self.window)))
        method = (
            f"Numerical, not a proof: fitted from T = {low} to {high}, "
            f"bath dimension {self.bath}, seed {self.seed}, {self.bits} bits."
        )
        scale = f"T scales the errors: ε = {PulseExperiment.FLIP}T, Δ = {PulseExperiment.DETUNING}T, and the couplings."
        lines = [method, scale, f"Proved orders: {self.orders.brief()}"] if self.scales_errors else [method]
        return [Panel(self.orders.title(), rows, [*lines, *self.explanations, *self.orders.conditions()])]


def _slope(samples: Mapping[float, Mapping[str, float | None]], window: tuple[float, ...], error: str) -> float | None:
    logs = [log for exponent in window if (log := samples[exponent][error]) is not None]
    return linear_regression(window, logs).slope if len(logs) == len(window) else None


def _parse_couplings(couplings: Couplings, noise: Noise) -> dict[str, float]:
    """J for each letter. One number sets all but the identity's; "I=1,Z=0.01" sets those that it names."""
    strengths = {label(letter, noise.qubits): 1.0 for letter in noise.letters}
    example = "Example: " + option("couplings", f"{noise.labels()[-1]}=0.01")
    pairs: list[tuple[str, Any]] | None = named_values(couplings)
    if pairs is None:
        pairs = [(name, couplings) for name in noise.labels()]
    for name, value in pairs:
        try:
            strength = float(value)
        except (TypeError, ValueError):
            raise InputError(f"The coupling {quote(value)} is not a number. {example}") from None
        if strength and not 1e-100 <= abs(strength) <= 1e100:
            raise InputError(f"The coupling {quote(value)} is not 0 or between 1e-100 and 1e100 in size.")
        if (key := label(parse_pauli(name, noise.qubits), noise.qubits)) not in strengths:
            raise InputError(f"{quote(name)} is not among the letters of the noise. {example}")
        strengths[key] = strength
    if not any(strengths[name] for name in noise.labels()):
        raise InputError(f"Every coupling is zero, so there is no error to simulate. {example}")
    return strengths


class _Sampler:
    """Evolves at one T after another, guessing each precision from the errors seen so far."""

    def __init__(self, experiment: Experiment, orders: Orders, couplings: Mapping[str, float]) -> None:
        self.experiment, self.names, self.bits = experiment, list(orders), 0
        self.samples: dict[float, dict[str, float | None]] = {}
        sizes = [log10(abs(strength)) for strength in couplings.values() if strength] or [0.0]
        self.unit, self.spread = max(sizes), max(sizes) - min(sizes)
        self.denominators = experiment.grain
        # The proof decides only when to stop looking for an error that a special bath has cancelled.
        self.patience = 2 * max(entry.upper or entry.lower for entry in orders.values()) + 6

    def at(self, exponent: float) -> None:
        if exponent in self.samples:
            return
        decades = max(1.0, -exponent - self.unit)
        seen = [
            log * decades / max(1.0, -old - self.unit)
            for old, logs in list(self.samples.items())[-1:]
            for log in logs.values()
            if log is not None
        ]
        most = self.experiment.bits_to_see(-self.patience * (decades + self.spread + self.denominators + 2))
        guess = self.experiment.bits_to_see(min(seen, default=-decades * self.patience / 2))
        if (seconds := 2 * _FIT_POINTS * self.experiment.seconds(min(guess, most))) > MAX_UNASKED_SECONDS:
            raise LimitError(
                f"This simulation would take about {duration_text(seconds)}. "
                "Use a smaller bath or sequence, or a range of larger T."
            )
        self.samples[exponent], bits = self.experiment.log_errors(exponent, self.names, min(guess, most), most)
        self.bits = max(self.bits, bits)

    def asymptotic_window(self) -> tuple[float, ...]:
        """Lower T until it is below the coefficient c of every fitted c·T^slope, and below the lengths' grain.

        A steady slope is not enough: a tiny term of lower order can hide under it for dozens of decades.
        """
        exponent = floor(-self.unit) - 2
        for _ in range(_MOST_PROBES):
            window = (float(exponent), exponent - 1.0)
            needed = -2 - self.denominators
            for point in window:
                self.at(point)
            for name in self.names:
                slope, log = _slope(self.samples, window, name), self.samples[exponent][name]
                if slope is not None and log is not None:
                    needed = min(needed, log - slope * (exponent + self.unit) - 2)
                    if abs(slope - round(slope)) > AGREEMENT / 10:
                        needed = min(needed, exponent + self.unit - 3)
            if exponent + self.unit <= needed:
                break
            exponent = floor(needed - self.unit) - 1
        return tuple(float(exponent - step) for step in range(_FIT_POINTS))


def run_simulation(
    sequence: Sequence | Program,
    model: ErrorModel,
    *,
    bath: int,
    couplings: Couplings,
    t_min: float | None,
    t_max: float | None,
    points: int,
    seed: int,
    progress: Progress | None = None,
) -> Simulation:
    """`points` values of T are spread over the given range or, without one, from 1/J down to the fitted window."""
    bath = whole_number(bath, "The bath's dimension", 1, MAX_DIMENSION)
    whole_number(bath * 2**sequence.qubits, "The dimension of qubits and bath together", 1, MAX_DIMENSION)
    points, seed = whole_number(points, "The number of points", 2, 200), whole_number(seed, "The seed", 0, 2**64)
    strengths, bath = (_parse_couplings(couplings, model.noise), bath) if model.noise else ({}, 1)
    low, high = (
        None if end is None else log10(positive_number(end, "Each end of the range of T")) for end in (t_min, t_max)
    )
    if low is not None and high is not None and high - low < 1e-6:
        raise InputError(f"The range of T is empty. Example: {options(t_min=1e-6, t_max=1e-3)}")
    if noise := model.noise:
        model = replace(model, noise=Noise.parse([name for name in noise.labels() if strengths[name]], noise.qubits))
    orders = prove_against(sequence, model, progress=progress)
    experiment: Experiment
    if isinstance(sequence, Sequence) and frame_noise(sequence, model):
        experiment = IdealExperiment(sequence, strengths, bath, seed, Watch(progress))
    else:
        experiment = PulseExperiment(sequence.program, model, strengths, bath, seed, Watch(progress))
    sampler = _Sampler(experiment, orders, strengths)
    if low is None and high is None:
        window = sampler.asymptotic_window()
        spread = _spaced(float(ceil(-sampler.unit)), window[0], points)
    else:
        high = high if high is not None else (low or 0.0) + 2
        if high + sampler.unit > 3:
            raise LimitError("T times the largest coupling is over the limit of 1,000.")
        window = spread = _spaced(high, high - 2 if low is None else low, points)
    for exponent in (*spread, *window):
        sampler.at(exponent)
    return Simulation(orders, sampler.samples, window, strengths, bath, seed, sampler.bits)


def _spaced(start: float, stop: float, count: int) -> tuple[float, ...]:
    return tuple(round(start + (stop - start) * step / (count - 1), 9) for step in range(count))

"""A state-vector simulation of a scheduled Qiskit circuit under idle noise. It shares no code with qddsym.

    H/2π = Σ δ_q(t)·n_q + Σ ζ_ab·n_a·n_b        n = |1⟩⟨1|

Gates act at their centres. A qubit is busy in a gate on two qubits and in a measurement. Its own noise acts while it
is not busy, and ζ acts unless both are. Decay is followed exactly until a jump, and the jumps count to first order.
Measurements are deferred, and the fidelity is that of the state before the final ones.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import exp, inf, pi
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from qiskit.circuit.library import RXGate
from scipy.signal import lfilter

INSTANT = "instant"
"""The label of a gate that takes no time, since it stands for feed-forward."""
_PASSIVE = ("delay", "x", "rz", "barrier")
_DRIFT_STEP = 20e-9
Figure = float | Mapping[Any, float]


@dataclass(frozen=True)
class Noise:
    """In Hz and seconds, each one number or a mapping by qubit or pair.

    Each pulse in idle time turns too far by the share `flip_error`, and loses the share `pulse_error` of the fidelity.
    The share `fast_dephasing` of the pure dephasing is white, and the rest drifts.
    """

    z_rate: float = 20e3
    zz_rate: Figure = 0.0
    t1: Figure = inf
    t2: Figure = inf
    pulse_error: Figure = 0.0
    drift_time: float = 5e-6
    flip_error: float = 0.0
    fast_dephasing: float = 0.0
    zz_factor: float = 1.0
    samples: int = 256


def _of(figure: Figure, key: object) -> float:
    return figure.get(key) or median(figure.values()) if isinstance(figure, Mapping) else figure


def reported_noise(backend: Any) -> Noise:
    """What the backend reports, with 20 kHz of static detuning, a flip error of 0.5%, and drift alone."""
    target, general = backend.target, {each.name: each.value for each in backend.properties().general}
    zz = {(min(a, b), max(a, b)): abs(general.get(f"zz_{a}{b}", 0)) * 1e9 for a, b in backend.coupling_map}
    zz |= {(min(a, b), max(a, b)): abs(v) * 1e9 for a, b in backend.coupling_map if (v := general.get(f"zz_{b}{a}"))}
    known = {qubit: own for qubit, own in enumerate(target.qubit_properties) if own.t1 and own.t2}
    errors = {}
    for qubit, own in known.items():
        gate = target["x"][(qubit,)]
        errors[qubit] = max(gate.error - gate.duration * (1 / own.t1 / 6 + 1 / own.t2 / 3), gate.error / 2)
    t1, t2 = ({qubit: getattr(own, name) for qubit, own in known.items()} for name in ("t1", "t2"))
    return Noise(20e3, {pair: rate for pair, rate in zz.items() if rate}, t1, t2, errors, flip_error=0.005)


class Event(NamedTuple):
    """Its times are in seconds."""

    start: float
    end: float
    qubits: tuple[int, ...]
    operation: Any


def _events(circuit: Any, target: Any) -> Iterator[Event]:
    clocks: dict[int, float] = defaultdict(int)
    for entry in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in entry.qubits)
        if entry.name in ("delay", "barrier") or entry.label == INSTANT:
            ticks = sum(entry.params)
        else:
            ticks = round(target[entry.name][qubits].duration / target.dt)
        start = max(clocks[qubit] for qubit in qubits)
        yield Event(start * target.dt, (start + ticks) * target.dt, qubits, entry.operation)
        clocks.update(dict.fromkeys(qubits, start + ticks))


def _lanes(events: list[Event]) -> dict[int, list[Event]]:
    """Those of each qubit that does more than wait."""
    lanes: dict[int, list[Event]] = defaultdict(list)
    for event in (event for event in events if event.operation.name != "barrier"):
        for qubit in event.qubits:
            lanes[qubit].append(event)
    return {qubit: own for qubit, own in sorted(lanes.items()) if any(e.operation.name != "delay" for e in own)}


def _idle_pulses(lane: list[Event]) -> Iterator[Event]:
    for is_passive, run in groupby(lane, lambda event: event.operation.name in _PASSIVE):
        events = list(run)
        names = [event.operation.name for event in events]
        if is_passive and ("delay" in names or names.count("x") > 1):
            yield from (event for event in events if event.operation.name == "x")


def _busy_times(lane: list[Event]) -> list[float]:
    """Starts and ends in turn. A final measurement never ends."""
    busy = [event for event in lane if len(event.qubits) > 1 or event.operation.name == "measure"]
    times = [time for event in busy for time in (event.start, event.end)]
    last = next(event for event in reversed(lane) if event.operation.name != "delay")
    return [*times[:-1], inf] if last.operation.name == "measure" else times


class _Detuning:
    """The seeded samples of one qubit's 2π·δ: a static part, and an Ornstein–Uhlenbeck process that explains T2."""

    def __init__(self, noise: Noise, qubit: int, length: float) -> None:
        random, t2, tau = np.random.default_rng(qubit), _of(noise.t2, qubit), noise.drift_time
        static = random.normal(size=noise.samples)
        self.static = 2 * pi * noise.z_rate * static / np.sqrt(np.mean(static**2))
        self.phases = None
        if t2 < 2 * _of(noise.t1, qubit):
            echo = tau**2 * (t2 / tau - 3 + 4 * exp(-t2 / tau / 2) - exp(-t2 / tau))  # Its exponent over σ².
            fade, kicks = exp(-_DRIFT_STEP / tau), random.normal(size=(int(length / _DRIFT_STEP) + 3, noise.samples))
            kicks[1:] *= np.sqrt(1 - fade**2)
            sigma = np.sqrt((1 - t2 / 2 / _of(noise.t1, qubit)) / echo)
            steps = lfilter([sigma * np.sqrt(1 - noise.fast_dephasing) * _DRIFT_STEP], [1, -fade], kicks, axis=0)
            white = noise.fast_dephasing * (1 / t2 - 1 / 2 / _of(noise.t1, qubit))  # Coherence falls at this rate.
            steps += np.sqrt(2 * white * _DRIFT_STEP) * random.normal(size=kicks.shape)
            self.phases = np.cumsum(steps, axis=0)

    def phase(self, time: float) -> Any:
        if self.phases is None:
            return self.static * time
        step, rest = divmod(time / _DRIFT_STEP, 1)
        return self.static * time + (1 - rest) * self.phases[int(step)] + rest * self.phases[int(step) + 1]


def _applied(matrix: Any, axes: list[int], state: Any) -> Any:
    """Qiskit's matrices have their first qubit last."""
    count = len(axes)
    product = np.tensordot(matrix.reshape([2] * 2 * count), state, (list(range(count, 2 * count)), axes[::-1]))
    return np.moveaxis(product, range(count), axes[::-1])


class _Simulation:
    """The diagonal noise is collected, and applied only before a gate on its qubits."""

    def __init__(self, lanes: dict[int, list[Event]], edges: list[tuple[int, int]], noise: Noise) -> None:
        self.noise, self.edges, self.axis = noise, edges, {qubit: index for index, qubit in enumerate(lanes)}
        length = max(lane[-1].end for lane in lanes.values())
        self.detunings = {qubit: _Detuning(noise, qubit, length) for qubit in lanes}
        self.busy = {qubit: _busy_times(lane) for qubit, lane in lanes.items()}
        self.ideal = np.zeros([2] * len(lanes), complex)
        self.ideal.flat[0] = 1
        self.state = np.repeat(self.ideal[..., None], noise.samples, -1)
        self.pending: dict[tuple[int, ...], Any] = defaultdict(complex)  # Exponents, where all these qubits are 1.
        self.jumps = 0.0

    def wait(self, start: float, end: float) -> None:
        free = {qubit for qubit, times in self.busy.items() if not np.searchsorted(times, (start + end) / 2) % 2}
        for qubit in free:
            decays, own = (end - start) / _of(self.noise.t1, qubit), self.detunings[qubit]
            self.pending[(qubit,)] += -1j * (own.phase(end) - own.phase(start)) - decays / 2
            self.jumps += decays * abs(np.vdot(*np.moveaxis(self.ideal, self.axis[qubit], 0))) ** 2
        for edge in (edge for edge in self.edges if free & set(edge)):
            self.pending[edge] += -2j * pi * self.noise.zz_factor * _of(self.noise.zz_rate, edge) * (end - start)

    def settle(self, qubits: Collection[int]) -> None:
        for own in [own for own in self.pending if set(own) & set(qubits)]:
            self.state[tuple(1 if qubit in own else slice(None) for qubit in self.axis)] *= np.exp(
                self.pending.pop(own)
            )

    def apply(self, event: Event, is_pulse: bool) -> None:
        matrix, axes = event.operation.to_matrix(), [self.axis[qubit] for qubit in event.qubits]
        self.settle(event.qubits)
        self.ideal = _applied(matrix, axes, self.ideal)
        error = RXGate(pi * self.noise.flip_error).to_matrix() if is_pulse else np.eye(len(matrix))
        self.state = _applied(error @ matrix, axes, self.state)

    def fidelity(self, discarded: Collection[int]) -> float:
        """The mean over the outcomes of the `discarded` qubits."""
        self.settle(self.axis)
        first, outcomes = [self.axis[qubit] for qubit in discarded], 2 ** len(discarded)
        ideal = np.moveaxis(self.ideal, first, range(len(first))).reshape(outcomes, -1)
        state = np.moveaxis(self.state, first, range(len(first))).reshape(*ideal.shape, -1)
        overlaps = np.mean(np.abs(np.einsum("oi,ois->os", ideal.conj(), state)) ** 2, axis=1)
        return float(np.sum(overlaps / np.sum(np.abs(ideal) ** 2, axis=1)) * exp(self.jumps))


def infidelity(circuit: Any, target: Any, noise: Noise, discarded: Collection[int] = ()) -> float:
    """1 − |⟨ideal|noisy⟩|², averaged over the samples. The `discarded` qubits were measured for feed-forward."""
    events = list(_events(circuit, target))
    lanes = _lanes(events)
    edges = {(min(edge), max(edge)) for edge in target.build_coupling_map().get_edges() if set(edge) <= lanes.keys()}
    simulation = _Simulation(lanes, sorted(edges), noise)
    pulses = {(event.start, event.qubits[0]) for lane in lanes.values() for event in _idle_pulses(lane)}
    gates: dict[float, list[Event]] = defaultdict(list)
    for event in (event for event in events if event.operation.name not in ("delay", "barrier", "measure")):
        gates[(event.start + event.end) / 2].append(event)
    times = sorted({0.0, *gates, *(time for own in simulation.busy.values() for time in own if time < inf)})
    for earlier, now in pairwise([0.0, *times]):
        simulation.wait(earlier, now)
        for event in gates.get(now, ()):
            simulation.apply(event, event.operation.name == "x" and (event.start, event.qubits[0]) in pulses)
    kept = np.prod([1 - _of(noise.pulse_error, qubit) for _, qubit in pulses])
    return float(1 - simulation.fidelity(discarded) * kept)

"""A state-vector simulation of a scheduled Qiskit circuit under idle noise. It shares no code with qddsym.

Gates act at their centres. A detuning δ gives the term πδ·Z while a qubit idles, and a shift ζ the term πζ·ZZ/2 while
either of two neighbours idles; the π pulses next to a delay count as idle time. A qubit feels neither before its
first gate that leaves the states 0 and 1, and the final measurements are not simulated. Others are deferred.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import pi
from typing import Any, NamedTuple

import numpy as np
from qiskit.circuit.library import RXGate

_PASSIVE = ("delay", "x", "rz", "barrier")


@dataclass(frozen=True)
class Noise:
    """The rates are in Hz. `drift` is the root mean square of a further detuning, which swings with this period.

    Each pulse in idle time turns too far by the share `flip_error`, and loses the share `pulse_error` of the fidelity.
    """

    z_rate: float = 20e3
    zz_rate: float = 30e3
    flip_error: float = 0.005
    pulse_error: float = 3e-4
    drift: float = 0.0
    period: float = 10e-6
    samples: int = 16


class Event(NamedTuple):
    start: int
    end: int
    qubits: tuple[int, ...]
    operation: Any


def _events(circuit: Any, target: Any) -> list[Event]:
    clocks: dict[int, int] = defaultdict(int)
    events = []
    for entry in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in entry.qubits)
        if entry.name in ("delay", "barrier"):
            ticks = sum(entry.params)
        else:
            ticks = round(target[entry.name][qubits].duration / target.dt)
        start = max(clocks[qubit] for qubit in qubits)
        events.append(Event(start, start + ticks, qubits, entry.operation))
        clocks.update(dict.fromkeys(qubits, start + ticks))
    return events


def _lives(events: list[Event]) -> tuple[dict[int, tuple[float, float]], dict[int, list[tuple[int, int]]]]:
    """For each qubit: the centres of its first and its last mixing gate, and its idle stretches."""
    own: dict[int, list[Event]] = defaultdict(list)
    for event in events:
        for qubit in event.qubits:
            own[qubit].append(event)
    lives, idle = {}, {}
    for qubit, listed in own.items():
        if gates := [each for each in listed if each.operation.name not in (*_PASSIVE, "measure")]:
            lives[qubit] = (gates[0].start + gates[0].end) / 2, (gates[-1].start + gates[-1].end) / 2
            runs = (list(run) for passive, run in groupby(listed, lambda e: e.operation.name in _PASSIVE) if passive)
            waits = (
                run
                for run in runs
                if run[-1].end - run[0].start > sum(e.end - e.start for e in run if e.operation.name == "x")
            )
            idle[qubit] = [(run[0].start, run[-1].end) for run in waits]
    return lives, idle


def _applied(matrix: Any, axes: list[int], state: Any) -> Any:
    """Qiskit's matrices have their first qubit last."""
    count = len(axes)
    product = np.tensordot(matrix.reshape([2] * 2 * count), state, (list(range(count, 2 * count)), axes[::-1]))
    return np.moveaxis(product, range(count), axes[::-1])


def infidelity(circuit: Any, target: Any, noise: Noise) -> float:
    """1 − |⟨ideal|noisy⟩|², averaged over seeded detunings, which are scaled to have just the stated mean square."""
    events = _events(circuit, target)
    lives, idle = _lives(events)
    axis = {qubit: index for index, qubit in enumerate(sorted(lives))}
    edges = {tuple(sorted(edge)) for edge in target.build_coupling_map().get_edges() if set(edge) <= axis.keys()}
    random, shape = np.random.default_rng(0), (len(axis), noise.samples)
    static, swing = (each / np.sqrt(np.mean(each**2, 1, keepdims=True)) for each in random.normal(size=(2, *shape)))
    offsets = random.uniform(0, 2 * pi, shape)
    z = {
        qubit: np.array([1, -1]).reshape([2 if k == at else 1 for k in range(len(axis) + 1)])
        for qubit, at in axis.items()
    }
    gates: dict[float, list[Event]] = defaultdict(list)
    for event in events:
        if event.operation.name not in ("delay", "barrier", "measure") and event.qubits[0] in axis:
            gates[(event.start + event.end) / 2].append(event)

    def idles(qubit: int, time: float) -> bool:
        return any(start < time < end for start, end in idle[qubit]) and lives[qubit][0] < time < lives[qubit][1]

    state = np.zeros([2] * len(axis) + [noise.samples + 1], complex)  # The last sample is the ideal one.
    state[(0,) * len(axis)], pulses = 1, 0
    times = sorted({*gates, *(end for own in idle.values() for stretch in own for end in stretch)})
    for now, later in pairwise([*times, times[-1] + 1]):
        for event in gates.get(now, ()):
            axes = [axis[qubit] for qubit in event.qubits]
            state = _applied(event.operation.to_matrix(), axes, state)
            if event.operation.name == "x" and any(start <= now <= end for start, end in idle[event.qubits[0]]):
                state[..., :-1] = _applied(RXGate(pi * noise.flip_error).to_matrix(), axes, state[..., :-1])
                pulses += 1
        middle, seconds = (now + later) / 2, (later - now) * target.dt
        idling = {qubit for qubit in axis if idles(qubit, middle)}
        drifting = noise.drift * swing * np.sqrt(2) * np.cos(2 * pi * middle * target.dt / noise.period + offsets)
        energy = sum(
            z[qubit] * (noise.z_rate * static + drifting * np.sinc(seconds / noise.period))[axis[qubit]]
            for qubit in idling
        )
        coupled = (edge for edge in edges if idling & set(edge) and all(lives[qubit][0] < middle for qubit in edge))
        energy = energy + sum(z[a] * z[b] * noise.zz_rate / 2 for a, b in coupled)
        state[..., :-1] *= np.exp(-1j * pi * seconds * energy)
    flat = state.reshape(-1, noise.samples + 1)
    return float(1 - np.mean(np.abs(flat[:, -1].conj() @ flat[:, :-1]) ** 2) * (1 - noise.pulse_error) ** pulses)

"""`decouple` beside Qiskit's passes: python benchmarks/decoupling.py [growth] [speed] [quality] [aer] [large]

Nothing here runs on hardware. docs/reference/performance.md has the figures.
"""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import product
from math import pi
from statistics import geometric_mean, median
from typing import Any

from circuits import layers
from measure import header, machine, once, row
from qiskit_aer import AerSimulator
from simulator import infidelity, reported_noise
from workloads import (
    BACKENDS,
    LARGE_KINDS,
    ON_ZEROS,
    PASSES,
    SMALL,
    backend_of,
    padded,
    pass_manager,
    target_of,
    transpiled,
)

import qddsym

LARGE = (20, 50, 100)
NOISES: dict[str, dict[str, float]] = {
    "as measured": {"fast_dephasing": 0.75, "flip_error": 0.008 / pi},
    "slow drift": {},
    "quiet": {"z_rate": 5e3, "zz_factor": 0.7, "drift_time": 50e-9},
    "loud": {"z_rate": 50e3, "zz_factor": 1.4, "drift_time": 30e-6, "flip_error": 0.01},
}
SHOTS = 200_000


@cache
def _circuits(kind: str, backend: str) -> dict[str, Any]:
    """That of each pass, and ours, which is told nothing but the backend."""
    qubits = SMALL.get(kind, 7)
    ours = qddsym.decouple(transpiled(kind, qubits, backend), target=backend_of(backend)).circuit
    return {name: padded(kind, qubits, backend, name) for name in PASSES} | {"qddsym": ours}


def _ratio(kind: str, backend: str, changes: dict[str, Any]) -> float:
    """Our simulated infidelity, over that of the best pass for this circuit and noise."""
    noise = replace(reported_noise(backend_of(backend)), **changes)
    *theirs, ours = (infidelity(each, target_of(backend), noise) for each in _circuits(kind, backend).values())
    return ours / min(theirs)


def quality() -> None:
    header("infidelity, over the best pass's", *(f"{name}, {backend}" for name, backend in product(NOISES, BACKENDS)))
    ratios = {}
    for kind in [*SMALL, ON_ZEROS]:
        ratios[kind] = {key: _ratio(kind, key[1], NOISES[key[0]]) for key in product(NOISES, BACKENDS)}
        row(kind, *(f"{ratio:.2f}" for ratio in ratios[kind].values()))
    header("true noise, without the last row", "geometric mean", "median", "worst")
    for name in NOISES:
        own = [ratios[kind][name, backend] for kind, backend in product(SMALL, BACKENDS)]
        row(name, f"{geometric_mean(own):.2f}", f"{median(own):.2f}", f"{max(own):.2f}")


def aer() -> None:
    """Aer's model has decay, white dephasing, and the errors of gates and measurements. It has no ZZ."""
    header("wrong answers in Aer", *PASSES, "qddsym")
    for kind, backend in product(("adder", "BV"), BACKENDS):
        simulator, failures = AerSimulator.from_backend(backend_of(backend), method="density_matrix"), []
        for circuit in _circuits(kind, backend).values():
            counts = simulator.run(circuit, shots=SHOTS, seed_simulator=1).result().get_counts()
            failures.append(1 - max(counts.values()) / SHOTS)
        row(f"{kind}, {backend}", *(f"{share:.1%}" for share in failures))


def large() -> None:
    """These are too large to simulate, and most estimates only rank them."""
    header("estimate, over the best pass's", *(f"{name}, {size}" for name, size in product(BACKENDS, LARGE)))
    for kind in LARGE_KINDS:
        row(kind, *(f"{_estimate_ratio(kind, qubits, backend):.2f}" for backend, qubits in product(BACKENDS, LARGE)))


def _estimate_ratio(kind: str, qubits: int, backend: str) -> float:
    result: Any = qddsym.decouple(transpiled(kind, qubits, backend), target=backend_of(backend))
    audits: Any = qddsym.audit([padded(kind, qubits, backend, name) for name in PASSES], target=backend_of(backend))
    return float(result.after.estimate.total / min(each.estimate.total for each in audits))


def _seconds(work: Callable[[], object], most: int = 5) -> float:
    """The median of several runs, or one long one."""
    times: list[float] = []
    while len(times) < most and sum(times) < 3:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def _time_ratio(kind: str, qubits: int, backend: str) -> float:
    circuit = transpiled(kind, qubits, backend)
    ours = _seconds(lambda: qddsym.decouple(circuit, target=backend_of(backend)))
    if (theirs := _seconds(lambda: padded(kind, qubits, backend, "context-aware"), most=1)) < 1:
        theirs = _seconds(lambda: pass_manager(backend, "context-aware").run(circuit))
    return ours / theirs


def _grown(count: int) -> None:
    """Runs in a process of its own, so that its memory is measured alone."""
    backend, target = backend_of("Sherbrooke"), target_of("Sherbrooke")
    qddsym.decouple(layers(target, 20, 5), target=backend)
    circuit, start = layers(target, target.num_qubits, count), time.perf_counter()
    result = qddsym.decouple(circuit, target=backend)
    print(json.dumps([len(circuit.data), result.pulses, time.perf_counter() - start]))


def speed() -> None:
    qddsym.decouple(transpiled("GHZ", 7, "Boston"), target=backend_of("Boston"))  # This loads the compiled code.
    header("time, over that of the context-aware pass", *(f"{name}, {size}" for name, size in product(BACKENDS, LARGE)))
    for kind in LARGE_KINDS:
        row(kind, *(f"{_time_ratio(kind, qubits, backend):.2f}" for backend, qubits in product(BACKENDS, LARGE)))


def growth() -> None:
    header("instructions, 127 qubits", "pulses added", "seconds", "MB")
    for count in (50, 500):
        run = once((sys.executable, __file__, "--grown", str(count)))
        instructions, pulses, seconds = json.loads(run.output)
        row(f"{instructions:,}", f"{pulses:,}", f"{seconds:.1f}", f"{run.megabytes:.0f}")


def main(arguments: list[str]) -> None:
    if arguments[:1] == ["--grown"]:
        return _grown(int(arguments[1]))
    print(machine())
    for part in (growth, speed, quality, aer, large):
        if part.__name__ in arguments or not arguments:
            part()
    return None


if __name__ == "__main__":
    main(sys.argv[1:])

"""`decouple` beside Qiskit's passes: python benchmarks/decoupling.py [growth] [speed] [quality] [robustness]

Nothing here runs on hardware. docs/reference/decouple.md has the figures.
"""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from statistics import geometric_mean, median
from typing import Any

from circuits import layers
from measure import header, machine, once, row
from simulator import Noise, infidelity
from workloads import BACKENDS, KINDS, MAIN_KINDS, PASSES, padded, pass_manager, target_of, transpiled

import qddsym

SMALL, LARGE = (7, 10), (20, 50, 100)
RATES: dict[str, Any] = {"z_rate": 20e3, "zz_rate": 30e3, "pulse_error": 3e-4}


def _circuits(kind: str, qubits: int, backend: str, **options: Any) -> tuple[Any, dict[str, Any]]:
    """Ours, and that of each pass."""
    circuit = transpiled(kind, qubits, backend)
    ours = qddsym.decouple(circuit, target=target_of(backend), **RATES, **options).circuit
    return ours, {name: padded(kind, qubits, backend, name) for name in PASSES}


def _estimate(circuit: Any, target: Any) -> float:
    audit: Any = qddsym.audit(circuit, target=target, **RATES)
    return float(audit.estimate.total)


def _ratio(kind: str, qubits: int, backend: str, figure: Callable[[Any, Any], float], **options: Any) -> float:
    ours, theirs = _circuits(kind, qubits, backend, **options)
    return figure(ours, target_of(backend)) / min(figure(each, target_of(backend)) for each in theirs.values())


def _quality_table(title: str, sizes: tuple[int, ...], figure: Callable[[Any, Any], float]) -> None:
    header(title, *(f"{backend}, {qubits}" for backend, qubits in product(BACKENDS, sizes)))
    ratios = {}
    for kind in KINDS:
        ratios[kind] = [_ratio(kind, qubits, backend, figure) for backend, qubits in product(BACKENDS, sizes)]
        row(kind, *(f"{ratio:.2f}" for ratio in ratios[kind]))
    mean = geometric_mean(ratio for kind in MAIN_KINDS for ratio in ratios[kind])
    print(
        f"\nGeometric mean of {', '.join(MAIN_KINDS)}: {mean:.2f}. Worst of all: {max(map(max, ratios.values())):.2f}."
    )


def quality() -> None:
    _quality_table("simulated infidelity", SMALL, lambda circuit, target: infidelity(circuit, target, Noise()))
    _quality_table("estimate", LARGE, _estimate)


def robustness() -> None:
    usual, drifting = Noise(), Noise(drift=20e3)
    rows: list[tuple[str, Noise, dict[str, Any]]] = [
        ("as assumed", usual, {}),
        ("Z and ZZ a third of those assumed", replace(usual, z_rate=20e3 / 3, zz_rate=10e3), {}),
        ("Z and ZZ three times those assumed", replace(usual, z_rate=60e3, zz_rate=90e3), {}),
        ("a further 20 kHz that swings every 10 µs", drifting, {}),
        ("the same, with `--max-gap 1us`", drifting, {"max_gap": "1us"}),
    ]
    header("true noise, 7 qubits", "geometric mean", "worst")
    for name, noise, options in rows:
        ratios = [
            _ratio(kind, 7, backend, partial(infidelity, noise=noise), **options)
            for kind, backend in product(MAIN_KINDS, BACKENDS)
        ]
        row(name, f"{geometric_mean(ratios):.2f}", f"{max(ratios):.2f}")


def _seconds(work: Callable[[], object], most: int = 5) -> float:
    """The median of several runs, or one long one."""
    times: list[float] = []
    while len(times) < most and sum(times) < 3:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def _time_ratio(kind: str, qubits: int, backend: str) -> float:
    circuit, target = transpiled(kind, qubits, backend), target_of(backend)
    ours = _seconds(lambda: qddsym.decouple(circuit, target=target))
    if (theirs := _seconds(lambda: padded(kind, qubits, backend, "context-aware"), most=1)) < 1:
        theirs = _seconds(lambda: pass_manager(backend, "context-aware").run(circuit))
    return ours / theirs


def _grown(count: int) -> None:
    """Runs in a process of its own, so that its memory is measured alone."""
    target = target_of("Sherbrooke")
    qddsym.decouple(layers(target, 20, 5), target=target)
    circuit, start = layers(target, target.num_qubits, count), time.perf_counter()
    result = qddsym.decouple(circuit, target=target)
    print(json.dumps([len(circuit.data), result.pulses, time.perf_counter() - start]))


def speed() -> None:
    qddsym.decouple(transpiled("GHZ", 7, "Fez"), target=target_of("Fez"))  # This loads the compiled code.
    header("time, over that of the context-aware pass", *(f"{name}, {size}" for name, size in product(BACKENDS, LARGE)))
    for kind in MAIN_KINDS:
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
    for part in (growth, speed, quality, robustness):
        if part.__name__ in arguments or not arguments:
            part()
    return None


if __name__ == "__main__":
    main(sys.argv[1:])

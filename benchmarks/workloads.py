"""Circuits on offline backends, and the passes of Qiskit that `decouple` is compared with."""

import warnings
from functools import cache, partial
from math import pi
from operator import methodcaller
from random import Random
from typing import Any

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import RZGate, XGate, YGate
from qiskit.synthesis import adder_ripple_c04, synth_qft_full
from qiskit.transpiler import PassManager, passes
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.transpiler.passes import scheduling as runtime

BACKENDS = ("Sherbrooke", "Boston")
"""An Eagle and a Heron."""
SMALL = {"GHZ": 8, "QFT": 5, "QAOA": 6, "BV": 7, "repetition code on 1…1": 7, "adder": 6, "mirror": 7}
"""The kinds of circuit that are simulated, with their qubits."""
ON_ZEROS = "repetition code on 0…0"
LARGE_KINDS = ("GHZ", "QFT", "QAOA", "BV")
PASSES = ("none", "XX", "XY4", "staggered XX", "context-aware")


@cache
def backend_of(name: str) -> Any:
    return getattr(fake_provider, f"Fake{name}")()


def target_of(backend: str) -> Any:
    return backend_of(backend).target


def _ghz(circuit: Any) -> None:
    circuit.h(0)
    circuit.cx(range(circuit.num_qubits - 1), range(1, circuit.num_qubits))


def _qft(circuit: Any) -> None:
    """Of a product state, with the rotations between qubits up to five apart."""
    count = circuit.num_qubits
    for qubit in range(count):
        circuit.ry(0.4 + 0.3 * qubit, qubit)
    circuit.compose(synth_qft_full(count, do_swaps=False, approximation_degree=max(0, count - 6)), inplace=True)


def _qaoa(circuit: Any) -> None:
    """Two rounds, on a ring with random chords between near qubits."""
    count, random = circuit.num_qubits, Random(1)
    edges = [(k, (k + 1) % count) for k in range(count)]
    edges += [(k, (k + random.randint(2, 4)) % count) for k in range(0, count, 2)]
    circuit.h(range(count))
    for gamma, beta in ((0.4, 0.9), (0.7, 0.5)):
        for edge in edges:
            circuit.rzz(gamma, *edge)
        circuit.rx(beta, range(count))


def _bernstein_vazirani(circuit: Any) -> None:
    last = circuit.num_qubits - 1
    circuit.x(last)
    circuit.h(range(last + 1))
    circuit.cx(range(last), last)
    circuit.h(range(last + 1))


def _repetition_code(circuit: Any, on_ones: bool) -> None:
    """Two rounds of the code against bit flips. The odd qubits are measured while the even ones wait."""
    count = circuit.num_qubits
    data, checks = range(0, count, 2), range(1, count - 1, 2)
    if on_ones:
        circuit.x(data)
    for _ in range(2):
        for side in (-1, 1):
            circuit.cx([check + side for check in checks], checks)
        circuit.barrier()
        circuit.measure(checks, checks)
        circuit.barrier()


def _adder(circuit: Any) -> None:
    """Cuccaro's, for 3 + 1."""
    circuit.x([1, 2, 3])
    circuit.compose(adder_ripple_c04(circuit.num_qubits // 2 - 1, "full"), inplace=True)


def _mirror(circuit: Any) -> None:
    """Four sparse random layers and their inverse."""
    count, random = circuit.num_qubits, Random(2)
    half = QuantumCircuit(count)
    for layer in range(4):
        for qubit in range(count):
            half.u(*(random.uniform(0, pi) for _ in range(3)), qubit)
        for first in (first for first in range(layer % 2, count - 1, 2) if random.random() < 0.6):
            half.cx(first, first + 1)
        half.barrier()
    circuit.compose(half.compose(half.inverse()), inplace=True)


_SPREAD_OUT = {"GHZ": _ghz, "QFT": _qft, "QAOA": _qaoa}
_WITH_ONE_ANSWER: dict[str, Any] = {
    "BV": _bernstein_vazirani,
    "repetition code on 1…1": partial(_repetition_code, on_ones=True),
    ON_ZEROS: partial(_repetition_code, on_ones=False),
    "adder": _adder,
    "mirror": _mirror,
}


@cache
def transpiled(kind: str, qubits: int, backend: str) -> Any:
    """A circuit that has no single answer ends with a rotation of every qubit, so that all phases matter."""
    circuit = QuantumCircuit(qubits, qubits)
    (_SPREAD_OUT | _WITH_ONE_ANSWER)[kind](circuit)
    circuit.barrier()
    if kind in _SPREAD_OUT:
        circuit.ry(1.0, range(qubits))
    circuit.measure(range(qubits), range(qubits))
    return transpile(circuit, target=target_of(backend), optimization_level=1, seed_transpiler=1)


def _in_the_basis(circuit: Any) -> Any:
    """Y becomes X between two virtual rotations, which take no time."""
    result = circuit.copy_empty_like()
    for entry in circuit.data:
        parts = (RZGate(-pi / 2), XGate(), RZGate(pi / 2)) if entry.name == "y" else (entry.operation,)
        for part in parts:
            result._append(entry.replace(operation=part))
    return result


@cache
def _target_with_y(backend: str) -> Any:
    target = getattr(fake_provider, f"Fake{backend}")().target
    target.add_instruction(YGate(), dict(target["x"]))
    return target


def pass_manager(backend: str, name: str, is_large: bool = False) -> Any:
    """On a large circuit the runtime's own ordering of the gates takes too long, so it is given the topological one."""
    target, xx = _target_with_y(backend) if name == "XY4" else target_of(backend), [XGate(), XGate()]
    if name == "none":
        padding = passes.PadDelay(target=target)
    elif name == "context-aware":
        padding = passes.ContextAwareDynamicalDecoupling(target)
    elif name == "staggered XX":
        options = {"coupling_map": target.build_coupling_map(), "pulse_alignment": target.pulse_alignment}
        common = {
            "target": target,
            "block_ordering_callable": methodcaller("topological_op_nodes") if is_large else None,
        }
        padding = runtime.PadDynamicalDecoupling(dd_sequences=xx, **options, **common)
        return PassManager([runtime.ALAPScheduleAnalysis(**common), padding])
    else:
        pulses = xx if name == "XX" else [XGate(), YGate()] * 2
        padding = passes.PadDynamicalDecoupling(
            target=target, dd_sequence=pulses, pulse_alignment=target.pulse_alignment
        )
    return PassManager([passes.ALAPScheduleAnalysis(target=target), padding])


@cache
def padded(kind: str, qubits: int, backend: str, name: str) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        circuit = transpiled(kind, qubits, backend)
        result = pass_manager(backend, name, len(circuit.data) > 3000).run(circuit)
    return _in_the_basis(result) if name == "XY4" else result

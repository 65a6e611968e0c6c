"""Circuits on offline backends, and the passes of Qiskit that `decouple` is compared with."""

import warnings
from functools import cache, partial
from math import pi
from operator import methodcaller
from random import Random
from typing import Any

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import RZGate, XGate, YGate
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import PassManager, passes
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.transpiler.passes import scheduling as runtime

BACKENDS = ("Sherbrooke", "Fez")
"""An Eagle and a Heron."""
MAIN_KINDS = ("GHZ", "QFT", "QAOA", "BV")
KINDS = (*MAIN_KINDS, "Trotter", "repetition code", "the same, unfenced")
PASSES = ("none", "XX", "XY4", "staggered XX", "context-aware")


@cache
def target_of(backend: str) -> Any:
    return getattr(fake_provider, f"Fake{backend}")().target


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


def _trotter(circuit: Any) -> None:
    """Three steps of an Ising chain with a three-body term."""
    count = circuit.num_qubits
    for _ in range(3):
        circuit.rx(0.6, range(count))
        for first in [*range(0, count - 2, 3), *range(1, count - 2, 3), *range(2, count - 2, 3)]:
            circuit.cx(first, first + 1)
            circuit.rzz(0.3, first + 1, first + 2)
            circuit.cx(first, first + 1)


def _repetition_code(circuit: Any, fenced: bool = True) -> None:
    """Two rounds of the code against phase flips. The odd qubits are measured while the even ones wait.

    Unless it is `fenced`, a Hadamard gate of a cx can wait until after the measurement, and its qubit then idles in 0.
    """
    count = circuit.num_qubits
    data, checks = range(0, count, 2), range(1, count - 1, 2)
    circuit.h(data)
    for _ in range(2):
        circuit.h(checks)
        for side in (-1, 1):
            circuit.cx(checks, [check + side for check in checks])
        circuit.h(checks)
        if fenced:
            circuit.barrier()
        circuit.measure(checks, checks)
        circuit.barrier()


@cache
def transpiled(kind: str, qubits: int, backend: str) -> Any:
    """It ends with a rotation of every qubit, so that all phases matter, and then measures them."""
    circuit = QuantumCircuit(qubits, qubits)
    builders: list[Any] = [_ghz, _qft, _qaoa, _bernstein_vazirani, _trotter, _repetition_code]
    dict(zip(KINDS, [*builders, partial(_repetition_code, fenced=False)]))[kind](circuit)
    circuit.barrier()
    circuit.ry(1.0, range(qubits))
    circuit.measure(range(qubits), range(qubits))
    return transpile(circuit, target=target_of(backend), optimization_level=1, seed_transpiler=1)


def _in_the_basis(circuit: Any) -> Any:
    """Y becomes X between two frame changes, which take no time."""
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

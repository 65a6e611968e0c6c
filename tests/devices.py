"""Circuits from the real passes of Qiskit and qiskit-ibm-runtime, on offline fake backends."""

import warnings
from functools import cache

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import XGate
from qiskit.transpiler import PassManager, passes
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.transpiler.passes import scheduling as runtime

XX = [XGate(), XGate()]
PASSES = {
    "none": lambda target: [passes.ALAPScheduleAnalysis(target=target), passes.PadDelay(target=target)],
    "xx": lambda target: [
        passes.ALAPScheduleAnalysis(target=target),
        passes.PadDynamicalDecoupling(target=target, dd_sequence=XX, pulse_alignment=target.pulse_alignment),
    ],
    "context": lambda target: [
        passes.ALAPScheduleAnalysis(target=target),
        passes.ContextAwareDynamicalDecoupling(target),
    ],
    "runtime": lambda target: [
        runtime.ALAPScheduleAnalysis(target=target),
        runtime.PadDynamicalDecoupling(target=target, dd_sequences=XX),
    ],
    "staggered": lambda target: [
        runtime.ALAPScheduleAnalysis(target=target),
        runtime.PadDynamicalDecoupling(target=target, dd_sequences=XX, coupling_map=target.build_coupling_map()),
    ],
}


@cache
def target_of(backend):
    return getattr(fake_provider, backend)().target


@cache
def padded(backend, name, qubits=4):
    """A chain of entangling gates there and back, which leaves every qubit idle in between."""
    circuit, target = QuantumCircuit(qubits), target_of(backend)
    circuit.h(range(qubits))
    for qubit in (*range(qubits - 1), *range(qubits - 3, -1, -1)):
        circuit.cx(qubit, qubit + 1)
        circuit.ry(0.3 + qubit, qubit + 1)
    circuit.measure_all()
    routed = transpile(circuit, target=target, initial_layout=range(qubits), optimization_level=1, seed_transpiler=1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return PassManager(PASSES[name](target)).run(routed)

"""Teleportation while two more qubits wait, with and without stretches: python benchmarks/branches.py

Each length is put in for the branches, the stretches are solved by hand, and the result is simulated.
"""

from collections import Counter
from typing import Any

from measure import header, machine, row
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.classical import expr
from qiskit.circuit.library import CXGate, CZGate
from simulator import INSTANT, infidelity, reported_noise
from workloads import BACKENDS, backend_of

import qddsym

MICROSECONDS = (0.5, 1, 2, 4)
MEASURED = (2, 3)


def teleportation(backend: Any) -> Any:
    """A GHZ state on the qubits 0, 1 and 2, of which the last is teleported to 4."""
    circuit = QuantumCircuit(5, 5)
    circuit.h([0, 3])
    circuit.cx([0, 1, 3, 2], [1, 2, 4, 3])
    circuit.h(2)
    circuit.barrier()
    circuit.measure(MEASURED, MEASURED)
    with circuit.if_test((3, 1)):
        circuit.x(4)
    with circuit.if_test((2, 1)):
        circuit.z(4)
    circuit.barrier()
    circuit.h([0, 1, 4])
    circuit.measure([0, 1, 4], [0, 1, 4])
    return transpile(circuit, backend, initial_layout=range(5), optimization_level=1, seed_transpiler=1)


def _factor(entry: Any) -> int:
    """How many stretches a delay lasts."""
    if entry.name != "delay" or not isinstance(length := entry.params[0], expr.Expr):
        return 0
    return int(length.right.value) if isinstance(length, expr.Binary) else 1


def with_length(circuit: Any, target: Any, ticks: int) -> Any:
    """The static circuit in which the two branches take so long together. Their gates become controlled ones."""
    result = QuantumCircuit(circuit.num_qubits, circuit.num_clbits)
    factors: Counter[int] = Counter()
    for entry in circuit.data:
        factors[circuit.find_bit(entry.qubits[0]).index] += _factor(entry)
    for entry in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in entry.qubits]
        if entry.name == "if_else":
            control = circuit.find_bit(entry.operation.condition[0]).index
            result.barrier(control, *qubits)
            result.delay(ticks // 2, qubits)
            result.append((CXGate if control == 3 else CZGate)(label=INSTANT), [control, *qubits])
        elif factor := _factor(entry):
            pulses = 2 * round(target["x"][tuple(qubits)].duration / target.dt)
            result.delay((ticks - pulses) * factor // factors[qubits[0]], qubits)
        else:
            result.append(entry.operation, qubits, [circuit.find_bit(bit).index for bit in entry.clbits])
    return result


def infidelities(backend: Any, microseconds: float) -> list[float]:
    """With no pulses, with those in the known idle time, and with those between stretches too."""
    circuit, target = teleportation(backend), backend.target
    decoupled = [qddsym.decouple(circuit, target=backend, stretch=each).circuit for each in (False, True)]
    bare = qddsym.decouple(circuit, target=backend, pulse_error=1).circuit
    ticks, noise = 2 * round(microseconds * 1e-6 / target.dt / 2), reported_noise(backend)
    return [infidelity(with_length(each, target, ticks), target, noise, MEASURED) for each in (bare, *decoupled)]


def main() -> None:
    print(machine())
    header("backend", "branches, µs", "no pulses", "decouple", "with stretches")
    for name in BACKENDS:
        for length in MICROSECONDS:
            row(name, f"{length:g}", *(f"{each:.3f}" for each in infidelities(backend_of(name), length)))


if __name__ == "__main__":
    main()

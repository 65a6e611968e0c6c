"""Small devices and random circuits for the tests of the estimate and of `decouple`."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Delay, Measure, Parameter
from qiskit.circuit.library import CZGate, ECRGate, RXGate, RZGate, SXGate, XGate
from qiskit.transpiler import InstructionProperties, PassManager, Target, passes

DEVICE = {
    "unit": "dt",
    "dt": 4e-9,
    "durations": {"x": 6, "sx": 6, "cz": 21, "measure": 390, "reset": 400},
    "coupling": [[0, 1], [1, 2]],
}
HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nbit[3] c;\nqubit[3] q;\n'
WAIT = HEAD + "sx q;\ndelay[1000dt] q[0]; // kept\ndelay[1000dt] q[1];\ndelay[1000dt] q[2];\nsx q;\nc = measure q;\n"


def random_target(random, qubits, pulse=XGate):
    step = random.choice([1, 4, 16])
    target = Target(num_qubits=qubits, dt=2e-9, pulse_alignment=step, acquire_alignment=step, min_length=2 * step)

    def lengths(places, low, high):
        return {each: InstructionProperties(2e-9 * step * random.randint(low, high), 3e-4) for each in places}

    singles, pairs = [(k,) for k in range(qubits)], [(k, k + 1) for k in range(qubits - 1)]
    target.add_instruction(RZGate(Parameter("a")), lengths(singles, 0, 0))
    for gate in (pulse(Parameter("a")) if pulse is RXGate else pulse(), SXGate()):
        target.add_instruction(gate, lengths(singles, 2, 4))
    for gate in (CZGate(), ECRGate()):
        target.add_instruction(gate, lengths(pairs, 10, 40))
    target.add_instruction(Measure(), lengths(singles, 100, 100))
    target.add_instruction(Delay(Parameter("t")), dict.fromkeys(singles))
    return target


def random_circuit(random, target, names, count=25):
    """Every qubit starts and ends with sx."""
    qubits = target.num_qubits
    circuit = QuantumCircuit(qubits)
    circuit.sx(range(qubits))
    for name in random.choices(names, k=count):
        qubit = random.randrange(qubits - (name in ("cz", "ecr")))
        arguments = {
            "cz": (qubit, qubit + 1),
            "ecr": (qubit, qubit + 1),
            "rz": (random.choice([np.pi, 0.3, 1.1]), qubit),
            "delay": (target.pulse_alignment * random.randint(2, 150), qubit),
            "barrier": random.sample(range(qubits), 2),
        }
        getattr(circuit, name)(*arguments.get(name, (qubit,)))
    circuit.sx(range(qubits))
    return circuit


def padded(circuit, target):
    return PassManager([passes.ALAPScheduleAnalysis(target=target), passes.PadDelay(target=target)]).run(circuit)


def starts(circuit, target):
    """Of each instruction but delays and barriers, on each of its qubits, by a walk of its own."""
    clocks, found = [0] * circuit.num_qubits, []
    for entry in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in entry.qubits)
        timed = entry.name not in ("delay", "barrier")
        start = max(clocks[qubit] for qubit in qubits)
        for qubit in qubits:
            clocks[qubit] = start + (
                round(target[entry.name][qubits].duration / target.dt) if timed else sum(entry.params)
            )
        found += [(entry.name, qubits, start)] * timed
    return found, max(clocks)

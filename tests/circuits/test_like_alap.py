"""Whatever Qiskit's "alap" schedules, ours does. This file needs only Qiskit, so CI also runs it on version 2.0."""

import contextlib
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Delay, IfElseOp, Measure, Parameter, Reset, SessionEquivalenceLibrary
from qiskit.circuit.library import CZGate, RZGate, SXGate, XGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import InstructionProperties, PassManager, Target, TranspilerError, passes
from qiskit.visualization import timeline_drawer

from qddsym.transpiler import Decouple

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:Duration is rounded")


def random_target(random):
    tick, qubits = random.choice([None, 2e-9 / 9, 5e-10, 4e-9]), random.randint(2, 4)
    step, for_measurements = random.choice([(1, 1), (1, 16), (8, 16), (16, 16)]) if tick else (1, 1)
    target = Target(num_qubits=qubits, dt=tick, pulse_alignment=step, acquire_alignment=for_measurements)
    singles, pairs = [(k,) for k in range(qubits)], [(k, k + 1) for k in range(qubits - 1)]
    grain = (tick or 1e-9 / random.choice([1, 3])) * random.choice([step, 16])

    def lengths(places, nanoseconds):
        counts = (round(random.uniform(1, 2) * nanoseconds * 1e-9 / grain + 0.5) * bool(nanoseconds) for _ in places)
        return {place: InstructionProperties(count * grain, 3e-4) for place, count in zip(places, counts)}

    target.add_instruction(RZGate(Parameter("a")), lengths(singles, 0))
    for gate in [SXGate(), XGate()][: random.choice([1, 2, 2, 2])]:
        target.add_instruction(gate, lengths(singles, 30))
    target.add_instruction(CZGate(), lengths(pairs, 300))
    for operation in (Measure(), Reset()):
        target.add_instruction(operation, lengths(singles, 700))
    target.add_instruction(Delay(Parameter("t")), dict.fromkeys(singles[random.random() < 0.25 :]))
    target.add_instruction(IfElseOp, name="if_else")
    return target


def random_circuit(random, target, names):
    count = target.num_qubits
    circuit = QuantumCircuit(count, count)
    circuit.h(range(count))
    for name in random.choices(names, k=14):
        qubit = random.randrange(count - (name == "cx"))
        if name == "delay" and target.instruction_supported("delay", (qubit,)):
            in_ticks = target.dt and random.random() < 0.5
            circuit.delay(
                random.randint(1, 3000) if in_ticks else random.randint(1, 30) / 10, qubit, "dt" if in_ticks else "us"
            )
        elif name == "branch":
            with circuit.if_test((random.randrange(count), 1)):
                circuit.sx(qubit)
        elif name != "delay":
            arguments = {"cx": (qubit, qubit + 1), "ry": (random.random(), qubit), "measure": (qubit, qubit)}
            getattr(circuit, name)(*arguments.get(name, (qubit,)))
    circuit.h(range(count))
    return circuit


def scheduled(circuit, target, method):
    layout = list(range(target.num_qubits))
    return transpile(circuit, target=target, initial_layout=layout, optimization_level=0, scheduling_method=method)


def length_of(entry, qubits, target):
    """In ticks, or in seconds if there are none."""
    if entry.name == "delay":
        assert entry.operation.unit == ("dt" if target.dt else "s")
        return entry.params[0]
    seconds = 0 if entry.name in ("barrier", "if_else") else target[entry.name][qubits].duration
    return round(seconds / target.dt) if target.dt else seconds


def require_it_runs(circuit, target):
    """By a walk of its own, in which a branch takes no time. Returns the length."""
    clocks = dict.fromkeys([*circuit.qubits, *circuit.clbits], 0)
    can_wait = all(target.instruction_supported("delay", (qubit,)) for qubit in range(target.num_qubits))
    for entry in circuit.data:
        qubits, wires = tuple(circuit.find_bit(qubit).index for qubit in entry.qubits), (*entry.qubits, *entry.clbits)
        assert entry.name == "barrier" or target.instruction_supported(entry.name, qubits)
        start = max(clocks[wire] for wire in wires)
        if target.dt and can_wait and entry.name not in ("delay", "barrier", "rz", "if_else"):
            assert (
                start % (target.acquire_alignment if entry.name in ("measure", "reset") else target.pulse_alignment)
                == 0
            )
        clocks.update(dict.fromkeys(wires, start + length_of(entry, qubits, target)))
    return max(clocks.values())


@pytest.mark.parametrize("seed", range(90))
def test_it_schedules_what_alap_does(seed):
    random = Random(seed)
    target, kind = random_target(random), seed % 3
    names = ["cx", "cx", "ry", "x", "delay", "barrier", *["measure", "reset", "branch"][: (0, 2, 3)[kind]]]
    circuit = random_circuit(random, target, names)
    if kind:
        circuit.measure(circuit.qubits, circuit.clbits)
    ours = scheduled(circuit, target, "qddsym")
    length = require_it_runs(ours, target)
    if kind == 0:
        assert np.allclose(Operator(ours).data, Operator(circuit).data)
    if "if_else" in circuit.count_ops():
        return
    assert ours.duration == pytest.approx(length) and len(ours.op_start_times) == len(ours.data)
    with contextlib.suppress(TranspilerError):  # Then "alap" itself cannot take the circuit.
        assert length <= 1.02 * scheduled(circuit, target, "alap").duration


@pytest.mark.parametrize("seed", range(12))
def test_pad_delay_may_follow(seed):
    random = Random(seed)
    target = random_target(random)
    given = random_circuit(random, target, ["cx", "ry", "delay", "measure"])
    circuit = passes.BasisTranslator(SessionEquivalenceLibrary, ["sx", "rz", "cz"])(given)
    alone = PassManager([Decouple(target)]).run(circuit)
    followed = PassManager([Decouple(target), passes.PadDelay(target=target)]).run(circuit)
    assert require_it_runs(followed, target) == pytest.approx(require_it_runs(alone, target))
    assert {**followed.count_ops(), "delay": 0} == {**alone.count_ops(), "delay": 0}


def test_the_timeline_can_be_drawn():
    target = random_target(random := Random(3))
    circuit = scheduled(random_circuit(random, target, ["cx", "delay"]), target, "qddsym")
    assert target.dt and timeline_drawer(circuit, target=target).axes


def test_a_stretch_of_the_user_is_taken():
    target = random_target(Random(3))
    circuit = QuantumCircuit(target.num_qubits)
    circuit.sx([0, 1])
    circuit.barrier()
    circuit.delay(circuit.add_stretch("s"), 0)
    circuit.delay(1600, 1)
    circuit.barrier()
    circuit.sx([0, 1])
    assert scheduled(circuit, target, "qddsym").count_ops()["sx"] >= 4

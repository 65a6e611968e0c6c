from random import Random

import pytest
from devices import target_of
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.circuit import Parameter
from qiskit.transpiler import PassManager
from schedules import random_target, starts

import qddsym
from qddsym.transpiler import Decouple, _log_once


def test_a_live_circuit_keeps_what_it_has():
    target, circuit = target_of("FakeFez"), QuantumCircuit(4, 1, name="mine", metadata={"run": 7})
    circuit.h(range(4))
    circuit.rz(Parameter("a"), 0)
    circuit.cx(0, [1, 2, 3])
    circuit.measure(3, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1)
    circuit.h(range(3))
    routed = transpile(circuit, target=target, seed_transpiler=1)
    result = qddsym.decouple(routed, "a.qpy", target=target)
    new = result.circuit
    assert (new.name, new.metadata, new.layout, new.parameters) == (
        "mine",
        {"run": 7},
        routed.layout,
        routed.parameters,
    )
    assert (new.qregs, new.cregs) == (routed.qregs, routed.cregs) and result.pulses
    with open("a.qpy", "rb") as file:
        assert qpy.load(file) == [new]
    assert qddsym.decouple("a.qpy", target=target).before.estimate == result.after.estimate
    assert (
        transpile(circuit, target=target, seed_transpiler=1, scheduling_method="qddsym").count_ops() == new.count_ops()
    )


@pytest.mark.parametrize("backend", ["FakeSherbrooke", "FakeFez"])
def test_the_scheduling_method_and_the_pass(backend):
    target, circuit = target_of(backend), QuantumCircuit(5)
    circuit.h(0)
    circuit.delay(1, 0, "us")
    circuit.cx(range(4), range(1, 5))
    circuit.h(range(5))
    circuit.measure_all()
    late, ours = (
        transpile(circuit, target=target, scheduling_method=each, seed_transpiler=1) for each in ("alap", "qddsym")
    )
    before, after = qddsym.audit([late, ours], target=target)
    assert after.estimate.total < 0.6 * before.estimate.total and after.length == before.length and ours.layout
    assert {each for each in starts(late, target)[0] if each[0] != "rz"} <= set(starts(ours, target)[0])
    timed = (start for start, entry in zip(ours.op_start_times, ours.data) if entry.name not in ("delay", "barrier"))
    assert list(timed) == [start for *_, start in starts(ours, target)[0]]
    manager = PassManager([Decouple(target, pulse_error=1)])
    assert manager.run(late) == late and manager.property_set["decoupling"].pulses == 0


def test_the_assumed_figures_are_logged_once(caplog):
    circuit = QuantumCircuit(2)
    circuit.sx([0, 1])
    circuit.delay(1600, 0)
    circuit.cz(0, 1)
    manager = PassManager([Decouple(random_target(Random(0), 2), z_rate=1e4, t1=1e-4)])
    _log_once.cache_clear()
    manager.run(circuit)
    manager.run(circuit)
    (line,) = (record.message for record in caplog.records if "assumes" in record.message)
    assert "ZZ rate 60 kHz, no drift, flip error 0.25%." in line and "T1" not in line

import json

import branches
from helpers import written
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.classical import expr
from qiskit_ibm_runtime import fake_provider
from schedules import DEVICE, HEAD

import qddsym

BRANCH = HEAD + "sx q;\nbarrier q;\nc[0] = measure q[0];\nif (c[0]) { x q[0]; }\nbarrier q;\nsx q;\nc = measure q;\n"


def test_a_note_offers_stretches_and_the_audit_reads_them_back(cli):
    assert "--stretch" in " ".join(qddsym.decouple(BRANCH, target=DEVICE).notes)
    written(json.dumps(DEVICE), "device.json")
    answer = cli(f"decouple {written(BRANCH, 'a.qasm')} --device device.json --stretch -o b.qasm --json").json
    stretched = cli("audit b.qasm --device device.json --json").json["stretched"]
    assert stretched == answer["after"]["stretched"]
    assert [(row["qubits"], row["share"], row["constant"]) for row in stretched] == [
        ([1], 0, 0),
        ([2], 0, 0),
        ([1, 2], 0, 12),
    ]
    assert qddsym.decouple("b.qasm", target=DEVICE, stretch=True).circuit.count("stretch ") == 2


def test_the_audit_sees_stretches_that_are_not_staggered():
    train = "delay[s{0}] q[{0}]; x q[{0}]; delay[2*s{0}] q[{0}]; x q[{0}]; delay[s{0}] q[{0}];"
    text = BRANCH.replace("sx q;", "stretch s1; stretch s2; sx q;", 1).replace(
        "}\n", "}" + train.format(1) + train.format(2)
    )
    assert [row["share"] for row in qddsym.audit(text, target=DEVICE).to_json()["stretched"]] == [0, 0, 1]


def test_a_qubit_in_zero_gets_no_stretch():
    result = qddsym.decouple(BRANCH.replace("sx q;", "sx q[0]; sx q[1];", 1), target=DEVICE, stretch=True)
    assert [row["qubits"] for row in result.after.to_json()["stretched"]] == [[1]]


def test_an_odd_cycle_gets_a_third_pattern():
    device = DEVICE | {"coupling": [[a, b] for a in range(5) for b in range(a)]}
    rows = qddsym.decouple(BRANCH.replace("[3]", "[5]"), target=device, stretch=True).after.to_json()["stretched"]
    assert len(rows) == 4 + 6 and not any(row["share"] for row in rows)


def test_a_delay_with_a_parameter_is_left_alone():
    circuit = QuantumCircuit(2)
    circuit.sx([0, 1])
    circuit.delay(Parameter("t"), 0)
    circuit.delay(2000, 1)
    circuit.sx([0, 1])
    for given in (circuit, HEAD + "input duration d; sx q; delay[d] q[0]; delay[2000dt] q[1]; sx q;"):
        result = qddsym.decouple(given, target=DEVICE)
        assert result.pulses == 2 and any("parameter" in note for note in result.notes)


def test_each_stretch_keeps_to_one_qubit_and_one_region():
    backend = fake_provider.FakeSherbrooke()
    circuit = qddsym.decouple(branches.teleportation(backend), target=backend, stretch=True).circuit
    regions, places = dict.fromkeys(circuit.qubits, 0), {}
    for entry in circuit.data:
        if entry.name == "barrier":
            regions.update({qubit: regions[qubit] + 1 for qubit in entry.qubits})
        elif entry.name == "delay" and isinstance(entry.params[0], expr.Expr):
            (stretch,) = expr.iter_identifiers(entry.params[0])
            places.setdefault(stretch, set()).add((entry.qubits[0], regions[entry.qubits[0]]))
    assert [len(own) for own in places.values()] == [1, 1] and len(set.union(*places.values())) == 2


def test_stretches_gain_in_a_simulation():
    bare, plain, stretched = branches.infidelities(fake_provider.FakeSherbrooke(), 1)
    assert stretched < plain / 3 and plain < bare

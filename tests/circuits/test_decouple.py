import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import numpy as np
import pytest
from devices import target_of
from helpers import ROOT, written
from qiskit import QuantumCircuit, qasm3, qpy, transpile
from qiskit.circuit import Delay, Measure, Parameter
from qiskit.circuit.library import CZGate, ECRGate, RXGate, RZGate, SXGate, XGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import InstructionProperties, PassManager, Target, passes
from simulator import Noise, infidelity

import qddsym
from qddsym.circuits.audit import timelines_of
from qddsym.circuits.decoupling import checking, optimiser_compiled, optimiser_plain
from qddsym.circuits.decoupling.problem import Clock, is_allowed
from qddsym.formats.circuits.device_file import device_of
from qddsym.formats.circuits.qasm import read_qasm
from qddsym.testing import require_decoupled
from qddsym.transpiler import Decouple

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


@pytest.mark.parametrize("seed", range(12))
def test_the_estimate_is_the_simulated_infidelity_where_every_phase_counts(seed):
    """Between the first gates and the last, all keep or reverse Z. So each term is an independent error."""
    random = Random(seed)
    target = random_target(random, 4)
    circuit = random_circuit(random, target, ["cz", "x", "rz", "delay", "delay", "barrier"])
    circuit.barrier()
    circuit.sx(range(4))
    circuit.measure_all()
    circuit.data = [entry for place, entry in enumerate(circuit.data) if not 29 <= place < 33]
    circuit = padded(circuit, target)
    estimate = qddsym.audit(circuit, target=target, z_rate=200, zz_rate=300, pulse_error=1e-7).estimate
    simulated = infidelity(circuit, target, Noise(200, 300, flip_error=0, pulse_error=1e-7, samples=1))
    assert estimate.zz > 0 and simulated == pytest.approx(estimate.total, rel=0.01)


def test_the_estimate_follows_the_simulation_of_mixing_circuits():
    ratios = []
    for random in map(Random, range(12)):
        target = random_target(random, 4)
        circuit = random_circuit(random, target, ["ecr", "cz", "sx", "sx", "rz", "delay"], 60)
        circuit.measure_all()
        circuit = padded(circuit, target)
        estimate = qddsym.audit(circuit, target=target, z_rate=200, zz_rate=300, pulse_error=0).estimate
        ratios.append(infidelity(circuit, target, Noise(200, 300, 0, 0, samples=64)) / estimate.total)
    assert 0.6 < np.mean(ratios) < 1.2


def test_the_terms_by_hand():
    audit = qddsym.audit(WAIT, target=DEVICE, z_rate="10kHz", zz_rate=0.02e6)
    assert (audit.length, audit.estimate.pulses) == (1402, 0)
    assert audit.estimate.z == pytest.approx(3 * (np.pi * 1e4 * 4e-6) ** 2)
    assert audit.estimate.zz == pytest.approx(2 * (np.pi * 2e4 * 4e-6 / 2) ** 2)
    assert "Z rate 10 kHz, ZZ rate 20 kHz, pulse error 0.0003 (assumed)" in str(audit)
    assert qddsym.audit(WAIT.replace("sx q;\nc =", "c ="), target=DEVICE).estimate.total == 0
    assert qddsym.audit(WAIT, target={key: DEVICE[key] for key in ("unit", "durations")}).to_json()["estimate"] is None


@pytest.mark.parametrize(
    ("gate", "share"),
    [
        ("cz q[0], q[1];", 1),
        ("cx q[0], q[1];", 1),
        ("cx q[1], q[0];", 0.5),
        ("ecr q[0], q[1];", 0),
        ("own q[1], q[0];", 1),
    ],
)
def test_a_run_goes_through_the_gates_that_keep_or_reverse_z(gate, share):
    own = "gate own a, b { cx a, b; rz(0.3) b; cx a, b; }\n"
    text = f"{HEAD}{own}sx q[0];\ndelay[100dt] q[0];\n{gate}\ndelay[100dt] q[0];\nsx q[0];\nmeasure q[0];\n"
    device = DEVICE | {"durations": DEVICE["durations"] | dict.fromkeys(("cx", "ecr", "own"), 21)}
    assert qddsym.audit(text, target=device).estimate.z == pytest.approx(share * (np.pi * 2e4 * 8e-7) ** 2)


def test_the_rates_of_a_device_and_the_limit(cli):
    rates = {"z_rate": {"0": "10 kHz", "default": 0}, "zz_rate": {"1 0": 0}, "pulse_error": [0.1, 0.1, 0.1]}
    written(json.dumps(DEVICE | rates), "device.json")
    written(WAIT, "a.qasm")
    answer = cli("audit a.qasm --device device.json --json").json
    assert answer["rates"] == {"z_rate": "device", "zz_rate": "partly assumed", "pulse_error": "device"}
    assert answer["estimate"]["total"] == pytest.approx((np.pi * 4e-6) ** 2 * (1e4**2 + 1.5e4**2))
    assert [cli(f"audit a.qasm --device device.json --max-error {each}").status for each in ("6%", 0.05, "x")] == [
        0,
        1,
        2,
    ]
    with pytest.raises(AssertionError, match="the estimate is"):
        require_decoupled(WAIT, target=DEVICE, max_error=0.01)


def test_a_device_file_of_version_2_opens_whole():
    device = device_of(ROOT / "tests" / "version2" / "device.json")
    assert (device.alignment, device.min_delay, device.tick) == (16, 64, Fraction(2, 10**10))
    assert device.rates == {"z_rate": {(): 15e3}, "zz_rate": {(0, 1): 40e3}, "pulse_error": {(0,): 2e-4, (1,): 5e-4}}
    qddsym.save_device(device, "again.json")
    assert vars(device_of("again.json")) == vars(device) | {"name": "again.json"}


@pytest.mark.parametrize("seed", range(30))
def test_random_circuits_on_random_devices(seed):
    random = Random(seed)
    target = random_target(random, random.randint(2, 5), RXGate if seed % 5 == 0 else XGate)
    names = ["cz", "ecr", "sx", "rz", "barrier", *["x"] * ("x" in target), *["delay"] * (seed % 2)]
    circuit = random_circuit(random, target, names)
    given = padded(circuit, target) if seed % 2 else circuit
    result = qddsym.decouple(given, target=target, z_rate=1e5)
    assert np.allclose(Operator(result.circuit).data, Operator(circuit).data)
    (old, length), (new, new_length) = starts(padded(circuit, target), target), starts(result.circuit, target)
    assert set(old) <= set(new) and length == new_length
    assert all(start % target.pulse_alignment == 0 for *_, start in new)
    assert sum(name in ("x", "rx") for name, *_ in new) - sum(name == "x" for name, *_ in old) == result.pulses
    assert result.after.estimate.total <= result.before.estimate.total
    checks = PassManager([passes.GatesInBasis(target=target), passes.InstructionDurationCheck(target=target)])
    checks.run(result.circuit)
    assert checks.property_set["all_gates_in_basis"] and not checks.property_set["reschedule_required"]
    from_text = qddsym.decouple(qasm3.dumps(given), target=target, z_rate=1e5)
    assert np.allclose(Operator(qasm3.loads(from_text.circuit)).data, Operator(qasm3.loads(qasm3.dumps(circuit))).data)
    assert from_text.after.estimate.total == pytest.approx(result.after.estimate.total)


@pytest.mark.parametrize("seed", range(4))
def test_the_tuned_optimiser_is_at_least_as_good_as_the_plain_one(seed, monkeypatch):
    random, optimise, seen = Random(seed), optimiser_compiled.optimise, []
    monkeypatch.setattr(
        optimiser_compiled, "optimise", lambda problem, tick: seen.append(problem) or optimise(problem, tick)
    )
    target = random_target(random, 3)
    result = qddsym.decouple(padded(random_circuit(random, target, ["cz", "sx", "delay"], 12), target), target=target)
    (problem,) = seen
    tuned, plain = optimise(problem, lambda _: None), optimiser_plain.optimise(problem)
    assert all(is_allowed(problem, room, own) for found in (tuned, plain) for room, own in zip(problem.rooms, found))
    assert problem.cost(tuned) <= 1.001 * problem.cost(plain)
    saved = problem.cost([[] for _ in tuned]) - problem.cost(tuned)
    assert saved == pytest.approx(result.before.estimate.total - result.after.estimate.total)


def test_the_command_keeps_the_text_and_needs_no_qiskit(cli):
    written(WAIT, "a.qasm")
    written(json.dumps(DEVICE), "device.json")
    answer = cli("decouple a.qasm --device device.json --output b.qasm --json --plot b.png").json
    text = Path("b.qasm").read_text()
    assert answer["pulses"] == 6 and answer["after"]["estimate"]["total"] < 0.002 and Path("b.png").exists()
    assert text.startswith(HEAD) and "// kept" in text and text.endswith("sx q;\nc = measure q;\n")
    assert [row["flip_status"] for row in answer["after"]["windows"]] == ["exact"] * 3
    assert cli("decouple a.qasm --device device.json --output -").out == text
    assert cli("decouple b.qasm --device device.json --json").json["pulses"] == 0
    script = "import sys; sys.modules['qiskit'] = None; from qddsym.cli.start import main; main()"
    command = [sys.executable, "-c", script, "decouple", "a.qasm", "--device", "device.json", "-o", "-"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == text


def test_a_pair_goes_in_only_where_it_repays():
    assert qddsym.decouple(WAIT, target=DEVICE, pulse_error=0.1).circuit == WAIT


@pytest.mark.parametrize("gap", [250, 100, 37])
def test_the_free_time_is_bounded(gap):
    text = WAIT.replace("delay[1000dt] q[1];", "delay[400dt] q[1]; rz(0.3) q[1]; delay[600dt] q[1];")
    result = qddsym.decouple(text, target=DEVICE, max_gap=f"{4 * gap}ns")
    for (window,) in result.after.findings.runs.windows.values():
        marks = [window.start - 3, *window.flips, window.end + 3]
        assert max(np.diff(marks)) - 6 <= gap
    assert "--max-gap" in " ".join(qddsym.decouple(WAIT, target=DEVICE | {"alignment": 64}, max_gap="10dt").notes)


DYNAMIC = {
    "a branch": "sx q;\nbarrier q;\nc[0] = measure q[0];\nif (c[0]) { x q[0]; }\nbarrier q;\nsx q;\nc = measure q;",
    "a branch on the spectator": "sx q;\nbarrier q;\nc[0] = measure q[0];\nif (c[0]) x q[1];\nsx q[1];\nc[1] = measure q[1];",
    "a reset": "sx q;\nbarrier q;\nreset q[0];\nbarrier q;\nsx q;\nc = measure q;",
    "a shared delay": "sx q;\nconst duration t = 2us;\n@mine\ndelay[t + durationof({x q[0];})] q;\nsx q;",
    "a stretch": "stretch s;\nsx q;\nbarrier q;\ndelay[s] q[1];\nx q[1];\ndelay[3*s] q[1];\ndelay[1006dt] q[0];\nbarrier q;\nsx q;",
    "a loop": "sx q;\nfor int i in [1:40] { cz q[0], q[1]; }\ncz q[1], q[2];\nsx q;\ndelay[9dt] q[0];",
    "a box": "sx q;\nbox[900dt] { sx q[0]; delay[500dt] q[0]; }\nbarrier q;\nsx q;",
}


@pytest.mark.parametrize("name", DYNAMIC)
def test_known_idle_time_is_decoupled_beside_other_constructs(name):
    result = qddsym.decouple(HEAD + DYNAMIC[name], target=DEVICE)
    assert result.pulses and result.after.estimate.total < result.before.estimate.total
    assert any("left alone" in note for note in result.notes) == ("branch" in name or name == "a box")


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
    assert after.estimate.total < before.estimate.total / 2 and after.length == before.length and ours.layout
    assert set(starts(late, target)[0]) <= set(starts(ours, target)[0])
    timed = (start for start, entry in zip(ours.op_start_times, ours.data) if entry.name not in ("delay", "barrier"))
    assert list(timed) == [start for *_, start in starts(ours, target)[0]]
    manager = PassManager([Decouple(target, pulse_error=1)])
    assert manager.run(late) == late and manager.property_set["decoupling"].pulses == 0


@pytest.mark.parametrize(
    ("text", "device", "cause"),
    [
        (WAIT, {"unit": "dt", "durations": DEVICE["durations"]}, '"dt" is needed'),
        (WAIT, DEVICE | {"durations": {"sx": 6, "measure": 9}}, "no length for a π pulse"),
        (WAIT, DEVICE | {"durations": {"x": 6, "sx": 6}}, "length of measure"),
        ("OPENQASM 2.0;\nqreg q[1];\nx q;", DEVICE, "OpenQASM 2 has no delays"),
        (WAIT.replace('include "stdgates.inc";', "gate x a { U(1, 0, 0) a; }"), DEVICE, "exact check"),
        (HEAD + "input duration d;\nsx q;\ndelay[d] q;\nsx q;", DEVICE, "not known"),
    ],
)
def test_what_it_cannot_take_is_refused_and_nothing_is_written(cli, text, device, cause):
    written(text, "a.qasm")
    written(json.dumps(device), "device.json")
    outcome = cli("decouple a.qasm --device device.json --output b.qasm")
    assert outcome.is_one_error(cause) and not Path("b.qasm").exists(), outcome
    assert cli("decouple a.qasm --device device.json --output a.qasm").is_one_error("input")
    assert cli("decouple a.qasm").is_one_error("--device")


@pytest.mark.parametrize(
    ("idle", "complaint"),
    [
        ("delay[6dt] $0; x $0; delay[6dt] $0; x $0; delay[6dt] $0; rz(0.3) $0;", None),
        ("delay[7dt] $0; x $0; delay[5dt] $0; x $0; delay[6dt] $0; rz(0.3) $0;", "off the clock"),
        ("delay[6dt] $0; x $0; delay[18dt] $0; rz(0.3) $0;", "no Pauli"),
        ("delay[6dt] $0; sx $0; delay[18dt] $0; rz(0.3) $0;", "no Pauli"),
        ("delay[30dt] $0; rz(0.3) $0; rz(pi) $0;", "no Pauli"),
        ("delay[30dt] $0; rz(0.4) $0;", "no Pauli"),
        ("delay[30dt] $0;", "no Pauli"),
        ("delay[31dt] $0; rz(0.3) $0;", "length"),
    ],
)
def test_the_check_notices_every_change(idle, complaint):
    def timelines(middle):
        return timelines_of(read_qasm("a", f"OPENQASM 3;\nsx $0; {middle} sx $0;", False), device_of(DEVICE), None)

    before, after = timelines("delay[30dt] $0; rz(0.3) $0;"), timelines(idle)
    if complaint is None:
        assert checking.check(before, after, Clock(6, 0)) == 2
    else:
        with pytest.raises(checking.Mismatch, match=complaint):
            checking.check(before, after, Clock(6, 0))


def test_the_plot_takes_a_range_of_time_and_of_qubits():
    result = qddsym.decouple(WAIT, target=DEVICE)
    figure = qddsym.plot(result, time="1us:500dt", qubits="0-1")
    panels = figure.axes[:4]
    assert [panel.get_title("left").split(",")[0] for panel in panels[::2]] == ["before", "after"]
    assert panels[0].get_xlim() == (1, 2) and [label.get_text() for label in panels[0].get_yticklabels()] == ["0", "1"]
    for options in ({"time": "9us:"}, {"time": "5"}, {"qubits": "7"}, {"qubits": "a"}):
        with pytest.raises(qddsym.InputError):
            qddsym.plot(result, **options)

import json
import re
import subprocess
import sys
from pathlib import Path
from random import Random

import numpy as np
import pytest
from helpers import written
from qiskit import qasm3
from qiskit.circuit.library import RXGate, XGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager, passes
from schedules import DEVICE, HEAD, WAIT, padded, random_circuit, random_target, starts

import qddsym
from qddsym.circuits.decoupling import checking, planning
from qddsym.circuits.decoupling.optimiser import annealing, plain
from qddsym.circuits.decoupling.rooms import is_allowed
from qddsym.circuits.decoupling.timing import Clock, lengths_on
from qddsym.circuits.scheduler import schedule
from qddsym.formats.circuits.device_file import device_of
from qddsym.formats.circuits.qasm import read_qasm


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
    assert from_text.before.estimate.total == pytest.approx(result.before.estimate.total)
    assert from_text.after.estimate.total == pytest.approx(result.after.estimate.total, rel=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_the_tuned_optimiser_is_at_least_as_good_as_the_plain_one(seed, monkeypatch):
    random, optimise, seen = Random(seed), annealing.optimise, []
    monkeypatch.setattr(annealing, "optimise", lambda problem, tick: seen.append(problem) or optimise(problem, tick))
    monkeypatch.setattr(planning, "_BOOSTS", (1.0,))
    target = random_target(random, 3)
    circuit = padded(random_circuit(random, target, ["cz", "sx", "delay"], 12), target)
    result = qddsym.decouple(circuit, target=target, t1="100us", t2="50us")
    (problem,) = seen
    tuned, simple = optimise(problem, lambda _: None), plain.optimise(problem)
    for found in (tuned, simple):
        assert all(is_allowed(problem.ticks, room, own) for room, own in zip(problem.rooms, found))
    saved, plainly_saved = (
        plain.cost(problem, [[] for _ in tuned]) - plain.cost(problem, own) for own in (tuned, simple)
    )
    assert saved >= 0.999 * plainly_saved
    assert saved == pytest.approx(result.before.estimate.total - result.after.estimate.total, rel=1e-4)


def waiting(preparation, **noise):
    text = f"{HEAD}{preparation} barrier q; delay[1496dt] q; barrier q; sx q[0]; barrier q; c = measure q;"
    return qddsym.decouple(text, target=DEVICE, **noise)


def gaps(result, qubit):
    return [int(each) for each in re.findall(rf"delay\[(\d+)dt\] q\[{qubit}\]", result.circuit.split("barrier q;")[1])]


def test_pulses_follow_the_state():
    assert waiting("", t1="100us").pulses == 0
    in_one = waiting("x q[2];", t1="100us")
    assert in_one.pulses == 2 and gaps(in_one, 2) == [1490]
    beside_one = waiting("sx q[0]; x q[1];", z_rate=0, zz_rate="50kHz")
    assert beside_one.after.estimate.zz < beside_one.before.estimate.zz / 1000


def test_a_lone_window_gets_the_symmetric_places():
    assert gaps(waiting("sx q[0];"), 0) == pytest.approx([371, 742, 371], abs=3)


def test_a_list_gives_a_list():
    assert [each.pulses for each in qddsym.decouple([WAIT, HEAD + "x q;"], target=DEVICE)] == [6, 0]
    with pytest.raises(qddsym.InputError, match="one path"):
        qddsym.decouple([WAIT], "a.qasm", target=DEVICE)


def test_one_delay_does_not_make_the_circuit_early():
    text = HEAD + "sx q[0]; delay[2000dt] q[0]; sx q[1]; cz q[0], q[1]; c = measure q;"
    assert qddsym.decouple(text, target=DEVICE).before.totals["idle"] == 2000


def test_two_sx_gates_make_a_pulse_where_there_is_no_x():
    result = qddsym.decouple(WAIT.replace("c = measure q;", ""), target=DEVICE | {"durations": {"sx": 6}})
    assert result.pulses == 6 and "\nx " not in result.circuit
    assert Operator(qasm3.loads(result.circuit)) == Operator(qasm3.loads(HEAD + "x q;"))


OWN_GATES = "gate sx a { U(pi/2, -pi/2, pi/2) a; }\n"
PROGRAMS = {
    "its own sx": f"OPENQASM 3;\n{OWN_GATES}qubit[1] q;\nsx q[0];\ndelay[1000dt] q[0];\nsx q[0];\n",
    "its own x": f"OPENQASM 3;\n{OWN_GATES}gate x a {{ U(pi, 0, pi) a; }}\nqubit q;\nsx q;\ndelay[1000dt] q;\nsx q;\n",
    "a register named x": f"OPENQASM 3;\n{OWN_GATES}qubit[1] x;\nsx x[0];\ndelay[1000dt] x[0];\nsx x[0];\n",
    "no include": "OPENQASM 3;\nqubit[1] q;\nU(pi/2, 0, 0) q[0];\ndelay[1000dt] q[0];\nU(pi/2, 0, 0) q[0];\n",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_text_loads_wherever_the_input_did(name):
    result = qddsym.decouple(PROGRAMS[name], target=DEVICE | {"durations": DEVICE["durations"] | {"U": 6}})
    assert result.pulses and Operator(qasm3.loads(result.circuit)).equiv(Operator(qasm3.loads(PROGRAMS[name])))


def test_comments_annotations_and_line_endings_are_kept():
    text = WAIT.replace("delay[1000dt] q[1];", "@mine 7\ndelay[1000dt] /* inside */ q[1];").replace("\n", "\r\n")
    Path("a.qasm").write_bytes(text.encode())
    qddsym.decouple("a.qasm", "b.qasm", target=DEVICE)
    new = Path("b.qasm").read_bytes().decode()
    assert all(each in new for each in ("@mine 7\r\n/* inside */delay", "// kept"))
    assert "\n" not in new.replace("\r\n", "")


def test_too_many_pulses_are_refused():
    with pytest.raises(qddsym.InputError, match="limit"):
        qddsym.decouple(WAIT.replace("1000dt", "1s"), target=DEVICE, max_gap="100ns")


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
    "a loop": "sx q;\nbarrier q;\nfor int i in [1:40] { cz q[0], q[1]; }\ncz q[1], q[2];\nsx q;\ndelay[9dt] q[0];",
    "a box": "sx q;\nbarrier q;\nbox[900dt] { sx q[0]; delay[500dt] q[0]; }\nbarrier q;\nsx q;",
}


@pytest.mark.parametrize("name", DYNAMIC)
def test_known_idle_time_is_decoupled_beside_other_constructs(name):
    result = qddsym.decouple(HEAD + DYNAMIC[name], target=DEVICE)
    assert result.pulses and result.after.estimate.total < result.before.estimate.total
    assert any("left alone" in note for note in result.notes) == ("branch" in name or name == "a box")


@pytest.mark.parametrize(
    ("text", "device", "cause"),
    [
        (WAIT, {"unit": "dt", "durations": DEVICE["durations"]}, '"dt" is needed'),
        (WAIT, DEVICE | {"durations": {"sx": 6, "rz": 2, "measure": 9}}, "no length for a π pulse"),
        (WAIT, DEVICE | {"durations": {"x": 6, "sx": 6}}, "length of measure"),
        ("OPENQASM 2.0;\nqreg q[1];\nx q;", DEVICE, "OpenQASM 2 has no delays"),
        (WAIT.replace('include "stdgates.inc";', "gate x a { U(1, 0, 0) a; }"), DEVICE, "exact check"),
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
        circuit = read_qasm("a", f"OPENQASM 3;\nsx $0; {middle} sx $0;", False)
        return schedule(circuit, lengths_on(circuit, device_of(DEVICE)))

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


def test_the_plot_takes_ticks_on_a_device_whose_unit_is_ns():
    audit = qddsym.audit(WAIT, target=DEVICE | {"unit": "ns"})
    assert qddsym.plot(audit, time="100dt:500dt").axes[0].get_xlim() == (0.4, 2)

"""Read it whole, or say what was not read: circuits."""

import json
from fractions import Fraction
from math import pi
from pathlib import Path

import cirq
import numpy as np
import pytest
from devices import padded, target_of
from helpers import orders_of, written
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qasm3, qpy
from qiskit.circuit import Parameter
from qiskit.circuit.classical import expr
from qiskit.circuit.library import UnitaryGate

import qddsym
from qddsym.formats.circuits.qasm import read_qasm

ECHO = {"X": 0, "Y": 2, "Z": 2}


def qasm(body, qubits=1):
    """Each line of the body is a line of the file, from line 4 on."""
    return f'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[{qubits}] q;\n{body}\n'


def around(gates, head=""):
    return qasm(f"{head}delay[100ns] q;\nx q;\ndelay[200ns] q;\n{gates}\ndelay[100ns] q;")


def times_of(source, **options):
    program = qddsym.load(source, **options).program
    return [pulse.centre for pulse in program.pulses], program.duration


@pytest.mark.parametrize(
    ("gates", "phase"),
    [
        ("U(pi, 0, pi) q;", 0),
        ("u3(pi, pi/2, pi/2) q;", 90),
        ("r(pi, pi/3) q;", 60),
        ("prx(3.141592653589793, 1.5707963267948966) q;", 90),
        ("rx(3.1416) q;", 0),
        ("rx(-tau/2) q;", 180),
        ("inv @ x q;", 180),
        ("pow(2) @ sx q;", 0),
        ("const float a = 2*arcsin(1); ry(a) q;", 90),
        ("gate mine(a) t { rz(-a) t; x t; rz(a) t; } mine(pi/6) q;", 30),
        ("gate x2 t { sx t; } x2 q; x2 q;", 0),
        ("rz(-pi/2) q; x q; rz(pi/2) q;", 90),
        ("sx q; barrier q; sx q;", 0),
        ("for int i in {1, 2} sx q;", 0),
    ],
)
def test_a_gate_is_known_by_what_it_does(gates, phase):
    expected = qddsym.from_delays([100, 200, 100], phases=[0, phase]).program
    assert qddsym.load(around(gates)).program.pulses == expected.pulses


def test_gates_whose_product_is_a_pulse_act_at_their_common_centre():
    assert orders_of(around("h q; z q; h q;")) == ECHO
    assert times_of(around("h q; z q; h q;"), pulse_width=20) == ([110, 330], 440)


def test_a_definition_counts_for_more_than_a_name():
    text = qasm("gate r(a, b) t { rz(a) t; }\ndelay[1ns] q;\nr(pi, 0) q;\ndelay[1ns] q;")
    assert qddsym.load(text).pulses == ("Z",)


def test_late_gates_are_part_of_the_window(cli):
    written(around("x q;") + "U(pi,0,pi) q;\ndelay[300ns] q;\nU(pi,0,pi) q;\ndelay[50ns] q;\n", "a.qasm")
    assert cli("order a.qasm --expect Z=2").status == 1


def test_the_span_is_named_in_the_certificate_too(cli):
    written(around("x q;", "h q;\n") + "t q;\nsx q;\ndelay[70ns] q;\n", "a.qasm")
    span = "qubit 0, 400 ns from h at line 4 to sx at line 11; 70 ns of idle time outside it not read"
    outcome = cli("order a.qasm --certificate c.json --json")
    assert outcome.orders == ECHO and span in outcome.err
    assert json.loads(Path("c.json").read_text())["span"] == span and span in cli("verify c.json").out


def test_z_rotations_take_no_time():
    assert times_of(around("rz(-pi) q; x q; rz(pi) q;"), pulse_width="32ns") == ([116, 348], 464)


@pytest.mark.parametrize("meeting", ["delay[0ns] q;", "barrier q;", "barrier;", "box { id q; }"])
def test_an_instruction_waits_for_all_its_qubits(meeting):
    text = qasm(f"delay[100ns] q[0];\nx q[0];\ndelay[300ns] q[1];\n{meeting}\nx q[0];\ndelay[100ns] q[0];", 2)
    assert times_of(text, qubit=0) == ([100, 300], 400)


def test_a_wait_of_unknown_length_is_left_outside_until_a_device_gives_it():
    text = qasm(
        "cx q[0], q[1];\ndelay[1dt] q[0];\nx q[0];\ndelay[1dt] q[0];\ncx q[1], q[2];\nbarrier q;\nmeasure q;", 3
    )
    assert times_of(text, qubit=0) == ([1], 2) and "wait of unknown length" in qddsym.load(text, qubit=0).span
    assert times_of(text, qubit=0, target={"unit": "dt", "durations": {"cx": 10, "x": 2}}) == ([2], 10)


def test_two_qubits_are_read_while_both_are_idle():
    text = qasm(
        "sx q;\ndelay[1dt] q[0];\nx q[0];\ndelay[5dt] q[0];\ndelay[2dt] q[1];\ny q[1];\ndelay[2dt] q[1];\nsx q;", 2
    )
    assert qddsym.load(text, qubit=(0, 1)) == qddsym.from_delays([1, 1, 2], ["XI", "IY"])


ORDINARY = {
    "named durations": "const duration t = 0.1us;\nduration u = 2*t;\ndelay[t] q;\nx q;\ndelay[u] q;\nx q;\ndelay[u - t] q;",
    "a free stretch": "stretch s;\ndelay[s] q;\nx q;\ndelay[2*s] q;\nx q;\ndelay[s] q;",
    "a stretch in a box": "stretch s;\nbox[400ns] {\ndelay[100ns] q;\nx q;\ndelay[2*s] q;\nx q;\ndelay[s] q;\n}",
    "a stretch to a barrier": "qubit r;\nstretch s;\ndelay[1ns] q;\nx q;\ndelay[s] q;\nx q;\ndelay[s/2] q;\ndelay[4ns] r;\nbarrier q, r;",
    "a box that pads": "box[4ns] {\ndelay[1ns] q;\nx q;\ndelay[2ns] q;\nx q;\n}",
    "a loop": "for int i in [1:2] {\ndelay[i*1ns] q;\nx q;\n}\ndelay[1ns] q;",
    "a constant branch": "for int i in [0:2] {\ndelay[1ns] q;\nif (i < 2) { x q; }\nif (i == 0) delay[1ns] q;\n}",
    "a branch elsewhere": "qubit r;\nbit c = measure r;\nif (c) x r;\ndelay[1ns] q;\nx q;\ndelay[2ns] q;\nx q;\ndelay[1ns] q;",
    "an alias": "let a = q[0];\ndelay[1ns] a;\nx a;\ndelay[2ns] q;\nx q[-1];\ndelay[1ns] a;",
    "id as idle time": "h q;\nid q;\nx q;\nid q;\nid q;\nx q;\nid q;\nh q;",
    "durationof": "delay[2ns - durationof({x[2ns] q;})/2] q;\nx[2ns] q;\ndelay[2ns] q;\nx[2ns] q;\ndelay[1ns] q;",
    "comments": "delay[1ns] q; /* x q;\ny q; */ x q; // y q;\ndelay[2ns] q; x q; delay[1ns] q;",
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_circuits_are_read(name):
    assert qddsym.load(qasm(ORDINARY[name]), qubit=0) == qddsym.udd(2)


def test_mitiq_writes_openqasm_2():
    text = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[1];\ncreg c[1];\nid q[0];\nx q[0];\nid q[0];\nmeasure q[0] -> c[0];\n'
    assert times_of(text) == ([Fraction(3, 2)], 3)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (around("mystery q;"), ["line 7", '"mystery"']),
        (around("r(pi, 1e999) q;"), ["line 7", "finite"]),
        (around("rx(1/0) q;"), ["line 7", "finite"]),
        (around("rx(a) q;", "input float a;\n"), ["line 8", "no constant value"]),
        (around("rz(a) q;", "input float a;\n"), ["line 8", "no constant value"]),
        (around("if (c) x q;", "bit c;\n"), ["line 8", "branch"]),
        (around("x q; delay[d] q;", "input duration d;\n"), ["line 8", "not known"]),
        (around("x q; delay[5dt] q;"), ["line 7", "one unit"]),
        (around("x q; delay[-5ns] q;"), ["line 7", "negative"]),
        (around("x q; delay[s] q;", "stretch s;\n"), ["line 8", "nothing fixes"]),
        (around("box[1ns] { delay[2ns] q; }"), ["line 7", "holds more"]),
        (around("for int i in [0:99999999999] x q;"), ["line 7", "limit"]),
        (around("for int i in [0:9] { x q; break; }"), ["line 7", "break"]),
        (around("f(q);", "def f(qubit a) { x a; }\n"), ["line 8", "subroutine"]),
        (around("g q;", "gate g a { g a; }\n"), ["line 8", "itself"]),
        (around("for int i in [0.5:2] x q;"), ["line 7", "0.5", "whole number"]),
        (around("x r;"), ["line 7", "not declared"]),
        (around("x q[1];"), ["line 7", "outside"]),
        (around("x q\nx q;"), ["line 8", "not valid"]),
        (qasm("bit c;\nwhile (c) { delay[1ns] q; x q; delay[1ns] q; }"), ["line 5", "depends on the run"]),
        ("OPENQASM 2.0;\nqreg q[1];\nx q\nx q;", ["line 4", "not valid"]),
        ("OPENQASM 2.0;\nopaque delay(t) a;\nqreg q[1];\ndelay(4.0) q;", ["line 2", "no unit"]),
        (around("h q;\ndelay[1ns] q;\nx q;"), ["h at line 7", "--window"]),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_line_and_cause(cli, text, parts):
    assert (outcome := cli(f"order {written(text, 'a.qasm')}")).is_one_error("a.qasm", *parts), outcome


@pytest.mark.parametrize(("factor", "noted"), [("5/2 + 0.5", True), ("5.0/2", False), ("10/2*0.5", False)])
def test_a_division_of_integers_that_is_rounded_is_noted(factor, noted):
    sequence = qddsym.load(qasm(f"delay[({factor}) * 2ns] q; x q; delay[5ns] q;"))
    assert sequence.intervals == (Fraction(1, 2), Fraction(1, 2))
    assert any("quotient" in note for note in sequence.notes) == noted


def test_compound_assignments_are_followed():
    text = qasm("duration t = 1ns; int n = 1; n *= 2;\nfor int i in [0:n] { delay[t] q; x q; t += 2ns; }")
    assert qddsym.load(text).intervals == (Fraction(1, 9), Fraction(3, 9), Fraction(5, 9))


_STATEMENTS = [
    *(
        "x q[0];",
        "rz(-3*pi/4) q[1];",
        "rx(1.25e-1) q;",
        "U(3.14,0,pi) $1;",
        "delay[2.5us] q[0], q[1];",
        "cx q[0], q[1];",
    ),
    *(
        "barrier q;",
        "c[0] = measure q[0];",
        "reset q[1];",
        "y[40dt] q[1];",
        "if (c[0]) x q[0];",
        "if (c[0])\ny q[1];\nelse\nx q[0];",
    ),
    *(
        "for int i in {0, 1} x q[i];",
        "for int i in {0, 1} y q[0];",
        "box { x q[0]; }",
        "// x q[0];\n",
        "@mine x q[1];\nx q[0];",
    ),
]


@given(st.lists(st.tuples(st.sampled_from(_STATEMENTS), st.sampled_from(["", " ", "\n", "\n\n"])), max_size=12))
def test_the_shortcut_for_plain_statements_agrees_with_the_reference_parser(parts):
    text = qasm("bit[2] c;\n" + "".join(statement + space for statement, space in parts), 2)

    def read(shortcuts):
        circuit = read_qasm("a", text, False, shortcuts=shortcuts)
        instructions = (each._replace(joint=each.joint and each.joint.z_signs) for each in circuit.instructions)
        return [each._replace(gate=each.gate and each.gate.rotations) for each in instructions], circuit.statements

    assert read(True) == read(False)


@pytest.mark.parametrize("name", ["xx", "context", "runtime", "staggered"])
def test_the_real_passes_live_and_as_text(name):
    circuit, target = padded("FakeSherbrooke", name), target_of("FakeSherbrooke")
    live, text = (
        qddsym.load(each, qubit=0, window=0, target=target).program for each in (circuit, qasm3.dumps(circuit))
    )
    assert live == text and {pulse.width for pulse in live.pulses} == {256}
    alone = qddsym.load(circuit, qubit=0, window=0)
    assert alone.program == live or "contradict each other" in " ".join(alone.notes)
    assert (name == "xx") <= (alone.program == live)


def echo(add_pulse):
    circuit = QuantumCircuit(1, 1)
    for ticks in (100, 200):
        circuit.delay(ticks, 0)
        add_pulse(circuit)
    circuit.delay(100, 0)
    return circuit


def named_x_but_z():
    inner = QuantumCircuit(1, name="x")
    inner.z(0)
    return inner.to_gate()


def test_live_gates_are_known_by_definition_or_matrix():
    assert qddsym.load(echo(lambda circuit: circuit.append(named_x_but_z(), [0]))).pulses == ("Z", "Z")
    assert qddsym.load(echo(lambda circuit: circuit.append(UnitaryGate([[0, -1j], [1j, 0]]), [0]))).pulses == ("Y", "Y")
    with pytest.raises(qddsym.InputError, match=r"instruction 1: .* not bound"):
        qddsym.load(echo(lambda circuit, angle=Parameter("a"): circuit.rx(angle, 0)))  # noqa: B008


def test_live_loops_boxes_and_stretches():
    circuit = QuantumCircuit(1)
    stretch = circuit.add_stretch("s")
    with circuit.box(duration=400, unit="dt"), circuit.for_loop(range(2)):
        circuit.delay(expr.div(stretch, 2), 0)
        circuit.r(pi, pi / 2, 0)
        circuit.delay(50, 0)
    assert times_of(circuit) == ([150, 350], 400)


def test_a_qpy_file(cli):
    with open("a.qpy", "wb") as file:
        qpy.dump(echo(lambda circuit: circuit.x(0)), file)
    assert cli("order a.qpy --json").orders == ECHO
    Path("a.qpy").write_bytes(Path("a.qpy").read_bytes()[:60])
    assert cli("order a.qpy").is_one_error("not a readable QPY")


def test_cirq_waits_and_signs():
    a, b = cirq.LineQubit.range(2)
    pulses = [cirq.X, cirq.X**-1, cirq.PhasedXPowGate(phase_exponent=0.25), cirq.MatrixGate(np.array([[0, 1], [1, 0]]))]
    moments = [[cirq.H(a), cirq.H(b)], *(part for gate in pulses for part in ([cirq.wait(b, nanos=50)], [gate(a)]))]
    program = qddsym.load(cirq.Circuit(map(cirq.Moment, moments)), qubit=0).program
    assert program.pulses == qddsym.from_delays([50] * 4, phases=[0, 180, 45, 0]).pulses


def test_cirq_moments_are_slots():
    a, b = cirq.GridQubit.rect(1, 2)
    moments = [
        [cirq.H(a)],
        [cirq.H(b)],
        [cirq.Y(a)],
        [],
        [cirq.I(a)],
        [cirq.Y(a)],
        [cirq.T(b), cirq.I(a)],
        [cirq.measure(a)],
    ]
    assert qddsym.load(cirq.Circuit(map(cirq.Moment, moments)), qubit=0).times == qddsym.cpmg(2).times


def test_a_cirq_subcircuit_is_unrolled():
    qubit = cirq.NamedQubit("a")
    half = cirq.FrozenCircuit(cirq.wait(qubit, nanos=5), cirq.Y(qubit), cirq.wait(qubit, nanos=5))
    assert qddsym.load(cirq.Circuit(cirq.CircuitOperation(half, repetitions=4))) == qddsym.cpmg(4)


def test_the_fast_parser_is_still_used(monkeypatch):
    """It needs private parts of openqasm3, and any failure of it is hidden by the slow parser."""
    import openqasm3

    monkeypatch.setattr(openqasm3, "parse", lambda *_: pytest.fail("The slow parser was needed."))
    text = 'OPENQASM 3; include "stdgates.inc"; qubit q; for int i in [1:2] { delay[1ns] q; x q; delay[1ns] q; }'
    assert qddsym.load(text).pulse_count == 2

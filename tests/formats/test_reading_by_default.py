"""Whatever a reader does not know, it refuses; and equal circuits give equal answers."""

import inspect
import io
import json
from fractions import Fraction
from math import pi
from pathlib import Path
from random import Random

import cirq
import numpy as np
import openpyxl
import pytest
from helpers import orders_of, written
from openqasm3 import ast, parse
from qiskit import QuantumCircuit, circuit, qasm3, qpy
from qiskit.circuit import library
from qiskit.circuit.classical import expr
from qiskit.transpiler import InstructionDurations, PassManager, passes

import qddsym
from qddsym.formats.circuits import qasm_nodes
from qddsym.formats.circuits.qasm import read_qasm
from qddsym.formats.circuits.qiskit import read_circuit

DEVICE = {"unit": "dt", "durations": {"x": 6, "sx": 6, "cz": 21, "measure": 390}, "coupling": [[0, 1], [1, 2]]}


def qasm(body, qubits=1):
    return f'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[{qubits}] q;\n{body}\n'


def effect(body):
    """The names of its instructions, or the message that refuses it."""
    try:
        return [each.name for each in read_qasm("a", qasm(body), False).instructions]
    except qddsym.InputError as error:
        return str(error)


NODES = {
    # A use of each kind of node that has no other test below, and what comes of it.
    "x q; delay[1ns] q; reset q; barrier q; bit c; c = measure q;": ["x", "delay", "reset", "barrier", "measure"],
    "let a = q ++ q; { nop a[0]; } box { gphase(1); } gate g b { inv @ x b; } g q;": ["barrier", "box", "box", "g"],
    "input bool c; while (c) { x q; } switch (int(c)) { case 1 { } } for uint i in [1:2] x q;": ["branch"] * 2
    + ["x"] * 2,
    'const bit[2] b = "10"; if (b[1] && !false) x q; for angle a in {1.0} delay[durationof({x q;})] q;': ["x", "delay"],
    "stretch s; duration d; complex[float] z = 1im; array[int, 1] a = {1}; sizeof(a);": [],
    "extern f(int) -> int; def g(qubit a, readonly array[int, 1] b) { x a; } f(1);": [],
    'defcalgrammar "openpulse"; cal { } defcal x $0 { }\n@note\nx q;\npragma other': ["x"],
    "def f() -> int { return 1; } int n; n = f();": [],
    "for int i in [0:1] { break; }": "break statement",
    "for int i in [0:1] { continue; }": "continue statement",
    "end;": "end statement",
    "bit c; c = measure_iq q;": "quantum call expression",
}
ABSTRACT = {"QASMNode", "Statement", "QuantumStatement", "Expression", "ClassicalType"}
REFUSED = {"BreakStatement", "ContinueStatement", "EndStatement", "ReturnStatement", "QuantumCallExpression"}


@pytest.mark.parametrize("body", NODES)
def test_what_comes_of_each_node(body):
    expected, found = NODES[body], effect(body)
    assert found == expected or (isinstance(expected, str) and f"this {expected} is not read" in found)


def test_every_node_class_is_read_or_refused_or_inert():
    classes = {name for name, each in vars(ast).items() if inspect.isclass(each) and issubclass(each, ast.QASMNode)}
    lists = [qasm_nodes.READ, qasm_nodes.INERT, set(qasm_nodes.NOTED), REFUSED, ABSTRACT]
    assert sorted(name for listed in lists for name in listed) == sorted(classes)
    used = {type(node).__name__ for body in NODES for node in qasm_nodes.descendants(parse(qasm(body)))}
    assert used == classes - ABSTRACT


def test_a_node_of_a_later_grammar_is_refused(monkeypatch):
    monkeypatch.setattr(qasm_nodes, "READ", qasm_nodes.READ - {"QuantumNop"})
    assert "this quantum nop is not read" in effect("nop q;") == effect("input bool c; if (c) nop q;")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("input bool c; for int i in [0:1] { if (c) continue; x q; }", "continue"),
        ("input bool c; for int i in [0:1] { if (c) break; x q; }", "break"),
        ("input bool c; if (c) end;", "end"),
        ("def pad(duration t) { delay[t] $0; } pad(5ns);", '"pad"'),
        ("def pad() -> int { x $0; return 1; } def outer() -> int { return pad(); } rz(outer()) q;", '"outer"'),
        ("unknown(1);", '"unknown"'),
        ('include "pad.inc";', "pad.inc"),
        ("ctrl @ x q;", "too few qubits"),
        ("uint k = 0; k -= 1;", "uint"),
        ("{ let a = q; } x a;", "not declared"),
        ("duration d = 1ns; for int i in [1:2000] { d += d; }", "400 digits"),
        ("for int i in [0:1048576] { rz(i) q; } for int i in [0:1048576] { rz(i) q; }", "2,097,152"),
        ("qubit[100000] r; for int i in [1:50] { barrier r; }", "4,194,304"),
    ],
)
def test_what_was_skipped_is_refused(body, cause):
    assert cause in effect(body)


def test_a_jump_within_a_loop_that_depends_on_the_run_is_part_of_it():
    assert effect("input bool c; while (c) { x q; if (c) break; }") == ["branch"]


@pytest.mark.parametrize(
    ("declarations", "value"),
    [
        ("uint[2] n = 3; n += 2;", 1),
        ("int[3] n = 3; n += 2; n += 9;", -2),
        ("uint[4] a = 9; uint[4] b = 9; int n = a + b;", 2),
        ("int n = 7 / 2 + -7 / 2 + -7 % 4;", -3),
        ("bool b = 5; int n = b;", 1),
        ("int n = (6 & 3) + (6 | 3) + (6 ^ 3) + (1 << 3) + (9 >> 1);", 26),
        ('bit[4] b = "0110"; b[0] = true; b[-2] ^= 1; int n = int(~b) + popcount(b) + int(rotl(b, 3));', 23),
        ("angle a = -pi / 2; float n = float(a / 3) / pi * 8;", 4),
        ("angle[2] a = 1.7; a += a; a *= 3; float n = float(a) / pi;", 1),
        ("float n = 1us / 250ns + (3dt > 2dt);", 5),
        ("float n = 0.5; for int i in [1:3] { n *= 2; } { float n = 9; }", 4),
    ],
)
def test_classical_values_have_their_types(declarations, value):
    (delay,) = read_qasm("a", qasm(f"{declarations} delay[n * 1ns] q;"), False).instructions
    assert delay.length.terms == ((value, "ns"),)


def test_openqasm_2_has_only_real_numbers():
    text = 'OPENQASM 2.0;\ninclude "hqslib1.inc";\nqreg q[1];\nid q[0];\nU1q(2/2*pi, 1/2*pi) q[0];\nid q[0];'
    assert qddsym.load(text).pulses == ("Y",)


def test_a_controlled_phase_is_a_z_rotation():
    assert qddsym.load(qasm("gate p(a) t { ctrl @ gphase(a) t; } delay[1ns] q; p(pi) q; delay[1ns] q;")).pulses == (
        "Z",
    )
    turned = qasm("delay[1ns] q; negctrl @ gphase(pi/2) q; x q; s q; inv @ ctrl @ gphase(pi/2) q; s q; delay[1ns] q;")
    assert qddsym.load(turned).pulses == ("Y",)


def test_each_pass_of_a_loop_declares_its_own_stretch():
    text = qasm("for int i in [1:2] { stretch s; box[i*400ns] { delay[s] q; x q; delay[s] q; } }")
    assert qddsym.load(text).intervals == (Fraction(1, 6), Fraction(1, 2), Fraction(1, 3))


def test_an_alias_ends_with_its_block():
    text = qasm("let a = q[0]; { let a = q[1]; } delay[1ns] a; x a; delay[1ns] a;", 2)
    assert qddsym.load(text).span.startswith("qubit 0")


@pytest.mark.parametrize(
    ("delays", "order"), [(("s", "2*s", "s"), 2), (("s - 3dt", "2*s - 6dt", "s - 3dt"), 2), (("s", "s", "s"), None)]
)
def test_a_stretch_over_a_branch_is_read_if_no_order_depends_on_it(delays, order):
    echo = "x q[1]; ".join(f"delay[{delay}] q[1]; " for delay in delays)
    text = qasm(f"bit c; stretch s; sx q; barrier q; c = measure q[0]; if (c) x q[0]; {echo} barrier q; sx q;", 2)
    if order is None:
        with pytest.raises(qddsym.InputError, match="nothing fixes"):
            qddsym.load(text, qubit=1, target=DEVICE)
    else:
        loaded = qddsym.load(text, qubit=1, target=DEVICE)
        assert orders_of(loaded, noise="Z") == {"Z": order} and loaded.program.pi_widths == {None}


def qiskit_operations():
    body, bit = QuantumCircuit(1, 1), circuit.Clbit()
    body.x(0)
    standard = library.get_standard_gate_name_mapping().values()
    bound = [
        each.base_class(*[0.5] * len(each.params)) if each.params and each.name != "delay" else each
        for each in standard
    ]
    others = [
        *(circuit.Delay(5), circuit.Barrier(1), library.Initialize([0, 1]), library.StatePreparation([0, 1])),
        *(library.PauliGate("XY"), library.UnitaryGate(np.eye(4)), library.QFTGate(2), library.MCXGate(3)),
        *(circuit.AnnotatedOperation(library.SGate(), circuit.InverseModifier()), circuit.Gate("opaque", 1, [])),
        *(circuit.BreakLoopOp(1, 0), circuit.ContinueLoopOp(1, 0), circuit.Store(expr.lift(bit), expr.lift(True))),
        *(circuit.IfElseOp((bit, True), body), circuit.WhileLoopOp((bit, True), body), circuit.BoxOp(body)),
        *(circuit.SwitchCaseOp(bit, [(True, body)]), circuit.ForLoopOp(range(2), None, body)),
    ]
    return [(each, bit) for each in bound + others if not (each.name == "delay" and each.is_parameterized())]


def test_the_walk_has_all_of_qiskits_control_flow():
    assert {each.name for each, _ in qiskit_operations()} >= circuit.CONTROL_FLOW_OP_NAMES


@pytest.mark.parametrize(("operation", "bit"), qiskit_operations(), ids=lambda each: getattr(each, "name", ""))
def test_every_instruction_of_qiskit_is_read_or_refused_or_inert(operation, bit):
    source = QuantumCircuit([circuit.Qubit() for _ in range(5)], [bit])
    source.append(operation, range(operation.num_qubits), range(operation.num_clbits))
    read = read_circuit(source, False).instructions
    if operation.name in ("global_phase", "store"):
        assert read == [] and operation.num_qubits == 0
        return
    assert {qubit for each in read for qubit in each.qubits} == set(range(operation.num_qubits))
    doubts = [each.doubt or (each.gate and each.gate.doubt) for each in read]
    refused = {"opaque", "break_loop", "continue_loop", "if_else", "while_loop", "switch_case", "unitary"}
    assert [operation.name in doubt for doubt in doubts if doubt] == [True] * (operation.name in refused)


def answer(source, **options):
    try:
        return qddsym.load(source, qubit=0, **options).program.lasting(qddsym.udd(0).intervals[0], None).pulses
    except qddsym.InputError:
        return None


def random_block(random, depth, idle):
    block = QuantumCircuit(random.randint(1, 2) if depth < 2 else 2)
    for _ in range(random.randint(2, 4)):
        qubit, kind = random.randrange(block.num_qubits), random.choice("xyii" + "b" * 3 * bool(depth) + "p")
        if kind == "b" and (inner := random_block(random, depth - 1, idle)).num_qubits <= block.num_qubits:
            inner = inner.repeat(2) if random.random() < 0.3 else inner
            block.append(
                inner.to_instruction() if idle == "delay" else inner.to_gate(),
                random.sample(range(block.num_qubits), inner.num_qubits),
            )
        elif kind == "p":
            block.pauli("XY"[: block.num_qubits], range(block.num_qubits))
        elif kind == "i":
            block.delay(random.randint(1, 3), qubit) if idle == "delay" else block.id(qubit)
        else:
            getattr(block, kind if kind in "xy" else "x")(qubit)
    return block


@pytest.mark.parametrize("idle", ["delay", "id"])
def test_a_circuit_its_decomposition_its_text_and_its_qpy_file_agree(idle):
    read = 0
    for random in map(Random, range(40)):
        whole = flat = random_block(random, 2, idle)
        while inner := [entry.name for entry in flat.data if entry.name not in ("x", "y", "id", "delay")]:
            flat = flat.decompose(inner)
        qpy.dump(whole, saved := io.BytesIO())
        Path("a.qpy").write_bytes(saved.getvalue())
        forms = [whole, flat, qasm3.dumps(flat), "a.qpy", *([qasm3.dumps(whole)] if idle == "id" else [])]
        answers = [each for each in map(answer, forms) if each is not None]
        assert len(set(answers)) <= 1, whole
        read += len(answers) == len(forms)
    assert read > 20


def test_a_delay_in_a_repeated_cell_counts():
    cell = QuantumCircuit(1)
    cell.delay(100, 0)
    cell.x(0)
    cell.delay(50, 0)
    assert qddsym.load(cell.repeat(2)).intervals == (Fraction(1, 3), Fraction(1, 2), Fraction(1, 6))
    with pytest.raises(qddsym.InputError, match="holds idle time"):
        qddsym.from_qiskit([cell.to_instruction()])


def test_a_loop_and_its_unrolled_form_agree():
    lines = ["delay[t] q;", "x q;", "t += 2ns;", "t = 3ns;", "delay[i * 1ns] q;", "if (k == 1) y q;", "k += 1;", "z q;"]
    for random in map(Random, range(30)):
        body, head = " ".join(["delay[1ns] q;", *random.choices(lines, k=4)]), "duration t = 1ns; uint[1] k = 0; "
        unrolled = " ".join(body.replace("i *", f"{i} *") for i in range(1, 6))
        assert answer(qasm(f"{head}for int i in [1:5] {{ {body} }}")) == answer(qasm(head + unrolled)) is not None


def test_products_in_cirq_are_their_single_gates():
    a, b = cirq.LineQubit.range(2)

    def echo(*gates):
        return answer(cirq.Circuit(map(cirq.Moment, [cirq.wait(a, b, nanos=5), gates, cirq.wait(a, b, nanos=9)])))

    for products in (cirq.X(a) * cirq.Y(b), cirq.DensePauliString("YX").on(b, a), cirq.parallel_gate_op(cirq.X, a, b)):
        assert echo(products) == echo(cirq.X(a), cirq.Y(b)) is not None
    assert echo(cirq.MatrixGate(np.kron(cirq.unitary(cirq.X), np.eye(2))).on(a, b)) is None
    with pytest.raises(qddsym.InputError, match="3 levels"):
        qddsym.load(cirq.Circuit(cirq.XPowGate(dimension=3).on(cirq.LineQid(0, 3))))


@pytest.mark.parametrize(
    "branch", ["if (c[0]) x q[0]; barrier q;", "if (c[0]) x q[1];", "bit d = c[0]; if (d) x q[1];"]
)
def test_the_known_part_of_a_wait_for_a_branch_counts(branch):
    audit = qddsym.audit(qasm(f"bit[2] c; sx q; barrier q; c[0] = measure q[0]; {branch} sx q;", 2), target=DEVICE)
    assert [(row.qubit, row.z) for row in audit.windows] == [(1, 390)] and audit.excesses("1%")
    assert "wait(s) of unknown length; idle time inside branches" in str(audit)


def test_what_is_not_counted_is_named():
    def line(body, device=DEVICE):
        return qddsym.audit(qasm(body, 2), target=device).not_counted_line()

    assert line("sx q; delay[9dt] q; sx q; measure q;") is None
    assert "2000 dt after gates that no measurement follows" in line("sx q; cz q[0], q[1]; delay[1000dt] q;")
    assert "no coupling is given" in line("sx q; delay[9dt] q; sx q;", {"unit": "dt", "durations": {"sx": 6}})
    assert "not fully scheduled" in line("sx q[0]; cz q[0], q[1];")


def test_a_window_that_is_too_short_is_called_so():
    audit = qddsym.audit(qasm("sx q; delay[5dt] q; sx q; delay[11dt] q; sx q; delay[12dt] q; sx q;"), target=DEVICE)
    assert [row.cause for row in audit.windows] == [
        "too short for a pulse",
        "too short for a pair of pulses",
        "no pulses",
    ]


def test_start_times_without_padding_and_durations_as_a_target():
    durations = InstructionDurations([("sx", None, 10), ("cz", (0, 1), 0.1, "us"), ("cz", (1, 2), 100)], dt=1e-9)
    source = QuantumCircuit(3)
    source.sx(range(3))
    for pair in ((0, 1), (1, 2), (1, 2), (0, 1)):
        source.cz(*pair)
    source.sx(range(3))
    unpadded = PassManager([passes.ALAPScheduleAnalysis(durations)]).run(source)
    padded = PassManager([passes.ALAPScheduleAnalysis(durations), passes.PadDelay(durations=durations)]).run(source)
    first, second = qddsym.audit([unpadded, padded], target=durations)
    assert first.windows == second.windows and [(row.qubit, row.z) for row in first.windows] == [(0, 200), (2, 100)]
    assert "its start times need a device" in str(qddsym.audit(unpadded))


def test_a_device_may_have_remarks():
    assert qddsym.audit(qasm("sx q; delay[9dt] q; sx q;"), target=DEVICE | {"remarks": "by hand"}).totals["z"] == 9


def test_merged_cells_and_full_width_digits():
    book = openpyxl.Workbook()
    for row in (["delay", "pulse", "phase"], ["ns"], ["５０", "X", 0], [100], [100, None, 180], [100], [50, "I"]):
        book.active.append(row)
    for cells in ("B1:B2", "B3:B6", "C3:C4", "C5:C6"):
        book.active.merge_cells(cells)
    book.save("a.xlsx")
    expected = qddsym.from_delays([f"{each}ns" for each in (50, 100, 100, 100, 50)], phases=[0, 0, 180, 180])
    assert qddsym.load("a.xlsx").program == expected.program


@pytest.mark.parametrize(
    ("text", "widths"),
    [
        ("pulse,duration\nI,100\nX,40\nwait,200\nX,40\nI,100\n", 40),
        (json.dumps([{"pulse": p, "duration": d} for p, d in zip("IXIXI", (100, 40, 200, 40, 100))]), 40),
        ("delay,pulse\n100,\n,X\n200,\n,X\n100,\n", None),
    ],
)
def test_a_row_for_each_wait_and_each_pulse(text, widths):
    loaded = qddsym.load(written(text))
    assert loaded.program == qddsym.from_delays([100, 200, 100], "XX", widths=widths).program
    assert any("a wait or a pulse" in note for note in loaded.notes)


def test_phases_that_may_be_quarter_turns():
    rows = "\n1,0\n2,1\n2,0\n2,1\n1,\n"
    assert any("quarter turns" in note for note in qddsym.load(written("delay,phase" + rows)).notes)
    quarters = qddsym.load(written("delay,phase (quarter turns)" + rows))
    assert quarters.pulses == qddsym.xy4().pulses and not quarters.notes


@pytest.mark.parametrize(
    "phases", [("5.7", "185.7"), ("100.7", "190.7", "280.7"), ("12.34", "49.34"), ("25.7", "115.7")]
)
def test_exact_differences_of_decimal_phases_are_kept(phases):
    first, *others = (
        pulse.rotations[0].phase for pulse in qddsym.from_delays([1] * len(phases), phases=phases).program.pulses
    )
    assert [(each - first).half_turns * 180 for each in others] == [
        Fraction(each) - Fraction(phases[0]) for each in phases[1:]
    ]


def test_rounded_multiples_of_one_angle_still_move_one_by_one():
    exact = qddsym.load("ur:22")
    phases = [f"{float(pulse.rotations[0].phase) * 180 / pi:.1f}" for pulse in exact.pulses]
    assert qddsym.from_delays([1] * 22, phases=phases).rotations == exact.rotations


@pytest.mark.parametrize(("text", "language"), [("X 0\nTICK\nX 0\n", "Stim"), ("X 0\nDELAY 0 1e-6\nX 0\n", "Quil")])
def test_other_languages_are_named(cli, text, language):
    written(text, "a.txt")
    assert cli("order a.txt").is_one_error(language) and cli("audit a.txt").is_one_error(language)


@pytest.mark.parametrize("rows", [2**20 + 1, None])
def test_a_table_just_past_a_limit_is_refused_before_it_is_built(cli, rows, monkeypatch):
    monkeypatch.setattr("qddsym.formats.tables.columns.add_delay_rows", None)
    lines = ["1,X"] * rows if rows else [f"1/{k},X" for k in range(1, 9000)]
    assert cli(f"order {written(chr(10).join(['delay,pulse', *lines]))}").is_one_error("over the limit")

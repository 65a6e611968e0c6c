import csv
import io
import json
import re
import shlex
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from devices import PASSES, padded, target_of
from helpers import ROOT, written
from hypothesis import given
from hypothesis import strategies as st
from qiskit import qasm3

import qddsym
from qddsym.testing import require_decoupled

DEVICE = {"unit": "dt", "durations": {"x": 2, "y": 2, "sx": 2, "cz": 4, "measure": 50}}


def circuit_of(*lanes):
    """Each lane has a qubit's delays, with a π pulse between each two. All start and end together."""
    lines = ["OPENQASM 3.0;", f"qubit[{len(lanes)}] q;", *(f"cz q[{k}], q[{k + 1}];" for k in range(len(lanes) - 1))]
    lines += ["barrier q;", "sx q;"]
    for qubit, lane in enumerate(lanes):
        lines.append(f"x q[{qubit}];\n".join(f"delay[{delay}dt] q[{qubit}];\n" for delay in lane))
    return "\n".join([*lines, "barrier q;", "sx q;", "measure q;"])


def test_the_figures_and_causes():
    text = circuit_of([99, 198, 99], [99, 198, 99], [199, 199], [400], [100, 198, 98], [98, 200, 98], [20, 378])
    audit = qddsym.audit(text, target=DEVICE)
    windows = [row for row in audit.windows if row.length == 400]
    assert [(row.z, row.dephasing_order, row.flip_order, row.cause) for row in windows] == [
        *[(0, 2, 0, None)] * 2,
        (0, 1, 0, None),
        (400, 0, None, "no pulses"),
        (0, 1, 0, None),
        (4, 0, 0, "rounding to the clock"),
        (358, 0, 0, "uneven spacing"),
    ]
    pairs = [(row.zz, row.cause) for row in audit.pairs if row.length == 400]
    assert pairs[:3] == [(400, "neighbours pulsed in step"), (0, None), (0, None)]


@given(st.lists(st.lists(st.integers(0, 9), min_size=1, max_size=4), min_size=2, max_size=3))
def test_the_figures_are_the_phases_of_an_evolution(lanes):
    """Evolve tick by tick under one static term at a time, undo the pulses, and read its phase off the diagonal."""
    count, strength = len(lanes), 1e-3
    length = max(sum(lane) + 2 * len(lane) for lane in lanes)
    audit = qddsym.audit(
        circuit_of(*([*lane[:-1], length - sum(lane[:-1]) - 2 * len(lane) + 2] for lane in lanes)), target=DEVICE
    )

    def on(qubits, matrix):
        return np.kron(
            np.kron(*(matrix if k in qubits else np.eye(2) for k in (0, 1))), matrix if 2 in qubits else np.eye(2)
        )

    def phase(qubits):
        centres = [np.cumsum(np.array(lane[:-1]) + 2) - 1 for lane in lanes]
        evolution = ideal = np.eye(8)
        for tick in range(1, length + 1):
            pulse = on([k for k in range(count) if tick in centres[k]], np.array([[0, 1], [1, 0]]))
            evolution = pulse @ np.diag(np.exp(-1j * strength * np.diag(on(qubits, np.diag([1, -1]))))) @ evolution
            ideal = pulse @ ideal
        return abs(np.angle((ideal.T @ evolution)[0, 0])) / strength

    start = 4 * (count - 1) + 2
    windows, pairs = ([row for row in rows if row.start == start] for rows in (audit.windows, audit.pairs))
    assert [float(row.z) for row in windows] == pytest.approx([phase([k]) for k in range(count)], abs=1e-6)
    assert [float(row.zz) for row in pairs] == pytest.approx([phase([k, k + 1]) for k in range(count - 1)], abs=1e-6)


def by_ticks(circuit, target):
    """The totals from f = ±1 on each half tick of the circuit.

    In a qubit's line, # is a gate, + is idle, and | ends the first half of a pulse.
    """
    signs = {}
    for entry in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in entry.qubits)
        timed = entry.name not in ("delay", "barrier")
        ticks = round(target[entry.name][qubits].duration / target.dt) if timed else sum(entry.params)
        marks = {"delay": "++" * ticks, "x": "p" * (ticks - 1) + "|" + "p" * ticks}.get(entry.name, "##" * ticks)
        start = max(len(signs.setdefault(qubit, "")) for qubit in qubits)
        for qubit in qubits:
            signs[qubit] = signs[qubit].ljust(start, "+") + marks
    f = {}
    for qubit, line in signs.items():
        f[qubit] = np.zeros(max(map(len, signs.values())), int)
        for run in re.finditer(r"(?<=#)[^#]+(?=#)", line):
            if "+" in run[0]:
                f[qubit][run.start() : run.end()] = (-1) ** np.cumsum([0, *(sign == "|" for sign in run[0][:-1])])

    def total(values):
        runs = re.finditer("1+", "".join(map(str, abs(values))))
        return Fraction(sum(abs(int(values[run.start() : run.end()].sum())) for run in runs), 2)

    edges = {tuple(sorted(edge)) for edge in target.build_coupling_map().get_edges()}
    active = [qubit for qubit in f if f[qubit].any()]
    products = [f[a] * f[b] for a, b in combinations(sorted(active), 2) if (a, b) in edges]
    return {"z": sum(total(f[qubit]) for qubit in active), "zz": sum(map(total, products))}


@pytest.mark.parametrize("backend", ["FakeSherbrooke", "FakeTorino"])
@pytest.mark.parametrize("name", PASSES)
def test_the_real_passes_live_and_as_text(cli, backend, name):
    circuit, target = padded(backend, name), target_of(backend)
    qddsym.save_device(target, "device.json")
    written(qasm3.dumps(circuit), "a.qasm")
    live, text = qddsym.audit(circuit, target=target), cli("audit a.qasm --device device.json --json").json
    assert live.to_json() == text | {"circuit": "circuit", "estimate": pytest.approx(text["estimate"])}
    assert {term: live.totals[term] for term in ("z", "zz")} == by_ticks(circuit, target)
    assert live.windows and (live.share("z") > 0.9) == (name == "none")


def test_the_commands_that_it_offers_open_the_same_window(cli):
    written(circuit_of([30, 100, 266], [400]), "a b.qasm")
    written(json.dumps(DEVICE), "device.json")
    commands = re.findall("qddsym (order .*)", cli("audit", "a b.qasm", "--device", "device.json").out)
    window, pair = (cli(*shlex.split(command), "--json").json["witness_values"] for command in commands)
    assert (float(window["Z"]), 400 * float(pair["ZZ"])) == (1, 196)


def test_without_a_device_each_qubit_is_still_audited(cli):
    written(circuit_of([100, 200, 100], [400]), "a.qasm")
    outcome = cli("audit a.qasm --json")
    assert outcome.status == 0 and "lengths of cz 0 1, sx 0, sx 1, x 0" in outcome.err
    assert outcome.json["totals"] == {"windows": 2, "idle": 800, "z": 400, "overlap": None, "zz": None}
    assert cli("audit a.qasm --max-zz 5%").is_one_error("cannot be checked")


@pytest.mark.parametrize(
    ("limit", "status"),
    [("50%", 0), ("49.9%", 1), ("0.5", 0), ("0.49", 1), ("400dt", 0), ("399", 1), ("0", 1), ("lots", 2)],
)
def test_limits_set_the_exit_status(cli, limit, status):
    written(circuit_of([99, 198, 99], [400]), "a.qasm")
    written(json.dumps(DEVICE), "device.json")
    assert cli(f"audit a.qasm --device device.json --max-z {limit} --max-zz 0").status == status


def test_the_helper_for_tests():
    assert (
        require_decoupled(circuit_of([99, 198, 99], [199, 199]), target=DEVICE, max_z=0, max_zz=0).totals["overlap"]
        == 400
    )
    with pytest.raises(AssertionError, match=r"(?s)ZZ still acts for 400 of 400 dt.*pulsed in step"):
        require_decoupled(circuit_of([199, 199], [199, 199]), target=DEVICE, max_zz="10%")


def test_several_circuits_side_by_side_and_as_csv(cli):
    written(circuit_of([400], [400]), "=none.qasm")
    written(circuit_of([199, 199], [199, 199]), "echo.qasm")
    written(json.dumps(DEVICE), "device.json")
    lines = cli("audit =none.qasm echo.qasm --device device.json").out.splitlines()
    assert [line.split()[-5:-1] for line in lines[2:4]] == [
        ["100%", "400", "400", "100%"],
        ["0%", "400", "400", "100%"],
    ]
    rows = list(csv.DictReader(io.StringIO(cli("audit =none.qasm echo.qasm --device device.json --format csv").out)))
    assert [(row["circuit"], row["kind"], row["zz"]) for row in rows[2::3]] == [
        ("'=none.qasm", "pair", "400"),
        ("echo.qasm", "pair", "400"),
    ]


@pytest.mark.parametrize(
    ("changes", "parts"),
    [
        ({"unit": "ticks"}, ['"unit"', "dt"]),
        ({"couplings": []}, ['"couplings"', 'Did you mean "coupling"']),
        ({"coupling": [[0, 0]]}, ['"coupling", entry 1', "different"]),
        ({"durations": [2]}, ['"durations"', "map"]),
        ({"durations": {"x": -2}}, ['"x"', "negative"]),
        ({"durations": {"x": "long"}}, ['"x"', "not a number"]),
        ({"durations": {"cz q0": 2}}, ['"cz q0"', "qubits"]),
        ({"durations": {"x": 2, "sx": 2}}, ['"durations"', "cz 0 1"]),
        ({"version": 5}, ['"version"']),
    ],
)
def test_a_bad_device_file_gets_its_key_and_the_cause(cli, changes, parts):
    written(circuit_of([199, 199], [400]), "a.qasm")
    written(json.dumps(DEVICE | changes), "device.json")
    assert (outcome := cli("audit a.qasm --device device.json")).is_one_error("device.json", *parts), outcome


def test_a_device_file_of_version_1_opens():
    audit = qddsym.audit(circuit_of([99, 198, 99], [400]), target=ROOT / "tests" / "version1" / "device.json")
    assert audit.totals == {"windows": 2, "idle": 800, "z": 400, "overlap": 400, "zz": 0}


def test_the_timeline_shades_what_is_left():
    figure = qddsym.plot(qddsym.audit(circuit_of([99, 198, 99], [400]), target=DEVICE), "a.png")
    shades = [
        list(each.get_array())
        for panel in figure.axes[:2]
        for each in panel.collections
        if each.get_array() is not None
    ]
    assert shades == [[0, 400], [0]] and Path("a.png").exists()

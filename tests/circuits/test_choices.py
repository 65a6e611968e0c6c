"""Chosen parts of a circuit, devices as people write them, and what the report owns up to."""

import io
import json
import logging
from math import pi
from pathlib import Path

import pytest
from helpers import ROOT, written
from qiskit import QuantumCircuit, qasm3, qpy, transpile
from qiskit.circuit import Delay
from qiskit.synthesis import synth_qft_full
from qiskit_ibm_runtime.fake_provider import FakePrague

import qddsym
from qddsym.support import code_cache, compiling

HEAD = 'OPENQASM 3; include "stdgates.inc"; bit[3] c;\n'
DEVICE = {"unit": "ns", "durations": {"x": 32, "sx": 32, "measure": 1000}, "coupling": [[0, 1], [1, 2]], "t1": "100us"}
WAIT = HEAD + "sx $0; sx $1;\ndelay[4000ns] $0;\ndelay[4000ns] $1;\nsx $0; sx $1; c[0] = measure $0; c[1] = measure $1;"


def train(pulses):
    return f"{HEAD}sx $0; {pulses} sx $0; c[0] = measure $0;"


def test_pulses_with_no_gap_count():
    like, signed = (
        qddsym.audit(train(each * 50), target=DEVICE) for each in ("x $0; x $0;", "x $0; z $0; x $0; z $0;")
    )
    assert like.estimate.pulses == signed.estimate.pulses == pytest.approx(100 * 3e-4)
    assert like.estimate.flip == pytest.approx(0.4**2) and signed.estimate.flip < 1e-20
    assert qddsym.audit(train("x $0;"), target=DEVICE).estimate.pulses == 0
    assert qddsym.orders(qddsym.load(train("x $0; x $0;"), target=DEVICE), against="flip").overall == 0


def test_a_flip_error_about_the_states_own_axis_is_harmless():
    text = train("rz(pi/2) $0;" + "delay[32ns] $0; x $0;" * 10)
    assert qddsym.audit(text, target=DEVICE).estimate.flip < 1e-20
    assert qddsym.audit(text.replace("pi/2", "0"), target=DEVICE, flip_error="1%").estimate.flip == pytest.approx(
        (pi * 0.05) ** 2
    )


def test_a_device_file_of_version_4_opens_whole():
    sample = ROOT / "tests" / "version4" / "device.json"
    qddsym.save_device(sample, "again.json")
    assert json.loads(Path("again.json").read_text()) == json.loads(sample.read_text())
    assert qddsym.audit(WAIT, target=sample).to_json()["rates_used"]["fast_dephasing"] == [0.5, 0.5]


def test_only_the_chosen_qubits_get_pulses():
    result = qddsym.decouple(WAIT, target=DEVICE, only="1-2")
    assert {row.qubit for row in result.after.windows if row.pulses} == {1}
    assert "none of the qubits in --only" in qddsym.decouple(WAIT, target=DEVICE, only=[2]).notes[-1]
    with pytest.raises(qddsym.InputError, match="list of qubits"):
        qddsym.decouple(WAIT, target=DEVICE, only="first")


def test_a_marked_delay_is_left_alone():
    result = qddsym.decouple(WAIT.replace("delay[4000ns] $0", "@qddsym.keep\ndelay[4000ns] $0"), target=DEVICE)
    assert {row.qubit for row in result.after.windows if row.pulses} == {1}
    assert "@qddsym.keep\ndelay[4000ns] $0;" in result.circuit and "Annotations" not in " ".join(result.notes)
    with pytest.raises(qddsym.InputError, match="Did you mean"):
        qddsym.decouple(WAIT.replace("delay[4000ns] $0", "@qddsym.kep\ndelay[4000ns] $0"), target=DEVICE)
    circuit, wait = QuantumCircuit(1, 1), Delay(20, "us")
    wait.label = "qddsym.keep"
    circuit.x(0)
    circuit.append(wait, [0])
    circuit.measure(0, 0)
    kept = qddsym.decouple(circuit, target=DEVICE)
    assert kept.pulses == 0 and kept.circuit.data[1].label == "qddsym.keep" and "No pulse is added" in kept.notes[-1]


def test_neighbours_that_wait_for_different_branches():
    text = HEAD + (
        "bit[2] d; sx $0; sx $1; sx $2; sx $3; d[0] = measure $0; if (d[0]) { sx $0; } barrier $0, $1;"
        "d[1] = measure $3; if (d[1]) { sx $3; } barrier $2, $3; sx $1; sx $2; c[1] = measure $1; c[2] = measure $2;"
    )
    result = qddsym.decouple(text, target=DEVICE | {"coupling": [[0, 1], [1, 2], [2, 3]]}, stretch=True)
    assert result.after.to_json()["not_covered"] == [[0, 1], [1, 2], [2, 3]] and "cover ZZ on the pair(s)" in str(
        result
    )
    assert result.circuit.count("2 * wait") == 1 and "leaves out the waits" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"t1": 232000}, "t1 is read as 232000 seconds"),
        ({"zz_rate": 6e-5}, "zz_rate is read as 6e-05 Hz"),
        ({"flip_error": 0.25}, "flip_error is read as 0.25"),
        ({"zz_rate": {"0 2": 1e5}}, "0,2, which have no coupling"),
    ],
)
def test_figures_that_were_probably_not_meant(changes, said):
    for function in (qddsym.audit, qddsym.decouple):
        assert said in " ".join(function(WAIT, target=DEVICE | changes).notes)


def test_ibms_own_lengths_give_text_that_qiskit_loads():
    device = DEVICE | {"durations": {"x": 56.888888888888886, "sx": 56.888888888888886, "measure": 1216}}
    result = qddsym.decouple(WAIT, target=device)
    assert result.pulses and qasm3.loads(result.circuit).count_ops()["x"] == result.pulses


def test_absurd_times_are_refused(cli):
    written(json.dumps(DEVICE), "device.json")
    assert cli("decouple", written(WAIT.replace("4000ns", "1e20s"), "a.qasm"), "--device", "device.json").status == 2


def test_qpy_keeps_its_version():
    qpy.dump(qasm3.loads(WAIT), content := io.BytesIO(), version=qpy.QPY_COMPATIBILITY_VERSION)
    Path("a.qpy").write_bytes(content.getvalue())
    qddsym.decouple("a.qpy", "b.qpy", target=DEVICE | {"unit": "dt", "dt": 1e-9})
    assert Path("b.qpy").read_bytes()[:7] == content.getvalue()[:7]


def test_rounding_to_the_clock_leaves_no_delay_that_is_too_short():
    backend, circuit = FakePrague(), QuantumCircuit(6)
    circuit.h(range(6))
    circuit.compose(synth_qft_full(6), inplace=True)
    result = qddsym.decouple(transpile(circuit.measure_all(inplace=False), backend, seed_transpiler=1), target=backend)
    assert min(entry.params[0] for entry in result.circuit.data if entry.name == "delay") >= backend.target.min_length


@pytest.mark.parametrize(("error", "said"), [(RuntimeError, "NUMBA_CACHE_DIR"), (TypeError, "cache of Numba")])
def test_code_runs_without_a_cache(monkeypatch, caplog, error, said):
    def broken(*_):
        raise error

    monkeypatch.setattr(code_cache, "CodeCache", broken)
    compiling._say_once.cache_clear()
    with caplog.at_level(logging.WARNING, "qddsym"):
        assert compiling.compiled(lambda x: 2 * x)(21) == 42
    assert "Each run will compile" in caplog.text and said in caplog.text

"""Every printed verdict is true, and names what it is about."""

import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import written
from qiskit import QuantumCircuit, qasm3

import qddsym
from qddsym.support.rounding import at_least, at_most

ECHO = "delay,pulse\n0.50148,X\n0.49852,X\n"


def test_bounds_are_rounded_outwards():
    assert (at_most(1.41e-3), at_most(0.002), at_most(Fraction(991, 1000))) == ("1.5e-03", "2.0e-03", "1.0e+00")
    assert (at_least(Fraction(2, 3)), at_least(0.00146)) == ("0.666666", "0.00146")


def test_a_refutation_names_its_own_distance_and_one_that_would_do(cli):
    refuted = cli(f"refine {written(ECHO)} --noise Z --order 1 --within 0.00146")
    assert refuted.status == 1 and "within 0.00146 of" in refuted.out and "merged" in refuted.out
    assert cli(f"refine a.csv --noise Z --order 1 {re.search('--within [0-9e-]+', refuted.out)[0]}").status == 0


def test_a_larger_distance_is_suggested_without_an_order():
    assert "try --within" in qddsym.refine(qddsym.from_delays([100001, 99999], "XX"), noise="Z").reason


def test_distances_from_ideal_times_are_upper_bounds():
    delays = [0.5000141, 0.4999859]
    assert "within 1.5e-05" in str(qddsym.from_delays(delays, "XX").timing)
    assert "at most 1.5e-05" in str(qddsym.from_delays(delays, "XX", tolerance=1e-4).timing)


def test_a_coq_file_says_that_ideal_times_are_assumed():
    head = qddsym.orders(qddsym.from_delays([0.5000141, 0.4999859], "XX", tolerance=1e-4)).coq().partition("*)")[0]
    assert "ideal times (udd:1) are assumed" in head


def test_the_least_number_of_pulses_is_for_the_identity(cli):
    assert "2 pulses whose product is the identity" in cli("design --order 1 --noise Z --search --max-pulses 1").out


@pytest.mark.parametrize(
    "line",
    [
        ["verify", "folder"],
        ["verify", "folder/NAME.json"],
        ["order", "NAME.csv"],
        ["order", "xy4", "--certificate", "NAME/c.json"],
        ["sweep", "udd:1", "--output", "NAME"],
        ["plot", "xy4", "--output", "NAME.png"],
        ["table", "robustness", "NAME.csv"],
    ],
)
def test_a_name_cannot_forge_a_line(cli, line):
    name = "a\nVERIFIED b"
    os.mkdir("folder")
    qddsym.orders("xy4").save_certificate(f"folder/{name}.json")
    written(ECHO, f"{name}.csv")
    outcome = cli(*(word.replace("NAME", name) for word in line))
    assert "VERIFIED b" in outcome.out + outcome.err and not re.search("(?m)^VERIFIED b", outcome.out + outcome.err)


@pytest.mark.parametrize("as_text", [False, True])
def test_a_pauli_gate_with_a_length_is_a_pulse_on_each_qubit(as_text):
    circuit = QuantumCircuit(2)
    circuit.sx([0, 1])
    for delay in (100, 200):
        circuit.delay(delay)
        circuit.pauli("XX", [0, 1])
    circuit.delay(100)
    circuit.sx([0, 1])
    source = qasm3.dumps(circuit) if as_text else circuit
    names = re.findall(r"gate (pauli\w*)", source) if as_text else ["pauli"]
    device = {"unit": "dt", "durations": {"sx": 10, "x": 10, **{f"{name} 0 1": 40 for name in names}}}
    audit = qddsym.audit(source, target=device)
    assert [(window.length, window.pulses, window.z) for window in audit.windows] == [(480, 2, 0)] * 2


def test_a_search_whose_noise_makes_no_short_term(cli):
    assert cli("design --order Y=1 --noise X,Z --search --jobs 1 --json").json["status"] == "proved"


def test_large_fields_are_refused_before_they_are_joined(cli, monkeypatch):
    monkeypatch.setattr("qddsym.arithmetic.fields._primitive", lambda *_: pytest.fail("They were joined."))
    table = 'delay,pulse\n"root(x^64-3*x-7,1.03)",X\n"root(x^64-x-5,1.03)",X\n'
    assert cli("order", written(table)).is_one_error("limit of 64")


@pytest.mark.parametrize("sign", [1, -1])
def test_very_close_roots_are_told_apart(sign):
    root = f"root((x-1)^2 - 2*1e-160, 1 + {sign}*1.4e-80)"
    assert (qddsym.from_delays([root, 1], "XX").intervals[0] > Fraction(1, 2)) == (sign > 0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--order 2 --search --max-pulses 40", "limit of 39"),
        ("--need bath=2 --max-pulses 65", "limit of 64"),
        (f"--order 2 --search --output {'n' * 300}.csv", "Cannot write"),
        ("--order 2 --search --output /proc/a.csv", "Cannot write"),
    ],
)
def test_design_refuses_before_it_searches(cli, monkeypatch, options, cause):
    monkeypatch.setattr("qddsym.designs.running.Runner.run", lambda *_: pytest.fail("It searched."))
    assert cli(f"design {options}").is_one_error(cause)


def test_compiled_code_runs_whatever_state_its_cache_is_in():
    os.mkdir("own")
    code = "from qddsym.support.compiling import compiled\n@compiled\ndef twice(x):\n    return 2 * x\nprint(twice(21))"
    written(code, "own/kernel.py")

    def answer(before=""):
        command = [sys.executable, "-c", f"{before}\nimport kernel"]
        return subprocess.run(command, cwd="own", capture_output=True, text=True).stdout

    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert answer(no_room) == answer() == "42\n"
    (cached,) = Path("own").rglob("*.nbc")
    whole = cached.read_bytes()
    start = whole.index(b"\x7fELF") + 64
    cached.write_bytes(damaged := whole[:start] + bytes(512) + whole[start + 512 :])
    assert answer() == "42\n" and cached.read_bytes() != damaged

import shutil
import warnings
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import ROOT, from_steps, orders_of, steps
from hypothesis import given

import qddsym


@pytest.mark.parametrize("spec", ["qdd:3,4", "udd:6", "xy8", "cdd:2", "nudd:1,2,1", "slots:XIYZ", "walsh:0"])
@pytest.mark.parametrize(("name", "digits"), [("a.csv", None), ("a.json", None), ("a.csv", 15), ("a.qasm", None)])
def test_what_is_written_reads_back(spec, name, digits):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        qddsym.export(spec, name, digits=digits, duration="2us")
    original, back = qddsym.load(spec), qddsym.load(name)
    assert (back.times, back.pulses) == (original.times, original.pulses)


@given(steps)
def test_any_sequence_reads_back_exactly(pairs):
    original = from_steps([(0, "X"), *pairs])
    for name in ("a.csv", "a.json"):
        qddsym.export(original, name)
        assert (qddsym.load(name).times, qddsym.load(name).pulses) == (original.times, original.pulses)


def test_rounding_that_changes_the_orders_is_said(cli):
    for options in ("--digits 4", "--grid 4ns --duration 2us"):
        outcome = cli(f"export udd:4 {options} --output a.csv")
        assert outcome.status == 0
        assert f"Z 4 → {orders_of('a.csv')['Z']}" in outcome.err


def test_a_name_stays_a_comment_in_qasm():
    text = qddsym.export(replace(qddsym.xy4(), name="a\nx q[0];"), format="qasm")
    assert qddsym.load(text) == qddsym.xy4()


def test_a_failed_write_keeps_the_old_file(cli, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    Path("a.csv").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    assert cli("export xy4 -o a.csv").is_one_error("No space left")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a.csv": "old"}


@pytest.mark.parametrize("name", ["sequence.csv", "sequence.json", "sequence.qasm"])
def test_sequence_files_of_version_1_open(name):
    assert qddsym.load(ROOT / "tests" / "version1" / name) == qddsym.qdd(1, 3)


def test_certificates_and_sweeps_of_version_1_open(cli):
    folder = ROOT / "tests" / "version1"
    assert cli("verify", folder / "certificates", folder / "sweep").out.count("VERIFIED") == 6
    shutil.copytree(folder / "sweep", "sweep")
    assert qddsym.sweep("udd:2-3", "sweep", jobs=1).reused == 1
    assert [line.split(",")[0] for line in Path("sweep/summary.csv").read_text().split()[1:]] == [
        "udd:1",
        "udd:2",
        "udd:3",
    ]

import csv
import json
import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from helpers import QDDSYM

import qddsym
from qddsym.sweeps import sweep_store


def sweep(family, **options):
    with ThreadPoolExecutor(1) as executor:
        return qddsym.sweep(family, "out", executor=executor, **options)


def stored():
    return {path.name: path.stat().st_mtime_ns for path in Path("out").glob("*.json")}


def test_certificates_and_a_summary(cli):
    assert cli("sweep nudd:1-2,1,1-2,2 --method direct --noise ZI,IZ,XX --output out").status == 0
    rows = list(csv.DictReader(Path("out/summary.csv").read_text().splitlines()))
    assert [row["sequence"] for row in rows] == [f"nudd:{a},1,{b},2" for a in (1, 2) for b in (1, 2)]
    for row in rows:
        assert int(row["ZZ"]) == qddsym.orders(row["sequence"], noise="ZI,IZ,XX")["ZZ"].order
    assert cli("verify out").out.count("VERIFIED") == 4


def test_a_killed_run_loses_nothing(cli):
    process = subprocess.Popen([*QDDSYM, "sweep", "qdd:1-14,1-14", "--output", "out"])
    while len(stored()) < 5 and process.poll() is None:
        time.sleep(0.002)
    process.kill()
    process.wait()
    before = stored()
    assert 5 <= len(before) < 196
    content = cli("sweep qdd:1-14,1-14 --output out --json").json
    assert (content["reused"], len(content["rows"])) == (len(before), 196)
    assert before.items() <= stored().items()
    assert cli("verify out").status == 0


def test_ctrl_c_leaves_a_summary_and_no_traceback():
    process = subprocess.Popen(
        [*QDDSYM, "sweep", "qdd:1-24,1-24", "--output", "out"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while len(stored()) < 50 and process.poll() is None:
        time.sleep(0.002)
    os.killpg(process.pid, signal.SIGINT)
    assert (process.communicate()[1], process.returncode) == (b"Interrupted.\n", 130)
    assert len(Path("out/summary.csv").read_text().splitlines()) >= 50


def test_a_full_disk_loses_nothing(monkeypatch):
    room, fsync = iter(range(4)), os.fsync

    def filling(descriptor):
        if next(room, None) is None:
            raise OSError(28, "No space left on device")
        fsync(descriptor)

    with monkeypatch.context() as patch, pytest.raises(qddsym.InputError, match="No space left"):
        patch.setattr(os, "fsync", filling)
        sweep("udd:1-6")
    assert sorted(os.listdir("out")) == [".qddsym-sweep", *sorted(stored())]
    assert sweep("udd:1-6").reused == 3


def test_damaged_and_stale_results_are_proved_again(monkeypatch):
    first = sweep("udd:1-5")
    files = [Path("out", row["certificate"]) for row in first.rows]
    files[0].write_text(files[0].read_text()[:200])
    record = json.loads(files[1].read_text())
    record["orders"]["Z"]["order"] = 9
    files[1].write_text(json.dumps(record))
    files[2].write_text(files[3].read_text())
    again = sweep("udd:1-5")
    assert (again.reused, again.rows) == (2, first.rows)
    assert sweep("udd:1-5", method="direct").reused == sweep("udd:1-5", noise="Z").reused == 0
    monkeypatch.setattr(sweep_store, "ENGINE", "another")
    assert sweep("udd:1-5").reused == 0


def test_other_peoples_files_are_safe():
    Path("out").mkdir()
    Path("out/summary.csv").write_text("mine")
    with pytest.raises(qddsym.InputError, match="would be lost"):
        sweep("udd:1-2")
    assert Path("out/summary.csv").read_text() == "mine"


def test_what_is_too_long_is_undecided(cli):
    outcome = cli("sweep qdd:60,61-62 --method direct --json")
    assert (outcome.status, list(outcome.json["undecided"])) == (3, ["qdd:60,61", "qdd:60,62"])


def test_a_sweep_over_algebraic_lengths():
    assert [row["overall"] for row in qddsym.sweep("short:2-4", "out", jobs=1).rows] == [2, 3, 4]

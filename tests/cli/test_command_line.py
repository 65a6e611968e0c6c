import os
import pty
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import QDDSYM

import qddsym


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("order qdd:3", ["two whole numbers", "qdd:3,8"]),
        ("order qdd:-1,2", ["qdd:3,8"]),
        ("order qdd:99999999999,2", ["limit"]),
        ("order nudd:99,99,99,99", ["intervals", "limit"]),
        ("order nudd:1,1,1,1,1,1,1,1,1,1,1,1,1,1", ["error types", "--noise"]),
        ("order foo:3", ["names no family"]),
        ("order nested:Z3,XI2", ["qubit"]),
        ("order nested:I3", ["identity"]),
        ("order missing.csv", ["missing.csv", "No such file"]),
        ("order xy4 --method nested", ["not given as a nested"]),
        ("order xy4 --method guess", ["auto, nested or direct"]),
        ("order xy4 --noise Q", ["not a Pauli"]),
        ("order xy4 --noise Z --expect X=1", ["not an error type"]),
        ("order xy4 --expect lots", ["Example: X=3"]),
        ("order xy4 --budget nan", ["positive"]),
        ("order xy4 --budget soon", ["--budget"]),
        ("order xy4 --qubit 0", ["not a circuit"]),
        ("order xy4 --certificate nowhere/c.json", ["does not exist"]),
        ("order xy4 --colour", ["--colour"]),
        ("order", ["SEQ"]),
        ("coeff qdd:2,2 xq", ["not a word", "x0y"]),
        ("coeff nudd:1,1,1 x0", ["XI.II.YI"]),
        ("coeff xy4 x --digits 0", ["digits"]),
        ("coeff qdd:30,30 x000 --symbolic", ["limit"]),
        ("prove lemma-9", ["Did you mean", "--list"]),
        ("prove --max 0", ["--max"]),
        ("prove --digits -3", ["digits"]),
        ("prove intervals --as-printed", ["no erratum"]),
        ("prove --format pdf", ["not a format"]),
        ("table 7", ["not a table"]),
        ("table orders --max 1000", ["limit"]),
        ("table leading", ["needs a sequence"]),
        ("table 4 xy4", ["takes no sequence"]),
        ("table 4 --format csv --standalone", ["--format latex"]),
        ("table 4 --format csv --json", ["disagree"]),
        ("residuals xy4 --grid 4ns", ["--duration"]),
        ("residuals xy4 --grid 3ns --duration 1us", ["whole number of clock steps"]),
        ("residuals xy4 --max-length 0", ["length"]),
        ("export xy4 --format yaml", ["csv, json, qasm"]),
        ("export udd:4 --format qasm --duration 100dt", ["--grid"]),
        ("simulate xy4 --bath 0", ["bath"]),
        ("simulate xy4 --couplings 0", ["zero"]),
        ("simulate xy4 --couplings X=a", ["not a number"]),
        ("simulate xy4 --t-min 1 --t-max 0.1", ["empty"]),
        ("plot xy4 --output a.gif", [".png"]),
        ("plot xy4 --width 0.1", ["width"]),
        ("plot xy4 --seed 3", ["--seed does not apply"]),
        ("plot pie xy4", ["not a kind"]),
        ("plot residuals", ["needs a sequence"]),
        ("plot nudd:1,1,1,1,1", ["--noise"]),
        ("design", ["Example"]),
        ("design --order X=3,ZZ=1", ["qubit"]),
        ("design --order 3 --min-interval 4ns", ["--duration"]),
        ("sweep qdd:5-1,2", ["upwards"]),
        ("sweep qdd:1-400,1-400", ["limit"]),
        ("sweep qdd:1-3 --jobs 2", ["two whole numbers"]),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, line, parts):
    outcome = cli(line)
    assert outcome.is_one_error(*parts), outcome
    assert not os.listdir()


def test_expect_means_at_least(cli):
    assert cli("order qdd:3,8 --expect X=2,Z=7").status == 0
    outcome = cli("order qdd:3,8 --expect Z=8")
    assert outcome.status == 1
    assert "x000y000" in outcome.err


def test_the_json_keys(cli):
    content = cli("order qdd:3,8 --json").json
    assert (content["sequence"], content["overall"]) == ("qdd:3,8", 3)
    assert content["orders"]["X"] == {"order": 3, "status": "proved", "method": "nested", "witness": "x000"}


@pytest.mark.parametrize(
    "line",
    [
        "order a.csv --certificate a.csv",
        "export a.csv -o a.csv",
        "table leading a.csv -o a.csv",
        "table robustness xy4 a.csv -o a.csv",
        "plot a.csv -o a.csv",
        "audit b.qasm --device a.csv -o a.csv",
    ],
)
def test_the_input_is_never_overwritten(cli, line):
    Path("a.csv").write_text("delay,pulse\n1,X\n1,X\n")
    assert cli(line).is_one_error("would be lost")
    assert Path("a.csv").read_text() == "delay,pulse\n1,X\n1,X\n"


def test_the_short_path_imports_nothing_heavy():
    code = "import sys; from qddsym.cli.main import run; run(['order', 'qdd:12,12']); print(*sys.modules)"
    loaded = set(subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split())
    assert "flint" in loaded
    assert not loaded & {"sympy", "numpy", "numba", "matplotlib", "rich", "mpmath", "pydantic"}


def test_progress_shows_on_a_terminal_and_ctrl_c_exits_cleanly():
    screen, terminal = pty.openpty()
    command = [*QDDSYM, "order", "qdd:28,28", "--method", "direct", "--force", "--certificate", "c.json"]
    process = subprocess.Popen(
        command,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    shown = b""
    try:
        while b"%" not in shown and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        while b"Interrupted." not in shown and select.select([screen], [], [], 30)[0]:
            shown += os.read(screen, 4096)
        assert process.wait(30) == 130
    finally:
        process.kill()
        os.close(screen)
        os.close(terminal)
    assert b"Direct proof to degree 28" in shown and b"Traceback" not in shown
    assert not os.listdir()


def test_an_ascii_terminal():
    done = subprocess.run(
        [*QDDSYM, "coeff", "qdd:1,1", "x0"], env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"-0.125" in done.stdout


def test_an_internal_error_is_not_a_refutation(cli, monkeypatch):
    monkeypatch.setattr("qddsym.api.proving.prove_against", lambda *_, **__: 1 / 0)
    outcome = cli("order xy4")
    assert outcome.status == 70 and outcome.err.startswith("Internal error: ZeroDivisionError")


def test_a_closed_pipe_does_not_lose_the_certificate():
    Path("a.csv").write_text("delay,pulse\n1,X\n1,I\n")  # Its notes go to the closed pipe too.
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*QDDSYM, "order", "a.csv", "--certificate", "c.json"], stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode != 1 and qddsym.verify("c.json")


@pytest.mark.parametrize(
    "line", ["export xy4 -o -", "table 1 --max 2 -o -", "prove intervals -o -", "order xy4 --certificate -"]
)
def test_a_hyphen_is_standard_output(cli, line):
    outcome = cli(line)
    assert outcome.status == 0 and outcome.out and not os.listdir()


def test_many_types_are_summarised(cli):
    lines = cli("order nudd:1,1,1,1,1,1,1,1").out.splitlines()
    assert len(lines) < 15 and lines[-1] == "The JSON has each of the 255 types."
    assert sum(int(line.split()[0]) for line in lines[2:-2]) == 255


ECHO = "OPENQASM 3.0;\nh $0; delay[{}] $0; x $0; delay[0.5ns] $0; h $0;"


def test_two_outputs_with_one_name_are_refused(cli):
    Path("a.qasm").write_text(ECHO.format("1ns"))
    assert cli("audit a.qasm --output b.png --plot ./b.png").is_one_error("both name")


def test_a_plot_that_cannot_be_drawn_does_not_lose_the_report(cli):
    Path("a.qasm").write_text(ECHO.format("1ns"))
    outcome = cli("audit a.qasm --output report.txt --plot a.png")
    assert outcome.status == 2 and "timeline" in outcome.err and "Z still acts" in Path("report.txt").read_text()


def test_a_huge_duration_is_refused(cli):
    Path("a.qasm").write_text(ECHO.format("1ns * 2.0**1000 * 2.0**100"))
    assert cli("audit a.qasm").is_one_error("limits") and cli("order a.qasm").is_one_error("limits")


def test_escape_characters_do_not_reach_the_terminal(cli):
    Path("\x1b[2J.json").write_text("{}")
    for outcome, shown in (
        (cli("verify", "\x1b[2J.json"), r"'\x1b[2J.json'"),
        (cli("export", "xy4", "--output", "\x1b[2J/a.csv"), "?[2J"),
    ):
        assert shown in outcome.err and "\x1b" not in outcome.out + outcome.err
    assert cli("plot", "xy4", "--output", "\x1b[2J.png").out == "Wrote ?[2J.png\n"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="This system has no device that is always full.")
@pytest.mark.parametrize(("arguments", "status"), [("order a.qasm", 0), ("order nothing", 2)])
def test_a_full_standard_error_changes_no_status(arguments, status):
    Path("a.qasm").write_text(ECHO.format("1ns"))
    with open("/dev/full", "w") as full:
        assert subprocess.run([*QDDSYM, *arguments.split()], stderr=full, stdout=subprocess.PIPE).returncode == status


def test_ctrl_c_while_the_package_loads():
    hook = "sys.addaudithook(lambda event, args: event == 'import' and args[0] == 'flint' and os.kill(os.getpid(), 2))"
    listen = "signal.signal(signal.SIGINT, signal.default_int_handler)"  # A background job starts by ignoring it.
    script = f"import os, signal, sys; {listen}; {hook}; from qddsym.cli.start import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "order", "xy4"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")

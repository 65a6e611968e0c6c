import json
from math import pi, sin
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from helpers import orders_of, written

import qddsym

CLEAN = "time,pulse\n0.5,X\n1.5,Y\n2.5,X\n3.5,Y\n4,I\n"
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": ("Séquence\n" + CLEAN.replace("time", "time (µs)")).encode("cp1252"),
    "Shift JIS": ("パルス列\n" + CLEAN).encode("cp932"),
    "full width": CLEAN.replace("5", "５").encode(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "quoted decimal commas": b'time,pulse\n"0,5",X\n"1,5",Y\n"2,5",X\n"3,5",Y\n4,I\n',
    "old line ends": CLEAN.replace("\n", "\r").encode(),
    "case and spaces": CLEAN.swapcase().replace(",", " ,  ").encode(),
    "blank rows and comments": CLEAN.replace("\n", "\n,\n\n# a remark, with a comma\n").encode(),
    "title": ("Delay, pulse and time of XY4\n\n" + CLEAN).encode(),
    "extra columns": b"no,Pulse,remark,Time [ns]\n#1,X,a,0.5\n#2,Y,,1.5\n#3,X,,2.5\n#4,Y,,3.5\n#5,I,end,4\n",
    "out of order": b"time,pulse\n4,I\n2.5,X\n0.5,X\n3.5,Y\n1.5,Y\n",
    "units in cells": b"delay,pulse\n500ns,X\n1us,Y\n1 us,X\n1000ns,Y\n0.5us,I\n",
    "JSON": json.dumps({"times": [1, 3, 5, 7], "pulses": list("XYXY"), "duration": 8}).encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_as_people_save_it(how):
    Path("a.txt").write_bytes(SAVED[how])
    assert qddsym.load("a.txt") == qddsym.xy4()


def test_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("pulses")
    for row in (["XY4"], [], [None, "Delay (ns)", "Pulse"], *zip([None] * 5, (0.1, 0.2, "0.2", 0.2, 0.1), "XYXYI")):
        sheet.append(row)
    book.save("a.xlsx")
    assert qddsym.load("a.xlsx") == qddsym.xy4()
    Path("a.xlsx").write_bytes(Path("a.xlsx").read_bytes()[:500])
    with pytest.raises(qddsym.InputError, match="not a readable"):
        qddsym.load("a.xlsx")


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("", ["row 1", "empty"]),
        ("step,kick\n1,X\n1,I\n", ["no header", '"step", "kick"']),
        ("time,pulse\n1,X\n3,X\n", ["row 3", "no end time", "--duration"]),
        ("delay,pulse\n1,X\n-2,X\n", ["row 3", "negative"]),
        ("delay,pulse\n1,X\n\n1,H\n", ["row 4", '"H" is not a Pauli pulse']),
        ("delay,pulse\n1,X\n1,XZ\n", ["row 3", "qubit"]),
        ("delay,pulse\n1,X\n#DIV/0!,X\n1,I\n", ["row 3", "#DIV/0!"]),
        ("delay,pulse\n9^9^9^9,X\n", ["row 2", "too large"]),
        ("delay,pulse\nprint(1),X\n", ["row 2", "not a number"]),
        ("pulse,delay\nX,0,5\n", ["row 2", "decimal point"]),
        ("delay;pulse\n1.250;X\n250;I\n", ["row 2", "thousands"]),
        ("delay,time,pulse\n1,1,X\n1,5,I\n", ["row 2", "sum of the delays"]),
        ("delay,pulse\n0,X\n", ["no time"]),
        ('{"delays": [1, 1', ["line 1", "JSON"]),
        ('{"format": "qddsym-sequence", "version": 2}', ["format"]),
        ("OPENQASM 3.0;\nqubit q;\nx q\ndelay[", ["line", "OpenQASM"]),
    ],
)
def test_a_wrong_file_names_the_place_and_the_cause(cli, text, parts):
    outcome = cli(f"order {written(text)}")
    assert outcome.is_one_error("a.csv", *parts), outcome


def udd_table(order, digits):
    rows = "".join(f"{sin(j * pi / (2 * order + 2)) ** 2:.{digits}f},X\n" for j in range(1, order + 1))
    return written(f"time,pulse\n{rows}1,I\n")


def test_rounded_times_are_recognised_and_said(cli):
    outcome = cli(f"order {udd_table(5, 12)} --json --certificate c.json")
    assert (outcome.orders["Z"], outcome.json["orders"]["Z"]["method"]) == (5, "nested")
    for times in (outcome.json["times"], json.loads(Path("c.json").read_text())["times"]):
        assert (times["basis"], times["assumed"]) == ("ideal", "udd:5") and 0 < times["deviation"] < 1e-12
    assert "ideal times" in cli("verify c.json").out
    assert "multiply to X" in outcome.err


@pytest.mark.parametrize("command", ["order", "coeff % z", "residuals", "simulate", "table leading", "export"])
def test_every_command_reads_files_and_says_which_times(cli, command):
    outcome = cli((command if "%" in command else f"{command} %").replace("%", udd_table(3, 12)))
    assert outcome.status == 0
    assert "ideal times (udd:3)" in outcome.out + outcome.err


def test_digits_as_written(cli):
    assert cli(f"order {udd_table(4, 12)} --exact --json").orders["Z"] == 2
    outcome = cli(f"order {udd_table(4, 4)} --json")
    assert (outcome.orders["Z"], outcome.json["times"]["basis"], outcome.json["times"]["near_miss"]) == (
        2,
        "written",
        "udd:4",
    )
    assert cli("order a.csv --tolerance 1e-4 --json").orders["Z"] == 4


def test_integers_and_fractions_never_move():
    assert orders_of(qddsym.from_delays([10**15 + 1, 10**15], "X"))["Z"] == 0
    assert orders_of(written("time,pulse\n500000000001/1000000000000,X\n1,I\n"))["Z"] == 0


def test_recognition_keeps_the_users_pulses():
    times = [float(time) for time in qddsym.qdd(2, 2).times]
    sequence = qddsym.from_times(np.array(times), np.array(list("ZZXZYXZZ")), 1.0)
    assert ("".join(sequence.pulses), sequence.times) == ("ZZXZYXZZ", qddsym.qdd(2, 2).times)
    assert qddsym.orders(sequence)["X"].method == "direct"


def test_coinciding_pulses_merge_with_a_note():
    sequence = qddsym.from_times([1, 1, 2], "XZY", 3)
    assert sequence.pulses == ("Y", "Y")
    assert "merged" in repr(qddsym.orders(sequence))


QASM = """OPENQASM 3.0;
include "stdgates.inc";
qubit[2] q;
h q[0];
delay[100dt] q[0]; x q[0]; delay[200dt] q[0]; x q[0]; delay[100dt] q[0];
cx q[0], q[1];
delay[50dt] q[0]; y q[0]; delay[50dt] q[0];
delay[10dt] q[1]; rx(pi) q[1]; delay[30dt] q[1];
"""


def test_choosing_a_window(cli):
    written(QASM, "a.qasm")
    assert cli("order a.qasm").is_one_error("--qubit")
    assert cli("order a.qasm --qubit 0").is_one_error("--window")
    assert cli("order a.qasm --qubit 0 --window 0 --json").orders == {"X": 0, "Y": 2, "Z": 2}
    assert cli("order a.qasm --qubit 0 --window 1 --json").orders == {"X": 1, "Y": 0, "Z": 1}
    assert qddsym.load("a.qasm", qubit=1, pulse_width=20).times[0] * 3 == 1

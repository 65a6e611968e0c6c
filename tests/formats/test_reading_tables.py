"""Read it whole, or say what was not read: tables, JSON and lists."""

import json
import re
import warnings
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from helpers import ROOT, orders_of, written
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from programs import programs

import qddsym


def pulses_of(source, **options):
    """Each rotation as (centre, qubit, kind, angle, phase), with angles in degrees; and the duration."""
    program = qddsym.load(source, **options).program
    rotations = ((pulse, each) for pulse in program.pulses for each in pulse.rotations)
    found = [(p.centre, p.qubit, r.kind, 180 * r.angle.half_turns, 180 * r.phase.half_turns) for p, r in rotations]
    return found, program.duration


def flips(*times, phases=None):
    return [(time, 0, "xy", 180, phase) for time, phase in zip(times, phases or [0] * len(times))]


ECHO = (flips(100, 300), 400)
TABLES = {
    "phase": ("delay,pulse,phase\n1,X,0\n2,Y,90\n1,I,\n", (flips(1, 3, phases=[0, 180]), 4)),
    "phase alone": ("delay,phase (rad)\n1,1.5708\n2,2*pi/3\n1,\n", (flips(1, 3, phases=[90, 120]), 4)),
    "pi and phase": ("delay,pulse,φ (°)\n1,pi,51.43\n1,I\n", (flips(1, phases=[Fraction(360, 7)]), 2)),
    "angle": ("delay,pulse,angle\n1,X,-90\n1,Z,45\n", ([(1, 0, "xy", 90, 180), (2, 0, "z", 45, 0)], 2)),
    "width": ("delay,pulse,width\n80,X,40\n160,X,40\n80,I,\n", ECHO),
    "start": ("t_start,pulse,duration\n80,X,40\n280,X,40\n400,I,0\n", ECHO),
    "unit": ("delay,unit,pulse\n100,ns,X\n0.2,us,X\n100,ns,I\n", ECHO),
    "repeat": ("delay,pulse,repeat\n1,X,1\n2,X,2\n1,I,\n", (flips(1, 3, 5), 6)),
    "delay after": ("pulse,delay (after pulse)\nI,100\nX,200\nX,100\n", ECHO),
    "row of units": ("τ,pulse\nns,\n100,X\n0.2us,X\n100,\n", ECHO),
    "duration": ("duration,pulse\n100,X\n200,X\n100,I\n", ECHO),
    "no header, delays": ("100,X\n200,X\n100,I\n", ECHO),
    "no header, times": ("100;X\n300;X\n400;I\n", ECHO),
    "labels": ("label,delay,pulse\n#1,100,X\n# 2,200,X\n#3,100,I\n", ECHO),
    "a space in a number": ("delay;pulse\n1\xa0000;X\n1 000;I\n", (flips(1000), 2000)),
    "preparation": ("time,pulse\n50,X/2\n150,X\n350,X\n450,-X/2\n", ECHO),
    "a composite pulse": (
        "delay,pulse\n0,X/2\n0,Y\n0,X/2\n",
        ([(0, 0, "xy", 90, 0), *flips(0, phases=[90]), (0, 0, "xy", 90, 0)], 0),
    ),
    "qubits": ("time,pulse,qubit\n1,X,5\n2,X,7\n4,I,\n", ([*flips(1), (2, 1, "xy", 180, 0)], 4)),
    "qubits in blocks": ("delay,pulse,qubit\n1,X,0\n3,I,0\n2,X,1\n2,I,1\n", ([*flips(1), (2, 1, "xy", 180, 0)], 4)),
    "JSON": ('{"delays": [1, 2, 1], "pulses": "XX", "phases": [0, 90]}', (flips(1, 3, phases=[0, 90]), 4)),
    "JSON repeated": ('{"delays": [1, 1], "pulses": "X", "repeat": 2}', (flips(1, 3), 4)),
    "JSON records": ('{"duration": 400, "pulses": [{"time": 100, "axis": "x"}, {"time": 300, "axis": "x"}]}', ECHO),
}


@pytest.mark.parametrize("name", TABLES)
def test_what_a_table_says_is_read(name):
    text, expected = TABLES[name]
    assert pulses_of(written(text)) == expected


@pytest.mark.parametrize(
    ("names", "angle", "phase"),
    [
        ("X Xp +X x_pi pi_x πx X180 180x Rx(pi) X(π) pi", 180, 0),
        ("Xm -X X- Xb Xbar X̄ mX X_minus X-180", 180, 180),
        ("Yb Ym −Y pi_-y", 180, 270),
        ("X/2 X90 sx pi/2_x (pi/2)x X(pi/2) pi/2", 90, 0),
        ("-Y/2 Y90m", 90, 270),
    ],
)
def test_the_names_of_pulses(names, angle, phase):
    for name in names.split():
        assert pulses_of(qddsym.from_delays([1, 1], [name]))[0] == [(1, 0, "xy", angle, phase)], name


def test_a_qubit_of_a_table():
    written("time,pulse,qubit\n100,X,0\n300,X,0\n200,X,1\n400,X,1\n400,I,0\n")
    assert pulses_of("a.csv", qubit=0) == ECHO
    assert pulses_of("a.csv", qubit=1) == (flips(200, 400), 400)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("delay,pulse,amplitude\n1,X,0.5\n1,I,\n", '"amplitude" are not read'),
        ("delay,pulse,\n1,X,90\n1,I\n", "number 3 are not read"),
        ("repeat 4 times\ndelay,pulse\n1,X\n1,I\n", "above the header"),
        ("delay,pulse\n1,X\n# 2,X\n1,I\n", "skipped as comments"),
        ("pulse,delay\nX,1\nX,1\n", "before its row's pulse"),
        ("time,pulse\n1,X\n2,I\n3,I\n", "are not ends"),
        ("delay,phase (rad)\n1,3.14\n1,\n", "3.14 as pi"),
        ("delay,phase\n1,1.5707963\n1,\n", "in degrees"),
        ("delay,pulse\n1.500,X\n20,I\n", "decimal point"),
        ('{"delays": [1, 1], "pulses": "X", "gain": 0.5}', '"gain" are not read'),
    ],
)
def test_what_is_not_read_is_said(text, said):
    assert said in " ".join(qddsym.load(written(text)).notes)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ('delay,pulse,note\n1,X,"5 inch\n2,X,ok\n1,I,end\n', ["row 2", "quote"]),
        ('delay,pulse,note\n1,X,"5 inch\n2,X,ok\n1,I,"end"\n', ["row 2", "quote"]),
        ("delay,pulse\n1,X\n2,X\n#DIV/0!,\n", ["row 4", "#DIV/0!"]),
        ("delay,pulse\n1,X\n#N/A\n", ["row 3", "#N/A"]),
        ("delay\tpulse\n500\tX\n1.000\tX\n500\tI\n", ["row 3", "1.000"]),
        ("delay,pulse\n1,X\n1,\n1,I\n", ["row 3", "pulse is missing"]),
        ("delay,pulse,angle\n1,X/2,180\n", ["row 2", "angle column"]),
        ("delay,pulse,phase (gon)\n1,X,0.25\n", ["unknown unit"]),
        ("time,pulse,repeat\n1,X,2\n2,I,\n", ["row 2", "repeat"]),
        ("delay,pulse,repeat\n1,X,9999999999\n", ["limit"]),
        ("delay,pulse,angle\n1,XX,90\n", ["one qubit"]),
        ("delay,pulse,phase\n1,X,pi*pi\n", ["row 2", "not an angle"]),
        ('{"times": [1, 3, 4], "pulses": "XXI", "duration": 8}', ["duration", "ends at 4"]),
        ('{"delays": [1, 1], "pulses": "X", "duration": 8}', ["duration", "ends at 2"]),
        ('{"delays": [1, 1], "pulses": "X", "Pulses": "Y"}', ["twice"]),
    ],
)
def test_what_cannot_be_read_is_refused(cli, text, parts):
    assert (outcome := cli(f"order {written(text)}")).is_one_error("a.csv", *parts), outcome


def test_a_formula_with_no_stored_value(cli):
    book = openpyxl.Workbook()
    for row in (["delay", "pulse"], [1, "X"], ["=2*A2", "=B2"], [1, "I"]):
        book.active.append(row)
    book.save("a.xlsx")
    assert cli("order a.xlsx").is_one_error("row 3", "formula")


def test_too_many_rows_are_refused_before_they_are_read(cli):
    written("delay,pulse\n" + "oops,X\n" * 1_100_000)
    assert cli("order a.csv").is_one_error("limit")


INPUTS = [text for text, _ in TABLES.values()] + [
    "delay,time,pulse\n1,1,X\n2,3,Y\n1,4,I\n",
    '{"duration": 4, "offsets": [1, 3], "rabi_rotations": [3.14, 3.14], "azimuthal_angles": [0, 1], "detuning_rotations": [0, 0]}',
    "OPENQASM 3;\nqubit q;\nconst duration t = 7ns;\nfor int i in [0:2] {\ndelay[t] q;\nx q;\ndelay[2*t] q;\nrx(pi/1) q;\n}\n",
    "OPENQASM 3;\nqubit[2] q;\ndelay[4ns] q[0];\nU(pi,0,pi) q[0];\ndelay[9ns] q[1];\nbarrier q;\ny q[0];\ndelay[5ns] q[0];\n",
]
_ALTERABLE = re.compile(r"(?<![\w.#])(?<!OPENQASM )(?<!qubit\[)[0-9]+(?:\.[0-9]+)?|\b[XYxy]\b")


def outcome_of(text):
    try:
        loaded = qddsym.load(written(text))
    except qddsym.InputError:
        return "refused", ()
    return loaded.program, loaded.notes


@settings(max_examples=400)
@given(st.sampled_from(INPUTS), st.integers(0, 99), st.sampled_from(["3", "7", "11", "0.5", "1000"]))
def test_altering_a_number_or_a_pulse_changes_the_program_or_is_remarked(text, which, number):
    places = list(_ALTERABLE.finditer(text))
    place = places[which % len(places)]
    new = place[0].translate(str.maketrans("XYxy", "YXyx")) if place[0].isalpha() else number
    if new != place[0]:
        program, notes = outcome_of(text)
        other, other_notes = outcome_of(text[: place.start()] + new + text[place.end() :])
        assert program != "refused"
        is_preparation = text[place.end() :].startswith("/2")
        remark = "not read|only compared" + "|are left out" * is_preparation
        assert other != program or other_notes != notes or re.search(remark, " ".join(notes))


@given(programs(), st.sampled_from(["a.csv", "a.json"]))
def test_a_program_reads_back_whole(program, name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        qddsym.export(program, name)
    assert qddsym.load(name).program == program or program.is_plain


@given(programs())
def test_a_program_reads_back_from_qasm(program):
    assume(not program.is_plain)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        text = qddsym.export(program, format="qasm", duration=f"{8 * program.duration}ns")
    assert qddsym.load(text).program.lasting(program.duration, None) == program


def bb1():
    return qddsym.from_delays(
        [0] * 4, angles=[180, 180, 360, 180], phases=[0, "acos(-1/4)", "3*acos(-1/4)", "acos(-1/4)"]
    )


@pytest.mark.parametrize("name", ["a.csv", "a.json", "a.qasm"])
def test_arc_cosines_read_back(name):
    qddsym.export(bb1(), name)
    assert qddsym.load(name).pulses == bb1().pulses
    assert orders_of(name, against="flip") == {"X": 2, "Y": 2, "Z": 3}


@pytest.mark.parametrize("name", ["program.csv", "program.json", "program.qasm"])
def test_program_files_of_version_2_open(name):
    expected = qddsym.from_delays(
        [10, 20, 30, 10], ["X", "Z", "frame"], phases=[30, 0, 0], angles=[90, 180, 45], widths=[4, 8, None]
    )
    sample = ROOT / "tests" / "version2" / name
    assert qddsym.load(sample).pulses == expected.pulses
    written("".join(f" {line} \r\n" for line in sample.read_text().splitlines()), name)
    assert qddsym.load(name).pulses == expected.pulses


def test_a_witness_that_is_only_rounding_is_called_so(cli):
    """Uhrig's times, as a slightly unconverged optimiser would publish them."""
    times = [float(time) + 3e-14 * (-1) ** k for k, time in enumerate(qddsym.udd(4).times)]
    written("time,pulse\n" + "".join(f"{time:.16f},X\n" for time in times) + "1,I\n")
    outcome = cli("order a.csv --exact --noise Z --json")
    assert (outcome.orders, outcome.json["effective_orders"]) == (
        {"Z": 0},
        {"Z": {"order": 4, "status": "numerical", "or_more": False}},
    )
    assert "(numerical, not proved): Z 4" in cli("order a.csv --exact --noise Z").out
    written("delay,pulse\n0.3333,X\n0.6667,I\n")
    assert "effective_orders" not in cli("order a.csv --json").json


def test_residuals_go_on_until_something_shows():
    times = [float(time) + 1e-15 * k for k, time in enumerate(qddsym.udd(8).times)]
    result = qddsym.residuals(qddsym.from_times(times, "X" * 8, 1, exact=True), noise="Z")
    assert (result.effective_order("Z"), len(result.rows["Z"])) == (8, 9)


def test_plain_sequences_are_still_written_in_version_1():
    Path("a.csv").write_text("time,pulse\n1,X\n4,I\n")
    assert json.loads(qddsym.export("a.csv", format="json"))["version"] == 1


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("delay,pulse,enabled\n1,X,yes\n2,X,no\n1,I,yes\n", "enabled"),
        ("delay,pulse,note\n1,X,first\n2,X,only 90\n1,I,\n", "note"),
        ("delay,pulse,note\n1,X,first\n2,X,second\n1,I,\n", None),
        ('{"delays": [1, 2, 1], "pulses": "XX", "reversed": false, "comment": "mine"}', "reversed"),
    ],
)
def test_unread_words_are_named_unless_they_are_only_remarks(text, named):
    notes = [note for note in qddsym.load(written(text)).notes if "not read" in note]
    assert [note.split('"')[1::2] for note in notes] == [[named]] * bool(named)

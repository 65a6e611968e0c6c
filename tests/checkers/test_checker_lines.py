"""What the checkers say."""

import json
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from helpers import changed

import qddsym
from qddsym import checker, pulse_checker

UNCHECKED = "; it states, unchecked, that "
QUESTIONS = {
    "nested": lambda: qddsym.orders("qdd:1,2"),
    "weak": lambda: qddsym.orders("nudd:1,1,1", noise="ZI,IX", weak_coupling=True),
    "listed": lambda: qddsym.orders(qddsym.from_delays([1, 3, 2], "XXI"), noise="Z"),
    "ideal times": lambda: qddsym.orders(qddsym.from_times([0.1464466094, 0.5, 0.8535533906], "XXX", 1), noise="Z"),
    "moved": lambda: qddsym.orders(qddsym.from_delays([1, 1], "XX", angles=3.1416, radians=True), noise="Z"),
    "flip": lambda: qddsym.orders("xy8", against="flip"),
    "any width": lambda: qddsym.orders("hahn", against="detuning", shape="square"),
    "fixed width": lambda: qddsym.orders("xy4", against="detuning", shape="square", pulse_width="1/50"),
    "centres": lambda: qddsym.orders(qddsym.from_times([1, 3], "XX", 4), against="detuning", shape="square"),
    "own widths": lambda: qddsym.orders(
        qddsym.from_delays([1, 1], "XX", widths=[1, 2]), against="flip", shape="square"
    ),
    "one drive": lambda: qddsym.orders(
        qddsym.from_delays([4, 4], "XX", widths=[1, 2], angles=[90, 180]), against="flip", shape="square"
    ),
    "edd": lambda: qddsym.orders("edd", against="detuning", pulse_width="1/50"),
    "plain edd": lambda: qddsym.orders("edd", against="detuning"),
    "weak bath": lambda: qddsym.orders("hahn", against="flip,bath", noise="Y,Z", weak_coupling=True),
    "moved phase": lambda: qddsym.orders(qddsym.from_delays([1, 1], phases=[0, 3.1416], radians=True), against="flip"),
    "ideal pulses": lambda: qddsym.orders(qddsym.from_times([0.3333333333, 0.6666666667], "XX", 1), against="flip"),
}
LINES = {
    "nested": "qdd:1,2: X 1 (nested), Y 1 (nested), Z 2 (nested)",
    "weak": "nudd:1,1,1, noise IX,ZI, weak coupling: IX 1 (nested), ZI 1 (nested)",
    "listed": "the listed 3 intervals, noise Z: Z 1 (direct); "
    "it states, unchecked, that these are the times of its source",
    "ideal times": "nested:X3, with a last pulse that makes the net Pauli X and affects no order, noise Z: Z 3 "
    "(nested); it states, unchecked, that these are ideal times, 6.8e-12 from its source",
    "moved": "nested:X1, with a last pulse that makes the net Pauli I and affects no order, noise Z: Z 1 "
    "(nested); it states, unchecked, that these are the times of its source and that its source's "
    "rounded angles were moved to exact ones",
    "flip": "xy8, against flip, instant pulses: X 2, Y 2, Z all orders",
    "any width": "hahn, against detuning, square pulses, at least these orders for every width, and exactly these"
    " for all but finitely many: X 1, Y 0, Z at least 5",
    "fixed width": "xy4, against detuning, square pulses of width 1/50 of the free time: X 2, Y 2, Z 1",
    "centres": "the listed 2 rotations, against detuning, square pulses, at least these orders for every width "
    "that fits, and exactly these for all but finitely many: X 1, Y at least 6, Z 2; it states, "
    "unchecked, that these are the times of its source",
    "own widths": "the listed 2 rotations, against flip, square pulses of the listed widths: X 0, Y all orders, Z "
    "all orders; it states, unchecked, that these are the times of its source",
    "one drive": "the listed 2 rotations, against flip, square pulses of width 1/4 of the free time: X 0, Y all "
    "orders, Z all orders; it states, unchecked, that these are the times of its source",
    "edd": "edd, against detuning, instant pulses at the centres of widths of 1/50 of the free time: X all "
    "orders, Y all orders, Z all orders",
    "plain edd": "edd, against detuning, instant pulses: X all orders, Y all orders, Z all orders",
    "weak bath": "hahn, against flip and bath (Y,Z), instant pulses, weak coupling: X 0, Y 1, Z 1",
    "moved phase": "the listed 2 rotations, against flip, instant pulses: X all orders, Y all orders, Z all orders;"
    " it states, unchecked, that these are the times of its source and that its source's rounded "
    "angles were moved to exact ones",
    "ideal pulses": "the listed 2 rotations, against flip, instant pulses: X 0, Y all orders, Z all orders; it "
    "states, unchecked, that these are ideal times near those of its source",
}


@cache
def certificate_of(name):
    return QUESTIONS[name]().certificate()


def judged(certificate):
    return (pulse_checker if "steps" in certificate else checker).judge(certificate)


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_line_names_every_condition(name):
    assert judged(certificate_of(name)) == (0, LINES[name])


@pytest.mark.parametrize("name", ["nested", "flip"])
def test_a_span_is_quoted_and_shortened(name):
    line = judged({**certificate_of(name), "span": "\x1b" + "a" * 400})[1]
    assert line.endswith(f"{UNCHECKED}it was read from '\\x1b{'a' * 299}'")


def test_levels_with_no_spec_are_named():
    line = checker.judge(changed(certificate_of("nested"), {"sequence.spec": None}))[1]
    assert line.startswith("nested:Z1,X2, with a last pulse that makes the net Pauli I and affects no order: ")


@pytest.mark.parametrize(("length", "ending"), [(94, "I: "), (95, "I... (shortened; 95 intervals): ")])
def test_a_long_name_is_marked_as_shortened(length, ending):
    assert ending in checker.judge(by_spec("slots:" + "I" * length))[1]


@cache
def by_spec(spec):
    return qddsym.orders(spec).certificate()


@pytest.mark.parametrize(("module", "name"), [(checker, "nested"), (pulse_checker, "flip")])
def test_the_command_line(module, name, capsys):
    def run(*files):
        return module.main(list(files)), *capsys.readouterr()

    good, script = certificate_of(name), Path(module.__file__).name
    files = {
        "good": good,
        "bad": {**good, "overall": 9},
        "later": {**good, "version": 2},
        "true": {**good, "version": True},
    }
    for file, content in {**files, "list": [], "empty": {"format": module.FORMAT, "version": 1}}.items():
        Path(file).write_text(json.dumps(content))
    Path("wide\x1b").write_text(json.dumps(good), encoding="utf-16")
    assert run("wide\x1b")[1].startswith("VERIFIED 'wide\\x1b': ")
    Path("twice").write_text('{"a": 1, "a": 1}')
    verified = f"VERIFIED good: {LINES[name]}\n"
    assert run("good") == (0, verified, "")
    assert run("bad", "good") == (1, f"REFUSED bad: wrong overall order\n{verified}", "")
    assert run("empty")[1].startswith("REFUSED empty: a field is missing or malformed (KeyError: '")
    assert run() == (2, "", f"Usage: python {script} CERTIFICATE...\n")
    for file, reason in {
        "later": "its format version is not 1; a later qddsym may read it",
        "true": "its format version is not 1; a later qddsym may read it",
        "list": "it is not a qddsym certificate" + " about pulse errors" * (module is pulse_checker),
        "twice": "it is not whole JSON (a key is repeated)",
        "missing": "No such file or directory",
    }.items():
        assert run(file) == (2, "", f"UNREADABLE {file}: {reason}\n")


def test_the_other_checker_is_named():
    assert checker.judge(certificate_of("flip")) == (2, "it is for pulse_checker.py")
    assert checker.judge({"format": "other"}) == (2, "it is not a qddsym certificate")


@pytest.mark.parametrize(("module", "name"), [(checker, "nested"), (pulse_checker, "flip")])
def test_running_out_of_memory_is_no_verdict(module, name, monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(module, "check", fail)
    assert module.judge(certificate_of(name)) == (2, "there is not enough memory to check it")


@pytest.mark.parametrize(("module", "name"), [(checker, "listed"), (pulse_checker, "flip")])
def test_long_work_is_announced_on_standard_error(module, name, monkeypatch, capsys):
    monkeypatch.setattr(module, "PRODUCTS_IN_A_SECOND", 1)
    Path("c.json").write_text(json.dumps(certificate_of(name)))
    assert module.main(["c.json"]) == 0
    assert capsys.readouterr().err.startswith("This check should take about ")


@pytest.mark.parametrize("module", [checker, pulse_checker])
@pytest.mark.parametrize(
    ("seconds", "text"), [(5, None), (6, "6 seconds"), (7200, "7,000 seconds"), (7201, "2 hours"), (36_000, "10 hours")]
)
def test_the_announced_time_has_one_digit(module, seconds, text):
    lines = []
    module.announce_seconds(seconds, lines.append)
    assert lines == [f"This check should take about {text}."] * bool(text)


@pytest.mark.parametrize("module", [checker, pulse_checker])
def test_a_limit_is_reached_before_it_is_passed(module):
    module.announce_seconds(11 * module.SECONDS_IN_A_YEAR - 1, print)
    with pytest.raises(module.Unreadable, match=r"^it is over the limit of 10 for years of work$"):
        module.announce_seconds(11 * module.SECONDS_IN_A_YEAR, print)


@pytest.mark.parametrize("name", ["fixed width", "edd"])
def test_a_width_is_a_share_of_the_free_time_in_any_unit(name):
    def tripled(steps):
        return [{**step, "length": str(3 * Fraction(step["length"]))} for step in steps]

    assert judged(changed(certificate_of(name), {"steps": tripled})) == (0, LINES[name])


def test_a_frame_change_has_no_say_in_the_width():
    turn = {"length": "0", "widths": "0", "axis": ["0", "0", "1"], "angle": "2", "driven": False}
    changes = {"spec": None, "steps": lambda steps: [*steps, turn]}
    assert "of width 1/50" in judged(changed(certificate_of("fixed width"), changes))[1]


def test_noise_is_named_unless_it_has_every_letter():
    assert "noise IX,IY,IZ,XI,XX,YI,ZI,ZZ: " in judged(with_most_letters())[1]


@cache
def with_most_letters():
    return qddsym.orders("nudd:0,0,0", noise="IX,IY,IZ,XI,XX,YI,ZI,ZZ").certificate()

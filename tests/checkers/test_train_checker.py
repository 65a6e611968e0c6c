"""The checker's short route for trains of like pulses, against its whole expansion."""

import json
from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from helpers import changed

import qddsym
from qddsym import pulse_checker
from qddsym.pulse_checker import Monomial

SPECS = ["hahn", "xx", "xpxm", "xy4", "edd", "ur:6", "phases:30,0,90", "phases:10,100", "phases:0,120,0"]


@cache
def real(spec, against="flip,detuning", shape="square"):
    return json.loads(json.dumps(qddsym.orders(spec, against=against, shape=shape).certificate()))


def lowest(monomials):
    return {each for each in monomials if each.degree == min(other.degree for other in monomials)}


def blind(certificate):
    nothing = {"order": None, "status": "at least", "lower": 0}
    return pulse_checker.read_certificate(changed(certificate, {"orders": dict.fromkeys("XYZ", nothing)}))


def by_the_short_route(certificate):
    return pulse_checker.square_train_monomials(certificate, pulse_checker.root_order_for(certificate, []), 3, print)


@pytest.mark.parametrize("spec", [*SPECS, "xy8", "kdd"])
def test_it_finds_the_engines_lowest_terms_for_any_shape(spec):
    result, certificate = qddsym.orders(spec, shape="any"), real(spec, shape="any")
    found = pulse_checker.train_monomials(list(map(Fraction, certificate["phases"])), 9, print)
    for error, entry in result.items():
        assert lowest(found[error]) == {pulse_checker.read_shape_monomial(str(term.monomial)) for term in entry.terms}
    assert max(each.degree for own in found.values() for each in own) <= 10 and pulse_checker.judge(certificate)[0] == 0


GAPS = {
    "as they are": {},
    "uneven ends": {"steps.0.widths": "1", "steps": lambda steps: [*steps[:-1], {**steps[-1], "widths": "-1"}]},
    "no gaps": {"steps": lambda steps: [step if "axis" in step else {**step, "length": "0"} for step in steps[:-1]]},
}


@pytest.mark.parametrize(("spec", "gaps"), [*product(SPECS[:4], GAPS), *product(SPECS[4:7], ["as they are"])])
def test_it_finds_the_lowest_terms_of_square_pulses(spec, gaps):
    certificate = blind(changed(real(spec), GAPS[gaps]))
    algebra = pulse_checker.Algebra(pulse_checker.root_order_for(certificate, []), 3, False)
    series, found = pulse_checker.error_series(certificate, algebra), by_the_short_route(certificate)
    for error in "XYZ":
        assert lowest([each for each in found[error] if each.degree <= 3]) == lowest(series.monomials(error))


@pytest.mark.parametrize(
    "changes",
    [
        {"steps.2.length": "1/5"},
        {"steps.4.length": "1/5"},
        {"steps.6.length": "1/5"},
        {"steps.6.widths": "1"},
        {"steps.0.length": "1/5"},
        {"steps.0.widths": "1"},
        {"steps.8.widths": "1"},
        {"steps.3.widths": "0", "steps.3.length": "1/9"},
        {"steps.3.axis": ["0", "0", "1"]},
        {f"steps.{k}.angle": "1/2" for k in (1, 3, 5, 7)},
        {f"steps.{k}.driven": False for k in (1, 3, 5, 7)},
        {"steps": lambda steps: [{**steps[1], "length": "1/8", "widths": "0"}, *steps[1:]]},
        {"shape": "instant"},
        {"against": ["flip"]},
        {"against": ["flip", "detuning", "bath"], "noise": ["Z"]},
    ],
    ids=lambda changes: ",".join(changes),
)
def test_anything_else_gets_the_whole_expansion(changes):
    assert by_the_short_route(blind(real("xy4"))) and by_the_short_route(blind(changed(real("xy4"), changes))) is None


def test_without_flip_error_it_keeps_only_the_detuning():
    assert lowest(by_the_short_route(blind(real("xy4", "detuning")))["Z"]) == {Monomial(detuning=2)}
    assert pulse_checker.judge(real("xy8", "detuning"))[0] == 0


def test_a_deep_train_needs_no_expansion(monkeypatch):
    monkeypatch.setattr(pulse_checker, "error_series", None)
    assert pulse_checker.judge(real("ur:20"))[0] == 0


@pytest.mark.parametrize("error", "XYZ")
def test_one_order_too_many_is_refused(error):
    true = real("kdd", shape="any")
    claim = {"order": None, "status": "at least", "lower": true["orders"][error]["order"]}
    for extra in (0, 1):
        certificate = changed(true, {f"orders.{error}": {**claim, "lower": claim["lower"] + extra}})
        assert pulse_checker.judge(certificate | {"overall": None if error == "Z" else 5})[0] == extra


def test_the_line_names_the_train_and_its_origin():
    certificate = changed(real("xx", shape="any"), {"spec": None, "span": "a window", "phases.1": "-2"})
    assert pulse_checker.judge(certificate)[1] == (
        "2 equally spaced pulses with the listed phases, against any error that each pulse repeats and that turns with "
        "the pulse's phase, pulses of any shape: X 0, Y 1, Z 1; it states, unchecked, that it was read from 'a window'"
    )
    assert pulse_checker.judge(changed(real("kdd", shape="any"), {"phases.0": "13/6"}))[0] == 0


def test_the_limits_and_the_time_of_a_train(monkeypatch):
    certificate = real("xx", shape="any") | {"spec": None}
    assert "for the root order" in pulse_checker.judge(certificate | {"phases": ["1/4201"]})[1]
    assert "for steps" in pulse_checker.judge(certificate | {"phases": ["0"] * 200_001})[1]
    monkeypatch.setattr(pulse_checker, "PRODUCTS_IN_A_SECOND", 7)
    for deep in (real("ur:8", shape="any"), real("ur:8")):
        assert pulse_checker.judge(deep, (lines := []).append)[0] == 0
        assert lines == ["This check should take about 200 seconds."]

"""Faults that only a near miss reveals, and the constants, which the mutation run leaves alone."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import forger
import pytest
from near_misses import NEAR_MISSES

import qddsym
from qddsym import checker, existence_checker, pulse_checker

MODULES = {"checker": checker, "existence_checker": existence_checker, "pulse_checker": pulse_checker}
FAULTS = [
    ("checker", "length <= claims.get(kind, 0)", "length <= min(4, claims.get(kind, 0))"),
    ("checker", "NEVER = 2**60", "NEVER = 64"),
    ("existence_checker", "any(coefficient(word).terms)", "any(coefficient(word).terms[:2])"),
    ("existence_checker", "sum(map(mul, map(abs, row), drift))", "abs(sum(map(mul, row, drift)))"),
    ("pulse_checker", "max(status for status, _ in verdicts)", "verdicts[-1][0]"),
    ("pulse_checker", "left.word + right.word", "right.word + left.word"),
]


def verdicts(module, kind):
    return {(module.judge(true)[0], module.judge(false)[0]) for true, false in kind(module)}


@pytest.mark.parametrize(("name", "kind"), [(name, kind) for name, own in NEAR_MISSES.items() for kind in own])
def test_each_twin_verifies_and_each_near_miss_is_refused(name, kind):
    assert verdicts(MODULES[name], kind) == {(0, 1)}


@pytest.mark.parametrize(("name", "right", "wrong"), FAULTS)
def test_a_seeded_fault_in_a_copy_that_runs_alone_is_caught(name, right, wrong):
    source = Path(MODULES[name].__file__).read_text(encoding="utf-8")
    assert source.count(right) == 1
    Path("faulty.py").write_text(source.replace(right, wrong), encoding="utf-8")
    faulty = forger.load(Path("faulty.py"))
    assert any(verdicts(faulty, kind) != {(0, 1)} for kind in NEAR_MISSES[name])


def test_upper_bounds_are_rounded_up():
    assert Fraction(checker.UPWARDS.divide(1, 3)) > Fraction(1, 3)
    assert Fraction(checker.UPWARDS.multiply(Decimal(10**30 + 1), Decimal(10**30 + 1))) > (10**30 + 1) ** 2
    assert checker.UPWARDS.power(Decimal(2), checker.LIMITS["bits in a norm bound"]).is_finite()


def test_the_constants_leave_room_for_the_limits():
    assert checker.LIMITS["letters in a witness"] < checker.NEVER
    limits = pulse_checker.LIMITS
    assert 2 * limits["the degree of the field"] <= pulse_checker.BASE > limits["the degree of a term"]
    cyclic = {(1, 2), (2, 3), (3, 1)}
    assert {(a, b) for a in (1, 2, 3) for b in (1, 2, 3)} - cyclic == pulse_checker.NEGATIVE_PRODUCTS


@pytest.mark.parametrize("denominator", [10**30, 10**100])
def test_a_true_certificate_with_a_large_denominator_verifies(denominator):
    delays = [f"1/4 + sqrt(2)/{denominator}", "1/2", f"1/4 - sqrt(2)/{denominator}"]
    result = qddsym.orders(qddsym.from_delays(delays, "XX"), noise="Z")
    assert result["Z"].order == 1 and checker.judge(result.certificate())[0] == 0


@pytest.mark.parametrize("module", MODULES.values())
def test_a_name_cannot_pass_for_a_verdict(module, capsys):
    module.main(["a.json: udd:9: Z 9", "plain.json"])
    first, second = capsys.readouterr().err.splitlines()
    assert first.startswith("UNREADABLE 'a.json: udd:9: Z 9': ") and second.startswith("UNREADABLE plain.json: ")


def test_a_deviation_is_rounded_up():
    certificate = qddsym.orders("udd:1").certificate() | {"times": {"basis": "ideal", "deviation": 1.41e-9}}
    assert "1.5e-09 from its source" in checker.judge(certificate)[1]

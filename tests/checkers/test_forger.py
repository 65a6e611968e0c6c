"""Whatever verifies must be true."""

import forger
import pytest

from qddsym import checker, existence_checker, pulse_checker


@pytest.mark.parametrize("module", [checker, pulse_checker, existence_checker])
def test_no_false_certificate_verifies(module):
    outcomes = list(forger.attempts(module, range(400)))
    assert [(seed, line, false) for seed, _, line, false in outcomes if false] == []
    assert 30 < sum(status == 0 for _, status, _, _ in outcomes) < 300


@pytest.mark.parametrize(
    ("module", "requirement"),
    [
        (checker, "count"),
        (checker, "nested rule"),
        (checker, "vanishing"),
        (pulse_checker, "shape"),
        (pulse_checker, "named gaps"),
        (pulse_checker, "all orders"),
        (pulse_checker, "named phases"),
        (pulse_checker, "finite order"),
        (existence_checker, "contraction"),
        (existence_checker, "root"),
        (existence_checker, "witness value"),
        (existence_checker, "distance"),
    ],
)
def test_the_forger_gets_through_a_hole(module, requirement, monkeypatch):
    require = module.require
    monkeypatch.setattr(module, "require", lambda name, *rest: name == requirement or require(name, *rest))
    assert any(false for *_, false in forger.attempts(module, range(1000)))

from functools import cache
from itertools import product

import pytest
from helpers import orders_of
from hypothesis import given
from hypothesis import strategies as st

import qddsym

MOST = 24


@cache
def every_small_nesting():
    """Pulse count, shortest interval and orders of every one-qubit nesting with up to 4 levels and MOST intervals."""
    found = []
    for count in range(1, 5):
        for orders in product(range(1, 6), repeat=count):
            if qddsym.nested(*(("X", order) for order in orders)).interval_count <= MOST:
                for axes in product("XYZ", repeat=count):
                    sequence = qddsym.nested(*zip(axes, orders))
                    found.append((sequence.pulse_count, float(sequence.intervals[0]), orders_of(sequence)))
    return found


@given(st.tuples(*[st.integers(0, 3)] * 3).filter(any), st.sampled_from([None, 0.03]))
def test_no_small_nesting_does_better(request, shortest):
    wanted = dict(zip("XYZ", request))
    fitting = [
        pulses
        for pulses, interval, orders in every_small_nesting()
        if interval >= (shortest or 0) and all(orders[error] >= order for error, order in wanted.items())
    ]
    result = qddsym.design(wanted, min_interval=shortest)
    assert result.optimal and all(result.orders[error].order >= order for error, order in wanted.items())
    assert result.sequence.pulse_count <= min(fitting, default=10**6)
    assert float(min(result.sequence.intervals)) == pytest.approx(result.shortest_interval)
    assert result.shortest_interval >= (shortest or 0)


def test_the_winner_and_the_runners_up(cli):
    content = cli("design --order X=3,Y=3,Z=7 --json --certificate c.json").json
    assert qddsym.load(content["sequence"]).pulse_count == content["pulse_count"] == 28
    for other in content["runners_up"]:
        assert qddsym.load(other["sequence"]).pulse_count == other["pulse_count"] >= 28
        assert cli(f"order {other['sequence']} --expect X=3,Y=3,Z=7").status == 0
    assert content["runners_up"] and qddsym.verify("c.json")


def test_noise_and_several_qubits():
    assert qddsym.design(4, noise="Z").sequence.pulse_count == 4
    result = qddsym.design(2, noise="ZI,IZ,ZZ")
    assert (result.sequence.qubits, result.orders.overall, result.sequence.pulse_count) == (2, 2, 6)


def test_a_pulse_budget_alone():
    assert qddsym.design(max_pulses=8, noise="Z").orders.overall == 8


def test_an_impossible_request_says_why(cli):
    assert cli("design --order 5 --max-pulses 10").is_one_error("at most 10 pulses", "36 pulses")
    assert cli("design --order 5 --min-interval 200ns --duration 1us").is_one_error("no interval under 0.2")


def test_a_search_cut_short_is_not_called_best(cli):
    outcome = cli("design --order 4 --qubits 3 --budget 0.05 --json")
    assert (outcome.status, outcome.json["optimal"], outcome.json["overall"] >= 4) == (3, False, True)

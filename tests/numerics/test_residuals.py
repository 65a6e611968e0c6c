from math import sqrt

import pytest
from helpers import all_words, from_steps, steps, type_of
from hypothesis import given, settings

import qddsym
from qddsym.numerics import square_sums


def check(sequence, depth, weak=False):
    result = qddsym.residuals(sequence, max_length=depth, digits=10, weak_coupling=weak)
    for error, rows in result.rows.items():
        for row in rows:
            words = [w for w in all_words(row.length) if type_of(w) == error and not (weak and len(w.strip("0")) > 1)]
            values = {word: float(qddsym.coefficient(sequence, word)) for word in words}
            assert float(row.rss) == pytest.approx(sqrt(sum(x * x for x in values.values())), rel=2e-9, abs=0)
            if row.largest_word:
                assert float(row.largest_value) == pytest.approx(values[row.largest_word], rel=2e-9, abs=0)
                assert abs(values[row.largest_word]) == pytest.approx(max(map(abs, values.values())), rel=1e-9, abs=0)
    return result


@settings(max_examples=10)
@given(steps)
def test_against_every_word(pairs):
    for weak in (False, True):
        rows = check(from_steps(pairs), 3, weak).rows["X"]
        assert [row.largest_word is None for row in rows] == [row.rss == "0" for row in rows]


def test_irrational_lengths():
    assert check(qddsym.qdd(1, 4), 4).rows["Z"][3].largest_word


def test_sums_by_the_kernel_where_words_are_too_many(monkeypatch):
    monkeypatch.setattr(square_sums, "SPARE_SECONDS", 0)
    monkeypatch.setattr(square_sums.SquareSums, "_listing_seconds", lambda self, depth: 100 * max(0, depth - 1))
    assert check(qddsym.qdd(1, 4), 4).rows["Z"][3].largest_word is None


def test_the_effective_order_is_labelled_numerical(cli):
    result = qddsym.residuals(qddsym.from_delays([10**40 + 1, 10**40], "X"))
    assert (result.orders["Z"].order, result.effective_order("Z"), result.rows["Z"][0].rss) == (0, 1, "5.00000e-41")
    assert "numerical, not proved" in repr(result)
    assert cli("residuals xy4 --json --threshold 10").json["effective_orders"]["Z"]["status"] == "numerical"


def test_a_clock(cli):
    content = cli("residuals udd:3 --noise Z --grid 1ns --duration 10ns --json").json
    rounded = qddsym.residuals(qddsym.from_times([1, 5, 9], "XXX", 10), noise="Z")
    assert content["residuals"]["Z"][1]["rss"] == rounded.rows["Z"][1].rss != "0"
    assert (content["orders"]["Z"]["order"], content["ideal"]["orders"]["Z"]["order"]) == (1, 3)

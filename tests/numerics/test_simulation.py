import pytest

import qddsym


def test_the_slopes_of_the_open_case(cli):
    assert cli("simulate qdd:3,10 --json").json["slopes"] == pytest.approx({"X": 4, "Y": 4, "Z": 8}, abs=0.05)


def test_a_steep_slope():
    assert qddsym.simulate("udd:23", noise="Z").slopes["Z"] == pytest.approx(24, abs=0.05)


@pytest.mark.parametrize(
    ("spec", "noise"), [("xy8", None), ("cdd:2", None), ("cpmg:3", None), ("nudd:1,2,1,1", "ZI,IZ,XX")]
)
def test_slopes_are_the_orders_plus_one(spec, noise):
    result = qddsym.simulate(spec, noise=noise, seed=5)
    assert result.slopes == pytest.approx({error: entry.order + 1 for error, entry in result.orders.items()}, abs=0.05)
    assert not result.explanations


def test_a_tiny_term_of_low_order_is_found():
    echo = qddsym.from_delays([10**40 + 1, 10**40], "X")
    assert qddsym.simulate(echo, noise="Z").slopes["Z"] == pytest.approx(1, abs=0.05)


def test_disagreements_are_explained():
    small = qddsym.simulate("qdd:3,10", bath=1)
    assert small.slopes["Z"] > 8.5 and "dimension 1" in small.explanations[0]
    assert "T is too large" in qddsym.simulate("qdd:2,2", t_min=5, t_max=50).explanations[0]


def test_the_seed_and_the_couplings_set_the_bath():
    def errors(**options):
        return qddsym.simulate("udd:1", noise="Z", t_min=1e-6, t_max=1e-4, **options).samples[-6]["Z"]

    assert errors(seed=1) == errors(seed=1) != errors(seed=2)
    assert errors(couplings="Z=0.01") == pytest.approx(errors() - 2, abs=1e-3)

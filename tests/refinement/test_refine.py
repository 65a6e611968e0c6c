"""Algebraic lengths, the short sequences, and `refine`."""

import pickle
from fractions import Fraction
from itertools import product
from pathlib import Path

import mpmath
import pytest
from flint import arb
from helpers import ROOT, integral, written

import qddsym
from qddsym.arithmetic.algebraic import root_near
from qddsym.arithmetic.balls import precision
from qddsym.arithmetic.exact import Exact
from qddsym.pauli import Noise
from qddsym.refinement import algebra
from qddsym.refinement.conditions import Conditions
from qddsym.refinement.enclosures import contracted
from qddsym.refinement.results import Refinement
from qddsym.support.tasks import Watch

pytestmark = pytest.mark.filterwarnings("ignore:Rounding has changed")
TIMES = ROOT / "tests/times"


def orders_of(result):
    return [entry.order for entry in result.values()]


def rounded(spec, digits=9):
    return written(qddsym.export(spec, digits=digits), "rounded.csv")


@pytest.mark.parametrize(("order", "pulses", "orders"), [(2, 6, [2, 2, 2]), (3, 14, [3, 4, 3]), (4, 20, [4, 4, 4])])
def test_the_short_sequences(order, pulses, orders):
    result = qddsym.orders(f"short:{order}")
    assert (result.sequence.pulse_count, result.sequence.net_pauli, orders_of(result)) == (pulses, "I", orders)
    assert qddsym.verify(result.certificate())


def test_coefficients_of_algebraic_lengths_are_the_integrals():
    sequence = qddsym.load("short:3")
    lengths = [length.approximation(120) for length in sequence.intervals]
    for word in ("x000", "zxy0", "0z00", "y0000", "xz"):
        by_hand = float(integral(lengths, "XXZXXXYXXXZXXY", word))
        assert float(qddsym.coefficient(sequence, word).decimal(15)) == pytest.approx(by_hand, abs=1e-16)


@pytest.mark.parametrize("format", ["csv", "json"])
def test_an_exact_export_reads_back_equal(format):
    qddsym.export("short:3", f"a.{format}")
    sequence = qddsym.load("short:3")
    assert qddsym.load(f"a.{format}") == sequence == pickle.loads(pickle.dumps(sequence))


@pytest.mark.parametrize(
    ("text", "value", "degree"),
    [
        ("sqrt(1+sqrt(3))", lambda: mpmath.sqrt(1 + mpmath.sqrt(3)), 4),
        ("root(x^3-2, 1.26)", lambda: mpmath.cbrt(2), 3),
        ("root(x^32-x-1, 1.02)", lambda: mpmath.findroot(lambda x: x**32 - x - 1, 1.02), 32),
        ("root(x^3-2, 1.26)+sqrt(2)", lambda: mpmath.cbrt(2) + mpmath.sqrt(2), 6),
    ],
)
def test_roots_in_files(text, value, degree):
    sequence = qddsym.load(written(f'delay,pulse\n1,X\n"1+{text}",X\n"{text}",I\n'))
    assert sequence.field_degree == degree
    assert float(sequence.intervals[2] / sequence.intervals[0]) == pytest.approx(float(value()))
    result = qddsym.orders(sequence, noise="Z")
    assert result["Z"].order == 1 and qddsym.verify(result.certificate())
    assert qddsym.load(written(qddsym.export(sequence), "again.csv")) == sequence


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sqrt(1-sqrt(3))", "negative"),
        ("root(x^2+1, 1)", "no real root"),
        ("root(x^2-2, 0)", "about as near"),
        ("root(x^70-2, 1)", "limit"),
    ],
)
def test_bad_roots(cli, text, cause):
    assert cli("order", written(f'delay,pulse\n1,X\n"{text}",I\n')).is_one_error(cause)


@pytest.mark.parametrize(
    "command",
    [
        "coeff short:3 x000",
        "residuals short:3",
        "simulate short:3",
        "plot short:3 --output a.png",
        "export short:3 --format qasm",
        "table robustness short:3",
        "table leading short:3",
    ],
)
def test_other_commands_take_algebraic_lengths(cli, command):
    assert cli(command).status == 0


def test_the_table_of_short_sequences():
    table = qddsym.table("short")
    assert [row["pulses"] for row in table.rows] == [6, 8, 14, 16, 20, 24]
    sequence = qddsym.load("short:2")
    lengths, words = [length.fraction() for length in sequence.intervals], map("".join, product("0xyz", repeat=3))
    of_type_x = (w for w in words if w.count("x") % 2 != w.count("y") % 2 == w.count("z") % 2)
    size = float(sum(integral(lengths, [*sequence.pulses, "I"], word) ** 2 for word in of_type_x)) ** 0.5
    assert table.rows[0]["size_X"] == pytest.approx(size, rel=2e-3)
    assert table.rows[2]["size_Y"] == 0 < table.rows[2]["next_size_Y"]
    assert all("short:4" in table.render(format) for format in ("text", "latex", "markdown", "csv", "json"))


def test_the_jacobian_is_the_slope_of_the_conditions():
    conditions = Conditions((0, 1, 3, 2, 0), Noise.parse(None, 1), False, {1: 3, 2: 3, 3: 2})
    with precision(300):
        lengths, step = [arb(n) / 17 for n in (2, 5, 3, 6, 1)], arb(2) ** -100
        jacobian = conditions.jacobian(lengths, range(5))
        for k in range(5):
            moved = [length + step * (j == k) for j, length in enumerate(lengths)]
            slopes = (conditions.values(moved) - conditions.values(lengths)) / step
            assert all(abs(slope - jacobian[i, k]) < 1e-25 for i, slope in enumerate(slopes.entries()))


@pytest.mark.parametrize("spec", ["short:3", "short:4", "qdd:2,3", "qdd:3,3"])
def test_refining_a_rounded_sequence_gives_it_back(spec):
    result = qddsym.refine(rounded(spec))
    assert (result.status, result.method, result.sequence.intervals) == (
        "proved",
        "algebra",
        qddsym.load(spec).intervals,
    )
    assert orders_of(result.orders) == orders_of(qddsym.orders(spec))
    assert result.distance < 1e-9 and f"within {result.distance:.1e} " in qddsym.verify(result.certificate()).message


@pytest.mark.parametrize(("name", "weak", "order"), [("spare_2", False, 2), ("spare_3", False, 3), ("weak_8", True, 8)])
def test_contraction(name, weak, order):
    result = qddsym.refine(TIMES / f"{name}.csv", weak_coupling=weak, digits=100)
    assert (result.status, result.method, orders_of(result.orders)) == ("proved", "contraction", [order] * 3)
    assert qddsym.verify(result.certificate()) and result.sequence is None
    lengths = list(map(Fraction, result.lengths))
    assert sum(lengths) == 1 and abs(integral(lengths, result.pulses, "y" + "0" * (order - 1))) < 1e-97
    assert float(integral(lengths, result.pulses, result.orders["Z"].witness)) == pytest.approx(
        float(result.to_json()["witness_values"]["Z"]), rel=1e-5
    )


def test_a_type_without_a_witness_has_at_least_its_order():
    """The solution that this box holds is CPMG, whose order is 2, so no word of length 2 is a witness."""
    sequence = qddsym.from_delays(["0.1234", "0.2468", "0.2500001", "0.2468", "0.1234"], "XXXXI", exact=True)
    conditions = Conditions(sequence.frame_bits, Noise.parse("Z", 1), False, {2: 1})
    box = contracted(conditions, [Fraction(n, 8) for n in (1, 2, 2, 2, 1)], [1, 2], 60, Watch())
    result = Refinement(qddsym.orders(sequence, noise="Z"), Fraction(1), {"Z": 1}, 30)
    result = result.proved_by_contraction(box, box.centres)
    assert result.orders["Z"].bounds_text() == "1 or more"
    assert "Z at least 1" in qddsym.verify(result.certificate()).message


def test_spare_lengths_are_fixed_for_algebra():
    """The conditions of UDD4 are dependent. Under dephasing, the time of the Z pulse is free."""
    delays = ["0.0954915", "0.25", "0.1234567", "0.1855603", "0.25", "0.0954915"]
    result = qddsym.refine(qddsym.from_delays(delays, "XXZXXI", exact=True), noise="Z")
    assert (result.method, orders_of(result.orders)) == ("algebra", [4]) and qddsym.verify(result.certificate())
    assert result.closed_forms()[0] == "(3 - sqrt(5))/8"


def test_a_length_of_high_degree_is_recognised():
    root = root_near((-1, -1, *[0] * 25, 3), Exact(1))
    (degree, bits), value = algebra.THOROUGH[-1], root.approximation(7000)
    assert algebra.recognised([value], degree, bits, Watch()) == [root]
    assert algebra.recognised([value], *algebra.QUICK[0], Watch()) is None


def test_the_three_answers(cli):
    name = rounded("short:3", 4)
    assert cli(f"refine {name} --order 3").status == 0
    refuted = cli(f"refine {name} --order 3 --within 1e-7 --certificate c.json --json")
    assert (refuted.status, refuted.json["status"], refuted.json["lengths"]) == (1, "refuted", None)
    assert cli(f"refine {name} --order 40").status == 1
    undecided = cli(f"refine {name} --order 4 --within 0.2 --output a.csv")
    assert undecided.status == 3 and "Numerically" in undecided.out
    assert not Path("c.json").exists() and not Path("a.csv").exists()


def test_nothing_is_refuted_that_exists():
    name = rounded("short:3", 4)
    distance = qddsym.refine(name, 3).distance
    assert [qddsym.refine(name, 3, within=distance * factor).status for factor in (1, 0.01)] == ["proved", "refuted"]
    assert "larger --within" in qddsym.refine(name, 3, within=distance * 0.8).reason


def test_the_output_is_exact_where_it_can_be(cli):
    assert cli(f"refine {rounded('short:3')} --output a.csv --certificate c.json").status == 0
    assert qddsym.load("a.csv") == qddsym.load("short:3") and cli("verify c.json").status == 0
    assert "decimals" in cli("refine", TIMES / "spare_2.csv", "--output", "b.csv").err
    assert qddsym.refine("b.csv").distance < 1e-28


def test_a_sequence_that_needs_no_change():
    result = qddsym.refine("qdd:7,7")
    assert (result.distance, orders_of(result.orders)) == (0, [7, 8, 7]) and qddsym.verify(result.certificate())


def test_order_suggests_refine(cli):
    assert "qddsym refine" in cli("order", rounded("short:3")).out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("ur:6", "ideal Pauli pulses"),
        ("xy4 --within 0", "positive"),
        ("xy4 --within 2", "fraction of the total"),
        ("xy4 --digits 9999", "limit"),
        ("cpmg:300", "limit of 256"),
        ("xy4 --output a.qasm", ".csv or"),
        ("xy4 --output a.json --certificate a.json", "both name"),
    ],
)
def test_bad_requests(cli, arguments, cause):
    assert cli(f"refine {arguments}").is_one_error(cause)

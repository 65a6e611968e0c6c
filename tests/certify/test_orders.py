from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from helpers import from_steps, integral, levels, orders_by_listing, orders_of, steps, type_of
from hypothesis import given
from hypothesis import strategies as st

import qddsym
from qddsym.certify.direct.prover import DirectProver
from qddsym.certify.witness.finder import PRIME_BITS
from qddsym.pauli import Noise, label
from qddsym.support.tasks import Watch


@pytest.mark.parametrize(
    ("spec", "x", "y", "z"),
    [
        ("udd:6", 0, 6, 6),
        ("qdd:3,8", 3, 3, 7),
        ("qdd:24,23", 24, 25, 23),
        ("qdd:100,100", 100, 100, 100),
        ("cdd:3", 3, 6, 3),
        ("cpmg:10000", 2, 0, 2),
        ("xy8", 2, 2, 2),
        ("slots:XYXY", 1, 2, 1),
    ],
)
def test_known_orders(spec, x, y, z):
    assert orders_of(spec) == {"X": x, "Y": y, "Z": z}


@given(levels.filter(lambda nesting: sum(order for _, order in nesting) <= 4))
def test_nested_direct_and_listing_agree(nesting):
    sequence = qddsym.nested(*nesting)
    listed = orders_by_listing(lambda word: qddsym.coefficient(sequence, word))
    assert orders_of(sequence, method="direct") == orders_of(sequence) == listed


@given(
    st.lists(
        st.tuples(st.sampled_from(["XI", "ZI", "IX", "IZ", "YY", "ZX"]), st.integers(1, 2)), min_size=1, max_size=3
    )
)
def test_nested_and_direct_agree_on_two_qubits(nesting):
    for noise in (None, "ZI,IZ,XX"):
        sequence = qddsym.nested(*nesting)
        assert orders_of(sequence, method="direct", noise=noise) == orders_of(sequence, noise=noise)


@given(steps, st.sampled_from(["xyz", "z", "xy"]))
def test_any_sequence_against_rational_integration(pairs, letters):
    pairs = pairs + pairs[::-1]
    lengths = [Fraction(delay) for delay, _ in pairs]
    errors = "Z" if letters == "z" else "XYZ"
    listed = orders_by_listing(lambda word: integral(lengths, [p for _, p in pairs], word), "0" + letters, errors)
    result = qddsym.orders(from_steps(pairs), noise=",".join(letters))
    assert {error: entry.order for error, entry in result.items()} == listed
    assert qddsym.verify(result.certificate())


@given(levels)
def test_both_direct_algorithms_see_the_same_first_lengths(nesting):
    sequence = qddsym.nested(*nesting)
    prover = DirectProver(sequence, Noise.parse(None, 1), weak=False)
    expected = {error: order + 1 for error, order in orders_of(sequence).items() if order < 4}
    for plan in prover.plans(4):
        assert {label(c, 1): n for c, n in prover.run(plan, Watch())[1].items()} == expected


@pytest.mark.parametrize("spec", ["qdd:3,8", "xy8", "nested:Z1,X2,Y3"])
def test_witnesses_are_non_zero_and_repeatable(spec):
    result = qddsym.orders(spec)
    for error, entry in result.items():
        assert (type_of(entry.witness), len(entry.witness)) == (error, entry.order + 1)
        assert float(qddsym.coefficient(spec, entry.witness)) == pytest.approx(float(result.witness_value(error)), 1e-5)
    assert qddsym.orders(spec).certificate() == result.certificate()


def test_an_echo_off_by_one_part_in_1e40():
    assert orders_of(qddsym.from_delays([10**40, 10**40], "X"))["Z"] == 1
    result = qddsym.orders(qddsym.from_delays([10**40 + 1, 10**40], "X"))
    assert (result["Z"].order, result.witness_value("Z")) == (0, "5.00000e-41")


@pytest.mark.parametrize("bits", [28, PRIME_BITS])
def test_a_coefficient_that_the_first_primes_divide(bits):
    primes = qddsym.xy4().embeddings(bits)
    multiple = next(primes).modulus * next(primes).modulus * next(primes).modulus
    sequence = qddsym.from_delays([multiple + 5, 5], "X")
    assert qddsym.coefficient(sequence, "z").value == Fraction(multiple, multiple + 10)
    result = qddsym.orders(sequence)
    assert (result["Z"].order, result["Z"].witness) == (0, "z")
    assert qddsym.verify(result.certificate())


@given(steps)
def test_weak_coupling_counts_words_with_one_letter(pairs):
    pairs = pairs + pairs[::-1]
    sequence, expected = from_steps(pairs), {}
    for error in "XYZ":
        words = ("0" * i + error.lower() + "0" * (n - i) for n in range(20) for i in range(n + 1))
        expected[error] = len(next(word for word in words if qddsym.coefficient(sequence, word))) - 1
    result = qddsym.orders(sequence, weak_coupling=True)
    assert {error: entry.order for error, entry in result.items()} == expected
    assert qddsym.verify(result.certificate())


def test_weak_coupling_can_be_higher():
    assert (
        orders_of("qdd:1,6", weak_coupling=True)["Z"]
        == orders_of("qdd:1,6", weak_coupling=True, method="direct")["Z"]
        == 6
    )
    assert orders_of("qdd:1,6")["Z"] == 3


def test_primes_run_on_any_executor():
    submitted = []

    class Counting(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            submitted.append(function)
            return super().submit(function, *arguments)

    with Counting(2) as executor:
        assert orders_of("qdd:5,8", method="direct", executor=executor) == {"X": 5, "Y": 5, "Z": 8}
    assert len(submitted) > 1


def test_a_long_proof_is_refused_and_a_budget_gives_bounds(cli):
    assert cli("order qdd:60,61 --method direct").is_one_error("would take about", "--force", "--budget")
    outcome = cli("order qdd:40,41 --method direct --budget 2 --json --certificate c.json")
    assert outcome.status == 3
    entry = outcome.json["orders"]["X"]
    assert (entry["order"], entry["status"]) == (None, "undecided")
    assert entry["lower"] < 40 and entry["upper"] in (None, 40)
    assert "No certificate" in outcome.err


def test_results_display_in_jupyter():
    assert "<td>x000y000</td>" in qddsym.orders("qdd:3,8")._repr_html_()
    assert qddsym.coefficient("qdd:1,1", "x0")._repr_latex_() == r"$a_{x0} = -\frac{1}{8}$"

"""The checkers' limits at their edges, and their counts of the work ahead."""

from fractions import Fraction

import pytest

from qddsym import checker, pulse_checker


def levels(*orders):
    return {"qubits": 1, "opening": "I", "net": "I", "levels": [{"pulse": "X", "order": order} for order in orders]}


@pytest.mark.parametrize(
    ("limit", "size", "work"),
    [
        ("intervals", 12, lambda: checker.read_sequence(levels(2, 3))),
        ("intervals", 12, lambda: checker.named_sequence("xy4-3")),
        ("intervals", 12, lambda: checker.named_sequence("walsh:11")),
        ("levels", 6, lambda: checker.named_sequence("cdd:3")),
        ("error types", 7, lambda: checker.generated_group([1, 2, 3, 4])),
    ],
)
def test_a_limit_admits_its_own_value_and_no_more(limit, size, work, monkeypatch):
    monkeypatch.setitem(checker.LIMITS, limit, size)
    work()
    monkeypatch.setitem(checker.LIMITS, limit, size - 1)
    with pytest.raises(checker.Unreadable, match=limit):
        work()


def announced(module, work, monkeypatch):
    """The count of products, as the seconds at one product a second."""
    seen = []
    monkeypatch.setattr(module, "PRODUCTS_IN_A_SECOND", 1)
    monkeypatch.setattr(module, "announce_seconds", lambda seconds, _: seen.append(seconds))
    work()
    return seen


@pytest.mark.parametrize(
    ("algorithm", "weak", "each_ring"),
    [("kernel", False, 24**2 * (8**3 // 2 + 5)), ("words", False, 24 * 5 * 4 * 3**4), ("words", True, 24 * 5 * 4 * 5)],
)
def test_the_work_of_an_ideal_certificate(algorithm, weak, each_ring, monkeypatch):
    """The subwords of x0 cost 1 + 2 + 4 + 4, and its earlier parts 2 + 4 + 4. The two rings count 1 and 1 + 3²."""
    sequence = checker.read_sequence(levels(1, 2, 3))
    proof = checker.DirectProof(algorithm, 0, [checker.Ring(7, 1), checker.Ring(2**599, 1)])
    claim = checker.Claim("X", 1, 5, "direct", (1, 0), None, 0)
    certificate = checker.Certificate(None, sequence, frozenset([0, 1, 2]), weak, [claim], 0, 2, proof, [])
    work = announced(
        checker, lambda: checker.announce_long_work(certificate, checker.layers_of(sequence), None), monkeypatch
    )
    assert work == [(2 + 3) * 11 + 4 * 10 + 11 * each_ring + 10 * 8]


@pytest.mark.parametrize(
    ("letters", "weak", "flip", "shape", "pairs", "each"),
    [
        ("0xz", False, True, "square", 21 + 3 * 2 * 15 + 9 * 3 * 10 + 27 * 4 * 6 + 81 * 5 * 3 + 243 * 6, 12),
        ("0xz", True, False, "instant", 1 + 4 * 2 + 7 * 3 + 10 * 4 + 13 * 5 + 16 * 6, 4),
        ("", False, True, "square", 21, 4),
    ],
)
def test_the_work_of_an_expansion(letters, weak, flip, shape, pairs, each):
    certificate = pulse_checker.Certificate(None, [None] * 7, flip, False, letters, weak, shape, False, [], None, [])
    assert pulse_checker.expansion_products(certificate, 5, 3) == 7 * pairs * (100 + 9 * each)


def test_the_work_of_a_proof_for_all_orders(monkeypatch):
    algebra, monomial = pulse_checker.Algebra(8, 9, False), pulse_checker.Monomial
    turns = [
        pulse_checker.Turn(source, algebra.one, Fraction(1)) for source in (monomial(flip=1), monomial(detuning=1))
    ]
    work = announced(
        pulse_checker, lambda: pulse_checker.tangent_polynomial(turns, [2, -3], algebra, None), monkeypatch
    )
    assert work == [300 * 5 * 6 * 2]


def test_the_work_of_a_witness_is_counted_once_for_each_run(monkeypatch):
    """The runs of xzz have 3 + 2 + 1 letters from the first place, and 2 + 1 from the second."""
    monkeypatch.setitem(checker.LIMITS, "cuts of a witness's subwords", 9)
    assert len(checker.subwords((1, 2, 2))) == 6
    monkeypatch.setitem(checker.LIMITS, "cuts of a witness's subwords", 8)
    with pytest.raises(checker.Unreadable):
        checker.subwords((1, 2, 2))

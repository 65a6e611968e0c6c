"""For each requirement of the checker, a certificate that only it refuses."""

from fractions import Fraction
from functools import cache

import pytest
from forger import true_rings
from helpers import COMPLAINTS, changed, integral, only_that_refuses, requirements_of

import qddsym
from qddsym import checker

P, Q = 1_000_003, 998_244_353  # Primes. Q is 1 modulo 16.


@cache
def real(spec, **options):
    return qddsym.orders(spec, **options).certificate()


def forged(lengths, pulses, word, *, error=None, noise=("Z",), weak=False, direct=None):
    """One order, with the witness's true residue. The lengths are rational."""
    value = Fraction(integral([Fraction(length) for length in lengths], pulses, word))
    error, net = error or noise[0], "IX"[pulses.count("X") % 2]
    residue = value.numerator * pow(value.denominator, -1, Q) % Q
    return {
        "format": "qddsym-certificate",
        "version": 1,
        "sequence": {"spec": None, "qubits": 1, "opening": "I", "net": net, "lengths": lengths, "pulses": list(pulses)},
        "noise": list(noise),
        "weak_coupling": weak,
        "times": None,
        "overall": len(word) - 1,
        "orders": {error: {"order": len(word) - 1, "status": "proved", "method": "direct", "witness": word}},
        "evidence": {
            "root_order": 2,
            "witnesses": {error: {"modulus": str(Q), "root": str(Q - 1), "residue": str(residue)}},
            "direct": direct,
        },
    }


def nearly_an_echo(bits, *moduli, algorithm="words"):
    """The claim that Z has order 1, where a_z = P/(P+2) is not zero, though it is modulo P."""
    rings = [{"modulus": str(modulus), "root": str(modulus - 1)} for modulus in moduli]
    direct = {"algorithm": algorithm, "bound_bits": bits, "rings": rings}
    return forged([f"{P + 1}/{P + 2}", f"1/{P + 2}"], "XI", "z0", direct=direct)


def with_witness(certificate, error, order, word, **evidence):
    """The residue is whatever the checker's own arithmetic gives, under a root that need not be a true one."""
    certificate = changed(certificate, {f"orders.{error}.order": order, f"orders.{error}.witness": word})
    certificate["overall"] = min(entry["order"] for entry in certificate["orders"].values())
    own = certificate["evidence"]["witnesses"][error]
    own |= {key: str(value) for key, value in evidence.items()}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checker, "require", lambda *_: None)
        layers, ring = checker.layers_of(checker.read_sequence(certificate["sequence"])), checker.read_ring(own)
        images = checker.images_of(layers, ring, certificate["evidence"]["root_order"])
        own["residue"] = str(checker.coefficient(images, checker.read_word(word, 1), ring.modulus))
    return certificate


def udd3():
    return real("udd:3", noise="Z")


def hahn():
    return forged(["1/3", "2/3"], "XI", "z")


FORGERIES = {
    "JSON type": lambda: changed(hahn(), {"sequence.lengths": {"1/3": 5, "2/3": -1}}),
    "count": lambda: changed(hahn(), {"overall": False}),
    "ring": lambda: changed(hahn(), {"evidence.witnesses.Z.root": str(2 * Q - 1)}),
    "digits": lambda: changed(hahn(), {"evidence.witnesses.Z.modulus": f" {Q}"}),
    "choice": lambda: changed(udd3(), {"orders.Z.method": "trust"}),
    "Pauli": lambda: changed(hahn(), {"sequence.net": "XI"}),
    "number": lambda: changed(forged(["1/4", "3/4"], "XI", "z"), {"sequence.lengths.0": "0.25"}),
    "one form": lambda: changed(udd3(), {"sequence.lengths": ["1"]}),
    "distinct letters": lambda: changed(hahn(), {"noise": ["Z", "Z"]}),
    "deviation": lambda: changed(hahn(), {"times": {"basis": "ideal", "deviation": 1.5}}),
    "a pulse for each length": lambda: changed(hahn(), {"sequence.pulses": ["X", "I", "I"]}),
    "net": lambda: changed(hahn(), {"sequence.net": "I"}),
    "sum to 1": lambda: forged(["1/3", "1/2"], "XI", "z"),
    "positive": lambda: forged(["3/2", "-1/2"], "XI", "z"),
    "spelling": lambda: changed(real("qdd:3,8"), {"sequence.spec": "qdd:X3,Z8"}),
    "name": lambda: changed(udd3(), {"sequence.spec": "udd:9"}),
    "every type": lambda: changed(real("qdd:3,8"), {"orders": lambda orders: {"Z": orders["Z"]}, "overall": 7}),
    "overall": lambda: changed(udd3(), {"overall": 9}),
    "root of unity": lambda: with_witness(real("udd:4", noise="Z"), "Z", 2, "z00", root=5),
    "primitive root": lambda: with_witness(real("udd:4", noise="Z"), "Z", 2, "z00", root=1),
    "root order": lambda: with_witness(
        changed(real("udd:4", noise="Z"), {"evidence.root_order": 2}), "Z", 2, "z00", modulus=Q, root=Q - 1
    ),
    "witness letters": lambda: with_witness(real("qdd:1,6", noise="Z"), "Z", 3, "x0y0"),
    "weak witness": lambda: with_witness(real("qdd:1,6", weak_coupling=True), "Z", 3, "x0y0"),
    "witness type": lambda: with_witness(udd3(), "Z", 0, "0"),
    "witness length": lambda: with_witness(udd3(), "Z", 1, "z000"),
    "witness not zero": lambda: with_witness(udd3(), "Z", 0, "z"),
    "residue": lambda: changed(hahn(), {"evidence.witnesses.Z.residue": "7"}),
    "nested applies": lambda: changed(hahn(), {"orders.Z.method": "nested"}),
    "nested rule": lambda: with_witness(udd3(), "Z", 4, "z0000"),
    "direct evidence": lambda: changed(nearly_an_echo(20, P), {"evidence.direct": None}),
    "coprime moduli": lambda: nearly_an_echo(20, P, P),
    "enough moduli": lambda: nearly_an_echo(20, P),
    "norm bound": lambda: nearly_an_echo(18, P),
    "vanishing": lambda: nearly_an_echo(20, P, Q),
}


def test_every_requirement_has_a_name_of_its_own_and_a_forgery():
    assert sorted(requirements_of(checker)) == sorted(FORGERIES)


@pytest.mark.parametrize("name", FORGERIES)
def test_only_that_requirement_refuses(name, monkeypatch):
    assert checker.judge(FORGERIES[name]()) == (1, COMPLAINTS["checker"][name])
    assert only_that_refuses(checker, name, FORGERIES[name](), monkeypatch)


def test_the_forger_makes_true_certificates_too():
    assert checker.judge(hahn())[0] == checker.judge(with_witness(udd3(), "Z", 3, "0z00"))[0] == 0


@pytest.mark.parametrize("algorithm", ["words", "kernel"])
@pytest.mark.parametrize("moduli", [(P, Q), (Q, P)])
def test_every_ring_counts(algorithm, moduli):
    assert checker.judge(nearly_an_echo(45, *moduli, algorithm=algorithm)) == (
        1,
        "a coefficient of length 1 does not vanish",
    )


@pytest.mark.parametrize(("algorithm", "least_bits"), [("words", 4), ("kernel", 10)])
def test_the_norm_bound_is_the_stated_formula(algorithm, least_bits):
    """With D = 4, n = 2 and ℓ = 2, the bounds are Dⁿ = 2⁴ and ℓⁿ·D²ⁿ = 2¹⁰."""
    for bits, status in ((least_bits, 0), (least_bits - 1, 1)):
        direct = {"algorithm": algorithm, "bound_bits": bits, "rings": [{"modulus": str(P), "root": str(P - 1)}]}
        assert checker.judge(forged(["1/4", "1/2", "1/4"], "XXI", "z00", direct=direct))[0] == status


def test_the_norm_bound_covers_every_conjugate():
    """For udd:3, D = 4. The two sums of conjugates are 4, and 4 + 4√2."""
    layers = checker.layers_of(checker.read_sequence(udd3()["sequence"]))
    assert float(checker.norm_bound(layers, "words", 2, 3)) == pytest.approx((16 + 16 * 2**0.5) ** 3)


def test_every_claim_counts():
    for error, word in (("X", "x0000"), ("Y", "y0000"), ("Z", "x000y0000")):
        assert checker.judge(with_witness(real("qdd:3,8"), error, len(word) - 1, word))[0] == 1
        assert checker.judge(changed(real("qdd:3,8"), {f"evidence.witnesses.{error}.residue": "1"}))[0] == 1


@pytest.mark.parametrize(
    "changes",
    [
        {"evidence.root_order": 0},
        {"evidence.root_order": 1},
        {"sequence.qubits": 0},
        {"sequence.levels": []},
        {"sequence.levels.0.order": -1},
        {"noise": []},
        {"overall": -1},
        {"orders.Z.order": -1},
    ],
    ids=str,
)
def test_each_integer_has_a_least_value(changes):
    assert "is not a whole number of at least" in checker.judge(changed(udd3(), changes))[1]


@pytest.mark.parametrize(("modulus", "root"), [(2**64, 2**64 - 1), (Q, Q), (0, 0)])
def test_a_modulus_is_odd_and_above_its_root(modulus, root):
    ring = {"modulus": str(modulus), "root": str(root), "residue": "1"}
    assert checker.judge(changed(hahn(), {"evidence.witnesses.Z": ring})) == (1, COMPLAINTS["checker"]["ring"])


def test_a_length_of_zero_is_not_positive():
    for zero in ("0", "1 + -1", "3 cos 1/2"):
        certificate = changed(forged(["1/3", "0", "2/3"], "XII", "z"), {"sequence.lengths.1": zero})
        assert checker.judge(certificate) == (1, "a length is not positive")


def test_any_spelling_of_a_length_has_its_name():
    changes = {"sequence.lengths.0": "1/4 cos 1/3", "sequence.lengths.2": "2/8 + 1 cos 1/4 + 1 cos 3/4"}
    assert checker.judge(changed(real("xy4"), changes)) == checker.judge(real("xy4"))


@pytest.mark.parametrize(("modulus", "status"), [(31, 1), (33, 0)])
def test_the_moduli_must_reach_twice_the_bound(modulus, status):
    direct = {"algorithm": "words", "bound_bits": 4, "rings": [{"modulus": str(modulus), "root": str(modulus - 1)}]}
    assert checker.judge(forged(["1/4", "1/2", "1/4"], "XXI", "z00", direct=direct))[0] == status


@pytest.mark.parametrize(("algorithm", "status"), [("words", 0), ("kernel", 1)])
def test_the_stated_algorithm_is_the_one_that_runs(algorithm, status):
    """Only the words know of weak coupling. The kernel also counts x0y0, which survives here."""
    certificate = real("qdd:1,4", weak_coupling=True, method="direct")
    rings = [{"modulus": str(prime), "root": str(root)} for prime, root in true_rings(20, 2**61)[:3]]
    direct = {"algorithm": algorithm, "bound_bits": 150, "rings": rings}
    assert checker.judge(changed(certificate, {"evidence.direct": direct}))[0] == status


def test_a_norm_bound_may_have_no_bits():
    direct = {"algorithm": "words", "bound_bits": 0, "rings": []}
    assert checker.judge(changed(hahn(), {"evidence.direct": direct}))[0] == 0


@pytest.mark.parametrize("deviation", [0.0, 1.0])
def test_a_deviation_may_be_any_fraction_of_the_total(deviation):
    assert checker.judge(changed(hahn(), {"times": {"basis": "ideal", "deviation": deviation}}))[0] == 0

"""The checker of existence certificates: a forgery for each requirement, its arithmetic, and its bounds."""

import json
import shutil
import subprocess
import sys
from fractions import Fraction
from functools import cache
from itertools import product
from math import factorial
from pathlib import Path

import pytest
from existence_forger import moments
from flint import fmpz_poly
from helpers import COMPLAINTS, ROOT, changed, integral, only_that_refuses, requirements_of

import qddsym
from qddsym import checker as ideal_checker
from qddsym import existence_checker as checker
from qddsym.pauli import Noise
from qddsym.refinement.conditions import Conditions
from qddsym.refinement.enclosures import contracted
from qddsym.support.tasks import Watch

SAMPLES = ROOT / "tests/version1/existence_certificates"
NEAR = {"lengths": ["0.25", "0.499", "0.2505"], "distance": "1e-3"}


def certificate(pulses, order, witness, proof, changes=()):
    content = {"format": checker.FORMAT, "version": 1, "qubits": 1, "pulses": list(pulses), "noise": ["Z"]}
    content |= {"weak_coupling": False, "orders": {"Z": {"order": order, "witness": witness}}, "near": None}
    return changed({**content, "proof": proof}, dict(changes))


def algebra(polynomial, centre, radius, denominator, lengths):
    numbers = {"centre": centre, "radius": radius, "denominator": str(denominator)}
    texts = [list(map(str, each)) for each in lengths]
    return {"kind": "algebra", "polynomial": list(map(str, polynomial)), **numbers, "lengths": texts}


def udd2(changes=()):
    return certificate("XXI", 2, "z00", algebra([0, 1], "0", "0", 4, [[1], [2], [1]]), changes)


def udd3(changes=()):
    proof = algebra([-2, 0, 1], "1.414214", "1e-6", 4, [[2, -1], [0, 1], [0, 1], [2, -1]])
    return certificate("XXXI", 3, "z000", proof, changes)


def box(changes=()):
    """UDD2 again. The Jacobian of (Σ τ, a_z, 2·a_0z) there has the rows 1, 1, 1; 1, −1, 1; and 2, −1, 0."""
    inverse = [["1/4", "-1/4", "1/2"], ["1/2", "-1/2", "0"], ["1/4", "3/4", "-1/2"]]
    proof = {"kind": "contraction", "lengths": ["1/4", "1/2", "1/4"], "radius": "1e-6", "free": [0, 1, 2]}
    return certificate("XXI", 2, "z00", {**proof, "inverse": inverse}, changes)


class LyndonOnly(Conditions):
    are_lyndon = True


def unbalanced():
    """Under the noise X, Y, the one Lyndon word xy vanishes, but a_yx = a_x·a_y does not."""
    conditions = LyndonOnly((0, 1, 2), Noise.parse("X,Y", 1), False, {1: 0, 2: 2, 3: 0})
    found = contracted(
        conditions, [Fraction(1, 5), Fraction(1, 5) + Fraction(1, 10), Fraction(1, 2)], [1, 2], 20, Watch()
    )
    orders = {error: {"order": 2 * (error == "Z"), "witness": None} for error in "XYZ"}
    return certificate("XYI", 2, None, found.record(), {"noise": ["X", "Y"], "orders": orders})


FORGERIES = {
    "JSON type": lambda: udd2({"weak_coupling": 0}),
    "count": lambda: udd2({"orders.Z.order": 2.0}),
    "integer": lambda: udd2({"proof.denominator": " 4"}),
    "fraction": lambda: udd2({"proof.radius": " 0"}),
    "Pauli": lambda: udd2({"pulses.2": "II"}),
    "kind": lambda: udd2({"proof.kind": "trust"}),
    "radius": lambda: udd3({"proof.radius": "-1e-6"}),
    "types": lambda: udd2({"orders.X": {"order": 0, "witness": None}}),
    "monic": lambda: udd3({"proof.polynomial.2": "2", "proof.centre": "1"}),
    "denominator": lambda: udd2({"proof": algebra([0, 1], "0", "0", -4, [[-1], [-2], [-1]])}),
    "root": lambda: udd3({"proof.centre": "1.3"}),
    "sum to 1": lambda: udd2({"proof.denominator": "5"}),
    "vanishing": lambda: udd2({"orders.Z": {"order": 3, "witness": None}}),
    "balanced": unbalanced,
    "square": lambda: box({"proof.inverse": []}),
    "contraction": lambda: box({"proof.lengths.0": "0.26"}),
    "witness length": lambda: udd2({"orders.Z.order": 1}),
    "witness type": lambda: udd2({"orders.Z.witness": "000"}),
    "witness letters": lambda: udd2({"orders.Z": {"order": 2, "witness": "xy0"}}),
    "witness value": lambda: udd2({"orders.Z": {"order": 1, "witness": "z0"}}),
    "positive": lambda: udd3({"proof.centre": "-1.414214"}),
    "distance": lambda: box({"near": NEAR}),
    "a pulse for each length": lambda: udd2({"pulses": list("XXII")}),
}


def test_every_requirement_has_a_name_of_its_own_and_a_forgery():
    assert sorted(requirements_of(checker)) == sorted(FORGERIES)


@pytest.mark.parametrize("name", FORGERIES)
def test_only_that_requirement_refuses(name, monkeypatch):
    assert checker.judge(FORGERIES[name]()) == (1, COMPLAINTS["existence_checker"][name])
    assert only_that_refuses(checker, name, FORGERIES[name](), monkeypatch)


@cache
def two_qubits():
    sequence = qddsym.from_delays(["1", "2.0000001", "1"], ["IX", "XX", "II"], exact=True)
    return qddsym.refine(sequence, "IZ=2", noise="IZ").certificate()


THREE = "a sequence of 3 intervals, followed by the pulses X,X,I, exists"
MANY = algebra([0, 1], "0", "0", 41, [[1]] * 41)


@pytest.mark.parametrize(
    ("make", "line"),
    [
        (udd2, f"{THREE}, noise Z: Z 2 (by algebra)"),
        (udd3, "a sequence of 4 intervals, followed by the pulses X,X,X,I, exists, noise Z: Z 3 (by algebra)"),
        (box, f"{THREE}, noise Z: Z 2 (by contraction)"),
        (lambda: udd2({"near": NEAR}), f"{THREE} within 1e-3 of the given lengths, noise Z: Z 2 (by algebra)"),
        (lambda: box({"orders.Z.witness": None}), f"{THREE}, noise Z: Z at least 2 (by contraction)"),
        (
            lambda: box({"weak_coupling": True, "noise": ["Z", "X"], "orders.X": {"order": 0, "witness": "x"}}),
            f"{THREE}, noise X,Z, weak coupling: Z 2, X 0 (by contraction)",
        ),
        (
            lambda: certificate("I" * 41, 0, "z", MANY),
            "a sequence of 41 intervals, followed by the pulses listed, exists, noise Z: Z 0 (by algebra)",
        ),
        (
            lambda: certificate("I" * 40, 0, "z", algebra([0, 1], "0", "0", 40, [[1]] * 40)),
            f"the pulses {','.join('I' * 40)}, exists, noise Z: Z 0 (by algebra)",
        ),
        (lambda: certificate("I", 0, "z", algebra([0, 1], "0", "0", 1, [[1]])), "noise Z: Z 0 (by algebra)"),
        (two_qubits, "IX,XX,II, exists within 1.3e-08 of the given lengths, noise IZ: IZ 2 (by algebra)"),
    ],
)
def test_the_line_says_what_exists(make, line):
    status, printed = checker.judge(make())
    assert status == 0 and printed.endswith(line) and printed.startswith("a sequence of")


@pytest.mark.parametrize(
    ("name", "end"),
    [
        ("algebra", "X,X,Z,X,X,X,Y,X,X,X,Z,X,X,Y, exists: X 3, Y 4, Z 3 (by algebra)"),
        ("contraction", " of the given lengths: X 2, Y 2, Z 2 (by contraction)"),
    ],
)
def test_the_samples_of_version_1_verify(name, end):
    answer = qddsym.verify(SAMPLES / f"{name}.json")
    assert answer and answer.message.endswith(end)


def test_coefficients_are_the_integrals():
    lengths, pulses = [Fraction(1, 7), Fraction(2, 5), Fraction(1, 3), Fraction(3, 4)], "XZYI"
    coefficient = checker.rational_coefficients(lengths, [checker.read_pauli(each, 1) for each in pulses])
    for word in ("".join(letters) for n in (1, 2, 3) for letters in product("0xyz", repeat=n)):
        assert coefficient(checker.read_word(word, 1)) == factorial(len(word)) * integral(lengths, pulses, word)


def test_paulis_are_those_of_the_other_checker():
    names = ["".join(letters) for letters in product("IXYZ", repeat=2)] + ["I" * 15 + "Y", "Z" * 16]
    for a, b in product(names, repeat=2):
        first, second = checker.read_pauli(a, len(a)), ideal_checker.read_pauli(b, len(b))
        assert checker.sign(first, second) == ideal_checker.sign(ideal_checker.read_pauli(a, len(a)), second)
        assert checker.label(first, len(a)) == a
    assert checker.read_word("XI.IZ", 2) == (1, 8)


def test_residues_are_remainders():
    modulus, a, b = [7, -3, 2, 1], [5, 1, -4, 9, 2], [-6, 3]
    left, right = (checker.Residue(each, modulus) for each in (a, b))
    assert fmpz_poly((left * right + 3 * left + right).terms) == (
        fmpz_poly(a) * fmpz_poly(b) + 3 * fmpz_poly(a) + fmpz_poly(b)
    ) % fmpz_poly(modulus)
    assert len(left.terms) == 3 and (right * right).terms == [36, -36, 9]


def test_the_bounds_are_the_stated_formulas():
    assert checker.spread([5, -3, 2], Fraction(-2), Fraction(1, 2)) == 3 * 0.5 + 2 * (2.5**2 - 4)
    assert checker.growth(Fraction(2), Fraction(1, 2), 3) == 2.5**3 - 8
    read = checker.read_certificate(udd3({"proof.centre": "3/2", "proof.radius": "1/10"}))
    eighths = [Fraction(n, 8) for n in (1, 3, 3, 1)]
    assert checker.check_algebra(read, read.proof) == (eighths, [Fraction(1, 40)] * 4)


@pytest.mark.parametrize(
    ("orders", "count"), [((1, 1, 1), 3), ((2, 2, 2), 9), ((3, 3, 3), 24), ((4, 4, 4), 72), ((1, 3, 1), 10)]
)
def test_the_number_of_lyndon_conditions(orders, count):
    claims = {error: {"order": order, "witness": None} for error, order in zip("XYZ", orders)}
    read = checker.read_certificate(udd2({"noise": list("XYZ"), "orders": claims}))
    assert len(checker.conditions(read)) == 1 + count
    assert len(checker.conditions(read._replace(weak_coupling=True))) == 1 + sum(orders)


def threshold(accepts, low, high):
    """Two near values, of which the first is accepted and the second is not."""
    assert accepts(low) and not accepts(high)
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if accepts(middle) else (low, middle)
    return low, high


@pytest.mark.parametrize("shift", [Fraction(0), Fraction(1, 1000)])
def test_the_contraction_bound_is_the_stated_formula(shift):
    centres = [Fraction(1, 4) + shift, Fraction(1, 2), Fraction(1, 4) + shift]
    changes = {"proof.lengths": list(map(str, centres)), "orders.Z.witness": None}
    inverse = [list(map(Fraction, row)) for row in box()["proof"]["inverse"]]

    def image(lengths):
        return [sum(y * f for y, f in zip(row, moments(lengths, "XXI", {"Z": 2}))) for row in inverse]

    def by_the_formula(radius):
        moved = [image([c + radius * (k == j) for k, c in enumerate(centres)]) for j in range(3)]
        for i, (row, step) in enumerate(zip(inverse, image(centres))):
            slope = sum(abs((i == j) - (moved[j][i] - step) / radius) for j in range(3))
            if abs(step) + (slope + abs(row[2]) * 2 * 3 * 2 * 3 * radius) * radius >= radius:
                return False
        return True

    for radius, status in zip(threshold(by_the_formula, Fraction(1, 100), Fraction(1, 10)), (0, 1)):
        assert checker.judge(box({**changes, "proof.radius": str(radius)}))[0] == status


def test_the_contraction_bound_uses_the_total_of_the_centres(monkeypatch):
    totals, growth = set(), checker.growth
    monkeypatch.setattr(checker, "growth", lambda total, *rest: totals.add(total) or growth(total, *rest))
    assert checker.judge(box())[0] == 0 and totals == {1}


def test_noise_is_named_unless_it_has_every_letter():
    names = ["".join(letters) for letters in product("IXYZ", repeat=2)][1:]
    orders = {name: {"order": 0, "witness": None} for name in names}
    idle = certificate(["II"], 0, None, algebra([0, 1], "0", "0", 1, [[1]]), {"qubits": 2, "orders": orders})
    assert ["noise IX,IY" in checker.judge({**idle, "noise": own})[1] for own in (names, names[:-1])] == [False, True]


def test_a_file_in_utf_16():
    Path("wide.json").write_text(json.dumps(udd2()), encoding="utf-16")
    assert checker.main(["wide.json"]) == 0


def test_a_witness_must_exceed_its_doubt():
    """6·a_z00 is 3/16, and the doubt is (1 + 3·radius)³ − 1."""
    for radius, status in zip(threshold(lambda r: (1 + 3 * r) ** 3 < 19 / 16, Fraction(0), Fraction(1)), (0, 1)):
        assert checker.judge(box({"proof.radius": str(radius)}))[0] == status


def test_only_free_lengths_have_a_radius():
    proof = {"lengths": ["1/2", "1/2", "1e-9"], "free": [0, 1], "inverse": [["1/2", "1/2"], ["1/2", "-1/2"]]}
    echo = certificate("XII", 1, "z0", {"kind": "contraction", "radius": "1e-6", **proof})
    assert checker.judge(echo)[0] == 0
    assert checker.judge(changed(echo, {"proof.free": [0, 2]})) == (1, "a length may not be positive")


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: udd2({"proof.lengths": [["2"], ["2"], ["0"]], "orders.Z": {"order": 0, "witness": None}}), "positive"),
        (lambda: udd2({"proof.denominator": "0"}), "denominator"),
        (lambda: udd3({"proof.centre": "1.4142", "proof.radius": "1e-5"}), "change sign"),
        (lambda: udd2({"orders.Z.order": -1}), "at least 0"),
        (lambda: udd2({"near": {**NEAR, "lengths": ["0.25"]}}), "malformed"),
        (lambda: udd2({"near": {**NEAR, "distance": "9.9e-4"}}), "further"),
        (lambda: udd2({"noise": ["X", "Y"]}), "error types"),
        (lambda: udd2({"weak_coupling": True, "orders.Z.witness": "zzz"}), "not a word of this noise"),
        (lambda: udd2({"weak_coupling": True, "orders.Z.witness": "xy0"}), "not a word of this noise"),
        (lambda: udd2({"proof.lengths": [["2"], ["1"], ["1"]]}), "length 1 does not vanish"),
        (lambda: box({"proof.free": [0, 1, 1]}), "3 conditions"),
        (lambda: box({"proof.free": [0, 1, 2, 2]}), "3 conditions"),
        (lambda: box({"proof.inverse.1": ["1"]}), "3 conditions"),
        (lambda: box({"proof.free": [0, 1, 3]}), "into itself"),
        (lambda: box({"proof.inverse": [["0"] * 3] * 3}), "into itself"),
        (lambda: box({"proof.radius": "0"}), "a field is missing or malformed (ZeroDivisionError: Fraction("),
    ],
)
def test_other_forgeries(make, complaint):
    status, line = checker.judge(make())
    assert status == 1 and complaint in line


@pytest.mark.parametrize(
    ("what", "least", "make"),
    [
        ("qubits", 1, udd2),
        ("error types", 1, udd2),
        ("intervals", 3, udd2),
        ("an order", 2, udd2),
        ("words", 8, udd3),
        ("the degree", 2, udd3),
    ],
)
def test_each_limit(what, least, make, monkeypatch):
    monkeypatch.setitem(checker.LIMITS, what, least)
    assert checker.judge(make())[0] == 0
    monkeypatch.setitem(checker.LIMITS, what, least - 1)
    assert checker.judge(make()) == (2, f"it is over the limit of {least - 1} for {what}")


def test_the_types_that_the_noise_makes_are_limited(monkeypatch):
    monkeypatch.setitem(checker.LIMITS, "error types", 2)
    assert checker.judge(udd2({"noise": ["X", "Z"]}))[0] == 2


def test_other_files_are_unreadable(monkeypatch):
    assert checker.judge([]) == checker.judge({}) == (2, "it is not a qddsym existence certificate")
    for version in (2, True):
        assert checker.judge(udd2({"version": version})) == (
            2,
            "its format version is not 1; a later qddsym may read it",
        )
    assert ideal_checker.judge(udd2()) == (2, "it is for existence_checker.py")

    def exhaust(_):
        raise MemoryError

    monkeypatch.setattr(checker, "check", exhaust)
    assert checker.judge(udd2()) == (2, "there is not enough memory to check it")


def test_the_command(capsys):
    files = {"good": json.dumps(udd2()), "bad\n": json.dumps(FORGERIES["root"]()), "twice": '{"a": 1, "a": 1}'}
    for name, text in files.items():
        Path(name).write_text(text)
    assert [checker.main(names) for names in (["good"], ["bad\n", "good"], ["twice", "none"], [])] == [0, 1, 2, 2]
    good = f"VERIFIED good: {THREE}, noise Z: Z 2 (by algebra)\n"
    assert capsys.readouterr() == (
        f"{good}REFUSED 'bad\\n': the polynomial does not change sign on the interval\n{good}",
        "UNREADABLE twice: it is not whole JSON (a key is repeated)\nUNREADABLE none: No such file or directory\n"
        "Usage: python existence_checker.py CERTIFICATE...\n",
    )


def test_the_existence_checker_runs_alone():
    shutil.copy(checker.__file__, "alone.py")
    command = [sys.executable, "-I", "-S", "-O", "alone.py", SAMPLES / "algebra.json"]
    assert subprocess.run(command, capture_output=True, text=True).stdout.startswith("VERIFIED")

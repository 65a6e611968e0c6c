import ast
import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from random import Random

import pytest
from helpers import changed, from_steps
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import qddsym
from qddsym import checker, existence_checker, pulse_checker

SOURCES = {
    "nested": lambda: qddsym.orders("qdd:3,8"),
    "kernel": lambda: qddsym.orders("qdd:3,7", method="direct"),
    "words": lambda: qddsym.orders(qddsym.from_delays([1, 2, 2, 2, 2, 2, 2, 2, 1], "XYXYYXYX")),
    "irrational": lambda: qddsym.orders(qddsym.from_times(["(2-sqrt(2))/4", "1/2", "(2+sqrt(2))/4"], "XYX", 1)),
    "weak": lambda: qddsym.orders("qdd:1,6", weak_coupling=True),
    "noise": lambda: qddsym.orders("nudd:1,2,1,2", noise="ZI,IZ,XX"),
}


@cache
def original(name):
    return SOURCES[name]().certificate()


def altered(name, changes):
    return changed(original(name), changes)


@cache
def by_the_direct_proof(spec):
    return qddsym.orders(spec, method="direct").certificate()


def next_number(text):
    return str(int(text) + 2)


@pytest.mark.parametrize("name", SOURCES)
def test_real_certificates_are_verified(name):
    assert qddsym.verify(original(name)).status == "verified"
    if name in ("kernel", "words"):
        assert original(name)["evidence"]["direct"]["algorithm"] == name


FALSEHOODS = [
    ("nested", {"orders.Z.order": 8}),
    ("nested", {"orders.Z.order": 6}),
    ("nested", {"orders.Z.order": 6, "orders.Z.witness": "x000y00"}),
    ("nested", {"orders.Z.witness": "z0000000"}),
    ("nested", {"orders.Z.witness": "x0000000"}),
    ("nested", {"orders.Z.method": "direct"}),
    ("nested", {"orders.Z.status": "undecided"}),
    ("nested", {"orders": lambda orders: {"X": orders["X"]}}),
    ("nested", {"overall": 4}),
    ("nested", {"noise": ["Z"]}),
    ("nested", {"weak_coupling": True}),
    ("nested", {"sequence.spec": "qdd:3,9"}),
    ("nested", {"sequence.net": "Z"}),
    ("nested", {"sequence.qubits": 2}),
    ("nested", {"sequence.levels.0.order": 5, "sequence.spec": None}),
    ("nested", {"sequence.levels.1.pulse": "Y", "sequence.spec": None}),
    ("nested", {"evidence.root_order": 36}),
    ("nested", {"evidence.witnesses.X.modulus": next_number}),
    ("nested", {"evidence.witnesses.X.root": "1"}),
    ("nested", {"evidence.witnesses.X.residue": next_number}),
    ("kernel", {"evidence.direct": None}),
    ("kernel", {"evidence.direct.bound_bits": lambda bits: bits // 2}),
    ("kernel", {"evidence.direct.bound_bits": lambda bits: bits * 2}),
    ("kernel", {"evidence.direct.rings": lambda rings: rings[1:]}),
    ("kernel", {"evidence.direct.rings": lambda rings: rings * 2}),
    ("kernel", {"evidence.direct.rings.0.root": next_number}),
    ("kernel", {"evidence.direct.rings.0.modulus": next_number}),
    ("kernel", {"evidence.direct.algorithm": "trust"}),
    ("words", {"orders.X.method": "nested"}),
    ("words", {"evidence.direct.bound_bits": 1}),
    ("words", {"sequence.lengths.0": "1/8"}),
    ("words", {"sequence.lengths.0": "3/32", "sequence.lengths.8": "1/32"}),
    ("words", {"sequence.lengths.0": "-1/16", "sequence.lengths.1": "1/4"}),
    ("words", {"sequence.pulses.0": "Y", "sequence.pulses.1": "X"}),
    ("words", {"sequence.pulses.0": "Z"}),
    ("words", {"sequence.opening": "X"}),
    ("words", {"sequence.spec": "xy4"}),
    ("irrational", {"sequence.lengths.0": lambda text: text.replace("1/4", "1/5")}),
    ("weak", {"weak_coupling": False}),
    ("noise", {"noise": ["ZI", "IZ", "XX", "IX"]}),
]


@pytest.mark.parametrize(("name", "changes"), FALSEHOODS)
def test_false_claims_and_evidence_are_refused(name, changes):
    assert altered(name, changes) != original(name)
    assert qddsym.verify(altered(name, changes)).status == "refused"


@pytest.mark.parametrize(
    ("name", "complaint"), [("nested", "nested theorem"), ("kernel", "does not vanish"), ("words", "does not vanish")]
)
def test_a_higher_order_with_a_true_witness_is_refused(name, complaint):
    """All the evidence is sound and ample here, so only the check of the lower bound can notice."""
    from qddsym.certify.certificate import _ring
    from qddsym.coefficients.values import residue
    from qddsym.pauli import parse_word

    result = SOURCES[name]()
    word, primes = result["X"].witness + "0", result.sequence.embeddings(31)
    image = residue(result.sequence, parse_word(word, 1), next(primes))
    changes = {"orders.X.order": len(word) - 1, "orders.X.witness": word, "evidence.witnesses.X.residue": str(image)}
    if name != "nested":
        changes["evidence.direct.rings"] = lambda rings: [*rings, *(_ring(next(primes)) for _ in range(3))]
        changes["evidence.direct.bound_bits"] = lambda bits: bits + 80
    forged = altered(name, changes)
    forged["overall"] = min(entry["order"] for entry in forged["orders"].values())
    answer = qddsym.verify(forged)
    assert image and answer.status == "refused" and complaint in answer.message


def test_truncated_and_foreign_files_never_pass(cli):
    text = json.dumps(original("nested"))
    foreign = ["[]", "{}", "null", "\0", "[" * 10**5, text.replace('"version": 1', '"version": 2')]
    repeated = text.replace('"overall": 3', '"overall": 9, "overall": 3')
    for content in [*(text[:cut] for cut in range(0, len(text), 37)), *foreign, repeated]:
        Path("c.json").write_text(content)
        assert cli("verify c.json").is_one_error("UNREADABLE c.json")
    assert cli("verify missing.json").is_one_error("missing.json")


def test_the_checker_runs_alone():
    shutil.copy(checker.__file__, "checker.py")
    Path("good.json").write_text(json.dumps(original("kernel")))
    Path("bad.json").write_text(json.dumps(altered("nested", {"orders.Z.order": 8})))
    for files, status, start in (
        (["good.json"], 0, "VERIFIED"),
        (["bad.json", "good.json"], 1, "REFUSED"),
        ([], 2, ""),
    ):
        done = subprocess.run([sys.executable, "-I", "-S", "-O", "checker.py", *files], capture_output=True, text=True)
        assert (done.returncode, done.stdout.partition(" ")[0]) == (status, start)


@pytest.mark.parametrize("module", [checker, pulse_checker, existence_checker])
def test_the_checkers_use_the_standard_library_only(module):
    nodes = list(ast.walk(ast.parse(Path(module.__file__).read_text())))
    modules = [node.module or "." for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names


def paulis(qubits):
    return st.text("IXYZ", min_size=qubits, max_size=qubits).filter(lambda name: name.strip("I"))


@st.composite
def questions(draw):
    qubits = draw(st.integers(1, 2))
    if draw(st.booleans()):
        sequence = qddsym.nested(*draw(st.lists(st.tuples(paulis(qubits), st.integers(0, 3)), min_size=1, max_size=3)))
    else:
        rows = draw(st.lists(st.tuples(st.integers(1, 4), paulis(qubits)), min_size=1, max_size=6))
        sequence = from_steps(rows + rows[::-1] * draw(st.booleans()))
    noise = draw(st.lists(paulis(qubits), min_size=1, max_size=3, unique=True))
    method = draw(st.sampled_from(["auto", "direct"]))
    return sequence, {"noise": noise, "method": method, "weak_coupling": draw(st.booleans())}


@settings(max_examples=150)
@given(questions())
def test_whatever_the_engine_writes_is_verified(question):
    sequence, options = question
    assume(sequence.interval_count <= 24)
    answer = qddsym.verify(json.loads(json.dumps(qddsym.orders(sequence, **options).certificate())))
    assert answer, answer.message


@pytest.mark.parametrize(
    "spec",
    [
        "qdd:0,2",
        "udd:0",
        "cdd:2",
        "nudd:1,2,1",
        "walsh:0",
        "walsh:5",
        "walsh:6",
        "walsh:11",
        "walsh:14",
        "cp:3",
        "hahn",
        "xpxm-2",
        "xy16",
        "edd-2",
        "ur:4",
        "cpmg:2",
        "slots:XIZ",
        "nested:ZX1,YI2",
    ],
)
def test_every_family_is_verified(spec):
    assert qddsym.verify(by_the_direct_proof(spec)).message.startswith(f"{spec}: ")


def test_the_verdict_describes_what_was_checked():
    long = qddsym.verify(qddsym.orders("slots:" + "XYXYYXYX" * 32).certificate()).message
    assert "... (shortened; 256 intervals)" in long
    assert "net Pauli Y" in qddsym.verify(altered("nested", {"sequence.spec": None, "sequence.net": "Y"})).message
    assert qddsym.verify(altered("nested", {"sequence.spec": "qdd:X3,Z8"})).status == "refused"


def test_a_long_check_is_announced(monkeypatch):
    monkeypatch.setattr(checker, "PRODUCTS_IN_A_SECOND", 1000)
    lines = []
    assert checker.judge(original("kernel"), lines.append)[0] == 0
    assert len(lines) == 1 and "should take" in lines[0]


def mirrored_letters(count):
    half = "".join(Random(0).choices("0xyz", k=count))
    return half + half[::-1]


OVER_A_LIMIT = {
    "qubits": ("nested", {"sequence.qubits": 10**6}),
    "letters of noise": ("nested", {"noise": ["X"] * 4096}),
    "bits in a norm bound": ("words", {"evidence.direct.bound_bits": 2**40 + 1}),
    "levels": ("nested", {"sequence.levels": lambda levels: levels * 21}),
    "the order of a level": ("nested", {"sequence.levels.0.order": 501}),
    "intervals": ("nested", {"sequence.levels": lambda levels: levels * 20}),
    "error types": ("nested", {"orders": dict.fromkeys(map(str, range(4096)))}),
    "letters in a witness": ("nested", {"orders.X.witness": "x" + "0" * 1001}),
    "cuts of a witness's subwords": (
        "nested",
        {"orders.X": {"order": 1000, "status": "proved", "method": "direct", "witness": "x" + mirrored_letters(500)}},
    ),
    "the root order": ("nested", {"evidence.root_order": 2**61 - 1}),
    "the degree of the lengths' field": ("words", {"sequence.lengths.0": "1 cos 1/101 + 1 cos 1/103 + 1 cos 1/107"}),
    "the length of a direct proof": ("words", {"orders.X.order": 256, "orders.X.witness": "x" + "0" * 256}),
    "years of work": ("words", {"orders.X.order": 60, "orders.X.witness": "x" + "0" * 60}),
}


@pytest.mark.parametrize("limit", checker.LIMITS)
def test_what_is_over_a_limit_is_refused_at_once(limit):
    answer = qddsym.verify(altered(*OVER_A_LIMIT[limit]))
    assert answer.status == "unreadable" and answer.message.endswith(limit)


def test_the_command(cli):
    assert cli("order qdd:3,8 --certificate a.json").status == 0
    Path("b.json").write_text(json.dumps(altered("nested", {"overall": 7})))
    assert (cli("verify a.json").status, cli("verify a.json b.json").status) == (0, 1)
    assert [row["status"] for row in cli("verify . --json").json["files"]] == ["verified", "refused"]

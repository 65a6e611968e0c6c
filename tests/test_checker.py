import ast
import copy
import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import qddsym
from qddsym import checker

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
    certificate = copy.deepcopy(original(name))
    for path, change in changes.items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
        holder = certificate
        for key in parents:
            holder = holder[key]
        holder[last] = change(holder[last]) if callable(change) else change
    return certificate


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


def test_the_checker_is_small_and_uses_the_standard_library_only():
    source = Path(checker.__file__).read_text()
    nodes = list(ast.walk(ast.parse(source)))
    modules = [node.module or "." for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names


def test_the_command(cli):
    assert cli("order qdd:3,8 --certificate a.json").status == 0
    Path("b.json").write_text(json.dumps(altered("nested", {"overall": 7})))
    assert (cli("verify a.json").status, cli("verify a.json b.json").status) == (0, 1)
    assert [row["status"] for row in cli("verify . --json").json["files"]] == ["verified", "refused"]

"""The Coq proofs, and the ties between them and the Python code."""

import ast
import os
import re
import shutil
import subprocess
import sys
from math import inf
from random import Random

import all_orders
import pytest

import qddsym
from qddsym import checker, lemmas
from qddsym.certify import coq
from qddsym.certify.nested import NEVER, Rule
from qddsym.pauli import Noise, label
from qddsym.sequences.sequence import Level


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A copy, so that two test processes never build in one folder."""
    if not all_orders.is_installed():
        pytest.skip(f"Coq is not installed, so its proofs are not checked. {all_orders.INSTALL}")
    folder = shutil.copytree(all_orders.FOLDER, tmp_path_factory.mktemp("proofs") / "coq")
    all_orders.build(folder)
    return folder


def coq_pauli(pauli, qubits):
    return "".join(f"({letter.replace('I', 'Id')}, " for letter in label(pauli, qubits)) + "tt" + ")" * qubits


def random_question(random):
    qubits = random.choice([1, 1, 2, 2, 3])
    levels = [Level(random.randrange(1, 4**qubits), random.randrange(9)) for _ in range(random.randint(1, 4))]
    letters = random.sample(range(1, 4**qubits), random.randint(1, min(4**qubits - 1, 7)))
    return levels, Noise.parse([label(letter, qubits) for letter in letters], qubits)


def coq_query(levels, noise):
    qubits = noise.qubits
    letters, types = ("; ".join(coq_pauli(each, qubits) for each in own) for own in (noise.letters, noise.group))
    outermost_first = "; ".join(f"({coq_pauli(pulse, qubits)}, {order})" for pulse, order in reversed(levels))
    allowed = f"(fun c => existsb (fun l => @is_nothing {qubits} (@product {qubits} c l)) [{letters}])"
    return f"Eval vm_compute in map (@rule {qubits} {allowed} [{outermost_first}]) [{types}]."


def test_coq_the_engine_and_the_checker_have_one_rule(built):
    random = Random(0)
    questions = [random_question(random) for _ in range(300)]
    head = "From Coq Require Import List.\nImport ListNotations.\nFrom QDD Require Import Claims NestedClaims.\n"
    printed = all_orders.run_coq(head + "\n".join(coq_query(*question) for question in questions), built)
    answers = re.findall(r"= (\[.*?\])", printed, re.DOTALL)
    for (levels, noise), answer in zip(questions, answers, strict=True):
        by_coq = ast.literal_eval(answer.replace("Some", "").replace(";", ",").replace("None", "1e999"))
        by_engine = [inf if cost >= NEVER else cost for cost in Rule.run(levels, noise).blocks[-1].products]
        by_checker = checker.nested_rule([checker.Level(*level) for level in levels], noise.letters)
        by_checker = [inf if by_checker[kind] >= checker.NEVER else by_checker[kind] for kind in noise.group]
        assert by_coq == by_engine == by_checker, (levels, noise)


def test_the_theorems_have_their_claims_and_no_axiom_of_our_own(built, capsys):
    assert all_orders.main(built) == 0
    assert "Coq has checked all 7." in capsys.readouterr().out


def test_an_admitted_step_is_noticed(built, tmp_path, capsys):
    folder = shutil.copytree(built, tmp_path / "coq")
    main = folder / "Main.v"
    main.write_text(main.read_text().replace("Proof. exact rule_is_sound. Qed.", "Admitted."))
    assert all_orders.main(folder) == 1
    assert "nested_theorem assumes Main.nested_theorem" in capsys.readouterr().err


@pytest.mark.parametrize(("old", "new"), [("1 <= N1", "1 <= 0"), ("coefficient w 1 = 0", "True")])
def test_a_changed_claim_or_definition_gets_no_words(built, tmp_path, capsys, old, new):
    folder = shutil.copytree(built, tmp_path / "coq")
    claims = folder / "Claims.v"
    claims.write_text(claims.read_text().replace(old, new))
    assert all_orders.main(folder) == 1
    printed = capsys.readouterr()
    assert not printed.out and "Claims.v is not the text" in printed.err


def test_the_short_sequences_in_coq_are_those_of_the_specs():
    source = (all_orders.FOLDER / "Short.v").read_text()
    for order in (3, 4):
        assert coq.definition(f"short_{order}", qddsym.orders(f"short:{order}")) in source


@pytest.mark.parametrize("spec", ["short:3", "xy4", "udd:3", "slots:I", "qdd:1,2"])
def test_coq_proves_a_written_theorem(built, tmp_path, cli, spec):
    path = tmp_path / "orders.v"
    assert cli("order", spec, "--coq", path).status == 0
    claimed = " ".join(str(entry.order) for entry in qddsym.orders(spec).values())
    assert f"has_exact_orders sequence {claimed}." in path.read_text()
    assert subprocess.run(["coqc", "-R", built, "QDD", path]).returncode == 0


def test_the_instructions_of_a_written_theorem_work_in_any_folder(built, tmp_path, cli):
    assert cli("order", "xy4", "--coq", tmp_path / "orders.v").status == 0
    commands = re.findall(r"^     (\S.*)", (tmp_path / "orders.v").read_text().partition("*)")[0], re.MULTILINE)
    script = " && ".join(commands).replace("THIS_FILE", "orders.v")
    search_path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    assert subprocess.run(["sh", "-c", script], cwd=tmp_path, env=os.environ | {"PATH": search_path}).returncode == 0
    assert (tmp_path / "orders.vo").exists()


@pytest.mark.parametrize(
    "changes",
    [
        {"sequence 3 4 3": "sequence 4 4 3", "[X; Id;": "[X; Id; Id;"},
        {"sequence 3 4 3": "sequence 3 3 3", "[Y; Id;": "[Y;"},
        {"sequence 3 4 3": "sequence 3 4 2"},
        {"([132; 0; 2]%Z, Z)": "([132; 0; 2]%Z, Y)"},
        {"[6596;": "[6597;"},
        {"centre := (": "centre := (-"},
        {"denominator := 4480": "denominator := 4481"},
    ],
)
def test_a_false_theorem_fails(built, changes):
    text = qddsym.orders("short:3").coq()
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    with pytest.raises(all_orders.NotChecked, match="true"):
        all_orders.run_coq(text, built)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("udd:3 --noise Z --coq a.v", "general bath"),
        ("udd:3 --weak-coupling --coq a.v", "general bath"),
        ("xy4 --against flip --coq a.v", "general bath"),
        ("nudd:1,1,1,1 --coq a.v", "one qubit"),
        ("xy4 --coq short-3.v", "letters, digits"),
        ("qdd:12,12 --coq a.v", "Coq would take"),
    ],
)
def test_what_the_theorem_does_not_cover_is_refused(tmp_path, cli, arguments, cause):
    assert cli(f"order {arguments}").is_one_error(cause) and not list(tmp_path.iterdir())


def test_without_coq_the_script_says_what_to_install():
    done = subprocess.run([sys.executable, all_orders.__file__], env={"PATH": ""}, capture_output=True, text=True)
    assert done.returncode == 3 and "libcoq-coquelicot" in done.stderr


def test_each_theorem_that_a_statement_names_exists():
    source = "".join(path.read_text() for path in all_orders.FOLDER.glob("*.v"))
    named = {name for each in lemmas.statements() for name in re.split(", | and ", each.coq or "") if name}
    assert "z_order" in named <= set(re.findall(r"(?:Lemma|Theorem) (\w+)", source))
    assert "Coq checks z_order" in str(qddsym.prove("open-case", max=4))

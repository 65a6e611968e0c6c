"""The Coq proofs, and the ties between them and the Python code."""

import ast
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
    assert "Coq has checked all 5." in capsys.readouterr().out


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


def test_without_coq_the_script_says_what_to_install():
    done = subprocess.run([sys.executable, all_orders.__file__], env={"PATH": ""}, capture_output=True, text=True)
    assert done.returncode == 3 and "libcoq-coquelicot" in done.stderr


def test_each_theorem_that_a_statement_names_exists():
    source = "".join(path.read_text() for path in all_orders.FOLDER.glob("*.v"))
    named = {name for each in lemmas.statements() for name in re.split(", | and ", each.coq or "") if name}
    assert "z_order" in named <= set(re.findall(r"(?:Lemma|Theorem) (\w+)", source))
    assert "Coq checks z_order" in str(qddsym.prove("open-case", max=4))

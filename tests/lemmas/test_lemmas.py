import json
import os
import runpy
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from helpers import ROOT, all_words

import qddsym
from qddsym import lemmas
from qddsym.arithmetic.exact import Exact
from qddsym.lemmas import catalogue, claim, equal, has_order, identity, nonzero
from qddsym.lemmas.nested.witnesses import WITNESSES
from qddsym.lemmas.paper.fourier import INTEGRAND_TYPES
from qddsym.lemmas.paper.function_types import C_EVEN, C_ODD, ZETA_EVEN, ZETA_ODD
from qddsym.lemmas.paper.inner_outer import inner_udd
from qddsym.lemmas.paper.model import inner_word
from qddsym.pauli import X, Y, Z
from qddsym.sequences.sequence import Layer


def retimed(build, change):
    def wrong(*orders):
        sequence = build(*orders)
        layers = tuple(Layer.of(change(layer.lengths), layer.frames) for layer in sequence.layers)
        return replace(sequence, layers=layers, uhrig_levels=None, spec=None)

    return wrong


def equal_spacing(build):
    return retimed(build, lambda lengths: [Exact(Fraction(1, len(lengths)))] * len(lengths))


def shifted_pulse(build):
    return retimed(build, lambda s: [s[0] + Fraction(1, 10**30), s[1] - Fraction(1, 10**30), *s[2:]])


def outer_y(n1, n2):
    return qddsym.nested(("Z", n1), ("Y", n2))


ONE_MORE, FLIPPED = {"extra": 1}, {"sign": -1}
WRONG_VERSIONS = {
    "intervals": [{"shift": 1}],
    "timings": [{"build": equal_spacing(qddsym.qdd)}, {"build": shifted_pulse(qddsym.qdd)}],
    "modulations": [{"build": outer_y}],
    "table-2": [{"build": outer_y}],
    "table-3": [{"odd_inner": "XZ"}, {"odd_outer": "Z"}],
    "decomposition": [{"marks": lambda n: lemmas.configurations(n)[:-1] or ["*"]}],
    "table-5": [FLIPPED],
    "lemma-1": [{"effective": lambda word: inner_word(word)[::-1]}],
    "lemma-2": [ONE_MORE],
    "zero-frequency": [{"slope": 0}, ONE_MORE],
    "udd-moment": [{"factor": -1}],
    **{each.name: [{"factor": 2}, *[{"everywhere": True}] * (each.error != "X")] for each in WITNESSES},
    "witnesses-cover": [{"witnesses": WITNESSES[:-1]}],
    "ur-order": [ONE_MORE, {"extra": -1}],
    "eulerian-cycle": [{"cycle": "xy4"}, {"other": "edd"}],
    "bb1-infidelity": [{"size": Fraction(5, 512)}, {"cosine": Fraction(-1, 3)}],
    "scrofulous-infidelity": [{"size": Fraction(3, 64)}],
    "lemma-3": [{"errors": (Z,)}],
    "lemma-4": [ONE_MORE, {"build": equal_spacing(inner_udd)}, {"build": shifted_pulse(inner_udd)}],
    "time-symmetry": [{"offset": 1}],
    "odd-cancellation": [{"build": shifted_pulse(qddsym.udd)}],
    "one-cluster": [ONE_MORE],
    "extra-y-order": [{"parity": 0}],
    "change-of-variables": [{"build": equal_spacing(qddsym.qdd)}],
    "fourier-fz": [{"kinds": (C_ODD, C_ODD)}, {"kinds": (ZETA_EVEN, ZETA_EVEN)}],
    "fourier-fx": [{"kinds": (ZETA_EVEN, C_EVEN)}],
    "fourier-fy": [{"kinds": (C_ODD, ZETA_ODD)}],
    "fz-coefficients": [{"numerator": 2}],
    "g-telescoping": [FLIPPED],
    "fourier-g": [{"build": equal_spacing(qddsym.udd)}],
    "integrand-types": [{"kinds": INTEGRAND_TYPES[::-1]}],
    "product-to-sum": [FLIPPED],
    "odot": [{"flip": True}],
    "z2-group": [{"kinds": {0: C_ODD, X: C_ODD, Y: ZETA_EVEN, Z: ZETA_EVEN}}],
    "table-6": [{"kinds": {0: C_EVEN, X: ZETA_EVEN, Y: ZETA_ODD, Z: C_ODD}}],
    "dropped-constants": [ONE_MORE],
    "lemma-6": [ONE_MORE],
    "lemma-6-sharp": [{"extra": -1}],
    **{row.name: [ONE_MORE] for row in lemmas.statements("table-4")},
    "corollary": [ONE_MORE],
    "tightness": [{"loose": ()}],
    "neighbour-sums": [FLIPPED],
    "neighbour-differences": [FLIPPED],
    "odd-powers": [{"power": 2}],
    "end-points": [{"last": 0}],
    "nonzero-factors": [ONE_MORE],
    "time-reversal": [{"parity": 0}],
    "cayley-parity": [{"flip": True}],
    "cayley-recurrence": [FLIPPED],
    "outer-lemma": [ONE_MORE, {"step": 1}, {"build": equal_spacing(qddsym.udd)}],
    "open-case-bound": [ONE_MORE],
    "open-case": [ONE_MORE, {"extra": -1}],
    "open-case-direct": [ONE_MORE],
}


@pytest.mark.parametrize("statement", lemmas.statements(), ids=lambda statement: statement.name)
def test_every_check_can_fail(statement):
    wrong = [statement.variant(**changes) for changes in WRONG_VERSIONS.get(statement.name, [])]
    wrong += [statement.as_printed()] if statement.printed else []
    assert wrong
    for version in wrong:
        (verdict,) = qddsym.prove(version).values()
        assert verdict.status == "refuted", version.changes
        assert verdict.counterexample


def test_the_verdicts_are_the_same_when_asserts_are_off():
    for options, status, verdict in ((["--max", "2"], 0, "proved"), (["--as-printed"], 1, "refuted")):
        command = [sys.executable, "-O", "-m", "qddsym", "prove", "--json", *options]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == status
        assert {each["status"] for each in json.loads(done.stdout)["statements"]} == {verdict}


def test_mpmath_confirms_every_statement():
    verdicts = qddsym.prove(max=2, digits=60)
    assert verdicts.proved
    residuals = [float(verdict.numerical.largest_residual) for verdict in verdicts.values() if verdict.numerical.cases]
    assert len(residuals) > 40 and 0 < max(residuals) < 1e-60


def test_only_identities_hold_for_all_values():
    verdicts = qddsym.prove("time-symmetry", "Lemma 4", max=5)
    assert verdicts["time-symmetry"].scope == "for all N, j, symbolically"
    assert verdicts["lemma-4"].scope.startswith("1 ≤ N1 ≤ 5")


def test_the_scope_states_a_condition():
    assert "with P ≠ 0" in qddsym.prove("two-fold-integrals")["two-fold-integrals"].scope


def test_without_the_closing_pulse_it_is_the_y_order_that_falls():
    (verdict,) = qddsym.prove(lemmas.statements("closing-pulse")[0].as_printed()).values()
    assert "qdd:1,1" in verdict.counterexample and "the Y order is below 2" in verdict.counterexample


def test_statements_use_earlier_ones_only():
    seen = set()
    for statement in lemmas.statements():
        assert set(statement.uses) <= seen and statement.place and statement.latex
        seen.add(statement.name)


def verdict_of(cases, **options):
    return qddsym.prove(claim("mine", "A claim.")(lambda math, top: cases(math)), **options)["mine"]


@pytest.mark.parametrize(
    ("cases", "status"),
    [
        (lambda math: [equal("a", math.coefficient(qddsym.qdd(1, 1), "x0"), Fraction(-1, 8))], "proved"),
        (lambda math: [equal("a", math.cos_pi(Fraction(1, 3)), Fraction(1, 2) + Fraction(1, 10**80))], "refuted"),
        (lambda math: [equal("a", [1, 2], [1])], "refuted"),
        (lambda math: [equal("a", 0.5, 0.5)], "undecided"),
        (lambda math: [nonzero("a", 1e-3)], "undecided"),
        (lambda math: [equal("a", 0.5, 0.5), equal("b", 1, 2)], "refuted"),
        (lambda math: [], "undecided"),
        (lambda math: [lemmas.vanish("a", [])], "undecided"),
        (lambda math: [has_order(qddsym.xy8(), "Z", 2, exactly=True)], "proved"),
        (lambda math: [has_order(qddsym.xy8(), "Z", 1, exactly=True)], "refuted"),
        (lambda math: [identity("a", lambda m, x: (m.sin(2 * x), 2 * m.sin(x) * m.cos(x)))], "proved"),
        (lambda math: [identity("a", lambda m, x: (m.sin(x), m.sin(x) + x / 10**40))], "refuted"),
        (lambda math: [identity("a", lambda m, x: (0.5 * x, x / 2))], "undecided"),
        (lambda math: [identity("a", lambda m, n: (m.sin(m.pi * n), 0), whole="n")], "proved"),
        (lambda math: [identity("a", lambda m, n: (m.sin(m.pi * n), 0))], "refuted"),
    ],
)
def test_claims_of_ones_own(cases, status):
    assert verdict_of(cases).status == status


def test_a_disagreement_with_mpmath_is_not_called_proved():
    verdict = verdict_of(lambda math: [equal("a", math.cos_pi(0), 1 + hasattr(math, "digits"))], digits=20)
    assert (verdict.status, verdict.reason) == ("undecided", "a: mpmath disagrees with the exact check")


def test_the_public_decomposition():
    assert lemmas.clusters("x0y", "**∅") == ["x", "0y"]
    assert lemmas.clusters("XI.IZ", "*-") == ["XI.IZ"]
    for sequence in (qddsym.qdd(1, 2), qddsym.nested(("Z", 1), ("X", 1), ("Y", 3))):
        for word in all_words(3):
            parts = (
                lemmas.phi_in(sequence, word, r) * lemmas.phi_out(sequence, word, r) for r in lemmas.configurations(3)
            )
            assert sum(parts) == qddsym.coefficient(sequence, word).value
    with pytest.raises(qddsym.InputError, match="configuration"):
        lemmas.phi_in(qddsym.qdd(1, 1), "x0", "∅*")


SCRIPTS = sorted(path for path in (ROOT / "proofs").glob("*.py") if path.stem not in ("common", "all_orders"))


def test_each_part_of_the_catalogue_has_its_script():
    assert sorted(runpy.run_path(script)["PART"] for script in SCRIPTS) == sorted(catalogue.PARTS)


FALSE_CLAIM = """

from qddsym.lemmas import cases, statement

statement.claim("false-claim", "One is two.")(lambda math, top: [cases.equal("1", 1, 2)])
"""


@pytest.mark.parametrize(
    ("file", "status", "printed"),
    [
        ("paper/inner_outer.py", 1, "refuted    false-claim"),
        ("paper/inner_parts.py", 1, "refuted    false-claim"),
        ("paper/new_topic.py", 1, "has no part in catalogue.py"),
    ],
)
def test_a_statement_cannot_be_missed_wherever_it_is_appended(tmp_path, file, status, printed):
    package = shutil.copytree(ROOT / "qddsym", tmp_path / "qddsym", ignore=shutil.ignore_patterns("__pycache__"))
    with open(package / "lemmas" / file, "a") as module:
        module.write(FALSE_CLAIM)
    command = [sys.executable, ROOT / "proofs" / "inner_outer.py", "--max", "2"]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == status and printed in done.stdout + done.stderr


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_the_scripts_prove_their_default_ranges(script):
    certifying = script.stem == "table_iv"
    options = ["--certificates", "grid"] * certifying
    done = subprocess.run([sys.executable, script, *options], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "proved, 0 refuted, 0 undecided." in done.stdout
    assert ("accepts 576 of 576" in done.stdout) == certifying


def test_a_script_fails_unless_all_is_proved():
    code = "import common, qddsym.lemmas as l; exit(common.check('', l.statements('table-1')[0].as_printed()))"
    assert subprocess.run([sys.executable, "-B", "-c", code], cwd=ROOT / "proofs", capture_output=True).returncode == 1

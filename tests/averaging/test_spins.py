from itertools import combinations
from random import Random

import pytest
import sympy
from evolving import DIGITS, agree, from_terms, string, true_average
from helpers import written
from mpmath import mp

import qddsym

SPECS = ["wahuha", "mrev8", "br24", "cory48", "droid60"]
WAHUHA = [(1, "X", 1), (1, "Y", -1), (2, "Y", 1), (1, "X", -1)]
"""The gap before each π/2 pulse, its axis and its sign."""


def on(count, letters):
    return string("".join(letters.get(spin, "I") for spin in range(count)))


@pytest.mark.parametrize("shape", ["instant", "square"])
def test_three_spins_against_their_evolution(shape):
    random, pairs = Random(1), list(combinations(range(3), 2))
    with mp.workdps(DIGITS):
        values = {
            name: mp.mpf(random.gauss(0, 0.3)) for name in [*(f"J_{i}{j}" for i, j in pairs), "d_0", "d_1", "d_2"]
        }
        hamiltonian, values["W"] = mp.zeros(8), mp.mpf(1) / 16
        for spin in range(3):
            hamiltonian += values[f"d_{spin}"] * on(3, {spin: "Z"})
        for i, j in pairs:
            for letter, weight in zip("XYZ", (-1, -1, 2)):
                hamiltonian += weight * values[f"J_{i}{j}"] * on(3, {i: letter, j: letter})
        stages, idle = [], mp.zeros(8)
        for gap, axis, sign in WAHUHA:
            drive = sum((on(3, {spin: axis}) for spin in range(3)), idle) * sign * mp.pi / 4
            stages += [(mp.mpf(gap) / 6, idle), (values["W"] / 2 if shape == "square" else 0, drive)]
        result = qddsym.magnus("wahuha", 3, hamiltonian="dipolar+offset", spins=3, shape=shape)
        assert agree(from_terms(result, values, {}), true_average(hamiltonian, [*stages, (mp.mpf(1) / 6, idle)]))


def test_wahuha_as_papers_print_it(cli):
    assert "H_3[J³] = −(1/648)·[Dx − Dz,[Dx,Dy]]" in cli("magnus wahuha --hamiltonian dipolar").out
    (offset,) = cli("magnus wahuha --hamiltonian dipolar+offset --json").json["mean_offsets"]
    assert offset["vector"] == ["1/3"] * 3 and offset["scale"] == "sqrt(3)/3"
    assert "along (1, 0, 1), with the scale sqrt(2)/3" in repr(qddsym.magnus("mrev8", hamiltonian="offset", spins=1))


@pytest.mark.parametrize(("spec", "shape"), [("mrev8", "instant"), ("droid60", "instant"), ("wahuha", "square")])
def test_the_commutators_and_witnesses_are_those_of_three_spins(spec, shape):
    options = {"hamiltonian": "dipolar+offset", "shape": shape, "pulse_width": "1/50"}
    general, three = qddsym.magnus(spec, 3, **options), qddsym.magnus(spec, 3, spins=3, **options)
    random = Random(2)
    values = {f"{name}_{own}": random.random() for name, own in zip("JJJddd", ["01", "02", "12", "0", "1", "2"])}

    def summed(definition):
        symbol, strings = definition.removeprefix("Σ ").split("*", 1)
        width, total = len(symbol) - 2, sympy.zeros(8)
        for letters, weight in (
            sympy.sympify(strings[: -width - 1], {"ZZ": sympy.Symbol("ZZ")}).as_coefficients_dict().items()
        ):
            for sites in combinations(range(3), width):
                own = sympy.Matrix(on(3, dict(zip(sites, str(letters)))).tolist())
                total += weight * values[symbol[:2] + "".join(map(str, sites))] * own
        return mp.matrix(total.evalf().tolist())

    matrices = {name: summed(definition) for name, definition in general.generators.items()}
    for degree, level in enumerate(from_terms(three, values, {}), 1):
        for product, weight in sympy.expand(general.sympy(degree)).as_coefficients_dict().items():
            numbers, factors = product.args_cnc()
            term = mp.eye(8) * complex(weight * sympy.Mul(*numbers))
            for base, power in (each.as_base_exp() for each in factors):
                term *= matrices[base.name] ** int(power)
            level -= term
        assert mp.mnorm(level, 1) < 1e-10
    assert general.surviving == three.surviving and all(part.witness for part in general.parts if part.commutators)


def test_what_survives_of_the_five_sequences():
    table = qddsym.magnus(SPECS, 2, hamiltonian="dipolar+offset")
    assert [(row["degree_1"], row["degree_2"]) for row in table.rows] == [
        ("d", ""),
        ("d", "d**2"),
        ("d", "d**2"),
        ("", ""),
        ("", "J*d"),
    ]
    assert all("cory48" in table.render(format) for format in ("text", "markdown", "csv", "json"))
    assert "CORY-48" in table.render("latex")
    assert [qddsym.magnus(spec, hamiltonian="dipolar").degree for spec in SPECS] == [3, 3, 5, 5, 3]


def test_real_widths_change_the_answer():
    square = [qddsym.magnus(spec, hamiltonian="dipolar", shape="square", pulse_width="1/100") for spec in SPECS]
    assert [each.surviving for each in square] == [["J"], ["J"], ["J**2"], ["J**3"], ["J**3"]]


def test_commuting_terms_vanish_though_their_commutators_are_not_formally_zero():
    result = qddsym.magnus("slots:XIXII", 4, hamiltonian="J*ZZ + d*Z", spins="any")
    assert result.surviving == ["J", "d"] and result.decided


def test_a_spec_is_its_table(cli):
    table = written("delay,phase,angle\n1,0,90\n1,270,90\n2,90,90\n1,180,90\n1,,\n")
    assert qddsym.load(table).lasting(1 + 0 * qddsym.load(table).duration, None) == qddsym.load("WAHUHA")
    assert qddsym.load("CORY-48").pulse_count == 48 and qddsym.load("droid60").pulse_count == 60


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("wahuha --spins 3", "needs a Hamiltonian"),
        ("wahuha --spins many --hamiltonian dipolar", "whole number"),
        ("wahuha --spins 11 --hamiltonian dipolar", "limit"),
        ("wahuha --spins 10 --degree 5 --hamiltonian dipolar", "limit"),
        ("wahuha --degree 9 --hamiltonian dipolar+offset", "limit"),
        ("wahuha --spins any --hamiltonian a*ZZZ", "3 letters"),
        ("wahuha --spins any --hamiltonian Z*V --operators V", "no bath operators"),
        ("nudd:1,1,1,1 --hamiltonian dipolar", "one qubit"),
        ("wahuha --shape square --hamiltonian W*Z", "width"),
    ],
)
def test_bad_requests(cli, line, cause):
    assert cli(f"magnus {line}").is_one_error(cause)


def test_a_long_job_reports_and_can_be_stopped():
    stages = []

    def progress(stage, _):
        stages.append(stage)
        if "spins" in stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        qddsym.magnus("cory48", 4, hamiltonian="dipolar+offset", progress=progress)
    assert len(set(stages)) > 2

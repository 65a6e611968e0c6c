import re
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
import sympy
from evolving import DIGITS, agree, from_terms, hermitian, kron, string, true_average
from helpers import from_steps, steps, written
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

import qddsym
from qddsym.averaging.evolutions import Evolution
from qddsym.averaging.expanding import plain_terms
from qddsym.averaging.kernel import free_terms
from qddsym.support.tasks import Watch

XY4 = "H_2 = −(i/8)·σx⊗[B0,Bx] + (i/8)·σy⊗[B0,By] + (1/8)·σz⊗{Bx,By}"
seeds = st.integers(0, 10**6)


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(DIGITS):
        yield


def general_bath(seed):
    random = Random(seed)
    operators = {name: hermitian(random, 3) for name in ("B0", "Bx", "By", "Bz")}
    parts = [kron(string(letter), own) for letter, own in zip("IXYZ", operators.values())]
    return operators, sum(parts[1:], parts[0])


def pauli_stages(pairs, bath):
    idle = mp.zeros(2 ** len(pairs[0][1]) * bath)
    return [each for delay, p in pairs for each in ((delay, idle), (0, kron(string(p), mp.eye(bath)) * mp.pi / 2))]


def test_xy4(cli):
    done = cli("magnus xy4")
    assert XY4 in done.out.splitlines() and "U(T) = P·exp(−iT·H̄)" in done.out
    assert "[B0,[B0,Bz]]" in cli("magnus cpmg:2 --noise Z").out


@settings(max_examples=6)
@given(steps, seeds, st.sampled_from([3, 4, 5]))
def test_the_general_bath_against_the_true_evolution(pairs, seed, degree):
    operators, hamiltonian = general_bath(seed)
    levels = from_terms(qddsym.magnus(from_steps(pairs), degree), {}, operators, 3)
    assert agree(levels, true_average(hamiltonian, pauli_stages(pairs, 3)))
    assert all(mp.mnorm(level - level.H, 1) < 1e-60 for level in levels)


def test_the_oracle_sees_a_missing_term():
    pairs, (operators, hamiltonian) = [(1, "X"), (2, "Y"), (1, "I")], general_bath(0)
    result = qddsym.magnus(from_steps(pairs), 4)
    result.terms.pop()
    assert not agree(from_terms(result, {}, operators, 3), true_average(hamiltonian, pauli_stages(pairs, 3)))


@settings(max_examples=4)
@given(st.lists(st.tuples(st.integers(1, 5), st.sampled_from(["XI", "YZ", "ZZ", "IY"])), min_size=2, max_size=4), seeds)
def test_shared_operators_and_symbols_on_two_qubits(pairs, seed):
    random = Random(seed)
    a, v = mp.mpf(random.random()), hermitian(random, 2)
    h = hermitian(random, 2)
    result = qddsym.magnus(from_steps(pairs), 4, hamiltonian="H + V*(XI + a*ZY) + sqrt(2)*a^2*IZ", operators="H,V")
    matrix = kron(string("II"), h) + kron(string("XI") + a * string("ZY"), v)
    matrix += kron(string("IZ"), mp.eye(2)) * mp.sqrt(2) * a**2
    assert agree(from_terms(result, {"a": a}, {"H": h, "V": v}, 2), true_average(matrix, pauli_stages(pairs, 2)))


@pytest.mark.parametrize("shape", ["instant", "square"])
@pytest.mark.parametrize(
    ("angles", "phases"),
    [(["pi/2", "pi", "2*pi/3"], ["0", "pi/4", "pi/2"]), (["1", "pi/2", "pi"], ["acos(1/3)/2", "0", "1/2"])],
)
def test_any_angle_phase_and_width(shape, angles, phases):
    delays, widths = [1, 2, 0, 1], [Fraction(1, 4), Fraction(1, 2), 1]
    program = qddsym.from_delays(delays, angles=angles, phases=phases, widths=widths, radians=True, exact=True)
    operators, hamiltonian = general_bath(1)
    stages = []
    for delay, width, *pulse in zip(delays, widths, angles, phases):
        angle, phase = (mp.mpf(sympy.N(each, DIGITS + 5)) for each in pulse)
        drive = kron(string("X") * mp.cos(phase) + string("Y") * mp.sin(phase), mp.eye(3)) * angle / 2
        half = mp.mpf(float(width)) / 2, 0 * drive
        stages += [(delay, 0 * drive), *([(2 * half[0], drive)] if shape == "square" else [half, (0, drive), half])]
    result = qddsym.magnus(program, 2, shape=shape)
    assert agree(from_terms(result, {}, operators, 3), true_average(hamiltonian, [*stages, (1, 0 * drive)]))
    assert not result.is_cyclic and "does not describe a repeated cycle" in repr(result)


@given(steps)
def test_a_symmetric_sequence_has_no_even_degree(pairs):
    delays, pulses = [delay for delay, _ in pairs], [pulse for _, pulse in pairs]
    result = qddsym.magnus(qddsym.from_delays([*delays, 1, *delays[::-1]], pulses + pulses[::-1]), 4)
    assert {term.degree % 2 for term in result.terms} == {1}


def commutator(a, b):
    return a * b - b * a


def test_the_series_of_baker_campbell_hausdorff_and_of_strang():
    """With Z = +1, the frames I and X see the two operators a and b."""
    a, b = sympy.symbols("a b", commutative=False)

    def logarithm(delays, pulses, degree):
        result = qddsym.magnus(qddsym.from_delays(delays, pulses), degree, noise="Z")
        names = {"Z": 1, "B0": a + b, "Bz": a - b}
        values = {sympy.Symbol(name, commutative=False): value for name, value in names.items()}
        return [sympy.expand(result.sympy(n).subs(values) * sympy.I ** (n - 1)) for n in range(1, degree + 1)]

    ba = commutator(b, a)
    series = [a + b, ba / 2, (commutator(b, ba) - commutator(a, ba)) / 12, -commutator(a, commutator(b, ba)) / 24]
    assert logarithm([1, 1], "X", 4) == list(map(sympy.expand, series))
    strang = [a + b, 0, commutator(b, ba) / 12 + commutator(a, ba) / 24]
    assert logarithm([1, 2, 1], "XX", 3) == list(map(sympy.expand, strang))


@pytest.mark.parametrize(
    ("spec", "noise", "degree"),
    [("qdd:2,3", None, 5), ("udd:6", "Z", 9), ("nudd:1,2,1,1", "XI,ZZ,IY", 4), ("xy8-3", "X,Z", 6), ("hahn", "X", 3)],
)
def test_the_kernel_equals_the_plain_route(spec, noise, degree):
    result = qddsym.magnus(spec, 1, noise=noise)
    evolution = Evolution(result.sequence, result.hamiltonian, "instant", Watch())
    random = Random(0)
    operators = {name: hermitian(random, 3) for name in result.hamiltonian.operators}
    levels = []
    for terms in (plain_terms(evolution, degree), free_terms(evolution.layers, result.hamiltonian, degree, Watch())):
        found = qddsym.AverageHamiltonian(result.sequence, result.hamiltonian, "instant", degree, list(terms), True, [])
        levels.append(from_terms(found, {}, operators, 3))
    assert all(mp.mnorm(plain - tuned, 1) < 1e-55 for plain, tuned in zip(*levels))


def test_the_count_of_lyndon_terms_of_qdd():
    result = qddsym.magnus("qdd:6,6")
    assert [sum(term.pauli == pauli for term in result.terms) for pauli in "XYZ"] == [576, 576, 585]
    assert result.degree == 7 and len(repr(result)) < 8000 and "terms are not shown" in repr(result)
    assert "not shown" not in result.render()


def test_a_terminal_gets_the_short_form(cli, monkeypatch):
    assert "not shown" not in cli("magnus qdd:4,4").out
    monkeypatch.setattr(type(sys.stdout), "isatty", lambda _: True)
    assert "write to a file or a pipe" in cli("magnus qdd:4,4").out


def test_sympy_and_qiskit_give_the_same_hamiltonian():
    from qiskit.circuit import Parameter
    from qiskit.quantum_info import SparsePauliOp

    w, iz, zx = sympy.Symbol("w", positive=True), *sympy.symbols("IZ ZX")
    expected = qddsym.magnus("cpmg:2", 3, hamiltonian="w*IZ + 0.3*ZX").to_json()["terms"]
    own = qddsym.magnus("cpmg:2", 3, hamiltonian=w * iz + 0.3 * zx)
    assert own.to_json()["terms"] == expected and w in own.sympy().free_symbols
    operator = SparsePauliOp(["ZI"], [Parameter("w")]) + SparsePauliOp(["XZ"], [0.3])
    assert qddsym.magnus("cpmg:2", 3, hamiltonian=operator).to_json()["terms"] == expected
    with pytest.raises(qddsym.InputError, match=r'term "X".*not real'):
        qddsym.magnus("xy4", hamiltonian=SparsePauliOp(["X"], [1j]))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--hamiltonian", "a*XI + b*Z"], "differ in length"),
        (["--hamiltonian", "a*Z + b*X*Y"], 'the term "b*X*Y"'),
        (["--hamiltonian", "Z*V*V", "--operators", "V"], "one operator"),
        (["--hamiltonian", "Z*V", "--operators", "V,H"], '"H" is not in it'),
        (["--hamiltonian", "__import__('os').getcwd()"], "unexpected"),
        (["--hamiltonian", "i*Z"], "imaginary"),
        (["--hamiltonian", "a + b"], "no Pauli string"),
        (["--hamiltonian", "Z/(a + b)"], "divides by a sum"),
        (["--hamiltonian", "(a+b+c+d+e)^40*Z"], "limit"),
        (["--hamiltonian", "Z", "--noise", "Z"], "leave it out"),
        (["--operators", "V"], "needs a Hamiltonian"),
        (["--degree", "40"], "limit"),
        (["--degree", "11"], "at most 10"),
        (["--degree", "0"], "at least 1"),
        (["--shape", "any"], "instant or square"),
    ],
)
def test_bad_requests(cli, options, cause):
    assert cli("magnus", "xy4", *options).is_one_error(cause)


@pytest.mark.parametrize(
    ("spec", "options", "expected"),
    [
        ("cdd:2", {"hamiltonian": "x*X + y*Y + z*Z"}, [6, 10, 12]),
        ("cdd:2", {"hamiltonian": "X*P + Y*Q + Z*R", "operators": "P,Q,R"}, [4, 8, 6]),
        ("qdd:3,3", {"hamiltonian": "H + X*P + Y*Q + Z*R", "operators": "H,P,Q,R"}, [3, 4, 3]),
        ("cpmg:2", {"hamiltonian": "w*IZ + A*ZZ + B*ZX"}, [2]),
    ],
)
def test_orders_under_a_hamiltonian(spec, options, expected):
    result = qddsym.orders(spec, **options)
    assert [entry.order for entry in result.values()] == expected
    assert all(complex(result.witness_value(error)) for error in result)


def test_order_with_a_hamiltonian_on_the_command_line(cli):
    assert cli("order hahn --hamiltonian d*Z --json").json["orders"]["Z"]["status"] == "exact"
    assert cli("order hahn --hamiltonian d*Z --certificate c.json").is_one_error("no certificate", "general bath")
    assert cli("order hahn --hamiltonian d*Z --against flip").is_one_error("--against")
    assert cli("order xy8 --hamiltonian x*X+y*Y+z*Z --expect Z=5").status == 1
    short = cli("order cdd:2 --hamiltonian x*X+y*Y+z*Z --max-order 7 --json").json["orders"]
    assert (short["X"]["order"], short["Z"]["status"], short["Z"]["lower"]) == (6, "at least", 8)


def test_others_point_here(cli):
    assert "magnus" in cli("table leading xy4").out
    assert "--hamiltonian" in cli("simulate cdd:2 --bath 1").out


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_equations_fit_a_column_of_revtex():
    results = [
        qddsym.magnus("xy8"),
        qddsym.magnus("qdd:4,4"),
        qddsym.magnus("udd:6", noise="Z"),
        qddsym.magnus(written("delay,pulse\n1,X\n2,Y\n", "100%_{a}.csv"), 3, hamiltonian="ω*IZ + lambda_1*ZZ + Ж*XX"),
        qddsym.magnus("mrev8", 3, hamiltonian="dipolar+offset"),
        qddsym.magnus("wahuha", 3, hamiltonian="dipolar", spins=3, shape="square"),
    ]
    preamble = r"\documentclass[aps,pra,twocolumn]{revtex4-2}\usepackage{amsmath}\begin{document}"
    body = "\n\nText.\n".join(each.render("latex") for each in results)
    Path("a.tex").write_text(f"{preamble}\nText.\n{body}\\end{{document}}\n", encoding="utf-8")
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "a.tex"], capture_output=True, errors="replace")
    assert done.returncode == 0 and not re.search(r"Overfull \\hbox|multiply defined", done.stdout), done.stdout

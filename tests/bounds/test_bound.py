from fractions import Fraction
from itertools import pairwise, product
from math import pi
from pathlib import Path
from random import Random

import numpy as np
import pytest
from flint import arb
from plain_words import plain_coefficients
from scipy.linalg import expm

import qddsym
from qddsym.bounds import reaching, series
from qddsym.bounds.enclosing import enclose
from qddsym.bounds.summing.sums import Train, coefficients, rounding_allowance
from qddsym.bounds.summing.words import words_of
from qddsym.pauli import signs
from qddsym.support.tasks import Watch

PAULIS = {"I": np.eye(2), "X": np.array([[0, 1], [1, 0]]), "Y": np.array([[0, -1j], [1j, 0]]), "Z": np.diag([1, -1])}


def matrix_of(name):
    return PAULIS[name] if len(name) == 1 else np.kron(PAULIS[name[0]], matrix_of(name[1:]))


def evolved_errors(sequence, bath):
    """‖A_λ‖ for each type, and the infidelity, in floats."""
    size, system = len(next(iter(bath.values()))), 2**sequence.qubits
    hamiltonian, whole = sum(np.kron(matrix_of(name), own) for name, own in bath.items()), np.eye(system * size)
    for length, frame in zip(sequence.intervals, sequence.frames):
        turn = np.kron(matrix_of(frame), np.eye(size))
        whole = turn @ expm(-1j * float(length) * hamiltonian) @ turn @ whole
    names = ["".join(each) for each in product("IXYZ", repeat=sequence.qubits)][1:]
    blocks = whole.reshape(system, size, system, size)
    parts = {name: np.einsum("qp,piqj->ij", matrix_of(name), blocks) / system for name in names}
    infidelity = np.linalg.norm(sum(part.conj().T @ part for part in parts.values()), 2)
    return {name: np.linalg.norm(part, 2) for name, part in parts.items()}, infidelity


def random_case(seed):
    random = Random(seed)
    if seed % 3:
        sequence = qddsym.load(random.choice(["xy4", "xy8-4", "qdd:2,3", "cdd:2", "udd:5", "cpmg:12", "short:3"]))
    else:
        pulses = [random.choice(["XI", "IX", "YZ"] if seed % 2 else "XYZ") for _ in range(random.randint(1, 8))]
        sequence = qddsym.from_delays([random.randint(1, 9) for _ in range(len(pulses) + 1)], pulses)
    letters = ["ZI", "IZ", "ZZ"] if sequence.qubits > 1 else random.choice(["XYZ", "XZ", "Z"])
    scale = random.choice([0.03, 0.3, 1])
    return sequence, {letter: scale * random.randint(1, 9) / 9 for letter in letters}, random.choice([0, 0.2, 1, 4])


def violations(seed):
    """The baths, random and adversarial, that exceed a bound which has so few words that its remainder matters."""
    sequence, couplings, norm = random_case(seed)
    adversary = qddsym.bound(sequence, coupling=couplings, bath_norm=norm, budget=0.2)
    baths = [own.bath for own in (*adversary.errors.values(), adversary.infidelity) if own.bath]
    random = np.random.default_rng(seed)
    for size in (1, 2, 3, 5):
        drawn = random.normal(size=(len(couplings) + 1, size, size, 2)) @ [1, 1j]
        drawn += drawn.conj().transpose(0, 2, 1)
        norms = {"I" * sequence.qubits: norm, **couplings}
        baths.append({name: j * own / np.linalg.norm(own, 2) for (name, j), own in zip(norms.items(), drawn)})
    shallow = enclose(sequence, adversary._setting, 1e-4, False, None)
    for bath, bound in product(baths, (adversary, shallow)):
        errors, infidelity = evolved_errors(sequence, bath)
        if any(errors[name] > own.upper + 1e-13 for name, own in bound.errors.items()):
            yield bath
        if infidelity > bound.infidelity.upper + 1e-13:
            yield bath


@pytest.mark.parametrize("seed", range(30))
def test_no_bath_exceeds_the_bound(seed):
    assert not list(violations(seed))


def test_that_test_fails_without_the_remainder(monkeypatch):
    monkeypatch.setattr(series.Series, "remainder", lambda *_: arb(0))
    assert sum(bool(list(violations(seed))) for seed in range(6)) >= 4


@pytest.mark.parametrize("seed", range(6))
def test_the_returned_bath_is_allowed_and_reaches_its_error(seed):
    sequence, couplings, norm = random_case(seed)
    bound = qddsym.bound(sequence, coupling=couplings, bath_norm=norm, budget=0.5)
    for name, own in bound.errors.items():
        assert all(np.linalg.norm(matrix, 2) <= couplings.get(letter, norm) for letter, matrix in own.bath.items())
        assert evolved_errors(sequence, own.bath)[0][name] == pytest.approx(own.reached, rel=2e-5, abs=1e-13)
        assert own.reached <= own.upper <= own.from_order
    assert evolved_errors(sequence, bound.infidelity.bath)[1] == pytest.approx(bound.infidelity.reached, rel=2e-5)


def test_a_bath_over_its_norm_is_not_allowed():
    flip = np.array([[0, 1j], [-1j, 0]])
    assert [reaching.is_allowed(flip, Fraction(n, 100)) for n in (99, 101)] == [False, True]
    assert not reaching.is_allowed(np.array([[0, 1j], [0, 0]]), Fraction(2))


def test_the_compiled_words_are_the_plain_ones_and_within_their_allowance():
    random, longest = Random(1), 5
    counts = [random.randint(1, 99) for _ in range(7)]
    lengths, frames = [Fraction(count, sum(counts)) for count in counts], [random.randrange(4) for _ in counts]
    kinds = [(a, b) for a in range(1, longest + 1) for b in range(longest + 1 - a)]
    words = words_of(kinds, 3)
    found = coefficients(Train(tuple(map(float, lengths)), tuple(frames)), [0, 1, 2, 3], words, Watch())
    modulations = list(zip(*(signs(frames, letter) for letter in range(4))))
    for ours, plain in zip(found, plain_coefficients(map(float, lengths), modulations, longest)):
        assert ours[1:-1023] == pytest.approx(np.concatenate(plain[:-1]), abs=1e-15)
        assert ours[-1023:] == pytest.approx(plain[-1][1:], abs=1e-15)
    sequence = qddsym.from_delays(counts, ["IXZY"[a ^ b] for a, b in pairwise(frames)])
    exact = abs(qddsym.coefficient(sequence, "xxzxz").value.fraction())
    assert abs(Fraction(abs(found[0][341 + int("11212", 4) - 1])) - exact) < float(rounding_allowance((5, 0), 7))


def test_tiny_couplings_keep_their_power():
    small, tiny = (qddsym.bound("qdd:4,4", coupling=j, bath_norm=j).errors["Z"] for j in ("1e-6", "1e-30"))
    assert tiny.upper == pytest.approx(small.upper * 1e-120, rel=1e-3) and tiny.reached > tiny.upper / 1.5


def test_free_evolution_by_hand():
    error = qddsym.bound(qddsym.from_delays([1], []), coupling={"Z": 0.01}, bath_norm=0).errors["Z"]
    assert error.reached < np.sin(0.01) < error.upper < 1.0001 * error.reached


def test_fast_baths_and_long_trains():
    fast = qddsym.bound("udd:8", coupling=0.1, bath_norm=3, noise="Z").errors["Z"]
    assert fast.upper < 1.3 * fast.reached
    assert qddsym.bound("xy8-64", coupling=1, bath_norm=20).errors["X"].upper < 0.01


def test_units(cli):
    hertz = cli("bound xy4 --duration 2us --coupling 20kHz --bath-norm 100kHz --json").json
    plain = qddsym.bound("xy4", duration="2us", coupling=2 * pi * 0.02, bath_norm=2 * pi * 0.1)
    assert hertz["errors"]["X"]["upper"] == pytest.approx(plain.errors["X"].upper, rel=1e-4)
    assert "multiplied by 2π" in hertz["notes"][0] and "radians per us" in str(plain)


def test_a_zero_coupling_causes_no_error():
    errors = qddsym.bound("cpmg:2", coupling="X=0,Y=0,Z=0.1", bath_norm=1).errors
    assert (errors["X"].upper, errors["Y"].upper) == (0, 0) and errors["Z"].reached > 0
    assert qddsym.bound("xy4", coupling=0, bath_norm=1).infidelity.upper == 0


def test_a_window_has_its_own_duration(cli):
    cli("export xy4 --duration 800ns --output a.qasm")
    assert cli("bound a.qasm --coupling 1kHz --bath-norm 0 --json").json["duration"] == "800ns"


def test_a_table_is_sorted_and_a_clock_spoils_an_order(cli):
    options = "--coupling 1kHz --bath-norm 1kHz --duration 1us --format csv"
    ideal, rounded = (cli(f"bound xy8 qdd:4,4 {options} {grid}").out.splitlines()[1] for grid in ("", "--grid 1ns"))
    assert ideal.startswith('"qdd:4,4"') and rounded.startswith('"xy8 on 1,000 ticks"')


def test_the_plot_has_the_slope_of_the_order():
    figure = qddsym.plot(qddsym.bound(["xy8", "udd:1"], coupling={"Z": 0.01}, bath_norm=0.01), "a.png")
    slopes = [np.polyfit(*line.get_data(), 1)[0] for line in figure.axes[0].lines[:2]]
    assert slopes == pytest.approx([3, 2], abs=0.02) and Path("a.png").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("xy4 --against flip", "does not cover pulse errors"),
        ("xy4 --shape square", "does not cover pulse errors"),
        ("kdd", "instant Pauli pulses"),
        ("xy4 --coupling 1kHz", "with a unit"),
        ("xy4 --coupling -1", "negative"),
        ("xy4 --coupling X=1,X=2", "once"),
        ("xy4 --coupling X=1 --noise Z", "just the letters"),
        ("xy4 --grid 4ns", "total time"),
        ("xy4 --coupling 1e30", "radians"),
    ],
)
def test_what_is_not_covered_is_refused(cli, options, cause):
    assert cli(f"bound --coupling 0.1 --bath-norm 0.1 {options}").is_one_error(cause)

from fractions import Fraction
from itertools import pairwise, product
from math import comb, pi
from pathlib import Path
from random import Random

import numpy as np
import pytest
from flint import arb
from plain_words import plain_coefficients
from scipy.linalg import expm

import qddsym
from qddsym.bounds import periodic, reaching, series
from qddsym.bounds.cycles import cycles_of
from qddsym.bounds.enclosing import enclose
from qddsym.bounds.setting import setting_of
from qddsym.bounds.summing.sums import Train, coefficients, rounding_allowance
from qddsym.bounds.summing.words import words_of
from qddsym.pauli import Noise, signs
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


def by_cycles(sequence, couplings, norm):
    """Every bound that a cycle gives, at each degree."""
    setting = setting_of(sequence, couplings, norm, None, None, None)
    for cycle in cycles_of(sequence, setting.noise):
        for errors, _ in periodic.cycle_bounds(cycle, setting.noise, setting.strengths()[1], 3e5, Watch()):
            yield {"IXZY"[error]: float(size.upper()) for error, size in errors.items()}


def cycle_violations(seed):
    """A random cycle, which may be cut short at both ends and have its times a little off."""
    random = Random(seed)
    cycle = [(random.randint(1, 4), pulse) for pulse in random.choice(["XYXY", "XX", "XYXYYXYX", "XZY", "XYZZ"])]
    rows = (cycle * random.randint(4, 9))[random.randint(0, 1) : random.choice([None, -1])]
    noise = random.choice([0, 1]) * Fraction(1, 10**4)
    sequence = qddsym.from_delays([d + noise * random.randint(0, 9) for d, _ in rows], [p for _, p in rows])
    scale = len(rows) / len(cycle) * random.choice([0.02, 0.2])
    couplings, norm = dict.fromkeys(random.choice(["XYZ", "Z"]), scale), scale * random.choice([0, 1, 8])
    adversary, bounds = qddsym.bound(sequence, coupling=couplings, bath_norm=norm, budget=0.2), 0
    for bound in by_cycles(sequence, couplings, norm):
        bounds += 1
        for name, own in adversary.errors.items():
            if evolved_errors(sequence, own.bath)[0][name] > bound[name] + 1e-13:
                yield name
    assert bounds > 1


@pytest.mark.parametrize("seed", range(20))
def test_no_bath_exceeds_the_bound_of_a_cycle(seed):
    assert not list(cycle_violations(seed))


def test_that_test_fails_without_the_defect_of_the_cycle(monkeypatch):
    monkeypatch.setattr(periodic.Frame, "_defect", lambda _: arb(0))
    monkeypatch.setattr(periodic, "_NEGLIGIBLE", -1)
    assert any(list(cycle_violations(seed)) for seed in range(20))


def test_the_periodic_frame_is_unitary_and_its_generator_is_skew():
    sequence = qddsym.from_delays([1, 3, 2] * 4, "XZY" * 4)
    setting = setting_of(sequence, 1, 2, None, None, None)
    frame = periodic.Frame(next(cycles_of(sequence, setting.noise)), setting.noise, setting.strengths()[1])
    for _ in range(4):
        frame.deepen()
    at_start = [level.values[0, 0] for level in frame.periodic]
    for n in range(1, 5):
        constant = frame.constant[n].values
        assert (-1) ** n * constant[frame.reversals[n]] == pytest.approx(-constant, abs=1e-15)
        square = sum(np.kron((-1) ** k * at_start[k][frame.reversals[k]], at_start[n - k]) for k in range(n + 1))
        assert np.abs(square).max() < 1e-15 and frame.periodic[n].values[-1, -1] == pytest.approx(
            at_start[n], abs=1e-15
        )


@pytest.mark.parametrize(("spec", "letters", "repeats"), [("xy8-4", "Z", 16), ("xy8-4", None, 4), ("cpmg:9", "Z", 4.5)])
def test_the_shortest_cycle_depends_on_the_noise(spec, letters, repeats):
    (cycle,) = cycles_of(qddsym.load(spec), Noise.parse(letters, 1))
    assert float(cycle.repeats) == pytest.approx(repeats) and cycle.mismatch < 1e-50


def test_a_long_train_is_tight_in_a_spec_and_in_a_rounded_file():
    rounded = qddsym.from_times([*(f"{(k + 0.5) / 300:.9f}" for k in range(300)), 1], "Y" * 300 + "I")
    for sequence in ("cpmg:300", rounded):
        error = qddsym.bound(sequence, coupling={"Z": 19}, bath_norm=94).errors["Z"]
        assert 0.009 < error.reached < error.upper < 0.0104


def test_the_written_times_are_bounded():
    times = [f"{np.sin(j * pi / 18) ** 2:.9f}" for j in range(1, 10)]
    bound = qddsym.bound(qddsym.from_times(times, "X" * 8 + "I"), coupling={"Z": 0.1}, bath_norm=0.1)
    assert 3.9e-10 < bound.errors["Z"].upper < 2e-9 and "1.49e-16" in bound.notes[0]
    assert "exactly as written" in repr(bound) and "entanglement" in repr(bound)


def test_the_rounding_lemma_holds_for_the_mean_over_placements():
    """With every sign positive, a word that ends in t letters 0 has Σ_(j ≤ t) C(n, j)/n!. For zzz0 that is 5/4!."""
    for n, b in [(4, 1), (6, 3), (9, 8)]:
        words = ["".join(word) for word in product("z0", repeat=n) if word.count("0") == b]
        sizes = [sum(comb(n, j) for j in range(n - len(word.rstrip("0")) + 1)) for word in words]
        assert sum(sizes) == 2**b * len(words) < max(sizes) * len(words)


def test_subnormal_bounds_are_rounded_up():
    bound = qddsym.bound("udd:1", coupling={"Z": "1e-100"}, bath_norm="5.3e-62")
    assert Fraction(bound.infidelity.upper) >= Fraction(bound.errors["Z"].reached) ** 2 > Fraction(5e-324)


def test_ties_go_by_the_error_reached():
    bounds = qddsym.bound(["slots:I", "qdd:2,2"], coupling=1, bath_norm=20, budget=0.3)
    assert [each.infidelity.upper for each in bounds] == [1, 1] and bounds[0].infidelity.reached < bounds[
        1
    ].infidelity.reached


def test_a_check_that_would_break_the_budget_is_left_out(cli):
    assert "No bath was searched for" in cli("bound qdd:100,100 --budget 0.2 --coupling 0.1 --bath-norm 0.1").out
    assert cli("bound xy4 --coupling 0 --bath-norm 0 --duration 1e400").is_one_error("duration")
    assert "--against" not in cli("bound --help").out

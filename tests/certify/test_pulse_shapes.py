import math
from fractions import Fraction
from functools import reduce
from random import Random

import pytest
import sympy
from flint import acb, acb_mat, arb, ctx
from helpers import ROOT, written

import qddsym
from qddsym.testing import require_order

PAULIS = {"X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}
ENVELOPES = {
    "Gaussian": lambda t: math.exp(-18 * (t - 0.5) ** 2),
    "sine": lambda t: math.sin(math.pi * t),
    "asymmetric": lambda t: t * math.exp(-6 * t),
}
SPECS = ["hahn", "xx", "xpxm", "xy4", "xy8", "xy16", "kdd", "robust:16", "ur:10", "ur:20", "phases:30,0,90,0,30"]


def turn(**vector):
    """exp(−i·v·σ/2)"""
    return (sum((acb_mat(PAULIS[name]) * size for name, size in vector.items()), acb_mat(2, 2)) * acb(0, -0.5)).exp()


def errors_of_a_train(pulse, ideal, spec):
    """The parts X, Y and Z of U_ideal†·U, for one pulse with its gaps at each phase."""

    def train(cell):
        phases = (each.rotations[0].phase.ball() for each in qddsym.load(spec).program.pulses)
        return reduce(lambda earlier, phase: turn(Z=phase) * cell * turn(Z=-phase) * earlier, phases, turn())

    error = train(ideal).inv() * train(pulse)
    return {name: ((acb_mat(matrix) * error).trace() * acb(0, 0.5)).real for name, matrix in PAULIS.items()}


def shaped_pulse(envelope, flip, detuning):
    """In 64 samples, as a waveform generator plays it, with half a gap on each side."""
    drives = [arb(envelope((k + 0.5) / 64)) for k in range(64)]
    samples = (turn(X=arb.pi() * (1 + flip) * drive / sum(drives), Z=detuning / 64) for drive in drives)
    return turn(Z=detuning) * reduce(lambda earlier, later: later * earlier, samples) * turn(Z=detuning)


@pytest.mark.parametrize("shape", ENVELOPES)
def test_integrated_pulses_have_the_proved_slopes(shape):
    """A symmetric pulse may do better in one type. An asymmetric one has exactly the orders."""
    with ctx.workprec(1500):
        sizes = [arb(2) ** -40, arb(2) ** -50]
        pulses = [shaped_pulse(ENVELOPES[shape], 0.43 * size, 0.71 * size) for size in sizes]
        for spec in SPECS:
            large, small = (errors_of_a_train(pulse, turn(X=arb.pi()), spec) for pulse in pulses)
            slopes = {c: float((large[c] / small[c]).log_base(2)) / 10 for c in "XYZ" if not small[c].contains(0)}
            proved = qddsym.orders(spec, shape="any")
            excess = [round(slope - proved[c].order - 1, 3) for c, slope in slopes.items()]
            assert min(excess) == 0 and (shape != "asymmetric" or excess == [0, 0, 0]), spec


@pytest.mark.parametrize("spec", SPECS)
def test_the_leading_terms_are_those_of_a_small_error(spec):
    result, values = qddsym.orders(spec, shape="any"), {"e_x": 3, "e_y": -5, "e_z": 7}
    with ctx.workprec(1500):
        size = arb(2) ** -60
        pulse = turn(X=arb.pi()) * turn(**{name[-1].upper(): value * size for name, value in values.items()})
        for error, value in errors_of_a_train(pulse, turn(X=arb.pi()), spec).items():
            terms = result[error].terms
            predicted = sum(
                float(sympy.sympify(term.exact)) * math.prod(values[name] ** n for name, n in term.monomial.powers)
                for term in terms
            )
            assert float(value / size ** (result[error].order + 1)) == pytest.approx(predicted, rel=1e-6)


def random_train(random):
    count, first = random.randint(1, 6), random.choice([1, 1, 2, 0])
    phases = random.choices([0, 90, 180, 270, random.choice([0, 60, 45])], k=count)
    if random.random() < 0.5:
        phases += phases[::-1]
    width = random.choice([None, None, Fraction(1, 3), "sqrt(2)/4"])
    if first == 1 and random.random() < 0.3:
        return qddsym.from_times(range(1, 2 * len(phases), 2), duration=2 * len(phases), phases=phases, widths=width)
    return qddsym.from_delays([first, *[2] * (len(phases) - 1), 2 - first], phases=phases, widths=width)


@pytest.mark.parametrize("seed", range(40))
def test_square_pulses_get_the_terms_of_the_whole_expansion(seed, monkeypatch):
    random = Random(seed)
    train = qddsym.load(SPECS[seed]) if seed < 9 else random_train(random)
    options = {"against": random.choice(["flip,detuning", "flip,detuning", "detuning"]), "shape": "square"}
    quick = qddsym.orders(train, **options)
    monkeypatch.setattr("qddsym.certify.pulses.prover._ExactProof._settled_as_a_train", lambda _: False)
    assert quick.to_json() | {"same_for_any_shape": []} == qddsym.orders(train, **options).to_json()
    assert qddsym.verify(quick.certificate())
    any_shape = qddsym.orders(train, shape="any")
    assert qddsym.verify(any_shape.certificate())
    same = [error for error in "XYZ" if quick[error].order == any_shape[error].order]
    assert [name for name in quick.same_for_any_shape if name != "overall"] == same


def test_reports_say_which_orders_hold_for_any_shape(cli):
    assert "also the orders for pulses of any shape" in cli("order xy8 --against flip,detuning --shape square").out
    assert qddsym.orders("xx", against="flip,detuning", shape="square").same_for_any_shape == ["X", "Z", "overall"]
    caption = cli("table robustness xy8 udd:4").out.splitlines()[0]
    assert "Under flip+detuning*, the order of xy8 also holds" in caption and "Under detuning*" not in caption
    assert "any pulse shape" in cli("design --need flip+detuning*=1 --phase-step 90 --jobs 1").out
    assert [row["order"] for row in qddsym.table("robustness", ["xy4", "kdd"], shape="any").rows] == [1, 5]


def test_require_order_names_the_term():
    assert require_order("ur:8", 3, shape="any").overall == 3
    with pytest.raises(AssertionError, match=r"Z has order 1, not 2: the term e_x\^2"):
        require_order("xy4", 2, shape="any")


def test_flip_error_alone_gives_the_orders_of_instant_pulses(cli):
    outcome = cli("order udd:4 --against flip --shape any --certificate c.json")
    assert "orders of instant pulses" in outcome.out and qddsym.verify("c.json")
    assert qddsym.orders("xy16", against="flip", shape="any").overall_status == "exact"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("order udd:4", "not equal"),
        ("order ends.csv", "add up"),
        ("order widths.csv", "same width"),
        ("order slots:XZXZ", "xy plane"),
        ("order xy8 --against flip,bath", "bath"),
        ("residuals xy8", "Only orders"),
        ("simulate xy8", "Only orders"),
        ("plot xy8", "Only orders"),
    ],
)
def test_what_is_not_covered_is_refused(cli, line, cause):
    written("delay,pulse\n1,X\n1,X\n1,I\n", "ends.csv")
    written("delay,pulse,width\n2,X,1\n4,X,2\n2,I,\n", "widths.csv")
    assert cli(f"{line} --shape any").is_one_error(cause)


def test_a_sweep_takes_any_shape():
    assert [row["overall"] for row in qddsym.sweep("ur:4-8", "grid", shape="any", jobs=1).rows] == [1, 2, 3]


def test_version_1_still_verifies():
    verdict = qddsym.verify(ROOT / "tests" / "version1" / "shape_certificate.json")
    assert verdict.message == (
        "kdd, against any error that each pulse repeats and that turns with the pulse's phase, "
        "pulses of any shape: X 8, Y 8, Z 5"
    )

from dataclasses import replace
from fractions import Fraction
from math import pi
from pathlib import Path

import mpmath
import pytest
import sympy
from helpers import from_steps, orders_of, steps, written
from hypothesis import assume, given
from hypothesis import strategies as st
from programs import error_vector, program_of, rows

import qddsym
from qddsym.certify.pulses.expansion import LeadingExpansion
from qddsym.testing import require_order

BOTH = {"against": "flip,detuning", "shape": "square"}


def test_the_leading_term_of_xy4(cli):
    outcome = cli("order xy4 --against flip")
    assert "π²ε²/2 about Z" in outcome.out and "is π⁴ε⁴/8 + …" in outcome.out
    content = cli("order xy4 --against flip --json").json
    assert content["orders"]["Z"] == {"order": 1, "status": "proved", "method": "direct", "witness": "ε^2"}
    assert sympy.sympify(content["witness_forms"]["Z"]) == sympy.pi**2 / 2
    assert r"c_z = \frac{\pi^{2} \varepsilon^{2}}{2} + \dots" in cli("order xy4 --against flip --latex").out


def test_signs_matter():
    assert orders_of("xx", against="flip") == {"X": 0, "Y": None, "Z": None}
    assert [entry.status for entry in qddsym.orders("xpxm", against="flip").values()] == ["exact"] * 3
    assert qddsym.orders("xpxm", against="flip").overall is None


def test_ur20_for_every_width(cli):
    outcome = cli("order ur:20 --against flip,detuning --shape square --certificate c.json")
    assert outcome.status == 0 and "for every width W > 0" in outcome.out
    assert cli("verify c.json").out.endswith("X 10, Y 10, Z 9\n")


def test_a_type_with_no_term_is_followed_as_far_as_asked(cli):
    line = "order hahn --against flip,detuning --shape square --json"
    assert cli(line).json["orders"]["Z"] == {
        "order": None,
        "status": "at least",
        "method": "direct",
        "witness": None,
        "lower": 5,
    }
    assert cli(f"{line} --max-order 12").json["orders"]["Z"]["lower"] >= 12
    assert cli(f"{line} --expect Z=9").status == 0


@given(steps, st.sampled_from([None, "Z", "X,Z"]), st.booleans())
def test_the_two_engines_agree_on_ideal_pulses(pairs, noise, weak):
    sequence = from_steps(pairs + pairs[::-1])
    old, new = (qddsym.orders(each, noise=noise, weak_coupling=weak) for each in (sequence, sequence.program))
    for error, entry in old.items():
        assert new[error].order == entry.order
        size = abs(float(qddsym.coefficient(sequence, new[error].witness)))
        assert abs(float(new.witness_value(error, 12))) == pytest.approx(size, rel=1e-9)
    assert weak or all(new[error].order is None for error in new.keys() - old.keys())


@given(rows(), st.sampled_from(["flip", "detuning", "flip,detuning"]), st.sampled_from(["instant", "square"]))
def test_the_leading_terms_are_those_of_the_matrix_exponentials(found, against, shape):
    program = program_of(found)
    assume(not any("preparation" in note for note in program.notes))  # The oracle would keep it.
    result = qddsym.orders(program, against=against, shape=shape)
    with mpmath.workdps(150):
        small = mpmath.mpf(10) ** -12
        flip, detuning = 3 * small * ("flip" in against), 7 * small * ("detuning" in against)
        actual = error_vector(found, shape, flip, detuning)
        for error, entry in result.items():
            terms = (
                mpmath.mpf(t.decimal(20)) * flip**t.monomial.flip * detuning**t.monomial.detuning for t in entry.terms
            )
            size = 1e-120 if entry.status == "exact" else 1e-5 * small ** (entry.lower + bool(entry.terms))
            assert abs(actual[error] - sum(terms)) < size


@given(st.lists(st.tuples(st.sampled_from([0, 60, 90, 180]), st.sampled_from([90, 180, 180])), min_size=1, max_size=4))
def test_the_tuned_expansion_has_the_leading_terms_of_the_plain_one(pulses):
    pulses = pulses + [(phase + 180, angle) for phase, angle in reversed(pulses)]
    phases, angles = zip(*pulses)
    program = qddsym.from_delays([1, *[2] * (len(pulses) - 1), 1], phases=phases, angles=angles)
    tuned = qddsym.orders(program, **BOTH)
    assert LeadingExpansion.applies(tuned.model, tuned.steps)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(LeadingExpansion, "applies", lambda *_: False)
        assert qddsym.orders(program, **BOTH).to_json() == tuned.to_json()


def test_an_unknown_width_is_every_width():
    general, particular = (
        qddsym.orders("xy4", against="detuning", shape="square", pulse_width=w) for w in (None, "1/20")
    )
    assert general.leading_term("Z") == "-2W²Δ²/π²"
    assert float(particular.witness_value("Z", 12)) == pytest.approx(-2 / 400 / pi**2)


@pytest.mark.parametrize("role", ["delay", "time", "start"])
def test_a_width_keeps_what_the_table_fixes(role):
    """Putting W into the leading term for every width gives that for one width, once both have one unit of time."""
    written(f"{role},pulse\n1,X\n3,X\n8,I\n")
    general, particular = (
        qddsym.orders("a.csv", against="detuning", shape="square", pulse_width=w) for w in (None, "1/2")
    )
    before, after = (12, 12) if role == "delay" else (8, 7)
    form, value = (sympy.sympify(each.to_json()["witness_forms"]["Z"]) for each in (general, particular))
    assert form.subs("W", sympy.Rational(1, 2 * before)) * before == value * after != 0


def test_overlapping_pulses_are_refused(cli):
    written("time,pulse\n1,X\n2,X\n8,I\n")
    assert cli("order a.csv --shape square --pulse-width 3/2").is_one_error("pulse 2 overlaps")


def test_angles_in_no_small_field_get_enclosures(cli):
    written("delay,pulse,phase (rad)\n1,X,0\n2,X,0.123456789123456\n2,X,0.123456789123456\n2,X,0\n1,I,\n")
    outcome = cli("order a.csv --json --noise Z --certificate c.json")
    assert outcome.status == 3 and not Path("c.json").exists()
    assert {key: outcome.json["orders"]["Z"][key] for key in ("status", "lower", "upper")} == {
        "status": "undecided",
        "lower": 0,
        "upper": 2,
    }
    assert abs(float(outcome.json["witness_values"]["Z"])) in (
        pytest.approx(1 / 128, rel=1e-5),
        pytest.approx(1 / 64, rel=1e-5),
    )


@pytest.mark.parametrize(
    ("spelled", "spec"),
    [
        ("QDD(3,4)", "qdd:3,4"),
        ("UR8", "ur:8"),
        ("UR-8", "ur:8"),
        ("XY-8", "xy8"),
        ("xy-8-2", "xy8-2"),
        ("CPMG_4", "cpmg:4"),
        ("UDD 4", "udd:4"),
    ],
)
def test_spellings(spelled, spec):
    assert qddsym.load(spelled).name == spec


def test_the_specs():
    assert qddsym.load("edd") == qddsym.slots("XYXYYXYX")
    assert qddsym.load("xy4-2").program == qddsym.load("phases:0,90,0,90,0,90,0,90").program
    assert qddsym.load("ur:6").pulses == qddsym.load("phases:0,120,0,0,120,0").pulses
    assert qddsym.load("xpxm") == qddsym.load("xx") and qddsym.load("xpxm").program != qddsym.load("xx").program


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("order ur:7", ["even"]),
        ("order ur:100000 --against flip", ["limit"]),
        ("order cpmg:100000 --against flip", ["limit"]),
        ("order xy8 --against wobble", ["detuning"]),
        ("order xy8 --shape gaussian", ["square"]),
        ("order xy8 --against flip --noise Z", ["--against flip,bath"]),
        ("order nudd:1,1,1 --against flip", ["one qubit"]),
        ("order kdd --method nested", ["ideal Pauli"]),
        ("order kdd --max-order 500", ["limit"]),
        ("order xy8 --pulse-width -1", ["negative"]),
        ("coeff kdd x0", ["ideal Pauli", "Use order"]),
        ("table leading kdd", ["ideal Pauli", "Use order"]),
        ("table 4 --against flip", ["robustness"]),
        ("plot xy8 --against bath", ["flip error and detuning"]),
    ],
)
def test_bad_input(cli, line, parts):
    assert (outcome := cli(line)).is_one_error(*parts), outcome


def test_a_budget_leaves_it_undecided():
    assert not qddsym.orders("ur:40", budget=1e-3, **BOTH).proved


def test_require_order():
    assert require_order("xy16", 50, against="flip").overall is None
    with pytest.raises(AssertionError, match=r"Z has order 1, not 2: the term ε\^2 has the coefficient 4.93480"):
        require_order("xy4", 2, against="flip")


def test_a_sweep(cli):
    line = "sweep ur:4-8 --against flip,detuning --shape square --output grid --jobs 1 --json"
    assert [(row["sequence"], row["overall"]) for row in cli(line).json["rows"]] == [
        ("ur:4", 1),
        ("ur:6", 2),
        ("ur:8", 3),
    ]
    assert cli(line).json["reused"] == 3
    assert (
        cli("sweep xy16-1-2 --against flip --pulse-width 1/20 --output grid --jobs 1 --json").json["rows"][1]["overall"]
        == "all"
    )
    assert cli("verify grid").out.count("VERIFIED") == 5


def test_the_robustness_table(cli):
    rows = {row["sequence"]: row for row in qddsym.table("robustness", ["xy4", "xy16", "edd"]).rows}
    assert (rows["xy4"]["bath_square"], rows["edd"]["bath_square"], rows["xy16"]["flip"]) == (0, 1, "all")
    assert (
        cli("table robustness xy8 kdd --against flip --format csv").out == "sequence,pulses,order\nxy8,8,2\nkdd,20,5\n"
    )


@pytest.mark.parametrize(
    ("spec", "options"), [("ur:8", BOTH), ("xy8", {"against": "flip"}), ("kdd", {"shape": "square"})]
)
def test_the_simulation_agrees(spec, options):
    simulation = qddsym.simulate(spec, **options)
    assert simulation.explanations == []
    wrong = replace(simulation, orders=qddsym.orders("hahn", against="flip,bath", shape="square"))
    assert wrong.explanations


def test_residuals():
    rows = qddsym.residuals("xy4", against="flip", max_length=3).rows["Z"]
    assert [row.rss for row in rows] == ["0", "4.93480", "0"] and rows[1].largest_word == "ε^2"
    assert qddsym.residuals("xy4", **BOTH).sample_width == Fraction(1, 40)


def test_the_map_shows_the_proved_infidelity():
    import numpy as np

    from qddsym.report.program_plots import infidelities

    value = infidelities(qddsym.load("xy4").program, "square", np.array(1e-3), np.array(0.0))
    assert value == pytest.approx(pi**4 * 1e-12 / 8, rel=1e-4)
    assert qddsym.plot("kdd", against="flip,detuning").axes[0].images[0].get_array().min() == -10


def test_the_plot_shows_phases():
    for spec, phases in (("ur:6", [0, 120, 0, 0, 120, 0]), ("xpxm", [0, 180])):
        assert list(qddsym.plot(spec).axes[0].lines[0].get_ydata()) == pytest.approx(phases)


def test_the_title_names_a_fixed_width():
    def title(source, **options):
        return qddsym.orders(source, against="detuning", **options).title().partition("detuning, ")[2]

    assert title("xy4", shape="square", pulse_width="1/50") == "square pulses of width 1/50"
    assert title("xy4", shape="square", pulse_width=0) == "instant pulses (square ones of width 0)"
    assert title("edd", pulse_width="1/50") == "instant pulses at the centres of widths of 1/50"
    uneven = qddsym.from_delays(["50ns", "50ns"], "XX", widths=["10ns", "20ns"])
    assert title(uneven, shape="square") == "square pulses of width 10 to 20 ns"


def test_a_weak_coupling_order_gives_no_degree_of_the_infidelity():
    weak = qddsym.orders("nested:Z4", noise="X,Y", shape="square", pulse_width=0, weak_coupling=True)
    assert weak.overall == 4 and "degree" not in weak.infidelity()


def test_pulses_at_fixed_times_have_only_the_widths_that_fit():
    said = str(qddsym.orders(qddsym.from_times([1, 3], "XX", 4), against="detuning", shape="square"))
    assert "the unit of time includes their unknown widths, and they fit up to W = 1/2." in said
    for times in ([0, 2], [2, 2], [2, 4]):
        with pytest.raises(qddsym.InputError, match="No width fits"):
            qddsym.orders(qddsym.from_times(times, "XY", 4), against="detuning", shape="square")

import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from helpers import COMPLAINTS, ROOT, changed, only_that_refuses, requirements_of
from hypothesis import given
from programs import models, programs

import qddsym
from qddsym import pulse_checker


@cache
def real(spec, against, shape=None, **options):
    return json.loads(json.dumps(qddsym.orders(spec, against=against, shape=shape, **options).certificate()))


def xy4(**changes):
    return changed(real("xy4", "flip"), {path.replace("_", "."): value for path, value in changes.items()})


EXACT = {"order": None, "status": "exact", "method": "direct", "witness": None}
NOTHING_YET = {**EXACT, "status": "at least", "lower": 0}
UNSEEN = {"order": None, "status": "at least", "lower": 9}
FORGERIES = {
    "JSON type": lambda: changed(xy4(), {"weak_coupling": 0}),
    "count": lambda: xy4(overall=1.0),
    "choice": lambda: xy4(against=["flip", "wobble"]),
    "distinct": lambda: xy4(against=["flip", "flip"]),
    "rational": lambda: xy4(steps_1_angle="1.0"),
    "monomial": lambda: xy4(orders_Z_witness="ε^2!"),
    "keys of a step": lambda: xy4(steps_0_angle="1"),
    "width of a rotation": lambda: changed(real("hahn", "flip", "square"), {"steps.1.widths": "2"}),
    "virtual rotation": lambda: changed(
        real("hahn", "flip", "square"),
        {"spec": None, "steps.1.driven": False, "orders": dict.fromkeys("XYZ", EXACT), "overall": None},
    ),
    "no order": lambda: changed(real("xy8", "flip"), {"orders.Z.order": 99}),
    "bath": lambda: xy4(against=["flip", "bath"]),
    "every type": lambda: xy4(orders=lambda orders: {"X": orders["X"]}, overall=2),
    "spelling": lambda: xy4(spec="xy4:01"),
    "time runs forwards": lambda: xy4(spec=None, steps_0_length="-1/8"),
    "unit axis": lambda: changed(real("hahn", "flip"), {"spec": None, "steps.1.axis.0": "2"}),
    "shape": lambda: xy4(shape="square"),
    "every width": lambda: changed(real("xy4", "detuning", "square", pulse_width="1/20"), {"every_width": True}),
    "named gaps": lambda: xy4(steps_2_length="1/3"),
    "named pulses": lambda: xy4(spec="xx-2"),
    "vanishing": lambda: xy4(orders_Z={**EXACT, "status": "at least", "lower": 2}, overall=2),
    "witness degree": lambda: xy4(orders_X_order=1),
    "witness not zero": lambda: xy4(orders_X_order=1, orders_X_witness="ε^2"),
    "overall": lambda: xy4(overall=2),
    "all orders": lambda: xy4(orders_X=EXACT),
    "monomial in e": lambda: changed(real("xy4", None, "any"), {"orders.Z.witness": "ε^2"}),
    "named phases": lambda: changed(real("xy4", None, "any"), {"spec": "xx-2"}),
    "some pulse": lambda: changed(
        real("xy4", None, "any"),
        {"spec": None, "phases": [], "overall": None, "orders": dict.fromkeys("XYZ", UNSEEN)},
    ),
    "named cycle": lambda: changed(real("wahuha", "flip"), {"spec": "mrev8"}),
    "finite order": lambda: changed(real("xy4", None, "any"), {"orders.X": EXACT}),
}


def test_every_requirement_has_a_name_of_its_own_and_a_forgery():
    assert sorted(requirements_of(pulse_checker)) == sorted(FORGERIES)


@pytest.mark.parametrize("name", FORGERIES)
def test_only_that_requirement_refuses(name, monkeypatch):
    assert pulse_checker.judge(FORGERIES[name]()) == (1, COMPLAINTS["pulse_checker"][name])
    assert only_that_refuses(pulse_checker, name, FORGERIES[name](), monkeypatch)


@pytest.mark.parametrize(
    ("question", "error"),
    [
        (("xy4", "detuning", "square"), "Z"),  # Noise acts during the pulses.
        (("xy4", "bath,flip"), "X"),  # The bath's turns must not be merged.
        (("kdd", "flip"), "Y"),  # Its first term has the degree 9.
        (("udd:3", "flip,detuning"), "Y"),  # The amounts have no common unit.
    ],
)
def test_a_false_claim_of_all_orders_is_refused(question, error):
    certificate = changed(real(*question), {f"orders.{error}": EXACT})
    certificate["overall"] = min(each["order"] for each in certificate["orders"].values() if each["order"] is not None)
    assert pulse_checker.judge(certificate) == (1, f"{error} is not shown to cancel at all orders")


@pytest.mark.parametrize("spec", ["hahn", "xpxm", "xy16", "kdd", "edd", "xy4-2", "cp:3", "cpmg:2", "ur:6", "ur:12"])
@pytest.mark.parametrize("options", [{"shape": "square"}, {"pulse_width": "1/50"}], ids=str)
def test_the_checker_knows_each_train(spec, options):
    nothing_yet = {"orders": dict.fromkeys("XYZ", NOTHING_YET), "overall": None}
    certificate = changed(real(spec, "flip,detuning", **options), nothing_yet)
    assert qddsym.verify(certificate).message.startswith(f"{spec}, against flip and detuning")


@pytest.mark.parametrize("spec", ["xy16", "kdd", "ur:12"])
def test_deep_orders_are_verified(spec):
    assert qddsym.verify(real(spec, "flip,detuning", "square"))


@pytest.mark.parametrize("zero", ["1 + -1", "1 cos 1/2", "2 cos 1/3 + -1"])
def test_a_width_of_zero_is_no_square_pulse_however_it_is_spelled(zero):
    steps = {f"steps.{place}.length": zero for place in (1, 3, 5, 7)}
    assert pulse_checker.judge(changed(real("xy4", "detuning"), steps)) == pulse_checker.judge(real("xy4", "detuning"))
    refusal = pulse_checker.judge(changed(real("xy4", "detuning"), {**steps, "shape": "square"}))
    assert refusal == (1, COMPLAINTS["pulse_checker"]["shape"])


@pytest.mark.parametrize(
    ("spec", "changes"),
    [
        ("xy4", {"steps.1.length": "1/50 cos 1/4", "steps.3.length": "1/50 cos 1/5"}),
        ("xy4", {"steps.0.length": "1/8 cos 1/4"}),
        ("xy4", {"steps.8.length": "1/8 cos 1/4"}),
        ("xy4", {"steps.6.length": "1/5"}),
        ("xy4", {"steps.4.widths": "1"}),
        ("xy4", {"steps.0.length": "1/12", "steps.8.length": "1/6"}),
        ("hahn", {"steps.0.length": "1/4 cos 1/4 + 1/2", "steps.2.length": "1/4 cos 1/4 + 1/2"}),
        ("hahn", {"steps.0.length": "0", "steps.2.length": "0"}),
        ("edd", {"steps.0.length": "3/32", "steps": lambda steps: [*steps, {"length": "1/32", "widths": "0"}]}),
    ],
)
def test_other_gaps_or_widths_do_not_have_the_name(spec, changes):
    certificate = changed(real(spec, "flip", "square", pulse_width="1/50"), changes)
    assert pulse_checker.judge(certificate) == (1, COMPLAINTS["pulse_checker"]["named gaps"])


@pytest.mark.parametrize(("length", "widths"), [(f"-1/{10**12}", "0"), ("1 + -1", "-1/2"), ("-1", "1")])
def test_no_step_is_ever_so_slightly_negative(length, widths):
    certificate = xy4(spec=None, steps_0={"length": length, "widths": widths})
    assert pulse_checker.judge(certificate) == (1, "a step has a negative length")


@pytest.mark.parametrize(("lower", "status"), [(2, 0), (3, 1)])
def test_at_least_is_checked_to_its_last_degree(lower, status):
    orders = {"X": {**NOTHING_YET, "lower": lower}, "Y": NOTHING_YET, "Z": NOTHING_YET}
    assert pulse_checker.judge(xy4(orders=orders, overall=None))[0] == status


def test_two_couplings_count_unless_the_coupling_is_weak():
    weak = real("xy4", "bath", "square", pulse_width="0", noise="X,Y", weak_coupling=True)
    assert pulse_checker.judge(weak)[0] == 0
    assert pulse_checker.judge(changed(weak, {"weak_coupling": False})) == (1, "Z has a term of degree 2")


@cache
def cancellations():
    """Programs with the engine's certificates, in which some types cancel at all orders and others do not."""
    uneven = qddsym.from_delays([1, 3, 2, 0], "XXXI", phases=[0, 180, 90, None], angles=[90, 270, 360, None])
    questions = [
        ("xpxm", "flip"),
        ("xx", "flip"),
        ("xy8", "flip"),
        ("ur:4", "flip"),
        ("xy16", "flip"),
        (uneven, "flip"),
    ]
    questions += [("xx", "detuning"), ("udd:3", "detuning"), ("xpxm", "flip,detuning"), ("cp:3", "flip,detuning")]
    found = [qddsym.orders(source, against=against) for source, against in questions]
    found += [qddsym.orders("slots:ZZ", against="flip,bath", noise=noise) for noise in ("Z", "X")]
    found += [qddsym.orders(qddsym.from_delays([1, 1, 1], "XXI"), against="detuning")]
    return [each.certificate() for each in found]


@pytest.mark.parametrize("number", range(13))
def test_just_the_types_that_cancel_at_all_orders_are_accepted(number):
    certificate = cancellations()[number]
    for error, entry in certificate["orders"].items():
        claim = changed(certificate, {"orders": dict.fromkeys("XYZ", NOTHING_YET) | {error: EXACT}, "overall": None})
        assert pulse_checker.judge(claim)[0] == (entry["status"] != "exact")


@given(programs(), models)
def test_whatever_the_engine_writes_is_verified(program, model):
    answer = qddsym.verify(qddsym.orders(program, **model).certificate())
    assert answer, answer.message


OVER_A_LIMIT = {
    "steps": lambda: xy4(spec="xy4-999999"),
    "the degree of a number": lambda: xy4(steps_0_length="1 cos 1/6007"),
    "the root order": lambda: xy4(steps_1_angle="1/99991"),
    "the degree of the field": lambda: xy4(steps_1_angle="1/1009"),
    "the degree of a term": lambda: xy4(orders_X_witness="ε^129"),
    "words of the bath": lambda: changed(real("kdd", "bath"), {"orders.X.witness": "x" * 12}),
    "factors in a proof for all orders": lambda: changed(
        real("xy8", "flip"),
        {"spec": None, "steps.1.angle": "8193", "orders": dict.fromkeys("XYZ", EXACT), "overall": None},
    ),
    "years of work": lambda: changed(
        real("ur:12", "flip,detuning", "square"),
        {"orders.X.witness": "ε^128", "spec": None, "steps": lambda steps: steps * 40},
    ),
}


@pytest.mark.parametrize("limit", pulse_checker.LIMITS)
def test_what_is_over_a_limit_is_refused_at_once(limit):
    answer = qddsym.verify(OVER_A_LIMIT[limit]())
    assert answer.status == "unreadable" and answer.message.endswith(limit)


def test_the_checker_runs_alone():
    shutil.copy(pulse_checker.__file__, "pulse_checker.py")
    Path("good.json").write_text(json.dumps(xy4()))
    Path("bad.json").write_text(json.dumps(xy4(overall=2)))
    Path("later.json").write_text(json.dumps(xy4(version=2)))
    for name, status in (("good.json", 0), ("bad.json", 1), ("later.json", 2), ("missing.json", 2)):
        assert (
            subprocess.run([sys.executable, "-I", "-S", "-O", "pulse_checker.py", name], capture_output=True).returncode
            == status
        )


def test_certificates_of_version_1_open(cli):
    assert cli("verify", ROOT / "tests" / "version1" / "pulse_certificates").out.count("VERIFIED") == 3


def test_the_last_gap_of_edd_is_shorter_than_the_first():
    balanced = changed(real("xy8", "flip"), {"spec": "edd"})
    assert pulse_checker.judge(balanced) == (1, COMPLAINTS["pulse_checker"]["named gaps"])
    assert pulse_checker.judge(real("edd", "flip", "square", pulse_width="1/50"))[0] == 0


def test_a_rotation_by_sixty_degrees_has_its_sine():
    assert pulse_checker.judge(sixty_degrees())[0] == 0


@cache
def sixty_degrees():
    return qddsym.orders(qddsym.from_delays([1] * 6, "XXXXXX", angles=60), against="detuning").certificate()


def test_every_type_that_is_not_shown_to_cancel_is_named():
    claim = xy4(orders=dict.fromkeys("XYZ", EXACT), overall=None)
    assert pulse_checker.judge(claim) == (1, "X and Y and Z is not shown to cancel at all orders")
    assert "against nothing, " in pulse_checker.judge({**claim, "against": []})[1]


def test_a_list_of_phases_is_a_name():
    certificate = real("phases:0,60,240,180", "flip")
    assert pulse_checker.judge(certificate)[1].startswith("phases:0,60,240,180, against flip")
    assert pulse_checker.judge({**certificate, "spec": "phases:0,60,240,0"}) == (
        1,
        COMPLAINTS["pulse_checker"]["named pulses"],
    )


def test_a_bundle_is_as_good_as_its_worst_member(monkeypatch):
    def judged(*members):
        return pulse_checker.judge({"format": pulse_checker.BUNDLE, "version": 1, "certificates": list(members)}, print)

    good, other, bad = xy4(), real("hahn", "flip"), FORGERIES["overall"]()
    assert judged(good, other) == (0, f"{pulse_checker.judge(good)[1]} | {pulse_checker.judge(other)[1]}")
    assert judged(good, bad) == pulse_checker.judge(bad) and judged(bad, {})[0] == 2 and judged()[0] == 1
    monkeypatch.setattr(pulse_checker, "check", lambda certificate, announce: announce.__name__)
    assert judged(good) == (0, "print")


def test_the_sample_of_a_bundle_verifies():
    answer = qddsym.verify(ROOT / "tests/version1/bundle.json")
    assert answer and answer.message.count("phases:0,120,0,300,180,300,300,180,300,0,120,0, against") == 2


@pytest.mark.parametrize("changes", [{"steps_1_angle": "3"}, {"steps_1_driven": False}])
def test_a_named_pulse_is_a_driven_half_turn(changes):
    assert pulse_checker.judge(xy4(**changes)) == (1, COMPLAINTS["pulse_checker"]["named pulses"])


def test_a_rotation_by_no_angle_does_nothing():
    certificate = {**real("xy4", "detuning"), "spec": None}
    nothing = {**certificate["steps"][1], "angle": "0"}
    assert pulse_checker.judge({**certificate, "steps": [nothing, *certificate["steps"]]})[0] == 0


def test_a_spec_may_name_phases_past_a_whole_turn():
    certificate = qddsym.orders("phases:40,90,40,90", shape="any").certificate()
    assert qddsym.verify(certificate | {"spec": "phases:400,90,40,450"})

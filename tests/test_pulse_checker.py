import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from helpers import ROOT, changed, only_that_refuses, requirements_of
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
FORGERIES = {
    "JSON type": lambda: changed(xy4(), {"weak_coupling": 0}),
    "count": lambda: xy4(overall=1.0),
    "choice": lambda: xy4(against=["flip", "wobble"]),
    "distinct": lambda: xy4(against=["flip", "flip"]),
    "rational": lambda: xy4(steps_1_angle="1.0"),
    "monomial": lambda: xy4(orders_Z_witness="ε^2!"),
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
}


def test_every_requirement_has_a_name_of_its_own_and_a_forgery():
    assert sorted(requirements_of(pulse_checker)) == sorted(FORGERIES)


@pytest.mark.parametrize("name", FORGERIES)
def test_only_that_requirement_refuses(name, monkeypatch):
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
    assert qddsym.verify(real(spec, "flip,detuning", **options)).message.startswith(
        f"{spec}, against flip and detuning"
    )


@given(programs(), models)
def test_whatever_the_engine_writes_is_verified(program, model):
    answer = qddsym.verify(qddsym.orders(program, **model).certificate())
    assert answer, answer.message


OVER_A_LIMIT = {
    "steps": lambda: xy4(spec="xy4-999999"),
    "the root order": lambda: xy4(steps_1_angle="1/99991"),
    "the degree of the field": lambda: xy4(steps_1_angle="1/1009"),
    "the degree of a term": lambda: xy4(orders_X_witness="ε^129"),
    "words of the bath": lambda: changed(real("kdd", "bath"), {"orders.X.witness": "x" * 12}),
    "factors in a proof for all orders": lambda: changed(
        real("xy8", "flip"),
        {"spec": None, "steps.1.angle": "8193", "orders": dict.fromkeys("XYZ", EXACT), "overall": None},
    ),
    "years of work": lambda: changed(real("ur:30", "flip,detuning", "square"), {"orders.X.witness": "ε^128"}),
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

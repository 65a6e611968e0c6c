"""The checkers build each family again from its name."""

import pytest

import qddsym
from qddsym.sequences.specs import FAMILIES

OTHER_MEMBERS = ["short:2", "ur:4", "ur:6", "robust:16", "robust:32", "phases:30,100", "phases:270,180,90", "xy16-2"]


@pytest.mark.parametrize("spec", [*(family.example for family in FAMILIES.values()), *OTHER_MEMBERS])
def test_every_familys_certificate_verifies_under_its_name(spec):
    """Algebraic lengths have another kind of certificate, which lists them and has no spec."""
    certificate = qddsym.orders(spec).certificate()
    verdict = qddsym.verify(certificate)
    assert verdict and (verdict.message.startswith(spec) or "existence" in certificate["format"])


@pytest.mark.parametrize("spec", ["robust:12", "robust:16", "robust:32", "wahuha"])
def test_a_name_is_kept_under_pulse_errors(spec):
    certificate = qddsym.orders(spec, against="detuning", shape="square", max_order=1).certificate()
    assert qddsym.verify(certificate).message.startswith(spec)


def test_a_cycle_with_widths_keeps_its_name():
    wide = qddsym.load("wahuha", pulse_width="1/50")
    assert qddsym.verify(qddsym.orders(wide, against="detuning", shape="square").certificate()).message.startswith(
        "wahuha"
    )


def test_the_phases_of_a_name_count_towards_the_limit_on_the_field():
    verdict = qddsym.verify(qddsym.orders("xy4", against="flip").certificate() | {"spec": "ur:4002"})
    assert verdict.status == "unreadable" and "field" in verdict.message

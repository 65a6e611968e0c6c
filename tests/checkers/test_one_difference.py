"""Each comparison of two structures in the checkers, with a pair that differs in one field at one position."""

from fractions import Fraction
from itertools import product

import pytest
from helpers import changed

import qddsym
from qddsym import checker, pulse_checker
from qddsym.pulse_checker import Step, cosine, rational, sine

OTHER_FIELDS = {
    "length": rational(Fraction(1, 7)),
    "widths": Fraction(1, 3),
    "axis": ((), (), rational(Fraction(1))),
    "angle": Fraction(1, 3),
}


def certificate_of(spec):
    result = qddsym.orders(spec, against="flip,detuning", shape="square")
    return pulse_checker.read_certificate(result.certificate())


def with_one_difference(steps, position, field):
    value = not steps[position].driven if field == "driven" else OTHER_FIELDS[field]
    return [step._replace(**{field: value}) if k == position % len(steps) else step for k, step in enumerate(steps)]


GAPS = list(product([0, 2, 4, -3, -1], ["length", "widths", "axis"]))
PULSES = list(product([1, 3, -2], [*OTHER_FIELDS, "driven"]))


@pytest.mark.parametrize(("position", "field"), GAPS + PULSES)
def test_a_train_has_like_pulses_and_like_gaps(position, field):
    steps = certificate_of("xy4").steps
    assert pulse_checker.phases_of_a_train(steps, 4) == [0, Fraction(1, 2)] * 2
    assert pulse_checker.phases_of_a_train(with_one_difference(steps, position, field), 4) is None


@pytest.mark.parametrize(
    ("spec", "position", "field"), [(s, *each) for s in ("xy4", "wahuha") for each in GAPS + PULSES]
)
def test_a_name_fixes_every_step(spec, position, field):
    steps = certificate_of(spec).steps
    pulse_checker.check_name(spec, steps)
    with pytest.raises(pulse_checker.Refused):
        pulse_checker.check_name(spec, with_one_difference(steps, position, field))


@pytest.mark.parametrize("field", ["length", "widths"])
def test_a_train_is_symmetric_only_if_its_end_gaps_agree_in_every_field(field):
    """With uneven ends, the detuning turns a single pulse about z at the first degree."""
    unseen = pulse_checker.Claim("Z", "at least", 0, None)
    pulse = Step((), Fraction(1), (cosine(Fraction(0)), sine(Fraction(0)), ()), Fraction(1), True)
    gap = Step(rational(Fraction(1, 2)), Fraction(0))
    for position, degree in [(None, 2), (0, 1), (-1, 1)]:
        steps = [gap, pulse, gap] if position is None else with_one_difference([gap, pulse, gap], position, field)
        certificate = certificate_of("hahn")._replace(steps=steps, claims=[unseen])
        found = pulse_checker.square_train_monomials(certificate, 4, 2, print)
        assert min((each.degree for each in found["Z"]), default=2) == degree


@pytest.mark.parametrize("position", [0, 3, 7])
def test_a_name_fixes_every_phase(position):
    certificate = changed(qddsym.orders("xy8", shape="any").certificate(), {f"phases.{position}": "1/3"})
    assert pulse_checker.judge(certificate) == (1, "the phases are not those that the spec names")


@pytest.mark.parametrize(
    ("spec", "path", "value"),
    [
        *(("cpmg:4", f"pulses.{k}", "Z") for k in (0, 2, 4)),
        *(("cpmg:4", f"lengths.{k}", "1/9") for k in (0, 2, 4)),
        *(("nested:Z1,X2,Y1", f"levels.{k}.{key}", value) for k in range(3) for key, value in [("order", 3)]),
        *(("nested:Z1,X2,Y1", f"levels.{k}.pulse", pulse) for k, pulse in enumerate("XYZ")),
        ("cpmg:4", "opening", "X"),
        ("cpmg:4", "net", "X"),
    ],
)
def test_a_name_fixes_every_part_of_a_pauli_sequence(spec, path, value):
    certificate = qddsym.orders(spec).certificate()
    same, other = (
        checker.read_sequence(each["sequence"])
        for each in (certificate, changed(certificate, {f"sequence.{path}": value}))
    )
    assert checker.named_sequence(spec) == same != other

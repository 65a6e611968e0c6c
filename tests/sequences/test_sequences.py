from fractions import Fraction
from math import pi, sin

import pytest
from helpers import levels, uhrig_steps
from hypothesis import given

import qddsym


@given(levels)
def test_nested_sequences_follow_their_definition(nesting):
    sequence = qddsym.nested(*nesting)
    lengths, pulses = uhrig_steps(nesting, lambda r: sin(pi * r) ** 2)
    assert list(map(float, sequence.intervals)) == pytest.approx(lengths)
    assert list(sequence.pulses) == [pulse for pulse in pulses if pulse != "I"]
    assert sum(sequence.intervals) == 1


def test_an_odd_level_ends_with_its_closing_pulse():
    assert (qddsym.udd(3).pulse_count, qddsym.udd(3).times[-1], qddsym.udd(3).net_pauli) == (4, 1, "I")
    assert qddsym.qdd(1, 1).pulses == ("Z", "Y", "Z", "Y")
    assert qddsym.qdd(3, 8).pulse_count == 36


@pytest.mark.parametrize(
    ("spec", "ticks", "pulses", "net"),
    [
        ("cpmg:3", [1, 2, 2, 1], "YYY", "Y"),
        ("xy4", [1, 2, 2, 2, 1], "XYXY", "I"),
        ("XY8", [1, 2, 2, 2, 2, 2, 2, 2, 1], "XYXYYXYX", "I"),
        ("walsh:3", [1, 2, 1], "XX", "I"),
        ("walsh:5", [1, 1, 1, 2, 1, 1, 1], "XXXXXX", "I"),
        (" Slots: xIz ", [1, 1, 1], "XZ", "Y"),
        ("cdd:1", [1, 1, 1, 1], "ZYZY", "I"),
    ],
)
def test_families(spec, ticks, pulses, net):
    sequence = qddsym.load(spec)
    assert list(sequence.intervals) == [Fraction(tick, sum(ticks)) for tick in ticks]
    assert ("".join(sequence.pulses), sequence.net_pauli) == (pulses, net)


def test_specs_on_several_qubits():
    assert qddsym.load("nudd:1,2,3") == qddsym.nested(("ZI", 1), ("XI", 2), ("IZ", 3))
    assert qddsym.load("nested:ZI1,IX1").frames == ("II", "ZI", "IX", "ZX")
    assert qddsym.nudd(*[1] * 8).qubits == 4

"""Means of the data of Brown and Lidar (arXiv:2406.13901; the repository USCqserver/chadd-paper).

One qubit gets 160 slots, each a gap as long as a pulse and then the pulse. The loss is corrected for read-out, and is
the mean over the six states ±x, ±y and ±z. The patterns of CHaDD are inferred from its counts of pulses. The usual flip
error and share of fast dephasing were fitted to these same data. Run with -s for the estimates.
"""

from functools import cache
from statistics import geometric_mean, mean, median

import pytest
from qiskit_ibm_runtime import fake_provider

import qddsym
from qddsym.formats.circuits.device_file import device_of

DEVICES = ("Kyiv", "Sherbrooke", "Strasbourg", "Brisbane")
MEASURED = {
    "XX": (0.232, 0.152, 0.429, 0.261),
    "CHaDD": (0.137, 0.126, 0.240, 0.153),
    "XY4": (0.076, 0.072, 0.079, 0.067),
    "UR4": (0.064, 0.064, 0.070, 0.065),
    "CHaDD-R": (0.068, 0.076, 0.080, 0.064),
}
PATTERNS = {
    "XX": ["X"],
    "CHaDD": ["X", "IX", "XI"],
    "XY4": ["XY"],
    "UR4": ["XxxX"],
    "CHaDD-R": ["XxxX", "IXIxIxIX", "XIxIxIXI"],
}
"""For each colour of qubit. x is −X, and I is a slot with no pulse."""
PULSES = {"X": "x $0;", "x": "rz(pi) $0; x $0; rz(-pi) $0;", "Y": "rz(-pi/2) $0; x $0; rz(pi/2) $0;"}
STATES = ["rz(0) $0;", "U(pi, 0, 0) $0;", *(f"U(pi/2, {k}*pi/2, 0) $0;" for k in range(4))]


@cache
def median_device(name):
    device = device_of(getattr(fake_provider, f"Fake{name}")())
    width = int(median(length for (gate, _), length in device.durations.items() if gate == "x"))
    figures = {key: median(device.rates[key].values()) for key in ("t1", "t2", "pulse_error")}
    return {"unit": "dt", "dt": float(device.tick), "durations": {"x": width, "U": 1, "measure": 1}, **figures}


def loss(pattern, state, device):
    gap = f"delay[{device['durations']['x']}dt] $0;"
    slots = "".join(gap + PULSES.get(letter, gap) for letter in pattern * (160 // len(pattern)))
    text = f'OPENQASM 3; include "stdgates.inc"; bit c; {state} {slots} U(pi/2, 0, 0) $0; c = measure $0;'
    return qddsym.audit(text, target=device).estimate.total


@cache
def estimates(name):
    device = median_device(name)
    return {key: mean(loss(each, state, device) for each in own for state in STATES) for key, own in PATTERNS.items()}


@pytest.mark.parametrize("name", DEVICES)
def test_the_sequences_rank_as_on_hardware(name):
    measured = {sequence: row[DEVICES.index(name)] for sequence, row in MEASURED.items()}
    for losses in (measured, estimates(name)):
        assert losses["XX"] > losses["CHaDD"] > 1.5 * max(losses[robust] for robust in ("XY4", "UR4", "CHaDD-R"))


def test_the_sizes_are_near_the_measured_ones():
    ratios = [estimates(name)[key] / value for key, row in MEASURED.items() for name, value in zip(DEVICES, row)]
    print({key: [f"{estimates(name)[key]:.3f}" for name in DEVICES] for key in MEASURED})
    print(geometric_mean(ratios), min(ratios), max(ratios))
    assert 0.8 < geometric_mean(ratios) < 1.25 and min(ratios) > 0.5 and max(ratios) < 2.5

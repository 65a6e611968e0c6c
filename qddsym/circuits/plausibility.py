"""Notes on figures of the noise that were probably not meant."""

from collections.abc import Collection, Iterator, Mapping
from statistics import median

from ..quantities.rates import ByQubits
from ..support.errors import first_few

_IN_SECONDS = 'A plain number is in seconds, whatever the unit of the lengths is. Write a unit, as in "200us".'
_IN_HERTZ = 'A plain number is in Hz. Write a unit, as in "60kHz".'
_A_SHARE = 'It is a share of 1. Write a percentage as "0.1%".'
_USUAL_RANGES = {
    "t1": (1e-7, 1.0, " seconds", _IN_SECONDS),
    "t2": (1e-8, 1.0, " seconds", _IN_SECONDS),
    "drift_time": (1e-10, 1.0, " seconds", _IN_SECONDS),
    "z_rate": (100.0, 1e7, " Hz", _IN_HERTZ),
    "zz_rate": (100.0, 1e7, " Hz", _IN_HERTZ),
    "pulse_error": (0.0, 0.1, "", _A_SHARE),
    "flip_error": (0.0, 0.1, "", _A_SHARE),
}
"""For superconducting qubits. Other qubits may lie outside, so these give notes and no refusals."""


def implausible(figures: Mapping[str, ByQubits]) -> Iterator[str]:
    """A device may have a few bad qubits, so the low end is judged by the median."""
    for name, (low, high, unit, advice) in _USUAL_RANGES.items():
        if not (sizes := [abs(value) for value in figures.get(name, {}).values() if value]):
            continue
        typical = median(sizes)
        if (odd := typical if typical < low or not unit else max(sizes)) > high or odd < low:
            yield f"{name} is read as {odd:g}{unit}, which is unusual. {advice}"


def stray_pairs(zz_rates: ByQubits, coupled: Collection[tuple[int, int]]) -> Iterator[str]:
    if stray := [f"{pair[0]},{pair[1]}" for pair in zz_rates if pair and pair not in coupled]:
        listed = first_few(stray, 12).replace(", ", "; ")
        yield f"zz_rate has the pair(s) {listed}, which have no coupling, so that is not used."

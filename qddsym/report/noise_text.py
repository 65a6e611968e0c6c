"""The sentences about the estimate, the figures behind it, and the pulses between stretches."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import TYPE_CHECKING

from ..circuits.audit import pairs_text
from ..circuits.lengths import time_text
from ..circuits.noise import Rates
from ..circuits.stretches import Remainder

if TYPE_CHECKING:
    from ..circuits.estimate import Estimate

TOO_LARGE = "An estimate over 0.3 is too large to be an infidelity. It only ranks circuits."
_WORDS = {
    "z_rate": "Z rate",
    "zz_rate": "ZZ rate",
    "pulse_error": "pulse error",
    "t1": "T1",
    "t2": "T2",
    "drift_time": "drift time",
    "flip_error": "flip error",
    "fast_dephasing": "fast dephasing",
}
_WITHOUT = {"t1": "no decay", "t2": "no drift"}


def _value_text(name: str, value: float) -> str:
    if name.endswith("_rate"):
        return f"{value / 1000:.3g} kHz" if abs(value) < 999e3 else f"{value / 1e6:.3g} MHz"
    if name in ("flip_error", "fast_dephasing"):
        return f"{100 * value:.2g}%" if value < 0.995 else "100%"
    if name == "pulse_error":
        return f"{value:.3g}"
    return f"{value * 1e6:.4g} µs" if value < 0.01 else f"{value:.6g} seconds"


def _range_text(rates: Rates, name: str) -> str:
    """Of the values that were used."""
    if not (values := [value for value in rates.used.get(name, {}).values() if value != inf]):
        return ""
    return " " + " to ".join(dict.fromkeys(_value_text(name, value) for value in (min(values), max(values))))


def _figure_text(name: str, value: float) -> str:
    return _WITHOUT[name] if value == inf else f"{_WORDS[name]} {_value_text(name, value)}"


def _rate_text(rates: Rates, name: str) -> str:
    source, given = rates.source_of(name), rates.given.get(name, {})
    if source == "assumed":
        return f"{_figure_text(name, rates.usual(name))} (assumed)"
    if set(given) == {()}:
        return _figure_text(name, given[()])
    whose = ("the given " if given else "the device's ") + _WORDS[name] + _range_text(rates, name)
    if source != "partly assumed":
        return whose
    value = rates.usual(name)
    return f"{whose} ({_WITHOUT[name] if value == inf else _value_text(name, value)} assumed where there is none)"


def rates_line(rates: Rates) -> str:
    has_dephasing = rates.source_of("t2") != "assumed"
    names = [name for name in _WORDS if has_dephasing or name not in ("drift_time", "fast_dephasing")]
    return f"The estimate is numerical, for {', '.join(_rate_text(rates, name) for name in names)}."


def assumed_text(rates: Rates) -> str:
    """The figures that stood in for missing ones. It is empty if none did."""
    return ", ".join(_figure_text(name, rates.usual(name)) for name in _WORDS if name in rates.assumed)


def estimate_line(estimate: Estimate) -> str:
    parts = {"Z": estimate.z, "ZZ": estimate.zz, "pulses": estimate.pulses}
    parts |= {"decay": estimate.decay, "drift": estimate.drift, "flip": estimate.flip, "dephasing": estimate.dephasing}
    listed = ", ".join(f"{name} {size:.3g}" for name, size in parts.items())
    return f"Estimated infidelity: {estimate.total:.3g} ({listed})."


def stretches_line(remainders: Sequence[Remainder], uncovered: list[tuple[int, int]], unit: str) -> str | None:
    """The largest that is left of each term, and how long the pulses need the branch to be."""
    if not remainders:
        return None
    terms = []
    for size, term in ((1, "Z"), (2, "ZZ between neighbours that share a wait")):
        if own := [each for each in remainders if len(each.qubits) == size]:
            share, constant = max(each.share for each in own), max(each.constant for each in own)
            growing = f"{share} of the wait plus " if share else ""
            terms.append(f"{term} acts for at most {growing}{time_text(constant, unit)}")
    waits = sum(len(each.qubits) == 1 for each in remainders)
    shortest = time_text(max(each.shortest for each in remainders), unit)
    return (
        f"{waits:,} wait(s) for a branch have pulses between stretches. "
        f"Exactly, for every wait of {shortest} or more: {', and '.join(terms)}."
    ) + (f" That does not cover ZZ on the pair(s) {pairs_text(uncovered)}." if uncovered else "")

"""Devices from Qiskit's targets and backends, whose figures are often missing or broken."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import expm1, inf, lcm
from numbers import Real
from statistics import median
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ...circuits.device import Device, Key
from ...quantities.angles import simplest_between
from ...quantities.rates import ByQubits

if TYPE_CHECKING:
    from qiskit.providers import BackendV2
    from qiskit.transpiler import Target

_HERTZ = {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1.0}
_WORST_PULSE = 0.5  # A calibration that has failed is reported as an error of 1.
_couplings: WeakKeyDictionary[object, tuple[object, ByQubits]] = WeakKeyDictionary()


def meant_tick(seconds: Fraction) -> Fraction:
    """A float only approximates a tick such as 2/9 ns, or a length such as 512/9 ns."""
    nanoseconds = seconds * 10**9
    simple = simplest_between(nanoseconds * (1 - Fraction(1, 10**14)), nanoseconds * (1 + Fraction(1, 10**14)))
    return simple / 10**9 if simple.denominator <= 1000 else seconds


def in_ticks(seconds: float, tick: float | None) -> Fraction:
    """Rounded to whole ticks, as Qiskit's own scheduler rounds. With no tick, it stays in seconds."""
    return Fraction(round(seconds / tick) if tick else f"{seconds:.15g}")


def _sound(values: Iterable[tuple[tuple[int, ...], object]], least: float, most: float) -> ByQubits:
    return {key: float(value) for key, value in values if isinstance(value, Real) and least <= float(value) < most}


def _pulse_errors(target: Target, t1: ByQubits, t2: ByQubits) -> ByQubits:
    """The error of the π pulse, less what an idle qubit suffers in that time, but at least half of it."""
    name = next((name for name in ("x", "rx", "r", "sx") if name in target), None)
    gates = {tuple(qubits or ()): own for qubits, own in target[name].items() if own} if name else {}
    errors = _sound(((qubits, own.error) for qubits, own in gates.items()), 0, _WORST_PULSE)
    for qubits, error in errors.items():
        time = gates[qubits].duration or 0.0
        idle = -expm1(-time / t1.get(qubits, inf)) / 6 - expm1(-time / t2.get(qubits, inf)) / 3
        errors[qubits] = max(error - idle, error / 2) * (2 if name == "sx" else 1)
    return errors


def _rates(target: Target) -> dict[str, ByQubits]:
    rates = {}
    for name in ("t1", "t2"):
        values = (((qubit,), getattr(own, name, None)) for qubit, own in enumerate(target.qubit_properties or ()))
        rates[name] = _sound(values, 1e-15, 1e6)
    rates["pulse_error"] = _pulse_errors(target, rates["t1"], rates["t2"])
    return {name: values for name, values in rates.items() if values}


def from_target(target: Target) -> Device:
    tick, durations, known = target.dt, dict[Key, Fraction](), dict[float, Fraction]()
    for name, on_qubits in target.items():
        for qubits, properties in on_qubits.items():
            if (seconds := getattr(properties, "duration", None)) is not None:
                if seconds not in known:
                    known[seconds] = in_ticks(seconds, tick)
                durations[name, tuple(qubits or ())] = known[seconds]
    edges, delays = target.build_coupling_map(), target["delay"] if "delay" in target.operation_names else {}
    steps = {"alignment": lcm(target.pulse_alignment, target.acquire_alignment, target.granularity)}
    steps |= {"gate_alignment": target.pulse_alignment, "measure_alignment": target.acquire_alignment}
    device = Device(
        name="the target",
        unit="dt" if tick else "s",
        durations=durations,
        coupling=None if edges is None else frozenset((min(edge), max(edge)) for edge in edges.get_edges()),
        rates=_rates(target),
        basis=frozenset(target.operation_names),
        no_delay=frozenset(() if None in delays else (q for q in range(target.num_qubits or 0) if (q,) not in delays)),
    )
    if not tick:
        return device
    return replace(
        device,
        tick=meant_tick(Fraction(repr(float(tick)))),
        min_delay=Fraction(target.min_length),
        **{key: Fraction(step) for key, step in steps.items()},  # type: ignore[arg-type]
    )


def _reported_couplings(backend: BackendV2, pairs: frozenset[tuple[int, int]]) -> ByQubits:
    """A name such as zz_6272 runs two qubits together, so it counts only if it fits just one pair.

    Only the relative signs matter, and the common one is made positive.
    """
    general = getattr(getattr(backend, "properties", lambda: None)(), "general", None) or ()
    named = [(f"zz_{a}{b}", pair) for pair in pairs for a, b in (pair, pair[::-1])]
    uses = Counter(name for name, _ in set(named))
    pair_of = {name: pair for name, pair in named if uses[name] == 1}
    values = {}
    for entry in (entry for entry in general if entry.name in pair_of and entry.unit in _HERTZ):
        if isinstance(entry.value, Real) and 0 < abs(rate := float(entry.value) * _HERTZ[entry.unit]) < 1e12:
            values[pair_of[entry.name]] = rate
    sign = -1 if values and median(values.values()) < 0 else 1
    return {pair: sign * values[pair] for pair in sorted(values)}


def from_backend(backend: BackendV2) -> Device:
    """Its properties are slow to get, so the couplings are kept until its target is replaced, as by a refresh."""
    target = backend.target
    device = from_target(target)
    with suppress(TypeError, KeyError):
        known, couplings = _couplings[backend]
        if known is target:
            return _with_couplings(device, couplings)
    couplings = _reported_couplings(backend, device.coupling or frozenset())
    with suppress(TypeError):  # It has no hash, or allows no weak reference.
        _couplings[backend] = target, couplings
    return _with_couplings(device, couplings)


def _with_couplings(device: Device, couplings: ByQubits) -> Device:
    return replace(device, rates={**device.rates, "zz_rate": couplings}) if couplings else device

"""Whole circuits."""

from __future__ import annotations

import os
from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

from ..support.display import json_text
from ..support.errors import InputError
from ..support.spelling import flag, option
from ..support.storage import check_writable, write_atomically
from ..support.tasks import Progress, Watch, collector_paused
from .types import (
    CircuitLike,
    DeviceLike,
    File,
    Qubits,
    Rate,
    Time,
)

if TYPE_CHECKING:
    from ..report.audit import Audit, Comparison
    from ..report.decoupling import Decoupling


def _order_options(source: CircuitLike, target: DeviceLike | None, pulse_width: Time | None) -> list[str] | None:
    """The command-line options that make `order` read this file as the audit did, or None if it is not a file."""
    from ..formats.signatures import is_circuit

    if is_circuit(source) or not isinstance(target, str | os.PathLike | None):
        return None
    options = {flag("target"): target, flag("pulse_width"): pulse_width}
    return [str(word) for pair in options.items() if pair[1] is not None for word in pair]


Circuits = list[Any] | tuple[CircuitLike, ...] | Mapping[Any, CircuitLike]
Devices = DeviceLike | list[Any] | tuple[DeviceLike, ...]


class _NoiseOptions(TypedDict, total=False):
    z_rate: Rate | None
    zz_rate: Rate | None
    pulse_error: Rate | None
    t1: Rate | None
    t2: Rate | None
    drift_time: Rate | None
    flip_error: Rate | None
    fast_dephasing: Rate | None
    progress: Progress | None


class _AuditOptions(_NoiseOptions, total=False):
    target: Devices | None
    pulse_width: Time | None


class _DecoupleOptions(_NoiseOptions, total=False):
    target: DeviceLike | None
    max_gap: Time | None
    stretch: bool
    only: Qubits | None


@overload
def audit(circuit: CircuitLike, **options: Unpack[_AuditOptions]) -> Audit: ...
@overload
def audit(circuit: Circuits, **options: Unpack[_AuditOptions]) -> Comparison: ...
@collector_paused()
def audit(
    circuit: CircuitLike | Circuits,
    *,
    target: Devices | None = None,
    pulse_width: Time | None = None,
    z_rate: Rate | None = None,
    zz_rate: Rate | None = None,
    pulse_error: Rate | None = None,
    t1: Rate | None = None,
    t2: Rate | None = None,
    drift_time: Rate | None = None,
    flip_error: Rate | None = None,
    fast_dephasing: Rate | None = None,
    progress: Progress | None = None,
) -> Audit | Comparison:
    """Find every idle window of a circuit, what its pulses leave of static Z and ZZ terms, and what that costs.

    Args:
        circuit: A path, OpenQASM text, or a Qiskit or Cirq circuit. A list of them, or a mapping from names to them,
            gives a comparison.
        target: A Qiskit backend or target, a device file, or a list with one for each circuit.
        pulse_width: The duration of a π pulse, where no device gives it.
        z_rate: The root mean square of a qubit's static detuning, in Hz or as "20kHz". Like the next seven, it replaces
            the device's figure, and is one value or a mapping by qubit.
        zz_rate: The shift of a qubit's frequency by a neighbour in |1⟩. A mapping is by pair, such as (0, 1).
        pulse_error: The infidelity of one π pulse.
        t1: The decay time, in seconds or as "200us".
        t2: The coherence time of an echo.
        drift_time: The correlation time of the detuning's drift.
        flip_error: The share by which each π pulse turns too far, such as "0.25%".
        fast_dephasing: The share of the pure dephasing in T2 that no pulse removes.
        progress: Called with what is being done, and the fraction of it that is done.

    Returns:
        The exact `windows`, `pairs` and `totals`, and the numerical `estimate` of the infidelity.

    Examples:
        >>> qddsym.audit("examples/none.qasm", target="examples/device.json").share("z")
        1.0
    """
    from ..circuits.audit import audit_circuit
    from ..formats.circuits.device_file import device_of
    from ..formats.circuits.sources import source_of
    from ..report.audit import Audit, Comparison

    several = isinstance(circuit, Mapping | list | tuple)
    if isinstance(circuit, Mapping):
        named = list(circuit.items())
    else:
        named = [(None, each) for each in (circuit if isinstance(circuit, list | tuple) else [circuit])]
    targets = list(target) if isinstance(target, list | tuple) else [target]
    if len(targets) not in (1, len(named)):
        raise InputError(f"There are {len(targets)} devices for {len(named)} circuit(s). Give one, or one for each.")
    rates = {
        "z_rate": z_rate,
        "zz_rate": zz_rate,
        "pulse_error": pulse_error,
        "t1": t1,
        "t2": t2,
        "drift_time": drift_time,
        "flip_error": flip_error,
        "fast_dephasing": fast_dephasing,
    }
    audits = []
    for (name, given), (own_target, device) in zip(named, cycle([(each, device_of(each)) for each in targets])):
        source = source_of(given)
        read = (source if name is None else source._replace(name=str(name))).read(device)
        findings = audit_circuit(read, device, pulse_width, rates, Watch(progress))
        _ = findings.windows  # The slow part, while progress is shown.
        audits.append(Audit(findings, _order_options(given, own_target, pulse_width) if name is None else None))
    return Comparison(audits) if several else audits[0]


@overload
def decouple(circuit: CircuitLike, path: File | None = None, **options: Unpack[_DecoupleOptions]) -> Decoupling: ...
@overload
def decouple(circuit: list[Any] | tuple[CircuitLike, ...], **options: Unpack[_DecoupleOptions]) -> list[Decoupling]: ...
@collector_paused()
def decouple(
    circuit: CircuitLike | list[Any] | tuple[CircuitLike, ...],
    path: File | None = None,
    *,
    target: DeviceLike | None = None,
    z_rate: Rate | None = None,
    zz_rate: Rate | None = None,
    pulse_error: Rate | None = None,
    t1: Rate | None = None,
    t2: Rate | None = None,
    drift_time: Rate | None = None,
    flip_error: Rate | None = None,
    fast_dephasing: Rate | None = None,
    max_gap: Time | None = None,
    stretch: bool = False,
    only: Qubits | None = None,
    progress: Progress | None = None,
) -> Decoupling | list[Decoupling]:
    """Put π pulses into a circuit's idle time so that the estimated infidelity is small, and check that exactly.

    Args:
        circuit: A path, OpenQASM text or a Qiskit circuit. A list of them gives a list of results.
        path: Where to write the new circuit too.
        target: A Qiskit backend or target, or a device file. A backend reports the most about its noise.
        z_rate: The root mean square of a qubit's static detuning, in Hz or as "20kHz". Like the next seven, it replaces
            the device's figure, and is one value or a mapping by qubit.
        zz_rate: The shift of a qubit's frequency by a neighbour in |1⟩. A mapping is by pair, such as (0, 1).
        pulse_error: The infidelity of one π pulse.
        t1: The decay time, in seconds or as "200us".
        t2: The coherence time of an echo.
        drift_time: The correlation time of the detuning's drift.
        flip_error: The share by which each π pulse turns too far, such as "0.25%".
        fast_dephasing: The share of the pure dephasing in T2 that no pulse removes.
        max_gap: The longest time without a pulse, such as "2us".
        stretch: Also decouple the qubits that wait for a branch. The device must take a `stretch`.
        only: The qubits that may get pulses, as a list or as "0-5,12". By default, all.
        progress: Called with what is being done, and the fraction of it that is done.

    Returns:
        The new `circuit`, of the kind that was given, and the audits `before` and `after`.

    Examples:
        >>> result = qddsym.decouple("examples/none.qasm", target="examples/device.json")
        >>> result.after.estimate.total < result.before.estimate.total
        True
    """
    from ..circuits.decoupling.planning import Planner
    from ..formats.circuits.device_file import device_of
    from ..formats.circuits.rewriting import Rewriter
    from ..formats.circuits.sources import source_of
    from ..report.audit import Audit
    from ..report.decoupling import Decoupling

    if path is not None and isinstance(circuit, list | tuple):
        raise InputError("A list of circuits cannot go to one path. Leave it out, or decouple each by itself.")
    if path is not None:
        check_writable(path, circuit, target)
    if (device := device_of(target)) is None:
        raise InputError(f"decouple needs gate lengths. Give a device file or a Qiskit backend as {option('target')}.")
    rates = {
        "z_rate": z_rate,
        "zz_rate": zz_rate,
        "pulse_error": pulse_error,
        "t1": t1,
        "t2": t2,
        "drift_time": drift_time,
        "flip_error": flip_error,
        "fast_dephasing": fast_dephasing,
    }

    def decoupled(given: CircuitLike) -> Decoupling:
        source = Rewriter.of(source_of(given), device, path, stretch)
        outcome = Planner(device, rates, only, Watch(progress)).outcome(source, max_gap, stretch)
        outcome.notes.extend(outcome.written.deliver(path, outcome.after.timelines))
        was_rescheduled = outcome.before.timelines.follows_starts
        before = Audit(outcome.before, None if was_rescheduled else _order_options(given, target, None))
        after = Audit(outcome.after, None if path is None else _order_options(path, target, None))
        return Decoupling(source.circuit.name, outcome.written.content, before, after, outcome.pulses, outcome.notes)

    return list(map(decoupled, circuit)) if isinstance(circuit, list | tuple) else decoupled(circuit)


def save_device(target: DeviceLike, path: File) -> None:
    """Write a device file, with the gate lengths, the clock and the noise, so that audits need no Qiskit.

    Args:
        target: A Qiskit backend or target, or the content of a device file. Only a backend has ZZ rates.
        path: The JSON file to write.

    Examples:
        >>> qddsym.save_device({"unit": "ns", "durations": {"x": 40}, "t1": "200us"}, "device.json")
    """
    from ..formats.circuits.device_file import device_content, device_of

    check_writable(path, target)
    if (device := device_of(target)) is None:
        raise InputError("save_device needs a Qiskit target or backend.")
    write_atomically(path, json_text(device_content(device)))

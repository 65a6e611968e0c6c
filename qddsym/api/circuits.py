"""Whole circuits."""

from __future__ import annotations

import os
from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, Unpack, overload

from ..support.display import json_text
from ..support.errors import InputError
from ..support.spelling import flag, option
from ..support.storage import check_writable, write_atomically
from ..support.tasks import Progress, Watch, collector_paused
from .types import (
    CircuitLike,
    DeviceLike,
    File,
    QiskitCircuit,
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
Given = TypeVar("Given", bound=QiskitCircuit)


class _NoiseOptions(TypedDict, total=False):
    z_rate: Rate | None
    zz_rate: Rate | None
    pulse_error: Rate | None
    progress: Progress | None


class _AuditOptions(_NoiseOptions, total=False):
    target: Devices | None
    pulse_width: Time | None


class _DecoupleOptions(_NoiseOptions, total=False):
    target: DeviceLike | None
    max_gap: Time | None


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
    progress: Progress | None = None,
) -> Audit | Comparison:
    """Every idle window and every overlap of idle neighbours, with the time for which a static Z or ZZ still acts.

    The circuit is a path, OpenQASM text, or a Qiskit or Cirq circuit. A list of them, or a mapping from names to them,
    gives a comparison. `target` is a Qiskit target or backend, a device file, or a list with one for each circuit.
    `z_rate` and `zz_rate`, in Hz, and `pulse_error` replace the device's in the estimate of the infidelity.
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
    rates, audits = {"z_rate": z_rate, "zz_rate": zz_rate, "pulse_error": pulse_error}, []
    for (name, given), (own_target, device) in zip(named, cycle([(each, device_of(each)) for each in targets])):
        source = source_of(given)
        read = (source if name is None else source._replace(name=str(name))).read(device)
        findings = audit_circuit(read, device, pulse_width, rates, Watch(progress))
        _ = findings.windows  # The slow part, while progress is shown.
        audits.append(Audit(findings, _order_options(given, own_target, pulse_width) if name is None else None))
    return Comparison(audits) if several else audits[0]


@collector_paused()
def decouple(
    circuit: CircuitLike,
    path: File | None = None,
    *,
    target: DeviceLike | None = None,
    z_rate: Rate | None = None,
    zz_rate: Rate | None = None,
    pulse_error: Rate | None = None,
    max_gap: Time | None = None,
    progress: Progress | None = None,
) -> Decoupling:
    """The circuit with π pulses in its idle time, placed so as to make the audit's estimate small, and checked exactly.

    The circuit is a path, OpenQASM text or a Qiskit circuit. The result has one of the same kind as its `circuit`, also
    written to `path`, and the audits `before` and `after`. `target` and the rates are as for `audit`. `max_gap`, such
    as "2us", bounds the free time between pulses.
    """
    from ..circuits.decoupling.planning import decouple_circuit
    from ..formats.circuits.device_file import device_of
    from ..formats.circuits.rewriting import Rewriter
    from ..formats.circuits.sources import source_of
    from ..report.audit import Audit
    from ..report.decoupling import Decoupling

    if path is not None:
        check_writable(path, circuit, target)
    if (device := device_of(target)) is None:
        raise InputError(f"decouple needs gate lengths. Give a device file or a Qiskit backend as {option('target')}.")
    rewriter = Rewriter(source_of(circuit), device, path)
    rates = {"z_rate": z_rate, "zz_rate": zz_rate, "pulse_error": pulse_error}
    outcome = decouple_circuit(rewriter.circuit, device, rates, max_gap, rewriter.rewrite, Watch(progress))
    rewriter.deliver(outcome.written, outcome.after.timelines)
    before = Audit(
        outcome.before, None if outcome.before.timelines.follows_starts else _order_options(circuit, target, None)
    )
    after = Audit(outcome.after, None if path is None else _order_options(path, target, None))
    return Decoupling(rewriter.circuit.name, outcome.written, before, after, outcome.pulses, outcome.notes)


def save_device(target: DeviceLike, path: File) -> None:
    """Write the device file of a Qiskit target or backend, so that audits need no Qiskit."""
    from ..formats.circuits.device_file import device_content, device_of

    check_writable(path, target)
    if (device := device_of(target)) is None:
        raise InputError("save_device needs a Qiskit target or backend.")
    write_atomically(path, json_text(device_content(device)))

"""Whole circuits."""

from __future__ import annotations

import os
from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

from ..support.display import json_text
from ..support.errors import InputError
from ..support.storage import check_writable, write_atomically
from ..support.tasks import Progress, Watch
from .loading import File

if TYPE_CHECKING:
    from ..report.audit import Audit, Comparison


def audit(
    circuit: Any, *, target: Any = None, pulse_width: object = None, progress: Progress | None = None
) -> Audit | Comparison:
    """Every idle window and every overlap of idle neighbours, with the time for which a static Z or ZZ still acts.

    The circuit is a path, OpenQASM text, or a Qiskit or Cirq circuit. A list of them, or a mapping from names to them,
    gives a comparison. `target` is a Qiskit target or backend, a device file, or a list with one for each circuit.
    """
    from ..circuits.audit import audit_circuit
    from ..formats.circuits.device_file import device_of
    from ..formats.circuits.sources import circuit_of
    from ..formats.signatures import is_circuit
    from ..report.audit import Audit, Comparison

    several = isinstance(circuit, Mapping | list | tuple)
    named = (
        list(circuit.items())
        if isinstance(circuit, Mapping)
        else [(None, c) for c in (circuit if several else [circuit])]
    )
    targets = list(target) if isinstance(target, list | tuple) else [target]
    if len(targets) not in (1, len(named)):
        raise InputError(f"There are {len(targets)} devices for {len(named)} circuit(s). Give one, or one for each.")
    audits = []
    for (name, source), (given, device) in zip(named, cycle([(each, device_of(each)) for each in targets])):
        read = circuit_of(source)
        read.name = read.name if name is None else str(name)
        options = {"--device": given, "--pulse-width": pulse_width}
        from_files = not is_circuit(source) and name is None and isinstance(given, str | os.PathLike | None)
        words = [str(word) for pair in options.items() if pair[1] is not None for word in pair] if from_files else None
        audits.append(Audit(audit_circuit(read, device, pulse_width, Watch(progress)), words))
    return Comparison(audits) if several else audits[0]


def save_device(target: Any, path: File) -> None:
    """Write the device file of a Qiskit target or backend, so that audits need no Qiskit."""
    from ..formats.circuits.device_file import device_content, device_of

    check_writable(path, target)
    if (device := device_of(target)) is None:
        raise InputError("save_device needs a Qiskit target or backend.")
    write_atomically(path, json_text(device_content(device)))

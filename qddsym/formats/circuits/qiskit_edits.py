"""Writing edits into a copy of a Qiskit circuit, which keeps its registers, layout, parameters and metadata."""

from __future__ import annotations

import io
from collections import defaultdict
from contextlib import suppress
from functools import cache
from itertools import count
from typing import TYPE_CHECKING

from ...circuits.decoupling.edits import BARRIER, Call, Edits, Filling, Item, Stretched
from ...circuits.lengths import Time
from ...circuits.scheduler import Timelines
from ...quantities.times import SECONDS
from ...support.errors import InputError
from .qasm_edits import whole_ticks

if TYPE_CHECKING:
    from qiskit.circuit import Operation, QuantumCircuit
    from qiskit.circuit.classical.expr import Stretch


def _operation(item: Item, size: int, unit: str, stretches: dict[int, Stretch]) -> Operation:
    from qiskit.circuit import Barrier, Delay
    from qiskit.circuit.classical import expr
    from qiskit.circuit.library import RGate, RXGate, RZGate, SXGate, XGate

    if isinstance(item, Stretched):
        return Delay(stretches[item.number] if item.factor == 1 else expr.mul(stretches[item.number], item.factor))
    if item == BARRIER:
        return Barrier(size)
    if isinstance(item, Call):
        return {"x": XGate, "sx": SXGate, "rz": RZGate, "rx": RXGate, "r": RGate}[item.name](*map(float, item.angles))
    if unit == "dt":
        return Delay(whole_ticks(item), "dt")
    return Delay(float(item), "s") if unit == "s" else Delay(float(item * SECONDS[unit] * 10**9), "ns")


def edited_circuit(source: QuantumCircuit, edits: Edits, unit: str, unused: dict[int, Time]) -> QuantumCircuit:
    """A qubit that has no instruction gets a delay of its length in `unused`, as in any scheduled circuit."""
    from qiskit.circuit import CircuitInstruction

    result, qubits = source.copy_empty_like(), source.qubits
    names = (name for number in count() if not result.has_identifier(name := f"wait_{number}"))
    stretches = {number: result.add_stretch(next(names)) for number in edits.stretches()}
    operation = cache(lambda item, size: _operation(item, size, unit, stretches))
    entry_of = cache(lambda item, own: CircuitInstruction(operation(item, len(own)), [qubits[each] for each in own]))

    def add(fillings: list[Filling]) -> None:
        for own, items in fillings:
            for item in items:
                result._append(entry_of(item, own))

    for number, entry in enumerate(source.data):
        if number in edits.before:
            add(edits.before[number])
        if number in edits.instead:
            add(edits.instead[number])
        else:
            result._append(entry)
    add(edits.before.get(len(source.data), []))
    add([((qubit,), [length]) for qubit, length in unused.items()])
    return result


def with_branches_last(source: QuantumCircuit) -> QuantumCircuit:
    """The same circuit, with each branch listed after all that does not depend on it."""
    if source.num_vars or not any(entry.is_control_flow() for entry in source.data):
        return source
    depths: dict[object, int] = defaultdict(int)  # How many branches each wire has passed.
    keys = []
    for entry in source.data:
        wires, is_branch = (*entry.qubits, *entry.clbits), entry.name in ("if_else", "switch_case", "while_loop")
        keys.append((depth := max((depths[wire] for wire in wires), default=0), is_branch))
        depths.update(dict.fromkeys(wires, depth + is_branch))
    result = source.copy_empty_like()
    for number in sorted(range(len(keys)), key=keys.__getitem__):
        result._append(source.data[number])
    return result


def set_schedule(circuit: QuantumCircuit, timelines: Timelines) -> None:
    """As Qiskit's own schedulers do, where each entry has a known start. They use these attributes too."""
    statements, begins, unit = timelines.circuit.statements, timelines.begins, str(timelines.lengths.unit)
    if any(epoch for _, epoch in begins) or timelines.has_branches:
        return

    def in_qiskit(time: Time) -> float:
        return int(time) if unit == "dt" else float(time * SECONDS[unit])

    firsts = (begins[min(each.first, len(begins) - 1)][0] if begins else 0 for each in statements)
    circuit._op_start_times = list(map(in_qiskit, firsts))
    circuit._duration, circuit._unit = in_qiskit(timelines.known_length), "dt" if unit == "dt" else "s"


def qpy_bytes(circuit: QuantumCircuit, wanted: int | None) -> tuple[bytes, list[str]]:
    """In the wanted version of the format, or with a note in the next that can hold it. None wants the latest."""
    from qiskit import qpy

    first = qpy.QPY_VERSION if wanted is None else min(max(wanted, qpy.QPY_COMPATIBILITY_VERSION), qpy.QPY_VERSION)
    for version in range(first, qpy.QPY_VERSION + 1):
        with suppress(qpy.UnsupportedFeatureForVersion):
            qpy.dump(circuit, content := io.BytesIO(), version=version)
            note = f"The input has QPY version {wanted}, but this Qiskit can write the result only from {version} on."
            return content.getvalue(), [] if wanted in (None, version) else [note]
    raise InputError("Qiskit cannot write the result as QPY.")

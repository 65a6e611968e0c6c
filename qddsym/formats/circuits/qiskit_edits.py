"""Writing edits into a copy of a Qiskit circuit, which keeps its registers, layout, parameters and metadata."""

from __future__ import annotations

import io
from functools import cache
from typing import TYPE_CHECKING

from ...circuits.decoupling.gaps import Edits, Item
from ...circuits.lengths import Time
from ...circuits.scheduler import Timelines
from ...quantities.times import SECONDS
from .qasm_edits import whole_ticks

if TYPE_CHECKING:
    from qiskit.circuit import Operation, QuantumCircuit


def _operation(item: Item, unit: str) -> Operation:
    from qiskit.circuit import Delay
    from qiskit.circuit.library import RGate, RXGate, RZGate, XGate

    if isinstance(item, tuple):
        return {"x": XGate, "rz": RZGate, "rx": RXGate, "r": RGate}[item[0]](*map(float, item[1]))
    return Delay(whole_ticks(item), "dt") if unit == "dt" else Delay(float(item * SECONDS[unit] * 10**9), "ns")


def edited_circuit(source: QuantumCircuit, edits: Edits, unit: str, length: Time | None) -> QuantumCircuit:
    """With a `length`, a qubit that has no instruction gets a delay that long, as in any scheduled circuit."""
    from qiskit.circuit import CircuitInstruction

    result, qubits, used = source.copy_empty_like(), source.qubits, set()
    operation = cache(_operation)
    entry_of = cache(lambda item, qubit: CircuitInstruction(operation(item, unit), (qubits[qubit],)))

    def add(fillings: list[tuple[int, list[Item]]]) -> None:
        for qubit, items in fillings:
            for item in items:
                result._append(entry_of(item, qubit))

    for number, entry in enumerate(source.data):
        used.update(entry.qubits)
        if number in edits.before:
            add(edits.before[number])
        if number in edits.instead:
            add(edits.instead[number])
        else:
            result._append(entry)
    add(edits.before.get(len(source.data), []))
    if length:
        add([(index, [length]) for index, qubit in enumerate(qubits) if qubit not in used])
    return result


def set_start_times(circuit: QuantumCircuit, timelines: Timelines) -> None:
    """As Qiskit's own schedulers do, where each entry has a known start in ticks. They use this attribute too."""
    statements, begins = timelines.circuit.statements, timelines.begins
    if timelines.lengths.unit == "dt" and not any(epoch for _, epoch in begins):
        circuit._op_start_times = [
            int(begins[min(each.first, len(begins) - 1)][0]) if begins else 0 for each in statements
        ]


def qpy_bytes(circuit: QuantumCircuit) -> bytes:
    from qiskit import qpy

    qpy.dump(circuit, content := io.BytesIO())
    return content.getvalue()

"""Scheduling a circuit as late as possible."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from ..instructions import Circuit
from ..lengths import Time
from ..scheduler import Timelines


def _blocks(circuit: Circuit) -> Iterator[range]:
    """The instructions that move together. Those of a compound statement keep their distances."""
    for statement, own in zip(circuit.statements, circuit.statement_ranges()):
        yield from [own] if statement.compound else (range(number, number + 1) for number in own)


def late_starts(timelines: Timelines) -> list[Time | None]:
    """From timelines in which all starts as soon as it can. What follows a branch has no known start, and stays so."""
    circuit, begins, length = timelines.circuit, timelines.begins, timelines.known_length
    ends = [time for time, _ in begins]
    for slot in (slot for slots in timelines.slots.values() for slot in slots if slot.length):
        ends[slot.number] = slot.end
    starts: list[Time | None] = [None] * len(begins)
    deadlines: dict[Hashable, Time] = {}  # For each qubit and bit, the start of what is next on it.
    for block in reversed(list(_blocks(circuit))):
        wires = {k: (*circuit.instructions[k].qubits, *((bit,) for bit in circuit.instructions[k].bits)) for k in block}
        shift: Time = 0
        if is_known := not any(begins[k][1] for k in block):
            shift = min((deadlines.get(wire, length) - ends[k] for k in block for wire in wires[k]), default=0)
        for k in reversed(block):
            start = begins[k][0] + max(shift, 0)
            deadlines.update(dict.fromkeys(wires[k], start))
            starts[k] = start if is_known else None
    return starts

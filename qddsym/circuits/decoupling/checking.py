"""The exact check of a decoupled circuit. It sees only the two schedules, and nothing that the optimiser did."""

from __future__ import annotations

from functools import lru_cache

from ...pauli import Z
from ...sequences.rotations import pauli_of
from ..gates import Gate
from ..scheduler import OTHER, Slot, Timelines
from .problem import Clock


class Mismatch(Exception):
    """The new circuit is not the old one with pulses added."""


def _operations(timelines: Timelines, qubit: int) -> list[Slot]:
    """All its slots but delays and waits."""
    slots = timelines.slots.get(qubit, ())
    return [slot for slot in slots if slot.role == OTHER or (slot.length and slot.instruction.kind != "delay")]


def _signature(slot: Slot) -> tuple[object, ...]:
    """What it is, and when it acts."""
    instruction = slot.instruction
    spelling = instruction.gate and instruction.gate.spelling
    return instruction.name, instruction.qubits, spelling, slot.start, slot.end, slot.epoch == 0


@lru_cache(maxsize=64)
def _pauli(gate: Gate | None) -> int:
    if gate is None or gate.doubt or (pauli := pauli_of(gate.rotations)) is None:
        raise Mismatch("a gate was added that is no Pauli")
    return pauli


def _check_qubit(old: list[Slot], new: list[Slot], clock: Clock) -> int:
    """Between two of the old operations the added gates multiply to the identity. Only a Z may pass a z rotation."""
    waiting, pending, pulses = iter(old), 0, 0
    expected = next(waiting, None)
    for slot in new:
        if expected and _signature(slot) == _signature(expected) and pending in (0, Z * (slot.role == "frame")):
            expected = next(waiting, None)
            continue
        pending ^= _pauli(slot.instruction.gate)
        if slot.role != "frame":
            pulses += 1
            if slot.start % clock.step:
                raise Mismatch(f"a pulse starts at {slot.start}, which is off the clock")
    if expected:
        raise Mismatch(
            f"{expected.instruction.name:.40} at the time {expected.start} has moved, or acts on other input"
        )
    if pending:
        raise Mismatch("the added pulses do not multiply to the identity")
    return pulses


def check(before: Timelines, after: Timelines, clock: Clock) -> int:
    """The number of added pulses. Raises Mismatch unless all else is as it was."""
    if after.known_length != before.known_length:
        raise Mismatch("its length has changed")
    qubits = sorted({*before.slots, *after.slots})
    return sum(_check_qubit(_operations(before, qubit), _operations(after, qubit), clock) for qubit in qubits)

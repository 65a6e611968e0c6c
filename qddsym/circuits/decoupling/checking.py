"""The exact check of a decoupled circuit. It sees only the two schedules, and nothing that the optimiser did."""

from __future__ import annotations

from functools import lru_cache
from itertools import islice

from ...pauli import Z
from ...sequences.rotations import pauli_of
from ..audit import Findings
from ..gates import Gate
from ..scheduler import OTHER, Slot, Timelines
from .timing import Clock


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
def _pauli(gates: tuple[Gate | None, ...]) -> int:
    readable = [gate for gate in gates if gate and not gate.doubt]
    pauli = pauli_of(tuple(rotation for gate in readable for rotation in gate.rotations))
    if len(readable) < len(gates) or pauli is None:
        raise Mismatch("a gate was added that is no Pauli")
    return pauli


def _check_qubit(old: list[Slot], new: list[Slot], clock: Clock) -> int:
    """Between two of the old operations the added gates multiply to the identity. Only a Z may pass a z rotation."""
    waiting, slots, pending, pulses = iter(old), iter(new), 0, 0
    expected = next(waiting, None)
    for slot in slots:
        is_frame = slot.instruction.gate is not None and slot.instruction.gate.role == "frame"
        if expected and _signature(slot) == _signature(expected) and pending in (0, Z * is_frame):
            expected = next(waiting, None)
            continue
        parts = [slot, *islice(slots, 1)] if slot.instruction.name == "sx" else [slot]
        pending ^= _pauli(tuple(part.instruction.gate for part in parts))
        if not is_frame:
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


def check_stretched(before: Findings, after: Findings, added: int) -> None:
    """Raises Mismatch unless only barriers and so many stretched waits are new, and those cancel Z and ZZ.

    A stretched wait is read as one only if its pulses multiply to the identity.
    """

    def operations(findings: Findings) -> list[tuple[object, ...]]:
        kept = (each for each in findings.timelines.circuit.instructions if each.kind != "barrier")
        return [(each.name, each.qubits, each.bits, each.gate and each.gate.spelling) for each in kept]

    if operations(after) != operations(before) or len(after.stretched) != len(before.stretched) + added:
        raise Mismatch("more was changed than the waits for branches")
    if sum(bool(each.share) for each in after.remainders) > sum(bool(each.share) for each in before.remainders):
        raise Mismatch("the pulses between stretches leave a term that grows with the branch")

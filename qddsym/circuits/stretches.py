"""Pulses between stretches, which fill a wait for a branch (docs/reference/decouple.md).

The stretch grows until the qubit has waited for the whole time D. So each pulse's centre is a linear function of D,
and what is left of a static Z or ZZ term is piecewise linear in D. All of this is exact.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ..sequences.rotations import pauli_of
from .instructions import Circuit, Instruction, Stretch
from .lengths import Time, whole_if_possible
from .rows import signed_time
from .scheduler import STRETCHED, UNKNOWN_WAIT, Timelines

Line = tuple[Fraction, Fraction]
"""a·D + b"""


class StretchedWait(NamedTuple):
    """One qubit's `instructions`, which run until the instruction `closing` and last at least `shortest`."""

    qubit: int
    instructions: list[int]
    opening: int
    closing: int
    centres: list[Line]
    shortest: Time


class Remainder(NamedTuple):
    """Z on one qubit, or ZZ on two, still acts for at most share·D + constant, for every D from `shortest` on."""

    qubits: tuple[int, ...]
    pulses: int
    share: Fraction
    constant: Time
    shortest: Time


def _is_passive(instruction: Instruction) -> bool:
    gate = instruction.gate
    return instruction.kind == "delay" or bool(gate and gate.role in ("flip", "frame") and not gate.doubt)


def _wait_of(timelines: Timelines, qubit: int, numbers: list[int], opening: int, closing: int) -> StretchedWait | None:
    """None unless the instructions hold one free stretch, and their gates multiply to the identity."""
    instructions = [timelines.circuit.instructions[number] for number in numbers]
    lengths = [length for each in instructions if (length := timelines.lengths.of(each)) and length.known]
    stretches = {length.stretch for length in lengths} - {None}
    rotations = tuple(rotation for each in instructions if each.gate for rotation in each.gate.rotations)
    if (
        len(lengths) < len(numbers)
        or len(stretches) != 1
        or not stretches <= timelines.free
        or pauli_of(rotations) != 0
    ):
        return None
    slope, fixed = sum(length.slope for length in lengths), sum(length.fixed for length in lengths)
    if slope <= 0 or any(length.slope < 0 for length in lengths):
        return None
    centres, share, time = [], Fraction(0), Fraction(0)
    for instruction, length in zip(instructions, lengths):  # The stretch is (D − fixed)/slope.
        if instruction.gate and instruction.gate.role == "flip":
            centres.append((share, time + Fraction(length.fixed, 2) - share * fixed))
        share, time = share + Fraction(length.slope, slope), time + length.fixed
    least = max(Fraction(0), *(Fraction(-length.fixed, length.slope) for length in lengths if length.slope))
    return StretchedWait(qubit, numbers, opening, closing, centres, whole_if_possible(fixed + least * slope))


def stretched_waits(timelines: Timelines) -> list[StretchedWait] | None:
    """None unless every stretch that nothing fixes fills a wait of unknown length."""
    unknown = {(q, slot.number) for q, slots in timelines.slots.items() for slot in slots if slot.role == UNKNOWN_WAIT}
    passed: dict[int, list[int]] = defaultdict(list)
    opened: dict[int, int] = {}
    waits = []
    for number, instruction in enumerate(timelines.circuit.instructions):
        for qubit in instruction.qubits:
            if len(instruction.qubits) == 1 and _is_passive(instruction):
                passed[qubit].append(number)
                continue
            own, opening = passed.pop(qubit, []), opened.get(qubit, -1)
            if (qubit, number) in unknown and (wait := _wait_of(timelines, qubit, own, opening, number)):
                waits.append(wait)
            opened[qubit] = number
    return waits if _fill_every_free_stretch(timelines, waits) else None


def _fill_every_free_stretch(timelines: Timelines, waits: list[StretchedWait]) -> bool:
    """A stretch that several qubits share must have the same value for each."""
    wait_at = {number: wait for wait in waits for number in wait.instructions}
    demands: dict[Stretch, set[object]] = defaultdict(set)
    for slot in (slot for slots in timelines.slots.values() for slot in slots):
        if slot.length and slot.length.stretch and slot.length.stretch in timelines.free:
            if (wait := wait_at.get(slot.number)) is None:
                return False
            lengths = [timelines.lengths.of(timelines.circuit.instructions[each]) for each in wait.instructions]
            totals = [sum(getattr(length, part) for length in lengths) for part in ("fixed", "slope")]
            demands[slot.length.stretch].add((wait.opening, wait.closing, *totals))
    return all(len(own) == 1 for own in demands.values())


def without(circuit: Circuit, waits: Sequence[StretchedWait]) -> Circuit:
    """The circuit with marks that take no time in place of these instructions, so that all else keeps its index."""
    instructions = list(circuit.instructions)
    for wait in waits:
        for number in wait.instructions:
            instructions[number] = Instruction(instructions[number].place, STRETCHED, "barrier", (wait.qubit,))
    return replace(circuit, instructions=instructions)


def _remainder(waits: Sequence[StretchedWait]) -> Remainder:
    """It is linear between the values of D at which two centres cross, and convex in size, so those are enough."""
    centres, shortest = [line for wait in waits for line in wait.centres], max(wait.shortest for wait in waits)
    share = Fraction(signed_time(0, sorted(slope for slope, _ in centres), 1))
    crossings = {(d - b) / (a - c) for (a, b), (c, d) in combinations(centres, 2) if a != c}
    times = [shortest, *(time for time in crossings if time > shortest)]

    def excess(time: Time) -> Time:
        return signed_time(0, sorted(slope * time + offset for slope, offset in centres), time) - share * time

    constant = whole_if_possible(max(0, *map(excess, times)))
    return Remainder(tuple(wait.qubit for wait in waits), len(centres), share, constant, shortest)


def uncovered_pairs(waits: Sequence[StretchedWait], neighbours: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The neighbours of whom one has a stretched wait that the other does not share. Nothing is shown of their ZZ."""
    spans: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for wait in waits:
        spans[wait.qubit].add((wait.opening, wait.closing))
    return [(a, b) for a, b in neighbours if spans[a] != spans[b]]


def remainders(waits: Sequence[StretchedWait], neighbours: list[tuple[int, int]]) -> Iterator[Remainder]:
    """That of each wait, and that of each two neighbours who wait from one instruction to the same other one."""
    together: dict[tuple[int, int], dict[int, StretchedWait]] = defaultdict(dict)
    for wait in waits:
        together[wait.opening, wait.closing][wait.qubit] = wait
    for own in together.values():
        yield from (_remainder([wait]) for wait in own.values())
        yield from (_remainder([own[a], own[b]]) for a, b in neighbours if a in own and b in own)

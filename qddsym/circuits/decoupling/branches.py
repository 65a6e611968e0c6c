"""Pulses between stretches for the qubits that wait while a circuit branches (docs/reference/decouple.md).

Branches that follow each other get a barrier before them and one after. Between the two, each waiting qubit changes
sign as a Walsh function does, and neighbours get different ones. So Z and ZZ cancel however long the branches take.
Neighbours that wait for different branches get different ones too, which helps but cancels nothing exactly.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator
from itertools import count, groupby, pairwise
from math import gcd
from typing import NamedTuple

from ..audit import Findings
from ..instructions import Circuit
from ..lengths import Time
from ..scheduler import STRETCHED
from .edits import BARRIER, Edits, Filling, Item, PulseGate, Stretched


class _Group(NamedTuple):
    """Branches that follow each other, by the numbers of their `statements` and of their `instructions`."""

    statements: range
    instructions: range


class Stretching(NamedTuple):
    """The edits, and how many waits they decouple and how many they must leave."""

    edits: Edits
    decoupled: int
    left: int


def _groups(circuit: Circuit) -> Iterator[_Group]:
    ranges = list(circuit.statement_ranges())

    def is_branch(statement: int) -> bool:
        return len(ranges[statement]) == 1 and circuit.instructions[ranges[statement][0]].name == "branch"

    for branching, numbers in groupby(range(len(ranges)), is_branch):
        own = list(numbers)
        if branching:
            yield _Group(range(own[0], own[-1] + 1), range(ranges[own[0]].start, ranges[own[-1]].stop))


def _waits(circuit: Circuit, groups: list[_Group]) -> Iterator[tuple[int, int, int, int]]:
    """Each group, a qubit that waits for it, and that qubit's instructions before and after the wait."""
    group_of = {number: index for index, group in enumerate(groups) for number in group.instructions}
    follows: dict[Hashable, int] = defaultdict(int)  # For each qubit and bit, the groups that it depends on, as bits.
    previous: dict[int, int] = defaultdict(lambda: -1)
    for number, instruction in enumerate(circuit.instructions):
        wires, merged = instruction.wires, 0
        for wire in wires:
            merged |= follows[wire]
        for qubit in instruction.qubits:
            new = merged & ~follows[qubit]
            while new:
                yield new.bit_length() - 1, qubit, previous[qubit], number
                new ^= 1 << new.bit_length() - 1
            previous[qubit] = number
        follows.update(dict.fromkeys(wires, merged | (1 << group_of[number] if number in group_of else 0)))


def _colours(qubits: list[int], neighbours: list[tuple[int, int]]) -> dict[int, int]:
    """Breadth first, so that two suffice where there is no odd cycle."""
    adjacent: dict[int, list[int]] = {qubit: [] for qubit in qubits}
    for a, b in (pair for pair in neighbours if pair[0] in adjacent and pair[1] in adjacent):
        adjacent[a].append(b)
        adjacent[b].append(a)
    colours: dict[int, int] = {}
    for root in qubits:
        queue = deque([root])
        while queue:
            if (qubit := queue.popleft()) not in colours:
                taken = {colours.get(other) for other in adjacent[qubit]}
                colours[qubit] = next(colour for colour in count() if colour not in taken)
                queue += adjacent[qubit]
    return colours


def _walsh_gaps(colour: int) -> list[int]:
    """Those around an even number of pulses, with the fewest pulses for the first colours: 1, 2, 1, then 1, 1, 0."""
    changes = {0: 2, 1: 1}.get(colour, colour + 1)
    bits = changes.bit_length()
    mask = int(f"{changes ^ changes >> 1:0{bits}b}"[::-1], 2)
    signs = [(slot & mask).bit_count() % 2 for slot in range(2**bits)]
    flips = [slot for slot, (a, b) in enumerate(pairwise([*signs, 0]), 1) if a != b]
    gaps = [later - earlier for earlier, later in pairwise([0, *flips, 2**bits])]
    return [gap // gcd(*gaps) for gap in gaps]


def _train(stretch: int, colour: int, gate: PulseGate) -> list[Item]:
    items: list[Item] = []
    *gaps, last = _walsh_gaps(colour)
    for number, gap in enumerate(gaps):
        items += [Stretched(stretch, gap), *gate.calls(number)]
    return [*items, Stretched(stretch, last)] if last else items


class _Planner:
    def __init__(self, findings: Findings, gates: dict[int, PulseGate | None]) -> None:
        self.findings, self.gates, self.circuit = findings, gates, findings.timelines.circuit
        self.ends = findings.timelines.ends()

    def start_of(self, group: _Group) -> Time:
        return max(self.findings.timelines.begins[number][0] for number in group.instructions)

    def needs_pulses(self, qubit: int, previous: int, following: int) -> bool:
        run = self.findings.runs.waiting.get((qubit, following))
        is_filled = previous >= 0 and self.circuit.instructions[previous].name == STRETCHED
        return run is not None and self.findings.runs.feels_phases(run) and not is_filled

    def can_take_pulses(self, group: _Group, qubit: int, previous: int) -> bool:
        """It must be free when the branches start, so that the barrier before them holds nothing back."""
        gate = self.gates.get(qubit)
        is_free = previous < group.instructions.start and self.ends[previous] <= self.start_of(group)
        return is_free and gate is not None and not gate.margin

    def involved(self, group: _Group) -> set[int]:
        """The branches' own qubits, and those whose measurement they wait for, if those have nothing else to do."""
        instructions = self.circuit.instructions
        qubits = {qubit for number in group.instructions for qubit in instructions[number].qubits}
        bits, used = {bit for number in group.instructions for bit in instructions[number].bits}, set[int]()
        for number in reversed(range(group.instructions.start)):
            if not bits:
                break
            if instructions[number].is_measurement and not bits.isdisjoint(instructions[number].bits):
                bits -= set(instructions[number].bits)
                qubits |= set(instructions[number].qubits) - used
            if instructions[number].kind != "barrier":
                used.update(instructions[number].qubits)
        return qubits


def stretching(findings: Findings, gates: dict[int, PulseGate | None]) -> Stretching:
    planner, groups = _Planner(findings, gates), list(_groups(findings.timelines.circuit))
    waiting: dict[int, list[int]] = defaultdict(list)
    left = 0
    for index, qubit, previous, following in _waits(planner.circuit, groups):
        if (
            qubit in gates
            and planner.needs_pulses(qubit, previous, following)
            and following not in groups[index].instructions
        ):
            if planner.can_take_pulses(groups[index], qubit, previous):
                waiting[index].append(qubit)
            else:
                left += 1
    edits, stretches = Edits(), count()
    colours = _colours(sorted({qubit for own in waiting.values() for qubit in own}), findings.neighbours)
    for index, qubits in sorted(waiting.items()):
        group = groups[index]
        fence: Filling = tuple(sorted({*qubits, *planner.involved(group)})), [BARRIER]
        trains = [((q,), _train(next(stretches), colours[q], gate)) for q in sorted(qubits) if (gate := gates[q])]
        edits.before[group.statements.start].append(fence)
        edits.before[group.statements.stop] += [*trains, fence]
    return Stretching(edits, sum(map(len, waiting.values())), left)

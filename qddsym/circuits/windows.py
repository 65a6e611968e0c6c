"""Windows: maximal runs, on one qubit, of idle time, z rotations and π pulses."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby, pairwise, takewhile
from math import inf

from ..arithmetic.exact import Exact
from ..sequences.rotations import ZERO, Rotation, frame_change, pauli_of
from .gates import frames_last
from .lengths import Time
from .scheduler import IDLE, OTHER, UNKNOWN_WAIT, Slot, Timelines

Timed = tuple[Fraction, tuple[Rotation, ...]]
"""A pulse: its centre, and its rotations."""


@dataclass(frozen=True)
class Window:
    """`before` and `after` are what ends it; None is an end of the qubit's instructions.

    The qubit may have an operation anywhere before it, and after it. `first` is its first slot's place on the qubit.
    """

    qubit: int
    slots: list[Slot]
    before: Slot | None
    after: Slot | None
    follows_an_operation: bool = False
    precedes_an_operation: bool = False
    first: int = 0
    is_in_slots: bool = False

    @property
    def inner(self) -> bool:
        return self.follows_an_operation and self.precedes_an_operation

    @property
    def start(self) -> Time:
        return self.slots[0].start

    @property
    def end(self) -> Time:
        return self.slots[-1].end

    @property
    def epoch(self) -> int:
        return self.slots[0].epoch

    @cached_property
    def idle(self) -> Time:
        return sum(slot.end - slot.start for slot in self.slots if slot.role == IDLE)

    @cached_property
    def flips(self) -> list[Time]:
        """The centre of each π pulse about an axis in the xy plane."""
        units = _units([slot for slot in self.slots if slot.role in ("flip", "part")])
        doubled = (unit[0].start + unit[-1].end for unit in units)
        return [Fraction(time, 2) if time % 2 else time // 2 for time in doubled]

    @cached_property
    def has_pulses(self) -> bool:
        """Whether anything in it could decouple. A z rotation counts if it lies between two idle stretches."""
        return bool(self.flips) or any(run[0].start > self.start and run[-1].end < self.end for run in self._runs())

    @property
    def is_gapless(self) -> bool:
        """Whether it is a train of π pulses with no idle time. A single one is a gate of the computation."""
        return not self.idle and len(self.flips) > 1 and not self.is_in_slots

    def _runs(self) -> list[list[Slot]]:
        """The runs of adjacent gates."""
        return [list(run) for idle, run in groupby(self.slots, _takes_idle_time) if not idle]

    def pulses(self, whole: bool = False) -> list[Timed]:
        """With `whole`, z rotations at the edges stay, and each gate is a pulse by itself."""
        found: list[Timed] = []
        for run in self._runs():
            gates = [slot for slot in run if slot.role != IDLE]
            if whole:
                found += (pulse for slot in gates for pulse in _run_pulses([slot]))
                continue
            if run[0] is self.slots[0]:
                gates = gates[_computation_count(gates, at_the_start=True) :]
            if run[-1] is self.slots[-1]:
                gates = gates[: len(gates) - _computation_count(gates, at_the_start=False)]
            found += _run_pulses(gates)
        return found


def _takes_idle_time(slot: Slot) -> bool:
    return slot.role == IDLE and slot.end > slot.start


def _rotations(slots: list[Slot]) -> tuple[Rotation, ...]:
    return tuple(each for slot in slots if (gate := slot.instruction.gate) for each in gate.rotations)


def _is_pauli(slots: list[Slot]) -> bool:
    readable = not any(slot.instruction.gate and slot.instruction.gate.doubt for slot in slots)
    return readable and pauli_of(_rotations(slots)) is not None


def _computation_count(run: list[Slot], at_the_start: bool) -> int:
    """How many gates of a run, from the window's edge inwards, belong to the computation.

    They are the z rotations at the edge, up to the innermost that is not a Pauli. But those that make the rest of the
    run a Pauli stay with it.
    """
    inward = run if at_the_start else run[::-1]
    frames = list(takewhile(lambda slot: slot.role == "frame", inward))
    most = max((place for place, slot in enumerate(frames, 1) if not _is_pauli([slot])), default=0)
    for count in range(most, -1, -1):
        rest = run[count:] if at_the_start else run[: len(run) - count]
        if not rest or _is_pauli(rest):
            return count
    return most


def _units(slots: list[Slot]) -> list[list[Slot]]:
    """Each slot alone, but the parts of one pulse together."""
    return [list(unit) for _, unit in groupby(slots, lambda slot: slot.number if slot.group is None else slot.group)]


def _with_widths(rotations: list[Rotation], unit: list[Slot]) -> tuple[Rotation, ...]:
    """A pulse's time is shared among its rotations by their angles."""
    if not all(slot.length and slot.length.known for slot in unit):
        return tuple(rotations)
    sizes = [abs(each.angle.half_turns) if each.angle.is_rational else Fraction(1) for each in rotations]
    width = unit[-1].end - unit[0].start
    return tuple(each.lasting(Exact(width * size / sum(sizes))) for each, size in zip(rotations, sizes))


def _run_pulses(run: list[Slot]) -> Iterator[Timed]:
    """Frame changes that take no time turn the phases of the run's later pulses. What is left joins the last pulse."""
    frame, waiting = ZERO, None
    for unit in _units(run):
        if unit[0].start < unit[-1].end and not any(each.driven for each in _rotations(unit)):
            own = [each.lasting(Exact(unit[-1].end - unit[0].start)) for each in _rotations(unit)]
        else:
            driven, frame = frames_last(_rotations(unit), frame)
            own = list(_with_widths(driven, unit))
        if own:
            yield from [waiting] if waiting else []
            waiting = Fraction(unit[0].start + unit[-1].end, 2), tuple(own)
    if frame:
        centre, rotations = waiting or (Fraction(run[-1].end), ())
        waiting = centre, (*rotations, frame_change(frame))
    yield from [waiting] if waiting else []


def _ends_a_window(slots: list[Slot]) -> list[bool]:
    """Gates that would be one pulse are none if a wait comes between them."""
    places: dict[int, list[int]] = {}
    for place, slot in enumerate(slots):
        if slot.group is not None:
            places.setdefault(slot.group, []).append(place)
    broken = {group for group, own in places.items() if own[-1] - own[0] >= len(own)}
    return [slot.role in (OTHER, UNKNOWN_WAIT) or slot.group in broken for slot in slots]


def _makes_a_window(slots: list[Slot], least_pulses: float) -> bool:
    return any(map(_takes_idle_time, slots)) or sum(slot.role == "flip" for slot in slots) >= least_pulses


def windows_on(timelines: Timelines, qubit: int, gapless: bool = False) -> list[Window]:
    """The windows that hold idle time, in order, and perhaps the `gapless` trains. Among slots, one pulse makes one."""
    least_pulses = 1 if timelines.lengths.in_slots else 2 if gapless else inf
    slots = timelines.slots.get(qubit, [])
    ends = [place for place, ending in enumerate(_ends_a_window(slots)) if ending]
    operations = [place for place in ends if slots[place].role != UNKNOWN_WAIT]
    found = []
    for left, right in pairwise([-1, *ends, len(slots)]):
        inside = slots[left + 1 : right]
        if inside and _makes_a_window(inside, least_pulses):
            follows, precedes = (operations[0] <= left, right <= operations[-1]) if operations else (False, False)
            before, after = slots[left] if left >= 0 else None, slots[right] if right < len(slots) else None
            found.append(Window(qubit, inside, before, after, follows, precedes, left + 1, timelines.lengths.in_slots))
    return found


def numbered(windows: list[Window]) -> list[Window]:
    """In the order that --window counts: those with pulses first, then the others, and at last the gapless trains."""
    return sorted(windows, key=lambda window: (window.is_gapless, not window.has_pulses))

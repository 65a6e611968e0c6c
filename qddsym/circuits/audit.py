"""What a circuit's decoupling leaves of static Z and ZZ terms (docs/reference/audit.md).

With f = ±1 flipping at the centre of each π pulse, a window's z is |∫ f dt|, and an overlap's zz is |∫ f_a f_b dt|.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from ..arithmetic.exact import Exact
from ..certify.dispatch import prove_against
from ..certify.prover import prove_orders
from ..certify.pulses.model import ErrorModel
from ..pauli import Noise, X
from ..sequences.program import NO_TIME, Program, Pulse
from ..sequences.sequence import from_steps
from ..support.errors import InputError, LimitError, first_few, located
from ..support.tasks import Watch
from .device import Device, key_text
from .gates import Gate
from .instructions import Circuit
from .lengths import Lengths, Time
from .scheduler import IDLE, OTHER, UNKNOWN_WAIT, Timelines, require_readable_delays, schedule
from .windows import Window, numbered, windows_on

NO_PULSES, ROUNDING, IN_STEP = "no pulses", "rounding to the clock", "neighbours pulsed in step"
_UNEVEN, _AT_EDGES = "uneven spacing", "no pulses but at its edges"
_ELSEWHERE, _ONE_SIDED = "no pulses within the overlap", "unbalanced pulses on one qubit, none on the other"
_UNSTAGGERED = "pulses not evenly staggered"
_ROUNDING_SHARE = Fraction(1, 5)
_IN_STEP_SHARE = Fraction(3, 4)
_NAMED = 8


class FlipOrder(NamedTuple):
    """`status` is that of an order, or "unknown" if an angle is."""

    order: int | None
    status: str


@dataclass(frozen=True)
class WindowRow:
    """`start` and `end` are None where gate lengths are missing. `window` is its number for `order --window`."""

    qubit: int
    start: Time | None
    end: Time | None
    length: Time
    pulses: int
    z: Time
    dephasing_order: int
    flip_order: int | None
    flip_status: str
    cause: str | None
    window: int


@dataclass(frozen=True)
class PairRow:
    """An overlap of two neighbours' windows, whose numbers are in `windows`."""

    qubits: tuple[int, int]
    start: Time | None
    end: Time | None
    length: Time
    zz: Time
    cause: str | None
    windows: tuple[int, int]


@dataclass(frozen=True)
class Findings:
    """`outside` are the windows before a qubit's first operation or after its last.

    `pairs` is None if it would need the `missing` gate lengths.
    """

    timelines: Timelines
    windows: list[WindowRow]
    outside: list[WindowRow]
    pairs: list[PairRow] | None
    missing: list[str]
    notes: list[str]


def signed_time(start: Time, flips: Iterable[Time], end: Time, power: int = 1) -> Time:
    """|∫ f d(t^power)| from `start` to `end`, where f changes sign at each of the sorted `flips`."""
    marks: list[Time] = [(time - start) ** power for time in (start, *flips, end)]
    spans = [later - earlier for earlier, later in pairwise(marks)]
    total: Time = sum(spans[::2]) - sum(spans[1::2])
    return max(total, -total)


class _Prover:
    """Proves the orders of equal windows once."""

    def __init__(self) -> None:
        self._dephasing, self._flip = cache(self._prove_dephasing), cache(self._prove_flip)

    @staticmethod
    def _prove_dephasing(shares: tuple[Fraction, ...]) -> int:
        """Under dephasing, the axis of a π pulse and all z rotations are immaterial."""
        cuts = sorted(share for share in set(shares) if 0 < share < 1 and shares.count(share) % 2)
        lengths = [Exact(b - a) for a, b in pairwise([Fraction(0), *cuts, Fraction(1)])]
        return prove_orders(from_steps("a window", 1, lengths, [X] * len(lengths)), Noise.parse("Z", 1))["Z"].lower

    def dephasing_order(self, window: Window, z: Time) -> int:
        """The words z and z0 have the first two moments of f as their coefficients, and settle most windows."""
        if z or signed_time(window.start, window.flips, window.end, power=2):
            return 0 if z else 1
        return self._dephasing(tuple(Fraction(t - window.start, window.end - window.start) for t in window.flips))

    @staticmethod
    def _prove_flip(gates: tuple[Gate, ...]) -> FlipOrder:
        if any(gate.doubt for gate in gates):
            return FlipOrder(None, "unknown")
        pulses = tuple(Pulse(NO_TIME, 0, gate.rotations) for gate in gates)
        try:
            result = prove_against(Program("a window", 1, NO_TIME, pulses), ErrorModel.parse("flip"), overall_only=True)
        except LimitError:
            return FlipOrder(None, "undecided")
        return FlipOrder(result.overall, result.overall_status)

    def flip_order(self, window: Window) -> FlipOrder:
        """Times do not matter to it, and nor do the frame changes before the first pulse and after the last."""
        gates = [gate for slot in window.slots if (gate := slot.instruction.gate) and slot.length]
        driven = [i for i, gate in enumerate(gates) if gate.role not in ("frame", "identity")]
        return self._flip(tuple(gates[driven[0] : driven[-1] + 1]) if driven else ())


def _grain(timelines: Timelines) -> int:
    """The clock step that the circuit seems to keep: the greatest common divisor of its delays, if they are whole."""
    delays = {slot.end - slot.start for slots in timelines.slots.values() for slot in slots if slot.role == IDLE}
    return gcd(*map(int, delays)) if all(delay.denominator == 1 for delay in delays) else 0


def _is_rounding(left: Time, length: Time, pulses: int, grain: int) -> bool:
    """Moving a pulse by one step of the clock changes the integral by two steps."""
    return left <= 2 * grain * pulses and left <= length * _ROUNDING_SHARE


def _window_cause(window: Window, z: Time, grain: int) -> str:
    idle = [slot for slot in window.slots if slot.role == IDLE]
    if not any(idle[0].start < flip < idle[-1].end for flip in window.flips):
        return _AT_EDGES if window.flips else NO_PULSES
    return ROUNDING if _is_rounding(z, window.end - window.start, len(window.flips), grain) else _UNEVEN


def _window_row(window: Window, number: int, prover: _Prover, grain: int, placed: bool) -> WindowRow:
    length, pulses = window.end - window.start, len(window.flips)
    z = signed_time(window.start, window.flips, window.end)
    cause = _window_cause(window, z, grain) if z else None
    start, end = (window.start, window.end) if placed and not window.epoch else (None, None)
    orders = prover.dephasing_order(window, z), *prover.flip_order(window)
    return WindowRow(window.qubit, start, end, length, pulses, z, *orders, cause, number)


def _pair_cause(zz: Time, length: Time, counts: list[int], pulsed: bool, grain: int) -> str:
    if not any(counts):
        return _ELSEWHERE if pulsed else NO_PULSES
    if _is_rounding(zz, length, sum(counts), grain):
        return ROUNDING
    if not all(counts):
        return _ONE_SIDED
    return IN_STEP if zz >= length * _IN_STEP_SHARE else _UNSTAGGERED


def _overlaps(first: list[Window], second: list[Window]) -> Iterator[tuple[Window, Window]]:
    """Both lists are in order of time, so one sweep finds them all."""
    i = j = 0
    while i < len(first) and j < len(second):
        a, b = first[i], second[j]
        if max(a.start, b.start) < min(a.end, b.end):
            yield a, b
        i, j = (i + 1, j) if a.end <= b.end else (i, j + 1)


def _by_epoch(windows: list[Window]) -> dict[int, list[Window]]:
    found: dict[int, list[Window]] = {}
    for window in windows:
        found.setdefault(window.epoch, []).append(window)
    return found


def _pair_row(a: Window, b: Window, numbers: dict[int, int], grain: int) -> PairRow:
    start, end = max(a.start, b.start), min(a.end, b.end)
    inside = [each.flips[bisect_right(each.flips, start) : bisect_left(each.flips, end)] for each in (a, b)]
    zz = signed_time(start, sorted(inside[0] + inside[1]), end)
    cause = _pair_cause(zz, end - start, list(map(len, inside)), bool(a.flips or b.flips), grain) if zz else None
    begins, ends = (None, None) if a.epoch else (start, end)
    return PairRow((a.qubit, b.qubit), begins, ends, end - start, zz, cause, (numbers[id(a)], numbers[id(b)]))


def _neighbours(circuit: Circuit, device: Device | None) -> list[tuple[int, int]]:
    if device and device.coupling is not None:
        return sorted(device.coupling)
    joined = (each.qubits for each in circuit.instructions if each.kind == "other" and len(each.qubits) == 2)
    return sorted({(min(qubits), max(qubits)) for qubits in joined})


def _missing_lengths(timelines: Timelines, inner: list[Window]) -> list[str]:
    """The gates whose lengths are needed to lay the qubits' timelines side by side."""
    needed = any(window.epoch for window in inner)
    last_operations = set()
    for slots in timelines.slots.values():
        operations = [i for i, slot in enumerate(slots) if slot.role == OTHER]
        between = slots[operations[0] : operations[-1]] if operations else []
        needed |= any(slot.role == UNKNOWN_WAIT for slot in between)
        needed |= any(slot.length and not slot.length.known for slot in between)
        last_operations |= {slot.instruction.name for slot in slots[-1:]} - {
            slot.instruction.name for slot in slots[:-1]
        }
    return [key_text(key) for key in timelines.unknown if key[0] not in last_operations] * needed


def listed(missing: list[str]) -> str:
    """The keys or, if they are many, the names of their gates."""
    names = missing if len(missing) <= _NAMED else list(dict.fromkeys(key.split()[0] for key in missing))
    return first_few(names, 3 * _NAMED)


def _notes(timelines: Timelines, inner: list[Window], missing: list[str]) -> Iterator[str]:
    if timelines.lengths.in_slots:
        yield "The circuit has no delays and there is no device, so each gate takes one equal slot."
    if missing:
        unusable = " The circuit's own start times contradict each other." * timelines.circuit.unusable_schedule
        yield (
            f"The pairs need the lengths of {listed(missing)}: give a device.{unusable} "
            "Until then, pulses of unknown length take no time, and waits of unknown length are left out."
        )
    elif any(window.epoch for window in inner):
        yield "A branch takes an unknown time. Waits for it, and overlaps that depend on it, are left out."
    unread = (slot for slots in timelines.slots.values() for slot in slots if slot.role == OTHER)
    if slot := next((slot for slot in unread if slot.instruction.gate and slot.instruction.gate.doubt), None):
        doubt = slot.instruction.gate and slot.instruction.gate.doubt
        yield f"A gate that cannot be read ends its window, as at {timelines.circuit.where(slot.instruction)}: {doubt}"
    yield from timelines.circuit.notes


def _timelines(circuit: Circuit, device: Device | None, pulse_width: object) -> Timelines:
    timelines = schedule(circuit, Lengths(circuit, device, pulse_width, None))
    with located(circuit.name, ", "):
        require_readable_delays(timelines, list(timelines.slots))
    if timelines.free:
        name = min(timelines.free).name
        raise InputError(f"{circuit.name}: nothing fixes the stretch {name}, so there are no times to audit.")
    return timelines


def audit_circuit(circuit: Circuit, device: Device | None, pulse_width: object, watch: Watch) -> Findings:
    watch.report("Scheduling")
    timelines = _timelines(circuit, device, pulse_width)
    every = {qubit: windows_on(timelines, qubit) for qubit in timelines.slots}
    numbers = {id(window): number for windows in every.values() for number, window in enumerate(numbered(windows))}
    counted = {qubit: [window for window in own if window.inner and window.idle] for qubit, own in every.items()}
    inner = [window for own in counted.values() for window in own]
    missing = _missing_lengths(timelines, inner)
    if missing and device:
        raise InputError(f'{device.name}, key "durations": {circuit.name} also needs the length of {listed(missing)}.')
    prover, grain = _Prover(), _grain(timelines)
    rows: dict[bool, list[WindowRow]] = {True: [], False: []}
    for done, windows in enumerate(every.values()):
        watch.report("Proving the windows", done / len(every))
        for window in (window for window in windows if window.idle):
            rows[window.inner].append(_window_row(window, numbers[id(window)], prover, grain, not missing))
    epochs = {qubit: _by_epoch(own) for qubit, own in counted.items()}
    pairs = [
        _pair_row(*overlap, numbers, grain)
        for a, b in ([] if missing else _neighbours(circuit, device))
        for epoch, own in epochs.get(a, {}).items()
        for overlap in _overlaps(own, epochs.get(b, {}).get(epoch, []))
    ]
    notes = list(_notes(timelines, inner, missing))
    return Findings(timelines, rows[True], rows[False], None if missing else pairs, missing, notes)

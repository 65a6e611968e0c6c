"""Decoupling windows in a circuit: runs of delays and Pauli gates on one qubit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby
from math import cos, sin

from ...pauli import X, Y, Z
from ...support.errors import InputError, quote
from ...support.limits import MAX_QUBITS, whole_number
from ..rotations import pauli_of_rotation
from ..schedule import Schedule, located, split_unit, to_time

_NAMED = {"id": 0, "i": 0, "x": X, "y": Y, "z": Z}
_AXES = {"rx": (1, 0, 0), "ry": (0, 1, 0), "rz": (0, 0, 1), "p": (0, 0, 1), "u1": (0, 0, 1)}


@dataclass(frozen=True)
class Step:
    """A delay (`pauli` is None) or a Pauli gate. `length` is text with a unit, or None where it is unknown."""

    place: str
    length: str | None
    pauli: int | None = None


Timelines = Mapping[int, list[Step | None]]
"""For each qubit, what happens to it. None is anything else, and ends a window."""


def pauli_of_gate(name: str, angles: list[float]) -> int | None:
    if name in _AXES and len(angles) == 1:
        return pauli_of_rotation(*(part * angles[0] for part in _AXES[name]))
    if name == "r" and len(angles) == 2:
        return pauli_of_rotation(angles[0] * cos(angles[1]), angles[0] * sin(angles[1]), 0)
    return None if angles else _NAMED.get(name)


def _windows(timelines: Timelines) -> dict[int, list[list[Step]]]:
    """The runs that hold both a delay and a pulse or, in a circuit with no such run, those with a delay."""
    runs = [(q, list(filter(None, run))) for q, steps in sorted(timelines.items()) for _, run in groupby(steps, bool)]
    idle = [(qubit, run) for qubit, run in runs if any(step.pauli is None for step in run)]
    found: dict[int, list[list[Step]]] = {}
    for qubit, run in [(qubit, run) for qubit, run in idle if any(step.pauli for step in run)] or idle:
        found.setdefault(qubit, []).append(run)
    return found


def _choose(timelines: Timelines, qubit: int | None, window: int | None) -> list[Step]:
    found = _windows(timelines)
    if not found:
        raise InputError("there is no run of delays and Pauli gates. Is the circuit scheduled?")
    qubits = ", ".join(map(str, found))
    if qubit is None and len(found) > 1:
        raise InputError(f"there are windows on the qubits {qubits}. Choose one, as in --qubit {min(found)}.")
    if qubit is not None and qubit not in found:
        raise InputError(f"qubit {qubit} has no window of delays and Pauli gates. These qubits do: {qubits}.")
    runs = found[min(found) if qubit is None else qubit]
    if (window is None and len(runs) > 1) or (window is not None and window not in range(len(runs))):
        listed = ", ".join(f"{i} at {run[0].place}" for i, run in enumerate(runs[:6])) + ", ..." * (len(runs) > 6)
        raise InputError(f"the qubit has {len(runs)} window(s): {listed}. Choose one, as in --window 0.")
    return runs[window or 0]


def _qubit_list(qubit: object) -> list[int]:
    if isinstance(qubit, str):
        parts = [part.strip() for part in qubit.split(",")]
        if not all(part.isdecimal() and len(part) < 10 for part in parts):
            raise InputError(f"{quote(qubit)} is not a qubit number. Example: --qubit 0")
        qubit = [int(part) for part in parts]
    given = list(qubit) if isinstance(qubit, Iterable) else [qubit]
    whole_number(len(given), "The number of qubits", 1, MAX_QUBITS)
    return list(dict.fromkeys(whole_number(each, "A qubit", 0, 10**9) for each in given))


def _schedule(name: str, steps: list[Step], pulse_width: object, unit: str | None) -> Schedule:
    """Each pulse stands at the centre of its gate."""
    schedule = Schedule(name, unit=unit)
    with located(f"{name}, the pulse width"):
        width = to_time(0 if pulse_width is None else pulse_width, unit)
        if width.value < 0:
            raise InputError("it is negative.")
    for step in steps:
        with located(f"{name}, {step.place}"):
            known = step.length is not None and (step.pauli is None or pulse_width is None)
            length = to_time(step.length, unit) if known else width
            if length.value < 0:
                raise InputError(f"the delay {quote(step.length)} is negative.")
        if step.pauli is not None:
            schedule.pulses.append((schedule.end + length.value / 2, step.pauli))
        schedule.wait(length)
    if pulse_width is not None:
        schedule.notes.append(f"Each gate lasts {width.value} {unit}; pulses are taken at their centres.")
    elif any(step.pauli and step.length for step in steps):
        schedule.notes.append("Gate lengths come from the circuit's schedule; pulses are taken at their centres.")
    else:
        schedule.notes.append("Gates are taken to have no length. Give --pulse-width if they have one.")
    return schedule


def read_window(name: str, timelines: Timelines, qubit: object, window: int | None, pulse_width: object) -> Schedule:
    """One window, or with several qubits their whole timelines, which must then be windows of equal length."""
    with located(name):
        qubits = [] if qubit is None else _qubit_list(qubit)
        if len(qubits) < 2:
            runs = [_choose(timelines, qubits[0] if qubits else None, window)]
        elif window or not all(timelines.get(each) and all(timelines[each]) for each in qubits):
            raise InputError("several qubits can be read together only if they hold just delays and Pauli gates.")
        else:
            runs = [list(filter(None, timelines[each])) for each in qubits]
    unit = next((split_unit(step.length)[1] for step in runs[0] if step.pauli is None), None)
    first, *others = (_schedule(name, run, pulse_width, unit) for run in runs)
    for position, other in enumerate(others, 1):
        if other.end != first.end:
            raise InputError(f"{name}: the qubits {qubits[0]} and {qubits[position]} differ in total time.")
        first.pulses += [(time, pauli << 2 * position) for time, pauli in other.pulses]
        first.exact_spans += other.exact_spans
        first.rounded |= other.rounded
    first.qubits = len(runs)
    return first

"""Q-CTRL Open Controls: its sequence objects, their attributes, and the files of export_to_file."""

from collections.abc import Iterable, Mapping
from math import cos, hypot, isfinite, pi, sin
from typing import Any

from ..arithmetic.exact import Exact
from ..pauli import X, Y, Z
from ..sequences.sequence import Sequence
from ..support.errors import InputError, missing_extra, quote
from .rotations import is_quarter_turn, pauli_of_rotation
from .schedule import Schedule, located, to_number

ATTRIBUTES = ("duration", "offsets", "rabi_rotations", "azimuthal_angles", "detuning_rotations")
_SHARED_KEYS = {"duration", "detuning", "maximum_rabi_rate"}
_CYLINDRICAL, _CARTESIAN = {"rabi_rates", "azimuthal_angles"}, {"amplitude_x", "amplitude_y"}
SEGMENT_KEYS = _SHARED_KEYS | _CYLINDRICAL | _CARTESIAN
_LEFT_OUT = "The π/2 rotations at the ends are preparation and read-out, and are left out."


def is_segment_table(keys: Iterable[str]) -> bool:
    names = set(keys)
    return names >= _SHARED_KEYS | _CYLINDRICAL or names >= _SHARED_KEYS | _CARTESIAN


def _float(value: object) -> float:
    try:
        number = float(str(value))
    except ValueError:
        number = float("nan")
    if not isfinite(number):
        raise InputError(f"{quote(value)} is not a finite number.")
    return number


def _rows(name: str, columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    if not all(hasattr(column, "__len__") and not isinstance(column, str | dict) for column in columns.values()):
        raise InputError(f"{name}: each of {', '.join(columns)} must be a list.")
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError(f"{name}: the lists {', '.join(columns)} differ in length.")
    return [dict(zip(columns, values)) for values in zip(*columns.values())]


def _add_rotation(schedule: Schedule, time: Exact, vector: tuple[float, float, float], at_an_end: bool) -> None:
    if (pauli := pauli_of_rotation(*vector)) is not None:
        schedule.pulses.append((time, pauli))
    elif not (at_an_end and is_quarter_turn(*vector)):
        angle = hypot(*vector)
        axis = ", ".join(f"{part / angle:.3f}" for part in vector)
        raise InputError(f"a rotation by {angle / pi:.7g}π about ({axis}) is not a Pauli π rotation.")
    elif _LEFT_OUT not in schedule.notes:
        schedule.notes.append(_LEFT_OUT)


def read_attributes(name: str, attributes: Mapping[str, Any]) -> Schedule:
    """From the attributes of a DynamicDecouplingSequence. Its numbers are floats, however they print."""
    if missing := [key for key in ATTRIBUTES if key not in attributes]:
        raise InputError(f"{name}: a Q-CTRL sequence needs {', '.join(missing)} too.")
    with located(f"{name}, duration"):
        schedule = Schedule(name, end=to_number(attributes["duration"]).value, rounded=True, unit="s")
    for number, row in enumerate(_rows(name, {key: attributes[key] for key in ATTRIBUTES[1:]}), 1):
        with located(f"{name}, pulse {number}"):
            time = to_number(row["offsets"]).value
            if not 0 <= time <= schedule.end:
                raise InputError(f"the offset {quote(row['offsets'])} is not between 0 and the duration.")
            rabi, azimuth, detuning = (_float(row[key]) for key in ATTRIBUTES[2:])
            at_an_end = min(time, schedule.end - time) * 10**12 <= schedule.end
            _add_rotation(schedule, time, (rabi * cos(azimuth), rabi * sin(azimuth), detuning), at_an_end)
    return schedule


def read_object(sequence: Any) -> Schedule:
    name = str(getattr(sequence, "name", None) or "Q-CTRL sequence")
    return read_attributes(name, {key: getattr(sequence, key) for key in ATTRIBUTES})


def read_segments(name: str, columns: Mapping[str, Any], places: list[str] | None = None) -> Schedule:
    """From the piecewise constant controls that export_to_file writes. Rabi rates are relative to the maximum."""
    schedule = Schedule(name, rounded=True, unit="s", notes=["Pulses of finite length are taken at their centres."])
    single = {key: columns[key] for key in ["maximum_rabi_rate"] if not isinstance(columns[key], list)}
    rows = _rows(name, {key: columns[key] for key in sorted(SEGMENT_KEYS & set(columns) - set(single))})
    for index, row in enumerate(rows):
        with located(f"{name}, {places[index] if places else f'segment {index + 1}'}"):
            length = to_number(row["duration"]).value
            if length < 0:
                raise InputError(f"the duration {quote(row['duration'])} is negative.")
            seconds, x, y = _float(row["duration"]), 0.0, 0.0
            # With no Rabi pulse at all the maximum is 0, and the relative rates are written as NaN.
            if scale := _float((row | single)["maximum_rabi_rate"]) * seconds:
                if set(row) >= _CARTESIAN:
                    x, y = _float(row["amplitude_x"]), _float(row["amplitude_y"])
                else:
                    rate, azimuth = _float(row["rabi_rates"]), _float(row["azimuthal_angles"])
                    x, y = rate * cos(azimuth), rate * sin(azimuth)
            vector = (x * scale, y * scale, _float(row["detuning"]) * seconds)
            _add_rotation(schedule, schedule.end + length / 2, vector, index in (0, len(rows) - 1))
            schedule.end += length
    return schedule


def build_object(sequence: Sequence, duration: float) -> Any:
    """A DynamicDecouplingSequence with this sequence's pulses."""
    if sequence.qubits > 1:
        raise InputError(f"A Q-CTRL sequence is on one qubit, but {sequence.name} is on {sequence.qubits}.")
    try:
        import numpy as np
        from qctrlopencontrols import DynamicDecouplingSequence
    except ImportError:
        raise missing_extra("Q-CTRL Open Controls", "qctrl") from None
    pulses = sequence.approximate_pulses()
    return DynamicDecouplingSequence(
        duration=duration,
        offsets=np.array([float(time) * duration for time, _ in pulses]),
        rabi_rotations=np.array([pi * (pauli in (X, Y)) for _, pauli in pulses]),
        azimuthal_angles=np.array([pi / 2 * (pauli == Y) for _, pauli in pulses]),
        detuning_rotations=np.array([pi * (pauli == Z) for _, pauli in pulses]),
        name=sequence.name,
    )

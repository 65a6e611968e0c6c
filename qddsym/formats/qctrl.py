"""Q-CTRL Open Controls: its sequence objects, their attributes, and the files of export_to_file."""

from collections.abc import Iterable, Mapping
from math import atan2, hypot, isfinite
from typing import Any

from ..arithmetic.exact import Exact
from ..quantities.angles import AngleReader
from ..quantities.times import pulse_width_in, to_number
from ..sequences.program import Program, Pulse
from ..sequences.rotations import PAULI_ROTATIONS, Rotation, in_plane
from ..sequences.sequence import Sequence
from ..support.errors import InputError, located, missing_extra, quote
from .options import Reading
from .schedule import LEFT_OUT, Schedule, is_pi_train, is_quarter_turn

ATTRIBUTES = ("duration", "offsets", "rabi_rotations", "azimuthal_angles", "detuning_rotations")
_SHARED_KEYS = {"duration", "detuning", "maximum_rabi_rate"}
_CYLINDRICAL, _CARTESIAN = {"rabi_rates", "azimuthal_angles"}, {"amplitude_x", "amplitude_y"}
SEGMENT_KEYS = _SHARED_KEYS | _CYLINDRICAL | _CARTESIAN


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


def _rotation(rabi: float, azimuth: float, detuning: float, angles: AngleReader) -> Rotation | None:
    """The three are angles in radians. None is no rotation at all."""
    about_xy, about_z = angles.of_float(rabi), angles.of_float(detuning)
    if about_xy and about_z:
        raise InputError("a rotation with both a Rabi and a detuning angle has a tilted axis, which is not modelled.")
    if about_xy:
        return in_plane(about_xy, angles.of_float(azimuth))
    return Rotation("z", about_z) if about_z else None


def _finish(schedule: Schedule, at_an_end: list[bool], angles: AngleReader) -> Schedule:
    """Leave out the π/2 rotations at the ends of a train of π pulses. The time that they take stays, as free time."""
    inner = [pulse for pulse, end in zip(schedule.pulses, at_an_end) if not (end and is_quarter_turn(pulse))]
    if len(inner) < len(schedule.pulses) and is_pi_train(inner):
        schedule.pulses = inner
        schedule.notes.append(LEFT_OUT)
    schedule.record(angles)
    return schedule


def read_attributes(name: str, attributes: Mapping[str, Any], reading: Reading) -> Schedule:
    """From the attributes of a DynamicDecouplingSequence. Its numbers are floats, however they print."""
    reading.require_no_circuit_options(name)
    if missing := [key for key in ATTRIBUTES if key not in attributes]:
        raise InputError(f"{name}: a Q-CTRL sequence needs {', '.join(missing)} too.")
    with located(f"{name}, duration"):
        schedule = Schedule(name, end=to_number(attributes["duration"]).value, rounded=True, unit="s", anchor="centres")
    width, angles, at_an_end = pulse_width_in(reading.pulse_width, "s"), AngleReader(), []
    for number, row in enumerate(_rows(name, {key: attributes[key] for key in ATTRIBUTES[1:]}), 1):
        with located(f"{name}, pulse {number}"):
            time = to_number(row["offsets"]).value
            if not 0 <= time <= schedule.end:
                raise InputError(f"the offset {quote(row['offsets'])} is not between 0 and the duration.")
            rabi, azimuth, detuning = (_float(row[key]) for key in ATTRIBUTES[2:])
            if rotation := _rotation(rabi, azimuth, detuning, angles):
                sized = rotation.lasting(width.value * rotation.pi_pulses) if width else rotation
                schedule.pulses.append(Pulse(time, 0, (sized,)))
                at_an_end.append(min(time, schedule.end - time) * 10**12 <= schedule.end)
    return _finish(schedule, at_an_end, angles)


def read_object(sequence: Any, reading: Reading) -> Schedule:
    name = str(getattr(sequence, "name", None) or "Q-CTRL sequence")
    return read_attributes(name, {key: getattr(sequence, key) for key in ATTRIBUTES}, reading)


def _drive(row: Mapping[str, Any], seconds: float) -> tuple[float, float]:
    """A segment's Rabi angle and azimuth. Its rates are relative to the maximum."""
    scale = _float(row["maximum_rabi_rate"]) * seconds
    if not scale:  # With no Rabi pulse at all the maximum is 0, and the relative rates are written as NaN.
        return 0.0, 0.0
    if set(row) >= _CARTESIAN:
        x, y = _float(row["amplitude_x"]), _float(row["amplitude_y"])
        return hypot(x, y) * scale, atan2(y, x)
    return _float(row["rabi_rates"]) * scale, _float(row["azimuthal_angles"])


def read_segments(name: str, columns: Mapping[str, Any], reading: Reading, places: list[str] | None = None) -> Schedule:
    """From the piecewise constant controls that export_to_file writes."""
    reading.require_no_circuit_options(name)
    schedule, angles, at_an_end = Schedule(name, rounded=True, unit="s"), AngleReader(), []
    schedule.notes.append("Pulses keep their own lengths. Under the shape instant, they act at their centres.")
    single = {key: columns[key] for key in ["maximum_rabi_rate"] if not isinstance(columns[key], list)}
    rows = _rows(name, {key: columns[key] for key in sorted(SEGMENT_KEYS & set(columns) - set(single))})
    for index, row in enumerate(rows):
        with located(f"{name}, {places[index] if places else f'segment {index + 1}'}"):
            length, seconds = to_number(row["duration"]).value, _float(row["duration"])
            if length < 0:
                raise InputError(f"the duration {quote(row['duration'])} is negative.")
            if rotation := _rotation(*_drive(row | single, seconds), _float(row["detuning"]) * seconds, angles):
                schedule.pulses.append(Pulse(schedule.end + length / 2, 0, (rotation.lasting(length),)))
                at_an_end.append(index in (0, len(rows) - 1))
            schedule.end += length
    return _finish(schedule, at_an_end, angles)


def _timed_rotations(loaded: Sequence | Program) -> list[tuple[float, Rotation]]:
    """Each rotation, after its time as a fraction of the whole."""
    if isinstance(loaded, Sequence) and loaded.is_plain:
        return [(float(time), PAULI_ROTATIONS[pauli]) for time, pauli in loaded.approximate_pulses()]
    pulses = loaded.program.lasting(Exact(1), None).pulses
    return [(float(pulse.centre), rotation) for pulse in pulses for rotation in pulse.rotations]


def build_object(loaded: Sequence | Program, duration: float) -> Any:
    """A DynamicDecouplingSequence with these pulses."""
    if loaded.qubits > 1:
        raise InputError(f"A Q-CTRL sequence is on one qubit, but {loaded.name} is on {loaded.qubits}.")
    try:
        import numpy as np
        from qctrlopencontrols import DynamicDecouplingSequence
    except ImportError:
        raise missing_extra("Q-CTRL Open Controls", "qctrl") from None
    pulses = _timed_rotations(loaded)
    return DynamicDecouplingSequence(
        duration=duration,
        offsets=np.array([time * duration for time, _ in pulses]),
        rabi_rotations=np.array([float(each.angle) * (each.kind == "xy") for _, each in pulses]),
        azimuthal_angles=np.array([float(each.phase) for _, each in pulses]),
        detuning_rotations=np.array([float(each.angle) * (each.kind != "xy") for _, each in pulses]),
        name=loaded.name,
    )

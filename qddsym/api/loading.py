"""Reading sequences."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ..certify.dispatch import program_of
from ..certify.pulses.model import ErrorModel
from ..formats.loading import Loaded, load_source
from ..formats.options import DEFAULT_TOLERANCE, Reading
from ..sequences.sequence import Sequence
from ..support.errors import InputError

Letters = str | Iterable[str] | None
File = str | os.PathLike[str]
Values = Iterable[Any] | str | float | None


def load(
    source: Any,
    *,
    duration: object = None,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
    qubit: object = None,
    window: object = None,
    pulse_width: object = None,
    target: Any = None,
) -> Loaded:
    """A Sequence or, if its pulses are not all Paulis, a Program. Either has the whole story as its `program`.

    The source is a spec, a path, OpenQASM text, or a Q-CTRL, Qiskit or Cirq object. Decimal times within `tolerance`
    (a fraction of the total) of ideal times stand for those, unless `exact`. `duration` is the end of a table of
    times, and `pulse_width` the length of a π pulse. `qubit` and `window` choose within a circuit, whose gate lengths
    come from `target`: a Qiskit target or a device file.
    """
    return load_source(source, Reading(duration, tolerance, exact, qubit, window, pulse_width, target))


def _from_lists(lists: Mapping[str, Any], radians: bool, reading: Reading) -> Loaded:
    from ..formats.tables.columns import Column
    from ..formats.tables.documents import list_columns

    angular = "rad" if radians else None
    columns = {role: Column(cells, angular if role in ("phase", "angle") else None) for role, cells in lists.items()}
    return load_source(list_columns("sequence", columns, reading).schedule(), reading)


def from_times(
    times: Iterable[Any],
    pulses: Iterable[str] | None = None,
    duration: object = None,
    *,
    phases: Values = None,
    angles: Values = None,
    widths: Values = None,
    radians: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Loaded:
    """Each pulse centred at its time. Without `duration`, the last time is the end and its pulse must be "I".

    `phases`, `angles` and `widths` are as for `from_delays`.
    """
    lists = {"time": times, "pulse": pulses, "phase": phases, "angle": angles, "width": widths}
    return _from_lists(lists, radians, Reading(duration, tolerance, exact))


def from_delays(
    delays: Iterable[Any],
    pulses: Iterable[str] | None = None,
    *,
    phases: Values = None,
    angles: Values = None,
    widths: Values = None,
    radians: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Loaded:
    """Each free interval and then its pulse. There may be one more delay than pulses.

    `phases`, `angles` and `widths` are lists, or one value for every pulse. Phases and angles are in degrees, unless
    `radians` is set or they are texts such as "2*pi/3". Without `pulses`, phases count from +x.
    """
    lists = {"delay": delays, "pulse": pulses, "phase": phases, "angle": angles, "width": widths}
    return _from_lists(lists, radians, Reading(None, tolerance, exact))


def from_qiskit(
    dd_sequence: Iterable[Any],
    spacing: Iterable[float] | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    exact: bool = False,
) -> Loaded:
    """The sequence that PadDynamicalDecoupling builds from these arguments, before it rounds to the clock."""
    return load({"dd_sequence": dd_sequence, "spacing": spacing}, tolerance=tolerance, exact=exact)


def load_ideal(source: Any, job: str) -> Sequence:
    """The source as ideal Pauli pulses, which this job needs."""
    loaded = load(source)
    if not isinstance(loaded, Sequence):
        raise InputError(
            f"{job} needs ideal Pauli pulses with free time between them, which {loaded.name} does not have. "
            "Use order for its leading terms in closed form, or residuals for their sizes."
        )
    return loaded


def load_with_model(
    source: Any, against: Letters, shape: str | None, pulse_width: object, letters: Letters, weak: bool = False
) -> tuple[Loaded, ErrorModel]:
    loaded = load(source, pulse_width=pulse_width)
    if loaded.qubits > 1 and ErrorModel.parse(against, shape).ideal_noise is None:
        program_of(loaded)  # Says that this needs one qubit.
    return loaded, ErrorModel.parse(against, shape, letters, loaded.qubits, weak)

"""What a reader would get back from an export, where that differs from the original."""

from collections.abc import Callable
from itertools import groupby
from operator import itemgetter

from ..arithmetic.exact import Exact
from ..certify.prover import prove_orders
from ..formats.loading import Loaded
from ..formats.recognition import recognise
from ..formats.schedule import Schedule
from ..pauli import Noise
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..support.errors import InputError

_CHECK_SECONDS = 20


def _stretches(sequence: Sequence) -> list[tuple[int, Exact]]:
    runs = groupby(zip(sequence.frame_bits, sequence.intervals), itemgetter(0))
    return [(frame, sum((length for _, length in run), Exact(0))) for frame, run in runs]


def _changed_orders(original: Sequence, back: Sequence) -> list[str]:
    if back.layers == original.layers or _stretches(back) == _stretches(original):
        return []
    noise = Noise.parse(None, original.qubits)
    before, after = (prove_orders(each, noise, budget=_CHECK_SECONDS) for each in (original, back))
    changes = [
        f"{error} {before[error].bounds_text()} → {after[error].bounds_text()}"
        for error in before
        if before[error].order is None or before[error].order != after[error].order
    ]
    verb = "has changed" if before.proved and after.proved else "may have changed"
    return [f"Rounding {verb} the orders: {', '.join(changes)}."] if changes else []


def _changed_program(original: Program, back: Program) -> list[str]:
    before, after = (each.lasting(Exact(1), None).pulses for each in (original, back))
    parts: dict[str, Callable[..., object]] = {
        "times": lambda pulse: pulse.centre,
        "rotations": lambda pulse: [each.lasting(None) for each in pulse.rotations],
        "widths": lambda pulse: pulse.width,
    }
    changed = [name for name, part in parts.items() if list(map(part, before)) != list(map(part, after[: len(before)]))]
    return [f"The {' and '.join(changed)} do not read back the same, so the orders may differ."] if changed else []


def read_back_warnings(original: Loaded, read: Callable[[], Schedule]) -> list[str]:
    """Nothing if what was written reads back as the original; otherwise a line that says what has changed."""
    try:
        back = recognise(read())
        both_ideal = isinstance(original, Sequence) and isinstance(back, Sequence)
        lines = _changed_orders(original, back) if both_ideal else []  # type: ignore[arg-type]
        return (
            lines if lines or (both_ideal and original.is_plain) else _changed_program(original.program, back.program)
        )
    except InputError as error:
        return [f"Whether the export keeps the orders could not be checked: {error}"]

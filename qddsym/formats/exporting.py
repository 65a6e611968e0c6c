"""Writing a sequence as a table, JSON or OpenQASM 3, and checking what a reader would get back."""

from collections.abc import Callable
from decimal import Decimal
from itertools import groupby
from operator import itemgetter

from ..arithmetic.balls import decimal_text
from ..arithmetic.exact import Exact
from ..certify.prover import prove_orders
from ..pauli import Noise, label
from ..sequences.sequence import Sequence
from ..support.display import json_text
from ..support.errors import InputError, printable, quote
from ..support.limits import digit_count
from .circuits import qasm
from .clock import on_clock, positive_time, tick_count
from .loading import Reading, read_text
from .recognition import to_sequence
from .schedule import SECONDS, Schedule, split_unit
from .tables import documents

FORMATS = ("csv", "json", "qasm")
_CHECK_SECONDS = 20


def _exact_delays(sequence: Sequence, total: Exact) -> list[str]:
    """Uhrig lengths stay products of sines, which are short however large their field is."""
    if all(value.is_rational for layer in sequence.layers for value in layer.values):
        texts = [str(value * total) for value in sequence.flat.values]
        # In brackets, a spreadsheet does not take a leading minus for a formula.
        return [f"({text})" if text.startswith("-") else text for text in map(texts.__getitem__, sequence.flat.slots)]
    delays = ["" if total == 1 else f"*({total})"]
    for depth, layer in enumerate(sequence.layers):
        if sequence.uhrig_levels and not all(value.is_rational for value in layer.values):
            below = 2 * sequence.uhrig_levels[depth].order + 2
            texts = [f"sin(pi/{below})*sin({odd}*pi/{below})" for odd in range(1, below, 2)]
        else:
            texts = [f"({value})" for value in layer.lengths]
        delays = [f"*{outer}{inner}" for outer in texts for inner in delays]
    return [delay[1:] for delay in delays]


def _decimal_delays(sequence: Sequence, total: Exact, digits: int) -> list[str]:
    """Every delay has a decimal point unless all are whole, since a reader takes an integer to be exact."""
    bits = 4 * digits + 64
    lengths = [total.approximation(bits)]
    for layer in sequence.layers:
        values = [value.approximation(bits) for value in layer.values]
        lengths = [values[slot] * inner for slot in layer.slots for inner in lengths]
    if all(length.denominator == 1 for length in lengths):
        return [str(length) for length in lengths]
    texts = (format(Decimal(decimal_text(length, digits)), "f") for length in lengths)
    return [text if "." in text else f"{text}.0" for text in texts]


def _qasm(sequence: Sequence, rows: list[tuple[str, str]], unit: str) -> str:
    name = printable(sequence.name)
    lines = ["OPENQASM 3.0;", f"{qasm.MARK} {qasm.VERSION}", f"// Sequence: {name}", 'include "stdgates.inc";']
    lines.append(f"qubit[{sequence.qubits}] q;")
    for delay, pulse in rows:
        lines += [f"delay[{delay}{unit}] q[{qubit}];" for qubit in range(sequence.qubits) if delay != "0"]
        lines += [f"{letter.lower()} q[{qubit}];" for qubit, letter in enumerate(pulse) if letter != "I"]
    return "\n".join(lines) + "\n"


def export_text(
    sequence: Sequence, format: str, digits: int | None, duration: object, grid: object
) -> tuple[str, list[str]]:
    """The text, and warnings. Without `digits`, tables and JSON are exact; OpenQASM has decimals only."""
    if format not in FORMATS:
        raise InputError(f"{quote(format)} is not a format. Use {', '.join(FORMATS)}.")
    digits = None if digits is None else digit_count(digits, 1000)
    written = sequence if grid is None else on_clock(sequence, tick_count(grid, duration))
    if duration is None:
        duration = "1000ns" if format == "qasm" else 1
    unit = split_unit(grid)[1] or split_unit(duration)[1]
    total = positive_time(duration, "The duration", unit)
    if format == "qasm":
        unit = "us" if SECONDS.get(unit or "") == SECONDS["us"] else unit
        if unit not in ("dt", "ns", "us", "ms", "s"):
            raise InputError("OpenQASM needs a duration in dt, ns, us, ms or s. Example: --duration 2us")
        digits = digits or 17
    delays = _exact_delays(written, total) if digits is None else _decimal_delays(written, total, digits)
    if unit == "dt" and format == "qasm" and not all(delay.isdigit() for delay in delays):
        raise InputError("Delays in dt must be whole numbers. Add --grid 1dt to round the pulses to the clock.")
    pulses = [label(pulse, written.qubits) for pulse in written.boundary_pulses]
    rows = list(zip(["0", *delays], pulses))[0 if written.boundary_pulses[0] else 1 :]
    if format == "qasm":
        text = _qasm(written, rows, str(unit))
    elif format == "csv":
        header = f"delay ({unit}),pulse" if unit else "delay,pulse"
        text = "\n".join([header, *map(",".join, rows)]) + "\n"
    else:
        head = {"format": documents.FORMAT, "version": documents.VERSION, "name": written.name, "unit": unit}
        text = json_text(head | {"delays": [row[0] for row in rows], "pulses": [row[1] for row in rows]})
    return text, read_back_warnings(sequence, lambda: read_text("the export", text, Reading()))


def _stretches(sequence: Sequence) -> list[tuple[int, Exact]]:
    runs = groupby(zip(sequence.frame_bits, sequence.intervals), itemgetter(0))
    return [(frame, sum((length for _, length in run), Exact(0))) for frame, run in runs]


def read_back_warnings(original: Sequence, read: Callable[[], Schedule]) -> list[str]:
    """Nothing if what was written reads back with the original's orders; otherwise a line that says so."""
    try:
        back = to_sequence(read())
        if back.layers == original.layers or _stretches(back) == _stretches(original):
            return []
        noise = Noise.parse(None, original.qubits)
        before, after = (prove_orders(each, noise, budget=_CHECK_SECONDS) for each in (original, back))
    except InputError as error:
        return [f"Whether the export keeps the orders could not be checked: {error}"]
    changes = [
        f"{error} {before[error].bounds_text()} → {after[error].bounds_text()}"
        for error in before
        if before[error].order is None or before[error].order != after[error].order
    ]
    verb = "has changed" if before.proved and after.proved else "may have changed"
    return [f"Rounding {verb} the orders: {', '.join(changes)}."] if changes else []

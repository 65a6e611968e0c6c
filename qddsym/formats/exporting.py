"""Writing a sequence as a table, JSON or OpenQASM 3."""

from decimal import Decimal
from fractions import Fraction

from ..arithmetic.balls import decimal_text
from ..arithmetic.exact import Exact
from ..pauli import label
from ..quantities.times import SECONDS, split_unit
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..support.display import csv_text, json_text
from ..support.errors import InputError, quote
from ..support.limits import digit_count
from ..support.spelling import option
from . import program_text
from .circuits import qasm
from .clock import on_clock, positive_time, tick_count
from .loading import Loaded
from .tables import documents

FORMATS = ("csv", "json", "qasm")
_QASM_UNITS = ("dt", "ns", "us", "ms", "s")
_QASM_DIGITS = 17


def _exact_delays(sequence: Sequence, total: Exact) -> list[str]:
    """Uhrig lengths stay products of sines, which are short however large their field is."""
    if sequence.number_field or all(value.is_rational for layer in sequence.layers for value in layer.values):
        texts = [program_text.cell_text(value * total) for value in sequence.flat.values]
        return [texts[slot] for slot in sequence.flat.slots]
    delays = ["" if total == 1 else f"*({total})"]
    for depth, layer in enumerate(sequence.layers):
        if sequence.uhrig_levels and not all(value.is_rational for value in layer.values):
            below = 2 * sequence.uhrig_levels[depth].order + 2
            texts = [f"sin(pi/{below})*sin({odd}*pi/{below})" for odd in range(1, below, 2)]
        else:
            texts = [f"({value})" for value in layer.lengths]
        delays = [f"*{outer}{inner}" for outer in texts for inner in delays]
    return [delay[1:] for delay in delays]


def _decimal(length: Fraction, digits: int) -> str:
    text = format(Decimal(decimal_text(length, digits)), "f")
    return text if "." in text else f"{text}.0"


def _decimal_delays(sequence: Sequence, total: Exact, digits: int) -> list[str]:
    """Every delay has a decimal point unless all are whole, since a reader takes an integer to be exact."""
    bits = 4 * digits + 64
    lengths = [total.approximation(bits)]
    for layer in sequence.layers:
        values = [value.approximation(bits) for value in layer.values]
        lengths = [values[slot] * inner for slot in layer.slots for inner in lengths]
    if all(length.denominator == 1 for length in lengths):
        return [str(length) for length in lengths]
    return [_decimal(length, digits) for length in lengths]


def _plain_text(sequence: Sequence, format: str, digits: int | None, total: Exact, unit: str | None) -> str:
    """Version 1 of each format, which has delays and Paulis only."""
    delays = _exact_delays(sequence, total) if digits is None else _decimal_delays(sequence, total, digits)
    pulses = [label(pulse, sequence.qubits) for pulse in sequence.boundary_pulses]
    rows = list(zip(["0", *delays], pulses))[0 if sequence.boundary_pulses[0] else 1 :]
    if format == "csv":
        return csv_text([(f"delay ({unit})" if unit else "delay", "pulse"), *rows])
    if format == "json":
        head = {"format": documents.FORMAT, "version": documents.VERSION, "name": sequence.name, "unit": unit}
        return json_text(head | {"delays": [row[0] for row in rows], "pulses": [row[1] for row in rows]})
    if unit == "dt" and not all(delay.isdigit() for delay in delays):
        raise _fractional_ticks()
    lines = program_text.qasm_head(sequence.name, sequence.qubits, qasm.VERSION)
    for delay, pulse in rows:
        lines += [f"delay[{delay}{unit}] q[{qubit}];" for qubit in range(sequence.qubits) if delay != "0"]
        lines += [f"{letter.lower()} q[{qubit}];" for qubit, letter in enumerate(pulse) if letter != "I"]
    return "\n".join(lines) + "\n"


def _whole_text(program: Program, format: str, digits: int | None) -> str:
    """Version 2, which has phases, angles and widths too."""

    def written(time: Exact) -> str:
        if digits is None or (time.is_rational and time.denominator == 1):
            return program_text.cell_text(time)
        if format == "qasm" and program.unit == "dt":
            raise _fractional_ticks()
        return _decimal(time.approximation(4 * digits + 64), digits)

    return {"csv": program_text.csv, "json": program_text.json, "qasm": program_text.qasm}[format](program, written)


def _total_time(loaded: Loaded, format: str, duration: object, grid: object) -> tuple[Exact, str | None]:
    """Without a duration, a program keeps its own, if the format can hold its unit."""
    if duration is None and not loaded.is_plain and (format != "qasm" or loaded.program.unit in _QASM_UNITS):
        return loaded.program.duration, loaded.program.unit
    if duration is None:
        duration = "1000ns" if format == "qasm" else 1
    unit = split_unit(grid)[1] or split_unit(duration)[1]
    total = positive_time(duration, "The duration", unit)
    if format == "qasm":
        unit = "us" if SECONDS.get(unit or "") == SECONDS["us"] else unit
        if unit not in _QASM_UNITS:
            raise InputError(f"OpenQASM needs a duration in dt, ns, us, ms or s. Example: {option('duration', '2us')}")
    return total, unit


def export_text(loaded: Loaded, format: str, digits: int | None, duration: object, grid: object) -> tuple[str, bool]:
    """The text, and whether it must read back equal.

    Without `digits`, tables and JSON are exact. OpenQASM has decimals only.
    """
    if format not in FORMATS:
        raise InputError(f"{quote(format)} is not a format. Use {', '.join(FORMATS)}.")
    digits = digit_count(digits, 1000) if digits is not None else _QASM_DIGITS if format == "qasm" else None
    written = loaded if grid is None else on_clock(loaded, tick_count(grid, duration))
    total, unit = _total_time(loaded, format, duration, grid)
    if isinstance(written, Sequence) and loaded.is_plain:
        return _plain_text(written, format, digits, total, unit), digits is None and grid is None
    return _whole_text(written.program.lasting(total, unit), format, digits), False


def _fractional_ticks() -> InputError:
    return InputError(
        f"Delays in dt must be whole numbers. Add {option('grid', '1dt')} to round the pulses to the clock."
    )

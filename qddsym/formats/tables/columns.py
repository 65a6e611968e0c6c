"""From columns with known roles to a schedule. Tables, JSON and Python lists all come this way."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from math import lcm
from typing import NamedTuple

from ...arithmetic.angles import Angle
from ...pauli import product
from ...quantities.angles import AngleReader
from ...quantities.expressions import Number
from ...quantities.times import pulse_width_in, split_unit, time_unit, to_number, to_time
from ...sequences.program import NO_TIME
from ...sequences.rotations import pauli_of
from ...sequences.sequence import check_bits
from ...support.errors import InputError, LimitError, first_few, located, quote
from ...support.limits import MAX_INTERVALS, MAX_QUBITS, whole_number
from ...support.spelling import option
from ..options import Reading
from ..schedule import Row, Schedule, add_delay_rows, add_time_rows, with_widths
from .headers import TIMINGS
from .pulse_names import PulseName, to_pulse
from .symbols import JOINED, Symbols, symbolic_sequence
from .totals import Total, require_total

_LOG = logging.getLogger("qddsym")
_MANY_ROWS = 30_000


class Column(NamedTuple):
    """`unit` is a unit of time or, for angles, one of ANGULAR_UNITS."""

    cells: Sequence[object]
    unit: str | None = None


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


@dataclass
class Columns:
    """The roles are those of TIMINGS, and pulse, phase, angle, width, qubit, unit and repeat.

    `duration` is the source's own end time. With `repeats`, the whole sequence runs so many times.
    """

    name: str
    places: list[str]
    by_role: dict[str, Column]
    reading: Reading
    duration: object = None
    repeats: int = 1
    notes: list[str] = field(default_factory=list)
    totals: list[Total] = field(default_factory=list)

    def _cell(self, role: str, index: int) -> object:
        cell = self.by_role[role].cells[index] if role in self.by_role else None
        return None if is_blank(cell) else cell

    @cached_property
    def _timing(self) -> str:
        return next(role for role in TIMINGS if role in self.by_role)

    def _unit_of(self, role: str, index: int) -> str | None:
        """The unit of a cell that names none: that of its row, or else that of its column."""
        written, own = self._cell("unit", index), self.by_role[role].unit
        if written is None or (own and role != self._timing):
            return own
        if (unit := time_unit(written)) is None:
            raise InputError(f"{quote(written)} is not a unit of time. Use s, ms, us, ns, ps or dt.")
        return unit

    def _common_unit(self, role: str) -> str | None:
        """The column's unit or, if every row that is not 0 names one, the first of those."""
        units = []
        for index, cell in enumerate(self.by_role[role].cells):
            if str(cell).strip().lower() not in ("0", JOINED):
                with located(f"{self.name}, {self.places[index]}"):
                    units.append(split_unit(cell)[1] or self._unit_of(role, index))
                if self.by_role[role].unit or not units[-1]:
                    break
        return self.by_role[role].unit or (units[0] if units and all(units) else None)

    def _time(self, role: str, index: int, unit: str | None) -> Number | None:
        if (cell := self._cell(role, index)) is None or str(cell).lower() == JOINED:
            return None
        number = to_time(cell, unit, self._unit_of(role, index))
        if number.value < 0:
            raise InputError(f"the {role} {quote(cell)} is negative.")
        return number

    def _count(self, role: str, index: int, usual: int) -> int:
        if (cell := self._cell(role, index)) is None:
            return usual
        number = to_number(re.sub(r"^[qQ$]\[?([0-9]+)\]?$", r"\1", str(cell))).value
        if not number.is_rational or number.denominator > 1 or number < 0:
            raise InputError(f"the {role} {quote(cell)} is not a whole number.")
        return int(number.fraction())

    def _pulse_name(self, index: int, angle: Angle | None, phase: Angle | None) -> PulseName:
        if (cell := self._cell("pulse", index)) is not None:
            return to_pulse(cell)
        if angle is not None or phase is not None:
            return PulseName("X")
        last = index == len(self.places) - 1
        return PulseName("") if last or (index == 0 and self._timing == "delay after") else to_pulse("")

    def _row(self, index: int, unit: str | None, angles: AngleReader) -> tuple[Row, int]:
        """The row, and the number of qubits that its pulse names."""
        angle, phase = (
            None if (cell := self._cell(role, index)) is None else angles.of_cell(cell, self.by_role[role].unit)
            for role in ("angle", "phase")
        )
        number = None
        if str(self._cell(self._timing, index)).lower() != JOINED:
            number = self._time(self._timing, index, unit)
            if number is None:
                raise InputError(f"the {self._timing} is missing.")
        name = self._pulse_name(index, angle, phase)
        row = Row(self.places[index], number, name.rotations(angle, phase), self._time("width", index, unit))
        return row, len(name.axes)

    def _rows(self, schedule: Schedule, angles: AngleReader) -> Iterator[tuple[int | None, Row]]:
        """Each row, as often as it repeats, after its entry in the qubit column."""
        with located(self.name):
            pi_width = pulse_width_in(self.reading.pulse_width, schedule.unit)
        qubits, total, denominator = 0, 0, 1
        known: dict[tuple[object, ...], tuple[int | None, Row, int]] = {}  # Long tables repeat a few rows.
        for index, cells in enumerate(zip(*(column.cells for column in self.by_role.values()))):
            key = cells if all(type(cell) is str for cell in cells) and all(cells) else (index,)
            if key not in known:
                with located(f"{self.name}, {self.places[index]}"):
                    row, named = self._row(index, schedule.unit, angles)
                    if named and qubits and named != qubits:
                        pulse = quote(self._cell("pulse", index))
                        raise InputError(f"{pulse} is on {named} qubit(s), but earlier pulses are on {qubits}.")
                    denominator = lcm(
                        denominator, *(each.value.denominator for each in (row.number, row.width) if each)
                    )
                    check_bits(denominator.bit_length())
                    known[key] = self._qubit(index, row, named), with_widths(row, pi_width), self._repeat(index)
                qubits = qubits or named
                schedule.qubits = qubits or 1
            qubit, row, repeat = known[key]
            if (total := total + repeat * self.repeats) > MAX_INTERVALS:
                raise LimitError(
                    f"{self.name}, {self.places[index]}: the rows are over the limit of {MAX_INTERVALS:,}."
                )
            yield from [(qubit, Row(self.places[index], *row[1:]))] * repeat

    def _repeat(self, index: int) -> int:
        repeat = self._count("repeat", index, 1)
        if repeat != 1 and self._timing in ("time", "start"):
            raise InputError("a pulse at a fixed time cannot repeat. Use a delay column.")
        return repeat

    def _qubit(self, index: int, row: Row, named: int) -> int | None:
        if "qubit" not in self.by_role or (not row.rotations and self._cell("qubit", index) is None):
            return None
        if named > 1 or self._cell("qubit", index) is None:
            raise InputError("beside a qubit column, each pulse needs its qubit, and one axis.")
        return self._count("qubit", index, 0)

    def _lanes(self, schedule: Schedule, rows: list[tuple[int | None, Row]]) -> list[list[Row]]:
        """The rows on the qubits that are read. Each list of rows has a clock of its own, which starts at 0."""
        present = sorted({qubit for qubit, _ in rows if qubit is not None})
        if not present:
            return [[row for _, row in rows]]
        chosen = self.reading.qubits() or present
        if missing := set(chosen) - set(present):
            raise InputError(f"{self.name}: no row is on qubit {min(missing)}. The qubits are {_listed(present)}.")
        schedule.qubits = whole_number(len(chosen), "The number of qubits", 1, MAX_QUBITS)
        others = [qubit for qubit in present if qubit not in chosen]
        schedule.notes.append(
            f"The qubit(s) {_listed(chosen)} are read, in this order."
            + f" The pulses on {_listed(others)} are not." * bool(others)
        )

        def placed(qubit: int | None, row: Row) -> Row:
            if qubit in chosen:
                return row._replace(rotations={chosen.index(qubit): own for own in row.rotations.values()})
            return row._replace(rotations={}, width=row.length())

        blocks = [(qubit, [placed(*pair) for pair in block]) for qubit, block in groupby(rows, lambda pair: pair[0])]
        if self._timing in ("time", "start"):
            own_end = any(qubit in chosen and not row.rotations for qubit, row in rows)
            kept = (pair for pair in rows if pair[0] in (None, *chosen) or not (own_end or pair[1].rotations))
            return [[placed(*pair) for pair in kept]]
        if len(blocks) == len(present):
            if len(blocks) > 1:
                schedule.notes.append("The rows are grouped by qubit, so each qubit's delays start at 0.")
            return [block for qubit, block in blocks if qubit in chosen]
        schedule.notes.append("The qubits' rows are mixed, so each delay counts from the row before it, on any qubit.")
        return [[row for _, block in blocks for row in block]]

    def _add_delays(self, schedule: Schedule, lanes: list[list[Row]]) -> None:
        ends, schedule.in_order = set(), len(lanes) == 1
        for lane in lanes:
            schedule.end *= 0
            add_delay_rows(schedule, lane * self.repeats, delay_first=self._timing == "delay")
            ends.add(schedule.end)
        if len(ends) > 1:
            raise InputError(f"{self.name}: the qubits differ in total time. Choose one with {option('qubit')}.")

    def _add_times(self, schedule: Schedule, rows: list[Row]) -> None:
        schedule.anchor = "starts" if self._timing == "start" else "centres"
        add_time_rows(schedule, rows, self.reading.duration if self.duration is None else self.duration)
        if self.repeats != 1:
            raise InputError(f"{self.name}: pulses at fixed times cannot repeat. Give delays.")

    def _check_other_timing(self, role: str, rows: list[Row]) -> None:
        """A second column of times must tell the same story as the first, in any unit."""
        if len(rows) != len(self.places) or role == "delay after":
            raise InputError(f"{self.name}: the columns {self._timing} and {role} cannot be read together. Keep one.")
        unit, clock, pairs = self._common_unit(role), 0.0, []
        for index, row in enumerate(rows):
            own, width = float(row.number.value) if row.number else 0.0, float(row.length().value)
            start = {"delay": clock + own, "delay after": clock, "time": own - width / 2}[self._timing]
            clock += own + width
            with located(f"{self.name}, {row.place}"):
                stated = self._time(role, index, unit)
            pairs += [(row.place, start + width / 2 * (role == "time"), float(stated.value))] if stated else []
        expected_end = max((expected for _, expected, _ in pairs), default=0.0)
        stated_end = max((given for _, _, given in pairs), default=0.0)
        for place, expected, given in pairs:
            if abs(given * expected_end - expected * stated_end) * 1000 > expected_end * stated_end:
                basis = "the time less half the width" if self._timing == "time" else "the sum of the delays"
                raise InputError(f"{self.name}, {place}: the {role} is not {basis}. Keep one column.")
        self.notes.append(f"The {self._timing} column is read. The {role} column is only compared with it, to 0.1%.")

    def _check_total(self, total: Total, schedule: Schedule) -> None:
        """That of a column of lengths may be its own sum, or the whole duration."""
        role = self._timing if total.role == "whole" else total.role
        cells = (self._time(role, index, schedule.unit) for index in range(len(self.places)))
        parts = [number for number in cells if number]
        own = [sum((number.value for number in parts), NO_TIME)] if total.role not in ("whole", "time", "start") else []
        unit = None if total.role == "whole" else self.by_role[role].unit
        require_total(to_time(total.cell, schedule.unit, unit), [*own, schedule.end], parts)

    def _angle_reader(self) -> AngleReader:
        """It has seen the phases as a whole."""
        angles, column = AngleReader(self.reading.exact), self.by_role.get("phase")
        if column is None or column.unit not in (None, "deg"):
            return angles
        phases = dict.fromkeys(str(cell).strip() for cell in column.cells if not is_blank(cell))
        angles.keep_differences(phases)
        digits = {phase.removesuffix(".0") for phase in phases}
        if column.unit is None and digits - {"0"} and digits <= set("0123"):
            self.notes.append(
                "The phases are all 0 to 3, and are read in degrees. "
                'If they count quarter turns, name their column "phase (quarter turns)".'
            )
        return angles

    def pauli_rows(self) -> tuple[int, list[tuple[str, int]]]:
        """The number of qubits, and each row's place and Pauli, whatever its delay or time is."""
        timing = self.by_role[self._timing]
        cells = [JOINED if str(cell).lower() == JOINED else "0" for cell in timing.cells]
        dummies = replace(self, by_role=self.by_role | {self._timing: timing._replace(cells=cells)})
        schedule, found = Schedule(self.name, unit=timing.unit), []
        for qubit, row in dummies._rows(schedule, self._angle_reader()):
            paulis = {own: pauli_of(rotations) for own, rotations in row.rotations.items()}
            if None in paulis.values() or row.length().value or qubit is not None:
                raise InputError(
                    f"{self.name}, {row.place}: with symbols, each pulse must be an instant Pauli, such as X or XI. "
                    "Put numbers in for other pulses."
                )
            found.append((row.place, product((pauli or 0) << 2 * own for own, pauli in paulis.items())))
        return schedule.qubits, found * self.repeats

    def _with_symbols(self, symbols: Symbols) -> Schedule:
        """Where numbers are given for all the symbols, it is read like any other table."""
        column, polynomials = self.by_role[self._timing], {}
        for place, cell in zip(self.places, column.cells):
            with located(f"{self.name}, {place}"):
                polynomials[place] = symbols.polynomial(cell) if symbols.are_in(cell) else None
        duration = self.reading.duration if self.duration is None else self.duration
        with located(f"{self.name}, the duration"):
            end = symbols.polynomial(duration) if symbols.are_in(duration) else None
        if not any(each.names for each in (end, *polynomials.values()) if each):
            cells = [cell if own is None else own.number() for cell, own in zip(column.cells, polynomials.values())]
            by_role, reading = self.by_role | {self._timing: column._replace(cells=cells)}, self.reading
            numbers = replace(self, by_role=by_role, duration=duration if end is None else end.number())
            numbers.reading = replace(reading, symbols=None, duration=None)
            return replace(numbers.schedule(), had_symbols=True)
        if "unit" in self.by_role or sum(role in self.by_role for role in TIMINGS) > 1:
            raise InputError(f"{self.name}: with symbols, keep one column of delays or times, in one unit.")
        qubits, rows = self.pauli_rows()
        cells_at = dict(zip(self.places, column.cells))
        timed = [(place, cells_at[place], pauli) for place, pauli in rows]
        sequence = symbolic_sequence(self.name, qubits, self._timing, timed, duration, symbols)
        return Schedule(self.name, symbolic=replace(sequence, notes=tuple(self.notes)))

    def schedule(self) -> Schedule:
        self.reading.require_no_circuit_options(self.name, has_qubit_column="qubit" in self.by_role)
        with located(self.name):
            if not self.places and (self._timing != "time" or self.duration is self.reading.duration is None):
                raise InputError(f"it has no rows. There is no row with a {self._timing} and a pulse.")
            if whole_number(len(self.places), "The number of rows", 0, MAX_INTERVALS) > _MANY_ROWS:
                _LOG.info("Reading %s rows, which takes a while.", f"{len(self.places):,}")
            written = [*self.by_role[self._timing].cells, self.duration, self.reading.duration]
            symbols = Symbols.among(written, self.reading.symbols)
        if symbols.names:
            return self._with_symbols(symbols)
        schedule, angles = Schedule(self.name, unit=self._common_unit(self._timing)), self._angle_reader()
        rows = list(self._rows(schedule, angles))
        for role in TIMINGS[TIMINGS.index(self._timing) + 1 :]:
            if role in self.by_role:
                self._check_other_timing(role, [row for _, row in rows])
        lanes = self._lanes(schedule, rows)
        if self._timing in ("time", "start"):
            self._add_times(schedule, lanes[0])
        else:
            self._add_delays(schedule, lanes)
        if self.duration is not None:
            schedule.require_duration(self.duration, "Keep one end time.")
        for total in self.totals:
            with located(f"{self.name}, {total.place}"):
                self._check_total(total, schedule)
        if schedule.has_preparation():
            schedule.leave_out_preparation()
        schedule.notes += self.notes
        schedule.record(angles)
        return schedule


def _listed(qubits: list[int]) -> str:
    return first_few(qubits, MAX_QUBITS)

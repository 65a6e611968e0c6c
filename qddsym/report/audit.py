"""An audit as people and programs read it: the first screen, the whole list, and several circuits side by side."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

from ..circuits.audit import Findings
from ..circuits.device import plain_number
from ..circuits.lengths import Time, time_text
from ..circuits.rows import PairRow, WindowRow
from ..quantities.rates import READERS, ByQubits, to_probability
from ..quantities.times import split_unit, to_time
from ..support.display import NOTE, Json
from ..support.errors import InputError, located, printable, quote
from ..support.panels import Cell, Panel, name_cell
from ..support.result import Format, Result
from ..support.rounding import rounded_up
from ..support.spelling import option
from ..support.tasks import collector_paused
from .document import Document
from .noise_text import TOO_LARGE, estimate_line, rates_line, stretches_line

if TYPE_CHECKING:
    from ..circuits.stretches import Remainder
    from .picture import Picture

_WORST = 5
_SHARES = {"z": "idle", "zz": "overlap"}
_COLUMNS = (
    *("circuit", "kind", "qubit", "neighbour", "start", "end", "length", "pulses", "z", "zz"),
    *("dephasing_order", "flip_order", "flip_status", "cause", "window"),
)
LEFT_OUT = "Left out: pulse shapes (a pulse acts at its centre). The shares also leave out ZZ with a busy neighbour."
_LAZY = ("windows", "outside", "pairs", "notes", "not_counted", "_picture")


def _json_value(value: object) -> object:
    if type(value) is Fraction:  # isinstance would ask the abstract base classes, which is slow.
        return plain_number(value)
    return list(value) if isinstance(value, tuple) else value


def _extremes(values: ByQubits) -> list[float] | None:
    finite = [value for value in values.values() if value != inf]
    return [min(finite), max(finite)] if finite else None


def _record(row: WindowRow | PairRow | Remainder) -> Json:
    fields = row._asdict() if isinstance(row, tuple) else vars(row)
    return {key: _json_value(value) for key, value in fields.items()}


def _percent(part: Time | None, whole: Time | None) -> str:
    if part is None or not whole:
        return "unknown" if part is None else "-"
    return f"{float(100 * part / whole):.3g}%"


def _time(time: Time | None) -> str:
    return "?" if time is None else time_text(time, None)


def _window_cells(row: WindowRow) -> list[str]:
    numbers = (row.qubit, row.window, row.start, row.length, row.pulses, row.z, row.dephasing_order)
    return [*map(_time, numbers), _flip_text(row), row.cause or "-"]


def _flip_text(row: WindowRow) -> str:
    if not row.pulses and row.flip_status == "exact":
        return "-"
    return str(row.flip_order) if row.flip_order is not None else "all" if row.flip_status == "exact" else "?"


class Audit(Document):
    """`windows` and `pairs` are counted in `totals`; `outside` has the windows that are not. Times are exact.

    `pairs` is None where gate lengths are missing, which `missing` then names. `estimate` is None then too, and where
    the unit cannot be turned into seconds.
    """

    def __init__(self, findings: Findings, options: Sequence[str] | None = None) -> None:
        """`options` make the command `order` read this file as the audit did. They are None if it is no file."""
        self.findings, self._options = findings, options
        self.name, self.unit = findings.timelines.circuit.name, findings.timelines.lengths.unit or "slots"
        self.missing, self.length, self.estimate = findings.missing, findings.length, findings.estimate
        self._rates, self._remainders, self._uncovered = findings.rates, findings.remainders, findings.uncovered
        self._has_branches = findings.timelines.has_branches
        self._has_target = findings.timelines.lengths.device is not findings.timelines.circuit.device

    def __getstate__(self) -> dict[str, object]:
        """The findings hold exact angles, which cannot be pickled. So all that is read from them is read now."""
        state = vars(self) | {name: getattr(self, name) for name in _LAZY}
        return {name: value for name, value in state.items() if name != "findings"}

    @cached_property
    def windows(self) -> list[WindowRow]:
        return self.findings.windows

    @cached_property
    def outside(self) -> list[WindowRow]:
        return self.findings.outside

    @cached_property
    def pairs(self) -> list[PairRow] | None:
        return self.findings.pairs

    @cached_property
    def notes(self) -> list[str]:
        return self.findings.notes

    @cached_property
    def not_counted(self) -> list[str]:
        return self.findings.not_counted

    @cached_property
    def _picture(self) -> Picture | None:
        from .picture import picture_of

        is_placed = self.pairs is not None and all(window.start is not None for window in self.windows)
        return picture_of(self.findings) if is_placed else None

    @cached_property
    def totals(self) -> dict[str, Time | None]:
        return {
            "windows": len(self.windows),
            "idle": sum(row.length for row in self.windows),
            "z": sum(row.z for row in self.windows),
            "overlap": None if self.pairs is None else sum(row.length for row in self.pairs),
            "zz": None if self.pairs is None else sum(row.zz for row in self.pairs),
        }

    def share(self, term: str) -> float | None:
        """The total of "z" as a share of the idle time, or that of "zz" as a share of the overlap."""
        part, whole = self.totals[term], self.totals[_SHARES[term]]
        return None if part is None else float(part / (whole or 1))

    def _limit(self, term: str, limit: object) -> Fraction:
        """A share, as 5% or 0.05, or else a total time."""
        text = str(limit).strip()
        with located(option(f"max_{term}")):
            value = to_time(text.removesuffix("%"), self.unit).value
            if value < 0 or not value.is_rational:
                raise InputError(f"{quote(limit)} is negative or not rational. Examples: 5%, 0.05, 400dt")
        whole = self.totals[_SHARES[term]] or 0
        if text.endswith("%"):
            return value.fraction() * whole / 100
        return value.fraction() * (whole if value < 1 and not split_unit(text)[1] else 1)

    def _error_excess(self, limit: object) -> list[str]:
        with located(option("max_error")):
            allowed = to_probability(limit) if str(limit).strip().endswith("%") else float(to_time(limit, None).value)
            if allowed < 0:
                raise InputError(f"{quote(limit)} is negative. Examples: 0.01, 1%")
        if self.estimate is None:
            raise InputError(f"{self.name}: {option('max_error')} cannot be checked. {self._estimate_text()}")
        if self.estimate.total <= allowed:
            return []
        total = float(rounded_up(self.estimate.total, 3))
        return [f"{self.name}: the estimate is {total:.3g}, which is over the limit of {limit}."]

    def excesses(self, max_z: object = None, max_zz: object = None, max_error: object = None) -> list[str]:
        """A line for each total that is over its limit."""
        lines = [] if max_error is None else self._error_excess(max_error)
        for term, limit in (("z", max_z), ("zz", max_zz)):
            if limit is None:
                continue
            allowed, total = self._limit(term, limit), self.totals[term]
            if total is None:
                raise InputError(f"{self.name}: {option('max_zz')} cannot be checked. {self.notes[0]}")
            if total > allowed:
                lines.append(
                    f"{self.name}: {self._total_text(term)}, which is over the limit of {limit} "
                    f"({time_text(allowed, self.unit)})."
                )
        return lines

    @collector_paused()
    def to_json(self) -> Json:
        return {
            "circuit": self.name,
            "unit": self.unit,
            "totals": {key: _json_value(value) for key, value in self.totals.items()},
            "shares": {term: self.share(term) for term in _SHARES},
            "length": _json_value(self.length),
            "estimate": self.estimate and {**vars(self.estimate), "total": self.estimate.total},
            "estimate_too_large": self.estimate and self.estimate.is_large,
            "rates": self.estimate and {name: self._rates.source_of(name) for name in READERS},
            "rates_used": self.estimate and {name: _extremes(self._rates.used.get(name, {})) for name in READERS},
            "windows": list(map(_record, self.windows)),
            "pairs": None if self.pairs is None else list(map(_record, self.pairs)),
            "outside": list(map(_record, self.outside)),
            "missing": self.missing,
            "stretched": list(map(_record, self._remainders)),
            "not_covered": list(map(list, self._uncovered)),
            "not_counted": self.not_counted,
            "notes": [*self.notes, LEFT_OUT],
        }

    @property
    def rows(self) -> list[Json]:  # type: ignore[override]
        records = [{"kind": "window", **_record(row)} for row in self.windows]
        for row in self.pairs or ():
            records.append({"kind": "pair", "qubit": row.qubits[0], "neighbour": row.qubits[1], **_record(row)})
        records += [{"kind": "outside", **_record(row)} for row in self.outside]
        return [{key: record.get(key) for key in _COLUMNS} | {"circuit": self.name} for record in records]

    def columns(self) -> Sequence[str]:
        return _COLUMNS

    def _total_text(self, term: str) -> str:
        part, whole = self.totals[term], self.totals[_SHARES[term]]
        if part is None or whole is None:
            return f"{term.upper()} is unknown"
        of = "idle time" if term == "z" else "overlap of idle neighbours"
        times = f"{_time(part)} of {time_text(whole, self.unit)}"
        return f"{term.upper()} still acts for {times} of {of} ({_percent(part, whole)})"

    def _worst_windows(self) -> list[WindowRow]:
        return sorted((row for row in self.windows if row.z), key=lambda row: -row.z)[:_WORST]

    def _worst_pairs(self) -> list[PairRow]:
        return sorted((row for row in self.pairs or () if row.zz), key=lambda row: -row.zz)[:_WORST]

    def _tables(self) -> Iterator[tuple[str, list[list[str]]]]:
        if windows := self._worst_windows():
            header = ["qubit", "window", "start", "length", "pulses", "z", "dephasing order", "flip order", "cause"]
            yield "Worst windows", [header, *map(_window_cells, windows)]
        if pairs := self._worst_pairs():
            rows = [
                [_pair(p.qubits), *map(_time, (p.start, p.length, p.zz)), p.cause or "-", _pair(p.windows)]
                for p in pairs
            ]
            yield "Worst pairs", [["qubits", "start", "length", "zz", "cause", "windows"], *rows]

    def _opening(self, qubits: Sequence[int], windows: Sequence[int], noise: str) -> str:
        qubit, window = (",".join(map(str, each)) for each in (qubits, windows))
        if self._options is None:
            target = ", target=target" if self._has_target else ""
            chosen = f'qubit="{qubit}", window="{window}"' if len(qubits) > 1 else f"qubit={qubit}, window={window}"
            return f'qddsym.orders(qddsym.load(circuit{target}, {chosen}), noise="{noise}")'
        chosen_window = ["--qubit", qubit, "--window", window, "--noise", noise]
        return printable(shlex.join(["qddsym", "order", self.name, *self._options, *chosen_window]))

    def rates_line(self) -> str:
        return rates_line(self._rates)

    def _estimate_text(self) -> str:
        if self.estimate is None:
            need = "gate lengths" if self.missing else 'times in seconds, or a device with "dt"'
            return f"An estimate of the infidelity needs {need}."
        return estimate_line(self.estimate)

    def _remarks(self) -> list[str]:
        """What qualifies the estimate."""
        lines = [self.rates_line()] if self.estimate else []
        if self.estimate and self.estimate.is_large:
            lines.append(TOO_LARGE)
        if stretched := stretches_line(self._remainders, self._uncovered, self.unit):
            lines.append(stretched)
        return lines

    def length_text(self) -> str:
        return _time(self.length) + ("+" if self.length is not None and self._has_branches else "")

    def not_counted_line(self) -> str | None:
        return f"Not counted: {'; '.join(self.not_counted)}." if self.not_counted else None

    def _summary(self) -> list[str]:
        count = len(self.windows)
        length = "" if self.length is None else f"{self.length_text()} {self.unit} long, "
        overlaps = "" if self.pairs is None else f", {len(self.pairs):,} overlap(s) of neighbours"
        lines = [f"{self.name}: {length}{count:,} idle window(s){overlaps}"]
        lines += [f"{self._total_text(term)}." for term in _SHARES]
        optional = [self.not_counted_line(), self._estimate_text(), *self._remarks()]
        return lines + [line for line in optional if line]

    def _closing(self) -> list[str]:
        commands = [self._opening([row.qubit], [row.window], "Z") for row in self._worst_windows()[:1]]
        commands += [self._opening(row.qubits, row.windows, "ZI,IZ,ZZ") for row in self._worst_pairs()[:1]]
        lines = [f"  {each}" for each in commands]
        if commands:
            lines.insert(0, "To open one, give its qubits and windows as here:")
        return [*lines, LEFT_OUT, *(NOTE + note for note in self.notes)]

    def _panels(self) -> list[Panel]:
        lists = (Panel(f"{title}.", _cells(rows)) for title, rows in self._tables())
        return [*Comparison([self])._panels(), *lists]

    def _written(self, format: Format) -> str:
        if format != "text":
            return super()._written(format)
        tables = (Panel(title, rows).text() for title, rows in self._tables())
        return "\n\n".join(["\n".join(self._summary()), *tables, "\n".join(self._closing())])

    def _repr_html_(self) -> str | None:
        """The summary in words, which the tables alone would leave out."""
        return Result._repr_html_(self)


def _pair(numbers: tuple[int, int]) -> str:
    return f"{numbers[0]},{numbers[1]}"


def _cells(rows: list[list[str]]) -> list[list[str | Cell]]:
    return [[name_cell(cell) if len(cell) > 12 else cell for cell in row] for row in rows]


def _comparison_cells(audit: Audit, name: str) -> list[str]:
    pulses = sum(row.pulses for row in audit.windows)
    cells = [name, audit.unit, audit.length_text(), str(len(audit.windows)), str(pulses)]
    for term, whole in _SHARES.items():
        part, total = audit.totals[term], audit.totals[whole]
        cells += [_time(total), _time(part), _percent(part, total)]
    return [*cells, f"{audit.estimate.total:.3g}" if audit.estimate else "?"]


class Comparison(Document, Sequence[Audit]):
    """The audits of several circuits, side by side."""

    def __init__(self, audits: Sequence[Audit]) -> None:
        self._audits = list(audits)

    def __getitem__(self, index: Any) -> Any:
        return self._audits[index]

    def __len__(self) -> int:
        return len(self._audits)

    @property
    def rows(self) -> list[Json]:  # type: ignore[override]
        return [row for audit in self for row in audit.rows]

    def columns(self) -> Sequence[str]:
        return _COLUMNS

    def excesses(self, max_z: object = None, max_zz: object = None, max_error: object = None) -> list[str]:
        return [line for audit in self for line in audit.excesses(max_z, max_zz, max_error)]

    def to_json(self) -> Json:
        return {"circuits": [audit.to_json() for audit in self]}

    def remarks(self, names: Sequence[str] = ()) -> list[str]:
        """The rates, and what is not counted. A line that holds for every circuit is given once."""
        lines = list(dict.fromkeys(line for audit in self for line in audit._remarks()))
        uncounted = list(zip(names or [audit.name for audit in self], map(Audit.not_counted_line, self)))
        if len({line for _, line in uncounted}) == 1:
            return lines + [line for _, line in uncounted[:1] if line]
        return lines + [line.replace(":", f": in {name},", 1) for name, line in uncounted if line]

    def panel(self, names: Sequence[str] = ()) -> Panel:
        """`names` replace those of the circuits."""
        header = ["circuit", "unit", "length", "windows", "pulses", "idle", "z", "z share", "overlap", "zz", "zz share"]
        rows = [[*header, "estimate"], *map(_comparison_cells, self, names or [audit.name for audit in self])]
        caption = "The time for which a static Z or ZZ still acts, its share, and the estimated infidelity."
        return Panel(caption, _cells(rows), columns="ll" + "r" * 10)

    def _panels(self) -> list[Panel]:
        table = self.panel()
        return [table._replace(caption=" ".join([table.title, *self.remarks()]))]

    def _written(self, format: Format) -> str:
        if format != "text":
            return super()._written(format)
        notes = [f"{NOTE}{audit.name}: {note}" for audit in self for note in audit.notes]
        return "\n".join([self.panel().text(), *self.remarks(), LEFT_OUT, *notes])

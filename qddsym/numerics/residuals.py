"""How large the surviving coefficients are, length by length."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import factorial, inf
from typing import cast

from ..certify.direct.prover import MAX_DEPTH
from ..certify.dispatch import prove_against
from ..certify.pulses.model import ErrorModel, sample_width
from ..certify.pulses.results import PulseOrders
from ..certify.results import Orders
from ..pauli import Noise, label
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..sequences.specs import printed_name
from ..support.display import Json
from ..support.errors import LimitError
from ..support.limits import MAX_UNASKED_SECONDS, digit_count, positive_number, whole_number
from ..support.panels import Panel, Topic
from ..support.result import Tabular
from ..support.spelling import option
from ..support.tasks import Progress, Watch, duration_text
from .pulse_residuals import expansion_seconds, pulse_rows
from .square_sums import SPARE_SECONDS, Place, Residual, SquareSums

DEFAULT_THRESHOLD = 1e-12
_USUAL_LENGTH = 6
_PATIENT_SECONDS = 30


@dataclass(frozen=True, repr=False)
class Residuals(Tabular):
    """`rows["Z"][n - 1]` is for the Z words of degree n. `ideal` is the same before rounding to a clock."""

    orders: Orders
    rows: dict[str, list[Residual]]
    threshold: float
    ideal: Residuals | None = None

    @property
    def sample_width(self) -> Fraction | None:
        """The width of a π pulse that the sizes assume, if none was given."""
        return (
            sample_width(self.orders.steps)
            if isinstance(self.orders, PulseOrders) and self.orders.for_every_width
            else None
        )

    def effective_order(self, error: str) -> int:
        """How many lengths, from the first on, are at or below the threshold. Numerical, not proved."""
        rows = self.rows[error]
        return next((row.length - 1 for row in rows if row.size > self.threshold), len(rows))

    def to_json(self) -> Json:
        effective = {
            error: {
                "order": (order := self.effective_order(error)),
                "status": "numerical",
                "or_more": order == len(rows),
            }
            for error, rows in self.rows.items()
        }
        return {
            **self.orders.to_json(),
            "residuals": {error: [dict(vars(row)) for row in rows] for error, rows in self.rows.items()},
            "threshold": self.threshold,
            **({"sample_width": str(self.sample_width)} if self.sample_width else {}),
            "effective_orders": effective,
            "ideal": self.ideal and self.ideal.to_json(),
        }

    def _topic(self) -> Topic:
        return Topic("residuals", [printed_name(self.orders.sequence.name)], "The sizes of the coefficients of ")

    def _panels(self) -> list[Panel]:
        part = "term" if isinstance(self.orders, PulseOrders) else "word"
        sums = ["root sum of squares", "ideal"] if self.ideal else ["root sum of squares"]
        table = [["error", "degree", *sums, f"largest {part}", "its value"]]
        for error, rows in self.rows.items():
            for row in rows:
                ideal = [self.ideal.rows[error][row.length - 1].rss] if self.ideal else []
                table.append(
                    [error, str(row.length), row.rss, *ideal, row.largest_word or "-", row.largest_value or "-"]
                )
        effective = ", ".join(
            f"{error} {(order := self.effective_order(error))}{' or more' * (order == len(rows))}"
            for error, rows in self.rows.items()
        )
        notes = [f"Proved orders: {self.orders.brief()}"]
        if self.ideal:
            notes.append(f"Proved orders before rounding: {self.ideal.orders.brief()}")
        notes.append(f"Effective orders at {self.threshold:g} (numerical, not proved): {effective}")
        if self.sample_width:
            notes.append(f"The sizes are for W = {self.sample_width}. Give --pulse-width for another.")
        return [Panel(self.orders.title(), table, notes + self.orders.conditions())]


@dataclass(frozen=True)
class Sizer:
    """The residuals of one proved sequence or program, to any depth."""

    orders: Orders
    model: ErrorModel
    digits: int
    force: bool
    watch: Watch

    @property
    def _noise(self) -> Noise:
        return self.model.noise or Noise.parse(None, 1)

    @property
    def _sequence(self) -> Sequence:
        """Orders that are not about pulse errors are those of ideal Pauli pulses."""
        return cast(Sequence, self.orders.sequence)

    def seconds(self, depth: int) -> float:
        if isinstance(self.orders, PulseOrders):
            try:
                return expansion_seconds(self.orders, depth)
            except LimitError:
                return inf
        return SquareSums(self._sequence, self._noise, self.model.weak, depth, 64).seconds

    def rows(self, depth: int) -> dict[str, list[Residual]]:
        if isinstance(self.orders, PulseOrders):
            return pulse_rows(self.orders, depth, self.digits, self.force, self.watch)
        orders, noise, weak = self.orders, self._noise, self.model.weak
        # Shuffling a word with the letter 0 shows that, past the order, no length vanishes altogether.
        wanted = [(c, n) for c in noise.types(weak) for n in range(orders[label(c, noise.qubits)].lower + 1, depth + 1)]
        found = self._square_sums(wanted, depth)
        return {
            label(c, noise.qubits): [found.get((c, n)) or Residual(n, "0") for n in range(1, depth + 1)]
            for c in noise.types(weak)
        }

    def _square_sums(self, wanted: list[Place], depth: int) -> dict[Place, Residual]:
        sequence, found = self._sequence, dict[Place, Residual]()
        bits = 4 * self.digits + 32 + 5 * depth + sequence.interval_count.bit_length()
        while len(found) < len(wanted):
            sums = SquareSums(sequence, self._noise, self.model.weak, depth, bits)
            if sums.seconds > MAX_UNASKED_SECONDS and not self.force:
                raise LimitError(
                    f"The residuals to degree {depth} would take about {duration_text(sums.seconds)} here. "
                    f"Lower {option('max_length')}, or add {option('force', True)} to go ahead."
                )
            sizes = sums.compute(self.watch)
            found = {place: row for place in wanted if (row := sums.residual(place[1], sizes[place], self.digits))}
            bits *= 2
        return found


def _usual_depth(sizers: list[Sizer]) -> int:
    """Just past the orders, and a little further where that is cheap."""
    least = 1 + max((e.lower for sizer in sizers for e in sizer.orders.values() if e.upper is not None), default=0)
    depth = whole_number(max(least + 1, _USUAL_LENGTH), option("max_length"), 1, MAX_DEPTH)
    while depth > least and sizers[0].seconds(depth) > SPARE_SECONDS:
        depth -= 1
    return depth


def _until_something_shows(sizer: Sizer, depth: int, threshold: float) -> dict[str, list[Residual]]:
    """Go on while a type has nothing over the threshold, with more patience while no type has anything.

    The coefficients of degree n are at most 1/n!, so in the end none can exceed it.
    """
    while True:
        rows = sizer.rows(depth)
        hidden = [c for c in rows if sizer.orders[c].upper is not None and all(r.size <= threshold for r in rows[c])]
        patience = _PATIENT_SECONDS if len(hidden) == len(rows) else SPARE_SECONDS
        can_exceed = sizer.model.flip or 4**depth > Fraction(threshold) ** 2 * factorial(depth + 1) ** 2 / 4
        if not hidden or not can_exceed or depth == MAX_DEPTH or sizer.seconds(depth + 1) > patience:
            return rows
        depth += 1


def compute_residuals(
    loaded: Sequence | Program,
    model: ErrorModel,
    *,
    max_length: int | None,
    threshold: float,
    digits: int,
    ideal: Sequence | Program | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Residuals:
    digits, threshold = digit_count(digits, 1000), positive_number(threshold, "The threshold")
    depth = None if max_length is None else whole_number(max_length, option("max_length"), 1, MAX_DEPTH)
    results = [prove_against(each, model, force=force, progress=progress) for each in (loaded, ideal) if each]
    sizers = [Sizer(result, model, digits, force, Watch(progress)) for result in results]
    rows = sizers[0].rows(depth) if depth else _until_something_shows(sizers[0], _usual_depth(sizers), threshold)
    before = Residuals(results[1], sizers[1].rows(max(map(len, rows.values()))), threshold) if ideal else None
    return Residuals(results[0], rows, threshold, before)

"""How large the surviving coefficients are, length by length."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..certify.direct.prover import MAX_DEPTH
from ..certify.prover import prove_orders
from ..certify.results import Orders
from ..pauli import Noise, label
from ..sequences.sequence import Sequence
from ..support.display import Tabular
from ..support.errors import LimitError
from ..support.limits import MAX_UNASKED_SECONDS, digit_count, positive_number, whole_number
from ..support.tasks import Progress, Watch, duration_text
from .square_sums import SPARE_SECONDS, Residual, SquareSums

_USUAL_LENGTH = 6


@dataclass(frozen=True, repr=False)
class Residuals(Tabular):
    """`rows["Z"][n - 1]` is for the Z words of length n. `ideal` is the same before rounding to a clock."""

    orders: Orders
    rows: dict[str, list[Residual]]
    threshold: float
    ideal: Residuals | None = None

    def effective_order(self, error: str) -> int:
        """How many lengths, from the first on, are at or below the threshold. Numerical, not proved."""
        rows = self.rows[error]
        return next((row.length - 1 for row in rows if Fraction(row.rss) > self.threshold), len(rows))

    def to_json(self) -> dict[str, Any]:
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
            "effective_orders": effective,
            "ideal": self.ideal and self.ideal.to_json(),
        }

    def _layout(self) -> tuple[str, list[list[str]], list[str]]:
        table = [["error", "length", "root sum of squares", *["ideal"] * bool(self.ideal), "largest word", "its value"]]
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
        return repr(self.orders.sequence), table, notes + self.orders.conditions()


def compute_residuals(
    sequence: Sequence,
    noise: Noise,
    *,
    weak: bool,
    max_length: int | None,
    threshold: float,
    digits: int,
    ideal: Sequence | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Residuals:
    digits, threshold = digit_count(digits, 1000), positive_number(threshold, "The threshold")
    depth = None if max_length is None else whole_number(max_length, "The longest length", 1, MAX_DEPTH)
    results = [
        prove_orders(each, noise, weak=weak, force=force, progress=progress) for each in (sequence, ideal) if each
    ]
    if depth is None:
        least = 1 + max(entry.lower for result in results for entry in result.values())
        depth = whole_number(max(least + 1, _USUAL_LENGTH), "The longest length", 1, MAX_DEPTH)
        while depth > least and SquareSums(sequence, noise, weak, depth, 64).seconds > SPARE_SECONDS:
            depth -= 1
    rows = [_rows(result, noise, depth, digits, force, Watch(progress)) for result in results]
    before = Residuals(results[1], rows[1], threshold) if ideal else None
    return Residuals(results[0], rows[0], threshold, before)


def _rows(
    orders: Orders, noise: Noise, depth: int, digits: int, force: bool, watch: Watch
) -> dict[str, list[Residual]]:
    sequence, weak = orders.sequence, orders.weak_coupling
    # Shuffling a word with the letter 0 shows that, past the order, no length vanishes altogether.
    wanted = [(c, n) for c in noise.types(weak) for n in range(orders[label(c, noise.qubits)].lower + 1, depth + 1)]
    bits = 4 * digits + 32 + 5 * depth + sequence.interval_count.bit_length()
    found: dict[tuple[int, int], Residual] = {}
    while len(found) < len(wanted):
        sums = SquareSums(sequence, noise, weak, depth, bits)
        if sums.seconds > MAX_UNASKED_SECONDS and not force:
            raise LimitError(
                f"The residuals to length {depth} would take about {duration_text(sums.seconds)} here. "
                "Lower --max-length, or add --force to go ahead."
            )
        sizes = sums.compute(watch)
        found = {place: row for place in wanted if (row := sums.residual(place[1], sizes[place], digits))}
        bits *= 2
    return {
        label(c, noise.qubits): [found.get((c, n)) or Residual(n, "0") for n in range(1, depth + 1)]
        for c in noise.types(weak)
    }

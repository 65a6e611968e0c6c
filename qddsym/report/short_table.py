"""The short sequences beside QDD: where they are better, and where they are worse."""

from typing import Any

from ..certify.pulses.model import ErrorModel
from ..numerics.residuals import compute_residuals
from ..sequences.sequence import Sequence
from ..sequences.short import SHORT
from ..sequences.specs import parse_spec, printed_name
from ..support import latex
from ..support.display import Json
from ..support.panels import Cell, Panel, formula, words
from ..support.tasks import Watch
from .document import Table

_CAPTION = (
    "Sequences with fewer pulses than QDD of the same overall order N. The orders are proved. The shortest interval is "
    "a fraction of the total time. The size of an error is the root sum of squares of its coefficients of degree N+1, "
    "to three correct digits. Where that is 0, the size at the next degree is in brackets."
)


def _row(spec: str, order: int, watch: Watch) -> Json:
    sequence = parse_spec(spec)
    if not isinstance(sequence, Sequence):
        raise TypeError(f"{spec} has pulses that are not Paulis")
    options: dict[str, Any] = {"max_length": order + 2, "threshold": 1e-30, "digits": 3, "progress": watch.report}
    found = compute_residuals(sequence, ErrorModel.parse("bath"), **options)
    return {
        "sequence": spec,
        "pulses": sequence.pulse_count,
        **{f"order_{error}": entry.order for error, entry in found.orders.items()},
        "shortest_interval": float(f"{float(min(sequence.intervals)):.3g}"),
        **{f"size_{error}": float(rows[order].rss) for error, rows in found.rows.items()},
        **{f"next_size_{error}": float(rows[order + 1].rss) for error, rows in found.rows.items()},
    }


def _size(size: float, next_size: float) -> Cell:
    text = f"{size or next_size:.2e}"
    code = latex.scientific(text)
    return formula(text, code) if size else formula(f"0 ({text})", rf"0\ ({code})")


def short_table(watch: Watch) -> Table:
    rows = [_row(spec, n, watch) for n in SHORT for spec in (f"short:{n}", f"qdd:{n},{n}")]
    header = ["sequence", "pulses", "orders X, Y, Z", "shortest interval", *(f"size of {error}" for error in "XYZ")]
    body = [
        [
            printed_name(row["sequence"]),
            words(row["pulses"]),
            words(", ".join(str(row[f"order_{error}"]) for error in "XYZ")),
            words(f"{row['shortest_interval']:#.3g}"),
            *(_size(row[f"size_{error}"], row[f"next_size_{error}"]) for error in "XYZ"),
        ]
        for row in rows
    ]
    return Table("short", rows, [Panel(words(_CAPTION), [header, *body], columns="lrclccc")])

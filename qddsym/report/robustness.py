"""The comparison that papers print: the overall order of each sequence under each error model."""

from collections import defaultdict
from collections.abc import Iterator
from collections.abc import Sequence as Listed
from typing import NamedTuple

from ..certify.pulses.model import ErrorModel
from ..certify.pulses.results import PulseOrders
from ..certify.results import Orders
from ..certify.robustness import COLUMNS, named_model, overall_orders
from ..formats.loading import Loaded
from ..sequences.specs import printed_name
from ..support.errors import InputError
from ..support.panels import Cell, Panel, formula, words
from ..support.tasks import Watch
from .document import Table

WELL_KNOWN = ("hahn", "xx", "xpxm", "udd:4", "xy4", "xy8", "xy16", "edd", "kdd", "ur:6", "ur:8", "ur:10", "ur:20")


_MARKS = {"instant": "", "square": "*", "any": ", any shape"}


class _Column(NamedTuple):
    key: str
    title: str
    model: ErrorModel


_COLUMNS = [_Column(name.replace("+", "_").replace("*", "_square"), name, named_model(name)) for name in COLUMNS]


def _cell(result: Orders | None) -> Cell:
    text = "n/a" if result is None else result.overall_text()
    return formula(text, r"\infty") if text == "all" else words(text)


def _shape_remarks(any_shape: dict[str, list[str]], count: int, model: ErrorModel | None) -> Iterator[str]:
    """`any_shape` has, for each column, the sequences whose order there is also that for any shape."""
    if model and model.is_any_error:
        yield " They hold against any error that each pulse repeats and that turns with the pulse's phase."
        yield " That leaves out a bath, a fixed offset such as carrier leakage, and leakage to other levels."
    elif model and model.shape == "any":
        yield " Under flip error alone, a pulse about a fixed axis has the orders of an instant one."
    for title, names in any_shape.items():
        whose = "each order" if len(names) == count else f"the order of {', '.join(names)}"
        yield f" Under {title}, {whose} also holds for any pulse shape."


def robustness_table(sequences: Listed[Loaded], model: ErrorModel | None, watch: Watch) -> Table:
    """With a `model`, that is the only column."""
    if not sequences:
        raise InputError("The table robustness needs a sequence, or none at all for the well-known ones.")
    columns = _COLUMNS if model is None else [_Column("order", str(model) + _MARKS[model.shape], model)]
    rows, body, any_shape = [], [], defaultdict(list)
    for loaded in sequences:
        results = [overall_orders(loaded, column.model, watch.report) for column in columns]
        for column, result in zip(columns, results):
            if isinstance(result, PulseOrders) and "overall" in result.same_for_any_shape:
                any_shape[column.title].append(loaded.name)
        cells = list(map(_cell, results))
        orders = (
            each.overall if each and each.overall is not None else cell.text for each, cell in zip(results, cells)
        )
        rows.append(
            {"sequence": loaded.name, "pulses": loaded.pulse_count, **dict(zip((c.key for c in columns), orders))}
        )
        body.append([printed_name(loaded.name), words(loaded.pulse_count), *cells])
    header = [words("sequence"), words("pulses"), *(words(column.title) for column in columns)]
    stars = " A star marks square pulses, of any width unless one is given." * any("*" in c.title for c in columns)
    times = [f" {each.name}: {each.timing}" for each in sequences if each.timing and each.timing.assumed]
    caption = "".join([f"Proved overall orders.{stars}", *_shape_remarks(any_shape, len(sequences), model), *times])
    panel = Panel(caption, [header, *body], columns="lr" + "c" * len(columns))
    return Table("robustness", rows, [panel], names=[printed_name(each.name) for each in sequences])

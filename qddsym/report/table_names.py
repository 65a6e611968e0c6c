"""Choosing a table by name."""

from collections.abc import Callable
from typing import NamedTuple

from ..pauli import Noise
from ..sequences.sequence import Sequence
from ..support.errors import InputError, quote
from ..support.limits import whole_number
from ..support.spelling import option
from ..support.tasks import Watch
from . import paper_tables
from .document import Table
from .grid import MAX_GRID, orders_table
from .leading import leading_table
from .short_table import short_table
from .witness_table import witness_table


class _Kind(NamedTuple):
    """A table over a range. Below `least`, the range would not show every row."""

    build: Callable[[int, Watch], Table]
    least: int
    usual: int
    most: int


_KINDS = {
    "1": _Kind(paper_tables.table_1, 2, 24, 48),
    "2": _Kind(paper_tables.table_2, 1, 8, 24),
    "3": _Kind(paper_tables.table_3, 2, 6, 8),
    "4": _Kind(paper_tables.table_4, 2, 24, MAX_GRID),
    "5": _Kind(paper_tables.table_5, 1, 4, 8),
    "6": _Kind(paper_tables.table_6, 2, 6, 16),
    "witnesses": _Kind(witness_table, 4, 8, 16),
    "orders": _Kind(orders_table, 1, 24, MAX_GRID),
}
_ROMAN = dict(zip(("i", "ii", "iii", "iv", "v", "vi"), "123456"))


def table_key(name: object) -> str:
    key = str(name).strip().lower().removeprefix("table").strip("-_ ")
    return _ROMAN.get(key, key)


def build_table(name: object, subject: tuple[Sequence, Noise] | None, top: int | None, watch: Watch) -> Table:
    key = table_key(name)
    if key == "leading":
        if subject is None:
            raise InputError("The table of leading coefficients needs a sequence. Example: table leading qdd:2,2")
        return leading_table(*subject, whole_number(4 if top is None else top, option("max"), 1, 64), watch)
    if key not in (*_KINDS, "short"):
        raise InputError(
            f"{quote(name)} is not a table. Use 1 to 6 (or I to VI), orders, witnesses, short, leading or robustness."
        )
    if subject is not None:
        raise InputError(f"Table {key} takes no sequence. For a sequence's coefficients, use the table leading.")
    if key == "short":
        if top is not None:
            raise InputError(f"The table short takes no {option('max')}.")
        return short_table(watch)
    kind = _KINDS[key]
    asked = kind.usual if top is None else whole_number(top, option("max"), kind.least, MAX_GRID)
    return kind.build(min(asked, kind.most), watch)

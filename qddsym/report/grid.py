"""The proved orders of QDD over the N1 × N2 grid."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

from ..certify.prover import prove_orders
from ..lemmas.paper.bounds import paper_bound
from ..lemmas.ranges import order_pairs
from ..pauli import Noise
from ..sequences.families import qdd
from ..support.panels import Cell, Panel, formula, words
from ..support.tasks import Watch
from .document import Table

MAX_GRID = 72
_TILE = 24


@dataclass(frozen=True)
class OrderGrid:
    top: int
    orders: dict[tuple[int, int], dict[str, int]]

    @classmethod
    def prove(cls, top: int, watch: Watch) -> OrderGrid:
        noise, orders = Noise.parse(None, 1), {}
        for done, (n1, n2) in enumerate(order_pairs(top)):
            watch.report("Proving the grid", done / top**2)
            # With no budget, the method "auto" returns only when both bounds meet.
            orders[n1, n2] = {error: entry.lower for error, entry in prove_orders(qdd(n1, n2), noise).items()}
        return cls(top, orders)

    def exceeds(self, error: str, n1: int, n2: int) -> bool:
        return self.orders[n1, n2][error] > paper_bound(error, n1, n2)


def _panel(grid: OrderGrid, error: str, inner: range, outer: range) -> Panel:
    def cell(n1: int, n2: int) -> Cell:
        order = str(grid.orders[n1, n2][error])
        return Cell(f"{order}*", rf"${order}\rlap{{$^*$}}$") if grid.exceeds(error, n1, n2) else Cell(order, order)

    marked = any(grid.exceeds(error, n1, n2) for n1, n2 in product(inner, outer))
    verdict = "A star marks an order above" if marked else "No order exceeds"
    caption = f"The proved {error} order of QDD, by N1 (rows) and N2 (columns). {verdict} the bound of Kuo and Lidar."
    rows = [
        [
            formula("N1\\N2", r"N_1 \backslash N_2"),
            *(Cell(str(n2), rf"\hphantom{{0}}{n2}" if n2 < 10 else str(n2)) for n2 in outer),
        ]
    ]
    rows += [[words(n1), *(cell(n1, n2) for n2 in outer)] for n1 in inner]
    return Panel(words(caption), rows, columns="r@{\\quad}" + "r" * len(outer))


def orders_table(top: int, watch: Watch) -> Table:
    grid = OrderGrid.prove(top, watch)
    rows = [
        {"n1": n1, "n2": n2, **orders}
        | {f"paper_{error}": paper_bound(error, n1, n2) for error in orders}
        | {"exceeds": "".join(error for error in orders if grid.exceeds(error, n1, n2))}
        for (n1, n2), orders in grid.orders.items()
    ]
    tiles = [range(first, min(first + _TILE, top + 1)) for first in range(1, top + 1, _TILE)]
    return Table("orders", rows, [_panel(grid, *each) for each in product("XYZ", tiles, tiles)])

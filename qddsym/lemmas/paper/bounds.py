"""The rows of Table IV, as claims. The prover never reads them."""

from collections.abc import Callable
from typing import NamedTuple


class Formula(NamedTuple):
    text: str
    value: Callable[[int, int], int]

    @property
    def latex(self) -> str:
        return self.text.replace("N", "N_").replace("m", r"\m").replace("·", "")


class Row(NamedTuple):
    """A lower bound on one error's order, for N1 and N2 "even", "odd" or "any"."""

    error: str
    inner: str
    outer: str
    bound: Formula

    @property
    def name(self) -> str:
        return "-".join(["table-4", self.error.lower(), *(p for p in (self.inner, self.outer) if p != "any")])

    def covers(self, n1: int, n2: int) -> bool:
        return all(parity in ("any", ("even", "odd")[n % 2]) for parity, n in ((self.inner, n1), (self.outer, n2)))


OPEN_ROW = Row("Z", "odd", "any", Formula("min(N1+1, N2)", lambda n1, n2: min(n1 + 1, n2)))
OPEN_ORDER = Formula("min(2·N1+1, N2)", lambda n1, n2: min(2 * n1 + 1, n2))
ROWS = (
    Row("X", "any", "any", Formula("N1", lambda n1, n2: n1)),
    Row("Y", "even", "even", Formula("max(N1, N2)", max)),
    Row("Y", "even", "odd", Formula("max(N1+1, N2)", lambda n1, n2: max(n1 + 1, n2))),
    Row("Y", "odd", "even", Formula("N1", lambda n1, n2: n1)),
    Row("Y", "odd", "odd", Formula("N1+1", lambda n1, n2: n1 + 1)),
    Row("Z", "even", "any", Formula("N2", lambda n1, n2: n2)),
    OPEN_ROW,
)


def paper_bound(error: str, n1: int, n2: int) -> int:
    return next(row.bound.value(n1, n2) for row in ROWS if row.error == error and row.covers(n1, n2))

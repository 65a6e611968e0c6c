"""The proved bounds on the order of one error type."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from ..support.display import Json

OrderStatus = Literal["proved", "exact", "at least", "undecided"]


@dataclass(frozen=True)
class Order:
    """The proved bounds on the order of one error type. `method` proved `lower`, and the word `witness` `upper`."""

    lower: int
    upper: int | None
    method: str
    witness: str | None

    @property
    def order(self) -> int | None:
        """The order, or None while the bounds differ."""
        return self.lower if self.lower == self.upper else None

    @property
    def status(self) -> OrderStatus:
        """Under pulse errors it can also be "exact", if no term of any degree survives, or "at least"."""
        return "undecided" if self.order is None else "proved"

    def reaches(self, order: int) -> bool:
        """Whether at least this order is proved."""
        return self.lower >= order

    def to_json(self) -> Json:
        entry = {"order": self.order, "status": self.status, "method": self.method, "witness": self.witness}
        return entry if self.order is not None else {**entry, "lower": self.lower, "upper": self.upper}

    def bounds_text(self) -> str:
        if self.order is not None:
            return str(self.order)
        return f"{self.lower} or more" if self.upper is None else f"{self.lower} to {self.upper}"


def brief(orders: Mapping[str, Order]) -> str:
    return ", ".join(f"{error} {entry.bounds_text()}" for error, entry in orders.items())


def overall_order(entries: Iterable[Order]) -> int | None:
    """The least order of any type. It is None if no term survives, or while a type could still have a lower one."""
    limited = [entry for entry in entries if entry.status != "exact"]
    least = min((entry.lower for entry in limited), default=0)
    return least if any(entry.order == least for entry in limited) else None

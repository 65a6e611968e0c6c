"""The outcome of a proof of orders, whatever the model of errors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..sequences.specs import printed_name
from ..support.display import NOTE, Json
from ..support.errors import InputError
from ..support.panels import Topic
from ..support.result import Certified
from ..support.rounding import at_most
from .existence import RootedLengths
from .order import Order, OrderStatus, brief, overall_order

WEAK_COUPLING = "Weak coupling: only words with one non-identity letter are counted."


@dataclass(frozen=True)
class RoundingRemark:
    """The types whose witnesses a file's rounding can explain, and the orders that the file may be meant to have.

    An order in `open_ended` is only as far as the search went.
    """

    size: float
    explained: list[str]
    effective: dict[str, int]
    open_ended: frozenset[str]
    can_be_refined: bool = False

    def __str__(self) -> str:
        orders = ", ".join(f"{c} {n}{' or more' * (c in self.open_ended)}" for c, n in self.effective.items())
        return (
            f"Rounding in the file (up to {at_most(self.size, 1)} of the total time) can explain the witness of "
            f"{', '.join(self.explained)}.\nEffective orders past that rounding (numerical, not proved): {orders}"
        ) + ("\nTo prove that an exact sequence with them lies near this one, use: qddsym refine" * self.can_be_refined)

    def to_json(self) -> Json:
        return {
            c: {"order": n, "status": "numerical", "or_more": c in self.open_ended} for c, n in self.effective.items()
        }


class Orders(Certified, Mapping[str, Order]):
    """The order of each error type of a sequence, as in `result["Z"].order`.

    Attributes:
        sequence: What the orders are about.
        noise: The Paulis through which a bath couples. It is empty without a bath.
        weak_coupling: Whether only terms that are linear in the coupling count.
        rounding: A numerical remark, if the rounding of a file's times can explain a low order.
        obstacle: Why the orders could not be decided exactly, if so.
    """

    def __init__(
        self,
        sequence: Sequence | Program,
        noise: list[str],
        weak_coupling: bool,
        entries: Mapping[str, Order],
        obstacle: str | None = None,
    ) -> None:
        self.sequence, self.noise, self.weak_coupling = sequence, noise, weak_coupling
        self._orders, self.obstacle = dict(entries), obstacle
        self.rounding: RoundingRemark | None = None

    def __getitem__(self, error: str) -> Order:
        return self._orders[error]

    def __iter__(self) -> Iterator[str]:
        return iter(self._orders)

    def __len__(self) -> int:
        return len(self._orders)

    @property
    def proved(self) -> bool:
        """Whether no type is undecided."""
        return all(entry.status != "undecided" for entry in self.values())

    @property
    def certifiable(self) -> bool:
        return self.proved and not self.obstacle

    @property
    def overall(self) -> int | None:
        """The least order of any type. It is None if no term survives, or while that is undecided."""
        return overall_order(self.values())

    @property
    def overall_status(self) -> OrderStatus:
        if self.overall is not None:
            return "proved"
        if not self.proved:
            return "undecided"
        return "exact" if all(entry.status == "exact" for entry in self.values()) else "at least"

    def overall_text(self) -> str:
        if self.overall_status == "at least":
            return f"{min(entry.lower for entry in self.values() if entry.status != 'exact')} or more"
        return {"proved": str(self.overall), "exact": "all", "undecided": "undecided"}[self.overall_status]

    def witness_value(self, error: str, digits: int = 6) -> str:
        """The coefficient of a type's witness, to so many correct digits."""
        raise NotImplementedError

    def rooted_lengths(self, accuracy: Fraction = Fraction(1)) -> RootedLengths:
        """The interval lengths as polynomials in one root, for ideal Pauli pulses against a bath."""
        raise InputError("Only the orders of ideal Pauli pulses against a bath come with their interval lengths.")

    def coq(self) -> str:
        """A Coq file that proves these orders, for ideal Pauli pulses on one qubit against a general bath."""
        from .coq import not_covered

        raise not_covered()

    def _summary(self) -> Json:
        """What the JSON and the certificate share."""
        return {
            "noise": self.noise,
            "weak_coupling": self.weak_coupling,
            "times": self.sequence.timing and self.sequence.timing.to_json(),
            **({"span": self.sequence.span} if self.sequence.span else {}),
            "overall": self.overall,
            "orders": {error: entry.to_json() for error, entry in self.items()},
        }

    def to_json(self) -> Json:
        notes = list(self.sequence.notes)
        if self.rounding:
            notes.append(" ".join(str(self.rounding).split()))
        return {
            "sequence": self.sequence.name,
            "pulse_count": self.sequence.pulse_count,
            "net_pauli": self.sequence.net_pauli,
            **self._summary(),
            "witness_values": {error: self.witness_value(error) for error in self if self[error].witness},
            **({"effective_orders": self.rounding.to_json()} if self.rounding else {}),
            "notes": notes,
        }

    def _topic(self) -> Topic:
        has_every_letter = len(self.noise) + 1 == 4**self.sequence.qubits
        setting = [*([] if has_every_letter else self.noise[:3]), *(["weak"] if self.weak_coupling else [])]
        return Topic(" ".join(["orders", *setting]), [printed_name(self.sequence.name)], "The orders of ")

    def title(self) -> str:
        return repr(self.sequence)

    def brief(self) -> str:
        """The orders on one line."""
        return brief(self)

    def conditions(self) -> list[str]:
        """What a reader must know about the words counted and the times assumed."""
        lines = [WEAK_COUPLING] if self.weak_coupling else []
        if self.sequence.timing:
            lines += self.sequence.timing.lines()
        return lines + [NOTE + note for note in self.sequence.notes]

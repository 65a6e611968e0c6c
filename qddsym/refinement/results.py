"""The answer of `refine`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, Literal

from ..arithmetic.exact import Exact
from ..certify.existence import existence_certificate
from ..certify.frame_orders import FrameOrders
from ..certify.order import Order, brief, overall_order
from ..certify.results import WEAK_COUPLING
from ..pauli import label, word_text
from ..sequences.sequence import Sequence, with_lengths
from ..support.display import NOTE, Json
from ..support.errors import InputError
from ..support.panels import Panel
from ..support.result import Certified
from ..support.rounding import at_least, at_most
from .enclosures import Box

GIVEN_ERROR = Fraction(1, 10**55)
"""More than the error of `given_lengths`, and the radius of a box."""
_LONGEST_FORM = 70
_MERGED = "This is about the whole time from each pulse to the next: a row with no pulse is merged with its neighbour."


def given_lengths(sequence: Sequence, places: int = 60) -> list[Fraction]:
    """They sum to 1. Irrational ones are rounded."""
    if all(length.is_rational for length in sequence.intervals):
        return [length.fraction() for length in sequence.intervals]
    return rounded([length.approximation(4 * places + 16) for length in sequence.intervals], places)


def rounded(lengths: list[Fraction], places: int) -> list[Fraction]:
    """Each up or down to so many decimal places, so that they sum to 1."""
    units, rests = zip(*(divmod(length * 10**places, 1) for length in lengths))
    raised = sorted(range(len(lengths)), key=lambda k: -rests[k])[: 10**places - sum(units)]
    return [Fraction(unit + (k in raised), 10**places) for k, unit in enumerate(units)]


def decimal_lengths(lengths: list[Fraction], places: int) -> list[str]:
    exact = Context(prec=places + 1)
    return [f"{exact.divide(each.numerator, each.denominator):.{places}f}" for each in rounded(lengths, places)]


def distance_between(first: Iterable[Fraction], second: Iterable[Fraction]) -> Fraction:
    return max(abs(a - b) for a, b in zip(first, second))


@dataclass(frozen=True, repr=False)
class Refinement(Certified):
    """`status` is "proved", "refuted" or "undecided". Only a proved one has `orders`, `lengths` and `distance`.

    `lengths` are decimals that sum to 1, each within one unit of its last place. No exact length is further than
    `distance` from the given one. `sequence` is the exact sequence where the `method` is "algebra", and None otherwise.
    """

    _as_given: FrameOrders
    within: Fraction
    wanted: dict[str, int]
    digits: int
    status: Literal["proved", "refuted", "undecided"] = "undecided"
    reason: str | None = None
    method: Literal["algebra", "contraction"] | None = None
    orders: dict[str, Order] = field(default_factory=dict)
    lengths: list[str] = field(default_factory=list)
    distance: float | None = None
    _evidence: FrameOrders | Box | None = None
    _witness_values: dict[str, str] = field(default_factory=dict)

    @property
    def _given(self) -> Sequence:
        return self._as_given.sequence

    @property
    def weak_coupling(self) -> bool:
        return self._as_given.weak_coupling

    @property
    def sequence(self) -> Sequence | None:
        return self._evidence.sequence if isinstance(self._evidence, FrameOrders) else None

    @property
    def pulses(self) -> list[str]:
        """The one after each length."""
        return [label(pulse, self._given.qubits) for pulse in self._given.boundary_pulses[1:]]

    def _proved(self, lengths: list[Fraction], moved: bool, **details: Any) -> Refinement:
        distance = at_most(distance_between(lengths, given_lengths(self._given)) + 2 * GIVEN_ERROR)
        decimals = decimal_lengths(lengths, self.digits)
        return replace(self, status="proved", lengths=decimals, distance=float(distance) * moved, **details)

    def proved_by_algebra(self, orders: FrameOrders) -> Refinement:
        lengths = [length.approximation(4 * self.digits + 256) for length in orders.sequence.intervals]
        values = {error: orders.witness_value(error) for error in orders if orders[error].witness}
        moved = orders is not self._as_given
        return self._proved(
            lengths, moved, method="algebra", orders=dict(orders), _evidence=orders, _witness_values=values
        )

    def proved_by_contraction(self, box: Box, lengths: list[Fraction]) -> Refinement:
        qubits, witnesses, orders = self._given.qubits, box.witnesses(), {}
        for error, order in box.conditions.orders.items():
            word = word_text(witnesses[error][0], qubits) if error in witnesses else None
            orders[label(error, qubits)] = Order(order, order if word else None, "contraction", word)
        values = {label(error, qubits): value for error, (_, value) in witnesses.items()}
        return self._proved(lengths, True, method="contraction", orders=orders, _evidence=box, _witness_values=values)

    def _require_proof(self) -> FrameOrders | Box:
        if self._evidence is None:
            raise InputError(f"Nothing is proved to exist: the answer is {self.status}.")
        return self._evidence

    def certificate(self) -> Json:
        """The certificate, as described in docs/reference/certificates.md."""
        evidence = self._require_proof()
        if evidence is self._as_given:
            return self._as_given.certificate()
        proof = evidence if isinstance(evidence, Box) else evidence.rooted_lengths(GIVEN_ERROR)
        near = given_lengths(self._given), f"{self.distance:.1e}"
        return existence_certificate(self._given, self._as_given.to_json(), self.orders, proof.record(), near)

    def rounded_sequence(self) -> Sequence:
        """The one whose lengths are the decimals `lengths`. Its own orders are lower."""
        self._require_proof()

        lengths = (Exact(Fraction(Decimal(length))) for length in self.lengths)
        return with_lengths(self._given, f"{self._given.name}, refined and rounded", lengths)

    def to_json(self) -> Json:
        given = self._as_given.to_json()
        return {
            **{key: given[key] for key in ("sequence", "pulse_count", "net_pauli", "noise", "weak_coupling", "times")},
            "status": self.status,
            "method": self.method,
            "reason": self.reason,
            "wanted": self.wanted,
            "within": float(self.within),
            "overall": overall_order(self.orders.values()),
            "orders": {error: entry.to_json() for error, entry in self.orders.items()},
            "witness_values": self._witness_values,
            "lengths": self.lengths or None,
            "closed_forms": self.closed_forms() if self.sequence else None,
            "pulses": self.pulses,
            "distance": self.distance,
            "notes": [*self._given.notes, *self._left_out(), *([] if self._evidence else [_MERGED])],
        }

    def closed_forms(self) -> list[str]:
        """The exact lengths as a file would hold them, where the `method` is "algebra"."""
        return list(map(repr, self.sequence.intervals)) if self.sequence else []

    def length_rows(self) -> list[list[str]]:
        forms = self.closed_forms()
        if not forms or max(map(len, forms)) > _LONGEST_FORM:
            return [["length", "pulse"], *map(list, zip(self.lengths, self.pulses))]
        return [["length", "pulse", "exactly"], *map(list, zip(self.lengths, self.pulses, forms))]

    def _left_out(self) -> list[str]:
        if self._given.is_plain:
            return []
        return ["Each pulse is taken as an instant Pauli at its centre. Signs and widths are not kept."]

    def _verdict(self) -> str:
        wanted = ", ".join(f"{error} {order}" for error, order in self.wanted.items())
        near = f"with these pulses and lengths within {at_least(self.within)} of the given ones"
        if self.status == "refuted":
            return f"Refuted: no sequence {near} has the orders {wanted}. {self.reason}\n{_MERGED}"
        if self.status == "undecided":
            return f"Undecided: whether a sequence {near} has the orders {wanted}. {self.reason}\n{_MERGED}"
        orders = brief(self.orders)
        if self._evidence is self._as_given:
            return f"Proved: as it is given, it has the orders {orders}. {self.reason or 'No length needs to move.'}"
        return (
            f"Proved by {self.method}: a sequence with these pulses and the orders {orders} exists.\n"
            f"No length of it is further than {self.distance:.1e} of the total time from the given one."
        )

    def _panels(self) -> list[Panel]:
        weak = [WEAK_COUPLING] if self.weak_coupling else []
        timing = self._given.timing
        reading = [timing.read_as] if timing and timing.read_as else []
        notes = [self._verdict(), *weak, *self._left_out(), *reading, *(NOTE + note for note in self._given.notes)]
        return [Panel(repr(self._given), self.length_rows() if self.lengths else [], notes)]

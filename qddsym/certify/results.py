"""The outcome of a proof of orders."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..coefficients.values import digits_are_cheap, exact_value, nonzero_digits
from ..pauli import Noise, label, parse_pauli, word_text
from ..sequences.sequence import Sequence
from ..support.display import NOTE, Tabular, json_text
from ..support.errors import InputError, quote
from ..support.limits import MAX_DEGREE, MAX_WORD_LENGTH, whole_number
from ..support.storage import write_atomically
from .certificate import certificate
from .existence import RootedLengths, existence_certificate, rooted_lengths
from .witness.finder import Witness

if TYPE_CHECKING:
    from .direct.prover import Evidence

WEAK_COUPLING = "Weak coupling: only words with one non-identity letter are counted."
_MOST_ROWS = 63
Request = int | str | Mapping[str, int]


@dataclass(frozen=True)
class Order:
    """The proved bounds on the order of one error type. `method` proved `lower`, and `witness` `upper`."""

    lower: int
    upper: int | None
    method: str
    witness: str | None

    @property
    def order(self) -> int | None:
        """The order, or None while the bounds differ."""
        return self.lower if self.lower == self.upper else None

    @property
    def status(self) -> str:
        return "undecided" if self.order is None else "proved"

    def reaches(self, order: int) -> bool:
        """Whether at least this order is proved."""
        return self.lower >= order

    def to_json(self) -> dict[str, Any]:
        entry = {"order": self.order, "status": self.status, "method": self.method, "witness": self.witness}
        return entry if self.order is not None else {**entry, "lower": self.lower, "upper": self.upper}

    def bounds_text(self) -> str:
        if self.order is not None:
            return str(self.order)
        return f"{self.lower} or more" if self.upper is None else f"{self.lower} to {self.upper}"


def brief(orders: Mapping[str, Order]) -> str:
    return ", ".join(f"{error} {entry.bounds_text()}" for error, entry in orders.items())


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
            f"Rounding in the file (up to {self.size:.0e} of the total time) can explain the witness of "
            f"{', '.join(self.explained)}.\nEffective orders past that rounding (numerical, not proved): {orders}"
        ) + ("\nTo prove that an exact sequence with them lies near this one, use: qddsym refine" * self.can_be_refined)

    def to_json(self) -> dict[str, Any]:
        return {
            c: {"order": n, "status": "numerical", "or_more": c in self.open_ended} for c, n in self.effective.items()
        }


class Orders(Tabular, Mapping[str, Order]):
    """The order of each error type of a sequence: result["Z"].order. `rounding` is a numerical remark."""

    sequence: Any
    rounding: RoundingRemark | None = None
    obstacle: str | None = None

    def __init__(
        self,
        sequence: Sequence,
        noise: Noise,
        weak: bool,
        lower: dict[int, int],
        methods: dict[int, str],
        witnesses: dict[int, Witness],
        evidence: Evidence | None,
    ) -> None:
        self.sequence, self.weak_coupling = sequence, weak
        self._noise, self._evidence = noise, evidence
        self._witnesses = {label(c, noise.qubits): witnesses[c] for c in lower if c in witnesses}
        self._orders: dict[str, Order] = {}
        for error, bound in lower.items():
            word = witnesses[error].word if error in witnesses else None
            upper, text = (len(word) - 1, word_text(word, noise.qubits)) if word else (None, None)
            if upper is not None and upper < bound:
                raise RuntimeError(f"internal error: {text} contradicts the lower bound {bound} for {sequence.name}")
            self._orders[label(error, noise.qubits)] = Order(bound, upper, methods[error], text)

    def __getitem__(self, error: str) -> Order:
        return self._orders[error]

    def __iter__(self) -> Iterator[str]:
        return iter(self._orders)

    def __len__(self) -> int:
        return len(self._orders)

    @property
    def proved(self) -> bool:
        return all(entry.status != "undecided" for entry in self.values())

    @property
    def certifiable(self) -> bool:
        return self.proved and not self.obstacle

    @property
    def overall(self) -> int | None:
        """The least order of any type, or None while that is undecided."""
        least = min(entry.lower for entry in self.values())
        return least if any(entry.order == least for entry in self.values()) else None

    @property
    def overall_status(self) -> str:
        return "undecided" if self.overall is None else "proved"

    def overall_text(self) -> str:
        return "undecided" if self.overall is None else str(self.overall)

    def witness_value(self, error: str, digits: int = 6) -> str:
        """The witness's coefficient to so many correct digits or, where those are too costly, its residue."""
        witness = self._witnesses[error]
        if not digits_are_cheap(self.sequence, witness.word):
            return f"{witness.residue} mod {witness.embedding.modulus}"
        return nonzero_digits(self.sequence, witness.word, digits)

    def _summary(self) -> dict[str, Any]:
        return self._common_summary(self._noise.labels())

    def _common_summary(self, letters: list[str]) -> dict[str, Any]:
        return {
            "noise": letters,
            "weak_coupling": self.weak_coupling,
            "times": self.sequence.timing and self.sequence.timing.to_json(),
            **({"span": self.sequence.span} if self.sequence.span else {}),
            "overall": self.overall,
            "orders": {error: entry.to_json() for error, entry in self.items()},
        }

    def to_json(self) -> dict[str, Any]:
        return {
            "sequence": self.sequence.name,
            "pulse_count": self.sequence.pulse_count,
            "net_pauli": self.sequence.net_pauli,
            **self._summary(),
            "witness_values": {error: self.witness_value(error) for error in self if self[error].witness},
            **({"effective_orders": self.rounding.to_json()} if self.rounding else {}),
            "notes": [*self.sequence.notes, *[" ".join(str(self.rounding).split())] * bool(self.rounding)],
        }

    def certificate(self) -> dict[str, Any]:
        """The certificate, as described in docs/reference/certificates.md."""
        if not self.proved:
            raise InputError("There is no certificate while an order is undecided.")
        if self.sequence.number_field:
            return existence_certificate(self.sequence, self._summary(), self, self.rooted_lengths().record(), None)
        return certificate(self.sequence, self._summary(), self._witnesses, self._evidence)

    def rooted_lengths(self, accuracy: Fraction = Fraction(1)) -> RootedLengths:
        """The lengths as polynomials in one root, on an interval where every witness is seen not to be 0."""
        values = (exact_value(self.sequence, witness.word) for witness in self._witnesses.values())
        return rooted_lengths(self.sequence, values, accuracy)

    def coq(self) -> str:
        """A Coq file that proves these orders by computation (docs/mathematics/short.md)."""
        from .coq import theorem_text

        return theorem_text(self, self._summary()["noise"])

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        write_atomically(path, json_text(self.certificate()))

    def title(self) -> str:
        return repr(self.sequence)

    def _rows(self, errors: Iterable[str]) -> list[list[str]]:
        rows = [["error", "order", "status", "method", "witness", "its coefficient"]]
        for error in errors:
            entry = self[error]
            value = self.witness_value(error) if entry.witness else "-"
            rows.append([error, entry.bounds_text(), entry.status, entry.method, entry.witness or "-", value])
        return rows

    def _summary_rows(self) -> list[list[str]]:
        """One example of each order, beside the number of types that have it."""
        alike: dict[tuple[int, str], list[str]] = {}
        for error, entry in self.items():
            alike.setdefault((entry.lower, entry.bounds_text()), []).append(error)
        groups = [alike[key] for key in sorted(alike)]
        header, *rows = self._rows(errors[0] for errors in groups)
        return [["types", "such as", *header[1:]], *([f"{len(errors):,}", *row] for errors, row in zip(groups, rows))]

    def _layout(self) -> tuple[str, list[list[str]], list[str]]:
        lines = [f"Overall order: {self.overall_text()}", *[str(self.rounding)] * bool(self.rounding)]
        if len(self) <= _MOST_ROWS:
            return self.title(), self._rows(self), lines + self.conditions()
        lines.append(f"The JSON has each of the {len(self):,} types.")
        return self.title(), self._summary_rows(), lines + self.conditions()

    def brief(self) -> str:
        """The orders on one line."""
        return brief(self)

    def conditions(self) -> list[str]:
        """What a reader must know about the words counted and the times assumed."""
        weak = [WEAK_COUPLING] * self.weak_coupling
        timing = [str(self.sequence.timing)] if self.sequence.timing else []
        return weak + timing + [NOTE + note for note in self.sequence.notes]


def parse_request(request: Request, noise: Noise, weak: bool = False) -> dict[str, int]:
    """Least orders for error types, from "X=3,Z=7", a mapping, or one number for every type."""
    types = [label(error, noise.qubits) for error in noise.types(weak)]
    example = f"Example: {types[0]}=3" + (f",{types[-1]}=7" if len(types) > 1 else "")
    pairs: list[tuple[str, object]]
    if isinstance(request, Mapping):
        pairs = list(request.items())
    elif re.fullmatch("[0-9]{1,9}", text := "".join(str(request).split())):
        pairs = [(error, int(text)) for error in types]
    elif re.fullmatch(r"\w+=[0-9]{1,9}(,\w+=[0-9]{1,9})*", text):
        pairs = [(name, int(order)) for name, order in re.findall(r"(\w+)=([0-9]+)", text)]
    else:
        raise InputError(f"{quote(request)} is not a list of orders. {example}")
    wanted: dict[str, int] = {}
    for name, order in pairs:
        if (error := label(parse_pauli(name, noise.qubits), noise.qubits)) not in types:
            raise InputError(f"{quote(name)} is not an error type under this noise. {example}")
        wanted[error] = max(wanted.get(error, 0), whole_number(order, "An order", 0, MAX_WORD_LENGTH - 1))
    if not wanted:
        raise InputError(f"No order is asked for. {example}")
    return wanted


def depth_for(wanted: Mapping[str, int], max_order: int | None) -> int | None:
    """The --max-order that settles every wanted order, as far as the limit allows."""
    if max_order is not None and not 0 <= max_order < MAX_DEGREE:
        return max_order  # The prover says what is wrong with it.
    return max([max_order or 0, *(min(order, MAX_DEGREE) - 1 for order in wanted.values())]) or max_order


def shortfalls(result: Orders, wanted: Mapping[str, int]) -> list[str]:
    """A line for each wanted order that a witness refutes."""
    return [
        f"{error} has order {entry.bounds_text()}, not {order}: "
        f"the {'word' if str(entry.witness).isascii() else 'term'} {entry.witness} "
        f"has the coefficient {result.witness_value(error)}."
        for error, order in wanted.items()
        if (entry := result[error]).upper is not None and entry.upper < order
    ]

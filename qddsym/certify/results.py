"""The outcome of a proof of orders."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..coefficients.values import digits_are_cheap, nonzero_digits
from ..pauli import Noise, label, parse_pauli, word_text
from ..sequences.sequence import Sequence
from ..support.display import NOTE, Tabular, json_text
from ..support.errors import InputError, quote
from ..support.limits import MAX_WORD_LENGTH, whole_number
from ..support.storage import write_atomically
from .certificate import certificate
from .witness.finder import Witness

if TYPE_CHECKING:
    from .direct.prover import Evidence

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

    def to_json(self) -> dict[str, Any]:
        entry = {"order": self.order, "status": self.status, "method": self.method, "witness": self.witness}
        return entry if self.order is not None else {**entry, "lower": self.lower, "upper": self.upper}

    def bounds_text(self) -> str:
        if self.order is not None:
            return str(self.order)
        return f"{self.lower} or more" if self.upper is None else f"{self.lower} to {self.upper}"


class Orders(Tabular, Mapping[str, Order]):
    """The order of each error type of a sequence: result["Z"].order."""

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
        self._orders = {}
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
        return all(entry.order is not None for entry in self.values())

    @property
    def overall(self) -> int | None:
        """The least order of any type, or None while that is undecided."""
        least = min(entry.lower for entry in self.values())
        return least if any(entry.order == least for entry in self.values()) else None

    def witness_value(self, error: str, digits: int = 6) -> str:
        """The witness's coefficient to so many correct digits or, where those are too costly, its residue."""
        witness = self._witnesses[error]
        if not digits_are_cheap(self.sequence, witness.word):
            return f"{witness.residue} mod {witness.embedding.modulus}"
        return nonzero_digits(self.sequence, witness.word, digits)

    def _summary(self) -> dict[str, Any]:
        return {
            "noise": self._noise.labels(),
            "weak_coupling": self.weak_coupling,
            "times": self.sequence.timing and self.sequence.timing.to_json(),
            "overall": self.overall,
            "orders": {error: entry.to_json() for error, entry in self.items()},
        }

    def to_json(self) -> dict[str, Any]:
        return {
            "sequence": self.sequence.name,
            "pulse_count": self.sequence.pulse_count,
            "net_pauli": self.sequence.net_pauli,
            **self._summary(),
            "witness_values": {error: self.witness_value(error) for error in self._witnesses},
            "notes": list(self.sequence.notes),
        }

    def certificate(self) -> dict[str, Any]:
        """The certificate, as described in docs/reference/certificates.md."""
        if not self.proved:
            raise InputError("There is no certificate while an order is undecided.")
        return certificate(self.sequence, self._summary(), self._witnesses, self._evidence)

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        write_atomically(path, json_text(self.certificate()))

    def _layout(self) -> tuple[str, list[list[str]], list[str]]:
        rows = [["error", "order", "status", "method", "witness", "its coefficient"]]
        for error, entry in self.items():
            value = self.witness_value(error) if entry.witness else "-"
            rows.append([error, entry.bounds_text(), entry.status, entry.method, entry.witness or "-", value])
        overall = f"Overall order: {'undecided' if self.overall is None else self.overall}"
        return repr(self.sequence), rows, [overall, *self.conditions()]

    def brief(self) -> str:
        """The orders on one line."""
        return ", ".join(f"{error} {entry.bounds_text()}" for error, entry in self.items())

    def conditions(self) -> list[str]:
        """What a reader must know about the words counted and the times assumed."""
        weak = ["Weak coupling: only words with one non-identity letter are counted."] * self.weak_coupling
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


def shortfalls(result: Orders, wanted: Mapping[str, int]) -> list[str]:
    """A line for each wanted order that a witness refutes."""
    return [
        f"{error} has order {entry.bounds_text()}, not {order}: "
        f"the word {entry.witness} has the coefficient {result.witness_value(error)}."
        for error, order in wanted.items()
        if (entry := result[error]).upper is not None and entry.upper < order
    ]

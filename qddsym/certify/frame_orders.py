"""The orders of ideal Pauli pulses against a bath."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from ..coefficients.values import digits_are_cheap, exact_value, nonzero_digits
from ..pauli import Noise, label, word_text
from ..sequences.sequence import Sequence
from ..support.display import Json
from ..support.errors import InputError
from ..support.panels import Panel
from ..support.result import Rows
from .certificate import certificate
from .existence import RootedLengths, existence_certificate, rooted_lengths
from .order import Order
from .results import Orders
from .witness.finder import Witness

if TYPE_CHECKING:
    from .direct.prover import Evidence

_MOST_ROWS = 63


def _bounds(sequence: Sequence, lower: int, method: str, witness: Witness | None) -> Order:
    if witness is None:
        return Order(lower, None, method, None)
    word = word_text(witness.word, sequence.qubits)
    if len(witness.word) <= lower:
        raise RuntimeError(f"internal error: {word} contradicts the lower bound {lower} for {sequence.name}")
    return Order(lower, len(witness.word) - 1, method, word)


class FrameOrders(Orders):
    """The orders that follow from a sequence's toggling frames."""

    sequence: Sequence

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
        entries = {label(c, noise.qubits): _bounds(sequence, lower[c], methods[c], witnesses.get(c)) for c in lower}
        super().__init__(sequence, noise.labels(), weak, entries)
        self._evidence = evidence
        self._witnesses = {label(c, noise.qubits): witnesses[c] for c in lower if c in witnesses}

    def witness_value(self, error: str, digits: int = 6) -> str:
        """The witness's coefficient to so many correct digits or, where those are too costly, its residue."""
        witness = self._witnesses[error]
        if not digits_are_cheap(self.sequence, witness.word):
            return f"{witness.residue} mod {witness.embedding.modulus}"
        return nonzero_digits(self.sequence, witness.word, digits)

    def certificate(self) -> Json:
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

        return theorem_text(self)

    def _rows(self, errors: Iterable[str]) -> Rows:
        rows = [["error", "order", "status", "method", "witness", "its coefficient"]]
        for error in errors:
            entry = self[error]
            value = self.witness_value(error) if entry.witness else "-"
            rows.append([error, entry.bounds_text(), entry.status, entry.method, entry.witness or "-", value])
        return rows

    def _summary_rows(self) -> Rows:
        """One example of each order, beside the number of types that have it."""
        alike: dict[tuple[int, str], list[str]] = {}
        for error, entry in self.items():
            alike.setdefault((entry.lower, entry.bounds_text()), []).append(error)
        groups = [alike[key] for key in sorted(alike)]
        header, *rows = self._rows(errors[0] for errors in groups)
        return [["types", "such as", *header[1:]], *([f"{len(errors):,}", *row] for errors, row in zip(groups, rows))]

    def _csv_lines(self) -> Rows:
        return self._rows(self)

    def _panels(self) -> list[Panel]:
        lines = [f"Overall order: {self.overall_text()}"]
        if self.rounding:
            lines.append(str(self.rounding))
        if len(self) <= _MOST_ROWS:
            return [Panel(self.title(), self._rows(self), lines + self.conditions())]
        lines.append(f"The JSON has each of the {len(self):,} types.")
        return [Panel(self.title(), self._summary_rows(), lines + self.conditions())]

"""A sequence of Pauli pulses whose lengths are polynomials in symbols."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from operator import xor
from typing import TYPE_CHECKING, Any

from ..arithmetic.exact import Exact
from ..arithmetic.polynomials import PI, Polynomial, number_from
from ..pauli import label
from ..support.errors import InputError, first_few, located, quote
from ..support.limits import MAX_PULSES, whole_number
from ..support.spelling import advice
from .program import Timing
from .sequence import Sequence, from_steps

if TYPE_CHECKING:
    from sympy import Expr, Symbol


@dataclass(frozen=True, repr=False)
class SymbolicSequence:
    """Free intervals whose lengths hold symbols, with ideal Pauli pulses between them.

    `coefficient`, `magnus` and `solve` take it. As for any sequence, their answers are for the lengths divided by
    their sum. `subs` puts numbers in.
    """

    name: str = field(compare=False)
    qubits: int
    lengths: tuple[Polynomial, ...]
    frame_bits: tuple[int, ...]
    net: int
    own_symbols: Mapping[str, Any] = field(default_factory=dict, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    timing: Timing | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"{self.name} ({len(self.lengths):,} intervals in {', '.join(self.names)}, net Pauli {self.net_pauli})"

    @cached_property
    def names(self) -> list[str]:
        """Those of its symbols, in alphabetical order."""
        return sorted({name for length in self.lengths for name in length.names})

    @cached_property
    def total(self) -> Polynomial:
        return Polynomial.of(term for length in self.lengths for term in length.terms)

    @property
    def net_pauli(self) -> str:
        return label(self.net, self.qubits)

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        """As sympy's symbols: the user's own, where the lengths came from sympy."""
        from sympy import Symbol

        return tuple(self.own_symbols.get(name, Symbol(name)) for name in self.names)

    @property
    def intervals(self) -> tuple[Expr, ...]:
        """The lengths as they were given."""
        symbols = dict(zip(self.names, self.symbols))
        return tuple(length.sympy(symbols) for length in self.lengths)

    def subs(self, values: Mapping[Any, Any]) -> Sequence | SymbolicSequence:
        """With these exact numbers for symbols, or for their names. It is a `Sequence` once no symbol is left."""
        numbers: dict[str, Exact] = {}
        for symbol, value in values.items():
            if str(symbol) not in self.names:
                raise InputError(f"{self.name} has no symbol {quote(symbol)}. It has {', '.join(self.names)}.")
            with located(f"The value of {symbol}"):
                numbers[str(symbol)] = number_from(value)
        opening, *pulses = (a ^ b for a, b in pairwise((0, *self.frame_bits, self.net)))
        lengths = [length.at(numbers) for length in self.lengths]
        return from_polynomials(self.name, self.qubits, lengths, pulses, opening, self.own_symbols)

    def read_as(self) -> str:
        """Its first few gaps and pulses, and the total."""
        symbols, after = dict(zip(self.names, self.symbols)), (*self.frame_bits[1:], self.net)
        steps = [label(self.frame_bits[0], self.qubits)] if self.frame_bits[0] else []
        for length, frame, following in zip(self.lengths[:5], self.frame_bits, after):
            steps += [f"gap {length.sympy(symbols)}", label(frame ^ following, self.qubits)]
        return f"Read as {first_few(steps, 9)}: a total of {self.total.sympy(symbols)}."

    def refusal(self) -> InputError:
        """For the commands that need numbers."""
        example = advice(f"--symbols {self.names[0]}=1/8", f'sequence.subs({{"{self.names[0]}": Fraction(1, 8)}})')
        return InputError(
            f"The lengths of {self.name} hold symbols ({first_few(self.names, 6)}), which only "
            f"{advice('coeff', 'coefficient')}, magnus and solve take. Put numbers in, as with {example}."
        )


def from_polynomials(
    name: str,
    qubits: int,
    lengths: Iterable[Polynomial],
    pulses: Iterable[int],
    opening: int = 0,
    own_symbols: Mapping[str, Any] | None = None,
) -> Sequence | SymbolicSequence:
    """After the opening pulse, each length and then its pulse. Intervals of length 0 are left out."""
    *frames, net = accumulate(pulses, xor, initial=opening)
    kept = []
    for number, (length, frame) in enumerate(zip(lengths, frames, strict=True), 1):
        with located(f"{name}, interval {number}"):
            _check_length(length)
        if length:
            kept.append((length, frame))
    if not kept:
        raise InputError(f"{name}: the sequence takes no time.")
    polynomials, frame_bits = zip(*kept)
    if not any(length.names for length in polynomials):
        steps = (a ^ b for a, b in pairwise((*frame_bits, net)))
        return from_steps(name, qubits, (length.number() for length in polynomials), steps, frame_bits[0])
    whole_number(len(kept), "The number of intervals in a sequence with symbols", 1, MAX_PULSES)
    sequence = SymbolicSequence(name, qubits, polynomials, frame_bits, net, dict(own_symbols or {}))
    if not sequence.total or (not sequence.total.names and sequence.total.number() < 0):
        raise InputError(f"{name}: the lengths do not add up to a positive time.")
    return sequence


def _check_length(length: Polynomial) -> None:
    if PI in length.names:
        raise InputError("a length cannot hold pi, except inside sin or cos.")
    if any(power < 0 for powers, _ in length.terms for _, power in powers):
        raise InputError("a length must be a polynomial, so it cannot divide by a symbol.")
    if not length.names and length.number() < 0:
        raise InputError(f"the length {length.number()} is negative.")

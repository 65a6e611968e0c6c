"""The norms of the bath's operators and the total time, as the user gave them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ..arithmetic.balls import ends, precision, rational_ball
from ..formats.clock import positive_time
from ..pauli import Noise, label, named_values, parse_pauli
from ..quantities.rates import to_rate
from ..quantities.times import SECONDS, split_unit
from ..sequences.sequence import Sequence
from ..support.errors import InputError, located, quote
from ..support.spelling import option

_BITS = 100
_SMALLEST, _LARGEST = Fraction(1, 10**100), Fraction(10**9)
Strengths = dict[int, Fraction]
"""J_λ = ‖B_λ‖·T for each letter, with the bath's own under 0."""


class Norm(NamedTuple):
    """As a Rate. One that is not per second is for each unit of the duration."""

    value: Fraction
    counts_turns: bool
    is_per_second: bool


class Duration(NamedTuple):
    value: Fraction
    unit: str | None

    def __str__(self) -> str:
        return f"{float(self.value):.12g}{self.unit or ''}"


def _norm_of(given: object) -> Norm:
    value, counts_turns, is_per_second = to_rate(given)
    if value < 0:
        raise InputError(f"{quote(given)} is negative, and a norm cannot be.")
    return Norm(value.approximation(_BITS), counts_turns, is_per_second)


def _by_letter(coupling: object, qubits: int) -> dict[int, Norm] | None:
    """None if one value stands for all the letters."""
    if (pairs := named_values(coupling)) is None:
        return None
    norms = {parse_pauli(name, qubits): _norm_of(value) for name, value in pairs}
    if not norms or 0 in norms or len(norms) < len(pairs):
        raise InputError(f"name each Pauli once, and give the identity's norm as {option('bath_norm')}.")
    return norms


def _norms_of(
    coupling: object, bath_norm: object, letters: str | Iterable[str] | None, qubits: int
) -> tuple[Noise, dict[int, Norm]]:
    """A list of couplings also says which letters there are."""
    with located(option("coupling")):
        norms = _by_letter(coupling, qubits)
    named = None if norms is None else [label(letter, qubits) for letter in norms]
    noise = Noise.parse(named if letters is None else letters, qubits)
    with located(option("coupling")):
        if norms is None:
            norms = dict.fromkeys(noise.letters[1:], _norm_of(coupling))
        elif norms.keys() != set(noise.letters[1:]):
            raise InputError(f"it must name just the letters of {option('noise')}: {', '.join(noise.labels())}.")
    with located(option("bath_norm")):
        return noise, {0: _norm_of(bath_norm), **norms}


@dataclass(frozen=True)
class Setting:
    """`step` is that of the clock, as the user wrote it."""

    noise: Noise
    norms: dict[int, Norm]
    duration: Duration
    step: object

    def _product(self, norm: Norm) -> tuple[Fraction, Fraction]:
        """An enclosure of the norm times the duration, in radians."""
        if norm.is_per_second and self.duration.unit not in SECONDS:
            raise InputError(f"A frequency needs a total time with a unit. Example: {option('duration', '2us')}")
        with precision(_BITS - 10):  # The ball also holds an irrational value that the fractions stand for.
            product = rational_ball(norm.value * self.duration.value) * arb(1, 2.0 ** (10 - _BITS))
            if norm.counts_turns:
                product *= 2 * arb.pi()
            if norm.is_per_second:
                product *= rational_ball(Fraction(SECONDS[str(self.duration.unit)]))
            low, high = ends(product)
        if high and (high < _SMALLEST or low > _LARGEST):
            raise InputError("Each norm times the duration must be 0, or from 1e-100 to 1e9 radians.")
        return low, high

    def strengths(self) -> tuple[Strengths, Strengths]:
        """Rounded down, for a bath that must be allowed, and rounded up, for a bound."""
        products = {norm: self._product(norm) for norm in set(self.norms.values())}
        low, high = ({letter: products[norm][side] for letter, norm in self.norms.items()} for side in (0, 1))
        return low, high

    def strengths_by_name(self) -> dict[str, float]:
        return {label(letter, self.noise.qubits): float(size) for letter, size in self.strengths()[1].items()}

    def sentence(self) -> str:
        """How the numbers were read."""
        kinds = {
            norm.is_per_second for norm in self.norms.values() if norm.value and norm.counts_turns == norm.is_per_second
        }
        readings = {
            True: "frequencies are multiplied by 2π",
            False: f"plain numbers are in radians per {self.duration.unit or 'unit of time'}",
        }
        (_, bath), *others = self.strengths_by_name().items()
        couplings = {name: f"{size:.4g}" for name, size in others}
        listed = ", ".join(f"{name} {value}" for name, value in couplings.items())
        if len(couplings) > 1 and len(distinct := set(couplings.values())) == 1:
            listed = f"{distinct.pop()} for each of {', '.join(couplings) if len(couplings) < 8 else 'the Paulis'}"
        how = "".join(f"; {readings[kind]}" for kind in sorted(kinds))
        return f"Duration {self.duration}{how}. Norm times duration: coupling {listed}; bath {bath:.4g}."


def setting_of(
    sequence: Sequence,
    coupling: object,
    bath_norm: object,
    duration: object,
    step: object,
    letters: str | Iterable[str] | None,
) -> Setting:
    """Raises InputError at once for anything that could not be used later."""
    noise, norms = _norms_of(coupling, bath_norm, letters, sequence.qubits)
    total, written = Duration(Fraction(1), None), None if sequence.spec else sequence.written
    if duration is not None:
        total = Duration(positive_time(duration, option("duration")).approximation(_BITS), split_unit(duration)[1])
    elif written and (step is not None or any(norm.is_per_second for norm in norms.values())):
        total = Duration(written.duration.approximation(_BITS), written.unit)
    elif step is not None and split_unit(step)[1]:
        raise InputError(f"A clock step needs the total time too. Example: {option('duration', '2us')}")
    if not _SMALLEST <= total.value <= 1 / _SMALLEST:
        raise InputError("The duration must be from 1e-100 to 1e100, in its own unit.")
    setting = Setting(noise, norms, total, step)
    setting.strengths()
    return setting

"""From a sequence and a setting to the enclosures of its worst case."""

from __future__ import annotations

from fractions import Fraction
from math import ulp

from ..certify.prover import prove_orders
from ..formats import clock
from ..pauli import Noise, label, parse_pauli
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..support.errors import InputError, LimitError
from ..support.rounding import rounded_down, rounded_up
from ..support.spelling import option
from ..support.tasks import Progress, Watch
from .baths import ALL_TYPES
from .reaching import MOST_INTERVALS, MOST_QUBITS, Reached, reached_errors
from .results import Bound, Enclosure
from .setting import Setting
from .upper import Upper, train_of, upper_bounds

USUAL_SECONDS, _LEAST_FOR_THE_ORDERS = 2.5, 0.5
_SUMMING, _SEARCHING = 6e7, 8e6
"""The work that is planned for each second. It does not depend on the machine, so that results do not."""
_MOST_TYPES = 255
_DIGITS, _MARGIN = 6, Fraction(1, 10**12)


def require_paulis(loaded: Sequence | Program) -> Sequence:
    if not isinstance(loaded, Sequence):
        raise InputError(
            f"A bound needs instant Pauli pulses with free time between them, and {loaded.name} has others."
        )
    return loaded


def _above(size: Fraction) -> float:
    """Even the float itself, which only comes near its decimal, is not below the size."""
    return min(1.0, max(float(rounded_up(size * (1 + _MARGIN), _DIGITS)), ulp(0.0))) if size else 0.0


def _below(size: Fraction) -> float:
    return float(rounded_down(size * (1 - _MARGIN), _DIGITS)) if size > Fraction(1, 10**300) else 0.0


def _enclosure(upper: Fraction, alone: Fraction, order: int | None, reached: Reached | None, qubits: int) -> Enclosure:
    bath = None if reached is None else {label(letter, qubits): matrix for letter, matrix in reached.bath.items()}
    return Enclosure(_above(upper), _below(reached.size) if reached else 0.0, _above(alone), order, bath)


def _on_the_clock(ideal: Sequence, setting: Setting) -> Sequence:
    if setting.step is None:
        return ideal
    return require_paulis(clock.on_clock(ideal, clock.tick_count(setting.step, str(setting.duration))))


def enclose(ideal: Sequence, setting: Setting, seconds: float, has_deadline: bool, progress: Progress | None) -> Bound:
    """The work is planned for so many `seconds`. With a deadline, it also stops when they are over."""
    sequence, (low, high), qubits = _on_the_clock(ideal, setting), setting.strengths(), ideal.qubits
    noise = Noise(qubits, tuple(letter for letter in setting.noise.letters if high[letter] or not letter))
    if len(noise.group) - 1 > _MOST_TYPES:
        raise LimitError(f"A bound takes at most {_MOST_TYPES} error types. Restrict the {option('noise')}.")
    orders, upper, reached, notes = dict[int, int](), Upper({}, {}, 0), dict[int, Reached](), []
    if len(noise.letters) > 1:
        watch = Watch(progress, seconds if has_deadline else None)
        proved = prove_orders(sequence, noise, budget=max(_LEAST_FOR_THE_ORDERS, seconds / 2), progress=progress)
        orders = {parse_pauli(error): entry.lower for error, entry in proved.items()}
        train = train_of(sequence)
        upper = upper_bounds(sequence, train, noise, high, orders, _SUMMING * seconds, watch)
        reached = reached_errors(sequence, train, noise, low, upper.errors, orders, _SEARCHING * seconds, watch)
        if not proved.proved:
            notes.append(f"Some orders are only lower bounds. A larger {option('budget')} may prove more.")
        if not reached:
            notes.append(f"No bath is searched for on more than {MOST_QUBITS} qubits or {MOST_INTERVALS:,} intervals.")
    if ideal.written and any(pulse.width for pulse in ideal.written.pulses):
        notes.append("The pulses have widths, but are taken to be instant, at their centres. The bound is for that.")
    errors = {
        label(error, qubits): _enclosure(
            upper.errors.get(error, Fraction(0)),
            upper.from_orders.get(error, Fraction(0)),
            orders.get(error),
            reached.get(error),
            qubits,
        )
        for error in setting.noise.types()
    }
    best, alone = (sum((size * size for size in own.values()), Fraction(0)) for own in upper[:2])
    infidelity = _enclosure(best, alone, min(orders.values(), default=None), reached.get(ALL_TYPES), qubits)
    return Bound(sequence, errors, infidelity, upper.words, notes, ideal, setting)

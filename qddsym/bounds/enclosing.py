"""From a sequence and a setting to the enclosures of its worst case."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from math import inf, nextafter

from ..certify.prover import prove_orders
from ..formats import clock
from ..formats.recognition import recognise
from ..formats.schedule import Schedule
from ..pauli import Noise, label, parse_pauli
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..support.errors import InputError, LimitError
from ..support.rounding import at_most, rounded_down, rounded_up
from ..support.spelling import option
from ..support.tasks import Progress, Watch
from .baths import ALL_TYPES
from .reaching import MOST_INTERVALS, MOST_QUBITS, Reached, reached_errors
from .results import Bound, Enclosure
from .setting import Setting
from .upper import Upper, upper_bounds

USUAL_SECONDS = 2.5
_LEAST_FOR_THE_ORDERS = 0.5  # In seconds, whatever the budget.
_SUMMING, _SEARCHING = 6e7, 8e6
"""The work that is planned for each second. It does not depend on the machine, so that results do not."""
_MOST_TYPES = 255
_SHARE_FOR_IDEAL_TIMES = 0.25
_DIGITS, _MARGIN = 6, Fraction(1, 10**12)


def require_paulis(loaded: Sequence | Program) -> Sequence:
    if not isinstance(loaded, Sequence):
        raise InputError(
            f"A bound needs instant Pauli pulses with free time between them, and {loaded.name} has others."
        )
    return loaded


def _above(size: Fraction) -> float:
    """Neither the float nor its shortest decimal is below the size, even among subnormal floats."""
    above = float(rounded_up(min(size, Fraction(1)) * (1 + _MARGIN), _DIGITS))
    while min(Fraction(above), Fraction(repr(above))) < min(size, Fraction(1)):
        above = nextafter(above, inf)
    return min(1.0, above)


def _below(size: Fraction) -> float:
    return float(rounded_down(size * (1 - _MARGIN), _DIGITS)) if size > Fraction(1, 10**300) else 0.0


def _enclosure(upper: Fraction, alone: Fraction, order: int | None, reached: Reached | None, qubits: int) -> Enclosure:
    bath = None if reached is None else {label(letter, qubits): matrix for letter, matrix in reached.bath.items()}
    return Enclosure(_above(upper), _below(reached.size) if reached else 0.0, _above(alone), order, bath)


def _on_the_clock(ideal: Sequence, setting: Setting) -> Sequence:
    if setting.step is None:
        return ideal
    return require_paulis(clock.on_clock(ideal, clock.tick_count(setting.step, str(setting.duration))))


def as_written(sequence: Sequence) -> Sequence:
    """With the times of its source, where ideal ones were assumed for its orders."""
    if not (sequence.written and sequence.timing and sequence.timing.assumed):
        return sequence
    program = sequence.written
    schedule = Schedule(sequence.name, sequence.qubits, program.duration, list(program.pulses), unit=program.unit)
    written = require_paulis(recognise(schedule, exact=True))
    near = sequence.timing
    timing = replace(near, assumed=None, deviation=0.0, near_miss=near.assumed, near_miss_distance=near.deviation)
    return replace(written, timing=timing, notes=sequence.notes, written=program)


class _Job:
    """The work is planned for so many `seconds`. With a deadline, it also stops when they are over."""

    def __init__(self, setting: Setting, seconds: float, has_deadline: bool, progress: Progress | None) -> None:
        self.low, self.high = setting.strengths()
        letters = tuple(letter for letter in setting.noise.letters if self.high[letter] or not letter)
        self.noise, self.seconds, self.progress = Noise(setting.noise.qubits, letters), seconds, progress
        if len(self.noise.group) - 1 > _MOST_TYPES:
            raise LimitError(f"A bound takes at most {_MOST_TYPES} error types. Restrict the {option('noise')}.")
        self.watch = Watch(progress, seconds if has_deadline else None)

    def upper(self, sequence: Sequence, share: float = 1) -> tuple[Upper, dict[int, int], bool]:
        """With the proved lower bounds on the orders, and whether those are the orders."""
        budget = max(_LEAST_FOR_THE_ORDERS, share * self.seconds / 2)
        proved = prove_orders(sequence, self.noise, budget=budget, progress=self.progress)
        orders = {parse_pauli(error): entry.lower for error, entry in proved.items()}
        work = _SUMMING * self.seconds * share
        return upper_bounds(sequence, self.noise, self.high, orders, work, self.watch), orders, proved.proved

    def reached(self, sequence: Sequence, upper: Upper, orders: dict[int, int]) -> dict[int, Reached]:
        work = _SEARCHING * self.seconds
        return reached_errors(sequence, self.noise, self.low, upper.errors, orders, work, self.watch)

    def ideal_note(self, ideal: Sequence) -> str:
        largest = max(self.upper(ideal, _SHARE_FOR_IDEAL_TIMES)[0].errors.values())
        return f"At the ideal times that these are near, no type would exceed {at_most(_above(largest), 3)}."


def enclose(ideal: Sequence, setting: Setting, seconds: float, has_deadline: bool, progress: Progress | None) -> Bound:
    written, job, qubits = as_written(ideal), _Job(setting, seconds, has_deadline, progress), ideal.qubits
    sequence = _on_the_clock(written, setting)
    orders, upper, reached, notes = dict[int, int](), Upper({}, {}, 0), dict[int, Reached](), []
    if len(job.noise.letters) > 1:
        upper, orders, are_proved = job.upper(sequence)
        if written is not ideal and setting.step is None:
            notes.append(job.ideal_note(ideal))
        if not are_proved:
            notes.append(f"Some orders are only lower bounds. A larger {option('budget')} may prove more.")
        if not (reached := job.reached(sequence, upper, orders)):
            notes.append(
                f"No bath was searched for. That needs at most {MOST_QUBITS} qubits and {MOST_INTERVALS:,} intervals, "
                f"and a {option('budget')} that suffices to check one."
            )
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
    return Bound(sequence, errors, infidelity, upper.words, notes, written, setting)

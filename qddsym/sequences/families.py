"""The named families of sequences."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from math import prod

from ..arithmetic.exact import Exact, from_cosines
from ..pauli import X, Y, Z, label, parse_pauli
from ..support.errors import InputError, LimitError
from ..support.limits import MAX_INTERVALS, MAX_LEVEL_ORDER, MAX_LEVELS, MAX_QUBITS, whole_number
from .sequence import Layer, Level, Sequence, from_steps


@lru_cache(maxsize=1024)
def uhrig_lengths(order: int) -> tuple[Exact, ...]:
    """s_j = (cos θ_{j-1} - cos θ_j)/2 with θ_j = jπ/(N+1), for j = 1 … N+1."""
    half = Fraction(1, 2)
    rising = [
        from_cosines({Fraction(j, order + 1): half, Fraction(j + 1, order + 1): -half}) for j in range(order // 2 + 1)
    ]
    return tuple(rising[min(j, order - j)] for j in range(order + 1))


@lru_cache(maxsize=1024)
def _uhrig_layer(level: Level) -> Layer:
    """The lengths rise to the middle, and then fall as they rose."""
    order, places = level.order, range(level.order + 1)
    slots, frames = tuple(min(j, order - j) for j in places), tuple(level.pulse * (j % 2) for j in places)
    return Layer(uhrig_lengths(order)[: order // 2 + 1], slots, frames)


def levels_spec(levels: Iterable[Level], qubits: int) -> str:
    """The most familiar spec for these levels."""
    levels = list(levels)
    orders = ",".join(str(level.order) for level in levels)
    pulses = [level.pulse for level in levels]
    if qubits == 1 and pulses == [X]:
        return f"udd:{orders}"
    if len(levels) == 2 * qubits and pulses == _nudd_pulses(len(levels)):
        return f"qdd:{orders}" if qubits == 1 else f"nudd:{orders}"
    return "nested:" + ",".join(f"{label(level.pulse, qubits)}{level.order}" for level in levels)


def from_levels(levels: Iterable[Level], qubits: int, spec: str | None = None) -> Sequence:
    """The nested Uhrig sequence with these levels, innermost first."""
    checked = tuple(
        Level(level.pulse, whole_number(level.order, "The order of a level", 0, MAX_LEVEL_ORDER)) for level in levels
    )
    whole_number(len(checked), "The number of levels", 1, MAX_LEVELS)
    whole_number(qubits, "The number of qubits", 1, MAX_QUBITS)
    if not all(level.pulse for level in checked):
        raise InputError("The pulse of a level cannot be the identity.")
    if (intervals := prod(level.order + 1 for level in checked)) > MAX_INTERVALS:
        raise LimitError(f"The sequence has {intervals:,} intervals; the limit is {MAX_INTERVALS:,}.")
    spec = spec or levels_spec(checked, qubits)
    # Each level of odd order ends with a closing pulse, so all the pulses multiply to the identity.
    return Sequence(spec, qubits, tuple(map(_uhrig_layer, checked)), 0, checked, spec)


def nested(*levels: tuple[str, int]) -> Sequence:
    """Uhrig levels (pulse, order), innermost first: nested(("Z", 3), ("X", 4))."""
    whole_number(len(levels), "The number of levels", 1, MAX_LEVELS)
    if not all(isinstance(level, tuple | list) and len(level) == 2 for level in levels):
        raise InputError('Each level is a pulse and an order, as in nested(("Z", 3), ("X", 4)).')
    qubits = len(str(levels[0][0]).strip())
    parsed = [Level(parse_pauli(pulse, qubits), order) for pulse, order in levels]
    spec = "nested:" + ",".join(f"{label(level.pulse, qubits)}{level.order}" for level in parsed)
    return from_levels(parsed, qubits, spec)


def udd(order: int) -> Sequence:
    """Uhrig's sequence of X pulses at the times sin²(jπ/(2N+2))."""
    return from_levels([Level(X, order)], 1)


def qdd(inner: int, outer: int) -> Sequence:
    """The quadratic sequence: a Z level of order N1 inside an X level of order N2."""
    return from_levels([Level(Z, inner), Level(X, outer)], 1)


def _nudd_pulses(count: int) -> list[int]:
    return [(X if i % 2 else Z) << 2 * (i // 2) for i in range(count)]


def nudd(*orders: int) -> Sequence:
    """Levels Z then X on qubit 0, Z then X on qubit 1, and so on."""
    count = whole_number(len(orders), "The number of levels", 1, MAX_LEVELS)
    spec = "nudd:" + ",".join(map(str, orders))
    return from_levels(map(Level, _nudd_pulses(count), orders), (count + 1) // 2, spec)


def cdd(depth: int) -> Sequence:
    """Concatenated decoupling: the levels Z1, X1, `depth` times."""
    depth = whole_number(depth, "The depth of cdd", 1, (MAX_INTERVALS.bit_length() - 1) // 2)
    return from_levels([Level(Z, 1), Level(X, 1)] * depth, 1, f"cdd:{depth}")


def _named(spec: str, ticks: list[int], pulses: list[int]) -> Sequence:
    lengths = {tick: Exact(tick) for tick in set(ticks)}
    return replace(from_steps(spec, 1, map(lengths.__getitem__, ticks), pulses), spec=spec)


def balanced(spec: str, pulses: list[int]) -> Sequence:
    """These pulses with equal gaps, halved at both ends."""
    return _named(spec, [1] + [2] * (len(pulses) - 1) + [1], [*pulses, 0])


def cpmg(count: int) -> Sequence:
    """Y pulses with equal gaps, halved at both ends."""
    count = whole_number(count, "The number of cpmg pulses", 1, MAX_INTERVALS - 1)
    return balanced(f"cpmg:{count}", [Y] * count)


def carr_purcell(count: int) -> Sequence:
    """X pulses with equal gaps, halved at both ends."""
    count = whole_number(count, "The number of cp pulses", 1, MAX_INTERVALS - 1)
    return balanced(f"cp:{count}", [X] * count)


def eulerian(times: int = 1) -> Sequence:
    """Viola and Knill's Eulerian cycle, slots:XYXYYXYX, so many times over."""
    times = whole_number(times, "The number of repetitions", 1, MAX_INTERVALS // 8)
    return _named("edd" + f"-{times}" * (times > 1), [1] * 8 * times, [X, Y, X, Y, Y, X, Y, X] * times)


def xy4() -> Sequence:
    """XYXY with equal gaps, halved at both ends."""
    return balanced("xy4", [X, Y, X, Y])


def xy8() -> Sequence:
    """XYXYYXYX with equal gaps, halved at both ends."""
    return balanced("xy8", [X, Y, X, Y, Y, X, Y, X])


def walsh(index: int) -> Sequence:
    """X pulses at the sign changes of the Walsh function with this Paley index."""
    index = whole_number(index, "The Walsh index", 0, MAX_INTERVALS - 1)
    mask = int(f"{index:b}"[::-1], 2)
    signs = ((slot & mask).bit_count() % 2 for slot in range(2 ** index.bit_length()))
    ticks = [len(list(run)) for _, run in groupby(signs)]
    return _named(f"walsh:{index}", ticks, [X] * (len(ticks) - 1) + [0])


def slots(pulses: str) -> Sequence:
    """For each letter, one equal free interval and then that pulse. I is no pulse."""
    whole_number(len(pulses), "The number of slots", 1, MAX_INTERVALS)
    paulis = {letter: parse_pauli(letter) for letter in sorted(set(pulses))}
    spec = "slots:" + pulses.upper().replace("0", "I")
    return _named(spec, [1] * len(pulses), [paulis[letter] for letter in pulses])

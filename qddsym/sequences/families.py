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
    """Make Uhrig sequences that are nested in each other.

    Args:
        *levels: Each is a Pauli and an order. The innermost comes first.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.nested(("Z", 1), ("X", 1)).frames
        ('I', 'Z', 'X', 'Y')
    """
    whole_number(len(levels), "The number of levels", 1, MAX_LEVELS)
    if not all(isinstance(level, tuple | list) and len(level) == 2 for level in levels):
        raise InputError('Each level is a pulse and an order, as in nested(("Z", 3), ("X", 4)).')
    qubits = len(str(levels[0][0]).strip())
    parsed = [Level(parse_pauli(pulse, qubits), order) for pulse, order in levels]
    spec = "nested:" + ",".join(f"{label(level.pulse, qubits)}{level.order}" for level in parsed)
    return from_levels(parsed, qubits, spec)


def udd(order: int) -> Sequence:
    """Make Uhrig's sequence, with X pulses at the times sin²(jπ/(2N+2)) for j = 1 … N.

    Args:
        order: N. If it is odd, one more X closes the sequence.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.udd(2).times
        (1/4, 3/4)
    """
    return from_levels([Level(X, order)], 1)


def qdd(inner: int, outer: int) -> Sequence:
    """Make the quadratic sequence: an Uhrig sequence of Z pulses in each interval of one of X pulses.

    Args:
        inner: N1, the order of the Z level.
        outer: N2, the order of the X level.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.qdd(3, 8).pulse_count
        36
    """
    return from_levels([Level(Z, inner), Level(X, outer)], 1)


def _nudd_pulses(count: int) -> list[int]:
    return [(X if i % 2 else Z) << 2 * (i // 2) for i in range(count)]


def nudd(*orders: int) -> Sequence:
    """Make the nested Uhrig sequence with Z and X levels on qubit 0, then on qubit 1, and so on.

    Args:
        *orders: That of each level, from the innermost.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.nudd(1, 1, 1, 1).qubits
        2
    """
    count = whole_number(len(orders), "The number of levels", 1, MAX_LEVELS)
    spec = "nudd:" + ",".join(map(str, orders))
    return from_levels(map(Level, _nudd_pulses(count), orders), (count + 1) // 2, spec)


def cdd(depth: int) -> Sequence:
    """Make the concatenated sequence, which nests Z and X levels of order 1.

    Args:
        depth: How often the two levels repeat.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.cdd(2).interval_count
        16
    """
    depth = whole_number(depth, "The depth of cdd", 1, (MAX_INTERVALS.bit_length() - 1) // 2)
    return from_levels([Level(Z, 1), Level(X, 1)] * depth, 1, f"cdd:{depth}")


def _named(spec: str, ticks: list[int], pulses: list[int]) -> Sequence:
    lengths = {tick: Exact(tick) for tick in set(ticks)}
    return replace(from_steps(spec, 1, map(lengths.__getitem__, ticks), pulses), spec=spec)


def balanced(spec: str, pulses: list[int]) -> Sequence:
    """These pulses with equal gaps, halved at both ends."""
    return _named(spec, [1] + [2] * (len(pulses) - 1) + [1], [*pulses, 0])


def cpmg(count: int) -> Sequence:
    """Make the Carr–Purcell–Meiboom–Gill sequence: Y pulses with equal gaps, which are halved at both ends.

    Args:
        count: The number of pulses.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.cpmg(2).intervals
        (1/4, 1/2, 1/4)
    """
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
    """Make XYXY with equal gaps, which are halved at both ends.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.xy4().pulses
        ('X', 'Y', 'X', 'Y')
    """
    return balanced("xy4", [X, Y, X, Y])


def xy8() -> Sequence:
    """Make XYXYYXYX with equal gaps, which are halved at both ends.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.xy8().times[0]
        1/16
    """
    return balanced("xy8", [X, Y, X, Y, Y, X, Y, X])


def walsh(index: int) -> Sequence:
    """Make the sequence with an X pulse wherever a Walsh function changes sign.

    Args:
        index: The Paley index of the function.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.walsh(3).times
        (1/4, 3/4)
    """
    index = whole_number(index, "The Walsh index", 0, MAX_INTERVALS - 1)
    mask = int(f"{index:b}"[::-1], 2)
    signs = ((slot & mask).bit_count() % 2 for slot in range(2 ** index.bit_length()))
    ticks = [len(list(run)) for _, run in groupby(signs)]
    return _named(f"walsh:{index}", ticks, [X] * (len(ticks) - 1) + [0])


def slots(pulses: str) -> Sequence:
    """Make equal free intervals, each followed by a pulse.

    Args:
        pulses: A letter for each interval. I stands for no pulse.

    Returns:
        The sequence, with its total time scaled to 1.

    Examples:
        >>> qddsym.slots("XIXI").times
        (1/4, 3/4)
    """
    whole_number(len(pulses), "The number of slots", 1, MAX_INTERVALS)
    paulis = {letter: parse_pauli(letter) for letter in sorted(set(pulses))}
    spec = "slots:" + pulses.upper().replace("0", "I")
    return _named(spec, [1] * len(pulses), [paulis[letter] for letter in pulses])

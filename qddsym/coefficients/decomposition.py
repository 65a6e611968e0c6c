"""The inner/outer decomposition, a_w = Σ Φ^in · Φ^out over the configurations (Kuo and Lidar, Sec. III A).

A configuration r_n…r_1 has a mark in front of each letter of the word: * where the letter starts a cluster,
∅ where it shares its outer interval with the letter on its left. The outer intervals are the outermost level's.
"""

import re
from dataclasses import replace
from itertools import accumulate, pairwise
from itertools import product as choices
from math import prod
from typing import Any

from ..arithmetic.exact import Exact
from ..pauli import Word, parse_word, product, signs, word_text
from ..sequences.sequence import Sequence
from ..support.errors import InputError, quote
from ..support.limits import whole_number
from .values import exact_value

MAX_CONFIGURATION_LENGTH = 20


def configurations(length: int) -> list[str]:
    """List the ways to cut a word into clusters, each of which lies in one outer interval.

    Args:
        length: The number n of letters.

    Returns:
        The 2^(n−1) configurations.

    Examples:
        >>> qddsym.lemmas.configurations(2)
        ['**', '*∅']
    """
    length = whole_number(length, "The degree", 1, MAX_CONFIGURATION_LENGTH)
    return ["*" + "".join(marks) for marks in choices("*∅", repeat=length - 1)]


def split(word: Word, configuration: str) -> list[Word]:
    if len(configuration) != len(word) or not re.fullmatch(r"\*[*∅-]*", configuration):
        raise InputError(
            f"{quote(configuration)} is not a configuration of {len(word)} letter(s). "
            "Give * or ∅ (or -) for each letter, starting with *. Example: **∅"
        )
    starts = [i for i, mark in enumerate(configuration) if mark == "*"]
    return [word[start:stop] for start, stop in pairwise([*starts, len(word)])]


def clusters(word: str, configuration: str) -> list[str]:
    """Cut a word into its clusters.

    Args:
        word: Letters, with the latest first.
        configuration: A mark for each letter. * starts a cluster, and ∅ continues one.

    Returns:
        The clusters, with the latest first.

    Examples:
        >>> qddsym.lemmas.clusters("x0y", "**∅")
        ['x', '0y']
    """
    qubits = len(word.partition(".")[0].strip()) if "." in word or len(configuration) == 1 else 1
    return [word_text(part, qubits) for part in split(parse_word(word, qubits), configuration)]


def ordered_sum(lengths: list[Any], frames: tuple[int, ...], parts: list[Word]) -> Any:
    """Σ Π f(j) s_j^|cluster| over the ways to give the clusters distinct intervals in time order, in any ring."""
    before: list[Any] = [1] * len(lengths)
    for part in reversed(parts):
        steps = zip(signs(frames, product(part)), lengths, before)
        terms = (sign * length ** len(part) * earlier for sign, length, earlier in steps)
        before = list(accumulate(terms, initial=0))
    return before[-1]


def _parts(sequence: Sequence, word: str, configuration: str) -> list[Word]:
    if not isinstance(sequence, Sequence) or len(sequence.layers) < 2:
        raise InputError("The decomposition needs a sequence of at least two levels, such as qddsym.qdd(2, 3).")
    return split(parse_word(word, sequence.qubits), configuration)


def phi_in(sequence: Sequence, word: str, configuration: str) -> Exact:
    """Compute Φ^in: the product of the clusters' coefficients under the inner levels alone.

    Args:
        sequence: A nested Uhrig sequence.
        word: Letters, with the latest first.
        configuration: A mark for each letter. * starts a cluster, and ∅ continues one.

    Returns:
        The exact value.

    Examples:
        >>> qddsym.lemmas.phi_in(qddsym.qdd(1, 1), "x0", "*∅")
        -1/4
    """
    parts = _parts(sequence, word, configuration)
    inner = replace(sequence, layers=sequence.layers[:-1], uhrig_levels=None)
    return prod((exact_value(inner, part) for part in parts), start=Exact(1))


def phi_out(sequence: Sequence, word: str, configuration: str) -> Exact:
    """Compute Φ^out: the sum of Π f_β(j) s_j^|cluster| over increasing outer intervals j for the clusters.

    Args:
        sequence: A nested Uhrig sequence.
        word: Letters, with the latest first.
        configuration: A mark for each letter. * starts a cluster, and ∅ continues one.

    Returns:
        The exact value.

    Examples:
        >>> qddsym.lemmas.phi_out(qddsym.qdd(1, 1), "x0", "*∅")
        1/2
    """
    parts = _parts(sequence, word, configuration)
    value: Exact = ordered_sum(sequence.layers[-1].lengths, sequence.layers[-1].frames, parts)
    return value

"""Every word up to a length, by Chen's identity vectorised over the intervals and the moduli.

Costs O(M·n) a word, so it suits long sequences of low order.
"""

from collections.abc import Iterator, Mapping
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...pauli import Word


def scaled_coefficients(
    lengths: NDArray[Any],
    signs: Mapping[int, NDArray[np.int64]],
    depth: int,
    moduli: NDArray[np.int64] | None,
    weak: bool = False,
) -> Iterator[tuple[Word, NDArray[Any]]]:
    """Each word w with n!·a_w, one entry for each row of `lengths`. `signs` gives each letter's modulation.

    With `moduli` (one for each row, below 2^28) the arithmetic is modular in int64: every product is of two
    reduced values and every sum has at most 2^20 reduced terms. Without, `lengths` holds Python integers.
    With `weak`, only the words λ0…0 are listed.
    """

    def reduce(values: NDArray[Any]) -> NDArray[Any]:
        return values if moduli is None else values % moduli[:, None]

    def binomial(n: int, j: int) -> Any:
        return comb(n, j) if moduli is None else np.array([[comb(n, j) % int(m)] for m in moduli])

    binomials = [[binomial(n, j) for j in range(1, n + 1)] for n in range(depth + 1)]
    modulations = np.array(list(signs.values())).astype(lengths.dtype)

    # On an interval, n!·a_w up to the fraction u of it is Σ_j binomial(n, j) parts[j] u^j.
    def extend(word: Word, parts: list[NDArray[Any]]) -> Iterator[tuple[Word, NDArray[Any]]]:
        scaled = [reduce(part * lengths) for part in parts]
        first, *others = (reduce(c * part) for c, part in zip(binomials[len(parts)], scaled))
        gain = reduce(sum(others, first))
        totals = reduce(gain @ modulations.T)
        for column, (letter, sign) in enumerate(zip(signs, modulations)):
            yield (letter, *word), totals[:, column]
            if len(parts) < depth and not (weak and letter):
                signed = sign * gain
                starts = reduce(signed.cumsum(axis=1) - signed)
                yield from extend((letter, *word), [starts, *(sign * part for part in scaled)])

    if depth:
        yield from extend((), [np.ones_like(lengths)])

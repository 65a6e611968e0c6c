"""The signature kernel, written plainly. kernel_compiled.py computes the same, fast.

K(s, t) = Σ_n z^n Σ_w a_w(s) a'_w(t) solves ∂s ∂t K = z κ K on each pair (k, l) of intervals, with
κ = τ_k τ_l Σ_λ f_λ(k) f'_λ(l). An edge of such a cell holds edge[i][m], the coefficient of z^(i+m) s^i / i!
in K along it; edge[0] is the value at the corner. docs/mathematics/proofs.md derives the update.
"""

from collections.abc import Sequence
from math import factorial

Edge = list[list[int]]


def kernel(
    lengths: Sequence[int], characters: Sequence[int], weights: Sequence[int], shift: int, depth: int, modulus: int
) -> list[int]:
    """Σ_w ±a_w² for each length 0 … depth, with the sign of `shift` against the type of w.

    weights[g] is Σ_λ (-1)^popcount(λ & g) over the letters.
    """
    inverse = [pow(factorial(n), -1, modulus) for n in range(depth + 1)]

    def across(own: Edge, other: Edge, powers: list[int]) -> Edge:
        return [own[0]] + [
            [
                (
                    sum(powers[j] * inverse[j] * own[i - j][m] for j in range(i))
                    + powers[i] * sum(inverse[i + r] * other[r][m - r] for r in range(m + 1))
                )
                % modulus
                for m in range(depth + 1 - i)
            ]
            for i in range(1, depth + 1)
        ]

    def along(corner: list[int], edge: Edge) -> list[int]:
        return [
            (value + sum(inverse[i] * edge[i][n - i] for i in range(1, n + 1))) % modulus
            for n, value in enumerate(corner)
        ]

    empty = [[0] * (depth + 1 - i) for i in range(depth + 1)]
    start = [1] + [0] * depth
    columns = [empty] * len(lengths)
    for row_length, row_character in zip(lengths, characters):
        row, corner = empty, start
        for index, column in enumerate(columns):
            if weight := weights[shift ^ row_character ^ characters[index]]:
                powers = [pow(weight * row_length * lengths[index], j, modulus) for j in range(depth + 1)]
                left, below = [corner, *row[1:]], [corner, *column[1:]]
                row, columns[index] = across(left, below, powers), across(below, left, powers)
            corner = along(corner, column)
    for column in columns:
        start = along(start, column)
    return start

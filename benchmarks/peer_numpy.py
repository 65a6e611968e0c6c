"""The same terms as a plain power series in floating point: python benchmarks/peer_numpy.py [PULSES]

A step's series comes from one matrix exponential of the block matrix that multiplies series by its generator.
Prints the seconds, and the largest term of each order. Below the order n/2, that is rounding noise.
"""

import json
import sys
import time
from typing import Any

import numpy as np

WIDTH = 1 / 50
X, Y, Z = (np.array(each, complex) for each in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]))


def exponential(matrix: Any) -> Any:
    """By scaling and squaring, with Taylor's series."""
    total = term = np.eye(len(matrix), dtype=complex)
    for degree in range(1, 14):
        term = term @ matrix / (16 * degree)
        total = total + term
    return np.linalg.matrix_power(total, 16)


def largest_terms(count: int) -> dict[int, float]:
    order = count // 2
    monomials = [(flips, degree - flips) for degree in range(order + 1) for flips in range(degree + 1)]
    times_flip, times_detuning = (
        np.array([[(a + da, b + db) == new for a, b in monomials] for new in monomials]) for da, db in ((1, 0), (0, 1))
    )
    unit = np.eye(len(monomials))
    half_gap = exponential(np.kron(times_detuning, -0.5j * Z / (2 * count)))
    pulse = exponential(np.kron(unit + times_flip, -0.5j * np.pi * X) + np.kron(times_detuning, -0.5j * Z * WIDTH))
    series = np.kron(unit[:, :1], np.eye(2))
    for k in range(1, count + 1):
        turn = np.tile(np.exp(-0.5j * np.array([1, -1]) * k * (k - 1) / 2 * np.pi / (count // 4)), len(monomials))
        series = half_gap @ (turn[:, None] * (pulse @ (turn.conj()[:, None] * (half_gap @ series))))
    sizes = np.abs(series).reshape(len(monomials), 4).max(axis=1)
    return {n: float(max(size for size, each in zip(sizes, monomials) if sum(each) == n)) for n in range(1, order + 1)}


if __name__ == "__main__":
    start = time.perf_counter()
    largest = largest_terms(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
    print(json.dumps({"seconds": time.perf_counter() - start, "largest": largest}))

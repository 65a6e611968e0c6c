"""The sum over words in plain NumPy, as the yardstick for the compiled one.

The words of one degree are one array, with the latest letter as the slowest index. Each has its Bernstein coefficients.
"""

import numpy as np


def plain_coefficients(lengths, signs, longest):
    """For each length of word: c_w(1), and the bound on ∫ |c_w|. `signs` has a row for each interval."""
    letters = len(signs[0])
    ends = [np.zeros(letters**n) for n in range(1, longest + 1)]
    areas = [np.zeros(letters**n) for n in range(1, longest + 1)]
    for interval, modulation in zip(lengths, np.array(signs, float)):
        shorter = np.ones((1, 1))
        for n, (end, area) in enumerate(zip(ends, areas), 1):
            slopes = (modulation[:, None, None] * shorter).reshape(-1, n)
            slopes[::letters] -= shorter
            shorter = np.cumsum(np.column_stack([end, slopes * interval / n]), axis=1)
            end[:] = shorter[:, -1]
            area += interval * np.abs(shorter).mean(axis=1)
    return ends, areas

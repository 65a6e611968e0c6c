"""The Dyson terms of UR20 in ε and Δ to order 10, for square pulses of width 1/50, by Qiskit Dynamics 0.6.

It needs an environment of its own. Prints the seconds of the solver's call, and the largest term of each order.
"""

import json
import time

import numpy as np
from qiskit_dynamics.perturbation import solve_lmde_perturbation

COUNT, ORDER, WIDTH = 20, 10, 1 / 50
PERIOD = 1 / COUNT + WIDTH
X, Y, Z = (np.array(each, complex) for each in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]))
PHASES = [k * (k - 1) / 2 * np.pi / (COUNT // 4) for k in range(1, COUNT + 1)]
DRIVES = [-0.5j * np.pi / WIDTH * (np.cos(phase) * X + np.sin(phase) * Y) for phase in PHASES]


def drive(t: float) -> np.ndarray:
    index = min(int(t / PERIOD), COUNT - 1)
    return DRIVES[index] * (abs(t - (index + 0.5) * PERIOD) < WIDTH / 2)  # type: ignore[no-any-return]


if __name__ == "__main__":
    start = time.perf_counter()
    result = solve_lmde_perturbation(
        perturbations=[drive, lambda t: -0.5j * Z],
        t_span=[0, COUNT * PERIOD],
        expansion_method="dyson",
        expansion_order=ORDER,
        generator=drive,
        integration_method="DOP853",
        atol=1e-10,
        rtol=1e-10,
        max_step=WIDTH / 2,
    )
    seconds, terms = time.perf_counter() - start, result.perturbation_data
    largest: dict[int, float] = {}
    for label, values in zip(terms.labels, terms.data):
        largest[len(label)] = max(largest.get(len(label), 0), float(np.abs(values[-1]).max()))
    print(json.dumps({"seconds": seconds, "largest": largest}))

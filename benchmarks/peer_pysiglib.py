"""The float64 signature of QDD(12,12) to depth 13 by pySigLib. Prints the seconds of that call alone."""

import json
import time

import numpy as np
import pysiglib

ORDER, DEPTH = 12, 13

lengths = np.diff(np.sin(np.arange(ORDER + 2) * np.pi / (2 * ORDER + 2)) ** 2)
signs = (-1.0) ** np.arange(ORDER + 1)
f_x, f_z = np.tile(signs, ORDER + 1), np.repeat(signs, ORDER + 1)
steps = np.outer(lengths, lengths).reshape(-1, 1) * np.stack([np.ones_like(f_x), f_x, f_x * f_z, f_z], axis=1)
path = np.vstack([np.zeros((1, 4)), steps.cumsum(axis=0)])

start = time.perf_counter()
signature = pysiglib.sig(path, DEPTH, n_jobs=-1)
print(json.dumps({"seconds": time.perf_counter() - start, "coefficients": len(signature)}))

"""The float64 signature of QDD(12,12) to depth 13 by pySigLib. Prints the seconds of that call alone.

With the argument "log", it is the log-signature of QDD(8,8) to depth 9, in the Lyndon basis.
"""

import json
import sys
import time

import numpy as np
import pysiglib

IS_LOG = sys.argv[1:] == ["log"]
ORDER, DEPTH = (8, 9) if IS_LOG else (12, 13)

lengths = np.diff(np.sin(np.arange(ORDER + 2) * np.pi / (2 * ORDER + 2)) ** 2)
signs = (-1.0) ** np.arange(ORDER + 1)
f_x, f_z = np.tile(signs, ORDER + 1), np.repeat(signs, ORDER + 1)
steps = np.outer(lengths, lengths).reshape(-1, 1) * np.stack([np.ones_like(f_x), f_x, f_x * f_z, f_z], axis=1)
path = np.vstack([np.zeros((1, 4)), steps.cumsum(axis=0)])

start = time.perf_counter()
if IS_LOG:
    pysiglib.prepare_log_sig(4, DEPTH, method=2)
    signature = pysiglib.log_sig(path, DEPTH, method=2, n_jobs=-1)
else:
    signature = pysiglib.sig(path, DEPTH, n_jobs=-1)
print(json.dumps({"seconds": time.perf_counter() - start, "coefficients": len(signature)}))

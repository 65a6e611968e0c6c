"""Section II: the timings of QDD, its modulation functions, and Tables I to III.

Run: python proofs/model.py
"""

import sys

from common import check

STEPS = (
    # The intervals, and where they end.
    "intervals",
    "timings",
    "table-1",
    # The signs that the pulses give each error, and how they factor.
    "modulations",
    "table-2",
    "table-3",
)

if __name__ == "__main__":
    sys.exit(check(__doc__, *STEPS))

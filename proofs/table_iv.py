"""Theorem 1: the orders in Table IV, with certificates for its entries.

Run: python proofs/table_iv.py [--certificates FOLDER]
"""

import sys

from common import check

STEPS = (
    # Each row, under every permutation of the axes.
    "table-4",
    # The whole grid, the overall order, and which rows are exact.
    "theorem-1",
    "corollary",
    "tightness",
    # The table needs the closing inner pulse.
    "closing-pulse",
)

if __name__ == "__main__":
    sys.exit(check(__doc__, *STEPS, entries=lambda n1, n2: True))

"""Theorem 1: the orders in Table IV, with certificates for its entries.

1. Each row, under every permutation of the axes.
2. The whole grid, the overall order, and which rows are exact.
3. The table needs the closing inner pulse.

Run: python proofs/table_iv.py [--certificates FOLDER]
"""

import sys

from common import check

PART = "theorem"

if __name__ == "__main__":
    sys.exit(check(__doc__, PART, entries=lambda n1, n2: True))

"""Section II: the timings of QDD, its modulation functions, and Tables I to III.

1. The intervals, and where they end.
2. The signs that the pulses give each error, and how they factor.

Run: python proofs/model.py
"""

import sys

from common import check

PART = "model"

if __name__ == "__main__":
    sys.exit(check(__doc__, PART))

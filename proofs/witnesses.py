"""The witnesses that make every row of Table IV exact, in closed form (docs/mathematics/exact-orders.md).

Run: python proofs/witnesses.py
"""

import sys

from common import check

PART = "exact-orders"

if __name__ == "__main__":
    sys.exit(check(__doc__, PART))

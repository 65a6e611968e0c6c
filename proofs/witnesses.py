"""The witnesses that make every row of Table IV exact, in closed form (docs/mathematics/exact-orders.md).

Run: python proofs/witnesses.py
"""

import sys

from common import check

STEPS = (
    "udd-moment",
    "x-witness",
    "y-witness-even",
    "y-witness-odd",
    "y-witness-outer",
    "z-witness",
    "open-case-witness",
    "witnesses-cover",
)

if __name__ == "__main__":
    sys.exit(check(__doc__, *STEPS))

"""Published results about real pulses (docs/mathematics/pulse-errors.md).

Run: python proofs/pulse_errors.py
"""

import sys

from common import check

STEPS = (
    "ur-order",
    "eulerian-cycle",
    "bb1-infidelity",
    "scrofulous-infidelity",
)

if __name__ == "__main__":
    sys.exit(check(__doc__, *STEPS))

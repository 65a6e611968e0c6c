"""Section III D and Appendices B and C: time symmetry gives Y one more order for odd N2.

Run: python proofs/extra_y_order.py
"""

import sys

from common import check

STEPS = (
    # The intervals are symmetric, so alternating sums over an even number of them cancel.
    "time-symmetry",
    "odd-cancellation",
    # At length N1+1 a Y coefficient is such a sum.
    "one-cluster",
    "extra-y-order",
    # The same symmetry fixes the parity of each modulation function.
    "fx-parity",
    "midpoint-parity",
)

if __name__ == "__main__":
    sys.exit(check(__doc__, *STEPS))

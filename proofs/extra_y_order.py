"""Section III D and Appendices B and C: time symmetry gives Y one more order for odd N2.

1. The intervals are symmetric, so alternating sums over an even number of them cancel.
2. At length N1+1 a Y coefficient is such a sum.
3. The same symmetry fixes the parity of each modulation function.

Run: python proofs/extra_y_order.py
"""

import sys

from common import check

PART = "symmetry"

if __name__ == "__main__":
    sys.exit(check(__doc__, PART))

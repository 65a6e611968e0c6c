"""Section III A to C: the inner level removes the X and Y errors to order N1.

1. A coefficient is a sum of inner parts times outer parts.
2. Each inner part of an X or Y word has a UDD factor of type X.
3. That factor vanishes up to length N1.

Run: python proofs/inner_outer.py
"""

import sys

from common import check

PART = "inner-outer"

if __name__ == "__main__":
    sys.exit(check(__doc__, PART))

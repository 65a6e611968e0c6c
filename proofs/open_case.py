"""The case that the paper leaves open: n_Z = min(2·N1+1, N2) for odd N1 (docs/mathematics/nested-theorem.md).

1. The Uhrig lengths are multiples of sin φ_j, and symmetric.
2. Parity: a block's Cayley transform has only some weights.
3. The outer lemma: words of odd weights cancel up to total weight N2.
4. The lower bound that follows, and witnesses that meet it.
5. A cross-check that uses none of the above.

Run: python proofs/open_case.py [--certificates FOLDER]
"""

import sys

from common import check

PART = "nested-theorem"

if __name__ == "__main__":
    sys.exit(check(__doc__, "intervals", "time-symmetry", PART, entries=lambda n1, n2: n1 % 2 == 1))

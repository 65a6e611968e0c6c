"""The case that the paper leaves open: n_Z = min(2·N1+1, N2) for odd N1 (docs/mathematics/nested-theorem.md).

Run: python proofs/open_case.py [--certificates FOLDER]
"""

import sys

from common import check

STEPS = (
    # The Uhrig lengths are multiples of sin φ_j, and symmetric.
    "intervals",
    "time-symmetry",
    # Parity: a block's Cayley transform has only some weights.
    "time-reversal",
    "cayley-parity",
    # The outer lemma: words of odd weights cancel up to total weight N2.
    "cayley-recurrence",
    "neighbour-sums",
    "odd-powers",
    "neighbour-differences",
    "nonzero-factors",
    "end-points",
    "outer-lemma",
    # The lower bound that follows, and witnesses that meet it.
    "open-case-bound",
    "open-case",
    # A cross-check that uses none of the above.
    "open-case-direct",
)

if __name__ == "__main__":
    sys.exit(check(__doc__, *STEPS, entries=lambda n1, n2: n1 % 2 == 1))

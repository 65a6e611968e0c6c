"""Section IV B to D: integration keeps the function types, so the outer level removes the Z error.

Run: python proofs/function_types.py
"""

import sys

from common import check

STEPS = (
    # The algebra of the types.
    "product-to-sum",
    "two-fold-integrals",
    "zero-frequency",
    "odot",
    "z2-group",
    "table-6",
    # The real integrands follow it, as far as the constants of integration allow.
    "lemma-5",
    "dropped-constants",
    "lemma-6",
    "lemma-6-sharp",
)

if __name__ == "__main__":
    sys.exit(check(__doc__, *STEPS))

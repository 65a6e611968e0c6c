"""Section IV B to D: integration keeps the function types, so the outer level removes the Z error.

1. The algebra of the types.
2. The real integrands follow it, as far as the constants of integration allow.

Run: python proofs/function_types.py
"""

import sys

from common import check

PART = "function-types"

if __name__ == "__main__":
    sys.exit(check(__doc__, PART))

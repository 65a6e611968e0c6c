"""Section IV A and Appendix D: in the variable θ, each integrand is a pure sine or cosine series.

1. The map to θ, and the square waves that it makes.
2. The weight G shifts every frequency by one.

Run: python proofs/fourier.py
"""

import sys

from common import check

PART = "fourier"

if __name__ == "__main__":
    sys.exit(check(__doc__, PART))

"""Section IV A and Appendix D: in the variable θ, each integrand is a pure sine or cosine series.

Run: python proofs/fourier.py
"""

import sys

from common import check

STEPS = (
    # The map to θ, and the square waves that it makes.
    "change-of-variables",
    "fourier-fz",
    "fz-coefficients",
    "fourier-fx",
    "fourier-fy",
    # The weight G shifts every frequency by one.
    "g-telescoping",
    "fourier-g",
    "integrand-types",
)

if __name__ == "__main__":
    sys.exit(check(__doc__, *STEPS))

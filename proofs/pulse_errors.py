"""Published results about real pulses (docs/mathematics/pulse-errors.md).

Run: python proofs/pulse_errors.py
"""

import sys

from common import check

PART = "pulse-errors"

if __name__ == "__main__":
    sys.exit(check(__doc__, PART))

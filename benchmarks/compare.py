"""qddsym beside pySigLib and sympy, in one run: python benchmarks/compare.py

docs/reference/performance.md has the method and the figures.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from measure import QDDSYM, header, machine, median, once, row

HERE = Path(__file__).parent
DIRECT = "order qdd:12,12 --method direct"
COMMANDS = (
    "order qdd:12,12",
    "table orders --max 24",
    "order qdd:500,500",
    "order cpmg:10000",
    DIRECT,
    "order qdd:16,16 --method direct",
)


def _share(ratio: float) -> str:
    return f"P/{1 / ratio:.3g}" if ratio < 1 else f"{ratio:.2g}P"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", default=sys.executable, help="a Python that has pySigLib")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each qddsym command; the median is shown")
    options = parser.parse_args()

    peer = once((options.peer_python, str(HERE / "peer_pysiglib.py")))
    p = json.loads(peer.output)["seconds"]
    print(machine())
    print(f"pySigLib, QDD(12,12) to depth 13: P = {p:.1f} s without its imports, {peer.megabytes:.0f} MB")

    once((*QDDSYM, *DIRECT.split()))  # Fills the cache of compiled code.
    header("qddsym …", "seconds", "MB", "of P")
    for command in COMMANDS:
        run = median((*QDDSYM, *command.split()), options.repeats)
        row(f"`{command}`", f"{run.seconds:.2f}", f"{run.megabytes:.0f}", _share(run.seconds / p))

    with tempfile.TemporaryDirectory() as empty:
        first, second = (once((*QDDSYM, *DIRECT.split()), NUMBA_CACHE_DIR=empty) for _ in range(2))
    print(f"\nThe first direct proof compiles the kernel: {first.seconds - second.seconds:.1f} s more.")

    slow = once((sys.executable, str(HERE / "peer_sympy.py")), SYMPY_GROUND_TYPES="python")
    fast = median((*QDDSYM, "order", "qdd:4,4", "--method", "direct"), options.repeats)
    found = " ".join(slow.output.split())
    print(
        f"QDD(4,4): sympy on every word {slow.seconds:.1f} s, {slow.megabytes:.0f} MB ({found}); "
        f"the direct proof {fast.seconds:.2f} s, {fast.megabytes:.0f} MB; ratio {slow.seconds / fast.seconds:.0f}."
    )


if __name__ == "__main__":
    main()

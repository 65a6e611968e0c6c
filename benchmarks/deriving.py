"""magnus and solve, as whole processes, beside pySigLib's log-signature in floats.

Run: python benchmarks/deriving.py [--peer-python PATH]
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import QDDSYM, header, machine, median, row

REPEATS = 5
JOBS = (
    "magnus qdd:8,8 --degree 9 --json",
    "magnus qdd:4,4",
    "magnus cory48 --degree 5 --spins any --hamiltonian dipolar+offset",
    "magnus cory48 --degree 4 --spins any --hamiltonian dipolar+offset --shape square",
    "order cdd:2 --hamiltonian x*X+y*Y+z*Z",
    "solve udd6.csv --symbols a,b,c --order 6 --noise Z",
)
UDD6 = "delay,pulse\na,X\nb,X\nc,X\n1-2*(a+b+c),X\nc,X\nb,X\na,I\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", default=sys.executable, help="A Python that has pySigLib.")
    script = str(Path(__file__).with_name("peer_pysiglib.py"))
    peer = median((parser.parse_args().peer_python, script, "log"), REPEATS)
    print(machine())
    print(f"pySigLib, QDD(8,8) to depth 9: P = {peer.seconds:.2f} s, {peer.megabytes:.0f} MB. It prints {peer.output}")
    header("qddsym …", "seconds", "MB", "over P")
    with TemporaryDirectory() as folder:
        table = Path(folder, "udd6.csv")
        table.write_text(UDD6)
        for job in JOBS:
            run = median((*QDDSYM, *(str(table) if word == table.name else word for word in job.split())), REPEATS)
            row(f"`{job}`", f"{run.seconds:.2f}", f"{run.megabytes:.0f}", f"{run.seconds / peer.seconds:.2f}")


if __name__ == "__main__":
    main()

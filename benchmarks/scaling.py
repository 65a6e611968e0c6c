"""How time and memory grow, and how good the estimate of a direct proof is: python benchmarks/scaling.py

docs/reference/performance.md has the method and the figures.
"""

import json
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import cast

from measure import QDDSYM, header, machine, once, row

import qddsym
from qddsym.certify.direct.prover import DirectProver, Plan
from qddsym.pauli import Noise
from qddsym.support.tasks import Watch

CHECKER = (sys.executable, str(Path(qddsym.__file__).with_name("checker.py")))
NESTED = ("qdd:12,12", "qdd:24,24", "qdd:50,50", "qdd:100,100", "qdd:320,320")
LONG = ("cpmg:1000", "cpmg:10000", "cpmg:100000")
DIRECT = ("qdd:6,6", "qdd:8,8", "qdd:9,10", "qdd:12,12", "qdd:16,16", "qdd:18,18", "qdd:22,22")
CHECKED_DIRECT = DIRECT[:4]
# One algorithm at a time: (sequence, algorithm, depth).
STAGES = (
    *((spec, "kernel", 6) for spec in ("cpmg:300", "cpmg:1000", "cpmg:3000")),
    *(("qdd:12,12", "kernel", depth) for depth in (12, 24, 36)),
    *((spec, "words", 4) for spec in LONG),
    *(("qdd:8,8", "words", depth) for depth in (6, 7, 8)),
)


def ideal_sequence(spec: str) -> qddsym.Sequence:
    return cast(qddsym.Sequence, qddsym.load(spec))


def _prover(spec: str) -> DirectProver:
    return DirectProver(ideal_sequence(spec), Noise.parse(None, 1), weak=False)


def _goal(spec: str) -> Plan:
    return _prover(spec).plan(max(entry.lower for entry in qddsym.orders(spec).values()))


def _whole_commands(folder: str) -> None:
    certificate = str(Path(folder, "certificate.json"))
    header("sequence", "method", "intervals", "highest order", "seconds", "MB", "estimate", "checker seconds")
    for spec, method in [*product((*NESTED, *LONG), ["auto"]), *product(DIRECT, ["direct"])]:
        run = once((*QDDSYM, "order", spec, "--method", method, "--json", "--certificate", certificate))
        orders = json.loads(run.output)["orders"].values()
        used, highest = max(entry["method"] for entry in orders), max(entry["order"] for entry in orders)
        estimate = f"{_goal(spec).seconds:.2f}" if used == "direct" else ""
        checked = f"{once((*CHECKER, certificate)).seconds:.2f}" if method == "auto" or spec in CHECKED_DIRECT else ""
        size = f"{ideal_sequence(spec).interval_count:,}"
        row(f"`{spec}`", used, size, highest, f"{run.seconds:.2f}", f"{run.megabytes:.0f}", estimate, checked)


def _algorithms() -> None:
    qddsym.orders("qdd:8,8", method="direct")  # Loads the compiled kernel.
    header("sequence", "algorithm", "length", "bits in the bound", "seconds", "estimate")
    for spec, algorithm, depth in STAGES:
        prover = _prover(spec)
        plan = next(each for each in prover.plans(depth) if each.algorithm == algorithm)
        start = time.perf_counter()
        prover.run(plan, Watch())
        row(
            f"`{spec}`",
            algorithm,
            depth,
            f"{plan.bound_bits:,}",
            f"{time.perf_counter() - start:.2f}",
            f"{plan.seconds:.2f}",
        )


def _whole_grid() -> None:
    costs = {
        spec: _goal(spec).core_seconds / 3600 for spec in (f"qdd:{a},{b}" for a, b in product(range(1, 25), repeat=2))
    }
    dearest = max(costs, key=costs.__getitem__)
    print(
        f"\nEstimate for the 24 × 24 grid by the direct proof: {sum(costs.values()):.1f} core-hours, "
        f"of which {costs[dearest]:.2f} for {dearest}."
    )


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        _whole_commands(scratch)
    _algorithms()
    _whole_grid()

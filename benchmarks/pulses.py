"""Orders against pulse errors, beside Qiskit Dynamics and plain NumPy, in one run.

Run: python benchmarks/pulses.py --peer-python PATH, where PATH is a Python that has qiskit-dynamics 0.6.
docs/reference/performance.md has the figures.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from measure import QDDSYM, header, machine, median, once, row

HERE = Path(__file__).parent
BOTH = "--against flip,detuning --shape square"
COMMANDS = (
    f"ur:20 {BOTH} --pulse-width 1/50",
    f"ur:20 {BOTH}",
    f"ur:40 {BOTH}",
    f"ur:12 {BOTH}",
    "xy8 --against flip",
    f"xy16 {BOTH}",
    f"kdd {BOTH}",
    "xy16 --shape square",
    "kdd --against flip,detuning,bath",
)


def _peer(name: str, command: tuple[str, ...], order: int) -> float:
    """A row for a floating-point series. Its terms below `order` are truly zero, and that of `order` is not."""
    run = once(command)
    seconds, largest = (json.loads(run.output)[key] for key in ("seconds", "largest"))
    noise = max(largest[str(n)] for n in range(1, order))
    row(name, f"{seconds:.2f}", f"{run.megabytes:.0f}", f"{noise:.0e}", f"{largest[str(order)]:.2g}")
    return float(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", required=True)
    options = parser.parse_args()
    print(machine())
    header("floating point", "seconds", "MB", "largest term that should be 0", "largest leading term")
    q = _peer("Qiskit Dynamics, UR20 (Q)", (options.peer_python, str(HERE / "peer_dynamics.py")), 10)
    for count in (20, 40):
        _peer(f"NumPy power series, UR{count}", (sys.executable, str(HERE / "peer_numpy.py"), str(count)), count // 2)

    header("qddsym order …", "seconds", "MB", "of Q", "checker seconds")
    with tempfile.TemporaryDirectory() as folder:
        certificate = str(Path(folder, "certificate.json"))
        for command in COMMANDS:
            run = median((*QDDSYM, "order", *command.split(), "--certificate", certificate), 3)

            checked = "" if "ur:40" in command else f"{once((*QDDSYM, 'verify', certificate)).seconds:.1f}"
            row(f"`{command}`", f"{run.seconds:.2f}", f"{run.megabytes:.0f}", f"Q/{q / run.seconds:.3g}", checked)


if __name__ == "__main__":
    main()

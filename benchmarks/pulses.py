"""Orders against pulse errors, beside plain NumPy and Qiskit Dynamics, in one run.

Run: python benchmarks/pulses.py [--peer-python PATH], where PATH is a Python that has qiskit-dynamics 0.6.
docs/reference/performance.md has the figures.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from measure import QDDSYM, header, machine, median, row

HERE = Path(__file__).parent
REPEATS = 5
BOTH = "--against flip,detuning --shape square"
COMMANDS = (
    f"ur:40 {BOTH}",
    f"ur:40 {BOTH} --pulse-width 1/50",
    "ur:40 --shape any",
    f"ur:20 {BOTH}",
    f"ur:200 {BOTH}",
    f"ur:198 {BOTH}",
    "xy8 --against flip",
    f"xy16 {BOTH}",
    f"kdd {BOTH}",
    "xy16 --shape square",
    "kdd --against flip,detuning,bath",
)


def _peer(name: str, command: tuple[str, ...], order: int) -> float:
    """A row for a floating-point series. Its terms below `order` are truly zero, and that of `order` is not."""
    run = median(command, 1 if "Dynamics" in name else REPEATS)
    largest = json.loads(run.output)["largest"]
    noise = max(largest[str(n)] for n in range(1, order))
    row(name, f"{run.seconds:.2f}", f"{run.megabytes:.0f}", f"{noise:.0e}", f"{largest[str(order)]:.2g}")
    return run.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python")
    options = parser.parse_args()
    print(machine())
    header("floating point", "seconds", "MB", "largest term that should be 0", "largest leading term")
    numpy = (sys.executable, str(HERE / "peer_numpy.py"))
    fastest = _peer("NumPy power series, UR40 (N)", (*numpy, "40"), 20)
    _peer("NumPy power series, UR20", (*numpy, "20"), 10)
    if options.peer_python:
        _peer("Qiskit Dynamics, UR20", (options.peer_python, str(HERE / "peer_dynamics.py")), 10)

    header("qddsym order … --certificate", "seconds", "MB", "over N", "verify, seconds")
    with tempfile.TemporaryDirectory() as folder:
        certificate = str(Path(folder, "certificate.json"))
        for command in COMMANDS:
            repeats = 1 if command.startswith(("ur:200", "ur:198")) else REPEATS
            run = median((*QDDSYM, "order", *command.split(), "--certificate", certificate), repeats)
            checked = median((*QDDSYM, "verify", certificate), repeats)
            ratio = f"{run.seconds / fastest:.2f}" if command.startswith("ur:40") else ""
            row(f"`{command}`", f"{run.seconds:.2f}", f"{run.megabytes:.0f}", ratio, f"{checked.seconds:.2f}")


if __name__ == "__main__":
    main()

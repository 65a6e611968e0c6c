"""Large inputs at two sizes, to show that the time grows no faster than the job: python benchmarks/reading.py

docs/reference/performance.md has the figures.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import QDDSYM, header, machine, once, row


def _jobs(folder: Path, scale: int) -> Iterator[tuple[str, int, str]]:
    """Each is a description, a size and a command. Later ones read what earlier ones wrote."""
    pulses, qubits = 10_000 * scale, 4 if scale == 1 else 6
    for ending in ("qasm", "csv"):
        yield f"`export cpmg:N` to {ending}", pulses, f"export cpmg:{pulses} --output {folder}/a.{ending}"
        yield f"`order` of that {ending} file", pulses, f"order {folder}/a.{ending}"
    loop = f"for int i in [1:{pulses}] {{ delay[1ns] q; x q; delay[1ns] q; }}"
    Path(folder, "loop.qasm").write_text(f"OPENQASM 3.0;\nqubit q;\n{loop}\n")
    yield "`order` of a loop of N pulses", pulses, f"order {folder}/loop.qasm"
    Path(folder, "wide.csv").write_text(f"delay,pulse\n1,{'X' * qubits}\n2,{'X' * qubits}\n1,I\n")
    yield "`order` of three rows `XX…X`, N types", 4**qubits - 1, f"order {folder}/wide.csv"
    yield "`order nudd:1,…,1`, N types", 4**qubits - 1, "order nudd:" + ",".join("1" * 2 * qubits)


def main() -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            [(name, size, once((*QDDSYM, *command.split()))) for name, size, command in _jobs(Path(folder), scale)]
            for scale in (1, 10)
        )
    header("job", "N", "seconds", "larger N", "seconds", "MB", "ratio of sizes", "ratio of times")
    for (name, size, run), (_, more, longer) in zip(small, large):
        times = (f"{size:,}", f"{run.seconds:.2f}", f"{more:,}", f"{longer.seconds:.2f}", f"{longer.megabytes:.0f}")
        row(name, *times, f"{more / size:.0f}", f"{longer.seconds / run.seconds:.1f}")


if __name__ == "__main__":
    main()

"""Large inputs at two sizes, to show that the time grows no faster than the job: python benchmarks/reading.py

docs/reference/performance.md has the figures.
"""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import QDDSYM, header, machine, once, row


def _written(folder: Path, name: str, text: str) -> Path:
    (path := folder / name).write_text(f"OPENQASM 3.0;\n{text}\n" if name.endswith("qasm") else text)
    return path


def _jobs(folder: Path, scale: int) -> Iterator[tuple[str, int, str]]:
    """Each is a description, a size and a command. Later ones read what earlier ones wrote."""
    pulses, qubits, cell = 10_000 * scale, 4 if scale == 1 else 6, "delay[1ns] $0; x $0; delay[1ns] $0;\n"
    for ending in ("qasm", "csv"):
        yield f"`export cpmg:N` to {ending}", pulses, f"export cpmg:{pulses} --output {folder}/a.{ending}"
        yield f"`order` of that {ending} file", pulses, f"order {folder}/a.{ending}"
    loop = f"for int i in [1:{pulses}] {{ {cell} }}"
    yield "`order` of a loop of N pulses", pulses, f"order {_written(folder, 'loop.qasm', loop)}"
    yield "`order` of that loop, unrolled", pulses, f"order {_written(folder, 'unrolled.qasm', cell * pulses)}"
    yield "`audit` of one window of N pulses", pulses, f"audit {_written(folder, 'one.qasm', f'h $0; {loop} h $0;')}"
    growing = f"duration t = 0ns; for int i in [1:{pulses // 5}] {{ t += 10ns; h $0; delay[t] $0; x $0; delay[t] $0; }}"
    yield "`audit` of N passes of `t += 10ns`", pulses // 5, f"audit {_written(folder, 'growing.qasm', growing)}"
    wide = _written(folder, "wide.csv", f"delay,pulse\n1,{'X' * qubits}\n2,{'X' * qubits}\n1,I\n")
    yield "`order` of three rows `XX…X`, N types", 4**qubits - 1, f"order {wide}"
    yield "`order nudd:1,…,1`, N types", 4**qubits - 1, "order nudd:" + ",".join("1" * 2 * qubits)


_RELAXATION = """duration stride = 1us; bit c; int count = 0;
for int p in [0:49] for int i in [1:1000] { reset $0; x $0; delay[p * stride] $0; c = measure $0; count += int(c); }"""
_ECHO = "delay[1ns] $0; {} delay[1ns] $0;"
_AWKWARD: dict[str, tuple[str, Callable[[], str]]] = {
    "one row past the limit": ("csv", lambda: "delay,pulse\n" + "1,X\n" * (2**20 + 1)),
    "one statement past the limit": ("qasm", lambda: "x $0;\n" * (2**21 + 1)),
    "two loops that are past the limit together": ("qasm", lambda: "for int i in [0:1048576] { rz(i) $0; }" * 2),
    "lengths past the limit on bits": ("csv", lambda: "delay,pulse\n" + "".join(f"1/{k},X\n" for k in range(1, 8400))),
    "`d += d`, 2,000 times": ("qasm", lambda: "duration d = 1ns; for int i in [1:2000] { d += d; } delay[d] $0;"),
    "`pow(1000) @ pow(1000) @ h`": ("qasm", lambda: _ECHO.format("pow(1000) @ pow(1000) @ h $0;")),
    "1,000 barriers on 100,000 qubits": ("qasm", lambda: "qubit[100000] q;\n" + "barrier q;\n" * 1000),
    "1,000 barriers on 1,000 qubits": ("qasm", lambda: "qubit[1000] q;\n" + _ECHO.format("barrier q;\n" * 1000)),
    "90,000 blank lines in a table": ("csv", lambda: "delay,pulse\n1,X\n" + "\n" * 90_000 + "1,I\n"),
    "90,000 blank lines in OpenQASM": ("qasm", lambda: _ECHO.format("\n" * 90_000)),
    "a relaxation experiment of 50 × 1,000 shots": ("qasm", lambda: _RELAXATION),
}


def _awkward_rows(folder: Path) -> None:
    header("`order` of", "seconds", "answer")
    for name, (ending, text) in _AWKWARD.items():
        run = once((*QDDSYM, "order", str(_written(folder, f"awkward.{ending}", text()))), may_refuse=True)
        row(name, f"{run.seconds:.1f}", "proved" if run.output else "refused")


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
    with tempfile.TemporaryDirectory() as folder:
        _awkward_rows(Path(folder))


if __name__ == "__main__":
    main()

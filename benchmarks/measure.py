"""Time and peak memory of whole processes, and the table that reports them."""

import os
import platform
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

QDDSYM = (sys.executable, "-P", "-m", "qddsym")  # -P: the installed package, not one in the current folder.


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def once(command: tuple[str, ...], may_refuse: bool = False, **environment: str) -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | environment)
    output = process.stdout.read() if process.stdout else ""
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if os.waitstatus_to_exitcode(status) not in (0, 2 * may_refuse):
        sys.exit(f"Failed: {' '.join(command)}")
    return Run(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output)


def median(command: tuple[str, ...], repeats: int) -> Run:
    return sorted(once(command) for _ in range(repeats))[repeats // 2]


def machine() -> str:
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    processor = names[0].partition(": ")[2] if names else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)

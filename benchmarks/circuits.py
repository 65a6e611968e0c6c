"""The audit, beside the reference parser and beside Qiskit's own scheduling, in one run: python benchmarks/circuits.py

docs/reference/performance.md has the figures.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path
from random import Random
from typing import Any

from measure import QDDSYM, header, machine, median, once, row

PARSE = "import openqasm3, sys, time; t = open(sys.argv[1]).read(); s = time.perf_counter(); openqasm3.parse(t); print(time.perf_counter() - s)"  # noqa: E501


def _target() -> Any:
    from qiskit_ibm_runtime.fake_provider import FakeSherbrooke

    return FakeSherbrooke().target


def layers(target: Any, qubits: int, count: int) -> Any:
    """Seeded layers of ECR gates on about half of the qubits, with random one-qubit gates before each."""
    from qiskit import QuantumCircuit

    random, circuit = Random(0), QuantumCircuit(target.num_qubits)
    edges = [edge for edge in target["ecr"] if max(edge) < qubits]
    for _ in range(count):
        busy: set[int] = set()
        for edge in random.sample(edges, len(edges) // 2):
            if not busy & set(edge):
                busy |= set(edge)
                for qubit in edge:
                    circuit.rz(random.uniform(-3, 3), qubit)
                    circuit.sx(qubit)
                circuit.ecr(*edge)
    return circuit


def _padded(circuit: Any, target: Any) -> Any:
    from qiskit.circuit.library import XGate
    from qiskit.transpiler import PassManager, passes

    padding = passes.PadDynamicalDecoupling(target=target, dd_sequence=[XGate(), XGate()], pulse_alignment=16)
    return PassManager([passes.ALAPScheduleAnalysis(target=target), padding]).run(circuit)


def _live(depth: int) -> None:
    """Runs in a process of its own, so that its memory is measured alone."""
    import qddsym

    target = _target()
    circuit = layers(target, target.num_qubits, depth)
    start = time.perf_counter()
    padded = _padded(circuit, target)
    middle = time.perf_counter()
    qddsym.audit(padded, target=target).to_json()
    print(json.dumps([len(padded.data), middle - start, time.perf_counter() - middle]))


def _write_files(folder: str) -> None:
    from qiskit import qasm3

    import qddsym

    target = _target()
    qddsym.save_device(target, Path(folder, "device.json"))
    for depth in (56, 168):
        padded = _padded(layers(target, 30, depth), target)
        Path(folder, f"{len(padded.data)}.qasm").write_text(qasm3.dumps(padded))


def _text_rows() -> None:
    header("OpenQASM instructions", "`openqasm3.parse` alone", "`qddsym audit`, whole process", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        once((sys.executable, __file__, "--files", folder))
        for path in sorted(Path(folder).glob("*.qasm"), key=lambda path: int(path.stem)):
            parse = float(once((sys.executable, "-c", PARSE, str(path))).output)
            audit = median((*QDDSYM, "audit", str(path), "--device", f"{folder}/device.json", "--json"), 3).seconds
            row(f"{int(path.stem):,}", f"{parse:.2f}", f"{audit:.2f}", f"{audit / parse:.2f}")


def _live_rows() -> None:
    header("live instructions, 127 qubits", "scheduling and padding", "`qddsym.audit`", "ratio", "MB")
    for depth in (320, 640):
        run = once((sys.executable, __file__, "--live", str(depth)))
        count, padding, audit = json.loads(run.output)
        row(f"{count:,}", f"{padding:.2f}", f"{audit:.2f}", f"{audit / padding:.2f}", f"{run.megabytes:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--live", type=int, help=argparse.SUPPRESS)
    parser.add_argument("--files", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.live:
        _live(options.live)
    elif options.files:
        _write_files(options.files)
    else:
        print(machine())
        _text_rows()
        _live_rows()


if __name__ == "__main__":
    main()

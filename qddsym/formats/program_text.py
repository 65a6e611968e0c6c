"""A whole program as a table, JSON or OpenQASM 3: version 2 of each format."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ..arithmetic.angles import Angle
from ..arithmetic.exact import Exact
from ..pauli import X, Y, Z
from ..quantities.expressions import MAX_CHARACTERS
from ..sequences.program import Program
from ..sequences.rotations import PAULI_ROTATIONS, QUARTER_TURN, Rotation
from ..support.display import csv_text, json_text
from ..support.errors import InputError, LimitError, printable
from ..support.spelling import option
from .circuits.qasm import MARK, PROGRAM_VERSION
from .circuits.qasm_gates import DRIVEN_Z
from .tables import documents
from .tables.symbols import JOINED

TimeText = Callable[[Exact], str]
DEFINITIONS = {
    "r": "gate r(theta, phi) a { U(theta, phi - pi/2, pi/2 - phi) a; }",
    DRIVEN_Z: f"gate {DRIVEN_Z}(theta) a {{ rz(theta) a; }}",
}


def cell_text(value: object) -> str:
    """In brackets, a spreadsheet does not take a leading minus for a formula."""
    text = str(value)
    if len(text) > MAX_CHARACTERS - 100:
        raise LimitError(
            f"An exact length has over {MAX_CHARACTERS:,} characters, too many to read. Give {option('digits')}."
        )
    return f"({text})" if text.startswith("-") else text


def _angle_text(angle: Angle) -> str:
    """Whole degrees as such, and anything else in radians."""
    degrees = angle.multiple_of(Angle.pi(1, 180).half_turns)
    return str(degrees) if degrees is not None else cell_text(angle) + " rad" * bool(angle.radians)


def _cells(rotation: Rotation, qubit: int, qubits: int, written: TimeText) -> dict[str, str]:
    axis = {"xy": "Y" if rotation.phase == QUARTER_TURN else "X", "z": "Z", "frame": "F"}[rotation.kind]
    name = "I" * qubit + axis + "I" * (qubits - 1 - qubit)
    return {
        "pulse": "frame" if name == "F" else name,
        "phase": _angle_text(rotation.phase - QUARTER_TURN * (axis == "Y")) if rotation.kind == "xy" else "",
        "angle": _angle_text(rotation.angle),
        "width": "" if rotation.width is None else written(rotation.width),
    }


def _columns(program: Program, written: TimeText) -> dict[str, list[str]]:
    """Delays, unless the pulses are tied to their times or overlap."""
    gaps = program.gaps()
    if program.anchor == "gaps" and min(gaps) >= 0:
        timing, times = "delay", gaps
    else:
        timing = "start" if program.anchor == "starts" else "time"
        times = [*(pulse.start if timing == "start" else pulse.centre for pulse in program.pulses), program.duration]
    rows = [
        {timing: JOINED if part else written(time), **_cells(rotation, pulse.qubit, program.qubits, written)}
        for time, pulse in zip(times, program.pulses)
        for part, rotation in enumerate(pulse.rotations)
    ]
    if times[-1] or timing != "delay" or not rows:
        rows.append({timing: written(times[-1]), "pulse": "I", "phase": "", "angle": "", "width": ""})
    columns = {key: [row[key] for row in rows] for key in rows[0]}
    return {key: cells for key, cells in columns.items() if key != "width" or any(cells)}


def csv(program: Program, written: TimeText) -> str:
    columns = _columns(program, written)
    units = {"pulse": None, "phase": "deg", "angle": "deg"}
    header = [f"{key} ({unit})" if (unit := units.get(key, program.unit)) else key for key in columns]
    return csv_text([header, *zip(*columns.values())])


def json(program: Program, written: TimeText) -> str:
    head = {"format": documents.FORMAT, "version": documents.PROGRAM_VERSION, "name": program.name}
    lists = {f"{key}s": [cell or None for cell in cells] for key, cells in _columns(program, written).items()}
    return json_text({**head, "unit": program.unit, **lists})


def qasm_head(name: str, qubits: int, version: int) -> list[str]:
    comments = [f"{MARK} {version}", f"// Sequence: {printable(name)}"]
    return ["OPENQASM 3.0;", *comments, 'include "stdgates.inc";', f"qubit[{qubits}] q;"]


def _qasm_angle(angle: Angle) -> str:
    """OpenQASM divides integers without a remainder, so fractions are written with a decimal point."""
    terms = [str(Angle(angle.half_turns))] if angle.half_turns else []
    if angle.radians:
        terms.append(repr(float(angle.radians)))
    terms += [f"{float(k)}*arccos({c.numerator}.0/{c.denominator})" for c, k in angle.arcs]
    return " + ".join(terms) or "0"


def _qasm_gate(rotation: Rotation) -> str:
    named = {PAULI_ROTATIONS[X]: "x", PAULI_ROTATIONS[Y]: "y", PAULI_ROTATIONS[Z]: "z"}
    if name := named.get(rotation.lasting(None)):
        return name
    if rotation.kind == "xy":
        return f"r({_qasm_angle(rotation.angle)}, {_qasm_angle(rotation.phase)})"
    return f"{DRIVEN_Z if rotation.driven else 'rz'}({_qasm_angle(rotation.angle)})"


def _qasm_lines(program: Program, qubit: int, written: TimeText) -> Iterator[str]:
    own = replace(program, pulses=tuple(pulse for pulse in program.pulses if pulse.qubit == qubit))
    for gap, rotations in zip(own.gaps(), [*(pulse.rotations for pulse in own.pulses), ()]):
        if gap < 0:
            raise InputError(f"{program.name}: pulses overlap, which a circuit cannot say. Export a table or JSON.")
        if gap:
            yield f"delay[{written(gap)}{program.unit}] q[{qubit}];"
        for each in rotations:
            length = "" if each.width is None else f"[{written(each.width)}{program.unit}]"
            yield f"{_qasm_gate(each)}{length} q[{qubit}];"


def qasm(program: Program, written: TimeText) -> str:
    body = [line for qubit in range(program.qubits) for line in _qasm_lines(program, qubit, written)]
    definitions = [text for name, text in DEFINITIONS.items() if any(line.startswith(f"{name}(") for line in body)]
    return "\n".join([*qasm_head(program.name, program.qubits, PROGRAM_VERSION), *definitions, *body]) + "\n"

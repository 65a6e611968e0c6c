"""Writing edits into OpenQASM text. All that is not idle time stays as the user wrote it, comments too."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Context, Decimal
from itertools import count
from typing import NamedTuple

from ...circuits.decoupling.edits import BARRIER, Call, Edits, Filling, Item, Stretched
from ...circuits.instructions import Circuit
from ...circuits.lengths import Time
from ...quantities.times import SECONDS
from ...support.errors import InputError
from ..program_text import DEFINITIONS
from .qasm_syntax import is_version_2, without_comments

_LIBRARY = 'include "stdgates.inc";'
_DIGITS = 16
_IN_THE_LIBRARY = (
    "p x y z h s sdg t tdg sx rx ry rz cx cy cz cp crx cry crz ch swap ccx cswap cu CX phase cphase id u1 u2 u3"
)
_BODIES = {
    "x": "a { U(pi, 0, pi) a; }",
    "sx": "a { U(pi/2, -pi/2, pi/2) a; gphase(pi/4); }",
    "rx": "(theta) a { U(theta, -pi/2, pi/2) a; }",
    "rz": "(theta) a { U(0, 0, theta) a; gphase(-theta/2); }",
    "r": DEFINITIONS["r"].removeprefix("gate r"),
}
_DECLARED = re.compile(
    r"\b(?:qubit|bit|qreg|creg|int|uint|float|angle|complex|bool|duration|stretch|let|def|extern|array)\b"
    r"\s*(?:\[[^;]*?\]+)?\s*(\w+)"
)


class Replacement(NamedTuple):
    start: int
    end: int
    text: str


def require_delays_exist(name: str, text: str) -> None:
    if is_version_2(without_comments(text)):
        raise InputError(f"{name}: OpenQASM 2 has no delays. Write OpenQASM 3, as with qiskit.qasm3.dumps.")


def whole_ticks(time: Time) -> int:
    if time.denominator > 1:
        raise InputError(f"a delay would last {float(time):g} dt. Give the circuit's own delays in whole ticks.")
    return int(time)


def _duration(time: Time, unit: str) -> str:
    if unit == "dt":
        return f"{whole_ticks(time)}dt"
    nanoseconds = time * SECONDS[unit] * 10**9
    # Qiskit cannot read a quotient such as 512ns / 9. These digits give it back when the result is checked.
    return f"{Context(prec=_DIGITS).divide(Decimal(nanoseconds.numerator), nanoseconds.denominator):f}ns"


def _end_of_statement(bare: str, start: int) -> int:
    depth = 0
    for mark in re.compile("[;{}]").finditer(bare, start):
        depth += {"{": 1, "}": -1, ";": 0}[mark[0]]
        if mark[0] == ";" and not depth:
            return mark.end()
    return len(bare)


class _Names:
    """How the text can call each gate that is added, and the lines that it needs for that and for new stretches."""

    def __init__(self, bare: str, edits: Edits, first_edit: int) -> None:
        self._words = set(re.findall(r"\w+", bare))
        defined = {match[1]: match.start() for match in re.finditer(r"\bgate\s+(\w+)", bare)}
        others = set(_DECLARED.findall(bare)) - {"in"} | {name for name, at in defined.items() if at > first_edit}
        included = re.search(r"\binclude\s*\S*(stdgates|qelib1)\.inc", bare)
        in_library = set(_IN_THE_LIBRARY.split())
        needed = sorted({item.name for item in edits.items() if isinstance(item, Call) and item != BARRIER})
        self.lines: list[str] = []
        if included and included.start() > first_edit:
            others |= in_library
        elif not included and set(needed) & in_library - defined.keys() and in_library.isdisjoint({*defined, *others}):
            self.lines.append(_LIBRARY)
        has_library = bool(included or self.lines)
        self.gates = {name: self._unused(name) if name in others else name for name in needed}
        for name, own in self.gates.items():
            if own != name or not (name in defined or (has_library and name in in_library)):
                self.lines.append(f"gate {own}{'' if _BODIES[name][0] == '(' else ' '}{_BODIES[name]}")
        self.stretches = {number: self._unused("wait") for number in edits.stretches()}
        self.lines += (f"stretch {name};" for name in self.stretches.values())

    def _unused(self, stem: str) -> str:
        name = next(name for number in count() if (name := f"{stem}_{number}") not in self._words)
        self._words.add(name)
        return name


class _Writer:
    def __init__(self, text: str, circuit: Circuit, edits: Edits, unit: str) -> None:
        self.text, self.bare, self.circuit, self.edits, self.unit = text, without_comments(text), circuit, edits, unit
        self.offsets = [*(statement.offset for statement in circuit.statements), len(text)]
        self.numbers = sorted(edits.before.keys() | edits.instead.keys())
        self.names = _Names(self.bare, edits, self.offsets[min(self.numbers, default=0)])

    def _statement(self, item: Item, qubits: tuple[int, ...]) -> str:
        operands = ", ".join(self.circuit.operands[qubit] for qubit in qubits)
        if isinstance(item, Stretched):
            name = self.names.stretches[item.number]
            return f"delay[{name if item.factor == 1 else f'{item.factor} * {name}'}] {operands};"
        if not isinstance(item, Call):
            return f"delay[{_duration(item, self.unit)}] {operands};"
        name = self.names.gates.get(item.name, item.name)
        return f"{name}({', '.join(map(str, item.angles))}) {operands};" if item.angles else f"{name} {operands};"

    def _lines(self, fillings: list[Filling]) -> list[str]:
        return [self._statement(item, qubits) for qubits, items in fillings for item in items]

    def _inserted(self, offset: int, lines: list[str]) -> Replacement:
        is_open = offset == len(self.text) and not self.text.endswith("\n")
        return Replacement(offset, offset, "\n" * is_open + "".join(f"{line}\n" for line in lines))

    def _replaced(self, number: int) -> Iterator[Replacement]:
        """The delay's annotations go to what replaces it, and comments within it stay."""
        offset, lines = self.offsets[number], self._lines(self.edits.instead[number])
        annotations = re.compile(r"(?:@[^\n]*\n\s*)*").match(self.bare, offset)
        start = annotations.end() if annotations else offset
        if start > offset and not lines:
            lines = [self._statement(BARRIER, self.circuit.instructions[self.circuit.statements[number].first].qubits)]
        end = _end_of_statement(self.bare, start)
        pieces = re.split(r"(//[^\n]*\n|/\*.*?\*/)", self.text[start:end], flags=re.DOTALL)
        if len(pieces) == 1 and not lines and self.text.startswith("\n", end) and self.text[start - 1] == "\n":
            end += 1
        for place, piece in enumerate(pieces[:-1]):
            if place % 2 == 0:
                yield Replacement(start, start + len(piece), "")
            start += len(piece)
        yield Replacement(start, end, "\n".join(lines))

    def replacements(self) -> Iterator[Replacement]:
        if self.names.lines:
            yield self._inserted(self.offsets[0], self.names.lines)
        for number in self.numbers:
            if lines := self._lines(self.edits.before.get(number, [])):
                yield self._inserted(self.offsets[number], lines)
            if number in self.edits.instead:
                yield from self._replaced(number)


def replacements(text: str, circuit: Circuit, edits: Edits, unit: str) -> Iterator[Replacement]:
    """In the order of the text."""
    return _Writer(text, circuit, edits, unit).replacements()

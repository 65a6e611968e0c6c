"""Writing edits into OpenQASM text. All that is not idle time stays as the user wrote it, comments too."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Context, Decimal, Inexact

from ...circuits.decoupling.gaps import Edits, Item
from ...circuits.instructions import Circuit
from ...circuits.lengths import Time
from ...quantities.times import SECONDS
from ...support.errors import InputError
from ..program_text import DEFINITIONS
from .qasm_syntax import is_version_2, without_comments

_LIBRARY = 'include "stdgates.inc";'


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
    try:
        return (
            f"{Context(prec=15, traps=[Inexact]).divide(Decimal(nanoseconds.numerator), nanoseconds.denominator):f}ns"
        )
    except Inexact:
        return f"{nanoseconds.numerator}ns / {nanoseconds.denominator}"


def _statement(item: Item, operand: str, unit: str) -> str:
    if not isinstance(item, tuple):
        return f"delay[{_duration(item, unit)}] {operand};"
    name, angles = item
    return f"{name}({', '.join(map(str, angles))}) {operand};" if angles else f"{name} {operand};"


def _end_of_statement(bare: str, start: int) -> int:
    depth = 0
    for mark in re.compile("[;{}]").finditer(bare, start):
        depth += {"{": 1, "}": -1, ";": 0}[mark[0]]
        if mark[0] == ";" and not depth:
            return mark.end()
    return len(bare)


def _head(bare: str, edits: Edits) -> Iterator[str]:
    """What the text lacks of the definitions of the gates that are added."""
    fillings = (filling for table in (edits.before, edits.instead) for own in table.values() for filling in own)
    names = {item[0] for _, items in fillings for item in items if isinstance(item, tuple)}
    undefined = names - set(re.findall(r"\bgate\s+(\w+)", bare))
    if undefined - DEFINITIONS.keys() and not re.search(r"\binclude\b", bare):
        yield _LIBRARY
    yield from (DEFINITIONS[name] for name in sorted(undefined & DEFINITIONS.keys()))


def edited_text(text: str, circuit: Circuit, edits: Edits, unit: str) -> str:
    def lines(fillings: list[tuple[int, list[Item]]]) -> str:
        return "".join(
            f"{_statement(item, circuit.operands[qubit], unit)}\n" for qubit, own in fillings for item in own
        )

    bare, last = without_comments(text), len(circuit.statements)
    copied = circuit.statements[0].offset if circuit.statements else 0
    parts = [text[:copied], *(f"{line}\n" for line in _head(bare, edits))]
    for number in sorted((edits.before.keys() | edits.instead.keys()) - {last}):
        offset = circuit.statements[number].offset
        parts += [text[copied:offset], lines(edits.before.get(number, []))]
        copied = offset
        if number in edits.barriers:
            parts.append(f"barrier {', '.join(circuit.operands[qubit] for qubit in edits.barriers[number])};\n")
        if number in edits.instead:
            parts.append(lines(edits.instead[number]))
            copied = _end_of_statement(bare, offset)
            copied += text.startswith("\n", copied)
    return "".join([*parts, text[copied:], "" if text.endswith("\n") else "\n", lines(edits.before.get(last, []))])

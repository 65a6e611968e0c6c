"""Parsing OpenQASM 3.

The reference parser takes about a millisecond for a statement. So the plain statements that make up nearly all of a
transpiled circuit are recognised by a pattern, and each run of them is replaced by a marker before it sees the rest.
"""

from __future__ import annotations

import io
import logging
import re
from collections.abc import Iterator
from contextlib import redirect_stderr, suppress
from typing import Any, NamedTuple

from ...support.errors import InputError, LimitError

_LOG = logging.getLogger("qddsym")
MAX_PARSED_CHARACTERS = 2_000_000
_SLOW_CHARACTERS = 200_000
_SLOW_STATEMENTS = 50_000
_MARKER = "__qddsym_plain"
_IGNORED = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?\*/|^[ \t]*#?pragma\b[^\n]*', re.DOTALL | re.MULTILINE)
_VERSION_LINE = re.compile(r"OPENQASM[ \t]+2(\.0)?[ \t]*;")
_OPAQUE = re.compile(r"^[ \t]*opaque\s", re.MULTILINE)
_CHUNK = re.compile(r"[^;{}]*[;{}]|[^;{}]+")
_NUMBER = r"[0-9]{1,30}(?:\.[0-9]{1,30})?(?:e[-+]?[0-9]{1,2})?"
ARGUMENT = re.compile(rf"(-?)(?:({_NUMBER})|(?:([0-9]{{1,9}})\*)?pi(?:/([1-9][0-9]{{0,8}}))?)")
_OPERAND = r"(?:\$[0-9]{1,9}|[A-Za-z_]\w*(?:\[[0-9]{1,9}\])?)"
_PLAIN = re.compile(
    rf"(?P<space>\s*)(?:(?P<bit>{_OPERAND}) = (?=measure ))?"
    rf"(?P<name>[A-Za-z_]\w*)(?:\((?P<arguments>[^()\n]*)\))?(?:\[(?P<length>{_NUMBER})(?P<unit>dt|ns|us|ms|s)\])?"
    rf" +(?P<operands>{_OPERAND}(?:, *{_OPERAND})*);"
)
_KEYWORDS = {
    *("qubit", "qreg", "creg", "bit", "bool", "int", "uint", "float", "angle", "complex", "duration", "stretch"),
    *("if", "else", "for", "while", "return", "let", "const", "input", "output", "extern", "opaque", "gphase"),
    *("gate", "def", "defcal", "box", "switch", "case", "array", "include", "nop", "inv", "pow", "ctrl", "negctrl"),
}


class Plain(NamedTuple):
    """A gate, delay, barrier, reset or measurement with literal arguments. `bit` receives a measurement."""

    line: int
    name: str
    arguments: tuple[str, ...]
    length: tuple[float, str] | None
    operands: str
    bit: str | None


def kind_of(node: Any) -> str:
    return type(node).__name__


def _plain(chunk: str, line: int) -> Plain | None:
    """`line` is that on which the chunk starts, perhaps with blank lines."""
    match = _PLAIN.fullmatch(chunk)
    if match is None or match["name"] in _KEYWORDS or (match["name"] == "delay" and not match["length"]):
        return None
    arguments = tuple(part.strip() for part in match["arguments"].split(",")) if match["arguments"] else ()
    if not all(map(ARGUMENT.fullmatch, arguments)):
        return None
    length = (float(match["length"]), match["unit"]) if match["length"] else None
    return Plain(line + match["space"].count("\n"), match["name"], arguments, length, match["operands"], match["bit"])


def _without_plain_statements(text: str) -> tuple[str, list[list[Plain]]]:
    """The text with markers, in which every line keeps its number, and the run for each marker."""
    parts: list[str] = []
    runs: list[list[Plain]] = []
    openers: list[str] = []
    line, in_a_run, in_a_loop_head = 1, False, False
    for chunk in _CHUNK.findall(text):
        statement = None if openers or in_a_loop_head else _plain(chunk, line)
        breaks = chunk.count("\n")
        line += breaks
        if statement is None:
            parts.append(chunk)
            openers += [chunk] * chunk.endswith("{")
            # What follows the set of `for i in {0, 1}` is the loop's body.
            in_a_loop_head = chunk.endswith("}") and bool(openers) and bool(re.search(r"\bin\s*\{", openers.pop()))
        elif in_a_run:
            runs[-1].append(statement)
            parts.append("\n" * breaks)
        else:
            parts.append("\n" * breaks + f" {_MARKER}({len(runs)});")
            runs.append([statement])
        in_a_run = statement is not None
    return "".join(parts), runs


def _parse_quickly(text: str) -> Any:
    """ANTLR's SLL mode is several times faster. It may fail on a valid text, but never misreads one."""
    from antlr4 import CommonTokenStream, InputStream, PredictionMode
    from antlr4.error.ErrorStrategy import BailErrorStrategy
    from openqasm3 import parser as reference

    lexer = reference.qasm3Lexer(InputStream(text))
    lexer.addErrorListener(reference._RaiseOnErrorListener())
    parser = reference.qasm3Parser(CommonTokenStream(lexer))
    parser._errHandler = BailErrorStrategy()
    parser._interp.predictionMode = PredictionMode.SLL
    return reference.QASMNodeVisitor().visitProgram(parser.program())


def _parse(name: str, text: str) -> Any:
    import openqasm3

    size = len(text) - text.count("\n")
    if size > MAX_PARSED_CHARACTERS:
        raise LimitError(f"{name}: OpenQASM other than plain gates is limited to {MAX_PARSED_CHARACTERS:,} characters.")
    if size > _SLOW_CHARACTERS:
        _LOG.info("Parsing %s characters of OpenQASM, which takes a while.", f"{size:,}")
    try:
        with redirect_stderr(io.StringIO()):  # The parser also prints its complaints.
            with suppress(Exception):  # The full mode decides, and has the better message.
                return _parse_quickly(text)
            return openqasm3.parse(_VERSION_LINE.sub("OPENQASM 3;", text, count=1))  # It would stop at version 2.
    except Exception as error:  # The parser raises several types, some of them ANTLR's own.
        cause = error.__cause__.args[0] if error.__cause__ and error.__cause__.args else None
        stated = re.match(r"L([0-9]+):C[0-9]+: (.*)", str(error))
        token = getattr(cause, "offendingToken", None)
        line = token.line if token else stated and stated[1]
        reason = stated[2] if stated else f"{token.text:.40} is unexpected" if token else "it cannot be parsed"
        reason = reason.replace(_MARKER, "the next statement")
        raise InputError(f"{name}{f', line {line}' if line else ''}: this is not valid OpenQASM 3: {reason}.") from None


def statements(name: str, text: str, shortcuts: bool = True) -> Iterator[Any]:
    """The statements at the top level, each a Plain or a node of the reference parser. Comments and pragmas go."""
    if (count := text.count(";")) > _SLOW_STATEMENTS:
        _LOG.info("Reading %s statements of OpenQASM, which takes a while.", f"{count:,}")
    bare = _IGNORED.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"), text)
    if opaque := _OPAQUE.search(bare):
        line = bare.count("\n", 0, opaque.start()) + 1
        raise InputError(
            f"{name}, line {line}: an opaque gate of OpenQASM 2 has no definition, and as a delay it has no unit. "
            "Write OpenQASM 3, as with qiskit.qasm3.dumps."
        )
    # An annotation runs to the end of its line, whatever that holds.
    safe = shortcuts and _MARKER not in bare and not re.search(r"@\w[^\n]*[;{}]", bare)
    rest, runs = _without_plain_statements(bare) if safe else (bare, [])
    for statement in _parse(name, rest).statements if rest.strip() else ():
        call = getattr(statement, "expression", None)
        if runs and kind_of(call) == "FunctionCall" and call and call.name.name == _MARKER:
            yield from runs[call.arguments[0].value]
        else:
            yield statement

"""Parsing OpenQASM 3.

The reference parser takes about a millisecond for a statement. So the plain statements that make up nearly all of a
transpiled circuit are recognised by a pattern, and each run of them is replaced by a marker before it sees the rest.
"""

from __future__ import annotations

import io
import logging
import re
from bisect import bisect_right
from contextlib import redirect_stderr, suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from ...support.errors import InputError, LimitError
from ...support.limits import MAX_INSTRUCTIONS

if TYPE_CHECKING:
    from openqasm3.ast import QASMNode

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
    rf"(?:(?P<bit>{_OPERAND}) = (?=measure ))?"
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


def kind_of(node: QASMNode) -> str:
    return type(node).__name__


def line_of(statement: QASMNode) -> int:
    return statement.line if isinstance(statement, Plain) else int(statement.span.start_line)


def is_version_2(bare: str) -> bool:
    return bool(_VERSION_LINE.match(bare.lstrip()))


@lru_cache(maxsize=65_536)
def _plain_fields(text: str) -> tuple[str, tuple[str, ...], tuple[float, str] | None, str, str | None] | None:
    """Those of a Plain, after its line."""
    match = _PLAIN.fullmatch(text)
    if match is None or match["name"] in _KEYWORDS or (match["name"] == "delay" and not match["length"]):
        return None
    arguments = tuple(part.strip() for part in match["arguments"].split(",")) if match["arguments"] else ()
    if not all(map(ARGUMENT.fullmatch, arguments)):
        return None
    if match["name"] in ("measure", "reset") and (arguments or match["length"] or "," in match["operands"]):
        return None
    length = (float(match["length"]), match["unit"]) if match["length"] else None
    return match["name"], arguments, length, match["operands"], match["bit"]


class _Split:
    """A text without its plain statements. In `rest` a marker stands for each run, and every line keeps its number."""

    def __init__(self, text: str, shortcuts: bool) -> None:
        self.runs: list[list[tuple[Plain, int]]] = []  # Each statement with its offset in the text.
        self.rest = text
        self._kept_at, self._kept_from = [0], [0]  # The offsets of each other chunk, in the rest and in the text.
        if shortcuts:
            self._split(text)
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", self.rest))]

    def _split(self, text: str) -> None:
        parts: list[str] = []
        openers: list[str] = []
        line, offset, size, in_a_run, in_a_loop_head = 1, 0, 0, False, False
        for chunk in _CHUNK.findall(text):
            stripped, breaks = chunk.lstrip(), chunk.count("\n")
            fields = None if openers or in_a_loop_head else _plain_fields(stripped)
            line += breaks
            if fields is None:
                self._kept_at.append(size)
                self._kept_from.append(offset)
                parts.append(chunk)
                if chunk.endswith("{"):
                    openers.append(chunk)
                # What follows the set of `for i in {0, 1}` is the loop's body.
                in_a_loop_head = chunk.endswith("}") and bool(openers) and bool(re.search(r"\bin\s*\{", openers.pop()))
            else:
                parts.append("\n" * breaks + ("" if in_a_run else f" {_MARKER}({len(self.runs)});"))
                if not in_a_run:
                    self.runs.append([])
                self.runs[-1].append((Plain(line, *fields), offset + len(chunk) - len(stripped)))
            offset, size, in_a_run = offset + len(chunk), size + len(parts[-1]), fields is not None
        self.rest = "".join(parts)

    def offset_of(self, statement: QASMNode) -> int:
        """In the text, for a statement that was parsed from the rest."""
        first = min((each.span for each in (statement, *statement.annotations)), key=lambda span: span.start_line)
        at: int = self._line_starts[first.start_line - 1] + first.start_column
        chunk = bisect_right(self._kept_at, at) - 1
        return self._kept_from[chunk] + at - self._kept_at[chunk]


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

    size = len(text) - text.count("\n") - 2 * text.count("  ")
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


def without_comments(text: str) -> str:
    """Comments and pragmas become spaces, so that all else keeps its place."""
    if "/" not in text and "pragma" not in text:
        return text
    return _IGNORED.sub(lambda match: match[1] or re.sub(".", " ", match[0]), text)


def parse(name: str, text: str, shortcuts: bool = True) -> tuple[str, list[Any], list[int]]:
    """The text without comments; its top-level statements, each a Plain or a node of the parser; and their offsets."""
    bare = without_comments(text)
    if (count := bare.count(";")) > MAX_INSTRUCTIONS:
        raise LimitError(f"{name}: its {count:,} statements are over the limit of {MAX_INSTRUCTIONS:,} instructions.")
    if count > _SLOW_STATEMENTS:
        _LOG.info("Reading %s statements of OpenQASM, which takes a while.", f"{count:,}")
    if "opaque" in bare and (opaque := _OPAQUE.search(bare)):
        line = bare.count("\n", 0, opaque.start()) + 1
        raise InputError(
            f"{name}, line {line}: an opaque gate of OpenQASM 2 has no definition, and as a delay it has no unit. "
            "Write OpenQASM 3, as with qiskit.qasm3.dumps."
        )
    # An annotation runs to the end of its line, whatever that holds.
    split = _Split(bare, shortcuts and _MARKER not in bare and not re.search(r"@\w[^\n]*[;{}]", bare))
    placed: list[tuple[Any, int]] = []
    for statement in _parse(name, split.rest).statements if split.rest.strip() else ():
        call = getattr(statement, "expression", None)
        if split.runs and kind_of(call) == "FunctionCall" and call and call.name.name == _MARKER:
            placed += split.runs[call.arguments[0].value]
        else:
            placed.append((statement, split.offset_of(statement)))
    return bare, [statement for statement, _ in placed], [offset for _, offset in placed]

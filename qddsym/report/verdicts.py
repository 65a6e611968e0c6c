"""The report of a run of `prove`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from textwrap import fill

from ..lemmas.statement import Statement, Verdict
from ..support import latex
from ..support.display import Json
from ..support.panels import Panel
from ..support.result import Format
from .document import Document

_INDENT = " " * 11


def _paragraphs(head: str, lines: Iterable[str]) -> str:
    wrapped = (fill(line, 110, initial_indent=_INDENT, subsequent_indent=_INDENT) for line in lines)
    return "\n".join([head, *wrapped])


def _title(statement: Statement) -> str:
    return statement.name + f" ({statement.place})" * bool(statement.place)


def _uses(statement: Statement) -> list[str]:
    return [f"Uses: {', '.join(statement.uses)}."] if statement.uses else []


def _about(statement: Statement) -> list[str]:
    lines = [statement.claim, *_uses(statement)]
    if statement.printed:
        lines.append(f"As printed: {statement.printed}")
    if statement.coq:
        lines.append(f"Coq: {statement.coq}.")
    return lines


def listing(statements: Iterable[Statement]) -> str:
    return "\n".join(_paragraphs(_title(each), _about(each)) for each in statements)


def _latex_entry(verdict: Verdict) -> str:
    statement = verdict.statement
    # Subscripts are guessed in the package's own sentences only.
    written = latex.prose if statement.is_built_in else latex.verbatim
    lines = [rf"\textbf{{{latex.verbatim(_title(statement))}: {verdict.status}.}} {written(statement.claim)}"]
    if statement.latex:
        lines.append(f"${statement.latex}$")
    details = (
        latex.verbatim(line) if "Coq" in line else written(line) for line in verdict.details() + _uses(statement)
    )
    lines.append(rf"{{\small {' '.join(details)}}}")
    return r"{\raggedright\noindent " + "\\\\*[2pt]\n".join(lines) + r"\par}\medskip"


class Verdicts(Document, Mapping[str, Verdict]):
    """The verdict on each statement, by its name."""

    def __init__(self, verdicts: Iterable[Verdict]) -> None:
        self._verdicts = {verdict.statement.name: verdict for verdict in verdicts}
        self.rows = [
            {"name": name, "place": each.statement.place, "status": each.status, "scope": each.scope}
            | {"cases": each.cases, "counterexample": each.counterexample or "", "reason": each.reason or ""}
            | {"largest_residual": (each.numerical and each.numerical.largest_residual) or ""}
            for name, each in self.items()
        ]

    def __getitem__(self, name: str) -> Verdict:
        return self._verdicts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._verdicts)

    def __len__(self) -> int:
        return len(self._verdicts)

    @property
    def proved(self) -> bool:
        return all(self.values())

    def __bool__(self) -> bool:
        return self.proved

    def to_json(self) -> Json:
        return {"proved": self.proved, "statements": [verdict.to_json() for verdict in self.values()]}

    def _summary(self) -> str:
        counts = Counter(verdict.status for verdict in self.values())
        return ", ".join(f"{counts[status]} {status}" for status in ("proved", "refuted", "undecided")) + "."

    def _panels(self) -> list[Panel]:
        rows = [[_title(v.statement), v.status, v.statement.claim, " ".join(v.details())] for v in self.values()]
        return [Panel(self._summary(), [["statement", "verdict", "claim", "details"], *rows])]

    def _written(self, format: Format) -> str:
        if format == "latex":
            heading = rf"\section*{{Machine-checked statements}}\noindent {self._summary()}\par\medskip"
            return "\n\n".join([heading, *map(_latex_entry, self.values())])
        if format == "markdown":
            return super()._written(format)
        entries = (
            _paragraphs(v.status.ljust(len(_INDENT)) + _title(v.statement), [v.statement.claim, *v.details()])
            for v in self.values()
        )
        return "\n".join([*entries, self._summary()])

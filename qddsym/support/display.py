"""Rows as plain text, HTML and CSV, text in Markdown, and JSON as text."""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

Json = dict[str, Any]
"""A JSON object. The docs list the keys of each."""
NOTE = "Note: "
"""Starts the lines of a result that the command line sends to standard error."""


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Rows as text in left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def html_table(title: str, rows: Sequence[Sequence[str]]) -> str:
    tags = ["th"] + ["td"] * len(rows)
    lines = ("".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) for row, tag in zip(rows, tags))
    return f"<table><caption>{escape(title)}</caption>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def html_paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|#~&$]", r"\\\g<0>", " ".join(text.split()))


def as_text_in_a_spreadsheet(value: object) -> object:
    """A spreadsheet runs text that starts with one of these signs as a formula, unless a ' comes first."""
    is_risky = isinstance(value, str) and re.match(r"[-=+@\t\r]", value)
    return f"'{value}" if is_risky and not re.fullmatch(r"-[0-9.]+(e[-+]?[0-9]+)?", str(value)) else value


def csv_text(lines: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue()


def json_text(content: object) -> str:
    return json.dumps(content, indent=1) + "\n"

"""Rows as plain text and as HTML, and JSON as text."""

import json
from collections.abc import Sequence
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


def json_text(content: object) -> str:
    return json.dumps(content, indent=1) + "\n"

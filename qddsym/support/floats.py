"""A table as a LaTeX float, set so that it fits one column of RevTeX's page if it can."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from .latex import points

_STACK = r"\begin{tabular}[b]{@{}"


def _cell_points(code: str) -> float:
    if code.startswith(_STACK):
        return max(map(_cell_points, code.partition("@{}}")[2].removesuffix(r"\end{tabular}").split(r"\\")))
    if boxed := re.match(r"\\parbox\[t\]\{([0-9]+)em", code):
        return 10 * int(boxed[1])
    parts = re.split(r"(?<!\\)\$", re.sub(r"\\rlap\{.*?\}|\\allowbreak|\\ensuremath|\\hphantom", "", code))
    text = re.sub(r"[{}]", "", re.sub(r"\\[a-zA-Z]+", "M", "".join(parts[::2])))
    letters = sum(7.5 if sign.isupper() or sign in "mw%" else 3.2 if sign in " .,:;'fijlt()" else 5.1 for sign in text)
    return letters + sum(map(points, parts[1::2]))


class _Setting(NamedTuple):
    """`scale` is the width of the font, over that of 10 points. `gap` and `room` are in points."""

    environment: str
    size: str
    scale: float
    gap: float
    room: float


# RevTeX's column has 246 points. Its page has 510, but a wide table should also fit the 345 of the class article.
_SETTINGS = (
    _Setting("table", r"\small", 0.925, 5, 240),
    _Setting("table", r"\footnotesize", 0.85, 3, 240),
    _Setting("table*", r"\small", 0.925, 5, 340),
    _Setting("table*", r"\footnotesize", 0.85, 3, 340),
    _Setting("table*", r"\scriptsize", 0.8, 2.4, 340),
)


def _in_two_lines(column: Sequence[str], alignment: str) -> Sequence[str]:
    """A heading that is wider than its column's cells breaks at the space that makes it narrowest."""
    heading, *cells = column
    spaces = (each.start() for each in re.finditer(" ", heading))
    halves = [(heading[:at], heading[at + 1 :]) for at in spaces if _is_balanced(heading[:at])]
    if not halves or _cell_points(heading) <= max(map(_cell_points, cells), default=0):
        return column
    above, below = min(halves, key=lambda both: max(map(_cell_points, both)))
    return [rf"{_STACK}{alignment}@{{}}}}{above}\\{below}\end{{tabular}}", *cells]


def _is_balanced(code: str) -> bool:
    return code.count("$") % 2 == 0 and code.count("{") == code.count("}")


def _first_that_fits(columns: Sequence[Sequence[str]], alignment: str) -> tuple[_Setting, Sequence[Sequence[str]]]:
    narrow = list(map(_in_two_lines, columns, re.sub(r"@\{.*?\}", "", alignment)))
    for setting, cells in product(_SETTINGS, (columns, narrow)):
        width = sum(max(map(_cell_points, column)) for column in cells)
        if setting.scale * width + 2 * setting.gap * len(cells) <= setting.room:
            break
    return setting, cells


def table(caption: str, key: str, columns: Sequence[Sequence[str]], alignment: str, notes: Sequence[str]) -> str:
    """A float, in one column of the page if it fits there. All its arguments are LaTeX already."""
    alignment = alignment or "l" * len(columns)
    setting, columns = _first_that_fits(columns, alignment)
    lines = [
        rf"\begin{{{setting.environment}}}[tp]",
        rf"\caption{{{caption}}}",
        rf"\label{{{key}}}",
        rf"\centering\smallskip{setting.size}\setlength{{\tabcolsep}}{{{setting.gap}pt}}",
    ]
    if columns:
        header, *body = (" & ".join(row) + r" \\" for row in zip(*columns))
        if any(re.search(r"\\frac|\\sum|\^._", row) for row in body):
            lines.append(r"\renewcommand{\arraystretch}{1.4}")
        lines.append(rf"\begin{{tabular}}{{{alignment}}}")
        lines += [r"\toprule", header, r"\midrule", *body, r"\bottomrule", r"\end{tabular}"]
    if notes:
        lines += [r"\par\raggedright", *(rf"\smallskip {note}\par" for note in notes)]
    return "\n".join([*lines, rf"\end{{{setting.environment}}}"])

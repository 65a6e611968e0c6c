"""Tables in LaTeX and HTML, and the borders, rules and wiki marks of those in plain text."""

import re
from collections.abc import Callable, Iterator
from html.parser import HTMLParser

from .grid import Line
from .typeset import plain

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_TABULAR = re.compile(
    rf"\\begin\{{(tabular[x*]?|array|longtable)\}}(?:\[\w\])?(?:\{{[^{{}}]*width\}})?\s*{_GROUP}(.*?)\\end\{{\1\}}",
    re.DOTALL,
)
_LATEX_LAYOUT = re.compile(
    r"\\endfirsthead.*\\end(?:head|foot|lastfoot)|\\endhead.*\\end(?:last)?foot|\\endhead"
    rf"|\\(?:hline|(?:top|mid|bottom|col)rule|addlinespace|(?:cline|caption|label|cmidrule(?:\(\w*\))?){_GROUP})",
    re.DOTALL,
)
_LATEX_SPAN = re.compile(rf"\\multicolumn\{{([0-9]{{1,2}})\}}{_GROUP}({_GROUP})")
_RULE = re.compile(r"(?m)^(?=.*(?:[-=_~]{3}|[-=]{2}.*[-=]{2}|-.*\|.*-|[─-╿]))[-=_~+|: \t─-╿]*$")
_BARS = str.maketrans("│┃║", "|||")
_WIKI_MARKS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"(?m)^(?:\{\|.*|\|[-+}] *(?:<!--.*)?|\[cols=.*\])$", ""),
    (r'(?:align|style)="[^"]*"\||<style="[^"]*">|\'\'\'|(?<=\|)[_<>=]\. ', ""),
    (r"(?m)^!(.*)$", lambda match: "|" + match[1].replace("!!", "||")),
]


def is_latex(text: str) -> bool:
    return "&" in text and re.search(r"&.*\\\\|\\begin\{(tabular|array|longtable)", text) is not None


def latex_rows(text: str) -> Iterator[Line]:
    """Whatever stands outside the table comes first, as one comment, so that a note can name it."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    tables = [match.span(2) for match in _TABULAR.finditer(text)]
    if tables:
        yield 1, ["# " + " ".join(_TABULAR.sub("", text).split())]
    for start, end in tables or [(0, len(text))]:
        number = text.count("\n", 0, start) + 1
        body = _LATEX_LAYOUT.sub(lambda match: "\n" * match[0].count("\n"), text[start:end])
        body = _LATEX_SPAN.sub(lambda match: match[2][1:-1] + "&" * (int(match[1]) - 1), body)
        for row in re.split(r"\\\\(?:\[[^\]\n]*\])?", body):
            first = number + row[: len(row) - len(row.lstrip())].count("\n")
            yield first, [plain(" ".join(cell.replace("~", " ").split())).strip() for cell in row.split("&")]
            number += row.count("\n")


class _HtmlCells(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Line] = []
        self.is_in_a_cell, self.place = False, 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append((self.getpos()[0], []))
        elif tag in ("td", "th") and self.rows:
            span = dict(attrs).get("colspan") or ""
            self.is_in_a_cell, self.place = True, len(self.rows[-1][1])
            self.rows[-1][1].extend([""] * (int(span) if re.fullmatch("[1-9][0-9]?", span) else 1))
        else:
            self.handle_data({"sup": "^{", "sub": "_{"}.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        self.handle_data("}" if tag in ("sup", "sub") else "")
        self.is_in_a_cell = self.is_in_a_cell and tag not in ("td", "th", "tr")

    def handle_data(self, data: str) -> None:
        if self.is_in_a_cell and self.place < len(self.rows[-1][1]):
            self.rows[-1][1][self.place] += data


def is_html(text: str) -> bool:
    return re.search(r"(?i)<tr\b", text) is not None


def html_rows(text: str) -> list[Line]:
    parser = _HtmlCells()
    parser.feed(text)
    return [(number, [plain(" ".join(cell.split())) for cell in cells]) for number, cells in parser.rows]


def without_borders(text: str) -> str:
    """A rule becomes a blank line, so that every line keeps its number. Cells are then between single bars."""
    text = _RULE.sub("", text).translate(_BARS)
    if "|" not in text:
        return text
    for pattern, replacement in _WIKI_MARKS:
        text = re.sub(pattern, replacement, text)
    barred = [line.strip() for line in text.split("\n") if "|" in line]
    if not all(line.startswith("|") for line in barred):
        return text
    return re.sub(r"(?m)^[ \t]*\|.*$", lambda match: _inside_the_border(match[0].strip()), text)


def _inside_the_border(line: str) -> str:
    """Wikis double the bars of some lines. Elsewhere two bars enclose an empty cell."""
    has_doubled_bars = "||" in line and "|" not in line[1:].replace("||", "").strip("|")
    return (line.replace("||", "|") if has_doubled_bars else line)[1:].removesuffix("|")

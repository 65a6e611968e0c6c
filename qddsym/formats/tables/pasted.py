"""The one step that turns what is pasted from a paper or a notebook into plain cells."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice

from .cells import Sheet, text_sheets
from .headers import is_all_headings

Line = tuple[int, list[str]]

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SUBSCRIPTS = {"ⱼ": "_j", "ₖ": "_k", "ᵢ": "_i", "ₙ": "_n", "ₓ": "x"}
_SYMBOLS = {"tau": "τ", "sigma": "σ", "pi": "pi", "phi": "φ", "varphi": "φ", "theta": "θ", "mu": "µ", "circ": "°"}
_SYMBOLS |= {"times": "×", "cdot": "·", "sin": "sin", "cos": "cos", "left": "", "right": ""}
_MARKED_UP = re.compile(r"[^\x00-\x7f]|[$\\*`\[^]")
_BRACED = r"\{([^{}\n]*)\}"
_LATEX_LAYOUT = re.compile(
    rf"\\(?:hline|(?:top|mid|bottom|col)rule|addlinespace|(?:cline|cmidrule(?:\(\w*\))?){_BRACED})"
)
_TABULAR = re.compile(r"\\begin\{(tabular|array)\}(?:\[\w\])?\{(?:[^{}]|\{[^{}]*\})*\}(.*?)\\end\{\1\}", re.DOTALL)
_MARKDOWN_RULE = re.compile(r"^[ \t]*\|? *:?-+:? *(\| *:?-+:? *)+\|?[ \t]*$", re.MULTILINE)
_LINES_ABOVE_DATA = 200
_MOST_NESTING = 30


def _power_of_ten(match: re.Match[str]) -> str:
    """A decimal stays one, so that it is known to be rounded. A whole number stays exact."""
    exponent = match[2].replace("−", "-").replace("–", "-")
    return f"{match[1]}e{exponent}" if "." in match[1] else f"{match[1]}*10^({exponent})"


_NUMERAL = r"(?<![\w.^/*])([0-9]+\.?[0-9]*|\.[0-9]+)"
_REWRITES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    # LaTeX and Markdown
    (r"\$([^$\n]*)\$", r"\1"),
    (r"\\\(([^\n]*?)\\\)", r"\1"),
    (r"\\(?:[,;! ]|quad\b)", ""),
    (r"(?<![^\s|])(\*\*|`)([^*`|\n]+)\1(?![^\s|])", r"\2"),
    (rf"\\(?:text(?:bf|it|rm)?|math(?:rm|bf|it|sf)|hat|num){_BRACED}", r"\1"),
    (rf"\\(?:bar|overline){_BRACED}", r"\1bar"),
    (rf"\\({'|'.join(_SYMBOLS)})(?![A-Za-z])", lambda match: _SYMBOLS[match[1]]),
    (rf"\\sqrt{_BRACED}", r"sqrt(\1)"),
    (rf"\\[dt]?frac{_BRACED}{_BRACED}", r"((\1)/(\2))"),
    (rf"_{_BRACED}", r"_\1"),
    (r"\^\{?°\}?", "°"),
    (rf"\^{_BRACED}", r"^(\1)"),
    # Typeset text
    ("[ⱼₖᵢₙₓ]", lambda match: _SUBSCRIPTS[match[0]]),
    ("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda match: f"^({match[0].translate(_SUPERSCRIPTS)})"),
    (rf"{_NUMERAL} *[×·x] *10\^\(([-+−–]?[0-9]+)\)", _power_of_ten),
    (rf"{_NUMERAL} *[×·x] *10\^([-+−–]?[0-9]+)", _power_of_ten),
    (r"√(\([^()\n]*\)|[0-9.]+)", r"sqrt(\1)"),
    (r"(?<=[0-9]) ?(?=sqrt\()", "*"),
    (r"σ[_^]?\(?([xyzXYZ0])(?:(?<=\([xyzXYZ0])\))?(?![\w])", lambda match: match[1].upper().replace("0", "I")),
    # Mathematica
    (r"(?<=[0-9.])`[0-9.]*", ""),
    (rf"{_NUMERAL}\*\^([-+]?[0-9]+)", _power_of_ten),
    (r"\b(Sqrt|Sin|Cos|ArcCos)\[([^\[\]\n]*)\]", lambda match: f"{match[1].lower().replace('arc', 'a')}({match[2]})"),
]


def plain(text: str) -> str:
    """With numbers, pulses and headings as the readers spell them. Every line keeps its number."""
    for _ in range(_MOST_NESTING if _MARKED_UP.search(text) else 0):
        before = text
        for pattern, replacement in _REWRITES:
            text = re.sub(pattern, replacement, text)
        if text == before:
            break
    return text


def _latex_rows(text: str) -> Iterator[Line]:
    """Whatever stands outside the table comes first, as one comment, so that a note can name it."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    tables = [match.span(2) for match in _TABULAR.finditer(text)]
    if tables:
        yield 1, ["# " + " ".join(_TABULAR.sub("", text).split())]
    for start, end in tables or [(0, len(text))]:
        number = text.count("\n", 0, start) + 1
        for row in re.split(r"\\\\(?:\[[^\]\n]*\])?", _LATEX_LAYOUT.sub("", text[start:end])):
            first = number + row[: len(row) - len(row.lstrip())].count("\n")
            yield first, [plain(" ".join(cell.replace("~", " ").split())).strip() for cell in row.split("&")]
            number += row.count("\n")


def _without_markdown(text: str) -> str:
    if "|" not in text or not _MARKDOWN_RULE.search(text):
        return text
    return re.sub(r"(?m)^[ \t]*\||\|[ \t]*$", "", _MARKDOWN_RULE.sub("", text))


def _with_commented_header(rows: Iterator[Line]) -> Iterator[Line]:
    """NumPy's savetxt puts a # before the header, and leaves its spaces whatever parts the cells."""
    top = list(islice(rows, _LINES_ABOVE_DATA))
    filled = [place for place, (_, cells) in enumerate(top) if any(cells)]
    data = next((place for place in filled if not top[place][1][0].startswith("#")), None)
    if data is not None and any(re.match(r"[-+]?\.?[0-9]", cell) for cell in top[data][1]):
        for place in (place for place in filled if place < data):
            number, cells = top[place]
            words = re.findall(r"\S+(?: (?:after|before)\b)?(?: [(\[]\w+[)\]])?", " ".join(cells).lstrip("# "))
            if len(words) == len(top[data][1]) and is_all_headings(words):
                top[place] = number, words
                break
    yield from chain(top, rows)


def pasted_sheets(text: str) -> Iterator[Sheet]:
    """The text in plain cells, split in each way that a table may be."""
    if "&" in text and re.search(r"&.*\\\\|\\begin\{(tabular|array)\}", text):
        yield Sheet(_latex_rows(text), "&")
    for sheet in text_sheets(plain(_without_markdown(text))):
        yield sheet._replace(rows=_with_commented_header(sheet.rows))


def with_plain_cells(sheet: Sheet) -> Sheet:
    return sheet._replace(rows=((number, list(map(plain, cells))) for number, cells in sheet.rows))


def list_language(text: str) -> str | None:
    """What to say if the text, which could not be read, is a list in the syntax of Mathematica or MATLAB."""
    opening = re.search(r"(?m)^\s*(\w+\s*=\s*)?(\{\s*[{'0-9.]|\[\s*[0-9.])", text[:2000])
    if opening is None or (not opening[1] and re.match(r"\s*\[[0-9., e-]*,", text)):
        return None
    if opening[2].startswith("[") or "'" in text:
        return 'it is a MATLAB list, which is not read. Save it with writecell(rows, "file.csv").'
    return 'it is a Mathematica list, which is not read. Save it with Export["file.csv", rows].'

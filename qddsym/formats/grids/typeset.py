"""Cells as they are typeset in LaTeX, Markdown, Unicode or Mathematica, turned into plain text."""

import re
from collections.abc import Callable

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SUBSCRIPTS = {"ⱼ": "_j", "ₖ": "_k", "ᵢ": "_i", "ₙ": "_n", "ₓ": "x"}
_SYMBOLS = {"tau": "τ", "sigma": "σ", "pi": "pi", "phi": "φ", "varphi": "φ", "theta": "θ", "mu": "µ", "circ": "°"}
_SYMBOLS |= {
    "delta": "δ",
    "Delta": "Δ",
    "Sigma": "Σ",
    "sum": "Σ",
    "times": "×",
    "cdot": "·",
    "sin": "sin",
    "cos": "cos",
}
_SYMBOLS |= {"second": "s", "milli": "m", "micro": "µ", "nano": "n", "pico": "p", "degree": "°", "radian": "rad"}
_SYMBOLS |= {"left": "", "right": "", "displaystyle": "", "textemdash": "—", "textendash": "–"}
_MARKED_UP = re.compile(r"[^\x00-\x7f]|[$\\*`\[^]")
_BRACED = r"\{([^{}\n]*)\}"
_MOST_NESTING = 30


def _power_of_ten(match: re.Match[str]) -> str:
    """A decimal stays one, so that it is known to be rounded. A whole number stays exact."""
    exponent = match[2].replace("−", "-").replace("–", "-")
    return f"{match[1]}e{exponent}" if "." in match[1] else f"{match[1]}*10^({exponent})"


def _fraction(match: re.Match[str]) -> str:
    """A heading such as t_j/T gets no brackets."""
    above, below = filter(lambda part: part is not None, match.groups())
    is_heading = re.fullmatch(r"[^\W\d](_\w+)?", above) and below in ("T", "pi")
    return f"{above}/{below}" if is_heading else f"(({above})/({below}))"


_NUMERAL = r"(?<![\w.^/*])([0-9]+\.?[0-9]*|\.[0-9]+)"
_REWRITES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    # LaTeX and Markdown
    (r"\$([^$\n]*)\$", r"\1"),
    (r"\\\(([^\n]*?)\\\)", r"\1"),
    (r"\\(?:[,;! ]|quad\b)", ""),
    (r"(?<![^\s|])(\*\*|`)([^*`|\n]+)\1(?![^\s|])", r"\2"),
    (r"\\([_#])|\\(\^)\{\}", r"\1\2"),
    (rf"\\(?:text(?:bf|it|rm|tt)?|math(?:rm|bf|it|sf)|ensuremath|hat|num|si|unit){_BRACED}", r"\1"),
    (rf"\\(?:SI|qty){_BRACED}{_BRACED}", r"\1 \2"),
    (rf"\\(?:bar|overline)(?:{_BRACED}| +([A-Z]))", r"\1\2bar"),
    (rf"\\({'|'.join(_SYMBOLS)})(?![A-Za-z])", lambda match: _SYMBOLS[match[1]]),
    (rf"\\sqrt{_BRACED}", r"sqrt(\1)"),
    (rf"\\[dt]?frac(?:{_BRACED}{_BRACED}| ?([0-9])([0-9]))", _fraction),
    (rf"_{_BRACED}", r"_\1"),
    (r"\^\{?°\}?", "°"),
    (rf"\^{_BRACED}", r"^(\1)"),
    (rf"((?:sin|cos)(?:\^\([0-9]+\))?){_BRACED}", r"\1(\2)"),
    # Typeset text
    ("[ⱼₖᵢₙₓ]", lambda match: _SUBSCRIPTS[match[0]]),
    ("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda match: f"^({match[0].translate(_SUPERSCRIPTS)})"),
    (rf"{_NUMERAL} *[×·x] *10\^\(([-+−–]?[0-9]+)\)", _power_of_ten),
    (rf"{_NUMERAL} *[×·x] *10\^([-+−–]?[0-9]+)", _power_of_ten),
    (rf"{_NUMERAL} *[×·] *10([−–][0-9]+)(?![\w.])", _power_of_ten),  # As a PDF loses the superscript.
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

"""Text made safe for pdflatex, the widths of formulas, and whole documents."""

import re
import unicodedata
from decimal import Decimal

_MATH = {
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "±": r"\pm", "−": "-", "·": r"\cdot", "×": r"\times",
    "∫": r"\int", "⊙": r"\odot", "∅": r"\emptyset", "→": r"\to", "‖": r"\|", "<": "<", ">": ">", "|": "|",
    "π": r"\pi", "θ": r"\theta", "φ": r"\varphi", "δ": r"\delta", "ζ": r"\zeta", "β": r"\beta", "α": r"\alpha",
    "ρ": r"\rho", "λ": r"\lambda", "τ": r"\tau", "µ": r"\mu", "μ": r"\mu", "Σ": r"\Sigma", "Φ": r"\Phi",
    "ε": r"\varepsilon", "Δ": r"\Delta", "σ": r"\sigma", "°": r"^\circ", "†": r"^\dagger",
    "$": r"\$", "⊗": r"\otimes",
    **{sign: f"{{}}^{digit}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}  # fmt: skip
_ESCAPES = {
    **{sign: rf"\ensuremath{{{command}}}" for sign, command in _MATH.items()},
    **{sign: f"\\{sign}" for sign in "&%#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*`"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "…": r"\dots{}",
    "ß": r"\ss{}", "ø": r"\o{}", '"': r"\texttt{\char34}",
}  # fmt: skip
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"', "\u030c": "v", "\u0327": "c"}


def _character(sign: str) -> str:
    if sign in _ESCAPES:
        return _ESCAPES[sign]
    if sign.isascii():
        return sign if sign.isprintable() else " "
    base, *marks = list(unicodedata.normalize("NFD", sign))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"(U+{ord(sign):04X})"


def _escape(text: str) -> str:
    """LaTeX that prints this text. A character that pdflatex lacks is shown by its code point."""
    return re.sub("-(?=-)", "-{}", "".join(map(_character, unicodedata.normalize("NFC", text))))


def verbatim(text: str) -> str:
    """A user's text, with places to break a long path."""
    return re.sub(r"(/|\\_|\))(?=\w|\()", r"\1\\allowbreak{}", _escape(text))


def prose(text: str) -> str:
    """The package's own sentences: N1 and f_x get their subscripts."""
    escaped = re.sub(r"\b([Nq])([12])\b", r"$\1_\2$", _escape(text))
    return re.sub(r"(\b[a-zA-Z]|\\ensuremath\{\\[a-z]+\})\\_([a-z0-9]+)", _subscript, escaped)


def _subscript(match: re.Match[str]) -> str:
    below = rf"\mathrm{{{match[2]}}}" if match[2] in ("even", "odd") else match[2]
    return f"${match[1]}_{{{below}}}$"


def scientific(decimal: str) -> str:
    """A decimal such as 5.76e-14 or 0.0130 with a power of ten, and with the digits that it has."""
    if not Decimal(decimal):
        return "0"
    mantissa, exponent = f"{Decimal(decimal):e}".split("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}"


def breakable(formula: str) -> str:
    """A closed form that may break across lines inside its long integers."""
    inline = re.sub(r"^\\frac\{1\}\{([0-9]{20,})\} (.*)", r"\2 / \1", formula)
    inline = re.sub(r"^(-?)\\frac\{(.*)\}\{([0-9]{20,})\}$", r"\1\2 / \3", inline)
    return re.sub("[0-9]{10}(?=[0-9]{10})", r"\g<0>\\allowbreak ", inline)


def label(kind: str, name: str) -> str:
    """The key of a \\label, such as tab:qdd-3-8."""
    return f"{kind}:{'-'.join(re.findall('[A-Za-z0-9]+', name))}"


def box(code: str, ems: int) -> str:
    """A cell that breaks into lines of this width."""
    return rf"\parbox[t]{{{ems}em}}{{\raggedright {code}\strut}}"


_SCRIPTS = r"[_^](?:\{(?:[^{}]|\{[^{}]*\})*\}|\\[a-zA-Z]+|.)"
_FRACTION = r"\\frac\{([^{}]*)\}\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_SIGN_POINTS = {
    **dict.fromkeys(["+", "-", "=", r"\otimes", r"\times"], 12.3),
    **dict.fromkeys(["{", "}", " ", r"\mathrm", r"\text", r"\bigl", r"\bigr", r"\left", r"\right"], 0),
    **{r"\,": 1.7, ",": 4.5, ".": 2.8, "(": 4, ")": 4, "[": 2.8, "]": 2.8, r"\{": 5, r"\}": 5, r"\tfrac": -3},
    **{r"\sqrt": 8.4, r"\cos": 17, r"\sin": 16, r"\min": 17, r"\max": 19, r"\sum": 12},
}


def points(formula: str) -> float:
    """About how wide a formula is in 10-point Computer Modern."""
    if fraction := re.search(_FRACTION, formula):
        rest = formula[: fraction.start()] + formula[fraction.end() :]
        return points(rest) + 3 + max(map(points, fraction.groups()))
    small = sum(0.8 * points(each[1:]) + 0.5 for each in re.findall(_SCRIPTS, formula))
    signs = re.findall(r"\\[a-zA-Z]+|\\.|.", re.sub(_SCRIPTS, "", formula))
    return small + sum(_SIGN_POINTS.get(sign, 8 if sign.isupper() else 6.2 if len(sign) > 1 else 5.1) for sign in signs)


def comment(text: str) -> str:
    return "% " + " ".join(text.split())


def document(body: str) -> str:
    preamble = [r"\documentclass{article}", r"\usepackage[margin=2.5cm]{geometry}", r"\usepackage{amsmath,booktabs}"]
    return "\n".join([*preamble, r"\begin{document}", body.rstrip(), r"\end{document}", ""])

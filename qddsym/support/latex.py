"""Text made safe for pdflatex, and whole documents."""

import re
import unicodedata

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


def number(text: str) -> str:
    """A decimal such as 5.76e-14, for use in a formula."""
    mantissa, _, exponent = text.partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa


def breakable(formula: str) -> str:
    """A closed form that may break across lines inside its long integers."""
    inline = re.sub(r"^\\frac\{1\}\{([0-9]{20,})\} (.*)", r"\2 / \1", formula)
    inline = re.sub(r"^(-?)\\frac\{(.*)\}\{([0-9]{20,})\}$", r"\1\2 / \3", inline)
    return re.sub("[0-9]{10}(?=[0-9]{10})", r"\g<0>\\allowbreak ", inline)


def label(kind: str, name: str) -> str:
    """The key of a \\label, such as tab:qdd-3-8."""
    return f"{kind}:{'-'.join(re.findall('[A-Za-z0-9]+', name))}"


def comment(text: str) -> str:
    return "% " + " ".join(text.split())


def document(body: str) -> str:
    preamble = [r"\documentclass{article}", r"\usepackage[margin=2.5cm]{geometry}", r"\usepackage{amsmath,booktabs}"]
    return "\n".join([*preamble, r"\begin{document}", body.rstrip(), r"\end{document}", ""])

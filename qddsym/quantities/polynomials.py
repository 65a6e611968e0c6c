"""The grammar of a polynomial in named symbols. Nothing here evaluates Python.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = {"+" | "-"} atom ["^" signed]
atom    = decimal | name | "(" sum ")" | ("sqrt" | "sin" | "cos") "(" sum ")"

The * may be left out only after a numeral, as in 2ZZ.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..arithmetic.polynomials import PI, Check, Polynomial, anything, function_of
from ..support.errors import InputError, LimitError, located, quote
from .expressions import MAX_CHARACTERS, MAX_NESTING, parse_number

NAME = r"[^\W\d_]\w*"
FUNCTIONS = ("sqrt", "sin", "cos")
Meaning = Callable[[str], Polynomial]
"""What a name stands for. It raises InputError if the name is not allowed."""

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_DECIMAL}|{NAME}|\*\*|\S")
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⊗": "*", "π": f" {PI} ", "²": "^2", "³": "^3"})
_INVERSE = Polynomial.constant(-1)


def names_in(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(text.translate(_SPELLINGS)) if re.fullmatch(NAME, token)]


def parse_names(given: object, what: str) -> list[str]:
    """From a text with commas, or from a list of texts or sympy's symbols."""
    listed = given.replace(",", " ").split() if isinstance(given, str) else given
    names = [str(each) for each in (listed if isinstance(listed, list | tuple | set) else [listed])]
    for name in names or [""]:
        if not re.fullmatch(NAME, name) or name in (PI, "π", *FUNCTIONS):
            raise InputError(f"{quote(name)} cannot be the name of {what}. Use a letter, then letters or digits.")
    return list(dict.fromkeys(names))


def parse_polynomial(text: str, meaning: Meaning, check: Check = anything) -> Polynomial:
    """An error names the term in which it lies."""
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"it is longer than the limit of {MAX_CHARACTERS:,} characters.")
    total = Polynomial()
    for term in _terms(text.translate(_SPELLINGS)):
        with located(f"the term {quote(term.strip(' +'))}"):
            total += _Parser(_TOKEN.findall(term), meaning, check).whole()
    return total


def _terms(text: str) -> Iterator[str]:
    """The text, cut before each sign that stands outside brackets and after an operand."""
    start, depth, previous = 0, 0, "("
    for token in _TOKEN.finditer(text):
        if token[0] in "+-" and depth == 0 and previous not in ("(", "+", "-", "*", "/", "^", "**"):
            yield text[start : token.start()]
            start = token.start()
        depth += (token[0] == "(") - (token[0] == ")")
        previous = token[0]
    yield text[start:]


class _Parser:
    def __init__(self, tokens: list[str], meaning: Meaning, check: Check) -> None:
        self.tokens, self.meaning, self.check = tokens[::-1], meaning, check
        self.depth, self.last = 0, ""

    def take(self, pattern: str) -> str | None:
        if not (self.tokens and re.fullmatch(pattern, self.tokens[-1])):
            return None
        self.last = self.tokens.pop()
        return self.last

    def unexpected(self) -> InputError:
        if not self.tokens:
            return InputError("it is incomplete.")
        advice = " Put a * between factors." if re.fullmatch(rf"{NAME}|\(", self.tokens[-1]) else ""
        return InputError(f"{quote(self.tokens[-1])} is unexpected.{advice}")

    def whole(self) -> Polynomial:
        value = self.sum()
        if self.tokens:
            raise self.unexpected()
        return value

    def sum(self) -> Polynomial:
        total = self.product()
        while operator := self.take("[-+]"):
            total = total + self.product() if operator == "+" else total - self.product()
        return total

    def follows_a_numeral(self) -> bool:
        return bool(self.tokens and re.fullmatch(_DECIMAL, self.last) and re.fullmatch(NAME, self.tokens[-1]))

    def product(self) -> Polynomial:
        total, operator = self.signed(), None
        while True:
            if self.follows_a_numeral() and operator == "/":
                raise InputError(f"it is not clear whether {quote(self.tokens[-1])} is under the /. Write the *.")
            if not (operator := "*" if self.follows_a_numeral() else self.take("[*/]")):
                return total
            factor = self.signed()
            total = total.times(factor.raised(_INVERSE, self.check) if operator == "/" else factor, self.check)

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise LimitError(f"it nests deeper than the limit of {MAX_NESTING}.")
        yield
        self.depth -= 1

    def signed(self) -> Polynomial:
        is_negative = False
        while operator := self.take("[-+]"):
            is_negative ^= operator == "-"
        with self.deeper():
            value = self.atom()
            if self.take(r"\^|\*\*"):
                value = value.raised(self.signed(), self.check)
        return -value if is_negative else value

    def bracketed(self) -> Polynomial:
        if not self.take(r"\("):
            raise self.unexpected()
        value = self.sum()
        if not self.take(r"\)"):
            raise self.unexpected()
        return value

    def atom(self) -> Polynomial:
        if numeral := self.take(_DECIMAL):
            return Polynomial.constant(parse_number(numeral).value)
        if function := self.take("|".join(FUNCTIONS)):
            return function_of(function, self.bracketed())
        if name := self.take(NAME):
            return Polynomial.symbol(PI) if name == PI else self.meaning(name)
        return self.bracketed()

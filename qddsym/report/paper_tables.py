"""Tables I to VI of the paper. Every cell is computed, and a formula is printed only once it is checked."""

from itertools import product

from ..coefficients.decomposition import configurations, split
from ..lemmas.paper import inner_outer, model
from ..lemmas.paper.bounds import OPEN_ORDER, ROWS, Formula
from ..lemmas.paper.function_types import TYPES, FunctionType, integrand, obstructions, odot
from ..lemmas.ranges import LETTERS, modulation_name, order_pairs
from ..lemmas.ranges import words as all_words
from ..lemmas.routes import Exactly
from ..lemmas.statement import Judge, Statement
from ..pauli import Word, X, Y, Z, label, word_text
from ..pauli import product as word_type
from ..sequences.families import qdd
from ..support.panels import Cell, formula, words
from ..support.tasks import Watch
from .document import Table, single
from .grid import OrderGrid

_PARITIES = ("even", "odd")


class Refuted(Exception):
    """A claim that a table would print is false."""


def require_proved(statement: Statement, top: int, watch: Watch) -> str:
    """The scope within which the statement is proved."""
    verdict = Judge(top, watch=watch).verdict(statement)
    if not verdict:
        raise Refuted(f"{statement.name}: {verdict.counterexample or verdict.reason}")
    return verdict.scope


def _f(letter: int) -> Cell:
    return words(modulation_name(letter))


def table_1(top: int, watch: Watch) -> Table:
    excesses: dict[tuple[str, str, int], set[int]] = {}
    for orders in order_pairs(top):
        watch.report("Counting pulses")
        for (what, level), count in model.level_counts(*orders).items():
            order = orders[level == "outer"]
            excesses.setdefault((what, level, order % 2), set()).add(count - order)
    columns = list(product((("inner", "N1"), ("outer", "N2")), (0, 1)))
    rows = [[words(""), *(words(f"{level}, {_PARITIES[odd]} {name}") for (level, name), odd in columns)]]
    for what in ("pulses", "intervals"):
        rows.append([words(what)])
        for (level, name), odd in columns:
            excess, *others = excesses[what, level, odd]
            if others:
                raise Refuted(f"the number of {level} {what} is not {name} plus a constant")
            text = f"{name}{excess:+}" if excess else name
            rows[-1].append(formula(text, text.replace("N", "N_")))
    caption = (
        f"Pulses and intervals of each level of QDD, counted for 1 ≤ N1, N2 ≤ {top}. "
        f"This corrects Table I of Kuo and Lidar, in which {model.table_1.printed}"
    )
    return single("1", caption, "count inner_even inner_odd outer_even outer_odd", rows, "lcccc")


def table_2(top: int, watch: Watch) -> Table:
    scope = require_proved(model.table_2, top, watch)
    rows = [[words("modulation"), words("inner function"), words("outer function")]]
    rows += [[_f(letter), *map(_f, model.effective(letter))] for letter in (X, Y, Z, 0)]
    caption = f"Each modulation function is an inner times an outer function. Checked on the pulses for {scope}."
    return single("2", caption, "modulation inner outer", rows, "ccc")


def table_3(top: int, watch: Watch) -> Table:
    found = model.letter_parities(top)
    rows = [list(map(words, ("type", "letters x", "letters y", "letters z", "inner f_x", "outer f_z")))]
    for error in (X, Y, Z):
        for letters in sorted(found[error], key=sum):
            for functions in sorted(found[error][letters]):
                rows.append([words(label(error, 1)), *(words(_PARITIES[odd]) for odd in (*letters, *functions))])
    caption = f"The parities of the numbers of letters and of functions in all words up to degree {top}."
    return single("3", caption, "type x y z inner_fx outer_fz", rows, "cccccc")


def table_4(top: int, watch: Watch) -> Table:
    grid = OrderGrid.prove(top, watch)

    def cell(claim: Formula) -> Cell:
        return formula(claim.text, claim.latex)

    rows = [list(map(words, ("error", "N1", "N2", "bound of Kuo and Lidar", "tight", "proved order")))]
    for row in ROWS:
        orders = {pair: found[row.error] for pair, found in grid.orders.items() if row.covers(*pair)}
        for pair, order in orders.items():
            if order < row.bound.value(*pair):
                raise Refuted(f"QDD{pair} has the {row.error} order {order}, below {row.bound.text}")
        fitting = [f for f in (row.bound, OPEN_ORDER) if all(f.value(*pair) == n for pair, n in orders.items())]
        tight = words("yes" if row.bound in fitting else "no")
        exact = cell(fitting[0]) if fitting else words("no formula checked")
        rows.append([*map(words, (row.error, row.inner, row.outer)), cell(row.bound), tight, exact])
    caption = f"Decoupling orders of QDD. Each formula is checked against the proved orders for 1 ≤ N1, N2 ≤ {top}."
    return single("4", caption, "error n1 n2 bound tight order", rows, "ccclcl")


def _term(word: Word, configuration: str) -> tuple[str, str]:
    """Φ^in Φ^out for a word of two letters, as text and as LaTeX."""
    parts = split(word, configuration)
    names = [word_text(model.inner_word(part), 1) for part in parts]
    text, code = [f"u_{name}" for name in names], [f"u_{{{name}}}" for name in names]
    for part, index, below in zip(parts, "jp", ("j", "p<j")):
        alternates, power = bool(model.effective(word_type(part))[1]), f"^{len(part)}" * (len(part) > 1)
        text += [
            f"Σ_({below})" if "<" in below else f"Σ_{below}",
            *([f"(-1)^({index}-1)"] if alternates else []),
            f"s_{index}{power}",
        ]
        code.append(rf"\sum_{{{below}}}")
        if alternates:
            code.append(f"(-1)^{{{index}-1}}")
        code.append(f"s_{index}{power}")
    return " ".join(text), " ".join(code)


def table_5(top: int, watch: Watch) -> Table:
    scope = require_proved(inner_outer.table_5, top, watch)
    rows = [list(map(words, ("type", "coefficient", "decomposition")))]
    for error, word in product((X, Y, Z), all_words(2, 2)):
        if word_type(word) == error:
            texts, codes = zip(*(_term(word, configuration) for configuration in configurations(2)))
            name = words(f"a_{word_text(word, 1)}")
            rows.append([words(label(error, 1)), name, formula(" + ".join(texts), " + ".join(codes))])
    caption = (
        "The second-order coefficients, from the inner UDD coefficients u and the outer intervals s_j, "
        f"with j up to N2+1. Checked {scope}."
    )
    return single("5", caption, "type coefficient decomposition", rows, "ccl")


def _typed(error: int, kind: FunctionType, superscript: int) -> Cell:
    name, parity = str(kind).split("_")
    symbol = r"\zeta" if kind.sine else name
    code = rf"{label(error, 1)}\colon {symbol}^{superscript}_{{\mathrm{{{parity}}}}}"
    return formula(f"{label(error, 1)}: {name}^{superscript}_{parity}", code)


def table_6(top: int, watch: Watch) -> Table:
    math, kinds = Exactly(), {letter: set(TYPES) for letter in LETTERS}
    for (n1, n2), letter in product((pair for pair in order_pairs(top) if pair[0] % 2), LETTERS):
        watch.report("Finding the function types")
        pieces = integrand(math, qdd(n1, n2), (letter,))
        kinds[letter] = {kind for kind in kinds[letter] if not any(obstructions(math, pieces, n2 + 1, kind, {1}))}
    if any(len(found) != 1 for found in kinds.values()):
        raise Refuted("an integrand has no single function type")
    first = {letter: found.pop() for letter, found in kinds.items()}
    rows = [[words("⊙"), *(_typed(letter, first[letter], 1) for letter in LETTERS)]]
    for a in LETTERS:
        products = ((a ^ b, odot(first[a], first[b])) for b in LETTERS)
        rows.append([_typed(a, first[a], 1), *(_typed(c, kind, sum(weights)) for c, (kind, weights) in products)])
    caption = (
        "The function types of second-order integrands for odd N1, by the product-to-sum rules. The types of "
        f"the first-order integrands are found by an exact test for N1, N2 ≤ {top}."
    )
    return single("6", caption, "outer I X Y Z", rows, "lllll")

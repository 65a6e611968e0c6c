"""A coefficient as a polynomial in the interval lengths."""

from __future__ import annotations

from math import comb, prod
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mpoly_ctx

from ..pauli import parse_word
from ..sequences.sequence import Layer, Sequence
from ..support.errors import LimitError
from ..support.spelling import advice
from .chen import Ring, word_coefficient

if TYPE_CHECKING:
    from sympy import Expr

MAX_TERMS = 50_000
MAX_SYMBOLS = 500


def _names(sequence: Sequence) -> list[list[str]]:
    """s_j for the outermost layer, st_k (s̃_k) for the one inside it, stt_k for the next, and so on."""
    depth = len(sequence.layers)
    return [
        [f"s{'t' * (depth - 1 - i)}_{j + 1}" for j in range(len(layer.slots))]
        for i, layer in enumerate(sequence.layers)
    ]


def meaning_of_symbols(sequence: Sequence) -> str | None:
    """A remark, unless s_j is simply the j-th interval."""
    if len(sequence.layers) == 1:
        return None
    how = advice("write them in a table and use --symbols", "give them to from_delays and use coefficient")
    return (
        f"{sequence.name} is nested, so s_j is the j-th block of its outer layer, and st_k is the k-th share of a "
        f"block. To choose the symbols yourself, {how}."
    )


def polynomial_of(sequence: Sequence, word: str) -> Expr:
    """a_w as a sympy polynomial. No relation among the lengths is used, not even that they sum to 1."""
    import sympy

    letters = parse_word(word, sequence.qubits)
    sizes = [len(layer.slots) for layer in sequence.layers]
    if sum(sizes) > MAX_SYMBOLS or prod(comb(size + len(letters) - 1, size - 1) for size in sizes) > MAX_TERMS:
        raise LimitError(
            f"The polynomial may be over the limit of {MAX_TERMS:,} terms or {MAX_SYMBOLS} symbols. "
            "Use a shorter word or a smaller sequence."
        )
    names = _names(sequence)
    flat = [name for layer in names for name in layer]
    context = fmpq_mpoly_ctx.get(tuple(flat))
    variable = dict(zip(flat, context.gens()))
    layers = tuple(
        Layer(tuple(layer.lengths), tuple(range(size)), layer.frames) for layer, size in zip(sequence.layers, sizes)
    )
    ring = Ring(lambda value: context.constant(fmpq(value.numerator, value.denominator)))
    result = word_coefficient(layers, [[variable[name] for name in layer] for layer in names], letters, ring)
    symbols = [sympy.Symbol(name) for name in flat]
    return sympy.Add(
        *(
            sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *(s ** int(n) for s, n in zip(symbols, powers) if n))
            for powers, c in result.terms()
        )
    )


def polynomial_latex(polynomial: Expr) -> str:
    import sympy

    names = {}
    for symbol in polynomial.free_symbols:
        stem, index = symbol.name.split("_")
        tildes = len(stem) - 1
        names[symbol] = r"\tilde{" * tildes + "s" + "}" * tildes + f"_{{{index}}}"
    return str(sympy.latex(polynomial, symbol_names=names))

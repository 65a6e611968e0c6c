"""Lemmas 5 and 6 on the real integrands, with the constants of integration."""

from collections.abc import Iterator
from typing import Any

from ...pauli import Word, X, Y, product
from ...sequences.families import qdd
from ...sequences.sequence import Sequence
from ..cases import equal, nonzero, vanish
from ..piecewise import mean
from ..ranges import at, order_pairs, words
from ..routes import Route
from ..statement import Cases, claim
from .fourier import INTEGRAND_TYPES
from .function_types import ZETA_EVEN, ZETA_ODD, FunctionType, integrand, obstructions

_LONGEST = 4
_ODD_SCOPE = "N1 = 1 and 3, 1 ≤ N2 ≤ {top}"


def _odd_inner(top: int) -> Iterator[tuple[int, int]]:
    return ((n1, n2) for n1 in range(1, _LONGEST, 2) for n2 in range(1, top + 1))


def _outside(math: Route, sequence: Sequence, word: Word, kind: FunctionType) -> Iterator[Any]:
    """What keeps a word's integrand from having this type, with its length as the superscript."""
    outer = len(sequence.layers[1].slots)
    return obstructions(math, integrand(math, sequence, word), outer, kind, range(len(word) + 1))


def _constant(math: Route, sequence: Sequence, word: Word) -> Any:
    """The constant term of the cosine series of a_w(θ), which is its mean over θ."""
    inner, outer = math.layer_lengths(sequence)
    pieces = math.integrals(sequence).running(word)
    return sum(width * mean(piece) for width, piece in zip(inner * len(outer), pieces)) / len(outer)


@claim(
    "lemma-5",
    "For even N1 and n ≤ N2, the last integrand of a Y or Z word has the type c_odd, and of any other word ζ_even.",
    place="Lemma 5",
    latex=r"a_{w = Y, Z} = \int_0^\pi c^n_{\mathrm{odd}}\,d\theta,\ "
    r"a_{w = I, X} = \int_0^\pi \zeta^n_{\mathrm{even}}\,d\theta",
    uses="z2-group table-3",
    scope=f"even N1 ≤ {{top}}, 1 ≤ N2 ≤ {{top}}, all words up to degree min(N2, {_LONGEST})",
    top=5,
    least=2,
    most=8,
    printed="the sentence before the lemma has ζ_odd for ζ_even.",
)
def lemma_5(math: Route, top: int, printed: bool = False) -> Cases:
    for n1, n2 in ((n1, n2) for n1, n2 in order_pairs(top) if n1 % 2 == 0):
        sequence = qdd(n1, n2)
        for word in words(min(n2, _LONGEST)):
            kind = INTEGRAND_TYPES[0][product(word)]
            kind = ZETA_ODD if printed and kind == ZETA_EVEN else kind
            yield vanish(f"{at(sequence, word)}, frequencies outside {kind}", _outside(math, sequence, word, kind))


@claim(
    "dropped-constants",
    "For odd N1, integrating a Y word's sine series leaves a constant of the wrong type. It is zero up to degree "
    "min(N1, N2), which is what Lemma 6 needs. For N1 ≤ N2 it is not zero one degree later.",
    place="Sec. IV D, not treated there",
    latex=r"\int_0^\pi a_{w=Y}(\theta)\,d\theta = 0 \text{ for } |w| \le \min(N_1, N_2)",
    uses="two-fold-integrals",
    scope=f"{_ODD_SCOPE}, all such words",
    most=10,
)
def dropped_constants(math: Route, top: int, extra: int = 0) -> Cases:
    for n1, n2 in _odd_inner(top):
        sequence, last = qdd(n1, n2), min(n1, n2) + extra
        for word in (word for word in words(last) if product(word) == Y):
            yield equal(f"{at(sequence, word)}, the constant", _constant(math, sequence, word), 0)
        later = (_constant(math, sequence, word) for word in words(last + 1, last + 1) if product(word) == Y)
        if n1 <= n2:
            yield nonzero(f"{sequence.name}, the constants at degree {last + 1}", *later)


@claim(
    "lemma-6",
    "For odd N1, the last integrand has the Klein type of its word up to degree min(N1, N2)+1, and has no "
    "constant term up to degree min(N1, N2).",
    place="Lemma 6",
    latex=r"a_{w = I, X, Y, Z} = \int_0^\pi \{\zeta^n_{\mathrm{even}}, c^n_{\mathrm{even}}, \zeta^n_{\mathrm{odd}}, "
    r"c^n_{\mathrm{odd}}\}\,d\theta",
    uses="table-6 dropped-constants lemma-3 lemma-4",
    scope=f"{_ODD_SCOPE}, all such words; a type that excludes no frequency is no case",
    most=10,
)
def lemma_6(math: Route, top: int, extra: int = 0) -> Cases:
    for n1, n2 in _odd_inner(top):
        sequence = qdd(n1, n2)
        for word in words(min(n1, n2) + 1 + extra):
            kind = INTEGRAND_TYPES[1][product(word)]
            yield vanish(f"{at(sequence, word)}, frequencies outside {kind}", _outside(math, sequence, word, kind))
            if not kind.sine and len(word) <= min(n1, n2):
                yield equal(f"{at(sequence, word)}, π times the constant", math.integrals(sequence).total(word), 0)


@claim(
    "lemma-6-sharp",
    "The Klein types fail at degree N1+2, so the paper's method cannot reach the true Z order.",
    place="Sec. IV D",
    latex=r"n = N_1 + 2",
    uses="dropped-constants",
    scope="N1 = 1 and 3, N2 = 6, by the word x y 0…0, of type Z",
)
def lemma_6_sharp(math: Route, top: int, extra: int = 0) -> Cases:
    for n1, n2 in ((1, 6), (3, 6)):
        sequence, word = qdd(n1, n2), (X, Y, *[0] * (n1 + extra))
        yield nonzero(at(sequence, word), *_outside(math, sequence, word, INTEGRAND_TYPES[1][product(word)]))

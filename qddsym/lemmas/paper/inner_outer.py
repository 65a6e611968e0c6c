"""Sections III A to C and Appendix A: the decomposition, and Table V."""

from collections.abc import Callable
from math import prod
from typing import Any

from ...coefficients.decomposition import configurations, ordered_sum, split
from ...sequences.families import nested, qdd
from ...sequences.sequence import Sequence
from ..cases import equal
from ..piecewise import Integrals
from ..ranges import at, order_pairs, words
from ..routes import Route
from ..statement import Cases, claim
from .model import effective, inner_word

_LONGEST = 4


def inner_udd(order: int) -> Sequence:
    return nested(("Z", order))


@claim(
    "decomposition",
    "A QDD coefficient is the sum over configurations of an inner part times an outer part.",
    place="Sec. III A, Appendix A",
    latex=r"a_{\lambda_n \cdots \lambda_1} = \sum_{r} \Phi^{\mathrm{in}} \, \Phi^{\mathrm{out}}",
    uses="timings table-2",
    scope=f"all words up to degree {_LONGEST}, 1 ≤ N1, N2 ≤ {{top}}",
    top=3,
    most=6,
)
def decomposition(math: Route, top: int, marks: Callable[[int], list[str]] = configurations) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence, inner = qdd(n1, n2), inner_udd(n1)
        lengths, frames = math.layer_lengths(sequence)[1], sequence.layers[1].frames
        u = {word: math.coefficient(inner, inner_word(word)) for word in words(_LONGEST)}
        for word in u:
            splittings = (split(word, configuration) for configuration in marks(len(word)))
            inner_parts = ((prod(u[part] for part in parts), parts) for parts in splittings)
            total = sum(value * ordered_sum(lengths, frames, parts) for value, parts in inner_parts if value)
            yield equal(at(sequence, word), math.integrals(sequence).total(word), total)


@claim(
    "table-5",
    "A second-order coefficient has one term for two different outer intervals and one for a shared interval.",
    place="Table V",
    latex=r"a_{\lambda_2\lambda_1} = u_{\alpha_2} u_{\alpha_1} \sum_{p<j} f_{\beta_2}(j) s_j f_{\beta_1}(p) s_p"
    r" + u_{\alpha_2\alpha_1} \sum_j f_{\beta_2}(j) f_{\beta_1}(j) s_j^2",
    uses="decomposition",
    scope="as polynomials in arbitrary lengths, 1 ≤ N1, N2 ≤ {top}",
    top=4,
    most=8,
)
def table_5(math: Route, top: int, sign: int = 1) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence, unknowns = qdd(n1, n2), math.unknowns(n1 + n2 + 2)
        inner, outer = unknowns[: n1 + 1], unknowns[n1 + 1 :]
        a = Integrals((s * t for s in outer for t in inner), sequence.frame_bits).total
        u = Integrals(inner, sequence.layers[0].frames).total
        for word in words(2, 2):
            (alpha2, beta2), (alpha1, beta1) = map(effective, word)
            later, earlier = ([-s if beta and j % 2 else s for j, s in enumerate(outer)] for beta in (beta2, beta1))
            apart: Any = sum(later[j] * earlier[p] for j in range(n2 + 1) for p in range(j))
            together = sum(s * t for s, t in zip(later, earlier))
            expected = u((alpha2,)) * u((alpha1,)) * apart + sign * u((alpha2, alpha1)) * together
            yield equal(at(sequence, word), a(word), expected)

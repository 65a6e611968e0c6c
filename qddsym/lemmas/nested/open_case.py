"""The case that the paper leaves open: the Z order for odd N1."""

from collections.abc import Iterator

from ...certify.nested import Rule
from ...pauli import Noise, X, Z
from ...sequences.families import qdd
from ...sequences.sequence import Level
from ..cases import equal, has_order
from ..paper.bounds import OPEN_ORDER, OPEN_ROW
from ..ranges import order_pairs
from ..routes import Route
from ..statement import Cases, claim

_PLACE = "Sec. V, left open there"
_SCOPE = "odd N1 ≤ {top}, 1 ≤ N2 ≤ {top}"


def _pairs(top: int) -> Iterator[tuple[int, int]]:
    return (pair for pair in order_pairs(top) if OPEN_ROW.covers(*pair))


@claim(
    "open-case-bound",
    f"For odd N1, the rule of the nested theorem bounds the Z order from below by {OPEN_ORDER.text}.",
    place=_PLACE,
    latex=rf"n_Z \ge {OPEN_ORDER.latex}",
    uses="cayley-parity outer-lemma",
    scope=_SCOPE,
    top=60,
    coq="open_case_bound",
)
def open_case_bound(math: Route, top: int, extra: int = 0) -> Cases:
    noise = Noise.parse(None, 1)
    for n1, n2 in _pairs(top):
        bound = Rule.run([Level(Z, n1), Level(X, n2)], noise).lower_bound(Z)
        yield equal(f"qdd:{n1},{n2}", bound, OPEN_ORDER.value(n1, n2) + extra)


@claim(
    "open-case",
    f"For odd N1, the Z order is exactly {OPEN_ORDER.text}.",
    place=_PLACE,
    latex=f"n_Z = {OPEN_ORDER.latex}",
    uses="open-case-bound",
    scope=f"{_SCOPE}, by the nested theorem and witnesses",
    top=24,
    most=48,
    coq="z_order",
)
def open_case(math: Route, top: int, extra: int = 0) -> Cases:
    for n1, n2 in _pairs(top):
        yield has_order(qdd(n1, n2), "Z", OPEN_ORDER.value(n1, n2) + extra, exactly=True)


@claim(
    "open-case-direct",
    "The direct proof, which does not use the nested theorem, gives the same Z order.",
    place=_PLACE,
    latex=f"n_Z = {OPEN_ORDER.latex}",
    scope="odd N1 with 2·N1 < {top}, 1 ≤ N2 ≤ {top}, by the direct proof and witnesses",
    top=12,
    least=4,
    most=16,
)
def open_case_direct(math: Route, top: int, extra: int = 0) -> Cases:
    for n1, n2 in _pairs(top):
        if 2 * n1 < top:
            yield has_order(qdd(n1, n2), "Z", OPEN_ORDER.value(n1, n2) + extra, exactly=True, method="direct")

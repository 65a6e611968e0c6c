"""Theorem 1: the rows of Table IV, its corollary, and how tight it is."""

from itertools import permutations

from ...pauli import Z
from ...sequences.families import nested, qdd
from ...sequences.sequence import from_steps
from ..cases import equal, has_order
from ..ranges import order_pairs
from ..routes import Route
from ..statement import Cases, Statement, claim
from .bounds import OPEN_ROW, ROWS, Row, paper_bound

_DIRECT = 4
_GRID = "1 ≤ N1, N2 ≤ {top}"
_USES = {"X": "lemma-3 lemma-4", "Y": "lemma-3 lemma-4 extra-y-order lemma-5", "Z": "lemma-5 lemma-6"}


def _method(n1: int, n2: int) -> str:
    return "direct" if max(n1, n2) <= _DIRECT else "nested"


def _row_statement(row: Row) -> Statement:
    @claim(
        row.name,
        f"For {row.inner} N1 and {row.outer} N2, the {row.error} order is at least {row.bound.text}, "
        "under every permutation of the axes.",
        place="Table IV",
        latex=rf"n_{row.error} \ge {row.bound.latex}",
        uses=_USES[row.error],
        scope=f"{_GRID}; by the direct proof up to {_DIRECT}, by the nested theorem beyond",
        top=10,
        least=2,
        most=24,
        coq="theorem_1",
    )
    def check(math: Route, top: int, extra: int = 0) -> Cases:
        for n1, n2 in (pair for pair in order_pairs(top) if row.covers(*pair)):
            for axes in (dict(zip("XYZ", image)) for image in permutations("XYZ")):
                sequence = nested((axes["Z"], n1), (axes["X"], n2))
                yield has_order(sequence, axes[row.error], row.bound.value(n1, n2) + extra, method=_method(n1, n2))

    return check


ROW_STATEMENTS = tuple(map(_row_statement, ROWS))


@claim(
    "theorem-1",
    "With a Z level inside an X level, each single-axis error vanishes up to the order that Table IV gives.",
    place="Theorem 1",
    latex=r"a_{\lambda_n \cdots \lambda_1 = \lambda} = 0 \text{ for all } n \le N_\lambda",
    uses=" ".join(row.name for row in ROW_STATEMENTS),
    scope=f"{_GRID}, by the nested theorem",
    top=24,
    least=2,
    most=48,
    coq="theorem_1",
    printed="the conclusion has an X level inside a Z level.",
)
def theorem_1(math: Route, top: int, printed: bool = False) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence = nested(("X", n1), ("Z", n2)) if printed else qdd(n1, n2)
        yield from (has_order(sequence, error, paper_bound(error, n1, n2)) for error in "XYZ")


@claim(
    "corollary",
    "Every error vanishes up to the smaller of the two orders, and some error survives one degree later.",
    place="Sec. II C",
    latex=r"\min(n_X, n_Y, n_Z) = \min(N_1, N_2)",
    uses="theorem-1",
    scope=f"{_GRID}, by the nested theorem and witnesses",
    top=24,
    most=48,
    coq="x_order, y_order and z_order",
)
def corollary(math: Route, top: int, extra: int = 0) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence, weakest = qdd(n1, n2), "X" if n1 <= n2 else "Z"
        yield from (has_order(sequence, c, min(n1, n2) + extra, exactly=c == weakest) for c in "XYZ")


@claim(
    "tightness",
    "Every row of Table IV is the exact order, except the Z row for odd N1, which is too low just when N2 > N1+1.",
    place="Sec. V",
    latex=r"n_Z > \min(N_1+1, N_2) \iff N_1 \text{ is odd and } N_2 > N_1 + 1",
    uses="theorem-1",
    scope=f"{_GRID}, by the nested theorem and witnesses",
    top=24,
    most=48,
    coq="x_order, y_order and z_order",
)
def tightness(math: Route, top: int, loose: tuple[Row, ...] = (OPEN_ROW,)) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence = qdd(n1, n2)
        for row in (row for row in ROWS if row.covers(n1, n2)):
            exceeds = row in loose and n2 > n1 + 1
            yield has_order(sequence, row.error, row.bound.value(n1, n2) + exceeds, exactly=not exceeds)


@claim(
    "closing-pulse",
    "For odd N1, leaving out the closing inner Z gives a Z level inside a Y level, and exchanges the X and Y orders.",
    place="Sec. II A",
    latex=r"(n_X, n_Y, n_Z) \mapsto (n_Y, n_X, n_Z)",
    uses="tightness",
    scope="odd N1 ≤ {top}, 1 ≤ N2 ≤ {top}, by the direct proof",
    top=5,
    most=8,
    printed="that pulse is not required. We read this as saying that Table IV holds without it.",
)
def closing_pulse(math: Route, top: int, printed: bool = False) -> Cases:
    for n1, n2 in ((n1, n2) for n1, n2 in order_pairs(top) if n1 % 2):
        whole = qdd(n1, n2)
        pulses = [pulse ^ Z * (k % (n1 + 1) == 0) for k, pulse in enumerate(whole.boundary_pulses[1:], 1)]
        sequence = from_steps(f"{whole.name} without closing Z pulses", 1, whole.intervals, pulses)
        yield equal(f"{sequence.name}, frames", sequence.frames, nested(("Z", n1), ("Y", n2)).frames)
        for error, row in zip("XYZ", "XYZ" if printed else "YXZ"):  # Table IV claims lower bounds, and no more.
            exactly = not printed and error != "Z"
            yield has_order(sequence, error, paper_bound(row, n1, n2), exactly=exactly, method="direct")

"""Section III D and Appendices B and C: time symmetry, and the extra Y order that it gives."""

from ...pauli import X, Y, Z, product
from ...sequences.families import qdd, udd
from ..cases import equal, has_order, vanish
from ..identities import identity
from ..ranges import Builder, at, modulation_name, order_pairs, words
from ..routes import Route
from ..statement import Cases, claim
from .inner_outer import inner_udd
from .model import inner_word, modulation

_MOST_INNER = 3


@claim(
    "time-symmetry",
    "The Uhrig intervals read the same backwards.",
    place="Appendix B",
    latex=r"s_j = s_{N+2-j}",
    uses="intervals",
    coq="gap_mirror",
)
def time_symmetry(math: Route, top: int, offset: int = 2) -> Cases:
    yield identity(
        "s_j",
        lambda m, N, j: (
            m.sin((2 * j - 1) * m.pi / (N + 1) / 2),
            m.sin((2 * (N + offset - j) - 1) * m.pi / (N + 1) / 2),
        ),
        whole="N j",
    )


@claim(
    "odd-cancellation",
    "For odd N2, every alternating sum of powers of the outer intervals is zero.",
    place="Sec. III D",
    latex=r"\sum_{j=1}^{N_2+1} (-1)^{j-1} s_j^n = 0",
    uses="time-symmetry",
    scope="odd N2 ≤ {top}, 1 ≤ n ≤ {top}",
    top=24,
    most=60,
    coq="odd_cancellation",
)
def odd_cancellation(math: Route, top: int, build: Builder = udd) -> Cases:
    for order in range(1, top + 1, 2):
        lengths = math.intervals(build(order))
        sums = (sum((-1) ** j * s**n for j, s in enumerate(lengths)) for n in range(1, top + 1))
        yield vanish(f"N2 = {order}, the powers from 1", sums)


@claim(
    "one-cluster",
    "At degree N1+1, only the configuration with a single cluster contributes to a Y coefficient.",
    place="Sec. III D",
    latex=r"a_{\lambda_{N_1+1} \cdots \lambda_1 = Y} = u_{\alpha_{N_1+1} \cdots \alpha_1}"
    r" \sum_j (-1)^{j-1} s_j^{N_1+1}",
    uses="decomposition lemma-3 lemma-4",
    scope=f"all such words, 1 ≤ N1 ≤ {_MOST_INNER}, 1 ≤ N2 ≤ {{top}}",
    top=4,
    least=2,
    most=8,
)
def one_cluster(math: Route, top: int, extra: int = 0) -> Cases:
    for n1, n2 in ((n1, n2) for n1 in range(1, _MOST_INNER + 1) for n2 in range(1, top + 1)):
        sequence, length = qdd(n1, n2), n1 + 1 + extra
        outer = sum((-1) ** j * s**length for j, s in enumerate(math.intervals(udd(n2))))
        for word in (word for word in words(length, length) if product(word) == Y):
            inner = math.coefficient(inner_udd(n1), inner_word(word))
            yield equal(at(sequence, word), math.integrals(sequence).total(word), inner * outer)


@claim(
    "extra-y-order",
    "An outer level of odd order removes the Y error for one more order than the inner level does.",
    place="Sec. III D",
    latex=r"n_Y \ge N_1 + 1 \text{ for odd } N_2",
    uses="one-cluster odd-cancellation",
    scope="1 ≤ N1 ≤ {top}, odd N2 ≤ {top}, by the direct proof",
    top=7,
    most=11,
    coq="extra_y_order",
)
def extra_y_order(math: Route, top: int, parity: int = 1) -> Cases:
    for n1, n2 in order_pairs(top):
        if n2 % 2 == parity:
            yield has_order(qdd(n1, n2), "Y", n1 + 1, method="direct")


@claim(
    "fx-parity",
    "About the middle of each outer interval, f_x is even for even N1 and odd for odd N1.",
    place="Appendix C",
    latex=r"f_x = (-1)^{N_1+1-k} = (-1)^{N_1} (-1)^{k-1} \text{ on inner interval } N_1+2-k",
    uses="time-symmetry modulations",
    scope="1 ≤ N1, N2 ≤ {top}",
    top=8,
    most=24,
    printed="for odd N1 the exponent is N1+2−k.",
)
def fx_parity(math: Route, top: int, printed: bool = False) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence = qdd(n1, n2)
        f_x, lengths = modulation(sequence, X), math.layer_lengths(sequence)[0]
        yield equal(f"{sequence.name}, the inner lengths", lengths, lengths[::-1])
        for j in range(n2 + 1):
            where, block = f"{sequence.name}, outer interval {j + 1}", f_x[j * (n1 + 1) : (j + 1) * (n1 + 1)]
            exponents = (n1 + 1 - k + (printed and n1 % 2) for k in range(1, n1 + 2))
            yield equal(where, block[::-1], [(-1) ** exponent for exponent in exponents])
            yield equal(where, block[::-1], [(-1) ** n1 * sign for sign in block])


@claim(
    "midpoint-parity",
    "About the middle of the whole sequence, f_x has the parity of N1, f_z that of N2, and f_y that of N1+N2.",
    place="Sec. VI",
    latex=r"f_y(1-\eta) = (-1)^{N_1+N_2} f_y(\eta)",
    uses="fx-parity",
    scope="1 ≤ N1, N2 ≤ {top}",
    top=8,
    most=24,
    printed="for odd N2, f_x and f_y are both even while f_z is odd.",
)
def midpoint_parity(math: Route, top: int, printed: bool = False) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence = qdd(n1, n2)
        for letter, parity in ({X: 0, Y: 0, Z: 1} if printed and n2 % 2 else {X: n1, Y: n1 + n2, Z: n2}).items():
            f = modulation(sequence, letter)
            yield equal(f"{sequence.name}, {modulation_name(letter)}", f[::-1], [(-1) ** parity * x for x in f])

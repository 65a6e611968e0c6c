"""The steps of the nested theorem (docs/mathematics/nested-theorem.md). δ = π/(N+1), θ_j = jδ and φ_j = (j-½)δ."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import accumulate, product
from typing import Any

from ...pauli import Word, anticommutes
from ...pauli import product as word_type
from ...sequences.families import nested, qdd, udd
from ...sequences.sequence import Sequence
from ..cases import equal, nonzero, vanish
from ..identities import identity
from ..paper.inner_outer import inner_udd
from ..ranges import Builder, at, order_pairs, words
from ..routes import Route
from ..statement import Cases, claim

_PLACE = "Nested theorem"


def _cayley(math: Route, sequence: Sequence) -> Callable[[Word], Any]:
    """The coefficients of C = (U-1)/(U+1), from C(U+1) = U-1."""
    a = math.integrals(sequence).total

    @cache
    def transform(word: Word) -> Any:
        return (a(word) - sum(transform(word[:i]) * a(word[i:]) for i in range(1, len(word)))) / 2

    return transform


def _rho(sequence: Sequence, parity: int = 1) -> int:
    return word_type(pulse for pulse, order in sequence.uhrig_levels or () if order % 2 == parity)


def _nestings(top: int, depth: int) -> Iterator[Sequence]:
    """Up to relabelling the axes, the innermost pulse is Z and the next is X or Z."""
    for count in range(1, depth + 1):
        for axes, orders in product(product(*["Z", "XZ", "XYZ"][:count]), product(range(1, top + 1), repeat=count)):
            yield nested(*zip(axes, orders))


@claim(
    "neighbour-sums",
    "The sum of two neighbouring members of either family is a multiple of cos qφ_j.",
    place=_PLACE,
    latex=r"\cos q\theta_j + \cos q\theta_{j-1} = 2\cos\frac{q\delta}{2} \cos q\varphi_j,\ "
    r"\sin q\theta_j - \sin q\theta_{j-1} = 2\sin\frac{q\delta}{2} \cos q\varphi_j",
    coq="neighbour_sums",
)
def neighbour_sums(math: Route, top: int, sign: int = 1) -> Cases:
    yield _neighbours("cos qθ_j", 1, lambda m, x, j: m.cos(j * x), lambda m, x, j, φ: 2 * m.cos(x / 2) * m.cos(φ))
    yield _neighbours("(−1)^j sin qθ_j", 1, _odd, lambda m, x, j, φ: sign * (-1) ** j * 2 * m.sin(x / 2) * m.cos(φ))


@claim(
    "neighbour-differences",
    "The difference of two neighbouring members of either family is a multiple of sin qφ_j.",
    place=_PLACE,
    latex=r"\cos q\theta_j - \cos q\theta_{j-1} = -2\sin\frac{q\delta}{2} \sin q\varphi_j,\ "
    r"\sin q\theta_j + \sin q\theta_{j-1} = 2\cos\frac{q\delta}{2} \sin q\varphi_j",
    coq="neighbour_differences",
)
def neighbour_differences(math: Route, top: int, sign: int = 1) -> Cases:
    yield _neighbours("cos qθ_j", -1, lambda m, x, j: m.cos(j * x), lambda m, x, j, φ: -2 * m.sin(x / 2) * m.sin(φ))
    yield _neighbours("(−1)^j sin qθ_j", -1, _odd, lambda m, x, j, φ: sign * (-1) ** j * 2 * m.cos(x / 2) * m.sin(φ))


def _odd(m: Any, x: Any, j: Any) -> Any:
    return (-1) ** j * m.sin(j * x)


def _neighbours(where: str, sign: int, member: Callable[..., Any], result: Callable[..., Any]) -> Any:
    """member(j) + sign·member(j-1) = result. Both are functions of x = qδ and j, and the result of qφ_j too."""

    def sides(m: Any, q: Any, j: Any, N: Any) -> tuple[Any, Any]:
        x = q * m.pi / (N + 1)
        return member(m, x, j) + sign * member(m, x, j - 1), result(m, x, j, (2 * j - 1) * x / 2)

    return identity(where, sides, whole="j N")


@claim(
    "odd-powers",
    "A factor sin φ turns a cosine into sines one degree higher, and sin²φ turns a sine into sines two degrees higher.",
    place=_PLACE,
    latex=r"2\sin\varphi \cos q\varphi = \sin(q+1)\varphi - \sin(q-1)\varphi,\ "
    r"4\sin^2\varphi \sin q\varphi = 2\sin q\varphi - \sin(q+2)\varphi - \sin(q-2)\varphi",
    coq="trig_times_wave",
)
def odd_powers(math: Route, top: int, power: int = 1) -> Cases:
    yield identity(
        "one factor",
        lambda m, q, φ: (2 * m.sin(φ) ** power * m.cos(q * φ), m.sin((q + 1) * φ) - m.sin((q - 1) * φ)),
    )
    yield identity(
        "two more",
        lambda m, q, φ: (4 * m.sin(φ) ** 2 * m.sin(q * φ), 2 * m.sin(q * φ) - m.sin((q + 2) * φ) - m.sin((q - 2) * φ)),
    )


@claim(
    "end-points",
    "Every member of the sine family is zero at the start and at the end.",
    place=_PLACE,
    latex=r"\sin q\theta_0 = \sin q\theta_{N+1} = 0",
    coq="odd_ends",
)
def end_points(math: Route, top: int, last: int = 1) -> Cases:
    yield identity("j = 0", lambda m, q, N: (m.sin(q * 0 * m.pi / (N + 1)), m.sin(0)), whole="q N")
    yield identity("j = N+1", lambda m, q, N: (m.sin(q * (N + last) * m.pi / (N + 1)), m.sin(0)), whole="q N")


@claim(
    "nonzero-factors",
    "Neither factor in the neighbour differences is zero for 1 ≤ q ≤ N, so the recurrence can be solved.",
    place=_PLACE,
    latex=r"\sin\frac{q\delta}{2} \cos\frac{q\delta}{2} \ne 0",
    scope="1 ≤ q ≤ N ≤ {top}",
    top=24,
)
def nonzero_factors(math: Route, top: int, extra: int = 0) -> Cases:
    for order in range(1, top + 1):
        for q in range(1, order + 1 + extra):
            angle = Fraction(q, 2 * order + 2)
            yield nonzero(f"N = {order}, q = {q}", math.sin_pi(angle) * math.cos_pi(angle))


@claim(
    "time-reversal",
    "Reversing time keeps a block's lengths and multiplies its frames by ρ, the product of the pulses of odd order.",
    place=_PLACE,
    latex=r"\tau_{M+1-k} = \tau_k,\ g_{M+1-k} = \rho\, g_k",
    uses="time-symmetry",
    scope="all nestings of up to 3 levels on one qubit, orders up to {top}",
    top=4,
    most=7,
    coq="time_reversal",
)
def time_reversal(math: Route, top: int, parity: int = 1) -> Cases:
    for sequence in _nestings(top, 3):
        rho = _rho(sequence, parity)
        layers, frames = math.layer_lengths(sequence), sequence.frame_bits
        yield equal(f"{sequence.name}, lengths", layers, [layer[::-1] for layer in layers])
        yield equal(f"{sequence.name}, frames", frames[::-1], [frame ^ rho for frame in frames])


@claim(
    "cayley-parity",
    "In a block's Cayley transform, words of odd degree commute with ρ and words of even degree do not.",
    place=_PLACE,
    latex=r"C_{k,c} = 0 \text{ unless } c\rho = (-1)^{k+1} \rho c",
    uses="time-reversal",
    scope="all nestings of up to 2 levels on one qubit, orders up to {top}, all words up to degree 4",
    top=3,
    most=5,
    coq="parity",
)
def cayley_parity(math: Route, top: int, flip: bool = False) -> Cases:
    for sequence in _nestings(top, 2):
        transform = _cayley(math, sequence)
        for word in words(4):
            if len(word) % 2 == anticommutes(word_type(word), _rho(sequence)) ^ flip:
                yield equal(at(sequence, word), transform(word), 0)


@claim(
    "cayley-recurrence",
    "The partial products over the outer intervals obey a recurrence that is linear in the inner Cayley transform.",
    place=_PLACE,
    latex=r"F_j - F_{j-1} = C(j)\,(F_j + F_{j-1})",
    scope="QDD with 1 ≤ N1, N2 ≤ {top}, all words up to degree 3",
    top=3,
    most=6,
    coq="recurrence",
)
def cayley_recurrence(math: Route, top: int, sign: int = 1) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence, transform = qdd(n1, n2), _cayley(math, inner_udd(n1))
        running = math.integrals(sequence).running
        ends = {w: [int(not w), *map(sum, running(w)[n1 :: n1 + 1])] for w in words(3, 0)}
        steps = list(enumerate(zip(math.layer_lengths(sequence)[1], sequence.layers[1].frames), 1))
        for word in words(3):
            cuts = [(word[:i], ends[word[i:]]) for i in range(1, len(word) + 1)]
            gains = [
                sum(
                    (-1) ** anticommutes(frame, word_type(u)) * s ** len(u) * transform(u) * (F[j] + sign * F[j - 1])
                    for u, F in cuts
                )
                for j, (s, frame) in steps
            ]
            yield equal(at(sequence, word), [b - a for a, b in zip(ends[word], ends[word][1:])], gains)


@claim(
    "outer-lemma",
    "For a word of odd weights that sum to n ≤ N, the coefficient in F_j lies in the span of cos qθ_j or, if β is "
    "odd, of (−1)^j sin qθ_j, with q ≤ n. So for odd β it ends at zero.",
    place=_PLACE,
    latex=r"\langle F_{N+1}, w \rangle = 0 \text{ if } \beta(w) \text{ is odd}",
    uses="intervals cayley-recurrence neighbour-sums odd-powers neighbour-differences nonzero-factors end-points",
    scope="1 ≤ N ≤ {top}, all such words",
    top=8,
    most=11,
    coq="outer_lemma",
)
def outer_lemma(math: Route, top: int, extra: int = 0, step: int = 2, build: Builder = udd) -> Cases:
    for order in range(1, top + 1):
        lengths, size = math.intervals(build(order)), order + 1
        factors = {
            (k, beta): [(-1) ** (beta * j) * s**k for j, s in enumerate(lengths)]
            for k in range(1, order + extra + 1, step)
            for beta in (0, 1)
        }
        # A function of j = 0 … N+1 is in a span when it is orthogonal to the family's other members.
        cosines = [
            [math.cos_pi(Fraction(q * j, size)) / (1 if j % size else 2) for j in range(size + 1)]
            for q in range(size + 1)
        ]
        sines = [[(-1) ** j * math.sin_pi(Fraction(q * j, size)) for j in range(size + 1)] for q in range(size)]
        waiting: list[tuple[tuple[tuple[int, int], ...], list[Any]]] = [((), [1] * (size + 1))]
        while waiting:
            word, before = waiting.pop()
            for letter, factor in factors.items():
                weight, odd = map(sum, zip(letter, *word))
                if weight <= order + extra:
                    values = list(accumulate((c * (a + b) for c, a, b in zip(factor, before, before[1:])), initial=0))
                    waiting.append(((letter, *word), values))
                    others = (sines if odd % 2 else cosines)[weight + 1 :]
                    overlaps = [sum(value * wave for value, wave in zip(values, row)) for row in others]
                    zeros = [values[-1], *overlaps] if odd % 2 else overlaps
                    yield vanish(f"N = {order}, letters (k, β) = {[letter, *word]}", zeros)

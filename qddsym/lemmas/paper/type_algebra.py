"""Sections IV B to D: the two-fold integrals, and the groups that the function types form under ⊙."""

from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any

from ...pauli import label
from ..cases import equal
from ..identities import identity
from ..ranges import LETTERS
from ..routes import Route
from ..statement import Cases, claim
from .fourier import INTEGRAND_TYPES
from .function_types import TYPES, ZETA_EVEN, FunctionType, odot


@claim(
    "product-to-sum",
    "A product of two sines or cosines is half the sum or difference of two.",
    place="Sec. IV A",
    latex=r"2 \sin a \sin b = \cos(a-b) - \cos(a+b), \text{ and its two companions}",
)
def product_to_sum(math: Route, top: int, sign: int = 1) -> Cases:
    yield identity("sin·sin", lambda m, a, b: (2 * m.sin(a) * m.sin(b), m.cos(a - b) - sign * m.cos(a + b)))
    yield identity("cos·sin", lambda m, a, b: (2 * m.cos(a) * m.sin(b), m.sin(a + b) - m.sin(a - b)))
    yield identity("cos·cos", lambda m, a, b: (2 * m.cos(a) * m.cos(b), m.cos(a + b) + m.cos(a - b)))


def _wave(m: Any, sine: bool, angle: Any) -> Any:
    return m.sin(angle) if sine else m.cos(angle)


def _primitive(m: Any, sine: bool, angle: Any, constant: int) -> Any:
    """P ∫ from 0 to θ of the wave of frequency P, where angle = Pθ, if `constant` is 1."""
    return constant - m.cos(angle) if sine else m.sin(angle)


def _as_sum(m: Any, outer: bool, inner: bool, sine: bool, a: Any, b: Any) -> Any:
    """Twice the outer wave at a times the primitive at b, without its constant, as two waves of one kind."""
    first, second = {(True, False): (-1, 1), (False, False): (1, -1)}.get((outer, inner), (-1, -1))
    return first * _wave(m, sine, a + b) + second * _wave(m, sine, a - b)


@claim(
    "two-fold-integrals",
    "For P ≠ 0, a wave times the integral of a wave is two waves of the frequencies p ± P: sines if the two are of one "
    "kind, cosines if not. Integrating a sine also leaves a constant, and so a multiple of the outer wave.",
    place="Sec. IV B",
    latex=r"2P \cos p\theta \int_0^\theta \sin Pt\,dt = 2\cos p\theta - \cos(p+P)\theta - \cos(p-P)\theta",
    uses="product-to-sum",
    given="P ≠ 0",
    printed="only the frequencies p ± P remain.",
)
def two_fold_integrals(math: Route, top: int, printed: bool = False) -> Cases:
    def slope(m: Any, P: Any, θ: Any, inner: bool = False) -> tuple[Any, Any]:
        return m.derivative(lambda t: _primitive(m, inner, P * t, 1), θ), P * _wave(m, inner, P * θ)

    def expanded(m: Any, p: Any, P: Any, θ: Any, outer: bool = False, inner: bool = False) -> tuple[Any, Any]:
        twice = 2 * _wave(m, outer, p * θ)
        left_over = twice if inner and not printed else 0
        return twice * _primitive(m, inner, P * θ, 1), _as_sum(
            m, outer, inner, outer == inner, p * θ, P * θ
        ) + left_over

    names = {True: "sin", False: "cos"}
    for inner, name in names.items():
        yield identity(f"the derivative of ∫{name}", partial(slope, inner=inner))
        yield identity(f"∫{name} at 0", lambda m, inner=inner: (_primitive(m, inner, 0, 1), 0))
        for outer in names:
            yield identity(f"{names[outer]}·∫{name}", partial(expanded, outer=outer, inner=inner))


@claim(
    "zero-frequency",
    "At the frequency P = 0 the integral of a cosine is θ. A wave times that has no period, and so no function type. "
    "A product makes such a constant when p = ±P. The type c_even allows it, and c_odd does just when n > N2.",
    place="Sec. IV B",
    latex=r"\int_0^\theta \cos 0t\,dt = \theta,\ 2\cos^2 P\theta = 1 + \cos 2P\theta",
    uses="two-fold-integrals",
    scope="the identities for all whole p and P, symbolically; the frequencies for 1 ≤ N2 ≤ {top} and n ≤ 2·N2+2",
    top=12,
)
def zero_frequency(math: Route, top: int, slope: int = 1, extra: int = 0) -> Cases:
    def drift(m: Any, p: Any, θ: Any, sine: bool = False) -> tuple[Any, Any]:
        later = θ + 2 * m.pi
        return slope * (later * _wave(m, sine, p * later) - θ * _wave(m, sine, p * θ)), 2 * m.pi * _wave(m, sine, p * θ)

    def resonance(m: Any, P: Any, θ: Any, sine: bool = False) -> tuple[Any, Any]:
        sign = 1 if sine else -1
        return 2 * _wave(m, sine, P * θ) * _primitive(m, not sine, P * θ, 0), sign - m.cos(2 * P * θ)

    yield identity("the derivative of ∫cos 0", lambda m, θ: (m.derivative(lambda t: slope * t, θ), m.cos(0 * θ)))
    for sine, name in ((False, "cos"), (True, "sin")):
        yield identity(f"the drift of θ·{name} over a period", partial(drift, sine=sine), whole="p")
        yield identity(f"the constant in {name} at p = P", partial(resonance, sine=sine))
    for n2 in range(1, top + 1):
        for n, odd in product(range(1, 2 * n2 + 3), (False, True)):
            frequencies = {(2 * k + odd) * (n2 + 1) + q for k in range(-2, 3) for q in range(-n, n + 1)}
            where = f"N2 = {n2}, the frequency 0 in c^{n}_{'odd' if odd else 'even'}"
            yield equal(where, int(0 in frequencies), int(not odd or n > n2 + extra))


@claim(
    "odot",
    "Apart from the constant, a term of one type times the integral of a term of another, whose frequency is not "
    "zero, is two terms of the type that ⊙ gives, with "
    "the offsets q1 ± q2. So the superscripts add.",
    place="Sec. IV C",
    latex=r"A^{m} \odot B^{n} = (A \odot B)^{m+n}",
    uses="two-fold-integrals zero-frequency",
    given="an inner frequency other than 0",
)
def odot_terms(math: Route, top: int, flip: bool = False) -> Cases:
    def sides(
        m: Any, N2: Any, k1: Any, k2: Any, q1: Any, q2: Any, θ: Any, pair: tuple[FunctionType, ...] = ()
    ) -> tuple[Any, Any]:
        (outer, inner), (kind, weights) = pair, odot(*pair)
        p, big_p = (2 * k1 + int(outer.odd)) * (N2 + 1) + q1, (2 * k2 + int(inner.odd)) * (N2 + 1) + q2
        # Each multiple of N2+1 is built as 2k + the result's parity, so a wrong parity cannot cancel.
        plus, minus = (
            ((2 * (k1 + s * k2 + (outer.odd + s * inner.odd) // 2) + int(kind.odd != flip)) * (N2 + 1) + offset) * θ
            for s, offset in ((s, weights[0] * q1 + s * weights[1] * q2) for s in (1, -1))
        )
        left = 2 * _wave(m, outer.sine, p * θ) * _primitive(m, inner.sine, big_p * θ, 0)
        return left, _as_sum(m, outer.sine, inner.sine, kind.sine, (plus + minus) / 2, (plus - minus) / 2)

    for pair in product(TYPES, repeat=2):
        yield identity(f"{pair[0]} ⊙ {pair[1]}", partial(sides, pair=pair))


def _follows_the_paulis(kinds: Mapping[int, FunctionType]) -> Cases:
    for a, b in product(LETTERS, repeat=2):
        kind, weights = odot(kinds[a], kinds[b])
        where = f"{kinds[a]} ⊙ {kinds[b]} for {label(a, 1)}·{label(b, 1)}"
        yield equal(where, str(kind), str(kinds[a ^ b]))
        yield equal(f"{where}, superscripts", weights, (1, 1))


@claim(
    "z2-group",
    "For even N1, the two types form the group Z2 under ⊙, with the identity ζ_even.",
    place="Sec. IV C",
    latex=r"(\{\zeta_{\mathrm{even}}, c_{\mathrm{odd}}\}, \odot) \cong Z_2",
    uses="odot integrand-types",
    scope="every pair of letters",
)
def z2_group(math: Route, top: int, kinds: Mapping[int, FunctionType] = INTEGRAND_TYPES[0]) -> Cases:
    yield equal("the number of types", len(set(kinds.values())), 2)
    yield equal("the identity", str(kinds[0]), str(ZETA_EVEN))
    yield from _follows_the_paulis(kinds)


@claim(
    "table-6",
    "For odd N1, the four types form the Klein group under ⊙, and multiply as I, X, Y and Z do up to phase.",
    place="Table VI",
    latex=r"(I, X, Y, Z) \mapsto (\zeta_{\mathrm{even}}, c_{\mathrm{even}}, \zeta_{\mathrm{odd}}, c_{\mathrm{odd}})",
    uses="odot integrand-types",
    scope="every pair of letters",
)
def table_6(math: Route, top: int, kinds: Mapping[int, FunctionType] = INTEGRAND_TYPES[1]) -> Cases:
    yield equal("the number of types", len(set(kinds.values())), 4)
    yield from _follows_the_paulis(kinds)

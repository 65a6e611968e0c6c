"""Section IV A and Appendix D: the change of variables, and the Fourier supports of the step functions."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate, product

from ...pauli import X, Y, Z, word_text
from ...sequences.families import qdd, udd
from ..cases import equal, vanish
from ..identities import identity
from ..piecewise import Pieces, integrate
from ..ranges import LETTERS, Builder, at, order_pairs, words
from ..routes import Route
from ..statement import Cases, Statement, claim
from .function_types import C_EVEN, C_ODD, ZETA_EVEN, ZETA_ODD, FunctionType, integrand, obstructions
from .model import modulation

INTEGRAND_TYPES = (
    {0: ZETA_EVEN, X: ZETA_EVEN, Y: C_ODD, Z: C_ODD},
    {0: ZETA_EVEN, X: C_EVEN, Y: ZETA_ODD, Z: C_ODD},
)
"""For even and for odd N1, the paper's function type for the words of each type."""


@claim(
    "change-of-variables",
    "The piecewise linear map to θ makes all inner blocks alike, and with the weight G it keeps each coefficient.",
    place="Sec. IV A",
    latex=r"\theta_{j,k} = \theta_{j-1} + \frac{\pi}{N_2+1} \sin^2\frac{k\pi}{2N_1+2},\ "
    r"d\eta = G\,d\theta,\ G = \frac{N_2+1}{\pi} s_j",
    uses="timings",
    scope="all words up to degree 2, 1 ≤ N1, N2 ≤ {top}",
    top=4,
    most=10,
)
def change_of_variables(math: Route, top: int, build: Builder = qdd) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence = build(n1, n2)
        outer, times = math.layer_lengths(sequence)[1], list(accumulate(math.intervals(sequence), initial=0))
        steps = list(product(range(n2 + 1), range(1, n1 + 2)))
        # Angles are in units of π, which then drops out of G as well.
        thetas = [((times[j * (n1 + 1) + k] - times[j * (n1 + 1)]) / outer[j] + j) / (n2 + 1) for j, k in steps]
        expected = [(j + math.sin_pi(Fraction(k, 2 * n1 + 2)) ** 2) / (n2 + 1) for j, k in steps]
        yield equal(sequence.name, thetas, expected)
        weighted = [(n2 + 1) * outer[j] * (b - a) / 2 for (j, _), a, b in zip(steps, [0, *expected], expected)]
        signs = {letter: modulation(sequence, letter) for letter in LETTERS}
        for word in words(2):
            pieces: Pieces = [[1] for _ in steps]
            for letter in reversed(word):
                pieces, total = integrate(pieces, (f * half for f, half in zip(signs[letter], weighted)))
            yield equal(at(sequence, word), total, math.coefficient(sequence, word))


def _support(letter: int, kinds: tuple[FunctionType, FunctionType], text: str, latex: str) -> Statement:
    @claim(
        f"fourier-f{word_text((letter,), 1)}",
        text,
        place="Sec. IV A",
        latex=latex,
        uses="change-of-variables fx-parity",
        scope="all frequencies, 1 ≤ N1, N2 ≤ {top}",
        top=8,
        most=24,
    )
    def check(math: Route, top: int, kinds: tuple[FunctionType, FunctionType] = kinds) -> Cases:
        for n1, n2 in order_pairs(top):
            pieces = [[sign] for sign in modulation(qdd(n1, n2), letter)]
            yield vanish(f"qdd:{n1},{n2}, other frequencies", obstructions(math, pieces, n2 + 1, kinds[n1 % 2], {0}))

    return check


fourier_fz = _support(
    Z,
    (ZETA_ODD, ZETA_ODD),
    "f_z is a sine series in the odd multiples of (N2+1)θ.",
    r"f_z = \sum_k d^z_k \sin[(2k+1)(N_2+1)\theta]",
)


@claim(
    "fz-coefficients",
    "The sine coefficients of f_z are those of a square wave.",
    place="Sec. IV A",
    latex=r"d^z_k = \frac{4}{(2k+1)\pi}",
    uses="fourier-fz",
    scope="1 ≤ N2 ≤ {top}, 0 ≤ k ≤ {top}",
    top=12,
    most=48,
)
def fz_coefficients(math: Route, top: int, numerator: int = 4) -> Cases:
    for order in range(1, top + 1):
        f_z = modulation(udd(order), Z)
        for k in range(top + 1):
            frequency = (2 * k + 1) * (order + 1)
            ends = [math.cos_pi(Fraction(frequency * j, order + 1)) for j in range(order + 2)]
            integral = sum(f * (a - b) for f, a, b in zip(f_z, ends, ends[1:])) / frequency
            yield equal(f"N2 = {order}, π·d_{k}", 2 * integral, Fraction(numerator, 2 * k + 1))


fourier_fx = _support(
    X,
    (C_EVEN, ZETA_EVEN),
    "f_x is a series in the even multiples of (N2+1)θ: cosines for even N1, sines for odd N1.",
    r"f_x = \sum_k d^x_k \, \{\cos, \sin\}[2k(N_2+1)\theta]",
)
fourier_fy = _support(
    Y,
    (ZETA_ODD, C_ODD),
    "f_y is a series in the odd multiples of (N2+1)θ: sines for even N1, cosines for odd N1.",
    r"f_y = \sum_k d^y_k \, \{\sin, \cos\}[(2k+1)(N_2+1)\theta]",
)


@claim(
    "g-telescoping",
    "A sine coefficient of G is a difference of two sums of cosines. Each telescopes to zero, unless the sine "
    "in front of it is zero.",
    place="Appendix D",
    latex=r"2 \sin\frac{p\delta}{2} \sum_{j=1}^{N+1} \cos p\varphi_j = \sin p\pi = 0,\ p = \ell \pm 1",
    uses="intervals",
)
def g_telescoping(math: Route, top: int, sign: int = 1) -> Cases:
    yield identity(
        "one step of the integral",
        lambda m, p, j, δ: (
            m.sin((2 * j - 1) * δ / 2) * (m.cos(p * (j - 1) * δ) - m.cos(p * j * δ)),
            m.sin(p * δ / 2) * (m.cos((p - 1) * (2 * j - 1) * δ / 2) - sign * m.cos((p + 1) * (2 * j - 1) * δ / 2)),
        ),
    )
    yield identity(
        "one term of the sum",
        lambda m, p, j, δ: (
            2 * m.sin(p * δ / 2) * m.cos(p * (2 * j - 1) * δ / 2),
            m.sin(p * j * δ) - m.sin(p * (j - 1) * δ),
        ),
    )
    yield identity("its ends", lambda m, p, N: (m.sin(p * (N + 1) * m.pi / (N + 1)), m.sin(0)), whole="p N")


@claim(
    "fourier-g",
    "G is a sine series in the even multiples of (N2+1)θ, shifted by ±θ.",
    place="Appendix D",
    latex=r"G = \sum_k \sum_{q=\pm 1} g_{k,q} \sin[2k(N_2+1)\theta + q\theta]",
    uses="g-telescoping",
    scope="all frequencies, 1 ≤ N2 ≤ {top}",
    top=24,
    most=60,
)
def fourier_g(math: Route, top: int, build: Builder = udd) -> Cases:
    for order in range(1, top + 1):
        pieces = [[length] for length in math.intervals(build(order))]
        yield vanish(f"N2 = {order}, other frequencies", obstructions(math, pieces, order + 1, ZETA_EVEN, {1}))


@claim(
    "integrand-types",
    "G f_0 has the type ζ_even and G f_z has c_odd. G f_x and G f_y have ζ_even and c_odd for even N1, "
    "but c_even and ζ_odd for odd N1.",
    place="Sec. IV A",
    latex=r"G f_\lambda \in \{\zeta^1_{\mathrm{even}}, c^1_{\mathrm{even}}, "
    r"\zeta^1_{\mathrm{odd}}, c^1_{\mathrm{odd}}\}",
    uses="fourier-fx fourier-fy fourier-fz fourier-g",
    scope="all frequencies, 1 ≤ N1, N2 ≤ {top}",
    top=8,
    least=2,
    most=16,
)
def integrand_types(math: Route, top: int, kinds: tuple[Mapping[int, FunctionType], ...] = INTEGRAND_TYPES) -> Cases:
    for (n1, n2), letter in product(order_pairs(top), LETTERS):
        sequence, kind = qdd(n1, n2), kinds[n1 % 2][letter]
        pieces = integrand(math, sequence, (letter,))
        yield vanish(
            f"{at(sequence, (letter,))}, frequencies outside {kind}", obstructions(math, pieces, n2 + 1, kind, {1})
        )

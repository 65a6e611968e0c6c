"""The witnesses that meet the lower bounds of QDD, in closed form (docs/mathematics/exact-orders.md).

Here k = N1+1, M = N2+1, δ = π/M, φ_j = (j−½)δ for j = 1…M, σ = sin(δ/2), and μ(N) = (−1/4)^N/N!.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from math import comb, factorial
from typing import Any, NamedTuple

from ...pauli import label, parse_word, product
from ...sequences.families import qdd, udd
from ..cases import equal, has_order, nonzero
from ..paper.bounds import Formula
from ..ranges import order_pairs
from ..routes import Route
from ..statement import Cases, Statement, claim

_PLACE = "Exact orders"


def mu(order: int) -> Fraction:
    return Fraction(-1, 4) ** order / factorial(order)


def _sigma(math: Route, n2: int) -> Any:
    return math.sin_pi(Fraction(1, 2 * n2 + 2))


def _power_sum(math: Route, n1: int, n2: int, sign: int, cosines: int = 0) -> Any:
    """μ(N1)·σ^k·Σ sign^(j−1)·sin^k φ_j·cos^cosines φ_j"""
    angles = [Fraction(2 * j + 1, 2 * n2 + 2) for j in range(n2 + 1)]
    terms = (sign**j * math.sin_pi(phi) ** (n1 + 1) * math.cos_pi(phi) ** cosines for j, phi in enumerate(angles))
    return _sigma(math, n2) ** (n1 + 1) * sum(terms) * mu(n1)


def _y_odd(math: Route, n1: int, n2: int) -> Any:
    return -math.cos_pi(Fraction(1, 2 * n2 + 2)) * _power_sum(math, n1, n2, -1, cosines=1) / 2


def _y_outer(math: Route, n1: int, n2: int) -> Any:
    """½·μ(N2)·M·σ·∫ f(u)·Re(cos(δ/2) + iuσ)^N2 du over [−1, 1], where f changes sign at u = −cos(jπ/k)."""
    cosine, sigma = math.cos_pi(Fraction(1, 2 * n2 + 2)), _sigma(math, n2)
    factors = {r: (-1) ** (r // 2) * comb(n2, r) * cosine ** (n2 - r) * sigma**r for r in range(0, n2 + 1, 2)}
    ends = (-math.cos_pi(Fraction(j, n1 + 1)) for j in range(n1 + 2))
    primitives = (sum(factor * u ** (r + 1) / (r + 1) for r, factor in factors.items()) for u in ends)
    integral = sum((-1) ** j * (later - earlier) for j, (earlier, later) in enumerate(pairwise(primitives)))
    return sigma * integral * (n2 + 1) * mu(n2) / 2


def _open_case(math: Route, n1: int, n2: int) -> Any:
    """½·μ(N1)²·σ^2k·M·c_0·Σ c_q·sec qδ over |q| ≤ m = k/2, with c_q = (−1)^q·binomial(k, m+q)/2^k."""
    k, m = n1 + 1, (n1 + 1) // 2
    c = {q: Fraction((-1) ** abs(q) * comb(k, m + q), 2**k) for q in range(-m, m + 1)}
    secants = sum(1 / math.cos_pi(Fraction(q, n2 + 1)) * factor for q, factor in c.items())
    return _sigma(math, n2) ** (2 * k) * secants * (mu(n1) ** 2 * (n2 + 1) * c[0] / 2)


class Witness(NamedTuple):
    """Where `applies` holds, the order of `error` is `order`, and a word one letter longer has the coefficient `value`.

    The word is the letter of `error` and then zeros or, if it is `split`, x0…0y0…0.
    """

    name: str
    error: str
    condition: str
    applies: Callable[[int, int], bool]
    order: Formula
    form: str
    latex: str
    value: Callable[[Route, int, int], Any]
    split: bool = False

    def word(self, n1: int, n2: int) -> str:
        return f"x{'0' * n1}y{'0' * n1}" if self.split else self.error.lower() + "0" * self.order.value(n1, n2)

    @property
    def word_text(self) -> str:
        power = f"({self.order.text})" if "+" in self.order.text else self.order.text
        return "x 0^N1 y 0^N1" if self.split else f"{self.error.lower()} 0^{power}"

    @property
    def word_latex(self) -> str:
        return "x0^{N_1}y0^{N_1}" if self.split else f"{self.error.lower()}0^{{{self.order.latex}}}"


_N1, _N2 = Formula("N1", lambda n1, n2: n1), Formula("N2", lambda n1, n2: n2)
WITNESSES = (
    Witness(
        "x-witness",
        "X",
        "any N1 and N2",
        lambda n1, n2: True,
        _N1,
        "μ(N1) σ^k Σ sin^k φ_j",
        r"\mu(N_1)\,\sigma^k \sum_j \sin^k\varphi_j",
        lambda math, n1, n2: _power_sum(math, n1, n2, 1),
    ),
    Witness(
        "y-witness-even",
        "Y",
        "even N2, with odd N1 or N1 ≥ N2",
        lambda n1, n2: n2 % 2 == 0 and (n1 % 2 == 1 or n1 >= n2),
        _N1,
        "μ(N1) σ^k Σ (-1)^(j-1) sin^k φ_j",
        r"\mu(N_1)\,\sigma^k \sum_j (-1)^{j-1} \sin^k\varphi_j",
        lambda math, n1, n2: _power_sum(math, n1, n2, -1),
    ),
    Witness(
        "y-witness-odd",
        "Y",
        "odd N2, with odd N1 or N1+1 ≥ N2",
        lambda n1, n2: n2 % 2 == 1 and (n1 % 2 == 1 or n1 + 1 >= n2),
        Formula("N1+1", lambda n1, n2: n1 + 1),
        "-μ(N1) σ^k cos(δ/2) Σ (-1)^(j-1) sin^k φ_j cos φ_j / 2",
        r"-\tfrac12 \mu(N_1)\,\sigma^k \cos\tfrac{\delta}{2} \sum_j (-1)^{j-1} \sin^k\varphi_j \cos\varphi_j",
        _y_odd,
    ),
    Witness(
        "y-witness-outer",
        "Y",
        "even N1 ≤ N2",
        lambda n1, n2: n1 % 2 == 0 and n1 <= n2,
        _N2,
        "μ(N2) M σ ∫ f(u) Re (cos(δ/2) + iuσ)^N2 du / 2",
        r"\tfrac12 \mu(N_2) M \sigma \int_{-1}^{1} f(u) \operatorname{Re} (\cos\tfrac{\delta}{2} + iu\sigma)^{N_2} du",
        _y_outer,
    ),
    Witness(
        "z-witness",
        "Z",
        "even N1, or N2 ≤ 2·N1+1",
        lambda n1, n2: n1 % 2 == 0 or n2 <= 2 * n1 + 1,
        _N2,
        "μ(N2)",
        r"\mu(N_2)",
        lambda math, n1, n2: mu(n2),
    ),
    Witness(
        "open-case-witness",
        "Z",
        "odd N1, with N2 ≥ 2·N1+2",
        lambda n1, n2: n1 % 2 == 1 and n2 >= 2 * n1 + 2,
        Formula("2·N1+1", lambda n1, n2: 2 * n1 + 1),
        "μ(N1)^2 σ^(2k) M c_0 Σ c_q sec(qδ) / 2",
        r"\tfrac12 \mu(N_1)^2 \sigma^{2k} M c_0 \sum_q c_q \sec q\delta",
        _open_case,
        split=True,
    ),
)


@claim(
    "udd-moment",
    "The first moment that UDD of order N does not cancel is μ(N) = (−1/4)^N/N!.",
    place=_PLACE,
    latex=r"a_{z0^N} = \mu(N) = (-1/4)^N / N!",
    uses="intervals",
    scope="1 ≤ N ≤ {top}",
    top=24,
    most=60,
)
def udd_moment(math: Route, top: int, factor: int = 1) -> Cases:
    for order in range(1, top + 1):
        yield equal(f"N = {order}", math.coefficient(udd(order), "z" + "0" * order), factor * mu(order))


def _statement(witness: Witness) -> Statement:
    @claim(
        witness.name,
        f"For {witness.condition}, the {witness.error} order is {witness.order.text}. The word {witness.word_text} "
        f"has the coefficient {witness.form}, which is not zero.",
        place=_PLACE,
        latex=f"a_{{{witness.word_latex}}} = {witness.latex}",
        uses="udd-moment outer-lemma",
        scope="all such N1, N2 ≤ {top}",
        top=12 if witness.split else 8,
        least=4,
        most=16,
        coq=f"{witness.error.lower()}_order",
    )
    def check(math: Route, top: int, factor: int = 1, everywhere: bool = False) -> Cases:
        for n1, n2 in (pair for pair in order_pairs(top) if everywhere or witness.applies(*pair)):
            sequence, word, order = qdd(n1, n2), witness.word(n1, n2), witness.order.value(n1, n2)
            where, letters = f"{sequence.name}, word {word}", parse_word(word, 1)
            yield has_order(sequence, witness.error, order, exactly=True)
            yield equal(
                f"{where}, type and degree", [label(product(letters), 1), len(word)], [witness.error, order + 1]
            )
            value = witness.value(math, n1, n2)
            yield equal(where, math.coefficient(sequence, word), factor * value)
            yield nonzero(where, value)

    return check


WITNESS_STATEMENTS = tuple(map(_statement, WITNESSES))


@claim(
    "witnesses-cover",
    "For each error type, one of these witnesses applies to every pair of orders.",
    place=_PLACE,
    latex=r"\forall N_1, N_2 \ge 1",
    uses=" ".join(witness.name for witness in WITNESSES),
    scope="1 ≤ N1, N2 ≤ {top}",
    top=24,
    least=4,
)
def witnesses_cover(math: Route, top: int, witnesses: tuple[Witness, ...] = WITNESSES) -> Cases:
    for n1, n2 in order_pairs(top):
        covered = sorted({witness.error for witness in witnesses if witness.applies(n1, n2)})
        yield equal(f"qdd:{n1},{n2}, the types with a witness", "".join(covered), "XYZ")

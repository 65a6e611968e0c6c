"""Published results about real pulses."""

from fractions import Fraction
from typing import cast

from ..arithmetic.angles import Angle
from ..certify.dispatch import prove_against
from ..certify.pulses.model import ErrorModel
from ..certify.pulses.results import PulseOrders
from ..sequences.program import NO_TIME, Program, Pulse
from ..sequences.rotations import in_plane
from ..sequences.sequence import Sequence
from ..sequences.specs import parse_spec
from .cases import Case, equal
from .routes import Route
from .statement import Cases, claim


def _orders(loaded: Sequence | Program, against: str, shape: str) -> PulseOrders:
    return cast(PulseOrders, prove_against(loaded.program, ErrorModel.parse(against, shape), overall_only=True))


def _order_for_every_width(spec: str, against: str, order: int) -> Case:
    """With W as an indeterminate, the lower bound holds for every width. The witness must vanish for none."""
    result = _orders(parse_spec(spec), against, "square")
    found = result.overall_text() + " for almost every width" * (not result.exact_for_every_width())
    return equal(f"{spec}, the overall order", found, str(order))


@claim(
    "ur-order",
    "UR_n has the order n/2 − 1 against flip error and detuning together, for square pulses of every width.",
    place="Genov and others, PRL 118, 133202",
    latex=r"1 - F = O(\varepsilon^a \Delta^b),\ a + b = n",
    scope="even n from 4 to {top}",
    top=20,
    least=4,
    most=40,
)
def ur_order(math: Route, top: int, extra: int = 0) -> Cases:
    for count in range(4, top + 1, 2):
        yield _order_for_every_width(f"ur:{count}", "flip,detuning", count // 2 - 1 + extra)


@claim(
    "eulerian-cycle",
    "Against any bath, the Eulerian cycle has the order 1 for square pulses of every width, and XY4 has the order 0.",
    place="Viola and Knill, PRL 90, 037901",
    latex=r"n_{\mathrm{EDD}} = 1,\ n_{\mathrm{XY4}} = 0 \text{ for all } W > 0",
    scope="every width",
)
def eulerian_cycle(math: Route, top: int, cycle: str = "edd", other: str = "xy4") -> Cases:
    yield _order_for_every_width(cycle, "bath", 1)
    yield _order_for_every_width(other, "bath", 0)


def _infidelity(name: str, rotations: list[tuple[int, Angle]], size: Fraction, degree: int) -> Cases:
    """Each rotation is so many half turns, and a phase. The infidelity starts with size·(πε)^degree."""
    pulses = tuple(Pulse(NO_TIME, 0, (in_plane(Angle.pi(turns), phase),)) for turns, phase in rotations)
    program = Program(name, 1, NO_TIME, pulses)
    yield equal(f"{name}, the net rotation", str(program.net_pauli), "X")
    term = _orders(program, "flip", "instant").infidelity_term()
    found = [[term.monomial.degree, power, value] for (power, _), value in term.parts.items()] if term else []
    yield equal(f"{name}, the powers of ε and π, and their factor", found, [[degree, degree, size]])


@claim(
    "bb1-infidelity",
    "As a π pulse under flip error, BB1 has the infidelity 5π⁶ε⁶/1024, up to higher terms.",
    place="Wimperis's composite pulse",
    latex=r"1 - \tfrac12 |\operatorname{tr} U_0^\dagger U| = \tfrac{5}{1024} \pi^6 \varepsilon^6 + \dots",
    scope="the leading term, exactly",
)
def bb1_infidelity(
    math: Route, top: int, cosine: Fraction = Fraction(-1, 4), size: Fraction = Fraction(5, 1024)
) -> Cases:
    phase = Angle.acos(cosine)
    yield from _infidelity("BB1", [(1, Angle()), (1, phase), (2, phase * 3), (1, phase)], size, 6)


@claim(
    "scrofulous-infidelity",
    "As a π pulse under flip error, SCROFULOUS has the infidelity 3π⁴ε⁴/128, up to higher terms.",
    place="Cummins, Llewellyn and Jones's composite pulse",
    latex=r"1 - \tfrac12 |\operatorname{tr} U_0^\dagger U| = \tfrac{3}{128} \pi^4 \varepsilon^4 + \dots",
    scope="the leading term, exactly",
)
def scrofulous_infidelity(math: Route, top: int, size: Fraction = Fraction(3, 128)) -> Cases:
    yield from _infidelity("SCROFULOUS", [(1, Angle.pi(degrees, 180)) for degrees in (60, 300, 60)], size, 4)

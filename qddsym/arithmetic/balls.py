"""Rigorous enclosures (Arb balls), and decimal digits drawn from them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from threading import RLock

from flint import arb, ctx, fmpq

_PRECISION_LOCK = RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Arb's precision is global, so one thread at a time may set it."""
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def rational_ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def cos_pi_ball(angle: Fraction) -> arb:
    return arb.cos_pi_fmpq(fmpq(angle.numerator, angle.denominator))


def ends(ball: arb) -> tuple[Fraction, Fraction]:
    """The exact lower and upper end of a finite ball."""
    middle, radius = (
        int(mantissa) * Fraction(2) ** int(exponent)
        for mantissa, exponent in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return middle - radius, middle + radius


def approximate(enclose: Callable[[], arb], bits: int, start: int = 0) -> Fraction:
    """A rational within a relative 2^-bits of a number that is known not to be zero.

    `enclose` encloses the number at the current precision, which rises until the ball is tight.
    """
    working = max(start, bits + 32)
    while True:
        with precision(working):
            ball = enclose()
            if ball.rel_accuracy_bits() > bits + 1:
                low, high = ends(ball)
                return (low + high) / 2
        working *= 2


def bits_for(digits: int) -> int:
    """Enough bits that rounding to `digits` digits errs by under 0.5 + 1e-19 units in the last place."""
    return digits * 10 // 3 + 67


def decimal_text(value: Fraction, digits: int) -> str:
    """`value` rounded to `digits` significant digits. Only zero gives "0"."""
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return format(context.divide(Decimal(value.numerator), Decimal(value.denominator)), "g")

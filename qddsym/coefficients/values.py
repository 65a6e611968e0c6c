"""A coefficient as an exact number, as a residue, and as decimal digits."""

from math import prod
from typing import Any

from flint import arb

from ..arithmetic.balls import approximate, bits_for, decimal_text, rational_ball
from ..arithmetic.exact import Exact
from ..arithmetic.modular import Embedding
from ..pauli import Word
from ..sequences.sequence import Sequence
from ..support.errors import LimitError
from ..support.limits import MAX_UNASKED_SECONDS
from ..support.tasks import duration_text
from .chen import Ring, multiplications, word_coefficient
from .moments import is_moment, moment


def _evaluate(sequence: Sequence, values: list[list[Any]], word: Word, ring: Ring) -> Any:
    return (moment if is_moment(word) else word_coefficient)(sequence.layers, values, word, ring)


def exact_value(sequence: Sequence, word: Word) -> Exact:
    layers = sequence.layers
    degree = sequence.field_degree
    bits = len(word) * sum(layer.denominator.bit_length() + 4 for layer in layers)
    seconds = multiplications(layers, word) * (8e-6 + 3e-9 * degree * bits)
    if seconds > MAX_UNASKED_SECONDS:
        raise LimitError(f"This closed form would take about {duration_text(seconds)}. Try a shorter word.")
    value: Exact = _evaluate(sequence, [list(layer.values) for layer in layers], word, Ring(Exact))
    return value


def images_of(sequence: Sequence, embedding: Embedding) -> list[list[int]]:
    return [list(map(embedding.image, layer.values)) for layer in sequence.layers]


def residue(sequence: Sequence, word: Word, embedding: Embedding, images: list[list[int]] | None = None) -> int:
    """The image of a_w. If it is not zero, neither is a_w. `images` saves the call of `images_of`."""
    return int(_evaluate(sequence, images or images_of(sequence, embedding), word, Ring.modulo(embedding.modulus)))


def _cancellation_bits(sequence: Sequence, word: Word) -> int:
    """A first guess at the precision that cancellation uses up."""
    return len(word) * (2 + sequence.interval_count.bit_length())


def digits_are_cheap(sequence: Sequence, word: Word) -> bool:
    """Whether `nonzero_digits` takes seconds at most."""
    weight = 1 + (_cancellation_bits(sequence, word) / 1500) ** 1.6
    return bool(multiplications(sequence.layers, word) * weight < 1.5e7)


def _ball_power(base: arb, exponent: int) -> arb:
    """Arb's own power of a ball that holds 0 is not finite."""
    return base**exponent if base > 0 else prod([base] * exponent, start=arb(1))


def nonzero_digits(sequence: Sequence, word: Word, digits: int) -> str:
    """Correct digits of a coefficient that is known not to be zero, from enclosures alone."""

    def enclose() -> arb:
        balls = [[value.ball() for value in layer.values] for layer in sequence.layers]
        ball: arb = _evaluate(sequence, balls, word, Ring(rational_ball, power=_ball_power))
        return ball

    bits = bits_for(digits)
    return decimal_text(approximate(enclose, bits, _cancellation_bits(sequence, word) + bits + 32), digits)

"""A coefficient as an exact number, as a residue, and as decimal digits."""

from flint import arb

from ..arithmetic.balls import approximate, bits_for, decimal_text, rational_ball
from ..arithmetic.exact import Exact, field_degree
from ..arithmetic.modular import Embedding
from ..pauli import Word
from ..sequences.sequence import Sequence
from ..support.errors import LimitError
from ..support.limits import MAX_UNASKED_SECONDS
from ..support.tasks import duration_text
from .chen import Ring, multiplications, word_coefficient


def exact_value(sequence: Sequence, word: Word) -> Exact:
    layers = sequence.layers
    degree = field_degree(sequence.root_order)
    bits = len(word) * sum(layer.denominator.bit_length() + 4 for layer in layers)
    seconds = multiplications(layers, word) * (8e-6 + 3e-9 * degree * bits)
    if seconds > MAX_UNASKED_SECONDS:
        raise LimitError(f"This closed form would take about {duration_text(seconds)}. Try a shorter word.")
    value: Exact = word_coefficient(layers, [list(layer.values) for layer in layers], word, Ring(Exact))
    return value


def residue(sequence: Sequence, word: Word, embedding: Embedding) -> int:
    """The image of a_w. If it is not zero, neither is a_w."""
    images = [list(map(embedding.image, layer.values)) for layer in sequence.layers]
    ring = Ring(embedding.rational, embedding.modulus.__rmod__)
    return int(word_coefficient(sequence.layers, images, word, ring))


def _cancellation_bits(sequence: Sequence, word: Word) -> int:
    """A first guess at the precision that cancellation uses up."""
    return len(word) * (2 + sequence.interval_count.bit_length())


def digits_are_cheap(sequence: Sequence, word: Word) -> bool:
    """Whether `nonzero_digits` takes seconds at most."""
    weight = 1 + (_cancellation_bits(sequence, word) / 1500) ** 1.6
    return bool(multiplications(sequence.layers, word) * weight < 1.5e7)


def nonzero_digits(sequence: Sequence, word: Word, digits: int) -> str:
    """Correct digits of a coefficient that is known not to be zero, from enclosures alone."""

    def enclose() -> arb:
        balls = [[value.ball() for value in layer.values] for layer in sequence.layers]
        ball: arb = word_coefficient(sequence.layers, balls, word, Ring(rational_ball))
        return ball

    bits = bits_for(digits)
    return decimal_text(approximate(enclose, bits, _cancellation_bits(sequence, word) + bits + 32), digits)

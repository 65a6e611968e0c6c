"""What the paper's statements range over."""

from collections.abc import Callable, Iterator
from itertools import product

from ..pauli import Word, X, Y, Z, word_text
from ..sequences.sequence import Sequence

LETTERS = (0, X, Y, Z)
Builder = Callable[..., Sequence]
"""Makes a sequence from its orders. A check takes one so that other timings can be tried."""


def order_pairs(top: int) -> Iterator[tuple[int, int]]:
    """(N1, N2), each from 1 to `top`."""
    return product(range(1, top + 1), range(1, top + 1))


def words(longest: int, shortest: int = 1) -> Iterator[Word]:
    for length in range(shortest, longest + 1):
        yield from product(LETTERS, repeat=length)


def at(sequence: Sequence, word: Word) -> str:
    return f"{sequence.name}, word {word_text(word, 1)}"


def modulation_name(letter: int) -> str:
    return f"f_{word_text((letter,), 1)}"

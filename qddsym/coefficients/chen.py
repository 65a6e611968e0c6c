"""The coefficient of one word, by Chen's identity, over any ring.

If a path is p followed by q, then a_w = Σ a_u(q) a_v(p) over the splittings w = u·v, u being the later part.
A copy of a block scaled by s and conjugated by g has the coefficients s^|u| (±1) a_u, with the sign of g
against the type of u. A layered sequence therefore costs the sum of its layers' sizes, not their product.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from math import factorial
from operator import mul
from typing import Any

from ..pauli import Word, anticommutes, product
from ..sequences.sequence import Layer

# Inside this module a word is a str with one character for each letter: slicing and hashing dominate,
# and are several times faster than for tuples.
_IDENTITY = "\0"


@dataclass(frozen=True)
class Ring:
    """What the recursion needs besides + and *: rationals, and a way to keep results small."""

    rational: Callable[[Fraction], Any]
    reduce: Callable[[Any], Any] = lambda value: value
    power: Callable[[Any, int], Any] = pow
    products: Callable[[list[Any], list[Any]], list[Any]] = lambda left, right: list(map(mul, left, right))

    @classmethod
    def modulo(cls, modulus: int) -> "Ring":
        return cls(
            rational=lambda value: value.numerator * pow(value.denominator, -1, modulus) % modulus,
            reduce=modulus.__rmod__,
            power=lambda base, exponent: pow(base, exponent, modulus),
            products=lambda left, right: [a * b % modulus for a, b in zip(left, right)],
        )


def _plan(layers: tuple[Layer, ...], word: Word) -> list[tuple[dict[int, int], set[str]]]:
    """For each layer, how it sees the letters and which words it must supply.

    Letters that no frame up to a layer tells apart are one letter there, which merges many subwords.
    """
    letters = sorted({0, *word})
    frames: set[int] = set()
    views = []
    for layer in layers:
        frames.update(layer.frames)
        first: dict[tuple[int, ...], int] = {}
        signs = (tuple(anticommutes(letter, frame) for frame in frames) for letter in letters)
        views.append({i: first.setdefault(sign, i) for i, sign in enumerate(signs)})
    text = "".join(chr(letters.index(letter)) for letter in word)
    plan = [(view, _subwords(text.translate(view))) for view in views[:-1]]
    seen = text.translate(views[-1])
    return [*plan, (views[-1], {seen[i:] for i in range(len(seen))})]


def _subwords(text: str) -> set[str]:
    found: set[str] = set()
    for start in range(len(text)):
        for stop in range(len(text), start, -1):
            if text[start:stop] in found:
                break  # Then so are the shorter ones from this start.
            found.add(text[start:stop])
    return found


def multiplications(layers: tuple[Layer, ...], word: Word) -> int:
    """About how many ring multiplications `word_coefficient` takes."""
    count = 0
    for depth, (layer, (_, words)) in enumerate(zip(layers, _plan(layers, word))):
        for u in words:
            letters = u[1:] if depth == 0 else u
            count += len(layer.slots) * (len(u) if letters.strip(_IDENTITY) else 3)
    return count


def word_coefficient(layers: tuple[Layer, ...], values: Iterable[list[Any]], word: Word, ring: Ring) -> Any:
    """a_w, where `values` gives each layer's values as elements of the ring."""
    letters = sorted({0, *word})
    inverse_factorials = [ring.rational(Fraction(1, factorial(n))) for n in range(len(word) + 1)]
    block = None
    for layer, lengths, (view, words) in zip(layers, values, _plan(layers, word)):
        table = _through_layer(layer, lengths, words, block, letters, inverse_factorials, ring)
        block = table, view
    return table[max(words, key=len)]


def _through_layer(
    layer: Layer,
    lengths: list[Any],
    words: set[str],
    block: tuple[dict[str, Any], dict[int, int]] | None,
    letters: list[int],
    inverse_factorials: list[Any],
    ring: Ring,
) -> dict[str, Any]:
    """The coefficients of `words` (closed under dropping the latest letter) when each interval holds `block`.

    No block means free evolution, whose coefficients are 1/n!.
    """
    reduce, one, zero = ring.reduce, inverse_factorials[0], ring.rational(Fraction(0))
    # A word λ0…0 over free intervals is ∫ f_λ t^n/n! dt, which needs no sum over splittings.
    moments = [u for u in words if block is None and u[0] != _IDENTITY and not u[1:].strip(_IDENTITY)]
    idle = max([1, *map(len, moments), *(len(u) for u in words if not u.strip(_IDENTITY))])
    general = sorted({u for u in words if u.strip(_IDENTITY)}.difference(moments), key=len, reverse=True)
    names = [_IDENTITY * n for n in range(idle + 1)] + moments + general
    position = {u: i for i, u in enumerate(names)}
    pieces: dict[str, int] = {}
    splittings = [
        (
            position[u],
            [pieces.setdefault(u[:cut], len(pieces)) for cut in range(1, len(u) + 1)],
            [position[u[cut:]] for cut in range(1, len(u) + 1)],
        )
        for u in general
    ]
    inner = [block[0][u.translate(block[1])] if block else inverse_factorials[len(u)] for u in pieces]
    types = [product(letters[ord(c)] for c in u) for u in pieces]
    longest = max(map(len, pieces), default=0)
    block_time = block[0][_IDENTITY] if block else one

    def powers(base: Any, highest: int) -> list[Any]:
        return list(accumulate([base] * highest, lambda a, b: reduce(a * b), initial=one))

    @lru_cache(maxsize=16)
    def in_frame(frame: int) -> list[Any]:
        return [-value if anticommutes(frame, c) else value for c, value in zip(types, inner)]

    @lru_cache(maxsize=16)
    def interval(slot: int, frame: int) -> list[Any]:
        scale = powers(lengths[slot], longest)
        return ring.products([scale[len(u)] for u in pieces], in_frame(frame))

    state = [one] + [zero] * (len(names) - 1)
    elapsed = zero
    for slot, frame in zip(layer.slots, layer.frames):
        step = interval(slot, frame)
        for target, later, earlier in splittings:  # Longest first, so the earlier parts are still the old ones.
            terms = map(mul, map(step.__getitem__, later), map(state.__getitem__, earlier))
            state[target] = reduce(sum(terms, state[target]))
        elapsed = reduce(elapsed + lengths[slot] * block_time)
        now = ring.products(powers(elapsed, idle), inverse_factorials)
        for target, u in enumerate(moments, idle + 1):
            gain = now[len(u)] - state[len(u)]
            state[target] += -gain if anticommutes(frame, letters[ord(u[0])]) else gain
        state[: idle + 1] = now
    return {u: reduce(value) for u, value in zip(names, state)}

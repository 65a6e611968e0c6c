"""The paper's function types, an exact test for them, and the operation ⊙ (Sec. IV).

With M = N2+1, a function of θ in [0, π] has the type c (or ζ), even (or odd), with superscript n, if it is a
series of cosines (or sines) of (kM + q)θ with k even (or odd) and |q| ≤ n.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from ...pauli import Word
from ...sequences.sequence import Sequence
from ..piecewise import Pieces
from ..routes import Route


class FunctionType(NamedTuple):
    sine: bool
    odd: bool

    def __str__(self) -> str:
        return f"{'ζ' if self.sine else 'c'}_{'odd' if self.odd else 'even'}"


C_EVEN, C_ODD, ZETA_EVEN, ZETA_ODD = TYPES = tuple(
    FunctionType(sine, odd) for sine in (False, True) for odd in (False, True)
)


def obstructions(math: Route, pieces: Pieces, outer: int, kind: FunctionType, offsets: Container[int]) -> Iterator[Any]:
    """Numbers that all vanish exactly when the function is of this type with every |q| in `offsets`.

    Extend it to period 2π, evenly for c and oddly for ζ. Its frequencies modulo 2M are then the support of its
    discrete Fourier transform over the 2M outer intervals. If g is a piece and g' its mirror image in its outer
    interval, that transform at m is Σ_j (g ± g') cos mφ_j - i Σ_j (g ∓ g') sin mφ_j, with φ_j = (j-½)π/M.
    The mirror image of a piece is a piece because the inner lengths are symmetric.
    """
    inner = len(pieces) // outer
    forbidden = [m for m in range(outer + 1) if (outer - m if kind.odd else m) not in offsets]
    angles = [[Fraction(m * (2 * j + 1), 2 * outer) for j in range(outer)] for m in forbidden]
    waves = [[[wave(angle) for angle in row] for row in angles] for wave in (math.cos_pi, math.sin_pi)]
    for k in range((inner + 1) // 2 if forbidden else 0):
        for degree in range(len(pieces[0])):
            pairs = [(pieces[j + k][degree], pieces[j + inner - 1 - k][degree]) for j in range(0, len(pieces), inner)]
            sums, differences = [g + h for g, h in pairs], [g - h for g, h in pairs]
            for values, rows in zip((differences, sums) if (degree + kind.sine) % 2 else (sums, differences), waves):
                yield from (sum(value * wave for value, wave in zip(values, row)) for row in rows)


def integrand(math: Route, sequence: Sequence, word: Word) -> Pieces:
    """G(θ) f_λ(θ) a_v(θ) for the word λv, without the constant factor M/π of G."""
    inner, outer = math.layer_lengths(sequence)
    integrals = math.integrals(sequence)
    heights = (s * sign for s, sign in zip((s for s in outer for _ in inner), integrals.modulation(word[0])))
    return [[height * c for c in piece] for height, piece in zip(heights, integrals.running(word[1:]))]


class Product(NamedTuple):
    """The result of ⊙. `offset_weights` bound its q by those of the two operands: (1, 1) means that they add."""

    kind: FunctionType
    offset_weights: tuple[int, int]


@cache
def odot(outer: FunctionType, inner: FunctionType) -> Product:
    """Integrate a general term of `inner`, multiply by one of `outer`, and turn the product into a sum.

    Like the paper, this leaves out the constant of integration and assumes that no frequency is zero.
    """
    import sympy
    from sympy.simplify.fu import TR8

    theta, p, big_p = sympy.symbols("theta p P", positive=True)
    size, k1, k2, q1, q2 = sympy.symbols("M k1 k2 q1 q2", integer=True)
    first, second = (sympy.sin if kind.sine else sympy.cos for kind in (outer, inner))
    total = sympy.expand(TR8(first(p * theta) * sympy.integrate(second(big_p * theta), theta)))
    frequencies = {p: (2 * k1 + int(outer.odd)) * size + q1, big_p: (2 * k2 + int(inner.odd)) * size + q2}
    found = set()
    for wave in total.atoms(sympy.sin, sympy.cos):
        frequency = sympy.expand((wave.args[0] / theta).subs(frequencies))
        kind = FunctionType(wave.func == sympy.sin, bool(frequency.coeff(size).is_odd))
        found.add(Product(kind, (abs(int(frequency.coeff(q1))), abs(int(frequency.coeff(q2))))))
    (result,) = found
    return result

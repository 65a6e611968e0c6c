"""Section II: the timings, the modulation functions, and Tables I to III."""

from collections import defaultdict
from fractions import Fraction
from itertools import accumulate, pairwise, product

from ...pauli import Word, X, Y, Z, anticommutes, label, signs
from ...pauli import product as word_type
from ...sequences.families import nested, qdd, udd
from ...sequences.sequence import Sequence
from ..cases import equal
from ..identities import identity
from ..ranges import LETTERS, Builder, modulation_name, order_pairs, words
from ..routes import Route
from ..statement import Cases, claim

# Y stands for iY, which is real and conjugates in the same way.
_MATRICES = {0: ((1, 0), (0, 1)), X: ((0, 1), (1, 0)), Y: ((0, 1), (-1, 0)), Z: ((1, 0), (0, -1))}
Matrix = tuple[tuple[int, ...], ...]
Parities = tuple[int, int, int]


def _times(a: Matrix, b: Matrix) -> Matrix:
    return tuple(tuple(sum(x * y for x, y in zip(row, column)) for column in zip(*b)) for row in a)


def modulation(sequence: Sequence, letter: int) -> list[int]:
    """f on each interval, from U†σU = fσ, where U is the matrix product of the pulses so far."""
    pulses: list[Matrix] = [_MATRICES[pulse] for pulse in sequence.boundary_pulses[:-1]]
    sigma = _MATRICES[letter]
    turned = (_times(tuple(zip(*u)), _times(sigma, u)) for u in accumulate(pulses, lambda u, p: _times(p, u)))
    return [sum(x * y for row, other in zip(sigma, each) for x, y in zip(row, other)) // 2 for each in turned]


def level_counts(n1: int, n2: int) -> dict[tuple[str, str], int]:
    """The pulses and intervals of one inner block and of the outer level. A Y is an inner and an outer pulse."""
    sequence = qdd(n1, n2)
    pulses, inner = sequence.boundary_pulses[1:], len(sequence.layers[0].slots)
    return {
        ("pulses", "inner"): sum(pulse in (Z, Y) for pulse in pulses[:inner]),
        ("pulses", "outer"): sum(pulse in (X, Y) for pulse in pulses),
        ("intervals", "inner"): inner,
        ("intervals", "outer"): sequence.interval_count // inner,
    }


def effective(letter: int) -> tuple[int, int]:
    """(α, β) with f_λ = f_α f_β: the letter as the inner Z pulses see it, and as the outer X pulses do."""
    return X * anticommutes(letter, Z), Z * anticommutes(letter, X)


def inner_word(word: Word) -> Word:
    return tuple(effective(letter)[0] for letter in word)


def letter_parities(longest: int) -> dict[int, dict[Parities, set[tuple[int, int]]]]:
    """For each type, the parities of (#x, #y, #z) that occur, each with those of (#inner f_x, #outer f_z)."""
    found: dict[int, dict[Parities, set[tuple[int, int]]]] = defaultdict(lambda: defaultdict(set))
    for word in words(longest):
        inner, outer = zip(*map(effective, word))
        column = word.count(X) % 2, word.count(Y) % 2, word.count(Z) % 2
        found[word_type(word)][column].add((inner.count(X) % 2, outer.count(Z) % 2))
    return found


@claim(
    "intervals",
    "The differences of the Uhrig times are products of two sines.",
    place="Sec. II A",
    latex=r"s_j = \sin^2\frac{j\pi}{2N+2} - \sin^2\frac{(j-1)\pi}{2N+2}"
    r" = \sin\frac{\pi}{2N+2} \sin\frac{(2j-1)\pi}{2N+2}",
)
def intervals(math: Route, top: int, shift: int = -1) -> Cases:
    yield identity(
        "s_j",
        lambda m, N, j: (
            m.sin(j * m.pi / (N + 1) / 2) ** 2 - m.sin((j - 1) * m.pi / (N + 1) / 2) ** 2,
            m.sin(m.pi / (N + 1) / 2) * m.sin((2 * j + shift) * m.pi / (N + 1) / 2),
        ),
        whole="N j",
    )


@claim(
    "timings",
    "The intervals of QDD end at the Uhrig times of the inner order, scaled into each outer interval.",
    place="Sec. II A",
    latex=r"\eta_{j,k} = \eta_{j-1} + s_j \sin^2\frac{k\pi}{2N_1+2}",
    uses="intervals",
    scope="1 ≤ N1, N2 ≤ {top}",
    top=8,
    most=24,
)
def timings(math: Route, top: int, build: Builder = qdd) -> Cases:
    for n1, n2 in order_pairs(top):
        inner, outer = ([math.sin_pi(Fraction(j, 2 * n + 2)) ** 2 for j in range(n + 2)] for n in (n1, n2))
        expected = [a + (b - a) * time for a, b in pairwise(outer) for time in inner[1:]]
        yield equal(f"qdd:{n1},{n2}", list(accumulate(math.intervals(build(n1, n2)))), expected)


@claim(
    "table-1",
    "A level of order N has N+1 intervals, and N pulses for even N or N+1 for odd N.",
    place="Table I",
    latex=r"\#\mathrm{pulses} = N + (N \bmod 2)",
    scope="1 ≤ N1, N2 ≤ {top}",
    top=12,
    least=3,
    most=48,
    printed="an outer level of odd order has N1+1 pulses.",
)
def table_1(math: Route, top: int, printed: bool = False) -> Cases:
    for n1, n2 in order_pairs(top):
        outer = n1 + 1 if printed and n2 % 2 else n2 + n2 % 2
        for (what, level), count in level_counts(n1, n2).items():
            expected = {"pulses": (n1 + n1 % 2, outer), "intervals": (n1 + 1, n2 + 1)}[what][level == "outer"]
            yield equal(f"qdd:{n1},{n2}, {level} {what}", count, expected)


@claim(
    "modulations",
    "Conjugating by the pulses makes f_x alternate with the inner interval k, and f_z with the outer interval j.",
    place="Sec. II B",
    latex=r"f_x = (-1)^{k-1},\ f_z = (-1)^{j-1},\ f_y = f_x f_z",
    scope="1 ≤ N1, N2 ≤ {top}",
    top=8,
    most=24,
)
def modulations(math: Route, top: int, build: Builder = qdd) -> Cases:
    for n1, n2 in order_pairs(top):
        sequence, places = build(n1, n2), list(product(range(n2 + 1), range(n1 + 1)))
        for letter, (a, b) in {0: (0, 0), X: (0, 1), Y: (1, 1), Z: (1, 0)}.items():
            where, derived = f"{sequence.name}, {modulation_name(letter)}", modulation(sequence, letter)
            yield equal(where, derived, [(-1) ** (a * j + b * k) for j, k in places])
            yield equal(where, derived, signs(sequence.frame_bits, letter))


@claim(
    "table-2",
    "Each modulation function is an inner UDD function times an outer one. All three come from their pulses' matrices.",
    place="Table II",
    latex=r"f_x, f_y, f_z, f_0 = (f_x, f_0), (f_x, f_z), (f_0, f_z), (f_0, f_0)",
    uses="modulations",
    scope="1 ≤ N1, N2 ≤ {top}",
    top=8,
    most=24,
)
def table_2(math: Route, top: int, build: Builder = qdd) -> Cases:
    yield equal("the rows x, y, z, 0", [effective(c) for c in (X, Y, Z, 0)], [(X, 0), (X, Z), (0, Z), (0, 0)])
    for (n1, n2), letter in product(order_pairs(top), LETTERS):
        sequence, (alpha, beta) = build(n1, n2), effective(letter)
        inner, outer = modulation(nested(("Z", n1)), alpha), modulation(udd(n2), beta)
        expected = [slow * fast for slow in outer for fast in inner]
        yield equal(f"{sequence.name}, {modulation_name(letter)}", modulation(sequence, letter), expected)


@claim(
    "table-3",
    "X and Y words have an odd number of inner f_x; Y and Z words have an odd number of outer f_z.",
    place="Table III",
    latex=r"(\#f_x, \#f_z) \equiv (1,0), (1,1), (0,1) \pmod 2 \text{ for } X, Y, Z",
    uses="table-2",
    scope="all words up to degree {top}",
    least=3,
    most=8,
)
def table_3(math: Route, top: int, odd_inner: str = "XY", odd_outer: str = "YZ") -> Cases:
    found = letter_parities(top)
    for error, alone in {X: (1, 0, 0), Y: (0, 1, 0), Z: (0, 0, 1)}.items():
        name = label(error, 1)
        columns = sorted([alone, tuple(1 - parity for parity in alone)])
        yield equal(f"type {name}, parities of the letters", sorted(found[error]), columns)
        for counts in found[error].values():
            yield equal(
                f"type {name}, parities of f_x and f_z", sorted(counts), [(name in odd_inner, name in odd_outer)]
            )

"""Which products of symbols survive in an ensemble of spins, and how a paper would print them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from math import hypot
from typing import Literal, NamedTuple

from ..arithmetic.algebraic import square_root
from ..arithmetic.balls import precision
from ..arithmetic.exact import Exact
from ..arithmetic.formulas import Formula, monomial_of, monomial_text
from ..arithmetic.generated import fraction
from ..arithmetic.polynomials import Powers
from ..arithmetic.scalars import Scalar, factor_named
from ..pauli import label
from ..support.display import Json
from ..support.errors import LimitError
from ..support.limits import MAX_SPINS
from .brackets import Bracket, Nest, in_brackets, nest_text
from .operators import Key
from .paths import AXES
from .spins import Ensemble, Generator, Part
from .terms import Term


class Verdict(NamedTuple):
    """On one product of symbols at one degree. `commutators` is that part of H_n, in the generators."""

    degree: int
    symbols: Powers
    status: Literal["vanishes", "survives", "undecided"]
    witness: Term | None = None
    commutators: tuple[Term, ...] = ()

    @property
    def product(self) -> str:
        """Such as J**2*d."""
        above, below = monomial_text(monomial_of((factor_named(name), power) for name, power in self.symbols))
        return (above[1:] or "1") + below

    def to_json(self) -> Json:
        witness = self.witness and {"pauli": self.witness.pauli, "coefficient": self.witness.coefficient}
        return {
            "degree": self.degree,
            "product": self.product,
            "status": self.status,
            "witness": witness,
            "commutators": [{"coefficient": each.coefficient, "nest": each.bath} for each in self.commutators],
        }


def verdict_for_all(ensemble: Ensemble, part: Part) -> Verdict:
    """A part that vanishes on every cluster that it can live on vanishes for any number of spins."""
    if not part.words:
        return Verdict(part.degree, part.symbols, "vanishes")
    most = ensemble.most_spins(part)
    is_zero = most <= MAX_SPINS
    for count in range(1, min(most, MAX_SPINS) + 1):
        operator = ensemble.on(count).value(part)
        if witness := ensemble.on(count).witness(part, operator):
            return Verdict(part.degree, part.symbols, "survives", witness, _commutators(ensemble, part))
        is_zero = is_zero and not operator
    return Verdict(part.degree, part.symbols, "vanishes" if is_zero else "undecided")


def on_spins(ensemble: Ensemble, parts: list[Part], count: int) -> tuple[list[Verdict], list[Term]]:
    cluster, verdicts, by_degree = ensemble.on(count), [], defaultdict(list)
    for part in parts:
        operator = cluster.value(part)
        by_degree[part.degree].append((1, operator))
        if witness := cluster.witness(part, operator):
            verdicts.append(Verdict(part.degree, part.symbols, "survives", witness))
        else:
            verdicts.append(Verdict(part.degree, part.symbols, "undecided" if operator else "vanishes"))
    totals = ((degree, cluster.algebra.combination(pairs)) for degree, pairs in by_degree.items())
    return verdicts, [term for degree, total in totals for term in cluster.terms(degree, total)]


def _commutators(ensemble: Ensemble, part: Part) -> tuple[Term, ...]:
    nests = in_brackets(part.words, [0] * len(ensemble.generators))
    phase = (1 - part.degree) % 4
    return tuple(
        Term(part.degree, "", ensemble.duration.formula(ensemble.scalars, value, part.degree, phase & 1), text)
        for value, text in _gathered(ensemble, [(-value if phase & 2 else value, nest) for value, nest in nests])
    )


def _gathered(ensemble: Ensemble, nests: list[tuple[Scalar, Nest]]) -> Iterator[tuple[Scalar, str]]:
    """With Dx + Dy + Dz = 0, a·[Dx,A] + b·[Dy,A] is one commutator if a = b, a = 2b, b = 2a or a = −b."""
    names = [each.name for each in ensemble.generators]
    left_over = {nest: value for value, nest in nests}
    for span in ensemble.spans:
        if span.dependent is None:
            continue
        x, y = (ensemble.generators.index(each) for each in span.basis[:2])
        for inner in dict.fromkeys(None if isinstance(nest, int) else nest.right for nest in left_over):
            keys = [letter if inner is None else Bracket(letter, inner, False) for letter in (x, y)]
            a, b = map(left_over.get, keys)
            if a is not None and b is not None and (found := _as_one(a, b, names[x], names[y], span.dependent.name)):
                del left_over[keys[0]], left_over[keys[1]]
                yield found[0], _bare(found[1]) if inner is None else f"[{found[1]},{nest_text(inner, names)}]"
    yield from ((value, nest_text(nest, names)) for nest, value in left_over.items())


def _bare(combination: str) -> str:
    return f"({combination})" if " - " in combination else combination


def _as_one(a: Scalar, b: Scalar, x: str, y: str, z: str) -> tuple[Scalar, str] | None:
    if a == b:
        return -a, z
    if a == 2 * b:
        return b, f"{x} - {z}"
    if b == 2 * a:
        return a, f"{y} - {z}"
    return (a, f"{x} - {y}") if a == -b else None


def definition(generator: Generator) -> str:
    """Such as Σ J_ij*(2*ZZ - XX - YY)_ij."""
    symbols, width = generator.coupling
    indices = "ij"[:width]
    strings = sorted(generator.strings.items(), key=lambda each: (-each[1], label(each[0], width)))
    body = Formula.of((value, ((factor_named(label(pauli, width)), 1),)) for pauli, value in strings).text()
    above, below = monomial_text(monomial_of((factor_named(f"{name}_{indices}"), power) for name, power in symbols))
    body = f"{body}_{indices}" if body.isalpha() else f"({body})_{indices}"
    return f"Σ {above[1:]}*{body}{below}" if above else f"Σ {body}{below}"


def definitions(ensemble: Ensemble, verdicts: list[Verdict]) -> dict[str, str]:
    """Of the generators that the verdicts name."""
    used = {name for each in verdicts for term in each.commutators for name in re.findall(r"\w+", term.bath)}
    listed = (each for span in ensemble.spans for each in (*span.basis, span.dependent) if each and each.name in used)
    return {each.name: definition(each) for each in sorted(listed, key=lambda each: each.name)}


class MeanOffset(NamedTuple):
    """H_1 holds Σ d_i·(vector·σ_i) for this symbol d. `scale` is the vector's length over the Hamiltonian's own."""

    symbol: str
    vector: tuple[Formula, ...]
    scale: str
    scale_value: float | None
    direction: tuple[float, ...] | None

    def to_json(self) -> Json:
        direction = self.direction and list(self.direction)
        return self._asdict() | {"vector": [each.text() for each in self.vector], "direction": direction}


def mean_offsets(ensemble: Ensemble, parts: list[Part]) -> Iterator[MeanOffset]:
    scalars = ensemble.scalars
    for letter, coupling in enumerate(ensemble.couplings):
        if coupling.width != 1:
            continue
        part = next(part for part in parts if (part.degree, part.symbols) == (1, coupling.symbols))
        present = ((ensemble.generators[own], value) for (own,), value in part.words.items())
        shares = [(generator.strings, value) for generator, value in present if generator.coupling == coupling]
        mean = [sum((scalars.rational(own.get(a, 0)) * value for own, value in shares), scalars.zero) for a in AXES]
        words = (ensemble.algebra.by_word(ensemble.template.get(Key(a, 0, 1), scalars.zero), 1) for a in AXES)
        given = [each.get((letter,), scalars.zero) for each in words]
        if any(each != 0 for each in given):
            yield _mean_offset(ensemble, Verdict(1, coupling.symbols, "survives").product, mean, given)


def _mean_offset(ensemble: Ensemble, symbol: str, mean: list[Scalar], given: list[Scalar]) -> MeanOffset:
    scalars, formula = ensemble.scalars, ensemble.duration.formula
    vector = tuple(formula(scalars, each, 1) for each in mean)
    square, unit = (scalars.reduce(sum(each * each for each in own)) for own in (mean, given))
    scale = f"sqrt({formula(scalars, square, 2).text()})" + (f"/sqrt({scalars.formula(unit).text()})" * (unit != 1))
    if square == 0:
        return MeanOffset(symbol, vector, "0", 0.0, None)
    with precision(64):
        balls = [scalars.balls(each) for each in (*mean, *given)]
    if ensemble.duration.total.names or any(symbols for each in balls for symbols in each):
        return MeanOffset(symbol, vector, scale, None, None)
    values = [float(each[()]) for each in balls]
    if square.is_constant() and unit.is_constant():
        with suppress(LimitError):
            scale = (
                square_root(Exact(fraction(square.leading_coefficient() / unit.leading_coefficient()))).form().text()
            )
    length = hypot(*values[:3])
    return MeanOffset(symbol, vector, scale, length / hypot(*values[3:]), tuple(each / length for each in values[:3]))

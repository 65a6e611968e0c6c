"""The Dyson series D_n = ∫ H(t_n)…H(t_1) of a sequence under a Hamiltonian, with the whole duration as the unit."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import combinations
from math import comb

from ..arithmetic.polynomials import Polynomial
from ..coefficients.in_symbols import Duration
from ..pauli import anticommutes
from ..sequences.program import NO_TIME, Program, pauli_pulses
from ..sequences.sequence import Layer, Sequence
from ..sequences.symbolic import SymbolicSequence
from ..support.errors import InputError, LimitError, quote
from ..support.limits import MAX_PRODUCTS, MAX_PULSES, whole_number
from ..support.spelling import option
from ..support.tasks import Watch
from .hamiltonians import Hamiltonian
from .operators import Algebra, Operator, Series, ordered_product
from .paths import WIDTH, Path, Stage, Toggling, scalars_for, stages_of

Source = Sequence | SymbolicSequence | Program


def checked_stages(source: Source, shape: str, names_in_use: list[str]) -> list[Stage]:
    if isinstance(source, SymbolicSequence):
        if shape != "instant":
            raise InputError(f"Lengths with symbols need {option('shape', 'instant')}. Put numbers in first.")
        return list(_symbolic_stages(source))
    whole_number(source.pulse_count, "The number of pulses that are not instant Paulis", 0, MAX_PULSES)
    stages = stages_of(source.program, shape)
    if WIDTH in names_in_use and has_unknown_width(stages):
        raise InputError(f"{quote(WIDTH)} stands for the pulses' width. Rename yours, or give {option('pulse_width')}.")
    return stages


def _symbolic_stages(sequence: SymbolicSequence) -> Iterable[Stage]:
    before = 0
    for length, frame in zip((*sequence.lengths, Polynomial()), (*sequence.frame_bits, sequence.net)):
        for pulse in pauli_pulses(NO_TIME, before ^ frame):
            yield Stage(Polynomial(), pulse.rotations[0], pulse.qubit)
        yield Stage(length)
        before = frame


def has_unknown_width(stages: list[Stage]) -> bool:
    return any(stage.rotation and stage.length.names for stage in stages)


class Evolution:
    """Instant Pauli pulses only change signs, and keep their layers. Any other program follows a Path."""

    def __init__(self, source: Source, hamiltonian: Hamiltonian, shape: str, watch: Watch) -> None:
        self.source, self.hamiltonian, self.shape = source, hamiltonian, shape
        self.layers = source.layers if isinstance(source, Sequence) and shape == "instant" else ()
        if self.layers:
            stages = [Stage(Polynomial.constant(value)) for layer in self.layers for value in layer.values]
            self.duration = Duration([Polynomial.constant(1)])
        else:
            stages = checked_stages(source, shape, [*hamiltonian.symbols, *hamiltonian.operators])
            self.duration = Duration(stage.length for stage in stages)
        self._stages, self.has_unknown_width = stages, has_unknown_width(stages)
        others = [*(each.coefficient for each in hamiltonian.products), Polynomial.constant(self.duration.scale)]
        self.scalars = scalars_for(stages, others)
        self.algebra = Algebra(self.scalars, len(hamiltonian.operators), watch)

    @cached_property
    def generator(self) -> Operator:
        return self.algebra.combination(
            (self.scalars.of(each.coefficient), self.algebra.term(each.pauli, each.operator))
            for each in self.hamiltonian.products
        )

    @cached_property
    def path(self) -> Path:
        toggling = Toggling(self.algebra, self.generator, list(range(self.source.qubits)))
        return toggling.path(self._stages, self.duration.scale)

    @property
    def is_cyclic(self) -> bool:
        return self.path.is_cyclic if isinstance(self.source, Program) else not self.source.net

    @cached_property
    def paulis(self) -> set[int]:
        """Those of the Hamiltonian in any toggling frame."""
        return {
            key.pauli for operator in ([self.generator] if self.layers else self.path.harmonics) for key in operator
        }

    @property
    def all_commute(self) -> bool:
        """If so, H̄ = H_1."""
        paulis_commute = not any(anticommutes(*pair) for pair in combinations(self.paulis, 2))
        return paulis_commute and len(self.hamiltonian.operators) < 2

    def type_of(self, pauli: int) -> int:
        """Its part on the sequence's own qubits."""
        return pauli % (1 << 2 * self.source.qubits)

    def size(self, degree: int) -> int:
        """At most so many products of Pauli, word and symbols have this degree."""
        products = self.hamiltonian.products
        terms = {(each.operator, powers, each.pauli) for each in products for powers, _ in each.coefficient.terms}
        kinds = {(operator, powers) for operator, powers, _ in terms}
        size = 4**self.hamiltonian.qubits * _products_of([operator for operator, _ in kinds], degree)
        spread = -(-len(self.paulis) // len({pauli for *_, pauli in terms}))
        size = min(size, _products_of([operator for operator, *_ in terms] * spread, degree))
        length_symbols = len({name for stage in self._stages for name in stage.length.names})
        return size * comb(degree + length_symbols, degree)

    def require_within_limit(self, degree: int) -> None:
        if self.size(degree) > MAX_PRODUCTS:
            most = max(n for n in range(degree) if self.size(n) <= MAX_PRODUCTS)
            raise LimitError(
                f"Degree {degree} has more products than the limit of {MAX_PRODUCTS:,}. "
                f"For this Hamiltonian the degree can be at most {most}."
            )

    def dyson(self, degree: int) -> Series:
        algebra = self.algebra
        if not self.layers:
            return self.path.dyson(algebra, degree)
        block = algebra.exponential(self.generator, degree)
        for layer in self.layers:
            block = self._through(layer, block)
        return block

    def _through(self, layer: Layer, block: Series) -> Series:
        """Each interval of the layer holds the block, scaled by its length and conjugated by its frame."""
        algebra = self.algebra

        def interval(label: tuple[int, int]) -> Series:
            length, frame = self.scalars.number(layer.values[label[0]]), label[1]
            signed = ({key: -v if anticommutes(frame, key.pauli) else v for key, v in each.items()} for each in block)
            return [algebra.combination([(self.scalars.reduce(length**n), each)]) for n, each in enumerate(signed)]

        def report(done: float) -> None:
            algebra.watch.report(f"Multiplying the intervals to degree {len(block) - 1}", done)

        return ordered_product(list(zip(layer.slots, layer.frames)), interval, algebra.after, report)


def _products_of(operators: list[int | None], degree: int) -> int:
    """Of so many factors, one for each entry. Those with no operator commute, up to a sign."""
    numbers = operators.count(None)
    words = len(operators) - numbers
    if not numbers:
        return int(words**degree)
    return sum(words**k * comb(degree - k + numbers - 1, numbers - 1) for k in range(degree + 1))

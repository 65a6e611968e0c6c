"""Average Hamiltonians."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, TypedDict, Unpack, overload

from ..formats.loading import load_with_symbols
from ..formats.options import Reading
from ..sequences.symbolic import SymbolicSequence
from ..support.errors import InputError
from ..support.tasks import Progress, Watch
from .loading import is_several
from .types import HamiltonianLike, Letters, Names, SequenceLike, Time

if TYPE_CHECKING:
    from .results import AverageHamiltonian, Table


class _Options(TypedDict, total=False):
    hamiltonian: HamiltonianLike | None
    operators: Names
    noise: Letters
    spins: int | Literal["any"] | None
    shape: Literal["instant", "square"] | None
    pulse_width: Time | None
    progress: Progress | None


@overload
def magnus(
    sequence: list[str] | list[SequenceLike | SymbolicSequence], degree: int | None = None, **options: Unpack[_Options]
) -> Table: ...


@overload
def magnus(
    sequence: SequenceLike | SymbolicSequence, degree: int | None = None, **options: Unpack[_Options]
) -> AverageHamiltonian: ...


def magnus(
    sequence: SequenceLike | SymbolicSequence | list[str] | list[SequenceLike | SymbolicSequence],
    degree: int | None = None,
    *,
    hamiltonian: HamiltonianLike | None = None,
    operators: Names = None,
    noise: Letters = None,
    spins: int | Literal["any"] | None = None,
    shape: Literal["instant", "square"] | None = None,
    pulse_width: Time | None = None,
    progress: Progress | None = None,
) -> AverageHamiltonian | Table:
    """Derive the average Hamiltonian exactly.

    It is H̄ = H_1 + T·H_2 + T²·H_3 + … with U(T) = P·exp(−iT·H̄), where P is the product of the pulses.

    Args:
        sequence: A spec such as "xy4", a path, or anything else that `load` reads, or a list of them.
        degree: Give every term up to this degree. By default, go as far as the first error.
        hamiltonian: A text such as "w*IZ + A*ZZ", with qubit 0 first, a sympy expression or a SparsePauliOp. By
            default it is the general bath, B0 + X*Bx + Y*By + Z*Bz.
        operators: The names in it that are operators of the bath, such as "H,V". Other names are real numbers.
        noise: The Paulis through which the general bath couples, such as "Z". By default, all.
        spins: Sum the Hamiltonian over so many spins and their pairs, or over "any" number. Each pulse turns them all.
        shape: "instant" (the default), or "square" for a Hamiltonian that acts during the pulses too.
        pulse_width: The duration of a π pulse. The gaps of a spec add up to 1. Without it, the width is the symbol W.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        The terms, which `.sympy()` gives as an expression. For a list, a table of what survives.

    Examples:
        >>> qddsym.magnus("udd:1", noise="Z").sympy(2)
        -I*Z*(B0*Bz - Bz*B0)/4
        >>> qddsym.magnus("wahuha", 3, hamiltonian="dipolar").surviving
        ['J**3']
    """
    from ..averaging import requests
    from ..averaging.hamiltonians import needs_spins

    count = requests.checked_spins("any" if spins is None and needs_spins(hamiltonian) else spins)
    chosen_shape, watch = requests.checked_shape(shape), Watch(progress)
    sources = list(sequence) if is_several(sequence) else [sequence]
    if not sources:
        raise InputError("The list of sequences is empty.")
    loaded = [load_with_symbols(each, Reading(pulse_width=pulse_width)) for each in sources]
    models = [requests.chosen_hamiltonian(each, hamiltonian, operators, noise, count is not None) for each in loaded]

    def average(place: int, degree: int | None) -> AverageHamiltonian:
        return requests.average_hamiltonian(loaded[place], models[place], chosen_shape, degree, count, watch)

    results = [average(place, degree) for place in range(len(loaded))]
    if not is_several(sequence):
        return results[0]
    from ..report.survivors import survivors_table

    highest = max(each.degree for each in results)
    return survivors_table([own if own.degree == highest else average(k, highest) for k, own in enumerate(results)])

"""From a request to its average Hamiltonian."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ..arithmetic.scalars import Scalars
from ..pauli import Noise
from ..sequences.symbolic import SymbolicSequence
from ..support.errors import InputError, quote
from ..support.limits import MAX_AVERAGE_DEGREE, MAX_SPINS, whole_number
from ..support.spelling import option
from ..support.tasks import Watch, collector_paused
from .evolutions import Evolution, Source
from .expanding import average_terms, first_error_degree
from .hamiltonians import Hamiltonian, read_hamiltonian
from .paths import WIDTH
from .results import AverageHamiltonian
from .terms import Term

if TYPE_CHECKING:
    from .spins import Ensemble

_DEEPEST_SEARCH_ON_SPINS = 6


def checked_shape(shape: object) -> str:
    chosen = "instant" if shape is None else str(shape).strip().lower()
    if chosen not in ("instant", "square"):
        raise InputError(f"A Hamiltonian needs the shape instant or square, not {quote(shape)}.")
    return chosen


def checked_spins(spins: object) -> int | str | None:
    text = str(spins).strip().lower()
    if spins is None:
        return None
    if text == "any":
        return text
    if not (text.isascii() and text.isdigit()):
        raise InputError(f'{option("spins")} must be a whole number or "any", not {quote(spins)}.')
    return whole_number(int(text[:12]), "The number of spins", 1, MAX_SPINS)


def chosen_hamiltonian(
    source: Source, given: object, operators: object, noise: str | Iterable[str] | None, has_spins: bool = False
) -> Hamiltonian:
    if given is None:
        if operators is not None or has_spins:
            needing = option("spins" if has_spins else "operators")
            example = option("hamiltonian", "dipolar+offset" if has_spins else "H+X*V")
            raise InputError(f"{needing} needs a Hamiltonian, as in {example}.")
        return Hamiltonian.general_bath(Noise.parse(noise, source.qubits))
    if noise is not None:
        raise InputError(f"{option('noise')} restricts the general bath. With {option('hamiltonian')}, leave it out.")
    hamiltonian = read_hamiltonian(given, operators)
    if not has_spins:
        hamiltonian.require_qubits(source.name, source.qubits)
    if isinstance(source, SymbolicSequence) and (both := set(source.names) & set(hamiltonian.operators)):
        raise InputError(f"{quote(min(both))} is both a length and an operator. Rename one.")
    return hamiltonian


def remarks_on(source: Source, scalars: Scalars, has_unknown_width: bool) -> Iterator[str]:
    if has_unknown_width:
        yield f"{WIDTH} is the width of a π pulse, where the time between the pulses as given adds up to 1."
    if isinstance(source, SymbolicSequence):
        yield "The lengths are divided by their sum. A term that is shown may vanish for some values of their symbols."
    if scalars.kept_angles:
        yield "Some angles have no exact cosine and stay as they are, so a term that is shown may yet be 0."


def _in_order(terms: list[Term]) -> list[Term]:
    return sorted(terms, key=lambda term: (term.degree, term.pauli))


def average_hamiltonian(
    source: Source, hamiltonian: Hamiltonian, shape: str, degree: int | None, spins: int | str | None, watch: Watch
) -> AverageHamiltonian:
    """With no degree, it goes as far as the first error."""
    if degree is not None:
        whole_number(degree, "The degree", 1, MAX_AVERAGE_DEGREE)
    if spins is not None:
        return _for_spins(source, hamiltonian, shape, degree, spins, watch)
    evolution = Evolution(source, hamiltonian, shape, watch)
    degree = degree or first_error_degree(evolution)
    with collector_paused():
        terms = _in_order(average_terms(evolution, degree))
    remarks = _remarks(source, evolution, evolution.is_cyclic)
    if evolution.all_commute:
        remarks.append("All the toggled terms commute, so H̄ = H_1 at every T.")
    return AverageHamiltonian(source, hamiltonian, shape, degree, terms, evolution.is_cyclic, remarks)


def _remarks(source: Source, model: Evolution | Ensemble, is_cyclic: bool) -> list[str]:
    verb = "is not shown to be" if model.scalars.kept_angles else "is not"
    not_cyclic = f"The product of the pulses {verb} the identity, so H̄ does not describe a repeated cycle."
    return [*([] if is_cyclic else [not_cyclic]), *remarks_on(source, model.scalars, model.has_unknown_width)]


def _for_spins(
    source: Source, hamiltonian: Hamiltonian, shape: str, degree: int | None, spins: int | str, watch: Watch
) -> AverageHamiltonian:
    from .spins import Ensemble
    from .survival import definitions, mean_offsets, on_spins, verdict_for_all

    ensemble, count = Ensemble(source, hamiltonian, shape, watch), None if isinstance(spins, str) else spins
    terms: list[Term] = []
    for tried in [degree] if degree else _degrees_to_try(ensemble):
        ensemble.require_within_limit(tried, count)
        parts = list(ensemble.parts(tried))
        if count is None:
            verdicts = [verdict_for_all(ensemble, part) for part in parts]
        else:
            verdicts, terms = on_spins(ensemble, parts, count)
        if any(verdict.status != "vanishes" for verdict in verdicts):
            break
    is_cyclic = ensemble.path.is_cyclic
    return AverageHamiltonian(
        source,
        hamiltonian,
        shape,
        tried,
        _in_order(terms),
        is_cyclic,
        _remarks(source, ensemble, is_cyclic),
        spins,
        verdicts,
        definitions(ensemble, verdicts),
        list(mean_offsets(ensemble, parts)),
    )


def _degrees_to_try(ensemble: Ensemble) -> list[int]:
    return [1, *filter(ensemble.fits, range(2, _DEEPEST_SEARCH_ON_SPINS + 1))]

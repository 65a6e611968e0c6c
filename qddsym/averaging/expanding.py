"""The terms of an average Hamiltonian, by the route that suits the request."""

from __future__ import annotations

from collections.abc import Iterator

from ..certify.prover import prove_orders
from ..pauli import label
from ..sequences.sequence import Sequence
from ..support.errors import LimitError
from ..support.limits import MAX_AVERAGE_DEGREE, MAX_FREE_WORDS, MAX_PRODUCTS
from .brackets import in_brackets, nest_text
from .evolutions import Evolution
from .operators import Series, times_i
from .terms import Term

_WORDS_FOR_THE_KERNEL = 4**4
"""Up to so many words, the plain route is quick, and it finds shorter brackets."""
DEEPEST_SEARCH = 16
"""How far the first error is looked for, unless more is asked."""


def dyson_by_degree(evolution: Evolution, deepest: int) -> Iterator[Series]:
    """The Dyson series to degree 1, then 2, and so on, while the limit allows."""
    for degree in range(1, deepest + 1):
        if degree > 1 and evolution.size(degree) > MAX_PRODUCTS:
            return
        yield evolution.dyson(degree)


def first_error_degree(evolution: Evolution) -> int:
    """The first degree that acts on the sequence's qubits. If none is found, the last that was tried.

    Below that degree both series act on the bath alone, so the Dyson series has its first error there too.
    """
    noise, source = evolution.hamiltonian.general, evolution.source
    if noise and evolution.layers and isinstance(source, Sequence):
        return min(entry.lower for entry in prove_orders(source, noise).values()) + 1
    degree = 1
    for series in dyson_by_degree(evolution, 1 if evolution.all_commute else DEEPEST_SEARCH):
        degree = len(series) - 1
        if any(evolution.type_of(key.pauli) for key in series[-1]):
            break
    return degree


def average_terms(evolution: Evolution, degree: int) -> list[Term]:
    if degree > MAX_AVERAGE_DEGREE:
        raise LimitError(f"The first error has the degree {degree}, which is over the limit of {MAX_AVERAGE_DEGREE}.")
    if not _suits_the_kernel(evolution, degree):
        evolution.require_within_limit(degree)
        return list(plain_terms(evolution, degree))
    letters, field_degree = len(evolution.hamiltonian.operators), evolution.scalars.field.degree
    if not _fits_the_kernel(letters, degree, field_degree):
        most = max((n for n in range(1, degree) if _fits_the_kernel(letters, n, field_degree)), default=1)
        raise LimitError(
            f"Degree {degree} is over the limit of {MAX_FREE_WORDS:,} words, which is lower for few operators or a "
            f"large number field. Here the degree can be at most {most}."
        )
    from .kernel import free_terms

    return list(free_terms(evolution.layers, evolution.hamiltonian, degree, evolution.algebra.watch))


def _suits_the_kernel(evolution: Evolution, degree: int) -> bool:
    hamiltonian = evolution.hamiltonian
    is_large = len(hamiltonian.operators) ** degree > _WORDS_FOR_THE_KERNEL
    return is_large and hamiltonian.is_free and bool(evolution.layers) and not evolution.scalars.field.number_field


def _fits_the_kernel(letters: int, degree: int, field_degree: int) -> bool:
    """Memory grows with the words times the field's degree, and with the 2^(n−1) words of each of about 1/n of them."""
    words = letters**degree
    return bool(words * max(1, field_degree / 6, 2**degree / degree / 128) <= MAX_FREE_WORDS)


def plain_terms(evolution: Evolution, degree: int) -> Iterator[Term]:
    """U = Σ (−iT)^n·D_n = exp(−iT·H̄), so H_n = (−i)^(n−1)·(log D)_n."""
    algebra, hamiltonian = evolution.algebra, evolution.hamiltonian
    colours = [0] * len(hamiltonian.operators)
    for product in hamiltonian.products:
        if product.operator is not None:
            colours[product.operator] = product.pauli
    for n, operator in enumerate(algebra.logarithm(evolution.dyson(degree))):
        parts = sorted(times_i(operator, 1 - n).items(), key=lambda part: part[0].length)
        for done, (key, value) in enumerate(parts):
            algebra.watch.report(f"Writing degree {n} in brackets", done / len(parts))
            nests = in_brackets(algebra.by_word(value, key.length), colours) if key.length else []
            texts = [(own, nest_text(nest, hamiltonian.operators)) for own, nest in nests]
            for own, text in texts or [(value, "")]:
                formula = evolution.duration.formula(evolution.scalars, own, n, key.imaginary)
                yield Term(n, label(key.pauli, hamiltonian.qubits), formula, text)

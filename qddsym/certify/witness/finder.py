"""Witnesses: a word of length N+1 with a non-zero coefficient proves that an order is at most N."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

from ...arithmetic.modular import Embedding
from ...coefficients.values import images_of, residue
from ...pauli import Noise, Word, product
from ...sequences.sequence import Sequence
from ...support.errors import LimitError
from ...support.limits import MAX_WORD_LENGTH
from ...support.tasks import Watch
from ..nested import Rule

if TYPE_CHECKING:
    from .search import RandomEvaluation

PRIME_BITS = 31
_SAMPLES = 24


@dataclass(frozen=True)
class Witness:
    """A word whose coefficient has the non-zero image `residue` under `embedding`."""

    word: Word
    embedding: Embedding
    residue: int


@dataclass(frozen=True)
class WitnessFinder:
    """Searches one sequence. All its random choices are seeded, so equal input gives equal witnesses."""

    sequence: Sequence
    noise: Noise
    weak: bool
    watch: Watch

    @cached_property
    def _first_embedding(self) -> Embedding:
        return next(self.sequence.embeddings(PRIME_BITS))

    @cached_property
    def _first_images(self) -> list[list[int]]:
        return images_of(self.sequence, self._first_embedding)

    def _first_nonzero(self, words: Iterable[Word], embedding: Embedding) -> Witness | None:
        images = self._first_images if embedding == self._first_embedding else images_of(self.sequence, embedding)
        tried = set()
        for word in words:
            self.watch.report("Looking for witnesses")
            if word not in tried and (image := residue(self.sequence, word, embedding, images)):
                return Witness(word, embedding, image)
            tried.add(word)
        return None

    def _evaluation(self, length: int, embedding: Embedding) -> RandomEvaluation:
        from .search import RandomEvaluation  # NumPy is slow to import, and most answers do without it.

        return RandomEvaluation(self.sequence, self.noise, length, embedding, self.watch)

    def _candidates(self, error: int, length: int, rule: Rule | None) -> Iterator[Word]:
        """Likely words, which are far cheaper to try than a search."""
        letters = self.noise.letters
        if rule:
            yield rule.likely_witness(error)
        if error in letters:
            yield (error, *[0] * (length - 1))
        if rule and length % 2 == 0 and not self.weak and len(letters) == 4:
            zeros = [0] * (length // 2 - 1)  # Two errors of one order make the third, as in QDD with odd N1.
            yield from ((a, *zeros, a ^ error, *zeros) for a in letters[1:] if a ^ error in letters[1:])
        random = Random(error)
        for _ in range(0 if self.weak else _SAMPLES):
            if rule:
                yield rule.likely_witness(error, random)
                continue
            rest = [random.choice((0, random.choice(letters))) for _ in range(length - 1)]
            if (first := error ^ product(rest)) in letters:
                yield (first, *rest)

    def of_length(
        self, error: int, length: int, rule: Rule | None = None, embedding: Embedding | None = None
    ) -> Witness | None:
        """A witness of this type and degree, if one prime shows any."""
        embedding = embedding or self._first_embedding
        found = self._first_nonzero(self._candidates(error, length, rule), embedding)
        if found or self.weak:
            return found
        word = self._evaluation(length, embedding).word(error, length)
        return self._first_nonzero([word] if word else [], embedding)

    def known_to_exist(self, error: int, length: int) -> Witness:
        """A witness where some coefficient is known to be non-zero. Only finitely many primes can hide it."""
        attempts = (self.of_length(error, length, None, each) for each in self.sequence.embeddings(PRIME_BITS))
        return next(filter(None, attempts))

    def shortest_seen(self, errors: Iterable[int]) -> Iterator[tuple[int, Witness]]:
        """For each type, the shortest witness that a search sees. A shorter one may exist."""
        if not (missing := list(errors)):
            return
        # Each round takes a new prime: a sequence can be degenerate modulo any given one.
        for attempt, embedding in enumerate(self.sequence.embeddings(PRIME_BITS), 2):
            length = min(2**attempt, MAX_WORD_LENGTH)
            if self.weak:
                found = {c: self._first_nonzero(((c, *[0] * n) for n in range(length)), embedding) for c in missing}
            else:
                seen = self._evaluation(length, embedding).first_lengths()
                found = {c: self.of_length(c, seen[c], None, embedding) for c in missing if c in seen}
            for error, witness in found.items():
                if witness:
                    missing.remove(error)
                    yield error, witness
            if not missing:
                return
            if length == MAX_WORD_LENGTH:
                raise LimitError(f"No witness was found up to the limit of {MAX_WORD_LENGTH:,} letters.")

"""Ring homomorphisms from exact numbers to the integers modulo m."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count
from math import prod

from flint import fmpz, nmod_poly

from ..support.errors import LimitError
from .exact import Exact
from .fields import NumberField
from .integers import prime_factors

# Every prime used is far above the longest word, so factorials are invertible.
_LEAST_PRIME = 2**16
_WORD = 2**63


@dataclass(frozen=True)
class Embedding:
    """The homomorphism that sends exp(2πi/order) to `root` modulo `modulus`. The order is even."""

    modulus: int
    root: int
    order: int

    def rational(self, value: Fraction) -> int:
        return value.numerator * pow(value.denominator, -1, self.modulus) % self.modulus

    @cached_property
    def _cosines(self) -> dict[Fraction, int]:
        return {}

    def _cos_pi(self, angle: Fraction) -> int:
        if angle not in self._cosines:
            power = pow(self.root, angle.numerator * self.order // (2 * angle.denominator), self.modulus)
            self._cosines[angle] = (power + pow(power, -1, self.modulus)) * (self.modulus + 1) // 2
        return self._cosines[angle]

    def image(self, number: Exact) -> int:
        if self.order % number.conductor == 0 and self.modulus < _WORD:
            return number.modulo(self.modulus, pow(self.root, self.order // number.conductor, self.modulus))
        return sum(self.rational(c) * self._cos_pi(angle) for angle, c in number.cosines.items()) % self.modulus


@lru_cache(maxsize=4096)
def _root_of_unity(order: int, prime: int) -> int:
    factors = prime_factors(order)
    roots = (pow(base, (prime - 1) // order, prime) for base in count(2))
    return next(root for root in roots if all(pow(root, order // q, prime) != 1 for q in factors))


def prime_embeddings(order: int, bits: int, denominator: int) -> Iterator[Embedding]:
    """Embeddings modulo the primes p ≡ 1 (mod order) below 2^bits that do not divide `denominator`."""
    for prime in range((2**bits - 2) // order * order + 1, _LEAST_PRIME, -order):
        if fmpz(prime).is_prime() and denominator % prime:
            yield Embedding(prime, _root_of_unity(order, prime), order)
    raise LimitError(f"This proof needs more primes below 2^{bits} than its number field has.")


@dataclass(frozen=True)
class FieldEmbedding(Embedding):
    """The homomorphism that sends the α of a number field to `root` modulo a prime. It has no use for the `order`."""

    def image(self, number: Exact) -> int:
        """The number is rational, or is written in that field."""
        return number.modulo(self.modulus, self.root)


def field_embeddings(field: NumberField, bits: int, denominator: int) -> Iterator[Embedding]:
    """One for each prime below 2^bits, largest first, that has one and does not divide `denominator`."""
    for prime in range(2**bits - 1, _LEAST_PRIME, -2):
        if fmpz(prime).is_prime() and denominator % prime:
            roots = nmod_poly(list(field.coefficients), prime).roots()
            yield from (FieldEmbedding(prime, root, 0) for root in sorted(int(root) for root, _ in roots)[:1])
    raise LimitError(f"This proof needs more primes below 2^{bits} than its number field has.")


def combine(embeddings: Iterable[Embedding]) -> Embedding:
    """One embedding modulo the product of coprime moduli."""
    parts = list(embeddings)
    moduli = [part.modulus for part in parts]
    return Embedding(prod(moduli), chinese_remainder([part.root for part in parts], moduli), parts[0].order)


def chinese_remainder(residues: Iterable[int], moduli: Iterable[int]) -> int:
    value, modulus = 0, 1
    for residue, next_modulus in zip(residues, moduli):
        value += modulus * ((residue - value) * pow(modulus, -1, next_modulus) % next_modulus)
        modulus *= next_modulus
    return value

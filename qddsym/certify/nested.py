"""The nested rule: lower bounds on the orders of a nested Uhrig sequence (docs/mathematics/nested-theorem.md).

Types are indices into a group of Paulis in which the product is XOR; index 0 is the identity.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from random import Random

from ..pauli import Noise, Word, anticommutes
from ..sequences.sequence import Level

NEVER = 10**9


def cheapest_products(costs: Iterable[int]) -> list[int]:
    """The least total cost of a product of each type. The empty product costs nothing."""
    ranked = sorted((cost, factor) for factor, cost in enumerate(costs))
    best = [0] + [NEVER] * (len(ranked) - 1)
    for cost, factor in ranked:
        # A factor is its own inverse, so a cheapest product uses it at most once.
        if cost < best[factor]:
            best = [min(old, best[c ^ factor] + cost) for c, old in enumerate(best)]
    return best


@dataclass(frozen=True)
class Block:
    """What is known of a block: C_{k,c} = 0 for k < weights[c], and reversing time conjugates by `mirror`."""

    group: tuple[int, ...]
    weights: tuple[int, ...]
    mirror: int

    @classmethod
    def free(cls, noise: Noise) -> Block:
        allowed = set(noise.letters)
        return cls(noise.group, tuple(1 if member in allowed else NEVER for member in noise.group), 0)

    @cached_property
    def products(self) -> list[int]:
        """One more than the lower bound on the order of each type."""
        return cheapest_products(self.weights)

    @cached_property
    def _odd_and_even(self) -> tuple[list[int], list[int]]:
        """The least cost of each type with factors of odd weight only, and with some factor of even weight."""
        is_even = [anticommutes(self.mirror, member) for member in self.group]
        odd = cheapest_products(NEVER if flag else weight for flag, weight in zip(is_even, self.weights))
        factors = [(b, weight) for b, weight in enumerate(self.weights) if is_even[b] and weight < NEVER]
        even = [
            min((weight + self.products[c ^ b] for b, weight in factors), default=NEVER) for c in range(len(self.group))
        ]
        return odd, even

    def inside(self, level: Level) -> Block:
        """The block that results from applying one more level to this one."""
        mirror = self.mirror ^ level.pulse if level.order % 2 else self.mirror
        weights = [1]
        for member, odd, even in list(zip(self.group, *self._odd_and_even))[1:]:
            weight = min(max(odd, level.order + 1) if anticommutes(member, level.pulse) else odd, even)
            ruled_out = weight % 2 == anticommutes(member, mirror)
            weights.append(min(weight + ruled_out, NEVER))
        return Block(self.group, tuple(weights), mirror)


@dataclass(frozen=True)
class Rule:
    """The rule run through every level of a sequence."""

    noise: Noise
    blocks: tuple[Block, ...]

    @classmethod
    def run(cls, levels: Iterable[Level], noise: Noise) -> Rule:
        blocks = [Block.free(noise)]
        for level in levels:
            blocks.append(blocks[-1].inside(level))
        return cls(noise, tuple(blocks))

    def lower_bound(self, error: int) -> int:
        return self.blocks[-1].products[self.noise.index[error]] - 1

    def likely_witness(self, error: int, random: Random | None = None) -> Word:
        """A word of length lower_bound + 1 that follows a cheapest product down through the levels.

        This is a suggestion only. With `random`, the free choices are made at random.
        """

        def spell(c: int, depth: int) -> list[int]:
            block, word = self.blocks[depth], []
            while c:
                options = [
                    b for b, cost in enumerate(block.weights) if cost + block.products[c ^ b] == block.products[c]
                ]
                b = random.choice(options) if random else c if c in options else options[0]
                part = spell(b, depth - 1) if depth else [block.group[b]]
                for _ in range(block.weights[b] - len(part)):
                    part.insert(random.randrange(len(part) + 1) if random else len(part), 0)
                word += part
                c ^= b
            return word

        return tuple(spell(self.noise.index[error], len(self.blocks) - 1))

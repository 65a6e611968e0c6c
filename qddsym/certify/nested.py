"""The nested rule: lower bounds on the orders of a nested Uhrig sequence (docs/mathematics/nested-theorem.md).

Types are indices into a group of Paulis in which the product is XOR; index 0 is the identity.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from random import Random
from typing import Any

from ..pauli import Noise, Word, anticommutes
from ..sequences.sequence import Level

NEVER = 10**9
_LARGEST_LIST = 256


def _table(costs: list[int]) -> Any:
    """A list, or for a large group an array. Most groups are small, and NumPy is slow to import."""
    if len(costs) <= _LARGEST_LIST:
        return costs
    import numpy as np

    return np.array(costs)


def _with_factor(best: Any, rest: Any, factor: int, cost: int) -> Any:
    """min(best[c], cost + rest[c·factor]) for each type c."""
    if isinstance(best, list):
        return [min(old, rest[c ^ factor] + cost) for c, old in enumerate(best)]
    import numpy as np

    return np.minimum(best, rest[np.arange(len(best)) ^ factor] + cost)


def cheapest_products(costs: Iterable[int]) -> list[int]:
    """The least total cost of a product of each type. The empty product costs nothing."""
    ranked = sorted((cost, factor) for factor, cost in enumerate(costs))
    best = _table([0] + [NEVER] * (len(ranked) - 1))
    for cost, factor in ranked:
        # A factor is its own inverse, so a cheapest product uses it at most once.
        if cost < best[factor]:
            best = _with_factor(best, best, factor, cost)
    return list(map(int, best))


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
        even, products = _table([NEVER] * len(self.group)), _table(self.products)
        for b, weight in enumerate(self.weights):
            if is_even[b] and weight < even[b]:  # A dearer factor is matched by a product that is in already.
                even = _with_factor(even, products, b, weight)
        return odd, list(map(int, even))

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
                factors = range(len(block.group)) if random else chain([c], range(len(block.group)))
                options = (b for b in factors if block.weights[b] + block.products[c ^ b] == block.products[c])
                b = random.choice(list(options)) if random else next(options)
                part = spell(b, depth - 1) if depth else [block.group[b]]
                for _ in range(block.weights[b] - len(part)):
                    part.insert(random.randrange(len(part) + 1) if random else len(part), 0)
                word += part
                c ^= b
            return word

        return tuple(spell(self.noise.index[error], len(self.blocks) - 1))

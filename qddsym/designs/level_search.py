"""A best-first search for Uhrig levels that meet a request with the fewest pulses (docs/guide/analysis.md)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from math import inf, pi, prod, sin

from ..certify.nested import Block
from ..pauli import Noise, anticommutes
from ..sequences.sequence import Level
from ..support.limits import MAX_INTERVALS, MAX_LEVEL_ORDER
from ..support.tasks import Watch


@dataclass(frozen=True)
class Candidate:
    """Levels, innermost first. `inner_pulses` leaves out the closing pulse; `shortest` is the first interval."""

    block: Block
    levels: tuple[Level, ...] = ()
    inner_pulses: int = 0
    shortest: float = 1.0

    @property
    def pulses(self) -> int:
        return self.inner_pulses + bool(self.block.mirror)

    def pulses_inside(self, level: Level) -> int:
        """Between two copies of this block, its closing pulse and the level's pulse merge, and may cancel."""
        return self.inner_pulses * (level.order + 1) + level.order * (level.pulse != self.block.mirror)

    def inside(self, level: Level) -> Candidate:
        first = sin(pi / (2 * level.order + 2)) ** 2
        return Candidate(
            self.block.inside(level), (*self.levels, level), self.pulses_inside(level), self.shortest * first
        )


def _pulse_group(noise: Noise) -> list[int]:
    """A group of pulses with one member for each way of treating the letters. Others could only add pulses."""
    group = {0: 0}
    for generator in (1 << bit for bit in range(2 * noise.qubits)):
        if noise.character(generator) not in group:
            group |= {noise.character(pulse ^ generator): pulse ^ generator for pulse in group.values()}
    return list(group.values())


@dataclass(frozen=True)
class LevelSearch:
    """`wanted` maps types to orders. A sequence meets it if the nested theorem's rule says so."""

    noise: Noise
    wanted: Mapping[int, int]
    max_pulses: float
    shortest: float
    watch: Watch

    @cached_property
    def _targets(self) -> list[int]:
        return [self.wanted.get(c, 0) + 1 for c in self.noise.group]

    @cached_property
    def _pulses(self) -> list[int]:
        return _pulse_group(self.noise)[1:]

    def _meets(self, candidate: Candidate) -> bool:
        return bool(candidate.levels) and all(map(int.__ge__, candidate.block.products[1:], self._targets[1:]))

    def _allowed(self, candidate: Candidate) -> bool:
        intervals = prod(level.order + 1 for level in candidate.levels)
        return candidate.shortest >= self.shortest * (1 - 1e-12) and intervals <= MAX_INTERVALS

    def fallback(self) -> Candidate | None:
        """One level of even order for each generator of the pulses, if that is within the constraints."""
        candidate, order = Candidate(Block.free(self.noise)), max(2, max(self._targets) // 2 * 2)
        for bit in range(len(self._pulses).bit_length()):
            candidate = candidate.inside(Level(self._pulses[2**bit - 1], order))
        fits = order <= MAX_LEVEL_ORDER and candidate.pulses <= self.max_pulses
        return candidate if fits and self._meets(candidate) and self._allowed(candidate) else None

    def _chain(self, short: list[int]) -> list[int]:
        """The least target in each of a chain of subgroups that lie within `short`, apart from the identity."""
        members, span, least = set(short), [0], [max(self._targets)]
        for c in short:
            if all(c ^ old in members for old in span):
                least.append(min(least[-1], *(self._targets[c ^ old] for old in span)))
                span += [c ^ old for old in span]
        return least[1:]

    def _least_growth(self, block: Block) -> float:
        """A lower bound on the factor by which further levels must multiply the intervals.

        A level (P, N) raises no weight of a type that commutes with P, and others to max(weight, N+1) + 1 at most.
        With k more levels, a type more than k short therefore needs one with N+1 ≥ target - k; and a subgroup of
        rank r needs r levels, as each pulse commutes with half of it.
        """
        lacking = [target - weight for target, weight in zip(self._targets, block.weights)]
        short = sorted((c for c in range(1, len(lacking)) if lacking[c] > 0), key=lambda c: -self._targets[c])
        best = inf
        for k in count(max(1, len(self._chain(short)))):
            if 2**k >= best:
                break
            large = self._chain([c for c in short if lacking[c] > k])
            best = min(best, prod(max(2, target - k) for target in large) * 2 ** (k - len(large)))
        return best

    def _kind(self, block: Block) -> tuple[tuple[int, int, int], ...]:
        """Blocks of one kind differ by a relabelling of the axes that keeps the request, so have one future."""
        cap = max(self._targets)
        colours = [
            (min(weight, cap), target, anticommutes(member, block.mirror))
            for member, weight, target in zip(block.group, block.weights, self._targets)
        ]
        span = [0]
        while rest := set(range(len(colours))).difference(span):
            least = min(colours[c] for c in rest)
            new = min(sorted(c for c in rest if colours[c] == least), key=lambda c: [colours[c ^ old] for old in span])
            span += [new ^ old for old in span]
        return tuple(colours[c] for c in span)

    def _children(self, parent: Candidate) -> Iterator[Candidate]:
        # Past the highest target, only a level's parity matters.
        for order in range(1, min(max(self._targets), MAX_LEVEL_ORDER) + 1):
            for level in (Level(pulse, order) for pulse in self._pulses):
                self.watch.report("Searching nested sequences")
                if parent.pulses_inside(level) <= self.max_pulses and self._allowed(child := parent.inside(level)):
                    yield child

    def best_first(self, found: list[Candidate]) -> Iterator[tuple[float, Candidate | None]]:
        """The pulse count below which all is searched, with each solution in turn or with None.

        Solutions go into `found` as soon as they are seen, so that a search cut short still has some.
        """
        tie = count()
        queue: list[tuple[float, bool, int, int, Candidate]] = [(0, True, 0, 0, Candidate(Block.free(self.noise)))]
        seen: dict[object, list[tuple[int, float]]] = {}
        while queue:
            bound, unfinished, _, _, candidate = heappop(queue)
            yield bound, None if unfinished else candidate
            if not unfinished:
                continue
            rivals = seen.setdefault(self._kind(candidate.block), [])
            room = candidate.shortest if self.shortest else 0.0
            if any(pulses <= candidate.inner_pulses and other >= room for pulses, other in rivals):
                continue
            rivals.append((candidate.inner_pulses, room))
            for child in self._children(candidate):
                meets = self._meets(child)
                least = child.pulses if meets else child.inner_pulses * self._least_growth(child.block)
                if least <= min(self.max_pulses, MAX_INTERVALS):
                    if meets:
                        found.append(child)
                    heappush(queue, (least, not meets, len(child.levels), next(tie), child))

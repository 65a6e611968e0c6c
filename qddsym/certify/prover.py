"""Closing the gap between the two bounds on each order."""

from __future__ import annotations

import logging
from contextlib import suppress
from typing import TYPE_CHECKING

from ..pauli import Noise
from ..sequences.sequence import Sequence
from ..support.errors import InputError, LimitError, quote
from ..support.limits import MAX_UNASKED_SECONDS, positive_number
from ..support.spelling import option
from ..support.tasks import OutOfTime, Progress, Watch, duration_text
from .frame_orders import FrameOrders
from .nested import Rule
from .witness.finder import Witness, WitnessFinder

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from .direct.prover import DirectProver, Evidence, Plan

_LOG = logging.getLogger("qddsym")
METHODS = ("auto", "nested", "direct")


def check_options(method: str, budget: float | None, sequence: Sequence | None = None) -> None:
    if method not in METHODS:
        raise InputError(f"{quote(method)} is not a method. Use auto, nested or direct.")
    if budget is not None:
        positive_number(budget, "The budget in seconds")
    if method == "nested" and sequence and not sequence.uhrig_levels:
        raise InputError(f"{sequence.name} is not given as a nested Uhrig sequence. Use {option('method', 'auto')}.")


def prove_orders(
    sequence: Sequence,
    noise: Noise,
    *,
    method: str = "auto",
    weak: bool = False,
    budget: float | None = None,
    force: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> FrameOrders:
    check_options(method, budget, sequence)
    proof = _Proof(sequence, noise, weak, Watch(progress, budget), executor)
    with suppress(OutOfTime):
        proof.run(method, may_be_long=force or budget is not None)
    return FrameOrders(sequence, noise, weak, proof.lower, proof.methods, proof.witnesses, proof.evidence)


class _Proof:
    """The bounds reached so far. Every entry of `lower` and `witnesses` is proved when it is made."""

    def __init__(self, sequence: Sequence, noise: Noise, weak: bool, watch: Watch, executor: Executor | None):
        self.sequence, self.noise, self.weak, self.watch, self.executor = sequence, noise, weak, watch, executor
        self.finder = WitnessFinder(sequence, noise, weak, watch)
        self.lower = dict.fromkeys(noise.types(weak), 0)
        self.methods = dict.fromkeys(self.lower, "direct")
        self.witnesses: dict[int, Witness] = {}
        self.evidence: Evidence | None = None

    def run(self, method: str, may_be_long: bool) -> None:
        rules = self._rules()
        if rules and method == "direct" and not may_be_long:
            self._refuse_if_long(self._prover().plan(max(rule.lower_bound(c) for c, rule in rules.items())))
        if method != "direct":
            self.lower.update({c: rule.lower_bound(c) for c, rule in rules.items()})
            self.methods.update(dict.fromkeys(rules, "nested"))
        for error, rule in rules.items():
            if witness := self.finder.of_length(error, rule.lower_bound(error) + 1, rule):
                self.witnesses[error] = witness
        for error, witness in self.finder.shortest_seen(c for c in self.lower if c not in self.witnesses):
            self.witnesses[error] = witness
        if method != "nested" and self._gaps():
            self._close_directly(may_be_long)

    def _rules(self) -> dict[int, Rule]:
        levels = self.sequence.uhrig_levels
        if not levels:
            return {}
        if self.weak:  # The words with one letter c are among the words in 0 and c.
            return {c: Rule.run(levels, Noise(self.noise.qubits, (0, c))) for c in self.lower}
        return dict.fromkeys(self.lower, Rule.run(levels, self.noise))

    def _gaps(self) -> list[int]:
        return [c for c, witness in self.witnesses.items() if self.lower[c] < len(witness.word) - 1]

    def _prover(self) -> DirectProver:
        from .direct.prover import DirectProver  # NumPy is slow to import, and the nested proof does without it.

        return DirectProver(self.sequence, self.noise, self.weak)

    def _refuse_if_long(self, plan: Plan) -> None:
        if plan.seconds > MAX_UNASKED_SECONDS:
            raise LimitError(
                f"The direct proof of {self.sequence.name} would take about {duration_text(plan.seconds)} here. "
                f"Add {option('force', True)} to go ahead, or a {option('budget')} in seconds for the bounds reached."
            )

    def _close_directly(self, may_be_long: bool) -> None:
        prover = self._prover()
        goal = prover.plan(max(len(self.witnesses[c].word) - 1 for c in self._gaps()))
        if not may_be_long:
            self._refuse_if_long(goal)
        for plan in self._stages(prover, goal):
            if plan.seconds > 5:
                _LOG.info(
                    "The direct proof to degree %d should take about %s.", plan.depth, duration_text(plan.seconds)
                )
            evidence, first_nonzero = prover.run(plan, self.watch, self.executor)
            for error in self._gaps():
                reached = first_nonzero.get(error, plan.depth + 1) - 1
                if reached > self.lower[error]:
                    self.lower[error], self.methods[error], self.evidence = reached, "direct", evidence
                if error in first_nonzero and reached + 1 < len(self.witnesses[error].word):
                    self.witnesses[error] = self.finder.known_to_exist(error, reached + 1)
            if not self._gaps():
                return

    def _stages(self, prover: DirectProver, goal: Plan) -> list[Plan]:
        """Under a tight budget, shallower proofs go first, so that running out still leaves lower bounds."""
        stages = [goal]
        if 4 * goal.seconds + 10 > self.watch.remaining():
            for depth in range(goal.depth - 1, min(self.lower[c] for c in self._gaps()), -1):
                if 3 * (plan := prover.plan(depth)).seconds < stages[0].seconds:
                    stages.insert(0, plan)
        return stages

"""Going through the words of frames, shortest first, and proving the best solution."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import count, groupby
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ...arithmetic.exact import Exact
from ...certify.requests import Request, parse_request
from ...pauli import Noise, label, product
from ...refinement.conditions import words_of_length
from ...refinement.refiner import Refiner
from ...refinement.results import Refinement
from ...sequences.sequence import Sequence
from ...sequences.short import from_frames
from ...support.errors import InputError, LimitError
from ...support.limits import whole_number
from ...support.spelling import option
from ...support.tasks import Watch
from ..nested import find_design, require_some_order
from ..running import Effort, Outcome, Runner, Stage
from .lengths import coefficients, equations_for, first_guess, lengths_of
from .results import Solution, TimesDesign
from .words import MAX_PULSES, Goal, Relabelling, Words, mirrors

USUAL_WHOLE = 14
_NUMBERS_IN_A_TASK = 3**10
_SAMPLES = 4000
_VANISHING = 1e-4
"""A solution with a shorter interval is taken for one of a shorter word."""
_ROOM = 1.0001
"""The search keeps this far above the shortest interval allowed, so that `refine` has room."""
_PROOFS_TRIED = 3
_DIGITS = 30
# Seconds for each pulse of a numbered word, and for each interval and letter of a solved one's equations.
_NUMBER_SECONDS, _LETTER_SECONDS = 5e-8, 7e-8


class WordsTask(NamedTuple):
    """The words whose numbers are `first` modulo `step`."""

    goal: Goal
    inner: int
    closed: bool
    mirror: Relabelling | None
    first: int
    step: int


def leading_error(frames: Any, lengths: Any, goal: Goal) -> float:
    """The root sum of squares of the coefficients of the types asked for, just past the least order asked for."""
    words = words_of_length(Noise(1, goal.letters), goal.weak, min(filter(None, goal.orders)) + 1)
    values = coefficients((word for word in words if goal.orders[product(word)]), lengths, frames)
    return float(f"{np.linalg.norm(values):.5g}")


def _attempts(words: Words) -> int:
    """Few words get several guesses each."""
    return 8 if words.size <= 3**8 else 3 if words.size <= 3**11 else 1


def solve_words(task: WordsTask) -> Outcome:
    from .lengths_compiled import solve_all

    words, goal, best = Words(*task[:4]), task.goal, dict[tuple[int, ...], Solution]()
    frames = words.frames(np.arange(task.first, words.size, task.step))
    for attempt in range(_attempts(words) if len(frames) else 0):
        for word, x in solve_all(first_guess(task.inner + 1, attempt), frames, goal):
            if (lengths := lengths_of(x, goal.shortest)).min() > (0 if goal.shortest else _VANISHING):
                found = Solution(
                    task.inner + (not task.closed), leading_error(word, lengths, goal), word.tolist(), lengths.tolist()
                )
                best[tuple(word)] = min(found, best.get(tuple(word), found), key=lambda each: each.leading_error)
    return len(frames), list(best.values())


def _seconds(words: Words) -> float:
    kept = len(words.frames(np.random.default_rng(0).integers(words.size, size=_SAMPLES))) / _SAMPLES
    letters = sum(map(len, equations_for(words.goal).words)) + words.inner
    return words.size * (words.inner + 1) * (_NUMBER_SECONDS + kept * _attempts(words) * letters * _LETTER_SECONDS)


def _task(kinds: list[Words], step: int, number: int) -> WordsTask:
    return WordsTask(*kinds[number // step], number % step, step)


def stages(goal: Goal, most: int, whole: int) -> Iterator[Stage]:
    """A closed word has one more interval than pulses. Any other needs a closing pulse."""
    for pulses in range(goal.least_pulses, most + 1):
        is_whole = pulses <= whole or len(goal.pulses) == 1
        for inner, closed in ((pulses - 1, False), (pulses, True)):
            if (inner + 1) * goal.shortest < 1:
                kinds = [Words(goal, inner, closed, mirror) for mirror in ([None] if is_whole else mirrors(goal))]
                step = kinds[0].size // _NUMBERS_IN_A_TASK + 1  # It is prime to 3, which evens the tasks out.
                seconds, task = sum(map(_seconds, kinds)), partial(_task, kinds, step)
                yield Stage(pulses, f"{inner + 1} intervals", is_whole, seconds, step * len(kinds), task, solve_words)


def _nested(wanted: dict[str, int], noise: Noise, most: int | None, shortest: float | None) -> Sequence | None:
    """The answer to beat."""
    with suppress(InputError):
        return find_design(wanted, noise.labels(), qubits=1, max_pulses=most, shortest=shortest, budget=60).sequence
    return None


def _last_count(goal: Goal, nested: Sequence | None, unconstrained: Sequence | None, most: int | None) -> int:
    """The number of pulses at which the search ends. Weak coupling needs three for each order, and a closing one."""
    counts = [MAX_PULSES, most, nested.pulse_count if nested else None]
    if goal.weak and not goal.shortest:
        counts.append(3 * max(goal.orders) + 1)
    if unconstrained:
        counts.append(unconstrained.pulse_count + 2)
    return min(each for each in counts if each is not None)


def _as_solution(sequence: Sequence, goal: Goal) -> Solution:
    frames, lengths = list(sequence.frame_bits), list(map(float, sequence.intervals))
    return Solution(sequence.pulse_count, leading_error(frames, lengths, goal), frames, lengths, sequence.name)


def _proof(sequence: Sequence, wanted: dict[str, int], goal: Goal, watch: Watch) -> Refinement:
    within = Fraction(min(1e-6, goal.shortest * (_ROOM - 1) / 2 or inf))
    refiner = Refiner(sequence, Noise(1, goal.letters), goal.weak, within, watch)
    if (proof := refiner.refined(wanted, _DIGITS)).status == "proved":
        return proof
    higher = refiner.refined(None, _DIGITS)  # A solution that is singular for the request may be regular for more.
    return higher if all(higher.wanted[error] >= order for error, order in wanted.items()) else proof


def _winner(
    ranked: list[Solution], nested: Sequence | None, wanted: dict[str, int], goal: Goal, watch: Watch
) -> tuple[Solution, Refinement | None]:
    """The best that can be proved among the first few with the fewest pulses, or else the best."""
    for solution in (each for each in ranked[:_PROOFS_TRIED] if each.pulse_count == ranked[0].pulse_count):
        lengths = [Exact(Fraction(length)) for length in solution.lengths]
        sequence = nested if solution.spec and nested else from_frames(solution.name, solution.frames, lengths)
        if (proof := _proof(sequence, wanted, goal, watch)).status == "proved":
            return solution, proof
    return ranked[0], None


def search_times(
    request: Request,
    noise: Noise,
    weak: bool,
    most: int | None,
    shortest: float | None,
    whole: int | None,
    effort: Effort,
) -> TimesDesign:
    whole_number(most or 0, option("max_pulses"), 0, MAX_PULSES)
    wanted = parse_request(request, noise, weak)
    require_some_order(wanted)
    orders = tuple(wanted.get(label(pauli, 1), 0) for pauli in range(4))
    goal = Goal(noise.letters, weak, orders, (shortest or 0.0) * _ROOM)
    runner, nested = Runner(effort), _nested(wanted, noise, most, shortest)
    if goal.least_pulses > MAX_PULSES and (most is None or most >= goal.least_pulses):
        raise LimitError(f"These orders take at least {goal.least_pulses} pulses, and the search ends at {MAX_PULSES}.")
    unconstrained = _nested(wanted, noise, None, None) if most is None and shortest else None
    top = _last_count(goal, nested, unconstrained, most)
    plan = list(stages(goal, top, USUAL_WHOLE if whole is None else whole))
    runner.require_feasible(plan)
    with runner.searching():
        for _, own in groupby(plan, key=lambda stage: stage.pulses):
            if [found for stage in own for found in runner.run(stage).left]:
                break
    found = {each.name: each for each in sorted(Solution(*left) for part in runner.covered for left in part.left)}
    ranked = sorted([*([_as_solution(nested, goal)] if nested else []), *found.values()], key=Solution.rank)
    winner, proof = _winner(ranked, nested, wanted, goal, Watch(effort.progress)) if ranked else (None, None)
    empty = Counter(part.pulses for part in runner.covered if part.whole and part.finished and not part.tried)
    least = next(pulses for pulses in count(goal.least_pulses) if empty[pulses] < 2)  # The closed words and the others.
    others = [each for each in ranked if each != winner]
    return TimesDesign(wanted, runner.covered, runner.stopped, most, winner, proof, others, least)

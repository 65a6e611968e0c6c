"""`refine` and the searches of `design`: python benchmarks/searching.py

docs/reference/performance.md has the method and the figures.
"""

import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from measure import QDDSYM, header, machine, once, row
from scipy.optimize import least_squares

from qddsym.designs.phases.automata import automaton
from qddsym.designs.phases.meeting import TrainsTask, match_trains, task_count
from qddsym.designs.times import lengths
from qddsym.designs.times.lengths_compiled import solve_all
from qddsym.designs.times.words import Goal, Words

TIMES = Path(__file__).resolve().parents[1] / "tests/times"
COMMANDS = (
    f"refine {TIMES}/weak_8.csv --weak-coupling",
    f"refine {TIMES}/spare_3.csv",
    "design --order 3 --search",
    "design --order 4 --search",
    "design --order X=2,Y=3,Z=3 --search",
    "design --order 4 --weak-coupling --search",
    "design --need bath=2,flip=2 --phase-step 30",
    "design --need flip+detuning*=4",
    "design --need bath=2,flip+detuning*=3",
    "design --need bath*=2,flip+detuning*=4",
)


def _rate(count: int, work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return count / (time.perf_counter() - start)


def _word_rates(order: int, inner: int) -> None:
    """The same words, equations and first guess for each. SciPy gets the Jacobian, and gives up as early."""
    goal, guess = Goal((0, 1, 3, 2), False, (0, order, order, order), 0.0), lengths.first_guess(inner + 1, 0)
    words, equations = Words(goal, inner, False, None), lengths.equations_for(goal)
    frames = words.frames(np.random.default_rng(0).integers(words.size, size=100_000))
    few = frames[:30]
    solve_all(guess, few, goal)  # This loads the compiled code.

    def by_scipy() -> None:
        for word in few:
            least_squares(lengths.residuals, guess, lengths.jacobian, method="lm", ftol=0.05, args=(word, equations, 0))

    tuned = _rate(len(frames), lambda: solve_all(guess, frames, goal))
    plain = _rate(len(few), lambda: [lengths.solve(guess, word, equations, 0) for word in few])
    scipy = _rate(len(few), by_scipy)
    figures = (f"{tuned:,.0f}", f"{plain:,.0f}", f"{scipy:,.0f}", f"{tuned / max(plain, scipy):,.0f}")
    row(f"patterns, order {order}, {inner + 1} intervals", *figures)


def _train_rates(grid: int, pulses: int) -> None:
    needs = (("bath", 2), ("flip+detuning*", 3))
    plain_test, trains = automaton(needs, grid), np.random.default_rng(0).integers(grid, size=(5000, pulses))
    tasks = [TrainsTask(needs, grid, pulses, True, share) for share in range(task_count(grid, pulses, True))]
    tuned = _rate(grid ** (pulses - 1), lambda: list(map(match_trains, tasks)))
    plain = _rate(len(trains), lambda: plain_test.moved(trains))
    row(
        f"trains, {pulses} pulses, steps of {360 // grid}°", f"{tuned:.1e}", f"{plain:,.0f}", "", f"{tuned / plain:.0e}"
    )


def main() -> None:
    print(machine())
    header("tried in a second, on one core", "qddsym", "plain Python", "SciPy", "over the faster")
    _word_rates(3, 13)
    _word_rates(4, 20)
    _train_rates(6, 12)
    header("qddsym …", "pulses", "seconds", "MB", "checker seconds")
    with tempfile.TemporaryDirectory() as folder:
        for command in COMMANDS:
            run = once((*QDDSYM, *command.split(), "--json", "--certificate", f"{folder}/c.json"))
            checked = once((*QDDSYM, "verify", f"{folder}/c.json")).seconds
            name, pulses = command.replace(f"{TIMES}/", ""), json.loads(run.output)["pulse_count"]
            row(f"`{name}`", pulses, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", f"{checked:.1f}")


if __name__ == "__main__":
    main()

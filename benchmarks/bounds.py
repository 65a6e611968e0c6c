"""The time, the memory and the width of `bound`: python benchmarks/bounds.py [clock]"""

import json
import sys
import timeit
from importlib import import_module
from pathlib import Path

from measure import header, machine, once, row

import qddsym
from qddsym.bounds.summing.sums import Train, coefficients
from qddsym.bounds.summing.words import words_of
from qddsym.pauli import signs
from qddsym.support.tasks import Watch

CASES = (
    "qdd:2,2 --coupling 0.1 --bath-norm 0.1",
    "qdd:4,4 --coupling 0.1 --bath-norm 0.1",
    "qdd:4,4 --coupling 1 --bath-norm 1",
    "qdd:4,4 --coupling 0.01 --bath-norm 1",
    "qdd:6,6 --coupling 1 --bath-norm 1",
    "xy8 --coupling 0.1 --bath-norm 0.1",
    "short:4 --coupling 0.3 --bath-norm 0.3",
    "udd:8 --coupling 0.1 --bath-norm 3 --noise Z",
    "udd:4 --coupling 0.1 --bath-norm 0.1 --noise Z --grid 1/500 --duration 1",
    "cpmg:1000 --coupling Z=62.8 --bath-norm 314",
    "xy8-64 --coupling Z=6.28 --bath-norm 62.8",
    "xy8-4 --coupling X=0.126,Y=0.126,Z=2.51 --bath-norm 6.28",
    "xy8-16 --coupling 1 --bath-norm 10",
    "xy8-100 --coupling 3 --bath-norm 30",
)
LONGEST = 8


def whole_processes() -> None:
    header("`qddsym bound`", "largest error reached", "bound over that", "order alone over that", "seconds", "MB")
    for case in CASES:
        run = once((sys.executable, "-m", "qddsym", "bound", *case.split(), "--json"))
        errors = json.loads(run.output)["errors"].values()
        reached, upper, alone = (max(own[key] for own in errors) for key in ("reached", "upper", "from_order"))
        ratios = f"{upper / reached:.2f}", f"{alone / reached:,.0f}"
        row(f"`{case}`", f"{reached:.2e}", *ratios, f"{run.seconds:.1f}", f"{run.megabytes:.0f}")


def _seconds_for_the_words(intervals: int) -> tuple[float, float]:
    """Ours, with making the words, and plain NumPy."""
    train = Train((1 / intervals,) * intervals, tuple(k % 4 for k in range(intervals)))
    kinds = [(a, b) for a in range(1, LONGEST + 1) for b in range(LONGEST + 1 - a)]
    modulations = list(zip(*(signs(train.frames, letter) for letter in range(4))))
    plain = import_module("plain_words").plain_coefficients
    ours = min(
        timeit.repeat(lambda: coefficients(train, [0, 1, 2, 3], words_of(kinds, 3), Watch()), number=1, repeat=3)
    )
    return ours, timeit.timeit(lambda: plain(train.lengths, modulations, LONGEST), number=1)


def clock() -> None:
    """Where QDD(4,4) is proved to have a lower worst infidelity than XY8, or a higher one, on a clock of 4 ns."""
    durations = range(192, 16513, 192)
    header(f"of {len(durations)} durations", "QDD is better", "always from, ns", "QDD is worse at, ns")
    for other in ("xy8", "xy8-3"):
        pairs = {each: (_on_the_clock("qdd:4,4", each), _on_the_clock(other, each)) for each in durations}
        better = [each for each, (ours, theirs) in pairs.items() if ours.upper < theirs.reached]
        worse = [each for each, (ours, theirs) in pairs.items() if theirs.upper < ours.reached]
        row(other, len(better), max(set(durations) - set(better)) + durations.step, worse)


def _on_the_clock(spec: str, nanoseconds: int) -> qddsym.Enclosure:
    duration = f"{nanoseconds}ns"
    return qddsym.bound(spec, coupling="10kHz", bath_norm="10kHz", grid="4ns", duration=duration, budget=0.3).infidelity


def main() -> None:
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    print(machine())
    qddsym.bound("xy4", coupling=0.1, bath_norm=0.1)  # This compiles.
    whole_processes()
    header(f"intervals, with all words to {LONGEST} letters", "seconds", "plain NumPy over that")
    for intervals in (100, 1000):
        ours, plain = _seconds_for_the_words(intervals)
        row(f"{intervals:,}", f"{ours:.2f}", f"{plain / ours:.1f}")


if __name__ == "__main__":
    clock() if sys.argv[1:] == ["clock"] else main()

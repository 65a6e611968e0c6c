"""Going through the trains on grids of phases, shortest first, and proving the best that is left."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import groupby, islice
from math import inf

import numpy as np

from ...certify.robustness import COLUMNS, canonical_name, named_model
from ...sequences.specs import parse_spec
from ...support.errors import InputError, LimitError, quote
from ...support.limits import whole_number
from ...support.spelling import option
from ...support.tasks import Watch
from ..found import RUNNERS_UP
from ..nested import require_some_order
from ..running import Covered, Effort, Runner, Stage
from .automata import MAX_DIMENSION, Needs, automaton, dimension
from .meeting import TrainsTask, key_count, match_trains, part_lengths, task_count
from .results import PhaseDesign, Train

USUAL_GRIDS = (4, 6, 8, 10, 12)
"""The numbers of phases in a turn."""
MAX_GRID, MAX_BATH_ORDER, MAX_ORDER, MAX_PULSES = 360, 4, 30, 64
KNOWN = ("xx", "xpxm", "xy4", "xy8", "xy16", "kdd", *(f"ur:{count}" for count in range(4, MAX_PULSES + 1, 2)))
_USUAL_KEYS = 2**24
_MOST_TABLE_ENTRIES = 2**23
_MOST_RANKED = 2000
_RANKED_TO = {name: 3 if named_model(name).noise else 7 for name in COLUMNS}
_ENTRY_SECONDS = 4e-9


def parse_needs(request: str | Mapping[str, int]) -> Needs:
    pairs: list[tuple[str, object]]
    if isinstance(request, Mapping):
        pairs = list(request.items())
    elif re.fullmatch(r"[^=,]+=[0-9]{1,9}(,[^=,]+=[0-9]{1,9})*", text := "".join(str(request).split())):
        pairs = [(name, int(order)) for name, order in re.findall("([^=,]+)=([0-9]+)", text)]
    else:
        raise InputError(f"{quote(request)} is not a list of needs. Example: bath=2,flip+detuning*=3")
    needs: dict[str, int] = {}
    for written, order in pairs:
        name = canonical_name(str(written))
        most = MAX_BATH_ORDER if named_model(name).noise else MAX_ORDER
        needs[name] = max(needs.get(name, 0), whole_number(order, f"The order against {name}", 0, most))
    require_some_order(needs)
    kept = tuple(sorted((name, order) for name, order in needs.items() if order))
    if dimension(kept) > MAX_DIMENSION:
        raise LimitError(f"These needs make matrices of size {dimension(kept)}, over the limit of {MAX_DIMENSION}.")
    return kept


def grid_of(step: object) -> int:
    grid = None
    if re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,20}|/[1-9][0-9]{0,8})?", str(step)) and Fraction(str(step)):
        grid = 360 / Fraction(str(step))
    if grid is None or grid.denominator > 1:
        raise InputError(
            f"The phase step is in degrees and must divide 360, as 30 or 180/7 do. {quote(step)} does not."
        )
    return whole_number(int(grid), "The number of phases in a turn", 1, MAX_GRID)


def grid_name(grid: int) -> str:
    return f"steps of {Fraction(360, grid)}°"


def _stage(needs: Needs, grid: int, pulses: int, whole: bool) -> Stage | None:
    """None if its tables would take too much memory."""
    size, lengths = dimension(needs), part_lengths(grid, pulses, whole)
    entries = max(grid ** (lengths[0] - 1), *(grid**length for length in lengths[1:])) * size
    if max(entries, grid * size**2) > _MOST_TABLE_ENTRIES:
        return None
    seconds = (key_count(grid, pulses, whole) * (size + 40) + entries * size) * _ENTRY_SECONDS
    task = partial(TrainsTask, needs, grid, pulses, whole)
    return Stage(pulses, grid_name(grid), whole, seconds, task_count(grid, pulses, whole), task, match_trains)


def stages(needs: Needs, grids: tuple[int, ...], most: int, whole: int | None) -> Iterator[Stage]:
    """An odd number of pulses turns the qubit over, so their product is not the identity."""
    for pulses in range(2, most + 1, 2):
        for grid in grids:
            is_short = key_count(grid, pulses, True) <= _USUAL_KEYS if whole is None else pulses <= whole
            stage = _stage(needs, grid, pulses, True) if is_short else None
            if stage is None and is_short and whole is not None:
                keys = f"{key_count(grid, pulses, True):.0e} keys"
                raise LimitError(
                    f"All trains of {pulses} pulses in {grid_name(grid)} need too much memory, and {keys}. "
                    f"Lower {option('whole')}."
                )
            if stage is None and pulses % 4 == 0:
                stage = _stage(needs, grid, pulses, False)
            if stage:
                yield stage


def _kind(phases: list[Fraction]) -> tuple[Fraction, ...]:
    """The same for a train, its reverse and its negative, however they are turned."""
    return min(
        tuple(sign * (each - own[0]) % 360 for each in own) for own in (phases, phases[::-1]) for sign in (1, -1)
    )


def _candidates(parts: list[Covered], grids: tuple[int, ...]) -> list[Train]:
    """One of each kind. Those whose row of the table of robustness looks best modulo a prime come first."""
    scored: dict[tuple[Fraction, ...], tuple[int, int, list[Fraction]]] = {}
    for part in (each for each in parts if each.left):
        grid = next(each for each in grids if grid_name(each) == part.family)
        trains = np.array(sorted(part.left))
        ranked = trains[:_MOST_RANKED]
        common = int(np.gcd.reduce(ranked.ravel(), initial=grid))  # A coarser grid is cheaper.
        rows = [automaton((need,), grid // common).orders(ranked // common) for need in _RANKED_TO.items()]
        scores = np.prod(np.add(rows, 1), axis=0)
        for score, row in zip(np.pad(scores, (0, len(trains) - len(ranked))), trains.tolist()):
            phases = [Fraction(360 * each, grid) for each in row]
            scored.setdefault(_kind(phases), (-score, grid, phases))
    return [Train.of("phases:" + ",".join(map(str, phases))) for *_, phases in sorted(scored.values())]


def _best_known(needs: Needs, grid: int | None, watch: Watch) -> tuple[Train, Train | None]:
    """The known train that comes nearest to the needs, and the shortest on the grid that meets them."""
    top = max(20, 2 * max(order for _, order in needs) + 2)
    known = sorted(
        (Train.of(spec) for spec in KNOWN if parse_spec(spec).pulse_count <= top), key=lambda each: each.pulse_count
    )
    nearest, least = known[0], inf
    for train in known:
        watch.report(f"Trying {train.spec}")
        if (shortfall := train.shortfall(needs)) < least:
            nearest, least = train, shortfall
        if not shortfall and (grid is None or all(phase * grid % 360 == 0 for phase in train.phases)):
            return nearest, train
    return nearest, None


def _with_known(trains: list[Train], known: Train | None) -> list[Train]:
    """By their pulses, and then by their proved rows. A known train keeps its name, and wins a tie."""
    others = [each for each in trains if not known or _kind(each.phases) != _kind(known.phases)]
    return sorted(filter(None, [known, *others]), key=lambda each: (each.pulse_count, -each.score(_RANKED_TO)))


def search_phases(
    request: str | Mapping[str, int], step: object, most: int | None, whole: int | None, effort: Effort
) -> PhaseDesign:
    whole_number(most or 0, option("max_pulses"), 0, MAX_PULSES)
    needs, grid = parse_needs(request), None if step is None else grid_of(step)
    grids, runner = (grid,) if grid else USUAL_GRIDS, Runner(effort)
    nearest, known = _best_known(needs, grid, Watch(effort.progress))
    top = min(MAX_PULSES if most is None else most, known.pulse_count if known else MAX_PULSES)
    plan = list(stages(needs, grids, top, whole))
    runner.require_feasible(plan)

    def proved(parts: list[Covered]) -> list[Train]:
        return list(islice((each for each in _candidates(parts, grids) if not each.shortfall(needs)), RUNNERS_UP + 1))

    trains: list[Train] = []
    with runner.searching():
        for _, own in groupby(plan, key=lambda stage: stage.pulses):
            if trains := proved([runner.run(stage) for stage in own]):
                break
    if runner.stopped:
        trains = proved([part for part in runner.covered if part.pulses == runner.covered[-1].pulses])
    ranked = _with_known(trains, known if known and known.pulse_count <= top else None)
    empty = {(part.family, part.pulses) for part in runner.covered if part.whole and part.finished and not part.left}
    least = {
        Fraction(360, each): next(n for n in range(2, MAX_PULSES + 3, 2) if (grid_name(each), n) not in empty)
        for each in grids
    }
    return PhaseDesign(dict(needs), runner.covered, runner.stopped, most, ranked[: RUNNERS_UP + 1], nearest, least)

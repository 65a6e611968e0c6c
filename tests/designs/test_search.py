"""The searches of `design`, over times and over phases."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import accumulate, pairwise, permutations, product
from operator import xor
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, integral

import qddsym
from qddsym.certify.robustness import COLUMNS
from qddsym.designs.phases import meeting
from qddsym.designs.phases.automata import automaton
from qddsym.designs.phases.results import Train
from qddsym.designs.times import lengths, search
from qddsym.designs.times.lengths_compiled import solve_all
from qddsym.designs.times.words import Goal, Words, mirrors

ALL = (0, 1, 3, 2)


def goal(*orders, shortest=0.0):
    return Goal(ALL, False, (0, *orders), shortest)


def frames_of(words):
    return [tuple(row) for row in words.frames(np.arange(words.size)).tolist()]


def kind(frames):
    pulses = [a ^ b for a, b in pairwise(frames)]
    return min(tuple(names[p - 1] for p in own) for names in permutations((1, 2, 3)) for own in (pulses, pulses[::-1]))


def test_each_kind_of_word_comes_once():
    listed = [each for closed in (False, True) for each in frames_of(Words(goal(0, 0, 0), 6, closed, None))]
    every = {kind(list(accumulate(pulses, xor, initial=0))) for pulses in product((1, 2, 3), repeat=6)}
    assert sorted(map(kind, listed)) == sorted(every)


@pytest.mark.parametrize("inner", [7, 8])
def test_the_symmetric_words_are_those_that_reversal_only_relabels(inner):
    def is_symmetric(frames):
        return len(set(zip(frames, frames[::-1]))) == len(set(frames))

    wanted = goal(2, 2, 2)
    symmetric = {each for mirror in mirrors(wanted) for each in frames_of(Words(wanted, inner, True, mirror))}
    assert symmetric == set(filter(is_symmetric, frames_of(Words(wanted, inner, True, None)))) != set()


@pytest.mark.parametrize("spec", ["short:2", "short:3", "qdd:1,2", "qdd:2,3", "xy8", "udd:3"])
def test_the_count_of_sign_changes_keeps_what_has_the_orders(spec):
    result = qddsym.orders(spec)
    frames, wanted = result.sequence.frame_bits, goal(*(result[error].order for error in "XZY"))
    pulses = [a ^ b for a, b in pairwise(frames)]
    numbers = (
        sum((names[p - 1] - 1) * 3**k for k, p in enumerate(own))
        for names in permutations((1, 2, 3))
        for own in (pulses, pulses[::-1])
    )
    assert len(Words(wanted, len(pulses), frames[-1] == 0, None).frames(np.array(list(numbers))))
    assert wanted.least_pulses <= result.sequence.pulse_count


@pytest.mark.parametrize("wanted", [goal(2, 2, 2), goal(1, 2, 1, shortest=0.02), goal(0, 3, 0)])
def test_the_tuned_solver_agrees_with_the_plain_one(wanted):
    words, guess = Words(wanted, 8, True, None), lengths.first_guess(9, 1)
    frames, equations = words.frames(np.arange(words.size))[::3][:40], lengths.equations_for(wanted)
    plain = [(word, x) for word in frames if (x := lengths.solve(guess, word, equations, wanted.shortest)) is not None]
    tuned = solve_all(guess, frames, wanted)
    assert [word.tolist() for word, _ in tuned] == [word.tolist() for word, _ in plain] != []
    assert np.allclose([x**2 for _, x in tuned], [x**2 for _, x in plain], atol=1e-4)


def test_the_float_residuals_are_the_integrals():
    x, equations = lengths.first_guess(4, 2), lengths.equations_for(goal(3, 3, 3))
    exact = list(map(Fraction, lengths.lengths_of(x, 0.1)))
    by_hand = [float(integral(exact, "XZYI", "".join("0xzy"[c] for c in word))) for word in equations.words]
    assert np.allclose(lengths.residuals(x, [0, 1, 3, 0], equations, 0.1) / equations.weights, by_hand)


@pytest.mark.parametrize(
    ("order", "options", "pulses", "optimal"),
    [
        (1, {}, 4, True),
        (2, {}, 6, True),
        ("X=2,Y=3,Z=3", {}, 10, False),
        (3, {"whole": 0}, 14, False),
        (3, {"weak_coupling": True}, 9, False),
        (4, {"noise": "Z"}, 4, True),
        ("X=2,Y=3,Z=3", {"min_interval": 0.07}, 10, False),
    ],
)
def test_searching_times(order, options, pulses, optimal, monkeypatch):
    monkeypatch.setattr("qddsym.designs.nested.short", None)
    result = qddsym.design(order, search=True, jobs=1, **options)
    assert (result.status, result.pulse_count, result.optimal) == ("proved", pulses, optimal)
    assert all(result.orders[error].reaches(least) for error, least in result.request.items())
    content = json.loads(json.dumps(result.to_json()))
    assert min(map(float, content["lengths"])) >= options.get("min_interval", 0) and qddsym.verify(result.certificate())
    rivals = [each["leading_error"] for each in content["runners_up"] if each["pulse_count"] == pulses]
    assert all(content["leading_error"] <= each for each in rivals)
    assert ("numerical evidence" in str(result)) != optimal


def test_no_answer_within_the_pulses(cli):
    assert cli("design --order 3 --search --max-pulses 7").status == 1
    outcome = cli("design --order 3 --search --max-pulses 10 --jobs 1 --certificate c.json")
    assert outcome.status == 3 and "numerical evidence" in outcome.out and not Path("c.json").exists()


def test_a_bound_on_the_intervals_proves_nothing_impossible():
    result = qddsym.design(2, search=True, min_interval=0.2, max_pulses=8, jobs=1)
    assert (result.status, result.least_possible) == ("undecided", 4)


def test_what_cannot_be_proved_is_numerical(cli, monkeypatch):
    monkeypatch.setattr(search.Refiner, "_proofs", lambda *_: iter(()))
    outcome = cli("design --order X=2,Y=3,Z=3 --search --jobs 1")
    assert outcome.status == 3 and "Numerical, not proved" in outcome.out


def test_plain_design_mentions_a_short_sequence(cli):
    assert "short:4 meets the request with 20 pulses" in cli("design --order 4").out
    assert qddsym.design(3, min_interval=0.02).shorter.sequence == "short:3" and qddsym.design(2).shorter is None


@pytest.mark.parametrize("name", [*COLUMNS, "flip+bath*", "flip+detuning", "dephasing*"])
def test_the_automaton_gives_the_proved_orders(name):
    trains = [
        [0, 3, 0, 3, 3, 0, 3, 0],
        [0, 3, 9, 6, 6, 9, 3, 0],
        [0, 6] * 4,
        [0, 1, 5, 4, 2, 2, 7, 7],
        [0, 3, 0, 3] * 2,
    ]
    proved = [Train.of("phases:" + ",".join(str(30 * k) for k in train)).order(name) for train in trains]
    assert automaton(((name, 3),), 12).orders(np.array(trains)).tolist() == [min(order, 3) for order in proved]


@pytest.mark.parametrize(("grid", "pulses"), [(4, 2), (8, 4), (6, 6), (4, 8), (1, 4), (5, 6)])
def test_meeting_in_the_middle_leaves_what_the_plain_test_does(grid, pulses, monkeypatch):
    monkeypatch.setattr(meeting, "KEYS_IN_A_TASK", 8)
    monkeypatch.setattr(meeting, "MOST_KEPT", 10**6)
    needs = (("dephasing", 2),) if grid % 2 or pulses < 4 else (("bath", 1), ("flip", 1))
    every = np.array([(0, *rest) for rest in product(range(grid), repeat=pulses - 1)])
    plain = every[~automaton(needs, grid).moved(every).any(axis=1)].tolist()

    def left(whole):
        shares = range(meeting.task_count(grid, pulses, whole))
        outcomes = [meeting.match_trains(meeting.TrainsTask(needs, grid, pulses, whole, share)) for share in shares]
        return sum(tried for tried, _ in outcomes), sorted(train for _, kept in outcomes for train in kept)

    assert left(True) == (len(every), plain) and plain
    if pulses == 8:
        assert [0, 1, 0, 1, 1, 0, 1, 0] in left(False)[1] and all(train in plain for train in left(False)[1])


def test_searching_phases(cli):
    outcome = cli("design --need bath=2,flip+detuning*=3 --phase-step 60 --json --certificate c.json --output a.csv")
    assert (outcome.status, outcome.json["pulse_count"], outcome.json["optimal"]) == (0, 12, True)
    assert outcome.json["best_known"]["sequence"] == "xy16" and cli("verify c.json").status == 0
    spec = outcome.json["sequence"]
    assert qddsym.load(spec).program.pulses == qddsym.load("robust:12").program.pulses
    row = qddsym.table("robustness", ["a.csv"]).rows[0]
    assert list(row.values())[2:] == list(outcome.json["robustness"].values())
    assert len(qddsym.to_qiskit(spec)["dd_sequence"]) == 12


def test_known_trains_are_candidates():
    assert qddsym.design(need={"flip+detuning*": 6}, whole=4, jobs=1).spec == "ur:14"
    assert qddsym.design(need="bath=1", jobs=1).spec == "xy4"


def test_optimal_needs_every_shorter_train():
    result = qddsym.design(need="bath*=2,flip+detuning*=4", phase_step=90, whole=10, jobs=1)
    assert (result.pulse_count, result.optimal, result.least_possible) == (16, False, {90: 12})


def test_impossible_phases(cli):
    assert cli("design --need bath=2 --max-pulses 6").status == 1
    assert cli("design --need bath=2 --max-pulses 6 --whole 4").status == 3


@pytest.mark.parametrize(
    ("spec", "name", "order"),
    [("robust:12", "flip+detuning*", 3), ("robust:16", "flip+detuning*", 4), ("robust:32", "flip+bath*", 2)],
)
def test_the_named_results(spec, name, order):
    assert (Train.of(spec).order(name), Train.of(spec).order("bath")) == (order, 2)


def answer(**options):
    return qddsym.design("X=2,Y=3,Z=3", search=True, **options).to_json()


def test_the_answer_does_not_depend_on_the_workers(monkeypatch):
    monkeypatch.setattr(search, "_NUMBERS_IN_A_TASK", 3**7)
    with ThreadPoolExecutor(3) as executor:
        assert answer(jobs=1) == answer(jobs=2) == answer(executor=executor)


def test_an_interrupted_search_gives_the_best_so_far_and_goes_on(monkeypatch):
    def interrupt(stage, fraction):
        if stage.startswith("10 pulses"):
            raise KeyboardInterrupt

    first = answer(jobs=1, folder="kept", progress=interrupt)
    assert (first["stopped"], first["status"], first["pulse_count"]) == ("interrupted", "proved", 12)
    whole = answer(jobs=1)
    next(Path("kept").glob("*.json")).write_text('{"result": [0, []], "sha256": ""}')
    assert answer(jobs=1, folder="kept") == whole
    monkeypatch.setattr(search, "solve_words", None)
    assert answer(jobs=1, folder="kept") == whole


def test_a_folder_of_version_1_still_serves(monkeypatch):
    shutil.copytree(ROOT / "tests/version1/search", "kept")
    monkeypatch.setattr("qddsym.designs.phases.search.match_trains", None)
    assert qddsym.design(need="bath=1", phase_step=90, folder="kept", jobs=1).optimal


def test_the_budget():
    result = qddsym.design(4, search=True, budget=1e-3, jobs=1)
    assert (result.stopped, result.pulse_count, result.status, result.optimal) == ("budget", 24, "proved", False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--order 5 --search", "may take about"),
        ("--order 30 --search", "search ends at"),
        ("--order 7 --search --budget 5", "conditions"),
        ("--search", "needs the orders"),
        ("--order 0 --search", "no pulse"),
        ("--order 2 --search --qubits 2", "one qubit"),
        ("--order 2 --weak-coupling", "Leave out --weak-coupling"),
        ("--order 2 --search --phase-step 30", "Only --need"),
        ("--need bath=2 --order 2", "Leave out --order"),
        ("--need wobble=2", "not an error model"),
        ("--need bath", "not a list of needs"),
        ("--need bath=9", "limit"),
        ("--need bath=2 --phase-step 50", "divide 360"),
        ("--need bath=2 --phase-step 0", "divide 360"),
        ("--need flip+bath*=2 --whole 34 --phase-step 90", "too much memory"),
        ("--need bath=1 --folder /dev/null", "search's folder"),
    ],
)
def test_bad_requests(cli, arguments, cause):
    assert cli(f"design {arguments}").is_one_error(cause)

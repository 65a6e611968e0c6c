import csv
import json
import pickle
import shutil
import subprocess
from functools import partial
from pathlib import Path

import pytest
from helpers import ROOT

import qddsym

CIRCUIT, DEVICE = str(ROOT / "examples" / "none.qasm"), ROOT / "examples" / "device.json"
DESIGNS = {
    "NestedDesign": partial(qddsym.design, 2),
    "TimesDesign": partial(qddsym.design, 2, search=True, jobs=1),
    "PhaseDesign": partial(qddsym.design, need="bath=1,flip=1", phase_step=90, jobs=1),
}
RESULTS = {
    **DESIGNS,
    "Orders": partial(qddsym.orders, "short:3", method="direct"),
    "PulseOrders": partial(qddsym.orders, "kdd", against="flip,detuning", shape="square"),
    "Coefficient": partial(qddsym.coefficient, "qdd:1,4", "x0y0"),
    "SymbolicCoefficient": lambda: qddsym.coefficient(free_echo(), "z0"),
    "AverageHamiltonian": partial(qddsym.magnus, "wahuha", 3, hamiltonian="dipolar+offset"),
    "Solutions": lambda: qddsym.solve(free_echo(), 2, noise="Z"),
    "Verification": lambda: qddsym.verify(qddsym.orders("xy4").certificate()),
    "Bound": partial(qddsym.bound, "xy4", coupling="2kHz", bath_norm=0.1, duration="1us"),
    "Bounds": partial(qddsym.bound, ["xy4", "qdd:2,2"], coupling=0.01, bath_norm=0.1, grid="1/100"),
    "Residuals": partial(qddsym.residuals, "udd:2", noise="Z", grid="1/10", duration=1),
    "Simulation": partial(qddsym.simulate, "udd:2", noise="Z"),
    "Refinement": partial(qddsym.refine, ROOT / "tests" / "times" / "spare_2.csv"),
    "Sweep": partial(qddsym.sweep, "udd:1-2", "grid", jobs=1),
    "Verdicts": partial(qddsym.prove, "lemma-4", "time-symmetry", max=2),
    "Table": partial(qddsym.table, "orders", max=2),
    "Audit": partial(qddsym.audit, CIRCUIT, target=DEVICE, progress=lambda *_: None),
    "Comparison": partial(qddsym.audit, [CIRCUIT, CIRCUIT], target=DEVICE),
    "Decoupling": partial(qddsym.decouple, CIRCUIT, target=DEVICE),
}


def free_echo():
    from sympy.abc import a

    return qddsym.from_delays([a, 1, a], "XX")


def test_every_class_of_result_is_tried():
    classes = {name for name in qddsym.__all__ if qddsym.Result in getattr(getattr(qddsym, name), "__mro__", ())}
    assert classes - {"Result", "Design"} == set(RESULTS)


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_has_every_format_and_can_be_pickled(name):
    result = RESULTS[name]()
    copy = pickle.loads(pickle.dumps(result))
    assert isinstance(copy, getattr(qddsym, name))
    for format in ("text", "latex", "markdown", "csv", "json"):
        assert copy.render(format) == result.render(format) != ""
    assert json.loads(result.render("json")) == json.loads(json.dumps(result.to_json()))
    assert len({len(row) for row in csv.reader(result.render("csv").splitlines())}) == 1
    if shutil.which("pdflatex"):
        Path("a.tex").write_text(result.render("latex", standalone=True))
        done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "a.tex"], capture_output=True, text=True)
        assert done.returncode == 0 and "(U+" not in Path("a.tex").read_text(), done.stdout


@pytest.mark.parametrize("name", DESIGNS)
def test_the_designs_have_one_shape(name):
    found = DESIGNS[name]()
    found.save_certificate("c.json")
    assert found.status == "proved" and qddsym.verify("c.json") and qddsym.orders(found.sequence).overall >= 1


def test_a_pickled_statement_can_be_checked_again():
    verdict = pickle.loads(pickle.dumps(qddsym.prove("lemma-4", max=2)))["lemma-4"]
    assert qddsym.prove(verdict.statement, max=3)["lemma-4"].cases == 3


def test_order_takes_a_format(cli):
    assert cli("order udd:2 --noise Z --format csv").out.splitlines()[1] == "Z,2,proved,nested,z00,0.0312500"
    assert r"X & $3$ & proved" in cli("order qdd:3,4 --format latex").out


def test_assumed_times_are_in_the_latex():
    sequence = qddsym.from_delays([0.25, 0.5000000000001, 0.25], "XX")
    assert "are assumed" in qddsym.orders(sequence).render("latex")


def test_orders_under_pulse_errors_say_what_they_lack():
    result = qddsym.orders("xy4", against="flip")
    assert isinstance(result, qddsym.Orders)
    for method in (result.rooted_lengths, result.coq):
        with pytest.raises(qddsym.InputError, match="Pauli pulses"):
            method()

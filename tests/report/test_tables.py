import csv
import io
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy

import qddsym
from qddsym.lemmas import claim, equal
from qddsym.lemmas.paper import bounds
from qddsym.report import paper_tables

HOSTILE = "=a_b$c&%#{d}~^\\input{x}é日本|.csv"


def cells(name, **options):
    return [list(row.values()) for row in qddsym.table(name, **options).rows]


def test_the_tables_agree_with_the_paper():
    assert cells(1, max=4) == [["pulses", "N1", "N1+1", "N2", "N2+1"], ["intervals", "N1+1", "N1+1", "N2+1", "N2+1"]]
    assert cells("II")[1] == ["f_y", "f_x", "f_z"]
    assert cells("table-3")[5] == ["Z", "odd", "odd", "even", "even", "odd"]
    assert cells(4, max=6)[2] == ["Y", "even", "odd", "max(N1+1, N2)", "yes", "max(N1+1, N2)"]
    assert cells(4, max=6)[6] == ["Z", "odd", "any", "min(N1+1, N2)", "no", "min(2·N1+1, N2)"]
    assert ["Z", "a_xy", "u_x u_x Σ_j s_j Σ_(p<j) (-1)^(p-1) s_p + u_xx Σ_j (-1)^(j-1) s_j^2"] in cells(5)
    assert cells(6)[1] == ["X: c^1_even", "X: c^2_even", "I: ζ^2_even", "Z: c^2_odd", "Y: ζ^2_odd"]


def test_a_false_formula_is_not_printed(cli, monkeypatch):
    wrong = bounds.Row("X", "any", "any", bounds.Formula("N1+1", lambda n1, n2: n1 + 1))
    monkeypatch.setattr(paper_tables, "ROWS", (wrong,))
    outcome = cli("table 4 --max 3")
    assert (outcome.status, outcome.out) == (1, "")
    assert "below N1+1" in outcome.err


def test_the_grid(cli):
    header, *rows = csv.reader(io.StringIO(cli("table orders --max 8 --format csv").out))
    assert (header[:5], len(rows)) == (["n1", "n2", "X", "Y", "Z"], 64)
    assert ["3", "8", "3", "3", "7", "3", "3", "4", "Z"] in rows
    assert [row["exceeds"] for row in cli("table orders --max 3 --json").json["rows"]].count("Z") == 1
    assert "| 1 | 1 | 2 | 3\\* |" in cli("table orders --max 3 --format markdown").out


def test_leading_coefficients():
    rows = qddsym.table("leading", "qdd:1,4", max=2).rows
    assert [(row["error"], len(row["word"])) for row in rows] == [("X", 2)] * 2 + [("Y", 2)] * 2 + [("Z", 4)] * 2
    for row in rows:
        assert sympy.sympify(row["exact"]) == qddsym.coefficient("qdd:1,4", row["word"]).sympy() != 0


def test_no_csv_cell_is_a_formula():
    statement = claim("=1+1", "Text.", place="@x")(lambda math, top: [equal("a", 1, 1)])
    assert qddsym.prove(statement).render("csv").splitlines()[1].startswith("'=1+1,'@x,proved")


def compiled(source):
    Path("document.tex").write_text(source)
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "document"], capture_output=True)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert "Overfull" not in log and "too large" not in log, log
    return Path("document.pdf").read_bytes()


def test_a_table_goes_into_a_paper_as_it_is():
    code = qddsym.orders("qdd:3,8").render("latex")
    assert r"\begin{table}" in code and r"\label{tab:orders-qdd-3-8}" in code
    assert r"\caption{The orders of QDD$_{3,8}$ (1 qubit" in code and "qdd:3,8" not in code
    assert r"$-7.99141 \times 10^{-6}$" in code and r"$-1.44130 \times 10^{-8}$" in code
    assert r"\begin{table*}" in qddsym.table("witnesses", max=4).render("latex")
    assert "This corrects Table I of Kuo and Lidar" in qddsym.table(1, max=4).render("latex")
    labels = re.findall(r"\\label\{(.*)\}", qddsym.table("orders", max=3).render("latex"))
    assert labels == ["tab:orders", "tab:orders-2", "tab:orders-3"]


def test_a_file_named_like_a_spec_keeps_its_name():
    Path("qdd:3,8.csv").write_text("delay,pulse\n1,X\n1,I\n")
    assert "The orders of qdd:3,8.csv" in qddsym.orders(Path("qdd:3,8.csv")).render("latex")


@pytest.mark.parametrize("command", ["coeff xy4 xy", "residuals xy4", "simulate xy4"])
def test_each_command_has_the_formats(cli, command):
    assert cli(f"{command} --output result.tex").status == 0
    assert Path("result.tex").read_text().startswith("% Needs")
    assert len(list(csv.reader(io.StringIO(cli(f"{command} --format csv").out)))) > 1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed, so the LaTeX is not compiled")
def test_everything_compiles_and_fits():
    Path(HOSTILE).write_text("delay,pulse\n1,X\n3,Y\n1,I\n")
    own = claim(HOSTILE, HOSTILE, place="[100%]")(lambda math, top: [equal(HOSTILE, 1, 2)])
    documents = [
        qddsym.table(name, max=24 if name == "orders" else 4) for name in (1, 2, 3, 4, 5, 6, "orders", "witnesses")
    ]
    documents += [qddsym.table("robustness", ["xy16", "kdd", HOSTILE])]
    documents += [
        qddsym.table("leading", source, max=2) for source in ("qdd:2,3", "qdd:12,16", "nudd:1,1,1,1", HOSTILE)
    ]
    documents += [qddsym.table("short"), qddsym.orders("qdd:3,8"), qddsym.orders(HOSTILE), qddsym.residuals("xy8")]
    documents += [qddsym.orders("ur:8", against="flip,detuning", shape="square")]
    documents += [qddsym.orders("udd:3", hamiltonian="x*X + z*Z"), qddsym.simulate("xy4")]
    documents += [qddsym.prove(max=1, digits=10), qddsym.prove(own)]
    body = "\n".join(document.render("latex") for document in documents)
    classes = ["{article}"]
    if subprocess.run(["kpsewhich", "revtex4-2.cls"], capture_output=True).stdout:
        classes.append("[aps,pra,twocolumn]{revtex4-2}")
    for name in classes:
        source = rf"\documentclass{name}\usepackage{{amsmath,booktabs}}\begin{{document}}Text.{body}\end{{document}}"
        assert compiled(source).startswith(b"%PDF")
    assert compiled(documents[6].render("latex", standalone=True)).startswith(b"%PDF")
    if len(classes) == 1:
        pytest.skip("REVTeX is not installed, so only the article class is compiled")

"""What real printers make of a table must read as the same program, or be refused. Run with -s for the counts."""

import io
import shutil
import subprocess
from collections import Counter
from fractions import Fraction
from pathlib import Path
from random import Random

import numpy as np
import pandas as pd
import pytest
import sympy
from helpers import QDDSYM, written
from tabulate import tabulate, tabulate_formats

import qddsym


def random_frame(seed):
    random = Random(seed)
    count = random.randint(2, 7)
    gaps = [random.choice([1, 2, 10, 25, 120, 0.5, 12.25] if seed % 2 else [1, 2, 3, 90, 180]) for _ in range(count)]
    columns = {random.choice(["delay", "delay (ns)", "τ", "delay after"]): gaps}
    if seed % 3 == 0:
        columns["pulse"] = [random.choice(["X", "Y", "-X", "Yb", "Xm"]) for _ in gaps]
    else:
        columns[random.choice(["phase", "phase (deg)"])] = [random.choice([0, 30, 90, 180, 270]) for _ in gaps]
    if seed % 4 == 1:
        columns["angle"] = [random.choice([90, 180]) for _ in gaps]
    return pd.DataFrame(columns)


def saved(frame, delimiter):
    formats = ["%.18e" if kind.kind in "if" else "%s" for kind in frame.dtypes]
    np.savetxt(text := io.StringIO(), frame.to_numpy(object), formats, delimiter, header=delimiter.join(frame))
    return text.getvalue()


def printed(frame):
    for index in (True, False):
        for method in ("to_string", "to_csv", "to_markdown", "to_latex", "to_html"):
            yield f"pandas {method}", getattr(frame, method)(index=index)
        yield "pandas longtable", frame.to_latex(index=index, longtable=True, caption="A table")
        yield "pandas to_csv", frame.to_csv(index=index, sep="\t")
        for style in tabulate_formats:
            yield f"tabulate {style}", tabulate(frame, "keys", style, showindex=index)
        for delimiter in (" ", ",", "\t"):
            yield "savetxt", saved(frame.rename_axis("j").reset_index() if index else frame, delimiter)
    yield "pandas print", str(frame)
    yield "pandas print", str(frame.rename_axis("j"))
    yield "pandas to_json", frame.to_json()
    yield "pandas to_json", frame.to_json(orient="records")


def typeset_by_sympy(seed):
    random = Random(seed)
    root, pi = sympy.sqrt, sympy.pi
    numbers = [sympy.Rational(3, 8), (2 - root(2)) / 4, sympy.sin(pi / 7) ** 2, 2 * root(3) / 5, sympy.cos(pi / 9) / 3]
    rows = [(random.choice(numbers), pi * random.randint(0, 5) / 3) for _ in range(4)]
    expected = qddsym.from_delays([delay for delay, _ in rows], phases=[phase for _, phase in rows], radians=True)
    cells = [[f"${sympy.latex(each)}$" for each in row] for row in rows]
    for index in (True, False):
        for style in ("latex_raw", "pipe", "tsv"):
            yield "sympy.latex", tabulate(cells, [r"$\tau_j$", r"$\phi_j$"], style, showindex=index), expected


def from_a_pdf(frames):
    cases = [(frame, index) for frame in frames for index in (True, False)]
    pages = [frame.to_latex(index=index, float_format="%g").replace("τ", r"$\tau$") for frame, index in cases]
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    Path("a.tex").write_text(preamble + "\n\\newpage\n".join(pages) + r"\end{document}")
    subprocess.run(["pdflatex", "-interaction=nonstopmode", "a.tex"], capture_output=True, check=True)
    for flags in (["-layout"], ["-raw"], []):
        text = subprocess.run(["pdftotext", *flags, "a.pdf", "-"], capture_output=True, check=True).stdout.decode()
        yield from (
            (" ".join(["pdftotext", *flags]), page + "\f", frame) for page, (frame, _) in zip(text.split("\f"), cases)
        )


def program_of(source):
    if isinstance(source, pd.DataFrame):
        source = qddsym.load(written(source.to_csv(index=False), "clean.csv"))
    return source.program


def test_what_is_printed_reads_as_the_same_program_or_is_refused():
    frames = list(map(random_frame, range(12)))
    cases = [(*each, frame) for frame in frames for each in printed(frame)]
    cases += [each for seed in range(6) for each in typeset_by_sympy(seed)]
    if shutil.which("pdflatex") and shutil.which("pdftotext"):
        cases += from_a_pdf(frames)
    counts, misread = Counter(), []
    for printer, text, source in cases:
        Path("printed.txt").write_text(text, encoding="utf-8")
        try:
            found = qddsym.load("printed.txt").program
        except qddsym.InputError:
            counts[f"refused: {printer}"] += 1
            continue
        counts["read"] += 1
        misread += [] if found == program_of(source) else [text]
    print(len(cases), dict(counts))
    assert misread == [] and counts["read"] >= 0.9 * len(cases)


ECHOES = {
    "a row of totals": "j,delay,pulse\n1,1,X\n2,2,X\n3,1,I\nTotal,4,\n",
    "a total beside its sum": "delay,pulse\n0.333,X\n0.666,X\n0.333,I\n1.333,Sum\n",
    "shares": "τ_j/T,P_j\n0.25,X\n0.5,X\n0.25,—\n",
    "multiples of τ": "delay,pulse\nτ/2,X\nτ,X\n0.5τ,-\n",
    "Uhrig's δ": "δ_j,P_j\n0.25,X\n0.75,X\n",
    "a flat power": "delay\tpulse\n2.5 × 10−1\tX\n5.0 × 10−1\tX\n2.5 × 10−1\tI\n",
    "a squared sine": r"$\frac{t_j}{T}$ & $P_j$ \\ $\sin^2(\pi/6)$ & $X$ \\ $\sin^{2}(\pi/3)$ & $\bar X$ \\",
    "a measurement": "delay,pulse,width\n1 usec,X,\n2usec,X,\n1000 nsec,measure,5us\n",
    "an index from R": '"delay" "pulse"\n"1" 1 "X"\n"2" 2 "X"\n"3" 1 "I"\n'.replace(" ", ","),
    "a page number": "delay  pulse\n    1  X\n    2  X\n    1  I\n\n\n                 7\n",
}


@pytest.mark.parametrize("name", ECHOES)
def test_what_people_type(name):
    Path("a.txt").write_text(ECHOES[name], encoding="utf-8")
    assert qddsym.load("a.txt").times == (Fraction(1, 4), Fraction(3, 4))


def test_phases_in_multiples_of_pi():
    for heading in ("φ/π", "phase (pi)", "phase (units of π)"):
        assert qddsym.load(written(f"delay,pulse,{heading}\n1,X,0\n1,X,0.5\n")).pulses == ("X", "Y")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("j,delay,pulse\n1,1,X\n2,2,X\nTotal,4,\n", "add up to 3"),
        ("j,delay,pulse\n1,1,X\n2,2,X\n3,1,I\nMean,1.33,\n", "summary"),
        ("τ_j/T,P_j\n0.25,X\n0.5,X\n", "add up to 0.75"),
        ("t_j/T,P_j\n", "no rows"),
        ("delay,pulse\n1,X,90\n1,X,0\n", "has 3 cells"),
        ("delay phase\n1 10 0\n2 10 90\n3 1000 0\n", "two ways"),
        ("delay,pulse,phase shift\n1,X,90\n", "looks like a time, a phase or an angle"),
        ("delay (cumulative),pulse\n1,X\n2,I\n", "remark"),
        ("δ_j,P_j\n0.25,X\n0.5,X\n0.25,I\n", "or else delays"),
        ("delay,pulse\nτ,X\n2,I\n", "no multiple of τ"),
        ("delay,pulse\n9.5*10-2,X\n", "power of ten"),
        ("delay,pulse\n2.5 × 102,X\n", "power of ten"),
        (str(pd.DataFrame({"delay": [1] * 100, "pulse": "X"})), "left out"),
        ("t,pulse,t,pulse\n1,X,3,X\n2,X,4,I\n", "side by side"),
    ],
)
def test_what_is_refused(cli, text, cause):
    assert cli("order", written(text)).is_one_error(cause)


@pytest.mark.parametrize(
    "command",
    ["order", "magnus", "residuals", "simulate", "refine", "coeff {} z", "bound --coupling 0.1 --bath-norm 0"],
)
def test_each_verdict_shows_the_reading(cli, command):
    path = written("delay (ns),pulse\n10,X\n20,-Y\n10,I\n")
    lines = cli(command.format(path) if "{" in command else f"{command} {path}").out.splitlines()
    assert lines.count("Read as gap 10ns, X, gap 20ns, -Y, gap 10ns: 2 pulses in a total of 40ns.") == 1


def test_rates_and_times_as_people_type_them(cli):
    options = {"coupling": "2pi*10kHz", "bath_norm": "10 krad/s", "duration": "2 usec", "budget": 0.1}
    norms = qddsym.bound("xy4", **options).to_json()["norms_times_duration"]
    assert (norms["X"], norms["I"]) == pytest.approx((2 * np.pi * 0.02, 0.02))
    assert cli("bound xy4 --coupling fast --bath-norm 1").is_one_error("20kHz")
    assert cli("bound xy4 --coupling 1 --bath-norm 1 --duration long").is_one_error("2us")


def test_redirected_output_is_utf8(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    done = subprocess.run([*QDDSYM, "order", "xy4", "--against", "flip", "--format", "csv"], capture_output=True)
    assert "ε" in done.stdout.decode("utf-8")

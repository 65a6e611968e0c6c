import io
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from helpers import written

import qddsym
from qddsym.formats.grids.typeset import plain

TABLES = {
    "times over T": "j  t_j/T  P_j\n1  0.125  Z\n2  0.375  X\n",
    "subscripts": "τⱼ,Pⱼ\n0.125,σz\n0.25,σₓ\n0.625,I\n",
    "powers": "delay pulse\n12.5 × 10⁻² Z\n2.5×10^-1 X\n625 × 10⁻³ I\n",
    "Mathematica": '"delay","pulse"\n1.25`16.*^-1,"Z"\nSqrt[Sqrt[1/256]],"X"\n625*^-3,"I"\n',
    "Markdown": "Table 2\n\n| j | $\\tau_j$ | **pulse** |\n|:-|--:|---|\n| 1 | 0.125 | `Z` |\n| 2 | 0.25 | X |\n| 3 | 0.625 | I |\n",
    "LaTeX rows": "delay & pulse \\\\\n\\hline\n0.125 & $Z$ \\\\ 0.25 & $X$ \\\\\n0.625 & I\n",
    "LaTeX table": r"""\begin{table}[h] \caption{Timings}
        \begin{tabular}{@{}cc|c@{}} \toprule
        $j$ & $t_{j}/T$ & $P_j$ \\ \midrule % 5 & 6
        1 & $\frac{\sqrt{4}}{16}$ & $\sigma_z$ \\[2pt]
        2 & $3.75 \times 10^{-1}$ &
            $\hat{\sigma}^{x}$ \\ \bottomrule
        \end{tabular} \end{table}""",
    "two rows": "Sequence A\ndelay,0.125,0.25,0.625\npulse,Z,X,I\n",
    "two rows of LaTeX": "$t_j/T$ & 0.125 & 0.375 \\\\\n$P_j$ & $Z$ & $X$ \\\\\n",
    "savetxt": "# delay_after pulse\n0.125 I\n0.25 Z\n0.625 X\n",
    "savetxt with commas": "# made today\n# delay after pulse\n0.125,I\n0.25,Z\n0.625,X\n",
}


@pytest.mark.parametrize("name", TABLES)
def test_a_pasted_table_reads_like_a_clean_one(name):
    sequence = qddsym.load(written(TABLES[name], "a.txt"))
    assert (sequence.times, sequence.pulses) == ((Fraction(1, 8), Fraction(3, 8)), ("Z", "X"))


def test_a_workbook_is_made_plain_too():
    book = openpyxl.Workbook()
    for row in (["τ_j", "2.5 × 10⁻¹", 0.75], ["P_j", "σx", "σx"]):
        book.active.append(row)
    book.save("a.xlsx")
    assert qddsym.load("a.xlsx").times == (Fraction(1, 4), 1)


@pytest.mark.parametrize("text", ["2**3", "2**3**2", "sin(pi/8)^2", "1/2*10^-2", "(2-sqrt(2))/4", "x (ns)", "$0"])
def test_plain_text_stays_as_it_is(text):
    assert plain(text) == text


def test_a_power_of_ten_keeps_its_brackets():
    assert plain("(1.5×10^-2)/3") == "(1.5e-2)/3" and plain("(1.5 × 10⁻²)/3") == "(1.5e-2)/3"


def test_an_error_in_a_table_along_rows_names_the_column(cli):
    assert cli("order", written("delay,1,2\npulse,X,H\n")).is_one_error("column 3", '"H"')


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ('{{0.5, "X"}, {0.5, "X"}}', "Mathematica"),
        ("seq = {{0.5, X},\n {0.5, X}};", "Mathematica"),
        ("{0.5, 'X'; 0.5, 'X'}", "MATLAB"),
        ("% delays\ntau = [0.25 0.5 0.25];", "MATLAB"),
    ],
)
def test_a_list_is_refused_by_its_name(cli, text, language):
    assert cli("order", written(text, "a.txt")).is_one_error(language, "Save it with")


def test_the_digits_that_numpy_adds_are_not_counted():
    times = np.round(np.sin(np.pi * np.arange(1, 5) / 10) ** 2, 4)
    np.savetxt(text := io.StringIO(), np.c_[times, np.zeros(4)], header="time phase")
    sequence = qddsym.load(written(text.getvalue()), duration=1, exact=True)
    assert sequence.rounding == pytest.approx(4e-4) and qddsym.refine(sequence, 4, noise="Z").status == "proved"

"""The exact orders of QDD, each with its witness in closed form."""

from ..lemmas.nested.witnesses import WITNESS_STATEMENTS, WITNESSES
from ..support.latex import box
from ..support.panels import Cell, Panel, formula, words
from ..support.tasks import Watch
from .document import Table
from .paper_tables import require_proved

_NOTATION = formula(
    "k = N1+1, M = N2+1, δ = π/M, φ_j = (j-1/2)δ for j = 1…M, σ = sin(δ/2), μ(N) = (-1/4)^N/N!, and "
    "c_q = (-1)^q C(k, k/2+q)/2^k for |q| ≤ k/2. The inner modulation on [−1, 1] is f",
    r"k = N_1+1$, $M = N_2+1$, $\delta = \pi/M$, $\varphi_j = (j-\frac12)\delta$ for $j = 1, \dots, M$, "
    r"$\sigma = \sin(\delta/2)$, $\mu(N) = (-1/4)^N/N!$, and $c_q = (-1)^q \binom{k}{k/2+q} 2^{-k}$ for $|q| \le k/2$. "
    r"The inner modulation on $[-1, 1]$ is $f",
)


def witness_table(top: int, watch: Watch) -> Table:
    for statement in WITNESS_STATEMENTS:
        require_proved(statement, top, watch)
    rows = [list(map(words, ("error", "for", "order", "witness", "its coefficient")))]
    for each in WITNESSES:
        condition = Cell(each.condition, box(words(each.condition).latex, 9))
        order, word = formula(each.order.text, each.order.latex), formula(each.word_text, each.word_latex)
        rows.append([words(each.error), condition, order, word, formula(each.form, each.latex)])
    before = words("The exact orders of QDD. Here ")
    after = words(f". Each row is checked exactly for N1, N2 ≤ {top}.")
    caption = Cell(before.text + _NOTATION.text + after.text, before.latex + _NOTATION.latex + after.latex)
    panel = Panel(caption, rows, columns="cllll")
    keys = ("error", "condition", "order", "witness", "coefficient")
    return Table("witnesses", [dict(zip(keys, row)) for row in panel.texts()[1:]], [panel])

"""One table of what survives in the average Hamiltonians of several sequences."""

from ..averaging.results import AverageHamiltonian, product_text
from ..averaging.typesetting import Latex
from ..sequences.specs import printed_name
from ..support.latex import box
from ..support.panels import Cell, Panel, words
from .document import Table

_DEGREES_IN_A_PANEL = 5


def _survivors(result: AverageHamiltonian, degree: int) -> list[tuple[str, Cell]]:
    """Each with its name in the data. They are products of symbols with spins, and otherwise the errors' Paulis."""
    if not result.spins:
        own = result.sequence.qubits
        paulis = sorted({term.pauli for term in result.terms if term.degree == degree and term.pauli[:own].strip("I")})
        return [(pauli, words(pauli)) for pauli in paulis]
    found = []
    for part in result.parts:
        if part.degree == degree and part.status != "vanishes":
            mark = "?" if part.status == "undecided" else ""
            cell = Cell(product_text(part) + mark, f"${product_text(part, Latex())}${mark}")
            found.append((part.product + mark, cell))
    return found


def _listed(cells: list[Cell]) -> Cell:
    if not cells:
        return words("none")
    code = ", ".join(cell.latex for cell in cells)
    return Cell(", ".join(cell.text for cell in cells), box(code, 9) if len(cells) > 3 else code)


def _caption(results: list[AverageHamiltonian]) -> str:
    first = results[0]
    listed = "products of symbols" if first.spins else "errors"
    sentences = [
        f"The {listed} that survive in the average Hamiltonian, with {first.setting}. All others are proved to vanish.",
        "A question mark stands for undecided." * (not all(each.decided for each in results)),
    ]
    for each in results:
        remarks = [*each.remarks, *([str(each.sequence.timing)] if each.sequence.timing else []), *each.sequence.notes]
        sentences += (
            remark if all(remark in own.remarks for own in results) else f"{each.sequence.name}: {remark}"
            for remark in remarks
        )
    return " ".join(dict.fromkeys(filter(None, sentences)))


def survivors_table(results: list[AverageHamiltonian]) -> Table:
    """The results go to one degree."""
    degrees = range(1, results[0].degree + 1)
    found = [{degree: _survivors(result, degree) for degree in degrees} for result in results]
    rows = [
        {"sequence": result.sequence.name} | {f"degree_{n}": " ".join(name for name, _ in own[n]) for n in degrees}
        for result, own in zip(results, found)
    ]
    panels = []
    for start in range(0, len(degrees), _DEGREES_IN_A_PANEL):
        shown = degrees[start : start + _DEGREES_IN_A_PANEL]
        header = [words("sequence"), *(words(f"degree {n}") for n in shown)]
        body = [
            [printed_name(result.sequence.name), *(_listed([cell for _, cell in own[n]]) for n in shown)]
            for result, own in zip(results, found)
        ]
        panels.append(Panel(_caption(results), [header, *body]))
    return Table("survivors", rows, panels, names=[printed_name(each.sequence.name) for each in results])

"""A sequence's first non-zero coefficients, in closed form."""

from collections.abc import Iterator
from itertools import chain, combinations, islice, product

from ..certify.prover import prove_orders
from ..certify.witness.finder import PRIME_BITS
from ..coefficients.coefficient import Coefficient, coefficient_of, symbol_latex
from ..coefficients.values import residue
from ..pauli import Noise, Word, parse_pauli, parse_word, word_text
from ..pauli import product as word_type
from ..sequences.sequence import Sequence
from ..sequences.specs import printed_name
from ..support import latex
from ..support.panels import Cell, Panel, words
from ..support.tasks import Watch
from .document import Table

_MOST_TRIED = 256
_LONGEST_IN_A_CELL = 200
_ROWS_IN_A_PANEL = 24


def _plainest_first(noise: Noise, error: int, length: int) -> Iterator[Word]:
    """The words of one type and degree, those with fewer non-identity letters first."""
    for count in range(1, length + 1):
        heads = product(noise.letters[1:], repeat=count - 1)
        fillings = [(*head, last) for head in heads if (last := error ^ word_type(head)) in noise.letters[1:]]
        for places, letters in product(combinations(range(length), count), fillings):
            chosen = dict(zip(places, letters))
            yield tuple(chosen.get(place, 0) for place in range(length))


def _nonzero(sequence: Sequence, noise: Noise, error: int, witness: Word, most: int, watch: Watch) -> list[Coefficient]:
    embedding, found = next(sequence.embeddings(PRIME_BITS)), {}
    for word in chain(islice(_plainest_first(noise, error, len(witness)), _MOST_TRIED), [witness]):
        watch.report("Computing closed forms")
        if word not in found and (word == witness or residue(sequence, word, embedding)):
            found[word] = coefficient_of(sequence, word_text(word, sequence.qubits))
            if len(found) == most:
                break
    return list(found.values())


def _word(word: str) -> Cell:
    letters = "\\allowbreak ".join(rf"\mathrm{{{sign}}}" if sign.isupper() else sign for sign in word)
    return Cell(word, latex.box(f"${letters}$", 9) if len(word) > 9 else f"${letters}$")


def leading_table(sequence: Sequence, noise: Noise, most: int, watch: Watch) -> Table:
    orders = prove_orders(sequence, noise, progress=watch.report)
    body: list[list[str | Cell]] = []
    rows, afterword = [], []
    for error, entry in orders.items():
        witness = parse_word(str(entry.witness), sequence.qubits)
        for each in _nonzero(sequence, noise, parse_pauli(error), witness, most, watch):
            value, code = each.decimal(6), latex.breakable(each.latex())
            rows.append({"error": error, "order": entry.order, "word": each.word, "value": value, "exact": each.exact})
            form = Cell(each.exact, latex.box(f"${code}$", 24) if latex.points(code) > 240 else f"${code}$")
            if len(code) > _LONGEST_IN_A_CELL:  # A table cannot break across pages, but a paragraph can.
                afterword.append(rf"{{\raggedright\noindent ${symbol_latex(each.word)} = {code}$\par}}\medskip")
                form = Cell(each.exact, "in the text")
            body.append([words(error), words(entry.order), _word(each.word), value, form])
    about = f"Non-zero coefficients of {sequence.name} just past each proved order: up to {most} of each type."
    phases = "The phases of the Paulis' products are left out. For the error as an operator, use magnus."
    caption = " ".join([about, phases, *orders.conditions()])
    header = list(map(words, ("error", "order", "word", "value", "closed form")))
    parts = (body[start : start + _ROWS_IN_A_PANEL] for start in range(0, len(body), _ROWS_IN_A_PANEL))
    panels = [Panel(caption, [header, *part], columns="cclll") for part in parts]
    return Table("leading", rows, panels, afterword, [printed_name(sequence.name)])

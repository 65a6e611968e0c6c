from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from .. import api
from ..coefficients.coefficient import DEFAULT_DIGITS, Coefficient, symbol_latex
from ..coefficients.symbolic import meaning_of_symbols, polynomial_latex
from ..formats.options import Reading
from ..sequences.symbolic import SymbolicSequence
from ..support.display import json_text
from ..support.errors import InputError
from ..support.limits import digit_count
from .options import Format, Json, Output, Source, Standalone, document_format, read_with_symbols, reads_files
from .output import DONE, deliver, deliver_result, note


def _text(result: Coefficient, polynomial: object, digits: int) -> str:
    name = f"a_{result.word}"
    lines = [f"= {result.exact}"] if polynomial is None else [f"= {polynomial}", f"= {result.exact}"]
    if result:
        lines.append(f"≈ {result.decimal(digits)}")
    return f"{name} " + f"\n{' ' * len(name)} ".join(lines)


@reads_files
def coeff(
    source: Source,
    word: Annotated[
        str,
        Argument(
            metavar="WORD",
            help="The Paulis of a Dyson term, latest first, with 0 for the bath alone: x0y, or XI.II.IZ.",
        ),
    ],
    reading: Reading,
    digits: Annotated[int, Option(metavar="D", help="The number of correct digits.")] = DEFAULT_DIGITS,
    latex: Annotated[bool, Option("--latex", help="Print the bare formula in LaTeX.")] = False,
    symbolic: Annotated[bool, Option("--symbolic", help="Give the polynomial in the lengths, by layer.")] = False,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Compute one Dyson coefficient in closed form.

    \b
    Examples:
      qddsym coeff qdd:1,4 x0y0 --digits 30
      qddsym coeff qdd:1,1 x0 --symbolic --latex
    """
    digit_count(digits)
    chosen = document_format(format, as_json, standalone, output, source, reading.device)
    sequence = read_with_symbols(source, reading)
    if symbolic and isinstance(sequence, SymbolicSequence):
        raise InputError("With --symbols the answer is in those symbols already. Leave --symbolic out.")
    if symbolic and chosen not in ("text", "json"):
        raise InputError("The polynomial of --symbolic comes as text, with --json, or with --latex.")
    if isinstance(sequence, SymbolicSequence):
        in_symbols = api.coefficient(sequence, word)
        if latex and chosen == "text":
            deliver(f"{symbol_latex(in_symbols.word)} = {in_symbols.latex()}\n", output)
        else:
            deliver_result(in_symbols, chosen, standalone, output)
        return DONE
    polynomial = api.polynomial(sequence, word) if symbolic else None
    result = replace(api.coefficient(sequence, word), digits=digits)
    if symbolic and (meaning := meaning_of_symbols(result.sequence)):
        note(meaning)
    timing = "".join(f"{'% ' * latex}{line}\n" for line in (sequence.timing.lines() if sequence.timing else ()))
    if chosen == "json":
        forms = {"symbolic": str(polynomial), "symbolic_latex": polynomial_latex(polynomial)} if symbolic else {}
        deliver(json_text(result.to_json(digits) | forms), output)
    elif chosen != "text":
        deliver_result(result, chosen, standalone, output)
    elif latex:
        code = polynomial_latex(polynomial) if symbolic else result.latex()
        deliver(f"{symbol_latex(result.word)} = {code}\n{timing}", output)
    else:
        deliver(f"{_text(result, polynomial, digits)}\n{timing}", output)
    return DONE

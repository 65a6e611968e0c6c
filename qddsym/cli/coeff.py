from typing import Annotated

from typer import Argument, Option

from .. import api
from ..coefficients.coefficient import DEFAULT_DIGITS, symbol_latex
from ..coefficients.symbolic import polynomial_latex
from ..formats.options import Reading
from ..support.limits import digit_count
from .options import Json, Source, read, reads_files
from .output import DONE, print_json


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
    latex: Annotated[bool, Option("--latex", help="Print LaTeX.")] = False,
    symbolic: Annotated[bool, Option("--symbolic", help="Give the polynomial in the interval lengths.")] = False,
    as_json: Json = False,
) -> int:
    """Compute one Dyson coefficient in closed form.

    \b
    Examples:
      qddsym coeff qdd:1,4 x0y0 --digits 30
      qddsym coeff qdd:1,1 x0 --symbolic --latex
    """
    digit_count(digits)
    sequence = read(source, reading)
    polynomial = api.polynomial(sequence, word) if symbolic else None
    result = api.coefficient(sequence, word)
    if as_json:
        forms = {"symbolic": str(polynomial), "symbolic_latex": polynomial_latex(polynomial)} if symbolic else {}
        print_json(result.to_json(digits) | forms)
        return DONE
    if latex:
        print(f"{symbol_latex(result.word)} = {polynomial_latex(polynomial) if symbolic else result.latex()}")
    else:
        name = f"a_{result.word}"
        lines = [f"= {polynomial}", f"= {result.exact}"] if symbolic else [f"= {result.exact}"]
        if result:
            lines.append(f"≈ {result.decimal(digits)}")
        print(name, f"\n{' ' * len(name)} ".join(lines))
    if sequence.timing:
        print(f"{'% ' * latex}{sequence.timing}")
    return DONE

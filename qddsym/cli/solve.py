from typing import Annotated

from typer import Argument, Option

from .. import api
from ..api.solving import DEFAULT_BUDGET
from ..formats.options import Reading
from .options import (
    Certificate,
    Format,
    Json,
    Letters,
    Output,
    Standalone,
    Weak,
    check_output,
    document_format,
    read_with_symbols,
    reads_files,
    require_distinct,
)
from .output import DONE, UNDECIDED, deliver_certificate, deliver_result, note, progress_bar


@reads_files
def solve(
    source: Annotated[str, Argument(metavar="FILE", help="A table whose delays or times hold the --symbols.")],
    reading: Reading,
    order: Annotated[str, Option(metavar="ORDERS", help="The least order of every type, or of some: X=2,Z=3.")],
    noise: Letters = None,
    weak_coupling: Weak = False,
    budget: Annotated[
        float, Option(metavar="SECONDS", help="Stop after this time, and give the conditions.")
    ] = DEFAULT_BUDGET,
    certificate: Certificate = None,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Solve exactly for the symbols in a sequence's lengths.

    It finds every choice for which the lengths are positive and the orders are reached.

    The folder examples/ is in the source distribution. Its free.csv has the header delay,pulse and the rows
    a,X and 1/2-a,X and 1/2-a,X and a,I.

    \b
    Examples:
      qddsym solve examples/free.csv --symbols a --order 3 --noise Z
    """
    require_distinct({"--certificate": certificate, "--output": output})
    chosen = document_format(format, as_json, standalone, output, source)
    check_output(certificate, source)
    sequence = read_with_symbols(source, reading)
    with progress_bar() as progress:
        result = api.solve(sequence, order, noise=noise, weak_coupling=weak_coupling, budget=budget, progress=progress)
    first = next(iter(result.solutions), result.example)
    if first is None or deliver_certificate(first.orders, certificate):
        deliver_result(result, chosen, standalone, output)
    if certificate is not None and len(result.solutions) != 1:
        note("No certificate is written." if first is None else "The certificate is for the first solution shown.")
    return UNDECIDED if result.status == "undecided" else DONE

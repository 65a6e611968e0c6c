import sys
from typing import Annotated, Any

from typer import Argument, Option

from .. import api
from ..api import SequenceLike, SymbolicSequence
from ..formats.options import Reading
from .options import (
    Format,
    Hamiltonian,
    Json,
    Letters,
    Operators,
    Output,
    Standalone,
    document_format,
    read_with_symbols,
    reads_files,
)
from .output import DONE, UNDECIDED, deliver_result, deliver_text, progress_bar


@reads_files
def magnus(
    sources: Annotated[
        list[str], Argument(metavar="SEQ...", help="A sequence's name or file. Several give a table of what survives.")
    ],
    reading: Reading,
    degree: Annotated[
        int | None, Option(metavar="N", help="Give every term up to this degree.  [default: that of the first error]")
    ] = None,
    hamiltonian: Hamiltonian = None,
    operators: Operators = None,
    noise: Letters = None,
    spins: Annotated[
        str | None, Option(metavar="N|any", help="Sum the Hamiltonian over the spins and pairs. Each pulse turns all.")
    ] = None,
    shape: Annotated[
        str | None, Option(metavar="instant|square", help="The shape of the pulses.  [default: instant]")
    ] = None,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Derive the average Hamiltonian exactly: the error as an operator.

    U(T) = P exp(-iT H), where P is the product of the pulses and H = H_1 + T H_2 + T^2 H_3 + ...

    \b
    Examples:
      qddsym magnus xy4
      qddsym magnus xy8 --format latex
      qddsym magnus cpmg:2 --degree 5 --hamiltonian "w*IZ + A*ZZ + B*ZX"
      qddsym magnus cpmg:2 --hamiltonian "H + Z/2 + X*V" --operators H,V
      qddsym magnus wahuha mrev8 --degree 3 --spins any --hamiltonian dipolar+offset
    """
    chosen = document_format(format, as_json, standalone, output, *sources, reading.device)
    sequences: list[SequenceLike | SymbolicSequence] = [read_with_symbols(source, reading) for source in sources]
    options: Any = {"hamiltonian": hamiltonian, "operators": operators, "noise": noise, "spins": spins, "shape": shape}
    if len(sequences) > 1:
        with progress_bar() as progress:
            table = api.magnus(sequences, degree, progress=progress, **options)
        deliver_result(table, chosen, standalone, output)
        return UNDECIDED if any("?" in row[key] for row in table.rows for key in row if key != "sequence") else DONE
    with progress_bar() as progress:
        result = api.magnus(sequences[0], degree, progress=progress, **options)
    if chosen == "text" and output is None and sys.stdout.isatty():
        deliver_text(f"{result!r}\n", output)
    else:
        deliver_result(result, chosen, standalone, output)
    return DONE if result.decided else UNDECIDED

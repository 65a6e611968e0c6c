from dataclasses import replace
from typing import Annotated, Literal, cast

from typer import Option

from .. import api
from ..formats.options import Reading
from .options import Grid, Json, Output, Source, check_output, chosen_format, read, reads_files
from .output import DONE, STANDARD_OUTPUT, note


@reads_files
def export(
    source: Source,
    reading: Reading,
    output: Output = None,
    format: Annotated[
        str | None, Option(metavar="csv|json|qasm", help="By default, the ending of the output file, or csv.")
    ] = None,
    digits: Annotated[int | None, Option(metavar="D", help="Write decimals, not exact expressions.")] = None,
    grid: Grid = None,
    as_json: Json = False,
) -> int:
    """Write a sequence as a table, JSON or OpenQASM 3.

    --duration sets the total time. A warning says if rounding has changed the orders.

    \b
    Examples:
      qddsym export qdd:2,2
      qddsym export udd:4 --duration 2us --grid 4ns --output udd.qasm
    """
    check_output(output, source, reading.device)
    output = None if output == STANDARD_OUTPUT else output
    sequence = read(source, replace(reading, rescales=True))
    if sequence.timing:
        note(str(sequence.timing))
    name = cast(Literal["csv", "json", "qasm"] | None, chosen_format(format, as_json))  # export checks it.
    text = api.export(sequence, output, format=name, digits=digits, duration=reading.duration, grid=grid)
    if output is None:
        print(text, end="")
    return DONE

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from .. import api
from ..formats.options import Reading
from ..support.errors import InputError
from .options import Certificate, Json, Letters, Source, Weak, check_output, read, reads_files, require_distinct
from .output import DONE, REFUTED, UNDECIDED, deliver, note, progress_bar, show_with_certificate

if TYPE_CHECKING:
    from ..refinement.results import Refinement


SequenceFile = Annotated[
    str | None, Option("--output", "-o", metavar="FILE", help="Write the sequence to this .csv or .json file.")
]


def sequence_format(output: str | None) -> Literal["csv", "json"]:
    ending = "csv" if output is None else Path(output).suffix[1:].lower()
    if ending not in ("csv", "json"):
        raise InputError("--output writes a .csv or a .json file. From there, export gives the other formats.")
    return "csv" if ending == "csv" else "json"


def write_sequence(result: "Refinement", output: str) -> None:
    from ..formats.exporting import export_text

    if result.sequence is None:
        note("These lengths have no closed form here, so the file has decimals. Its own orders are lower.")
    sequence, digits = (result.sequence, None) if result.sequence else (result.rounded_sequence(), result.digits)
    deliver(export_text(sequence, sequence_format(output), digits, None, None)[0], output)


@reads_files
def refine(
    source: Source,
    reading: Reading,
    order: Annotated[
        str | None,
        Option(
            metavar="ORDERS", help="The least orders: X=3,Z=7, or one number.  [default: the highest that seem near]"
        ),
    ] = None,
    within: Annotated[
        float | None,
        Option(metavar="FRACTION", help="How far each length may move.  [default: 1e-6, or the file's rounding]"),
    ] = None,
    noise: Letters = None,
    weak_coupling: Weak = False,
    digits: Annotated[int, Option(metavar="N", help="The decimal places of the lengths.")] = 30,
    output: SequenceFile = None,
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Prove that an exact sequence lies near a rounded one.

    Exit status: 0 it is proved to exist, 1 it is proved not to, 3 undecided.

    \b
    Example:
      qddsym export short:3 --digits 9 --output times.csv
      qddsym refine times.csv --certificate exists.json
    """
    require_distinct({"--output": output, "--certificate": certificate})
    sequence_format(output)
    for path in (output, certificate):
        check_output(path, source, reading.device)
    sequence = read(source, replace(reading, exact=True))
    with progress_bar() as progress:
        result = api.refine(
            sequence, order, within=within, noise=noise, weak_coupling=weak_coupling, digits=digits, progress=progress
        )
    proved = result.status == "proved"
    if proved and output is not None:
        write_sequence(result, output)
    show_with_certificate(result, certificate if proved else None, as_json)
    if not proved and (output or certificate):
        note("No file is written.")
    return DONE if proved else REFUTED if result.status == "refuted" else UNDECIDED

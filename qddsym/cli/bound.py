from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from .. import api
from ..api.types import Shape
from ..formats.options import Reading
from .options import (
    BathNorm,
    Coupling,
    Format,
    Grid,
    Json,
    Letters,
    Output,
    Standalone,
    document_format,
    read,
    reads_files,
)
from .output import DONE, deliver_result, progress_bar


@reads_files
def bound(
    sources: Annotated[list[str], Argument(metavar="SEQ...", help="Specs such as qdd:4,4, or sequence files.")],
    reading: Reading,
    coupling: Coupling,
    bath_norm: BathNorm,
    grid: Grid = None,
    noise: Letters = None,
    against: Annotated[str | None, Option(hidden=True)] = None,
    shape: Annotated[Shape | None, Option(parser=str, hidden=True)] = None,
    budget: Annotated[
        float | None, Option(metavar="SECONDS", help="The time for each sequence. More can narrow the enclosure.")
    ] = None,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Prove how large the error can be, for any bath.

    For each error type it gives a bound that no bath exceeds, and the error that one bath reaches. A plain number is in
    radians per unit of the duration, which is 1 by default. A frequency is multiplied by 2π. Pulses are ideal.

    \b
    Examples:
      qddsym bound qdd:4,4 --coupling 0.1 --bath-norm 0.1
      qddsym bound xy8 qdd:2,2 --duration 2us --grid 4ns --coupling 2kHz --bath-norm 10kHz
    """
    chosen = document_format(format, as_json, standalone, output, *sources, reading.device)
    sequences: list[api.SequenceLike] = [read(source, replace(reading, rescales=True)) for source in sources]
    with progress_bar() as progress:
        results = api.bound(
            sequences,
            coupling=coupling,
            bath_norm=bath_norm,
            duration=reading.duration,
            grid=grid,
            noise=noise,
            against=against,
            shape=shape,
            budget=budget,
            progress=progress,
        )
    deliver_result(results if len(sources) > 1 else results[0], chosen, standalone, output)
    return DONE

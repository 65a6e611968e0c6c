from dataclasses import replace
from typing import Annotated

from typer import Option

from .. import api
from ..formats.options import Reading
from .options import (
    Against,
    Force,
    Format,
    Grid,
    Json,
    Letters,
    MaxLength,
    Output,
    Shape,
    Source,
    Standalone,
    Threshold,
    Weak,
    document_format,
    read,
    reads_files,
)
from .output import DONE, deliver_result, progress_bar


@reads_files
def residuals(
    source: Source,
    reading: Reading,
    noise: Letters = None,
    against: Against = None,
    shape: Shape = None,
    weak_coupling: Weak = False,
    max_length: MaxLength = None,
    threshold: Threshold = 1e-12,
    digits: Annotated[int, Option(metavar="D", help="The number of correct digits.")] = 6,
    grid: Grid = None,
    force: Force = False,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Show how large the surviving coefficients are.

    For each error type and degree: the root sum of squares of the coefficients, and the largest word.

    \b
    Examples:
      qddsym residuals xy8 --format latex
      qddsym residuals kdd --against flip
      qddsym residuals udd:8 --noise Z --grid 4ns --duration 2us
    """
    chosen = document_format(format, as_json, standalone, output, source, reading.device)
    sequence = read(source, replace(reading, rescales=grid is not None))
    with progress_bar() as progress:
        result = api.residuals(
            sequence,
            noise=noise,
            against=against,
            shape=shape,
            weak_coupling=weak_coupling,
            max_length=max_length,
            threshold=threshold,
            digits=digits,
            grid=grid,
            duration=reading.duration,
            force=force,
            progress=progress,
        )
    deliver_result(result, chosen, standalone, output)
    return DONE

from typing import Annotated

from typer import Argument, Option

from .. import api
from ..formats.loading import Reading
from .options import Format, Json, Letters, Output, Standalone, document_format, read, reads_files
from .output import DONE, REFUTED, complain, deliver, progress_bar


@reads_files
def table(
    name: Annotated[str, Argument(metavar="NAME", help="1 to 6 (or I to VI), orders, or leading.")],
    reading: Reading,
    source: Annotated[str | None, Argument(metavar="SEQ", help="For leading: a spec or a sequence file.")] = None,
    top: Annotated[
        int | None, Option("--max", metavar="N", help="The end of the range; for leading, the words of each type.")
    ] = None,
    noise: Letters = None,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Compute a table for a paper.

    1 to 6 are the tables of Kuo and Lidar; orders is the N1 x N2 grid of QDD; leading has a sequence's first
    non-zero coefficients.

    \b
    Examples:
      qddsym table orders --max 8
      qddsym table leading qdd:2,3 --format latex --standalone --output leading.tex
    """
    from ..report.paper_tables import Refuted

    chosen = document_format(format, as_json, standalone, output, source)
    sequence = None if source is None else read(source, reading)
    try:
        with progress_bar() as progress:
            result = api.table(name, sequence, max=top, noise=noise, progress=progress)
    except Refuted as error:
        complain(f"Refuted: {error}.")
        return REFUTED
    deliver(result.render(chosen, standalone), output)
    return DONE

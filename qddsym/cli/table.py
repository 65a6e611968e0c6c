from typing import Annotated

from typer import Argument, Option

from .. import api
from ..formats.options import Reading
from .options import Against, Format, Json, Letters, Output, Shape, Standalone, document_format, read, reads_files
from .output import DONE, REFUTED, complain, deliver, progress_bar


@reads_files
def table(
    name: Annotated[
        str, Argument(metavar="NAME", help="1 to 6 (or I to VI), orders, witnesses, short, leading, or robustness.")
    ],
    reading: Reading,
    sources: Annotated[
        list[str] | None, Argument(metavar="SEQ...", help="For leading and robustness: specs or files.")
    ] = None,
    top: Annotated[
        int | None, Option("--max", metavar="N", help="The end of the range; for leading, the words of each type.")
    ] = None,
    noise: Letters = None,
    against: Against = None,
    shape: Shape = None,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Compute a table for a paper.

    1 to 6 are the tables of Kuo and Lidar; orders is the N1 x N2 grid of QDD, and witnesses shows why it is exact;
    short compares the short sequences with QDD; leading has a sequence's first non-zero coefficients;
    robustness compares sequences under pulse errors.

    \b
    Examples:
      qddsym table robustness xy4 xy8 kdd
      qddsym table orders --max 8
      qddsym table leading qdd:2,3 --format latex --standalone --output leading.tex
    """
    from ..report.paper_tables import Refuted

    chosen = document_format(format, as_json, standalone, output, reading.device, *sources or ())
    sequences = [read(source, reading) for source in sources] if sources else None
    width = None if sources else reading.pulse_width
    try:
        with progress_bar() as progress:
            result = api.table(
                name,
                sequences,
                max=top,
                noise=noise,
                against=against,
                shape=shape,
                pulse_width=width,
                progress=progress,
            )
    except Refuted as error:
        complain(f"Refuted: {error}.")
        return REFUTED
    deliver(result.render(chosen, standalone), output)
    return DONE

from typing import Annotated

from typer import Argument, Option

from .. import api
from ..support.display import NOTE
from ..support.errors import InputError
from .options import Format, Json, Output, PulseWidth, Standalone, document_format
from .output import DONE, REFUTED, complain, deliver, note, progress_bar

_LIMIT = "a share, as 5% or 0.05, or a total time, as 400dt or 400."


def audit(
    circuits: Annotated[list[str], Argument(metavar="CIRCUIT...", help="OpenQASM 3 or QPY files.")],
    device: Annotated[
        list[str] | None, Option(metavar="FILE", help="Gate lengths and neighbours. Give one, or one for each circuit.")
    ] = None,
    pulse_width: PulseWidth = None,
    max_z: Annotated[
        str | None, Option(metavar="LIMIT", help=f"Exit with status 1 if more Z is left: {_LIMIT}")
    ] = None,
    max_zz: Annotated[str | None, Option(metavar="LIMIT", help="The same for ZZ.")] = None,
    plot: Annotated[str | None, Option(metavar="FILE", help="Draw the timeline to a .png, .svg or .pdf file.")] = None,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Show what a circuit's decoupling leaves of static Z and ZZ terms.

    Text gives the totals and the worst windows and pairs; JSON and CSV list them all. Several circuits are compared
    side by side.

    \b
    Examples:
      qddsym export xy4 --duration 800dt --output xy4.qasm
      qddsym audit xy4.qasm --pulse-width 40dt --max-z 5%
    """
    inputs = [*circuits, *(device or ())]
    chosen = document_format(format, as_json, standalone, output, *inputs)
    if plot is not None:
        from ..report.figures import check_request

        if len(circuits) > 1:
            raise InputError("--plot draws one circuit. Run the audit on each.")
        check_request(plot, api.PAGE_INCHES, *inputs, output)
    with progress_bar() as progress:
        subject = circuits if len(circuits) > 1 else circuits[0]
        result = api.audit(subject, target=device or None, pulse_width=pulse_width, progress=progress)
        excesses = result.excesses(max_z, max_zz)
        if plot is not None:
            api.plot(result, plot)
    for line in str(result).split("\n"):
        if line.startswith(NOTE):
            note(line.removeprefix(NOTE))
    lines = result.render(chosen, standalone).splitlines(keepends=True)
    deliver("".join(line for line in lines if output is not None or not line.startswith(NOTE)), output)
    for line in excesses:
        complain(f"Over the limit: {line}")
    return REFUTED if excesses else DONE

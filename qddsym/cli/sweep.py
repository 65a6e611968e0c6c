from typing import Annotated

from typer import Argument, Option

from .. import api
from ..support.errors import InputError
from .options import (
    Against,
    Budget,
    Force,
    Jobs,
    Json,
    Letters,
    MaxOrder,
    Method,
    PulseWidth,
    Scheduler,
    Shape,
    Weak,
    workers_at,
)
from .output import DONE, STANDARD_OUTPUT, UNDECIDED, progress_bar, show


def sweep(
    family: Annotated[str, Argument(metavar="FAMILY", help="A spec with ranges, such as qdd:1-24,1-24.")],
    output: Annotated[str, Option("--output", "-o", metavar="FOLDER", help="Where the results go.")] = "qddsym-sweep",
    method: Method = "auto",
    noise: Letters = None,
    weak_coupling: Weak = False,
    against: Against = None,
    shape: Shape = None,
    pulse_width: PulseWidth = None,
    max_order: MaxOrder = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    budget: Budget = None,
    force: Force = False,
    as_json: Json = False,
) -> int:
    """Certify a family over ranges, into a folder.

    Run the same command again to resume: finished results are kept.

    \b
    Examples:
      qddsym sweep qdd:1-6,1-6 --output grid
      qddsym verify grid
    """
    if output == STANDARD_OUTPUT:
        raise InputError("A sweep needs a folder, not standard output. Add --json to print its results.")
    with workers_at(scheduler) as executor, progress_bar() as progress:
        result = api.sweep(
            family,
            output,
            method=method,
            noise=noise,
            weak_coupling=weak_coupling,
            against=against,
            shape=shape,
            pulse_width=pulse_width,
            max_order=max_order,
            budget=budget,
            force=force,
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
    show(result, as_json)
    return UNDECIDED if result.undecided else DONE

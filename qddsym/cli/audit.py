from typing import Annotated

from typer import Argument, Option

from .. import api
from ..support.display import NOTE
from .options import (
    T1,
    T2,
    DriftTime,
    FastDephasing,
    FlipError,
    Format,
    Json,
    Output,
    PulseError,
    PulseWidth,
    QubitRange,
    Standalone,
    TimeRange,
    ZRate,
    ZzRate,
    check_plot,
    document_format,
    require_distinct,
)
from .output import DONE, REFUTED, complain, deliver_result, note, progress_bar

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
    max_error: Annotated[str | None, Option(metavar="LIMIT", help="The same for the estimated infidelity.")] = None,
    z_rate: ZRate = None,
    zz_rate: ZzRate = None,
    pulse_error: PulseError = None,
    t1: T1 = None,
    t2: T2 = None,
    drift_time: DriftTime = None,
    flip_error: FlipError = None,
    fast_dephasing: FastDephasing = None,
    plot: Annotated[str | None, Option(metavar="FILE", help="Draw the timeline to a .png, .svg or .pdf file.")] = None,
    time: TimeRange = None,
    qubits: QubitRange = None,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Show how well a circuit's idle time is decoupled.

    It gives the time for which static Z and ZZ terms still act, and an estimate of the infidelity.
    Text gives the totals and the worst windows and pairs; JSON and CSV list them all. Several circuits are compared
    side by side.

    \b
    Examples:
      qddsym export xy4 --duration 800dt --output xy4.qasm
      qddsym audit xy4.qasm --pulse-width 40dt --max-z 5%
    """
    inputs = [*circuits, *(device or ())]
    chosen = document_format(format, as_json, standalone, output, *inputs)
    require_distinct({"--output": output, "--plot": plot})
    check_plot(plot, time, qubits, *inputs)
    with progress_bar() as progress:
        subject: str | list[str] = circuits if len(circuits) > 1 else circuits[0]
        result = api.audit(
            subject,
            target=device or None,
            pulse_width=pulse_width,
            z_rate=z_rate,
            zz_rate=zz_rate,
            pulse_error=pulse_error,
            t1=t1,
            t2=t2,
            drift_time=drift_time,
            flip_error=flip_error,
            fast_dephasing=fast_dephasing,
            progress=progress,
        )
        excesses = result.excesses(max_z, max_zz, max_error)
    for line in str(result).split("\n"):
        if line.startswith(NOTE):
            note(line.removeprefix(NOTE))
    deliver_result(result, chosen, standalone, output)
    for line in excesses:
        complain(f"Over the limit: {line}")
    if plot is not None:  # Last, so that a plot that cannot be drawn loses nothing else.
        api.plot(result, plot, time=time, qubits=qubits)
    return REFUTED if excesses else DONE

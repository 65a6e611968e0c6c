from typing import Annotated

from typer import Argument, Option

from .. import api
from ..support.errors import InputError
from .options import (
    T1,
    T2,
    DriftTime,
    FastDephasing,
    FlipError,
    Json,
    PulseError,
    QubitRange,
    TimeRange,
    ZRate,
    ZzRate,
    check_plot,
    require_distinct,
)
from .output import DONE, STANDARD_OUTPUT, deliver, note, progress_bar, show


def decouple(
    circuit: Annotated[str, Argument(metavar="CIRCUIT", help="An OpenQASM 3 or QPY file.")],
    device: Annotated[str | None, Option(metavar="FILE", help="Gate lengths, neighbours and the clock.")] = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write the new circuit here; - is standard output.")
    ] = None,
    z_rate: ZRate = None,
    zz_rate: ZzRate = None,
    pulse_error: PulseError = None,
    t1: T1 = None,
    t2: T2 = None,
    drift_time: DriftTime = None,
    flip_error: FlipError = None,
    fast_dephasing: FastDephasing = None,
    max_gap: Annotated[
        str | None, Option(metavar="TIME", help="The longest free time, such as 2us, for noise that drifts.")
    ] = None,
    stretch: Annotated[
        bool, Option("--stretch", help="Also decouple the waits for branches, if the device takes stretches.")
    ] = False,
    only: Annotated[
        str | None, Option(metavar="QUBITS", help="The qubits that may get pulses, such as 0-5,12.  [default: all]")
    ] = None,
    plot: Annotated[
        str | None, Option(metavar="FILE", help="Draw both timelines to a .png, .svg or .pdf file.")
    ] = None,
    time: TimeRange = None,
    qubits: QubitRange = None,
    as_json: Json = False,
) -> int:
    """Put pulses into a circuit's idle time.

    They are placed so as to make the estimated infidelity small. No gate moves, and the result is checked exactly.
    Without --output, it only reports. A delay that is marked @qddsym.keep is left alone.

    The example's files are in the folder examples/ of the source distribution. They are not installed.

    \b
    Example:
      qddsym decouple examples/none.qasm --device examples/device.json --output better.qasm
    """
    require_distinct({"--output": output, "--plot": plot})
    check_plot(plot, time, qubits, circuit, device)
    with progress_bar() as progress:
        result = api.decouple(
            circuit,
            None if output == STANDARD_OUTPUT else output,
            target=device,
            z_rate=z_rate,
            zz_rate=zz_rate,
            pulse_error=pulse_error,
            t1=t1,
            t2=t2,
            drift_time=drift_time,
            flip_error=flip_error,
            fast_dephasing=fast_dephasing,
            max_gap=max_gap,
            stretch=stretch,
            only=only,
            progress=progress,
        )
        _ = result.before.windows, result.after.windows  # While progress is shown.
    for line in result.notes:
        note(line)
    if output != STANDARD_OUTPUT:
        show(result, as_json)
    elif isinstance(result.circuit, str):
        deliver(result.circuit, output)
    else:
        raise InputError("QPY is not text. Give --output a file name.")
    if plot is not None:
        api.plot(result, plot, time=time, qubits=qubits)
    return DONE

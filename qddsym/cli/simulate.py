from typing import Annotated

from typer import Option

from .. import api
from ..formats.options import Reading
from .options import (
    Against,
    Bath,
    Couplings,
    Format,
    Json,
    Letters,
    Output,
    Seed,
    Shape,
    Source,
    Standalone,
    TMax,
    TMin,
    document_format,
    read,
    reads_files,
)
from .output import DONE, deliver_result, progress_bar


@reads_files
def simulate(
    source: Source,
    reading: Reading,
    noise: Letters = None,
    against: Against = None,
    shape: Shape = None,
    bath: Bath = None,
    couplings: Couplings = None,
    t_min: TMin = None,
    t_max: TMax = None,
    points: Annotated[int, Option(metavar="N", help="The number of values of T.")] = 5,
    seed: Seed = None,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Compare simulated error slopes with the proved orders.

    The qubits evolve with a seeded random bath under the real pulses. An error of order N falls as T^(N+1).

    \b
    Examples:
      qddsym simulate qdd:3,10
      qddsym simulate ur:8 --against flip,detuning --shape square
      qddsym simulate xy4 --bath 8 --couplings 0.1 --t-min 1e-4 --t-max 1e-2 --seed 7
    """
    chosen = document_format(format, as_json, standalone, output, source, reading.device)
    sequence = read(source, reading)
    with progress_bar() as progress:
        result = api.simulate(
            sequence,
            noise=noise,
            against=against,
            shape=shape,
            bath=bath,
            couplings=1 if couplings is None else couplings,
            t_min=t_min,
            t_max=t_max,
            points=points,
            seed=seed or 0,
            progress=progress,
        )
    deliver_result(result, chosen, standalone, output)
    return DONE

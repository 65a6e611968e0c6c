from typing import Annotated

from typer import Option

from .. import api
from ..certify.results import parse_request, shortfalls
from ..formats.loading import Reading
from ..pauli import Noise
from ..support.storage import check_writable
from ..support.workers import dask_workers
from .options import Budget, Certificate, Force, Json, Letters, Method, Scheduler, Source, Weak, read, reads_files
from .output import DONE, REFUTED, UNDECIDED, complain, note, progress_bar, show


@reads_files
def order(
    source: Source,
    reading: Reading,
    method: Method = "auto",
    noise: Letters = None,
    weak_coupling: Weak = False,
    expect: Annotated[
        str | None, Option(metavar="ORDERS", help="Exit with status 1 unless the orders are at least these: X=3,Z=7.")
    ] = None,
    certificate: Certificate = None,
    budget: Budget = None,
    force: Force = False,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Prove the order of each error type.

    Specs: udd:4, qdd:3,8, nudd:2,2,2,2, nested:Z3,X4, cdd:3, cpmg:4, xy4, xy8, walsh:5, slots:XYXY.

    \b
    Examples:
      qddsym order qdd:3,8 --certificate qdd.json
      qddsym order udd:5 --noise Z --expect Z=5
    """
    sequence = read(source, reading)
    wanted = {} if expect is None else parse_request(expect, Noise.parse(noise, sequence.qubits), weak_coupling)
    if certificate is not None:
        check_writable(certificate, spare=source)
    with dask_workers(scheduler) as executor, progress_bar() as progress:
        result = api.orders(
            sequence,
            method=method,
            noise=noise,
            weak_coupling=weak_coupling,
            budget=budget,
            force=force,
            executor=executor,
            progress=progress,
        )
    show(result, as_json)
    if not result.proved:
        advice = "Raise --budget" if budget is not None else "Use --method auto"
        note(f"{advice} to close the gap." + " No certificate is written." * (certificate is not None))
    elif certificate is not None:
        result.save_certificate(certificate)
    for line in (refuted := shortfalls(result, wanted)):
        complain(f"Refuted: {line}")
    return REFUTED if refuted else DONE if result.proved else UNDECIDED

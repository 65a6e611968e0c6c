from typing import Annotated

from typer import Option

from .. import api
from .options import Certificate, Json, Letters, check_output
from .output import DONE, UNDECIDED, progress_bar, show_with_certificate


def design(
    order: Annotated[
        str | None, Option(metavar="ORDERS", help="The least orders: X=3,Y=3,Z=7, or one number for every type.")
    ] = None,
    noise: Letters = None,
    qubits: Annotated[int | None, Option(metavar="N", help="By default, as many as the Paulis named have.")] = None,
    max_pulses: Annotated[int | None, Option(metavar="N", help="The pulse budget.")] = None,
    min_interval: Annotated[
        str | None, Option(metavar="TIME", help="The shortest interval allowed, as a fraction or with --duration.")
    ] = None,
    duration: Annotated[str | None, Option(metavar="TIME", help="The total time, for --min-interval.")] = None,
    budget: Annotated[float, Option(metavar="SECONDS", help="Give the best found after this time.")] = 60,
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Find the nested Uhrig sequence with the fewest pulses.

    Without --order, find the highest order against every error that the limits allow.

    \b
    Examples:
      qddsym design --order X=3,Y=3,Z=7
      qddsym design --order 2 --noise ZI,IZ,ZZ
      qddsym design --max-pulses 40 --min-interval 20ns --duration 2us
    """
    check_output(certificate)
    with progress_bar() as progress:
        result = api.design(
            order,
            noise=noise,
            qubits=qubits,
            max_pulses=max_pulses,
            min_interval=min_interval,
            duration=duration,
            budget=budget,
            progress=progress,
        )
    show_with_certificate(result, result.orders, certificate, as_json)
    return DONE if result.optimal else UNDECIDED

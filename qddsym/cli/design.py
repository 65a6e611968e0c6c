from typing import TYPE_CHECKING, Annotated, cast

from typer import Option

from .. import api
from .options import Certificate, Jobs, Json, Letters, Scheduler, Weak, check_output, require_distinct, workers_at
from .output import DONE, INTERRUPTED, REFUTED, UNDECIDED, note, progress_bar, show_with_certificate
from .refine import SequenceFile, sequence_format, write_sequence

if TYPE_CHECKING:
    from ..api.results import Design, NestedDesign


def _write(result: "Design", output: str) -> None:
    if refinement := getattr(result, "refinement", None):
        write_sequence(refinement, output)
    elif result.sequence:
        api.export(result.sequence, output, format=sequence_format(output))


def design(
    order: Annotated[
        str | None, Option(metavar="ORDERS", help="The least orders: X=3,Y=3,Z=7, or one number for every type.")
    ] = None,
    search: Annotated[bool, Option("--search", help="Search any Pauli pulses at any times, on one qubit.")] = False,
    need: Annotated[
        str | None, Option(metavar="NEEDS", help="Search equally spaced π pulses for these orders: bath=2,flip*=3.")
    ] = None,
    noise: Letters = None,
    weak_coupling: Weak = False,
    qubits: Annotated[int | None, Option(metavar="N", help="By default, as many as the Paulis named have.")] = None,
    max_pulses: Annotated[int | None, Option(metavar="N", help="The pulse budget.")] = None,
    min_interval: Annotated[
        str | None, Option(metavar="TIME", help="The shortest interval allowed, as a fraction or with --duration.")
    ] = None,
    duration: Annotated[str | None, Option(metavar="TIME", help="The total time, for --min-interval.")] = None,
    phase_step: Annotated[
        str | None, Option(metavar="DEGREES", help="The grid for --need.  [default: 90, 60, 45, 36 and 30]")
    ] = None,
    whole: Annotated[
        int | None, Option(metavar="N", help="Try every candidate of up to so many pulses, and then symmetric ones.")
    ] = None,
    budget: Annotated[float | None, Option(metavar="SECONDS", help="Give the best found after this time.")] = None,
    folder: Annotated[
        str | None, Option("--folder", metavar="FOLDER", help="Save the search's progress here, and resume from it.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    output: SequenceFile = None,
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Find the sequence with the fewest pulses.

    By default, among nested Uhrig sequences; without --order, the highest order that the limits allow.
    --search and --need look beyond the known families, and prove what they find.

    \b
    Examples:
      qddsym design --order X=3,Y=3,Z=7
      qddsym design --order 2 --noise ZI,IZ,ZZ
      qddsym design --max-pulses 40 --min-interval 20ns --duration 2us
      qddsym design --order X=2,Y=3,Z=3 --search
      qddsym design --need bath=2,flip=2 --phase-step 90
    """
    from ..designs.found import Found

    require_distinct({"--output": output, "--certificate": certificate})
    sequence_format(output)
    for path in (output, certificate):
        check_output(path)
    with workers_at(scheduler) as executor, progress_bar() as progress:
        result = api.design(
            order,
            noise=noise,
            qubits=qubits,
            max_pulses=max_pulses,
            min_interval=min_interval,
            duration=duration,
            budget=budget,
            search=search,
            weak_coupling=weak_coupling,
            need=need,
            phase_step=phase_step,
            whole=whole,
            folder=folder,
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
    proved = result.status == "proved"
    if proved and output is not None:
        _write(result, output)
    show_with_certificate(result, certificate if proved else None, as_json)
    if not proved and (output or certificate):
        note("No file is written.")
    if not isinstance(result, Found):
        return DONE if cast("NestedDesign", result).optimal else UNDECIDED
    if result.stopped == "interrupted":
        return INTERRUPTED
    return DONE if proved else REFUTED if result.status == "impossible" else UNDECIDED

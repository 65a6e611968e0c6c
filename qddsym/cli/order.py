from typing import Annotated

from typer import Option

from .. import api
from ..api.proving import hamiltonian_types
from ..certify.dispatch import frame_noise, reported_types
from ..certify.pulses.model import ErrorModel
from ..certify.requests import depth_for, parse_request, shortfalls
from ..formats.options import Reading
from ..sequences.specs import FAMILIES
from ..support.errors import InputError
from ..support.storage import write_atomically
from .options import (
    Against,
    Budget,
    Certificate,
    Force,
    Format,
    Hamiltonian,
    Json,
    Letters,
    MaxOrder,
    Method,
    Operators,
    Output,
    Scheduler,
    Shape,
    Source,
    Standalone,
    Weak,
    check_output,
    document_format,
    read,
    reads_files,
    require_distinct,
    workers_at,
)
from .output import DONE, REFUTED, UNDECIDED, complain, deliver, deliver_certificate, deliver_result, note, progress_bar


def _check_theorem(path: str, sequence: object, model: ErrorModel, *inputs: object) -> None:
    from ..certify import coq

    noise = model.ideal_noise
    coq.require_covered(sequence, noise is not None and len(noise.letters) == 4, model.weak)
    coq.check_file_name(path)
    check_output(path, *inputs)


def _refuse_with_a_hamiltonian(certificate: str | None, coq: str | None, latex: bool, scheduler: str | None) -> None:
    from ..averaging.orders import no_certificate

    if certificate is not None or coq is not None:
        raise no_certificate()
    if latex or scheduler:
        raise InputError("--latex and --scheduler do not go with --hamiltonian. For the terms, use: qddsym magnus")


@reads_files
def order(
    source: Source,
    reading: Reading,
    method: Method = "auto",
    noise: Letters = None,
    weak_coupling: Weak = False,
    against: Against = None,
    shape: Shape = None,
    hamiltonian: Hamiltonian = None,
    operators: Operators = None,
    max_order: MaxOrder = None,
    expect: Annotated[
        str | None, Option(metavar="ORDERS", help="Exit with status 1 unless the orders are at least these: X=3,Z=7.")
    ] = None,
    certificate: Certificate = None,
    coq: Annotated[
        str | None, Option(metavar="FILE.v", help="Write a theorem with these orders, which Coq proves by itself.")
    ] = None,
    budget: Budget = None,
    force: Force = False,
    scheduler: Scheduler = None,
    latex: Annotated[bool, Option("--latex", help="Under pulse errors, print the leading terms as LaTeX.")] = False,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Prove the order of each error type.

    An error of order N falls as T^(N+1). The witness is a term of degree N+1 that does not vanish.

    Specs: {specs}, and xy8-4 for a repeated train.

    \b
    Examples:
      qddsym order qdd:3,8 --certificate qdd.json
      qddsym order qdd:3,4 --format latex
      qddsym order udd:5 --noise Z --expect Z=5
      qddsym order ur:8 --against flip,detuning --shape square
      qddsym order cdd:2 --hamiltonian "x*X + y*Y + z*Z"
    """
    sequence = read(source, reading)
    if hamiltonian is None:
        model = ErrorModel.parse(against, shape, noise, sequence.qubits, weak_coupling)
        types = reported_types(sequence, model)
    else:
        model = ErrorModel(False, False, None)
        _refuse_with_a_hamiltonian(certificate, coq, latex, scheduler)
        types = hamiltonian_types(sequence, hamiltonian, operators, shape), False
    wanted = {} if expect is None else parse_request(expect, *types)
    if frame_noise(sequence, model) and latex:
        raise InputError(
            "--latex gives the leading terms under pulse errors. Here, use --format latex, or: table leading SEQ"
        )
    if scheduler and not frame_noise(sequence, model):
        raise InputError("One proof under pulse errors runs on one core. --scheduler serves sweeps of them.")
    require_distinct({"--certificate": certificate, "--coq": coq, "--output": output})
    chosen = document_format(format, as_json, standalone, output, source, reading.device)
    check_output(certificate, source, reading.device)
    if coq is not None:
        _check_theorem(coq, sequence, model, source, reading.device)
    with workers_at(scheduler) as executor, progress_bar() as progress:
        result = api.orders(
            sequence,
            method=method,
            noise=noise,
            weak_coupling=weak_coupling,
            against=against,
            shape=shape,
            hamiltonian=hamiltonian,
            operators=operators,
            max_order=depth_for(wanted, max_order) if hamiltonian is None else max_order,
            budget=budget,
            force=force,
            executor=executor,
            progress=progress,
        )
    if coq is not None and result.proved:
        write_atomically(coq, result.coq())
    if deliver_certificate(result, certificate if result.certifiable else None):
        if latex and chosen != "json":
            deliver(result.latex() + "\n", output)
        else:
            deliver_result(result, chosen, standalone, output)
    if not result.proved and not result.obstacle and (hamiltonian is None or budget is not None):
        note(f"{'Use --method auto' if budget is None else 'Raise --budget'} to close the gap.")
    if certificate is not None and not result.certifiable:
        note("No certificate is written.")
    if coq is not None and not result.proved:
        note("No theorem is written.")
    for line in (refuted := shortfalls(result, wanted)):
        complain(f"Refuted: {line}")
    settled = result.proved and all(result[error].reaches(least) for error, least in wanted.items())
    return REFUTED if refuted else DONE if settled else UNDECIDED


order.__doc__ = (order.__doc__ or "").replace("{specs}", ", ".join(family.example for family in FAMILIES.values()))

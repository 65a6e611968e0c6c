import os
from dataclasses import replace
from typing import Annotated, Any

from typer import Argument, Option

from .. import api
from ..formats.options import Reading
from ..pauli import Noise
from ..support.errors import InputError, printable, quote
from .options import (
    Against,
    Bath,
    Couplings,
    Force,
    Grid,
    Json,
    Letters,
    MaxLength,
    Seed,
    Shape,
    TMax,
    TMin,
    Weak,
    read,
    reads_files,
)
from .output import DONE, STANDARD_OUTPUT, print_json, progress_bar

_KINDS = {
    "sequence": ("noise", "against", "shape"),
    "infidelity": ("against", "shape"),
    "orders": ("max",),
    "residuals": ("noise", "against", "shape", "weak_coupling", "max_length", "grid", "force"),
    "bound": ("noise", "coupling", "bath_norm", "grid", "time"),
    "simulation": ("noise", "against", "shape", "bath", "couplings", "t_min", "t_max", "seed"),
}


def _kind_and_sources(kind: str, sources: list[str]) -> tuple[str, list[str]]:
    kind = "simulation" if kind == "simulate" else kind
    if kind not in _KINDS and not sources:
        return "sequence", [kind]
    if kind not in _KINDS:
        raise InputError(f"{quote(kind)} is not a kind of plot. Use {', '.join(_KINDS)}.")
    if bool(sources) == (kind == "orders"):
        raise InputError(
            f"The plot {kind} " + ("takes no sequence." if sources else "needs a sequence, such as qdd:3,4.")
        )
    if len(sources) > 1 and kind != "bound":
        raise InputError(f"The plot {kind} takes one sequence.")
    return kind, sources


def _plot_bounds(sequences: list[Any], path: str, width: float, options: dict[str, Any]) -> None:
    """A range of durations with an end stands in for --duration."""
    if not {"coupling", "bath_norm"} <= options.keys():
        raise InputError("The plot bound needs --coupling and --bath-norm.")
    time = options.pop("time", None)
    options["duration"] = options["duration"] or (time or "").partition(":")[2].strip() or None
    api.plot(api.bound(sequences, budget=0.2, **options), path, width=width, time=time)


@reads_files
def plot(
    kind: Annotated[
        str,
        Argument(
            metavar="KIND", help="sequence (which may be left out), infidelity, orders, bound, residuals or simulation."
        ),
    ],
    reading: Reading,
    sources: Annotated[
        list[str] | None, Argument(metavar="SEQ...", help="A spec or a sequence file. For bound, several.")
    ] = None,
    output: Annotated[str | None, Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")] = None,
    width: Annotated[float, Option(metavar="INCHES", help="The figure's width.")] = api.COLUMN_INCHES,
    top: Annotated[int | None, Option("--max", metavar="N", help="For orders: the largest N1 and N2.")] = None,
    noise: Letters = None,
    against: Against = None,
    shape: Shape = None,
    weak_coupling: Weak = False,
    max_length: MaxLength = None,
    grid: Grid = None,
    force: Force = False,
    coupling: Annotated[str | None, Option(metavar="NORM", help="For bound: the largest ‖B_λ‖.")] = None,
    bath_norm: Annotated[str | None, Option(metavar="NORM", help="For bound: the largest ‖B_0‖.")] = None,
    time: Annotated[
        str | None, Option(metavar="FROM:TO", help="For bound: the durations.  [default: two decades up to --duration]")
    ] = None,
    bath: Bath = None,
    couplings: Couplings = None,
    t_min: TMin = None,
    t_max: TMax = None,
    seed: Seed = None,
    as_json: Json = False,
) -> int:
    """Draw a figure for a paper.

    The kinds bound, residuals and simulation take the options of the commands bound, residuals and simulate.

    \b
    Examples:
      qddsym plot qdd:3,4 --output pulses.pdf
      qddsym plot infidelity kdd --shape square --output map.png
      qddsym plot orders --max 8 --output orders.png
      qddsym plot bound xy4 qdd:2,2 --coupling 0.1 --bath-norm 0.1 --output bands.pdf
      qddsym plot residuals udd:6 --grid 4ns --duration 2us --output residuals.svg
      qddsym plot simulation qdd:3,4 --output slopes.pdf
    """
    from ..report import figures

    kind, sources = _kind_and_sources(kind, sources or [])
    every: dict[str, Any] = {"noise": noise, "max": top, "weak_coupling": weak_coupling, "max_length": max_length}
    every |= {"grid": grid, "force": force, "against": against, "shape": shape}
    every |= {"coupling": coupling, "bath_norm": bath_norm, "time": time}
    every |= {"bath": bath, "couplings": couplings, "t_min": t_min, "t_max": t_max, "seed": seed}
    given = {name: value for name, value in every.items() if value is not None and value is not False}
    for name in given.keys() - _KINDS[kind]:
        raise InputError(f"--{name.replace('_', '-')} does not apply to the plot {kind}.")
    path = f"{kind}.png" if output is None else output
    if output is None and os.path.exists(path):
        raise InputError(f"{path} exists already. Name the file to write with --output.")
    if path == STANDARD_OUTPUT:
        raise InputError("A plot needs a file, whose ending gives its format. Example: --output pulses.pdf")
    figures.check_request(path, width, *sources, reading.device)
    sequences = [read(source, replace(reading, rescales=grid is not None or kind == "bound")) for source in sources]
    with progress_bar() as progress:
        if kind == "orders":
            api.plot_orders(path=path, width=width, progress=progress, **given)
        elif kind == "bound":
            _plot_bounds(sequences, path, width, {**given, "duration": reading.duration, "progress": progress})
        else:
            subject: Any = sequences[0]
            figures.check_curves(len(Noise.parse(noise, subject.qubits).types(kind == "sequence" or weak_coupling)))
            if kind == "residuals":
                subject = api.residuals(subject, duration=reading.duration, progress=progress, **given)
            elif kind == "simulation":
                subject = api.simulate(subject, points=9, progress=progress, **given)
            options = {"infidelity": {"against": "flip,detuning", **given}, "sequence": given}.get(kind, {})
            api.plot(subject, path, width=width, **options)
    if as_json:
        print_json({"plot": kind, "file": path})
    else:
        print(f"Wrote {printable(path)}")
    return DONE

"""A user's script, which must pass `mypy --strict`."""

from pathlib import Path

import qddsym


def z_order(sequence: qddsym.SequenceLike) -> int | None:
    result: qddsym.Orders = qddsym.orders(sequence, noise="Z")
    return result["Z"].order


def idle_error(circuit: qddsym.CircuitLike, device: qddsym.DeviceLike, rate: qddsym.Rate) -> float:
    estimate = qddsym.audit(circuit, target=device, z_rate=rate).estimate
    return estimate.total if estimate else 0.0


def keep(design: qddsym.Design, path: Path) -> str:
    if design.status == "proved":
        design.save_certificate(path)
    return design.render("markdown")


def main(duration: qddsym.Time = "2us") -> list[str | None]:
    nested = qddsym.design("X=3,Z=3")
    by_phases = qddsym.design(need="bath=1", phase_step=90, jobs=1)
    return [
        str(z_order(nested.sequence) or nested.shortest_interval),
        by_phases.spec,
        keep(by_phases, Path("found.json")),
        qddsym.orders("xy4", against="flip").leading_term("Z"),
        qddsym.residuals("udd:4", grid="4ns", duration=duration).render("csv"),
        qddsym.coefficient(qddsym.qdd(2, 2), "x00").exact,
    ]

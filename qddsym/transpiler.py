"""`decouple` as a pass of Qiskit's transpiler, and as the scheduling method "qddsym". It needs the extra qiskit."""

from __future__ import annotations

import logging
from functools import cache
from typing import TYPE_CHECKING, Any

from .api import decouple
from .api.types import DeviceLike, Qubits, Rate, Time
from .report.noise_text import assumed_text
from .support.errors import missing_extra

if TYPE_CHECKING:
    from qiskit.dagcircuit import DAGCircuit
    from qiskit.transpiler import PassManagerConfig

try:
    from qiskit.converters import circuit_to_dag, dag_to_circuit
    from qiskit.transpiler import PassManager, TransformationPass
    from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin
except ImportError:
    raise ImportError(str(missing_extra("Qiskit", "qiskit"))) from None

__all__ = ["Decouple"]


@cache
def _log_once(assumed: str) -> None:
    advice = "To give them, use qddsym.transpiler.Decouple(backend, ...) or qddsym.decouple."
    logging.getLogger("qddsym").warning("qddsym assumes figures that it was not given: %s. %s", assumed, advice)


class Decouple(TransformationPass):  # type: ignore[misc]
    """Schedules a circuit, puts π pulses into its idle time, and pads the rest with delays.

    It keeps the times of a scheduling analysis that ran before it. The property "decoupling" gets the whole result.
    The figures of the noise that had to be assumed are logged once, as a warning of the logger "qddsym".

    Args:
        target: A backend, which also reports the ZZ rates, or a target. The other arguments are those of `decouple`.

    Examples:
        >>> from qiskit.transpiler import PassManager
        >>> from qddsym.transpiler import Decouple
        >>> manager = PassManager([Decouple("examples/device.json", z_rate="20kHz")])
    """

    def __init__(
        self,
        target: DeviceLike,
        *,
        z_rate: Rate | None = None,
        zz_rate: Rate | None = None,
        pulse_error: Rate | None = None,
        t1: Rate | None = None,
        t2: Rate | None = None,
        drift_time: Rate | None = None,
        flip_error: Rate | None = None,
        fast_dephasing: Rate | None = None,
        max_gap: Time | None = None,
        stretch: bool = False,
        only: Qubits | None = None,
    ) -> None:
        super().__init__()
        rates = {
            "z_rate": z_rate,
            "zz_rate": zz_rate,
            "pulse_error": pulse_error,
            "t1": t1,
            "t2": t2,
            "drift_time": drift_time,
            "flip_error": flip_error,
            "fast_dephasing": fast_dephasing,
        }
        self._options: dict[str, Any] = {
            **rates,
            "target": target,
            "max_gap": max_gap,
            "stretch": stretch,
            "only": only,
        }

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        circuit, starts = dag_to_circuit(dag, copy_operations=False), self.property_set.pop("node_start_time", None)
        nodes = list(dag.topological_op_nodes()) if starts else []
        if nodes and all(node in starts for node in nodes):
            circuit._op_start_times = [starts[node] for node in nodes]
        result = self.property_set["decoupling"] = decouple(circuit, **self._options)
        if assumed := assumed_text(result.after.findings.rates):
            _log_once(assumed)
        new = circuit_to_dag(result.circuit, copy_operations=False)
        if (times := result.circuit._op_start_times) is not None:
            self.property_set["node_start_time"] = dict(zip(new.op_nodes(), times))
            self.property_set["time_unit"] = result.circuit._unit
        return new


class _Scheduling(PassManagerStagePlugin):  # type: ignore[misc]
    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        return PassManager([Decouple(pass_manager_config.target)])

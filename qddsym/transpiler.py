"""`decouple` as a pass of Qiskit's transpiler, and as the scheduling method "qddsym". It needs the extra qiskit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .api import decouple
from .api.types import DeviceLike, Rate, Time
from .support.errors import missing_extra

if TYPE_CHECKING:
    from qiskit.dagcircuit import DAGCircuit
    from qiskit.transpiler import PassManagerConfig, PropertySet

try:
    from qiskit.converters import circuit_to_dag, dag_to_circuit
    from qiskit.passmanager import ConditionalController
    from qiskit.transpiler import PassManager, TransformationPass, passes
    from qiskit.transpiler.preset_passmanagers.common import generate_scheduling
    from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin
except ImportError:
    raise ImportError(str(missing_extra("Qiskit", "qiskit"))) from None

__all__ = ["Decouple"]


class Decouple(TransformationPass):  # type: ignore[misc]
    """Puts π pulses into idle time, and pads the rest with delays. The options are those of `qddsym.decouple`.

    It keeps the times of a scheduling analysis that ran before it. The property "decoupling" gets the whole result.
    """

    def __init__(
        self,
        target: DeviceLike,
        *,
        z_rate: Rate | None = None,
        zz_rate: Rate | None = None,
        pulse_error: Rate | None = None,
        max_gap: Time | None = None,
    ) -> None:
        super().__init__()
        self._options = {"z_rate": z_rate, "zz_rate": zz_rate, "pulse_error": pulse_error, "max_gap": max_gap}
        self._target = target

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        circuit, starts = dag_to_circuit(dag, copy_operations=False), self.property_set.pop("node_start_time", None)
        nodes = list(dag.topological_op_nodes()) if starts else []
        if nodes and all(node in starts for node in nodes):
            circuit._op_start_times = [starts[node] for node in nodes]
        options: dict[str, Any] = self._options
        result = self.property_set["decoupling"] = decouple(circuit, target=self._target, **options)
        new = circuit_to_dag(result.circuit, copy_operations=False)
        if times := result.circuit._op_start_times:
            self.property_set["node_start_time"] = dict(zip(new.op_nodes(), times))
        return new


class _Scheduling(PassManagerStagePlugin):  # type: ignore[misc]
    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        """Qiskit's own scheduler aligns the gates to the clock, but takes no control flow."""
        config, kinds = pass_manager_config, ["if_else", "while_loop", "for_loop", "switch_case", "box"]
        late = generate_scheduling(config.instruction_durations, "alap", config.timing_constraints, config.target)

        def is_static(properties: PropertySet) -> bool:
            return not any(properties[f"contains_{kind}"] for kind in kinds)

        scheduling = ConditionalController([late.to_flow_controller()], is_static)
        return PassManager([passes.ContainsInstruction(kinds), scheduling, Decouple(config.target)])

"""Exact coefficients and proved orders for dynamical decoupling sequences.

The names in `__all__`, and those of `qddsym.lemmas`, `qddsym.testing` and `qddsym.transpiler`, are public.
They load on first use, so that the command line can prepare for Ctrl-C before anything slow.
"""

from importlib import import_module

from .version import VERSION

TYPE_CHECKING = False  # Importing it from typing would take longer than all the rest of this file.

__version__ = VERSION

__all__ = [
    "Audit",
    "AverageHamiltonian",
    "Bound",
    "Bounds",
    "CircuitLike",
    "Coefficient",
    "Comparison",
    "Decoupling",
    "Design",
    "DeviceLike",
    "Enclosure",
    "InputError",
    "LimitError",
    "NestedDesign",
    "Order",
    "Orders",
    "PhaseDesign",
    "Program",
    "PulseOrders",
    "Rate",
    "Refinement",
    "Residuals",
    "Result",
    "Sequence",
    "SequenceLike",
    "Simulation",
    "Solutions",
    "Sweep",
    "SymbolicCoefficient",
    "SymbolicSequence",
    "Table",
    "Time",
    "TimesDesign",
    "Verdicts",
    "Verification",
    "audit",
    "bound",
    "cdd",
    "coefficient",
    "cpmg",
    "decouple",
    "design",
    "export",
    "from_delays",
    "from_qiskit",
    "from_times",
    "load",
    "magnus",
    "nested",
    "nudd",
    "orders",
    "plot",
    "plot_orders",
    "polynomial",
    "prove",
    "qdd",
    "refine",
    "residuals",
    "save_device",
    "simulate",
    "slots",
    "solve",
    "sweep",
    "table",
    "to_qctrl",
    "to_qiskit",
    "udd",
    "verify",
    "walsh",
    "xy4",
    "xy8",
]

if TYPE_CHECKING:
    from .api import *  # noqa: F403
    from .api.results import *  # noqa: F403
else:  # A type checker that saw these would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'qddsym' has no attribute {name!r}")
        home = import_module(".api", __name__)
        if name not in home.__all__:
            home = import_module(".api.results", __name__)
        value = globals()[name] = getattr(home, name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

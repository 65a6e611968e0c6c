"""Exact coefficients and proved orders for dynamical decoupling sequences.

The names in `__all__`, and those of `qddsym.lemmas` and `qddsym.testing`, are public. All else is internal.
They load on first use, so that the command line can prepare for Ctrl-C before anything slow.
"""

from importlib import import_module

from .version import VERSION

TYPE_CHECKING = False  # Importing it from typing would take longer than all the rest of this file.
if TYPE_CHECKING:
    from .api import *  # noqa: F403

__version__ = VERSION

__all__ = [
    "Coefficient",
    "InputError",
    "LimitError",
    "Orders",
    "Program",
    "Sequence",
    "audit",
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


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'qddsym' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(".api", __name__), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

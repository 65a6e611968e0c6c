"""Exact coefficients and proved orders for dynamical decoupling sequences.

The names in `__all__`, and those of `qddsym.lemmas` and `qddsym.testing`, are public. All else is internal.
"""

from .api import (
    audit,
    coefficient,
    design,
    export,
    from_delays,
    from_qiskit,
    from_times,
    load,
    orders,
    plot,
    plot_orders,
    polynomial,
    prove,
    residuals,
    save_device,
    simulate,
    sweep,
    table,
    to_qctrl,
    to_qiskit,
    verify,
)
from .certify.results import Orders
from .coefficients.coefficient import Coefficient
from .sequences.families import cdd, cpmg, nested, nudd, qdd, slots, udd, walsh, xy4, xy8
from .sequences.program import Program
from .sequences.sequence import Sequence
from .support.errors import InputError, LimitError
from .version import VERSION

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

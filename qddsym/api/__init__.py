"""The public functions, in one file for each job. Each reads its arguments and calls one layer.

Slow imports wait until then.
"""

from .circuits import audit, save_device
from .designing import design
from .exporting import export, to_qctrl, to_qiskit
from .loading import Letters, from_delays, from_qiskit, from_times, load
from .numerics import residuals, simulate
from .plotting import COLUMN_INCHES, PAGE_INCHES, plot, plot_orders
from .proving import Verification, coefficient, orders, polynomial, prove, sweep, verify
from .tables import table

__all__ = [
    "COLUMN_INCHES",
    "PAGE_INCHES",
    "Letters",
    "Verification",
    "audit",
    "coefficient",
    "design",
    "export",
    "from_delays",
    "from_qiskit",
    "from_times",
    "load",
    "orders",
    "plot",
    "plot_orders",
    "polynomial",
    "prove",
    "residuals",
    "save_device",
    "simulate",
    "sweep",
    "table",
    "to_qctrl",
    "to_qiskit",
    "verify",
]

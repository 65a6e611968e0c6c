"""The public functions, in one file for each job. Each reads its arguments and calls one layer.

Slow imports wait until then.
"""

from ..certify.order import Order
from ..certify.results import Orders
from ..coefficients.coefficient import Coefficient
from ..sequences.families import cdd, cpmg, nested, nudd, qdd, slots, udd, walsh, xy4, xy8
from ..sequences.program import Program
from ..sequences.sequence import Sequence
from ..sequences.symbolic import SymbolicSequence
from ..support.errors import InputError, LimitError
from ..support.result import Result
from .averaging import magnus
from .bounding import bound
from .circuits import audit, decouple, save_device
from .designing import design
from .exporting import export, to_qctrl, to_qiskit
from .loading import from_delays, from_qiskit, from_times, load
from .numerics import residuals, simulate
from .plotting import COLUMN_INCHES, PAGE_INCHES, plot, plot_orders
from .proving import Verification, coefficient, orders, polynomial, prove, sweep, verify
from .refining import refine
from .solving import solve
from .tables import table
from .types import CircuitLike, DeviceLike, Rate, SequenceLike, Time

__all__ = [
    "COLUMN_INCHES",
    "PAGE_INCHES",
    "CircuitLike",
    "Coefficient",
    "DeviceLike",
    "InputError",
    "LimitError",
    "Order",
    "Orders",
    "Program",
    "Rate",
    "Result",
    "Sequence",
    "SequenceLike",
    "SymbolicSequence",
    "Time",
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

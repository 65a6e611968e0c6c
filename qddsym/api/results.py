"""The classes of results that are slow to import. They load only when a user names one."""

from ..averaging.results import AverageHamiltonian
from ..bounds.results import Bound, Bounds, Enclosure
from ..certify.pulses.results import PulseOrders
from ..coefficients.in_symbols import SymbolicCoefficient
from ..designs.found import Design
from ..designs.nested import NestedDesign
from ..designs.phases.results import PhaseDesign
from ..designs.times.results import TimesDesign
from ..numerics.residuals import Residuals
from ..numerics.simulation import Simulation
from ..refinement.results import Refinement
from ..report.audit import Audit, Comparison
from ..report.decoupling import Decoupling
from ..report.document import Table
from ..report.verdicts import Verdicts
from ..solving.results import Solutions
from ..sweeps.running import Sweep

__all__ = [
    "Audit",
    "AverageHamiltonian",
    "Bound",
    "Bounds",
    "Comparison",
    "Decoupling",
    "Design",
    "Enclosure",
    "NestedDesign",
    "PhaseDesign",
    "PulseOrders",
    "Refinement",
    "Residuals",
    "Simulation",
    "Solutions",
    "Sweep",
    "SymbolicCoefficient",
    "Table",
    "TimesDesign",
    "Verdicts",
]

"""The statements of Kuo and Lidar's paper with their checks, and the means to state others (docs/guide/lemmas.md)."""

from ..coefficients.decomposition import clusters, configurations, phi_in, phi_out
from .cases import equal, has_order, nonzero, vanish
from .catalogue import statements
from .identities import identity
from .statement import Statement, claim

__all__ = [
    "Statement",
    "claim",
    "clusters",
    "configurations",
    "equal",
    "has_order",
    "identity",
    "nonzero",
    "phi_in",
    "phi_out",
    "statements",
    "vanish",
]

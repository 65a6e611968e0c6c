"""A helper for the tests of libraries that build decoupling sequences."""

from typing import Any

from .api import Letters, load, orders
from .certify.results import Orders, Request, parse_request, shortfalls
from .pauli import Noise

__all__ = ["require_order"]


def require_order(
    sequence: Any,
    order: Request | None = None,
    *,
    noise: Letters = None,
    weak_coupling: bool = False,
    **by_type: int,
) -> Orders:
    """Fail, with the witness, unless these orders or higher are proved: require_order(dds, X=3, Z=7).

    `order` is one number for every type, a mapping, or text such as "X=3,Z=7".
    """
    __tracebackhide__ = True
    loaded = load(sequence)
    letters = Noise.parse(noise, loaded.qubits)
    wanted = {} if order is None else parse_request(order, letters, weak_coupling)
    if by_type or not wanted:
        wanted |= parse_request(by_type, letters, weak_coupling)
    result = orders(loaded, noise=letters.labels(), weak_coupling=weak_coupling)
    if lines := shortfalls(result, wanted):
        raise AssertionError("\n".join([*lines, str(result)]))
    return result

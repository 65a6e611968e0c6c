"""Helpers for the tests of libraries that build decoupling sequences, and of transpiler passes."""

from typing import Any

from .api import Letters, audit, load, orders
from .certify.dispatch import reported_types
from .certify.pulses.model import ErrorModel
from .certify.results import Orders, Request, depth_for, parse_request, shortfalls
from .support.errors import InputError

__all__ = ["require_decoupled", "require_order"]


def require_order(
    sequence: Any,
    order: Request | None = None,
    *,
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    max_order: int | None = None,
    **by_type: int,
) -> Orders:
    """Fail, with the witness, unless these orders or higher are proved: require_order(dds, X=3, Z=7).

    `order` is one number for every type, a mapping, or text such as "X=3,Z=7". The options are those of `orders`.
    """
    __tracebackhide__ = True
    loaded = load(sequence, pulse_width=pulse_width)
    model = ErrorModel.parse(against, shape, noise, loaded.qubits, weak_coupling)
    wanted = {} if order is None else parse_request(order, *reported_types(loaded, model))
    if by_type or not wanted:
        wanted |= parse_request(by_type, *reported_types(loaded, model))
    result = orders(
        loaded,
        noise=model.noise.labels() if model.noise else None,
        weak_coupling=weak_coupling,
        against=model.sources,
        shape=shape,
        max_order=depth_for(wanted, max_order),
    )
    lines = shortfalls(result, wanted) or [
        f"{error} is not proved to have order {n}." for error, n in wanted.items() if not result[error].reaches(n)
    ]
    if lines:
        raise AssertionError("\n".join([*lines, str(result)]))
    return result


def require_decoupled(
    circuit: Any,
    *,
    target: Any = None,
    max_z: object = None,
    max_zz: object = None,
    max_error: object = None,
    pulse_width: object = None,
    z_rate: object = None,
    zz_rate: object = None,
    pulse_error: object = None,
) -> Any:
    """Fail, with the worst windows and pairs, if the audit's totals are over these limits. Returns the audit.

    `max_z` and `max_zz` are shares, as "5%" or 0.05, or total times, as "400dt" or 400. `max_error` bounds the
    estimated infidelity, at the rates that `audit` takes.
    """
    __tracebackhide__ = True
    if max_z is None and max_zz is None and max_error is None:
        raise InputError('No limit is given. Example: require_decoupled(circuit, target=target, max_z="5%")')
    result = audit(
        circuit, target=target, pulse_width=pulse_width, z_rate=z_rate, zz_rate=zz_rate, pulse_error=pulse_error
    )
    if lines := result.excesses(max_z, max_zz, max_error):
        raise AssertionError("\n".join([*lines, str(result)]))
    return result

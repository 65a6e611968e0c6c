"""Helpers for the tests of libraries that build decoupling sequences, and of transpiler passes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .api import audit, load, orders
from .api.types import CircuitLike, DeviceLike, Letters, Number, Rate, SequenceLike, Shape, Time
from .certify.dispatch import reported_types
from .certify.pulses.model import ErrorModel
from .certify.requests import Request, depth_for, parse_request, shortfalls
from .certify.results import Orders
from .support.errors import InputError

if TYPE_CHECKING:
    from .api.results import Audit

__all__ = ["require_decoupled", "require_order"]


def require_order(
    sequence: SequenceLike,
    order: Request | None = None,
    *,
    noise: Letters = None,
    weak_coupling: bool = False,
    against: Letters = None,
    shape: Shape | None = None,
    pulse_width: Time | None = None,
    max_order: int | None = None,
    **by_type: int,
) -> Orders:
    """Fail a test unless a sequence is proved to have at least these orders.

    Args:
        sequence: A spec such as "qdd:3,4", a path, or anything else that `load` reads.
        order: One order for every type, a mapping, or a text such as "X=3,Z=7".
        noise: The Paulis through which the bath couples, such as "Z" or "ZI,IZ,ZZ". By default, all.
        weak_coupling: Count only the terms that are linear in the coupling to the bath.
        against: Any of "bath" (the default), "flip" (a wrong angle in every pulse) and "detuning".
        shape: "instant" (the default), "square", or "any" for the orders that hold whatever the shape is.
        pulse_width: The duration of a π pulse. The gaps of a spec add up to 1.
        max_order: Under pulse errors, follow a type with no surviving term at least this far.
        **by_type: More orders, as in X=3.

    Returns:
        The proved orders.

    Raises:
        AssertionError: With a term that survives, if an order falls short.

    Examples:
        >>> qddsym.testing.require_order("xy8", X=2, Z=2).overall
        2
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
    circuit: CircuitLike,
    *,
    target: DeviceLike | None = None,
    max_z: Number | None = None,
    max_zz: Number | None = None,
    max_error: Number | None = None,
    pulse_width: Time | None = None,
    z_rate: Rate | None = None,
    zz_rate: Rate | None = None,
    pulse_error: Rate | None = None,
    t1: Rate | None = None,
    t2: Rate | None = None,
    drift_time: Rate | None = None,
    flip_error: Rate | None = None,
    fast_dephasing: Rate | None = None,
) -> Audit:
    """Fail a test if a circuit's decoupling leaves more than these limits.

    Args:
        circuit: A path, OpenQASM text, or a Qiskit or Cirq circuit.
        target: A Qiskit backend or target, or a device file.
        max_z: The Z that may be left: a share, as "5%" or 0.05, or a total time, as "400dt" or 400.
        max_zz: The same for ZZ.
        max_error: The largest estimated infidelity.
        pulse_width: The duration of a π pulse, where no device gives it.
        z_rate: The root mean square of a qubit's static detuning, in Hz or as "20kHz". Like the next five, it replaces
            the device's figure, and is one value or a mapping by qubit.
        zz_rate: The shift of a qubit's frequency by a neighbour in |1⟩. A mapping is by pair, such as (0, 1).
        pulse_error: The infidelity of one π pulse.
        t1: The decay time, in seconds or as "200us".
        t2: The coherence time of an echo.
        drift_time: The correlation time of the detuning's drift.
        flip_error: The share by which each π pulse turns too far, such as "0.25%".
        fast_dephasing: The share of the pure dephasing in T2 that no pulse removes.

    Returns:
        The audit.

    Raises:
        AssertionError: With the worst windows and pairs, if a total is over its limit.

    Examples:
        >>> audit = qddsym.testing.require_decoupled("examples/xx.qasm", target="examples/device.json", max_z="1%")
    """
    __tracebackhide__ = True
    if max_z is None and max_zz is None and max_error is None:
        raise InputError('No limit is given. Example: require_decoupled(circuit, target=target, max_z="5%")')
    result = audit(
        circuit,
        target=target,
        pulse_width=pulse_width,
        z_rate=z_rate,
        zz_rate=zz_rate,
        pulse_error=pulse_error,
        t1=t1,
        t2=t2,
        drift_time=drift_time,
        flip_error=flip_error,
        fast_dephasing=fast_dephasing,
    )
    if lines := result.excesses(max_z, max_zz, max_error):
        raise AssertionError("\n".join([*lines, str(result)]))
    return result

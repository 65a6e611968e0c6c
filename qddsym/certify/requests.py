"""The orders that a user asks for, and how a result falls short of them."""

import re
from collections.abc import Mapping

from ..pauli import Noise, label, parse_pauli
from ..support.errors import InputError, quote
from ..support.limits import MAX_DEGREE, MAX_WORD_LENGTH, whole_number
from .results import Orders

Request = int | str | Mapping[str, int]


def parse_request(request: Request, noise: Noise, weak: bool = False) -> dict[str, int]:
    """Least orders for error types, from "X=3,Z=7", a mapping, or one number for every type."""
    types = [label(error, noise.qubits) for error in noise.types(weak)]
    example = f"Example: {types[0]}=3" + (f",{types[-1]}=7" if len(types) > 1 else "")
    pairs: list[tuple[str, object]]
    if isinstance(request, Mapping):
        pairs = list(request.items())
    elif re.fullmatch("[0-9]{1,9}", text := "".join(str(request).split())):
        pairs = [(error, int(text)) for error in types]
    elif re.fullmatch(r"\w+=[0-9]{1,9}(,\w+=[0-9]{1,9})*", text):
        pairs = [(name, int(order)) for name, order in re.findall(r"(\w+)=([0-9]+)", text)]
    else:
        raise InputError(f"{quote(request)} is not a list of orders. {example}")
    wanted: dict[str, int] = {}
    for name, order in pairs:
        if (error := label(parse_pauli(name, noise.qubits), noise.qubits)) not in types:
            raise InputError(f"{quote(name)} is not an error type under this noise. {example}")
        wanted[error] = max(wanted.get(error, 0), whole_number(order, "An order", 0, MAX_WORD_LENGTH - 1))
    if not wanted:
        raise InputError(f"No order is asked for. {example}")
    return wanted


def depth_for(wanted: Mapping[str, int], max_order: int | None) -> int | None:
    """The `max_order` that settles every wanted order, as far as the limit allows."""
    if max_order is not None and not 0 <= max_order < MAX_DEGREE:
        return max_order  # The prover says what is wrong with it.
    return max([max_order or 0, *(min(order, MAX_DEGREE) - 1 for order in wanted.values())]) or max_order


def shortfalls(result: Orders, wanted: Mapping[str, int]) -> list[str]:
    """A line for each wanted order that a witness refutes."""
    return [
        f"{error} has order {entry.bounds_text()}, not {order}: "
        f"the {'word' if re.fullmatch('[0xyzIXYZ.]+', str(entry.witness)) else 'term'} {entry.witness} "
        f"has the coefficient {result.witness_value(error)}."
        for error, order in wanted.items()
        if (entry := result[error]).upper is not None and entry.upper < order
    ]

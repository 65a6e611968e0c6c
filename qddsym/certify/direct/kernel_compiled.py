"""The signature kernel of kernel_plain.py for eight primes at once, compiled by Numba.

Three things make it fast: the primes lie across vector lanes; sums are reduced once, by Montgomery's method;
and K is symmetric, so only the cells l ≤ k are visited. Values are held times R = 2^32.

No accumulator can overflow. Primes are below 2^28 and every stored value is below its prime, so a product is
below 2^56. A sum has at most depth + 1 ≤ 256 products, so it is below 2^64. `_reduce` takes any 64-bit value.

The vector operations live in this file because Numba's cache notices a change to this file only.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import factorial
from typing import TYPE_CHECKING, Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, models, register_model

from ...support.compiling import compiled

if TYPE_CHECKING:
    from numba.core.base import BaseContext
    from numba.core.types import Type
    from numba.core.typing import Signature

LANES = 8
_VECTOR = ir.VectorType(ir.IntType(64), LANES)
_PRODUCTS_BETWEEN_TICKS = 20_000_000


class _LanesType(numba.types.Type):  # type: ignore[misc]
    """Eight unsigned 64-bit integers in registers."""


_LANES = _LanesType("qddsym_lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _splat(value: int) -> ir.Value:
    return ir.Constant(_VECTOR, [value] * LANES)


def _address(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [args[1]])


def _times(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    """The products of the low 32 bits, which is one machine instruction."""
    return builder.mul(builder.and_(a, _splat(2**32 - 1)), builder.and_(b, _splat(2**32 - 1)))


def _below(builder: ir.IRBuilder, value: ir.Value, prime: ir.Value) -> ir.Value:
    """value mod p, for a value below 2p."""
    return builder.select(builder.icmp_signed("<", value, prime), value, builder.sub(value, prime))


@intrinsic  # type: ignore[untyped-decorator]
def _load(_: object, array: Type, row: Type) -> Any:
    def emit(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
        return builder.load(_address(context, builder, signature, args), align=8)

    return _LANES(array, numba.int64), emit


@intrinsic  # type: ignore[untyped-decorator]
def _store(_: object, array: Type, row: Type, value: Type) -> Any:
    def emit(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
        builder.store(args[2], _address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return numba.void(array, numba.int64, _LANES), emit


@intrinsic  # type: ignore[untyped-decorator]
def _add_product(_: object, total: Type, a: Type, b: Type) -> Any:
    def emit(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
        return builder.add(args[0], _times(builder, args[1], args[2]))

    return _LANES(_LANES, _LANES, _LANES), emit


@intrinsic  # type: ignore[untyped-decorator]
def _add(_: object, a: Type, b: Type, prime: Type) -> Any:
    def emit(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
        return _below(builder, builder.add(args[0], args[1]), args[2])

    return _LANES(_LANES, _LANES, _LANES), emit


@intrinsic  # type: ignore[untyped-decorator]
def _reduce(_: object, value: Type, prime: Type, one: Type, inverse: Type) -> Any:
    """value / R mod p, given one = R mod p and inverse = -1/p mod R."""

    def emit(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
        value, prime, one, inverse = args
        # high·(R mod p) + low ≤ (R-1)(p-1) + (R-1) < R·p, which is what Montgomery's step needs.
        high, low = builder.lshr(value, _splat(32)), builder.and_(value, _splat(2**32 - 1))
        folded = builder.add(_times(builder, high, one), low)
        multiple = _times(builder, _times(builder, folded, inverse), prime)
        return _below(builder, builder.lshr(builder.add(folded, multiple), _splat(32)), prime)

    return _LANES(_LANES, _LANES, _LANES, _LANES), emit


@compiled
def _rows(
    first: int, last: int, lengths: Any, characters: Any, active: Any, weights: Any, constants: Any,
    offsets: Any, columns: Any, rises: Any, scratch: Any,
) -> None:  # fmt: skip
    """Advance through the rows first … last-1. edge[i][m] is stored at offsets[i] + m.

    rises[l] is what K gains along column l. `scratch` holds the row's edge, a copy of the column's edge,
    the row's next edge, and the table of κ^i/(i+r)!.
    """
    depth = len(offsets) - 2
    size = offsets[depth + 1]
    prime, one, inverse, zero = _load(constants, 0), _load(constants, 1), _load(constants, 2), _load(constants, 3)
    row, column, next_row, table = 0, size, 2 * size, 3 * size
    for k in range(first, last):
        for entry in range(size):
            _store(scratch, row + entry, zero)
        _store(scratch, row, one)
        for index in range(k + 1):
            base, rise = index * size, index * (depth + 1)
            sign = characters[k] ^ characters[index]
            if not active[sign] and index < k:
                for n in range(1, depth + 1):
                    _store(scratch, row + n, _add(_load(scratch, row + n), _load(rises, rise + n), prime))
                continue
            # On the diagonal the column's edge is, by symmetry, the row's.
            for entry in range(size):
                shared = index == k or entry <= depth
                value = _load(scratch, row + entry) if shared else _load(columns, base + entry)
                _store(scratch, column + entry, value)
            kappa = _reduce(_add_product(zero, _load(lengths, k), _load(lengths, index)), prime, one, inverse)
            kappa = _reduce(_add_product(zero, kappa, _load(weights, sign)), prime, one, inverse)
            power = one
            _store(scratch, table, one)
            for i in range(1, depth + 1):
                power = _reduce(_add_product(zero, power, kappa), prime, one, inverse)
                for r in range(depth + 1 - i):
                    value = _add_product(zero, power, _load(constants, 4 + i + r))
                    _store(scratch, table + offsets[i] + r, _reduce(value, prime, one, inverse))
            for i in range(1, depth + 1):
                for m in range(depth + 1 - i):
                    in_row, in_column = zero, zero
                    for j in range(i):
                        factor, entry = _load(scratch, table + offsets[j]), offsets[i - j] + m
                        in_row = _add_product(in_row, factor, _load(scratch, row + entry))
                        in_column = _add_product(in_column, factor, _load(scratch, column + entry))
                    for r in range(m + 1):
                        factor, entry = _load(scratch, table + offsets[i] + r), offsets[r] + m - r
                        in_row = _add_product(in_row, factor, _load(scratch, column + entry))
                        in_column = _add_product(in_column, factor, _load(scratch, row + entry))
                    _store(scratch, next_row + offsets[i] + m, _reduce(in_row, prime, one, inverse))
                    _store(columns, base + offsets[i] + m, _reduce(in_column, prime, one, inverse))
            _store(scratch, next_row, one)
            for n in range(1, depth + 1):
                _store(scratch, next_row + n, _add(_load(scratch, row + n), _load(rises, rise + n), prime))
                value = zero
                for i in range(1, n + 1):
                    value = _add_product(value, _load(constants, 4 + i), _load(columns, base + offsets[i] + n - i))
                _store(rises, rise + n, _reduce(value, prime, one, inverse))
            row, next_row = next_row, row


def _aligned_zeros(rows: int) -> Any:
    """Rows that start on cache lines: a vector that straddles two is much slower to load."""
    raw = np.zeros((rows + 1) * LANES, np.int64)
    start = -raw.ctypes.data % 64 // 8
    return raw[start : start + rows * LANES].reshape(rows, LANES)


def kernels(
    lengths: Any,
    characters: Sequence[int],
    weights: Sequence[int],
    shift: int,
    depth: int,
    primes: Sequence[int],
    tick: Callable[[], None] = lambda: None,
) -> list[list[int]]:
    """kernel_plain.kernel for each of up to eight primes. lengths[i] holds the images modulo primes[i]."""
    if depth > 255 or len(primes) > LANES or not all(depth < p < 2**28 and p % 2 for p in primes):
        raise OverflowError("the compiled kernel takes up to 8 odd primes below 2^28, and a depth below 256")
    lanes = [i % len(primes) for i in range(LANES)]
    moduli = [primes[i] for i in lanes]

    def scaled(values: Any) -> Any:
        return np.ascontiguousarray((np.asarray(values, np.int64) % moduli << 32) % moduli)

    inverse_factorials = scaled([[pow(factorial(n), -1, p) for p in moduli] for n in range(depth + 1)])
    montgomery = [moduli, [2**32 % p for p in moduli], [-pow(p, -1, 2**32) % 2**32 for p in moduli], [0] * LANES]
    shifted = np.array(weights, np.int64)[np.arange(len(weights)) ^ shift]
    offsets = np.cumsum([0, *range(depth + 1, 0, -1)], dtype=np.int64)
    count, size = len(characters), int(offsets[-1])
    rises = _aligned_zeros(count * (depth + 1))
    arguments = (
        *(scaled(np.asarray(lengths)[lanes].T), np.array(characters, np.int64), shifted != 0),
        *(scaled(shifted[:, None]), np.vstack([np.array(montgomery, np.int64), inverse_factorials]), offsets),
        *(_aligned_zeros(count * size), rises, _aligned_zeros(4 * size)),
    )
    step = max(1, _PRODUCTS_BETWEEN_TICKS // (count * (depth + 2) ** 3 // 4))
    for first in range(0, count, step):
        tick()
        _rows(first, min(first + step, count), *arguments)
    totals = rises.reshape(count, depth + 1, LANES).sum(axis=0)
    return [[1, *(int(total) * pow(2, -32, p) % p for total in totals[1:, lane])] for lane, p in enumerate(primes)]

"""Machine operations for the kernels, which Numba does not produce from plain loops."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from copasym_core.arrays import Ints

# Replicates that are summed side by side: 32 16-bit sums fill one cache line.
LANES = 32
_ROWS, _ROW = types.int16[:, ::1], ir.VectorType(ir.IntType(16), LANES)
# Untyped, because a caller leaves out the first argument.
intrinsic: Any = extending.intrinsic


def cache_aligned_rows(count: int) -> Ints:
    """Room for `count` rows of LANES 16-bit sums, each on a cache line of its own."""
    block = np.empty((count + 1) * LANES, np.int16)
    line_bytes = LANES * block.itemsize
    bytes_to_next_line = -block.ctypes.data % line_bytes
    start = bytes_to_next_line // block.itemsize
    return block[start : start + count * LANES]


@intrinsic
def popcount(_typing: Any, word: Any) -> Any:
    """The number of set bits in a uint64."""
    return types.int64(types.uint64), lambda _context, builder, _, args: builder.ctpop(args[0])


def _row_address(context: Any, builder: Any, array: Any, index: Any) -> Any:
    data = context.make_array(_ROWS)(context, builder, array).data
    return builder.gep(builder.bitcast(data, _ROW.as_pointer()), [index])


@intrinsic
def add_row(_typing: Any, target: Any, i: Any, source: Any, j: Any) -> Any:
    """`target[i] += source[j]` as one vector addition."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        into, other = (_row_address(context, builder, *args[k : k + 2]) for k in (0, 2))
        total = builder.add(builder.load(into, align=2), builder.load(other, align=2))
        builder.store(total, into, align=2)
        return context.get_dummy_value()

    return types.void(_ROWS, types.intp, _ROWS, types.intp), generate


@intrinsic
def prefetch(_typing: Any, rows: Any, i: Any) -> Any:
    """Start loading `rows[i]` into the cache. It is only a hint, so any index is safe."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        address = builder.bitcast(_row_address(context, builder, *args), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, keep_close, is_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(hint, [address, for_reading, keep_close, is_data])
        return context.get_dummy_value()

    return types.void(_ROWS, types.intp), generate

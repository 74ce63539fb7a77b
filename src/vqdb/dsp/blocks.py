"""8x8 blocks held in registers, and their sums of absolute differences (SAD), for use in kernels.

Numba does not turn loops this short into vector code, so these functions spell the vectors out in
LLVM IR. Planes are C-contiguous uint8, and bounds are not checked.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

BLOCK = 8
SAD_SHIFT = 48

Block = tuple[int, ...]
"""Eight rows, each packed into one 64-bit integer."""
Three = tuple[int, int, int]

_BLOCK, _THREE = types.UniTuple(types.uint64, BLOCK), types.UniTuple(types.int64, 3)
_PLANE = types.Array(types.uint8, 2, "C")
_ROW, _INDEX = ir.IntType(64), ir.IntType(32)
_ROWS, _BYTES = ir.VectorType(_ROW, 4), ir.VectorType(ir.IntType(8), 32)


def _block_at(typing: Any, plane: Any, top: Any, left: Any) -> Any:
    """The block whose first pixel is (top, left)."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_tuple(builder, _BLOCK, _load(context, builder, arguments, _ROW, BLOCK))

    return _BLOCK(_PLANE, types.intp, types.intp), generate


def _sad(typing: Any, first: Any, second: Any) -> Any:
    """The SAD of two blocks."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b = (cgutils.unpack_tuple(builder, block) for block in arguments)
        upper, lower = (
            _row_sads(context, builder, _pack(builder, a[half]), _pack(builder, b[half]))
            for half in (slice(4), slice(4, 8))
        )
        return _call(builder, "llvm.vector.reduce.add.v4i64", _ROW, builder.add(upper, lower))

    return types.int64(_BLOCK, _BLOCK), generate


def _least_of_nine(
    typing: Any, block: Any, plane: Any, top: Any, left: Any, down: Any, across: Any
) -> Any:
    """The least (SAD << SAD_SHIFT) + down[i] + across[j] of the blocks at (top + i, left + j).

    i and j run from 0 to 2. Ten rows of 16 bytes are read, and each serves three blocks at once.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block, down, across = (cgutils.unpack_tuple(builder, arguments[n]) for n in (0, 4, 5))
        lanes = (0, 1, 2, 2)
        shifts = ir.VectorType(_INDEX, 32)([j + x for j in lanes for x in range(BLOCK)])
        window = _load(context, builder, arguments[1:4], ir.VectorType(_BYTES.element, 16), 10)
        window = [builder.shuffle_vector(row, row, shifts) for row in window]
        keys = []
        for i in range(3):
            sads = [
                _row_sads(context, builder, _pack(builder, [row] * 4), shifted)
                for row, shifted in zip(block, window[i:], strict=False)
            ]
            total = builder.shl(reduce(builder.add, sads), _ROWS([SAD_SHIFT] * 4))
            keys.append(builder.add(total, _pack(builder, [down[i]] * 4)))
        least = reduce(lambda a, b: _call(builder, "llvm.smin.v4i64", _ROWS, a, b), keys)
        least = builder.add(least, _pack(builder, [across[j] for j in lanes]))
        return _call(builder, "llvm.vector.reduce.smin.v4i64", _ROW, least)

    return types.int64(_BLOCK, _PLANE, types.intp, types.intp, _THREE, _THREE), generate


block_at = cast(Callable[[NDArray[np.uint8], int, int], Block], intrinsic(_block_at))
sad = cast(Callable[[Block, Block], int], intrinsic(_sad))
least_of_nine = cast(
    Callable[[Block, NDArray[np.uint8], int, int, Three, Three], int], intrinsic(_least_of_nine)
)


def _row_sads(context: Any, builder: Any, first: Any, second: Any) -> Any:
    """The SADs of four pairs of rows: one instruction with AVX2, and a few anywhere else."""
    pair = [builder.bitcast(rows, _BYTES) for rows in (first, second)]
    if "+avx2" in context.codegen().magic_tuple()[2].split(","):
        return _call(builder, "llvm.x86.avx2.psad.bw", _ROWS, *pair)
    sums = builder.sub(
        *(_call(builder, f"llvm.{f}.v32i8", _BYTES, *pair) for f in ("umax", "umin"))
    )
    for bits in (8, 16, 32):  # add neighbours, into lanes twice as wide
        wide = ir.VectorType(ir.IntType(2 * bits), 128 // bits)
        sums = builder.bitcast(sums, wide)
        low = builder.and_(sums, wide([(1 << bits) - 1] * wide.count))
        sums = builder.add(low, builder.lshr(sums, wide([bits] * wide.count)))
    return sums


def _load(context: Any, builder: Any, place: Any, kind: Any, count: int) -> list[Any]:
    plane, top, left = place
    array = context.make_array(_PLANE)(context, builder, plane)
    width = builder.extract_value(array.shape, 1)
    first = builder.gep(array.data, [builder.add(builder.mul(top, width), left)])
    starts = [builder.gep(first, [builder.mul(width, width.type(row))]) for row in range(count)]
    return [builder.load(builder.bitcast(start, kind.as_pointer()), align=1) for start in starts]


def _pack(builder: Any, rows: list[Any]) -> Any:
    vector = _ROWS(None)
    for lane, row in enumerate(rows):
        vector = builder.insert_element(vector, row, _INDEX(lane))
    return vector


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

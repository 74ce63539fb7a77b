"""8x8 blocks held in registers, and their sum of absolute differences (SAD), for use in kernels.

Numba does not turn loops this short into vector code. These two functions spell out the vectors in
portable LLVM IR, which becomes the processor's own SAD instruction (`psadbw` on x86).
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

BLOCK = 8

Block = tuple[int, ...]
"""Eight rows, each packed into one 64-bit integer."""

_BLOCK = types.UniTuple(types.uint64, BLOCK)
_ROW, _SUM, _FLAG = ir.IntType(64), ir.IntType(32), ir.IntType(1)
_BYTES, _WIDE = (ir.VectorType(ir.IntType(bits), BLOCK * BLOCK) for bits in (8, 32))


def _block_at(typing: Any, plane: Any, top: Any, left: Any) -> Any:
    """The block of a C-contiguous uint8 plane at (top, left). Bounds are not checked."""
    if (plane.dtype, plane.ndim, plane.layout) != (types.uint8, 2, "C"):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(plane)(context, builder, arguments[0])
        width = builder.extract_value(array.shape, 1)
        offset = builder.add(builder.mul(arguments[1], width), arguments[2])
        rows = []
        for _ in range(BLOCK):
            address = builder.bitcast(builder.gep(array.data, [offset]), _ROW.as_pointer())
            rows.append(builder.load(address, align=1))
            offset = builder.add(offset, width)
        return context.make_tuple(builder, _BLOCK, rows)

    return _BLOCK(plane, types.intp, types.intp), generate


def _sad(typing: Any, first: Any, second: Any) -> Any:
    """The sum of the absolute differences of two blocks."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def samples(block: Any) -> Any:
            rows = ir.VectorType(_ROW, BLOCK)(None)
            for index, row in enumerate(cgutils.unpack_tuple(builder, block)):
                rows = builder.insert_element(rows, row, _SUM(index))
            return builder.zext(builder.bitcast(rows, _BYTES), _WIDE)

        def call(name: str, result: Any, *values: Any) -> Any:
            kind = ir.FunctionType(result, [value.type for value in values])
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

        distances = call("llvm.abs.v64i32", _WIDE, builder.sub(*map(samples, arguments)), _FLAG(1))
        return builder.zext(call("llvm.vector.reduce.add.v64i32", _SUM, distances), _ROW)

    return types.int64(_BLOCK, _BLOCK), generate


block_at = cast(Callable[[NDArray[np.uint8], int, int], Block], intrinsic(_block_at))
sad = cast(Callable[[Block, Block], int], intrinsic(_sad))

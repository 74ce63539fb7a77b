"""How much each 8x8 block of a plane varies."""

import math

import numpy as np
from numpy.typing import NDArray

from vqdb.core.jit import kernel
from vqdb.dsp.blocks import BLOCK
from vqdb.dsp.samples import Plane


def block_deviations(plane: Plane) -> NDArray[np.float64]:
    """The standard deviation of each whole block, in the plane's code values (up to 12 bits)."""
    result = np.empty([side // BLOCK for side in plane.shape])
    sums, squares = np.empty((2, result.shape[1] * BLOCK), np.uint32)
    _deviations(plane, sums, squares, result)
    return result


@kernel
def _deviations(
    plane: Plane, sums: NDArray[np.uint32], squares: NDArray[np.uint32], result: NDArray[np.float64]
) -> None:
    for row in range(result.shape[0]):
        for x in range(sums.size):
            total, square = 0, 0
            for y in range(BLOCK):
                sample = np.int32(plane[BLOCK * row + y, x])
                total += int(sample)
                square += int(sample * sample)
            sums[x], squares[x] = total, square
        for column in range(result.shape[1]):
            total, square = 0, 0
            for x in range(BLOCK):
                total += sums[BLOCK * column + x]
                square += squares[BLOCK * column + x]
            result[row, column] = math.sqrt(BLOCK**2 * square - total * total) / BLOCK**2

"""Local moments under a Gaussian window, for SSIM and VIFp.

Pictures are worked through in tiles that stay in the processor's cache. A tile's rows have a fixed
length and a window is a tuple, so the compiler knows every offset, writes out the taps and
vectorises along the row. A tile holds two pictures, u and v, a row of each in turn.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vqdb.core.jit import kernel
from vqdb.metrics.simd import FUSED, Floats, aligned_zeros

Picture = NDArray[Any]
"""Code values, or float32 at a coarser scale."""
Window = tuple[np.float32, ...]

ROWS, COLUMNS = 64, 240
"""The window's positions in one tile."""
_MARGIN = 16  # enough for 17 taps
STRIDE = COLUMNS + _MARGIN

U, V, UU, VV, UV = range(0, 5 * STRIDE, STRIDE)
"""Where each moment's row starts in the buffer that `filter_down` fills."""


def gaussian(size: int, sigma: float) -> Window:
    """One dimension of a Gaussian window that sums to 1."""
    weights = np.exp(-0.5 * ((np.arange(size) - size // 2) / sigma) ** 2)
    return tuple((weights / weights.sum()).astype(np.float32))


@kernel
def buffers() -> tuple[Floats, Floats]:
    """Room for a tile, and for a row of each moment."""
    return aligned_zeros((ROWS + _MARGIN) * 2 * STRIDE), aligned_zeros(5 * STRIDE)


@kernel(fastmath=FUSED, forceinline=True)
def filter_down(rows: Floats, window: Window, moments: Floats, with_uv: bool) -> None:
    """Filter u, v, u², v² and perhaps uv down the columns of the first rows given."""
    half = len(window) // 2
    for j in range(STRIDE):
        u, v = rows[2 * half * STRIDE + j], rows[(2 * half + 1) * STRIDE + j]
        sum_u, sum_v = window[half] * u, window[half] * v
        sum_uu, sum_vv, sum_uv = sum_u * u, sum_v * v, sum_u * v
        for k in range(half):
            above, below = 2 * k * STRIDE + j, 2 * (2 * half - k) * STRIDE + j
            u, v, u2, v2 = rows[above], rows[above + STRIDE], rows[below], rows[below + STRIDE]
            sum_u += window[k] * (u + u2)
            sum_v += window[k] * (v + v2)
            sum_uu += window[k] * (u * u + u2 * u2)
            sum_vv += window[k] * (v * v + v2 * v2)
            sum_uv += window[k] * (u * v + u2 * v2)
        moments[U + j], moments[V + j] = sum_u, sum_v
        moments[UU + j], moments[VV + j] = sum_uu, sum_vv
        if with_uv:
            moments[UV + j] = sum_uv


@kernel(fastmath=FUSED, forceinline=True)
def filter_along(row: Floats, start: int, window: Window) -> np.float32:
    """The weighted mean of the samples from `start` on."""
    half = len(window) // 2
    total: np.float32 = window[half] * row[start + half]
    for k in range(half):
        total += window[k] * (row[start + k] + row[start + 2 * half - k])
    return total

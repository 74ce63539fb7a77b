"""Pixel-domain visual information fidelity of luma (Sheikh and Bovik 2006), or VIFp.

    VIFp = Σ log(1 + g²·σx² / (σn² + 2)) / Σ log(1 + σx² / 2)
    g = max(σxy / σx², 0)        σn² = σy² − g·σxy

The sums run over four scales, with Gaussian windows of N = 17, 9, 5 and 3 taps and σ = N/5,
wherever the window lies inside the picture. Samples are taken at the 8-bit scale.

The moments are those of u = x − (a typical value of x) and v = y − x. Both are small where the
picture is smooth, which is where float32 would otherwise lose a variance in rounding.
"""

import math

import numpy as np
from numpy.typing import NDArray

from vqdb.core.jit import kernel
from vqdb.metrics.simd import FUSED, Floats, use_wide_vectors
from vqdb.metrics.window import (
    COLUMNS,
    ROWS,
    STRIDE,
    UU,
    UV,
    VV,
    Picture,
    U,
    V,
    Window,
    buffers,
    filter_along,
    filter_down,
    gaussian,
)
from vqdb.video.frames import Frame

_WINDOWS = [gaussian(size, size / 5) for size in (17, 9, 5, 3)]
_EYE_NOISE = 2.0
_ZERO = np.float32(0)
# A variance counts as 0 below the authors' 1e-10, or below the rounding error of its mean square.
_LEAST, _ROUNDING = np.float32(1e-10), np.float32(2**-22)


def score(reference: Frame, test: Frame, bit_depth: int) -> dict[str, float]:
    """VIFp, or NaN for a flat reference, which holds no information to keep."""
    noise = np.float32(_EYE_NOISE * 4 ** (bit_depth - 8))
    x: Picture = reference.y
    y: Picture = test.y
    kept = held = 0.0
    for scale, window in enumerate(_WINDOWS):
        if scale:
            x, y = _reduced(x, window), _reduced(y, window)
        kept_here, held_here = _information(x, y, window, noise)
        kept, held = kept + kept_here, held + held_here
    return {"vifp": kept / held if held else math.nan}


@kernel(fastmath=FUSED)
def _information(x: Picture, y: Picture, window: Window, noise: np.float32) -> tuple[float, float]:
    """One scale's share of the numerator and of the denominator."""
    use_wide_vectors()
    margin = len(window) - 1
    height, width = x.shape[0] - margin, x.shape[1] - margin
    tile, moments = buffers()
    products = np.empty(2 * COLUMNS)
    kept = held = 0.0
    for top in range(0, height, ROWS):
        rows = min(ROWS, height - top)
        for left in range(0, width, COLUMNS):
            columns = min(COLUMNS, width - left)
            typical = np.float32(x[top + (rows + margin) // 2, left + (columns + margin) // 2])
            for i in range(rows + margin):
                xs, ys = x[top + i, left:], y[top + i, left:]
                line = tile[2 * i * STRIDE :]
                for j in range(min(STRIDE, xs.size)):
                    line[j] = np.float32(xs[j]) - typical
                    line[STRIDE + j] = np.float32(ys[j]) - np.float32(xs[j])
            products[:] = 1
            for i in range(rows):
                filter_down(tile[2 * i * STRIDE :], window, moments, True)
                _multiply_terms(moments, window, noise, products)
            for j in range(columns):
                kept += math.log(products[j])
                held += math.log(products[COLUMNS + j])
    return kept, held


@kernel(fastmath=FUSED, forceinline=True)
def _multiply_terms(
    moments: Floats, window: Window, noise: np.float32, products: NDArray[np.float64]
) -> None:
    """Multiply a row of terms into each column's products, so one logarithm serves a column.

    A term is below 2^14, so the 64 rows of a tile cannot overflow a float64.
    """
    per_noise = np.float32(1) / noise
    for j in range(COLUMNS):
        mean_u = filter_along(moments, U + j, window)
        mean_v = filter_along(moments, V + j, window)
        square_u = filter_along(moments, UU + j, window)
        variance_x = square_u - mean_u * mean_u
        variance_v = filter_along(moments, VV + j, window) - mean_v * mean_v
        covariance_xv = filter_along(moments, UV + j, window) - mean_u * mean_v
        # Both sides of g²·σx² / (σn² + noise) are multiplied by σx², which saves a division.
        covariance = max(variance_x + covariance_xv, _ZERO)
        residual = max(variance_v * variance_x - covariance_xv * covariance_xv, _ZERO)
        kept = covariance * covariance / (residual + noise * variance_x)
        varies = variance_x > _LEAST + _ROUNDING * square_u
        products[j] += products[j] * (kept if varies else _ZERO)
        products[COLUMNS + j] += products[COLUMNS + j] * (
            variance_x * per_noise if varies else _ZERO
        )


@kernel(fastmath=FUSED)
def _reduced(picture: Picture, window: Window) -> Floats:
    """The even rows and columns of the filtered picture."""
    use_wide_vectors()
    height, width = picture.shape
    margin = len(window) - 1
    half = margin // 2
    reduced = np.empty(((height - margin + 1) // 2, (width - margin + 1) // 2), np.float32)
    line = np.empty(width, np.float32)
    for i in range(len(reduced)):
        rows, out = picture[2 * i :], reduced[i]
        for j in range(width):
            total = window[half] * np.float32(rows[half, j])
            for k in range(half):
                total += window[k] * np.float32(rows[k, j] + rows[margin - k, j])
            line[j] = total
        for j in range(len(out)):
            out[j] = filter_along(line, 2 * j, window)
    return reduced

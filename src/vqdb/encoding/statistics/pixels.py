"""The statistics of one picture that need its source and its decoded luma.

The residual is the original less the prediction. The parser makes no prediction, but a decoder's
picture is the prediction plus the coded residual, so

    residual = original − decoded + coded residual.

This is exact but for what clipping, deblocking and SAO changed in the decoded picture.
"""

import math

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]


def pixel_statistics(original: Samples, decoded: Samples, coded: Samples) -> dict[str, float]:
    """From flat arrays of luma on the 8-bit scale."""
    error = original - decoded
    residual = error + coded
    return {
        "reconstruction_mae": float(np.abs(error).mean()),
        "reconstruction_mse": float(error @ error) / error.size,
        "residual_mse": float(residual @ residual) / residual.size,
        "residual_correlation": _pearson(original, residual),
        "coded_residual_correlation": _pearson(coded, residual),
    }


def _pearson(a: Samples, b: Samples) -> float:
    """NaN if either is flat. Code values add up exactly in doubles, in any order."""
    sum_a, sum_b = float(a.sum()), float(b.sum())
    spread_a, spread_b, joint = (
        float(products) * a.size - sums
        for products, sums in (
            (a @ a, sum_a * sum_a),
            (b @ b, sum_b * sum_b),
            (a @ b, sum_a * sum_b),
        )
    )
    return joint / math.sqrt(spread_a * spread_b) if min(spread_a, spread_b) > 0 else math.nan

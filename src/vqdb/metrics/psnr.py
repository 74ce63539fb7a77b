"""PSNR of each plane: 10·log10(peak² / MSE), where the peak is 2^bit_depth − 1."""

import numpy as np

from vqdb.core.jit import kernel
from vqdb.metrics.base import decibels
from vqdb.video.frames import Frame, Plane


def score(reference: Frame, test: Frame, bit_depth: int) -> dict[str, float]:
    peak = (1 << bit_depth) - 1
    return {
        f"psnr_{plane}": decibels(peak**2, _squared_error(x.ravel(), y.ravel()) / x.size)
        for plane, x, y in zip(Frame._fields, reference, test, strict=True)
    }


@kernel
def _squared_error(x: Plane, y: Plane) -> int:
    total = 0
    for i in range(x.size):
        difference = np.int32(np.int32(x[i]) - np.int32(y[i]))
        total += int(np.uint32(difference * difference))
    return total

"""Features of the Sobel magnitude g of luma, without the picture's one-pixel border.

Winkler (2012): SI = sqrt(lines / 1080) · sqrt(mean g²). ITU-T P.910 (2008): SI = std g.
"""

import math

import numpy as np

from vqdb.core.jit import kernel
from vqdb.features.moment import Moment
from vqdb.video.frames import Plane

_EDGE = 64  # the response to a step of 16 code values


def measure(moment: Moment) -> dict[str, float]:
    rows, columns = moment.frame.y.shape
    if min(rows, columns) < 3:
        return {}
    unit, count = moment.code_value, (rows - 2) * (columns - 2)
    total, squares, edges = _sobel_sums(moment.frame.y, np.int32((_EDGE * unit) ** 2))
    mean, square = total / count / unit, squares / count / unit**2
    return {
        "si": math.sqrt(rows / 1080 * square),
        "si_p910": math.sqrt(max(square - mean**2, 0)),
        "edge_density": edges / count,
    }


@kernel(fastmath={"reassoc"})
def _sobel_sums(luma: Plane, edge_square: np.int32) -> tuple[float, int, int]:
    """Σg, Σg² and the count of edge pixels. Up to 12 bits, each response fits 16 bits."""
    total, squares, edges = 0.0, 0, 0
    for y in range(luma.shape[0] - 2):
        above, middle, below = luma[y], luma[y + 1], luma[y + 2]
        row_edges = np.int32(0)
        for x in range(middle.size - 2):
            falling, rising = below[x + 2] - above[x], above[x + 2] - below[x]
            across = np.int16(falling + rising + ((middle[x + 2] - middle[x]) << 1))
            down = np.int16(falling - rising + ((below[x + 1] - above[x + 1]) << 1))
            square = np.int32(across * across + down * down)
            total += math.sqrt(np.float32(square))
            squares += int(square)
            row_edges = np.int32(row_edges + (square > edge_square))
        edges += int(row_edges)
    return total, squares, edges

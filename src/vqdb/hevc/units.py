"""The tables that parsing a picture fills, each in decoding order. Places are in luma samples."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Table = NDArray[Any]


def record_type(scalars: str, **arrays: tuple[type, int | tuple[int, ...]]) -> np.dtype[np.void]:
    """A record of 64-bit integers and small arrays. One width means one signature per routine."""
    fields = [(name, np.int64) for name in scalars.split()]
    return np.dtype([*fields, *((name, *layout) for name, layout in arrays.items())], align=True)


INTRA, SKIP, MERGE, INTER = range(4)
"""A coding unit's `mode`. MERGE is not skipped, but all of its prediction blocks are merged."""

PLANAR, DC, HORIZONTAL, VERTICAL = 0, 1, 10, 26
NO_DIRECTION = -1

CODING_UNIT = record_type("x y log2_size mode parts qp lossless", directions=(np.int64, 4))
"""`parts` counts its prediction blocks. `directions` holds the luma intra mode of each quarter,
or NO_DIRECTION in inter and PCM units."""

PREDICTION_BLOCK = record_type(
    "x y width height cu_size skipped merge_index first_neighbour",
    predictor=(np.int64, 2),
    motion=(np.int64, 2),
    distance=(np.int64, 2),
)
"""An inter prediction block. `merge_index` is -1 unless it is merged. `first_neighbour` is the
first row that shares its slice and tile. The arrays are by reference list: `motion` packs a
VECTOR, and `distance` is the picture's order count less that of the reference."""

VECTOR = np.dtype([("x", "<i2"), ("y", "<i2"), ("index", "<i4")])
"""A view of `motion`: quarter samples, and the reference index, negative if the list is unused."""

TRANSFORM_BLOCK = record_type("x y log2_size cu transform_skip")
"""A luma transform block that has coefficients. `cu` is the row of its coding unit."""

BIT_KINDS = ("mode", "partition", "intra", "merge", "motion", "transform", "residual", "other")

"""Luma at 8 bits and at ever halved sizes, with a border, as block matching reads it."""

import numpy as np
from numpy.typing import NDArray

from vqdb.core.jit import kernel
from vqdb.dsp.samples import Plane

BORDER = 16
"""Pixels by which each level repeats its edges, so that a match may hang over them."""

_SHORTEST_SIDE = 32

Level = NDArray[np.uint8]
Pyramid = list[Level]


def pyramid(luma: Plane, bit_depth: int) -> Pyramid:
    """Levels from the full size down to a shorter side of 32 to 63 pixels.

    Each holds the rounded 2x2 means of the one before. An odd last row or column is dropped.
    """
    levels = [_blank(*luma.shape)]
    _round_to_bytes(luma, bit_depth - 8, levels[0])
    rows, columns = luma.shape
    while min(rows, columns) >= 2 * _SHORTEST_SIDE:
        rows, columns = rows // 2, columns // 2
        levels.append(_blank(rows, columns))
        _halve(levels[-2], levels[-1])
    return levels


def inside(level: Level) -> NDArray[np.uint8]:
    """A level without its border."""
    return level[BORDER:-BORDER, BORDER:-BORDER]


def _blank(rows: int, columns: int) -> Level:
    return np.empty((rows + 2 * BORDER, columns + 2 * BORDER), np.uint8)


@kernel
def _round_to_bytes(luma: Plane, shift: int, level: Level) -> None:
    shift &= 7  # tells the compiler that narrow lanes will do
    half = (1 << shift) >> 1
    for y in range(luma.shape[0]):
        source, target = luma[y], level[BORDER + y, BORDER:]
        for x in range(source.size):
            target[x] = min(int(np.uint16(source[x] + half) >> shift), 255)
    _repeat_edges(level)


@kernel
def _halve(level: Level, half: Level) -> None:
    for y in range(half.shape[0] - 2 * BORDER):
        upper, lower = level[BORDER + 2 * y, BORDER:], level[BORDER + 2 * y + 1, BORDER:]
        target = half[BORDER + y, BORDER:]
        for x in range(half.shape[1] - 2 * BORDER):
            target[x] = (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) >> 2
    _repeat_edges(half)


@kernel
def _repeat_edges(level: Level) -> None:
    rows, columns = level.shape
    for y in range(BORDER, rows - BORDER):
        for x in range(BORDER):
            level[y, x] = level[y, BORDER]
            level[y, columns - 1 - x] = level[y, columns - 1 - BORDER]
    for y in range(BORDER):
        for x in range(columns):
            level[y, x] = level[BORDER, x]
            level[rows - 1 - y, x] = level[rows - 1 - BORDER, x]

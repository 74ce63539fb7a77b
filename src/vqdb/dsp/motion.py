"""Hierarchical block matching: 8x8 blocks, whole pixels, least sum of absolute differences.

The smallest level of the pyramid is searched in full. At each larger level a block starts from the
best of standing still, the vectors of its four nearest parents and those of its left and upper
neighbours, and then steps to the best of the eight adjacent vectors until none is better.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vqdb.core.jit import kernel
from vqdb.dsp.blocks import BLOCK, Block, block_at, sad
from vqdb.dsp.pyramid import BORDER, Level, Pyramid, inside

Vectors = NDArray[np.int16]
Errors = NDArray[np.float32]

_MOST_STEPS = 8
_BIAS = 1 << 15


class Motion(NamedTuple):
    """Where each whole block of a picture is found in another. Leftover edges have no block."""

    vectors: Vectors
    """Shape (2, rows, columns): pixels to the right, and pixels down."""
    errors: Errors
    """Shape (rows, columns): the mean absolute difference that remains, on the 8-bit scale."""


def match_blocks(picture: Pyramid, other: Pyramid, reach: float, margin: float) -> Motion:
    """Find the blocks of `picture` in `other`, up to at least `reach` pixels away on each axis.

    A block moves only if that lowers its mean absolute difference by more than `margin`, and of
    equal matches the shorter vector wins. Otherwise noise in flat areas would pass for motion.
    """
    handicap = round(margin * BLOCK**2)
    motion = _blank(picture[-1])
    radius = math.ceil(min(reach / 2 ** (len(picture) - 1), max(picture[-1].shape)))
    _search_all(picture[-1], other[-1], radius, handicap, *motion)
    for level, other_level in zip(picture[-2::-1], other[-2::-1], strict=True):
        parents, motion = motion.vectors, _blank(level)
        _refine(level, other_level, parents, handicap, *motion)
    return motion


def irregularity(vectors: Vectors) -> NDArray[np.float32]:
    """The length of the field's second difference across plus that of the one down, in pixels.

    It is 0 for a pan, and near 0 for a zoom or a rotation. The outermost blocks have no value, so
    the result is two smaller on each axis.
    """
    result = np.empty([max(side - 2, 0) for side in vectors.shape[1:]], np.float32)
    _second_differences(vectors[0], vectors[1], result)
    return result


def _blank(level: Level) -> Motion:
    grid = [side // BLOCK for side in inside(level).shape]
    return Motion(np.empty((2, *grid), np.int16), np.empty(grid, np.float32))


@kernel(forceinline=True, _nrt=False)
def _rank(block: Block, other: Level, top: int, left: int, dx: int, dy: int, handicap: int) -> int:
    """One integer that orders matches by cost, then by length, and also holds the vector."""
    y = min(max(top + dy, 0), other.shape[0] - BLOCK)
    x = min(max(left + dx, 0), other.shape[1] - BLOCK)
    dx, dy = x - left, y - top
    length = abs(dx) + abs(dy)
    cost = sad(block, block_at(other, y, x)) + (handicap if length else 0)
    return (cost << 48) | (length << 32) | ((dy + _BIAS) << 16) | (dx + _BIAS)


@kernel(forceinline=True)
def _vector(rank: int) -> tuple[int, int]:
    return (rank & 0xFFFF) - _BIAS, ((rank >> 16) & 0xFFFF) - _BIAS


@kernel(forceinline=True, _nrt=False)
def _keep(
    rank: int, handicap: int, row: int, column: int, vectors: Vectors, errors: Errors
) -> None:
    dx, dy = _vector(rank)
    vectors[0, row, column], vectors[1, row, column] = dx, dy
    errors[row, column] = ((rank >> 48) - (handicap if dx or dy else 0)) / BLOCK**2


@kernel(_nrt=False)
def _search_all(
    level: Level, other: Level, radius: int, handicap: int, vectors: Vectors, errors: Errors
) -> None:
    height, width = other.shape
    for row in range(errors.shape[0]):
        for column in range(errors.shape[1]):
            top, left = BORDER + BLOCK * row, BORDER + BLOCK * column
            block = block_at(level, top, left)
            best = 1 << 62
            for dy in range(-min(radius, top), min(radius, height - BLOCK - top) + 1):
                for dx in range(-min(radius, left), min(radius, width - BLOCK - left) + 1):
                    best = min(best, _rank(block, other, top, left, dx, dy, handicap))
            _keep(best, handicap, row, column, vectors, errors)


@kernel(_nrt=False)
def _refine(
    level: Level, other: Level, parents: Vectors, handicap: int, vectors: Vectors, errors: Errors
) -> None:
    for row in range(errors.shape[0]):
        for column in range(errors.shape[1]):
            top, left = BORDER + BLOCK * row, BORDER + BLOCK * column
            block = block_at(level, top, left)
            best = _rank(block, other, top, left, 0, 0, handicap)
            if best >> 48 > handicap:  # else no vector can win
                for corner in range(4):
                    i = min(max((row - 1) // 2 + corner // 2, 0), parents.shape[1] - 1)
                    j = min(max((column - 1) // 2 + corner % 2, 0), parents.shape[2] - 1)
                    dx, dy = 2 * parents[0, i, j], 2 * parents[1, i, j]
                    best = min(best, _rank(block, other, top, left, dx, dy, handicap))
                for i, j in ((row - 1, column), (row, column - 1)):
                    if i >= 0 and j >= 0:
                        dx, dy = vectors[0, i, j], vectors[1, i, j]
                        best = min(best, _rank(block, other, top, left, dx, dy, handicap))
                best = _descend(block, other, top, left, best, handicap)
            _keep(best, handicap, row, column, vectors, errors)


@kernel(forceinline=True, _nrt=False)
def _descend(block: Block, other: Level, top: int, left: int, best: int, handicap: int) -> int:
    for _ in range(_MOST_STEPS):
        start = best
        dx, dy = _vector(start)
        for i in range(-1, 2):
            for j in range(-1, 2):
                if i or j:
                    best = min(best, _rank(block, other, top, left, dx + j, dy + i, handicap))
        if best == start:
            break
    return best


@kernel
def _second_differences(dx: Vectors, dy: Vectors, result: NDArray[np.float32]) -> None:
    for i in range(result.shape[0]):
        for j in range(result.shape[1]):
            x, y = 2 * dx[i + 1, j + 1], 2 * dy[i + 1, j + 1]
            across = _length(
                dx[i + 1, j] + dx[i + 1, j + 2] - x, dy[i + 1, j] + dy[i + 1, j + 2] - y
            )
            down = _length(dx[i, j + 1] + dx[i + 2, j + 1] - x, dy[i, j + 1] + dy[i + 2, j + 1] - y)
            result[i, j] = across + down


@kernel(forceinline=True)
def _length(dx: int, dy: int) -> float:
    x, y = np.float32(np.int32(dx)), np.float32(np.int32(dy))
    return math.sqrt(x * x + y * y)

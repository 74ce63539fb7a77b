"""The wavelet transform and block matching in plain NumPy."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

LOW = [0.6029490182, 0.2668641184, -0.0782232665, -0.0168641184, 0.0267487574]
HIGH = [0.5575435262, -0.2956358816, -0.0287717631, 0.0456358816]


def magnitudes(luma):
    """Level 1 of the DT-CWT: six magnitudes, halved."""

    def filtered(x, half, axis):
        x = np.pad(np.moveaxis(x, axis, -1), [(0, 0), (len(half) - 1,) * 2], "symmetric")
        taps = np.array(half[:0:-1] + half)
        return np.moveaxis(sliding_window_view(x, taps.size, -1) @ taps, -1, axis)

    x = np.pad(luma.astype(float), [(0, side % 2) for side in luma.shape], "edge")
    result = [None] * 6
    for band, (down, across) in enumerate([(HIGH, LOW), (HIGH, HIGH), (LOW, HIGH)]):
        real = filtered(filtered(x, down, 0), across, 1) / np.sqrt(2)
        p = real[::2, ::2] + 1j * real[::2, 1::2]
        q = real[1::2, 1::2] - 1j * real[1::2, ::2]
        result[band], result[5 - band] = abs(p - q) / 2, abs(p + q) / 2
    return np.array(result)


def block_error(picture, other, row, column, dx, dy):
    """The mean absolute difference of one 8x8 block from its match; edges repeat."""
    ys, xs = 8 * row + np.arange(8), 8 * column + np.arange(8)
    match = other[np.ix_((ys + dy).clip(0, len(other) - 1), (xs + dx).clip(0, other.shape[1] - 1))]
    return abs(picture[np.ix_(ys, xs)].astype(int) - match).mean()


def full_search(picture, other, radius, margin):
    """Try every vector for every block. Ties go to the shorter one."""
    vectors = np.zeros((2, picture.shape[0] // 8, picture.shape[1] // 8), int)
    steps = range(-radius, radius + 1)
    for row, column in np.ndindex(vectors.shape[1:]):
        error, length, dy, dx = min(
            (block_error(picture, other, row, column, dx, dy), abs(dx) + abs(dy), dy, dx)
            for dy in steps
            for dx in steps
        )
        still = block_error(picture, other, row, column, 0, 0)
        block = np.s_[8 * row : 8 * row + 8, 8 * column : 8 * column + 8]
        light = abs(picture[block].mean() - other[block].mean())
        if error < still * (1 - margin) - 1 / 8 - (margin * length if light > still / 2 else 0):
            vectors[:, row, column] = dx, dy
    return vectors


def irregularity(vectors):
    v = vectors.astype(float)
    across = v[:, 1:-1, :-2] - 2 * v[:, 1:-1, 1:-1] + v[:, 1:-1, 2:]
    down = v[:, :-2, 1:-1] - 2 * v[:, 1:-1, 1:-1] + v[:, 2:, 1:-1]
    return np.hypot(*across) + np.hypot(*down)

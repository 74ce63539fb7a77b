"""The luma residual that a decoder adds to its prediction (H.265 8.6.2 to 8.6.4)."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from vqdb.hevc.blocks import Blocks
from vqdb.hevc.scaling import ScalingLists
from vqdb.hevc.scans import DIAGONAL, scan
from vqdb.hevc.units import INTRA, Table

_BATCH_SAMPLES = 1 << 15  # few enough to stay in the processor's cache
_LEVEL_SCALES = np.array([40, 45, 51, 57, 64, 72])
_DST = np.array([[29, 55, 74, 84], [74, 74, 0, -74], [84, -29, -74, 55], [55, -84, 74, -29]])
_COSINES = """
    64 90 90 90 89 88 87 85 83 82 80 78 75 73 70 67 64 61 57 54 50 46 43 38 36 31 25 22 18 13 9 4 0
"""


def coded_residual(blocks: Blocks) -> NDArray[np.int32]:
    """The dequantised and inverse-transformed levels, cropped like the decoded picture."""
    sps = blocks.picture.sps
    residual = np.zeros(blocks.levels.shape, np.int32)
    for log2_size in np.unique(blocks.transform_blocks["log2_size"]).tolist():
        chosen = blocks.transform_blocks[blocks.transform_blocks["log2_size"] == log2_size]
        shape, batch = (1 << log2_size,) * 2, _BATCH_SAMPLES >> 2 * log2_size
        levels = sliding_window_view(blocks.levels, shape)
        squares = sliding_window_view(residual, shape, writeable=True)
        for start in range(0, len(chosen), batch):
            some = chosen[start : start + batch]
            places = some["y"], some["x"]
            squares[places] = _residuals(blocks, some, levels[places], log2_size)
    return residual[sps.top : sps.top + sps.height, sps.left : sps.left + sps.width]


def _residuals(blocks: Blocks, chosen: Table, levels: Table, log2_size: int) -> Table:
    """Of blocks of one size. Every value is an integer that a double holds exactly."""
    sps, pps = blocks.picture.sps, blocks.picture.pps
    cus = blocks.coding_units[chosen["cu"]]
    intra = cus["mode"] == INTRA
    qp = cus["qp"] + 6 * (sps.bit_depth - 8)
    scale = (_LEVEL_SCALES[qp % 6] << qp // 6).astype(float)[:, None, None]
    lists = sps.scaling_lists and (pps.scaling_lists or sps.scaling_lists)
    scale = scale * (_weights(lists, log2_size)[np.where(intra, 0, 1)] if lists else 16)
    coefficients = _shift(levels * scale, sps.bit_depth + log2_size - 5).clip(-32768, 32767)

    samples = _inverse(coefficients, _dct(log2_size))
    if log2_size == 2:
        samples[intra] = _inverse(coefficients[intra], _DST)
        skipped = chosen["transform_skip"] == 1
        samples[skipped] = coefficients[skipped] * 128
    samples = _shift(samples, 20 - sps.bit_depth)
    lossless = cus["lossless"] == 1
    samples[lossless] = levels[lossless]
    return samples


def _inverse(coefficients: Table, basis: Table) -> Table:
    columns_done = _shift(basis.T @ coefficients, 7).clip(-32768, 32767)
    samples: Table = columns_done @ basis
    return samples


def _shift(values: Table, bits: int) -> Table:
    """A right shift that rounds, in place."""
    values *= 2.0**-bits
    values += 0.5
    return np.floor(values, out=values)


@lru_cache
def _dct(log2_size: int) -> Table:
    """Row k, column n stands for cos((2n + 1) k π / 2N), taken from a quarter wave in 32 steps."""
    quarter = np.array(_COSINES.split(), float)
    half = np.concatenate([quarter, -quarter[-2:0:-1]])
    k, n = np.ogrid[: 1 << log2_size, : 1 << log2_size]
    basis: Table = np.concatenate([half, -half])[((2 * n + 1) * k << 5 - log2_size) % 128]
    return basis


@lru_cache(maxsize=8)
def _weights(lists: ScalingLists, log2_size: int) -> Table:
    """ScalingFactor for intra and for inter blocks (7.4.5)."""
    side = min(1 << log2_size, 8)
    x, y = np.transpose(scan(DIAGONAL, side))
    weights = np.empty((2, side, side))
    weights[:, y, x] = [each.weights for each in lists[log2_size - 2]]
    if log2_size > 3:
        weights = weights.repeat(1 << log2_size - 3, axis=1).repeat(1 << log2_size - 3, axis=2)
        weights[:, 0, 0] = [each.dc for each in lists[log2_size - 2]]
    return weights

"""Just enough of a decoder to hold the parser's output against ffmpeg's pictures.

With the loop filters off, a decoded block is its prediction plus its residual. So one wrong vector,
reference, QP, level or weight shows as a wrong sample.
"""

import numpy as np

from tests.support import ffmpeg
from vqdb.hevc.blocks import read_blocks
from vqdb.hevc.residual import coded_residual
from vqdb.hevc.units import HORIZONTAL, VECTOR, VERTICAL

TAPS = np.array(
    [
        [0, 0, 0, 64, 0, 0, 0, 0],
        [-1, 4, -10, 58, 17, -5, 1, 0],
        [-1, 4, -11, 40, 40, -11, 4, -1],
        [0, 1, -5, 17, 58, -10, 4, -1],
    ]
)


def interpolate(picture, x, y, width, height, vector, depth):
    """H.265 8.5.3.3.3: a block at a quarter-sample offset, in 14 bits."""
    dx, dy = int(vector["x"]), int(vector["y"])
    rows = (y + (dy >> 2) + np.arange(-3, height + 4)).clip(0, picture.shape[0] - 1)
    columns = (x + (dx >> 2) + np.arange(-3, width + 4)).clip(0, picture.shape[1] - 1)
    patch = picture[np.ix_(rows, columns)]
    across = sum(tap * patch[:, i : i + width] for i, tap in enumerate(TAPS[dx & 3])) >> depth - 8
    return sum(tap * across[i : i + height] for i, tap in enumerate(TAPS[dy & 3])) >> 6


def unfiltered_luma(path, sps):
    """ffmpeg's pictures without deblocking and SAO."""
    options = ("-skip_loop_filter", "all", "-i", path, "-fps_mode", "passthrough")
    raw = np.frombuffer(
        ffmpeg(*options, "-f", "rawvideo", "-"), "u1" if sps.bit_depth == 8 else "<u2"
    )
    return raw.reshape(-1, sps.height * 3 // 2, sps.width)[:, : sps.height].astype(int)


def check_against_ffmpeg(path):
    """Parse an uncropped stream, check all that can be checked, and return its pictures."""
    parsed = sorted(read_blocks(path, keep_levels=True), key=lambda b: b.picture.display_key)
    keys = [blocks.picture.display_key for blocks in parsed]
    decoded = dict(zip(keys, unfiltered_luma(path, parsed[0].picture.sps), strict=True))
    for blocks in parsed:
        residual, pps = coded_residual(blocks), blocks.picture.pps
        check_intra(blocks, residual, decoded[blocks.picture.display_key])
        if not (pps.weighted_p or pps.weighted_b):  # the parser passes over the weights
            check_inter(blocks, residual, decoded)
    return parsed


def check_inter(blocks, residual, decoded):
    (sequence, poc), depth = blocks.picture.display_key, blocks.picture.sps.bit_depth
    for block in blocks.prediction_blocks:
        x, y, width, height = (int(block[name]) for name in ("x", "y", "width", "height"))
        parts = [
            interpolate(decoded[sequence, poc - distance], x, y, width, height, vector, depth)
            for vector, distance in zip(
                block["motion"].view(VECTOR), block["distance"], strict=True
            )
            if vector["index"] >= 0
        ]
        shift = 13 - depth + len(parts)
        prediction = ((sum(parts) + (1 << shift - 1)) >> shift).clip(0, 2**depth - 1)
        place = np.s_[y : y + height, x : x + width]
        expected = (prediction + residual[place]).clip(0, 2**depth - 1)
        assert (expected == decoded[sequence, poc][place]).all(), (poc, block)


def check_intra(blocks, residual, picture):
    """A vertical prediction is constant down each column but the first; and likewise across."""
    most = 2**blocks.picture.sps.bit_depth - 1
    for x, y, log2_size, row, _ in blocks.transform_blocks.tolist():
        cu, size = blocks.coding_units[row], 1 << log2_size
        half = 1 << cu["log2_size"] - 1
        direction = cu["directions"][2 * (y - cu["y"] >= half) + (x - cu["x"] >= half)]
        if direction in (VERTICAL, HORIZONTAL):
            ours, theirs = residual[y:, x:][:size, :size], picture[y:, x:][:size, :size]
            prediction = np.ma.masked_where((theirs == 0) | (theirs == most), theirs - ours)
            prediction = prediction if direction == VERTICAL else prediction.T
            assert not prediction[:, 1:].ptp(axis=0).filled(0).any(), (blocks.picture.poc, x, y)

"""All that the parser knows, in one record that every routine takes as `s`."""

import numpy as np

from vqdb.hevc.compiled import Record, inlined
from vqdb.hevc.parameters import MAX_SIDE
from vqdb.hevc.syntax import contexts
from vqdb.hevc.units import BIT_KINDS, record_type

(
    MODE_BITS,
    PARTITION_BITS,
    INTRA_BITS,
    MERGE_BITS,
    MOTION_BITS,
    TRANSFORM_BITS,
    RESIDUAL_BITS,
    OTHER_BITS,
) = range(len(BIT_KINDS))

DEPTH, SKIPPED, DIRECTION, QP = range(4)
"""What a block leaves behind for the blocks to its right and below it."""

SPS_FIELDS = """coded_width coded_height bit_depth chroma_bit_depth log2_ctb log2_min_cb log2_min_tb
    log2_max_tb max_depth_inter max_depth_intra amp"""
PPS_FIELDS = "sign_hiding transform_skip cu_qp cu_qp_depth lossless_cus wavefronts"
_PICTURE = "pcm_log2_min pcm_log2_max pcm_bits_per_4 keep_levels"
_SEGMENT = """data_bytes slice_start slice_qp sao_luma sao_chroma merge_candidates zero_mvd_l1"""
_ENGINE = "range offset ahead next_word charged"
_PROGRESS = """ctus cus blocks transforms first_neighbour ctu_left ctu_above
    last_qp predicted_qp qp_delta qp_delta_read chroma_direction"""
_EDGE = (4, MAX_SIDE // 4)

STATE = record_type(
    f"{_ENGINE} {SPS_FIELDS} {PPS_FIELDS} {_PICTURE} {_SEGMENT} {_PROGRESS}",
    list_lengths=(np.int64, 2),
    bits=(np.int64, len(BIT_KINDS)),
    chroma_cbfs=(np.int64, 6),  # by transform depth
    significant=(np.int64, 16),  # of the coefficients in one group: their steps in its scan
    levels=(np.int64, 16),
    contexts=(np.int8, contexts.COUNT),
    initial_contexts=(np.int8, contexts.COUNT),
    wavefront_contexts=(np.int8, contexts.COUNT),
    above=(np.int8, _EDGE),  # of the last block in each column of 4 samples
    left=(np.int8, _EDGE),  # and in each row
)


@inlined
def remember(s: Record, what: int, x: int, y: int, size: int, value: int) -> None:
    """Leave a value along a square's bottom and right edges."""
    for step in range(size >> 2):
        s.above[what, (x >> 2) + step] = value
        s.left[what, (y >> 2) + step] = value


@inlined
def inside_ctu(s: Record, coordinate: int) -> bool:
    """Whether the sample before this column or row is in the same CTU."""
    return bool(coordinate & ((1 << s.log2_ctb) - 1))


@inlined
def to_left(s: Record, what: int, x: int, y: int, default: int) -> int:
    """What the block to the left remembered, if it is in the same slice and tile."""
    value: int = s.left[what, y >> 2] if s.ctu_left or inside_ctu(s, x) else default
    return value


@inlined
def neighbours_over(s: Record, what: int, x: int, y: int, limit: int) -> int:
    """How many of the blocks to the left and above remembered more than `limit` (9.3.4.2.2)."""
    above = s.above[what, x >> 2] if s.ctu_above or inside_ctu(s, y) else limit
    return int(above > limit) + int(to_left(s, what, x, y, limit) > limit)

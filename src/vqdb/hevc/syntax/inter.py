"""The prediction blocks of an inter coding unit (H.265 7.3.8.5, 7.3.8.6, 7.3.8.9).

Parsing never depends on a vector. So a block's `motion` is left as its reference indices and
vector differences, for `vqdb.hevc.motion` to complete.
"""

from vqdb.hevc.compiled import Record, inlined, routine
from vqdb.hevc.motion.vectors import UNUSED, pack
from vqdb.hevc.syntax import contexts
from vqdb.hevc.syntax.cabac import Words, bypass, charge, decision, exp_golomb, unary
from vqdb.hevc.syntax.state import (
    MERGE_BITS,
    MODE_BITS,
    MOTION_BITS,
    PARTITION_BITS,
    TRANSFORM_BITS,
)
from vqdb.hevc.units import INTER, MERGE, SKIP, Table

_BOTH_LISTS = 3


@routine
def read_inter(s: Record, words: Words, cu: Record, blocks: Table) -> bool:
    """Read from the partition mode on, and return whether a transform tree follows."""
    size, skipped = 1 << cu.log2_size, cu.mode == SKIP
    cut_x = cut_y = size
    if not skipped:
        cut_x, cut_y = _read_partition(s, words, cu.log2_size)
        charge(s, PARTITION_BITS)
        cu.mode = MERGE
    columns = 1 + (cut_x < size)
    cu.parts = columns << (cut_y < size)
    for part in range(cu.parts):
        block = blocks[s.blocks]
        s.blocks += 1
        right, lower = part & (columns - 1), part >> (columns - 1)
        block.x, block.width = cu.x + right * cut_x, size - cut_x if right else cut_x
        block.y, block.height = cu.y + lower * cut_y, size - cut_y if lower else cut_y
        block.cu_size, block.skipped, block.first_neighbour = size, skipped, s.first_neighbour
        merged = skipped or decision(s, words, contexts.MERGE_FLAG) == 1
        charge(s, MODE_BITS)
        if merged:
            block.merge_index = 0
            if s.merge_candidates > 1 and decision(s, words, contexts.MERGE_INDEX):
                block.merge_index = 1 + unary(s, words, s.merge_candidates - 2)
            charge(s, MERGE_BITS)
        else:
            cu.mode, block.merge_index = INTER, -1
            _read_motion(s, words, block, s.log2_ctb - cu.log2_size)
            charge(s, MOTION_BITS)
    if cu.parts == 1 and cu.mode != INTER:
        return not skipped
    has_residual = decision(s, words, contexts.ROOT_CBF)
    charge(s, TRANSFORM_BITS)
    return has_residual == 1


@inlined
def _read_partition(s: Record, words: Words, log2_size: int) -> tuple[int, int]:
    """part_mode, as the width and the height of the first block."""
    size = 1 << log2_size
    if decision(s, words, contexts.PART_MODE):
        return size, size
    in_rows = decision(s, words, contexts.PART_MODE + 1)
    cut = size >> 1
    if log2_size > s.log2_min_cb:
        if s.amp and not decision(s, words, contexts.PART_MODE + 3):
            cut = (size >> 2) * (3 if bypass(s, words) else 1)
    elif not in_rows and size > 8 and not decision(s, words, contexts.PART_MODE + 2):
        return cut, cut
    return (size, cut) if in_rows else (cut, size)


@inlined
def _read_motion(s: Record, words: Words, block: Record, depth: int) -> None:
    lists = 1  # a bit for each
    if s.list_lengths[1]:
        if block.width + block.height > 12 and decision(s, words, contexts.INTER_DIRECTION + depth):
            lists = _BOTH_LISTS
        else:
            lists <<= decision(s, words, contexts.INTER_DIRECTION + 4)
    for which in range(2):
        block.motion[which] = UNUSED
        if lists >> which & 1:
            index, last = 0, s.list_lengths[which] - 1
            while index < min(last, 2) and decision(s, words, contexts.REFERENCE_INDEX + index):
                index += 1
            if index == 2:
                index += unary(s, words, last - 2)
            x = y = 0
            if not (which and lists == _BOTH_LISTS and s.zero_mvd_l1):
                x = decision(s, words, contexts.MVD_ABOVE_0)
                y = decision(s, words, contexts.MVD_ABOVE_0)
                x += decision(s, words, contexts.MVD_ABOVE_1) if x else 0
                y += decision(s, words, contexts.MVD_ABOVE_1) if y else 0
                x, y = _finish_difference(s, words, x), _finish_difference(s, words, y)
            block.motion[which] = pack(index, x, y)
            block.predictor[which] = decision(s, words, contexts.PREDICTOR)


@inlined
def _finish_difference(s: Record, words: Words, size: int) -> int:
    if size == 2:
        size += exp_golomb(s, words, 1)
    return -size if size and bypass(s, words) else size

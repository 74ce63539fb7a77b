"""slice_segment_data(), down to each coding unit and its QP (H.265 7.3.8.1 to 7.3.8.5, 8.6.1)."""

from vqdb.core.jit import kernel
from vqdb.hevc.bits import DamageError
from vqdb.hevc.compiled import Record, routine
from vqdb.hevc.scans import Z_LOG2, Z_X, Z_Y
from vqdb.hevc.syntax import contexts
from vqdb.hevc.syntax.cabac import Words, charge, decision, finish, position, start, terminates
from vqdb.hevc.syntax.inter import read_inter
from vqdb.hevc.syntax.intra import read_intra
from vqdb.hevc.syntax.sao import skip_sao
from vqdb.hevc.syntax.state import (
    DEPTH,
    DIRECTION,
    MODE_BITS,
    OTHER_BITS,
    PARTITION_BITS,
    QP,
    SKIPPED,
    inside_ctu,
    neighbours_over,
    remember,
)
from vqdb.hevc.syntax.transform_tree import read_transform_tree
from vqdb.hevc.units import DC, INTER, INTRA, NO_DIRECTION, SKIP, Table


@kernel(_nrt=False)
def read_segment_data(
    s: Record,
    words: Words,
    ctus: Table,
    cus: Table,
    blocks: Table,
    transforms: Table,
    levels: Table,
) -> None:
    """Read a slice segment, from CTU number `s.ctus` on, and add its rows to the tables."""
    start(s, words, 0)
    while True:
        ctu = ctus[s.ctus]
        _begin_ctu(s, words, ctu)
        z = 0
        while z < 1 << 2 * (s.log2_ctb - 2):
            x, y = (ctu.column << s.log2_ctb) + Z_X[z], (ctu.row << s.log2_ctb) + Z_Y[z]
            log2_size = min(Z_LOG2[z], s.log2_ctb)
            if x < s.coded_width and y < s.coded_height:
                cu = cus[s.cus]
                _begin_cu(s, words, cu, x, y, log2_size)
                intra = cu.mode == INTRA
                if read_intra(s, words, cu) if intra else read_inter(s, words, cu, blocks):
                    read_transform_tree(s, words, cu, transforms, levels)
                _end_cu(s, cu)
                log2_size = cu.log2_size
            z += 1 << 2 * (log2_size - 2)
        if _end_ctu(s, words, ctus):
            return


@routine
def _begin_ctu(s: Record, words: Words, ctu: Record) -> None:
    """Find its neighbours, start afresh where the standard says so (9.3.1), and read SAO."""
    in_slice = s.ctus - s.slice_start  # CTUs before this one
    first_column, first_row = ctu.column == ctu.tile_left, ctu.row == ctu.tile_top
    s.ctu_left = not first_column and in_slice >= 1
    s.ctu_above = not first_row and in_slice >= ctu.tile_width
    independent = in_slice == 0 or (first_column and first_row)
    if independent:
        s.first_neighbour = s.blocks
    if independent or (first_column and s.wavefronts):
        s.last_qp = s.slice_qp
        above_right = not independent and 0 < ctu.tile_width - 1 <= in_slice
        for i in range(contexts.COUNT):
            s.contexts[i] = s.wavefront_contexts[i] if above_right else s.initial_contexts[i]
    if s.sao_luma or s.sao_chroma:
        skip_sao(s, words)
        charge(s, OTHER_BITS)


@routine
def _end_ctu(s: Record, words: Words, ctus: Table) -> bool:
    """Return whether the segment ends here; if not, move to the next substream if one is due."""
    ctu = ctus[s.ctus]
    s.ctus += 1
    if s.wavefronts and ctu.column == ctu.tile_left + 1:
        for i in range(contexts.COUNT):
            s.wavefront_contexts[i] = s.contexts[i]
    if position(s) > 8 * s.data_bytes:
        raise DamageError("a slice ends early")
    if terminates(s, words):
        if finish(s, words) != s.data_bytes:
            raise DamageError("a slice does not end at its last byte")
        return True
    if s.ctus == len(ctus):
        raise DamageError("a slice goes on past the last CTU")
    ctu = ctus[s.ctus]
    if ctu.column == ctu.tile_left and (s.wavefronts or ctu.row == ctu.tile_top):
        if not terminates(s, words):
            raise DamageError("a tile or a row of CTUs does not end where it should")
        start(s, words, finish(s, words))
    charge(s, OTHER_BITS)
    return False


@routine
def _begin_cu(s: Record, words: Words, cu: Record, x: int, y: int, log2_size: int) -> None:
    """Go from a node of the quadtree down to its first coding unit, and read that unit's mode."""
    while log2_size > s.log2_min_cb:
        if x + (1 << log2_size) <= s.coded_width and y + (1 << log2_size) <= s.coded_height:
            deeper = neighbours_over(s, DEPTH, x, y, s.log2_ctb - log2_size)
            if not decision(s, words, contexts.SPLIT_CU + deeper):
                break
        log2_size -= 1
    charge(s, PARTITION_BITS)

    cu.x, cu.y, cu.log2_size, cu.parts, cu.mode = x, y, log2_size, 1, INTRA
    for quarter in range(4):
        cu.directions[quarter] = NO_DIRECTION
    cu.lossless = decision(s, words, contexts.LOSSLESS) if s.lossless_cus else 0
    if s.list_lengths[0]:
        if decision(s, words, contexts.SKIP + neighbours_over(s, SKIPPED, x, y, 0)):
            cu.mode = SKIP
        elif not decision(s, words, contexts.PRED_MODE):
            cu.mode = INTER
    charge(s, MODE_BITS)

    if not (x | y) & ((1 << s.log2_ctb - s.cu_qp_depth) - 1):  # a quantisation group begins
        left = s.left[QP, y >> 2] if inside_ctu(s, x) else s.last_qp
        above = s.above[QP, x >> 2] if inside_ctu(s, y) else s.last_qp
        s.predicted_qp, s.qp_delta, s.qp_delta_read = (left + above + 1) >> 1, 0, 0


@routine
def _end_cu(s: Record, cu: Record) -> None:
    """Settle its QP, and leave what later units need to know of it."""
    qp, below_zero = s.predicted_qp, 6 * (s.bit_depth - 8)
    if s.qp_delta:
        qp = (qp + s.qp_delta + below_zero) % (52 + below_zero) - below_zero
    cu.qp = s.last_qp = qp
    size = 1 << cu.log2_size
    remember(s, DEPTH, cu.x, cu.y, size, s.log2_ctb - cu.log2_size)
    remember(s, SKIPPED, cu.x, cu.y, size, int(cu.mode == SKIP))
    if s.cu_qp:
        remember(s, QP, cu.x, cu.y, size, qp)
    if cu.directions[0] == NO_DIRECTION:
        remember(s, DIRECTION, cu.x, cu.y, size, DC)
    s.cus += 1

"""transform_tree() and transform_unit(), with the QP delta (H.265 7.3.8.8 to 7.3.8.10)."""

from vqdb.hevc.bits import DamageError
from vqdb.hevc.compiled import Record, inlined, routine
from vqdb.hevc.scans import BY_COLUMNS, BY_ROWS, DIAGONAL, Z_LOG2, Z_X, Z_Y
from vqdb.hevc.syntax import contexts
from vqdb.hevc.syntax.cabac import Words, bypass, charge, decision, exp_golomb
from vqdb.hevc.syntax.coefficients import read_coefficients
from vqdb.hevc.syntax.state import OTHER_BITS, RESIDUAL_BITS, TRANSFORM_BITS
from vqdb.hevc.units import HORIZONTAL, INTRA, VERTICAL, Table

_Y, _CB, _CR = 1, 2, 4  # coded block flags as bits


@inlined
def read_transform_tree(
    s: Record, words: Words, cu: Record, transforms: Table, levels: Table
) -> None:
    """Read all transform blocks of a coding unit."""
    cells = 1 << 2 * (cu.log2_size - 2)
    s.chroma_cbfs[0] = _CB | _CR
    z = 0
    while z < cells:
        log2_size, coded = _descend(s, words, cu, min(Z_LOG2[z], cu.log2_size))
        if coded and s.cu_qp and not s.qp_delta_read:
            _read_qp_delta(s, words)
        if log2_size == 2 and z & 3 != 3:  # four such blocks share their chroma, which comes last
            coded &= _Y
        x, y = cu.x + Z_X[z], cu.y + Z_Y[z]
        for plane in range(3):
            if not coded >> plane & 1:
                continue
            chroma = min(plane, 1)
            log2_block = max(log2_size - chroma, 2)
            skipped = 0
            if log2_block == 2 and s.transform_skip and not cu.lossless:
                skipped = decision(s, words, contexts.TRANSFORM_SKIP + chroma)
                charge(s, TRANSFORM_BITS)
            order = DIAGONAL
            if cu.mode == INTRA and log2_block + chroma <= 3:
                order = _scan_order(s.chroma_direction if chroma else cu.directions[4 * z // cells])
            read_coefficients(s, words, cu, levels, x, y, log2_block, chroma, order)
            charge(s, RESIDUAL_BITS)
            if s.keep_levels and not chroma:
                block = transforms[s.transforms]
                block.x, block.y, block.log2_size = x, y, log2_size
                block.cu, block.transform_skip = s.cus, skipped
                s.transforms += 1
        z += 1 << 2 * (log2_size - 2)


@routine
def _descend(s: Record, words: Words, cu: Record, log2_size: int) -> tuple[int, int]:
    """Go from a node down to its first leaf. Return the leaf's size and coded block flags."""
    intra = cu.mode == INTRA
    max_depth = s.max_depth_intra + (cu.parts > 1) if intra else s.max_depth_inter
    must_split = cu.parts > 1 and (intra or max_depth == 0)
    while True:
        depth = cu.log2_size - log2_size
        split = int(log2_size > s.log2_max_tb or (depth == 0 and must_split))
        if not split and log2_size > s.log2_min_tb and depth < max_depth:
            split = decision(s, words, contexts.SPLIT_TRANSFORM + 5 - log2_size)
        coded = s.chroma_cbfs[depth]
        if log2_size > 2:
            for flag in (_CB, _CR):
                if coded & flag:
                    coded ^= flag * (1 - decision(s, words, contexts.CBF_CHROMA + depth))
        if not split:
            break
        s.chroma_cbfs[depth + 1] = coded
        log2_size -= 1
    if intra or depth or coded:
        coded |= decision(s, words, contexts.CBF_LUMA + (depth == 0))
    else:
        coded = _Y
    charge(s, TRANSFORM_BITS)
    return log2_size, coded


@routine
def _read_qp_delta(s: Record, words: Words) -> None:
    delta = 0
    while delta < 5 and decision(s, words, contexts.QP_DELTA + min(delta, 1)):
        delta += 1
    if delta == 5:
        delta += exp_golomb(s, words, 0)
    if delta and bypass(s, words):
        delta = -delta
    limit = 26 + 3 * (s.bit_depth - 8)
    if abs(delta) > limit:
        raise DamageError("a coding unit's QP is out of range")
    s.qp_delta, s.qp_delta_read = delta, 1
    charge(s, OTHER_BITS)


@inlined
def _scan_order(direction: int) -> int:
    """scanIdx of a small intra block (7.4.9.11)."""
    if abs(direction - HORIZONTAL) <= 4:
        return BY_COLUMNS
    return BY_ROWS if abs(direction - VERTICAL) <= 4 else DIAGONAL

"""The prediction of an intra coding unit: its directions, or raw samples (H.265 7.3.8.5, 8.4.2)."""

import numpy as np

from vqdb.hevc.compiled import Record, inlined, routine
from vqdb.hevc.syntax import contexts
from vqdb.hevc.syntax.cabac import (
    Words,
    bypass_bits,
    charge,
    decision,
    finish,
    start,
    terminates,
    unary,
)
from vqdb.hevc.syntax.state import (
    DIRECTION,
    INTRA_BITS,
    MODE_BITS,
    PARTITION_BITS,
    inside_ctu,
    remember,
    to_left,
)
from vqdb.hevc.units import DC, HORIZONTAL, PLANAR, VERTICAL

_CHROMA_DIRECTIONS = np.array([PLANAR, VERTICAL, HORIZONTAL, DC])
_CHROMA_SUBSTITUTE = 34


@routine
def read_intra(s: Record, words: Words, cu: Record) -> bool:
    """Read from the partition mode on, and return whether a transform tree follows."""
    if cu.log2_size == s.log2_min_cb:
        cu.parts = 1 if decision(s, words, contexts.PART_MODE) else 4
        charge(s, PARTITION_BITS)
    if cu.parts == 1 and s.pcm_log2_min <= cu.log2_size <= s.pcm_log2_max:
        is_pcm = terminates(s, words)
        charge(s, MODE_BITS)
        if is_pcm:
            start(s, words, finish(s, words) + (s.pcm_bits_per_4 << 2 * cu.log2_size) // 32)
            return False

    probable = 0  # a bit for each part
    for part in range(cu.parts):
        probable |= decision(s, words, contexts.PROBABLE_DIRECTION) << part
    size = 1 << (cu.log2_size - (cu.parts > 1))
    for part in range(4):
        if part < cu.parts:
            x, y = cu.x + size * (part & 1), cu.y + size * (part >> 1)
            direction = _read_direction(s, words, x, y, probable >> part & 1)
            remember(s, DIRECTION, x, y, size, direction)
        cu.directions[part] = direction

    s.chroma_direction = cu.directions[0]
    if decision(s, words, contexts.CHROMA_DIRECTION):
        named = _CHROMA_DIRECTIONS[bypass_bits(s, words, 2)]
        s.chroma_direction = _CHROMA_SUBSTITUTE if named == cu.directions[0] else named
    charge(s, INTRA_BITS)
    return True


@inlined
def _read_direction(s: Record, words: Words, x: int, y: int, is_probable: int) -> int:
    """One of the three most probable modes, or one of the 32 others."""
    first = to_left(s, DIRECTION, x, y, DC)
    second: int = s.above[DIRECTION, x >> 2] if inside_ctu(s, y) else DC
    if first != second:
        third = PLANAR if min(first, second) > PLANAR else DC if first + second > DC else VERTICAL
    elif first > DC:
        second, third = 2 + (first + 29) % 32, 2 + (first - 1) % 32
    else:
        first, second, third = PLANAR, DC, VERTICAL
    if is_probable:
        index = unary(s, words, 2)
        return first if index == 0 else second if index == 1 else third
    lowest, highest = min(first, second, third), max(first, second, third)
    direction = bypass_bits(s, words, 5)
    direction += direction >= lowest
    direction += direction >= first + second + third - lowest - highest
    return direction + (direction >= highest)

"""The two predictors of an explicitly coded vector (H.265 8.5.3.2.6 and 8.5.3.2.7)."""

from vqdb.hevc.compiled import Record, inlined, routine
from vqdb.hevc.motion.vectors import UNUSED, neighbour, rescale, retag, tag_of, temporal
from vqdb.hevc.units import Table


@inlined
def predictor(
    s: Record, block: Record, which: int, blocks: Table, grid: Table, collocated: Table
) -> int:
    """The untagged vector to which a block's difference in list `which` is added."""
    index = tag_of(block.motion[which])
    x, y, right, bottom = block.x, block.y, block.x + block.width, block.y + block.height
    a = neighbour(grid, block, x - 1, bottom), neighbour(grid, block, x - 1, bottom - 1), -1
    b = (
        neighbour(grid, block, right, y - 1),
        neighbour(grid, block, right - 1, y - 1),
        neighbour(grid, block, x - 1, y - 1),
    )
    second = _search(s, blocks, b, which, index, False)
    if a[0] >= 0 or a[1] >= 0:
        first = _search(s, blocks, a, which, index, False)
        if first == UNUSED:
            first = _search(s, blocks, a, which, index, True)
    else:  # only one vector is ever scaled
        first, second = second, _search(s, blocks, b, which, index, True)

    if first in (UNUSED, second):
        first, second = second, UNUSED
    chosen = second if block.predictor[which] else first
    if chosen == UNUSED and (first != UNUSED or not block.predictor[which]):
        chosen = temporal(s, collocated, x, y, block.width, block.height, which, index)
    return 0 if chosen == UNUSED else chosen


@routine
def _search(
    s: Record, blocks: Table, rows: tuple[int, int, int], which: int, index: int, scaled: bool
) -> int:
    """The neighbours' first vector into the same picture or, if `scaled`, into one of its kind."""
    for row in rows:
        if row < 0:
            continue
        for side in (which, 1 - which):
            motion = blocks[row].motion[side]
            if motion == UNUSED:
                continue
            if s.distances[side, tag_of(motion)] == s.distances[which, index]:
                return retag(motion, 0)
            if scaled:
                vector = rescale(motion, s.spans[side, tag_of(motion)], s.spans[which, index])
                if vector != UNUSED:
                    return vector
    return UNUSED

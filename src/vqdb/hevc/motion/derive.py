"""The motion of a slice segment's prediction blocks (H.265 8.5.3.2.1)."""

from vqdb.core.jit import kernel
from vqdb.hevc.compiled import Record
from vqdb.hevc.motion.merge import merge
from vqdb.hevc.motion.predictors import predictor
from vqdb.hevc.motion.vectors import UNUSED, pack, retag, tag_of, x_of, y_of
from vqdb.hevc.units import Table


@kernel(_nrt=False)
def derive_motion(
    s: Record, blocks: Table, first: int, grid: Table, collocated: Table, stored: Table
) -> None:
    """Complete `blocks[first:]`, and enter them in `grid` and, for later pictures, in `stored`."""
    for row in range(first, len(blocks)):
        block = blocks[row]
        if block.merge_index >= 0:
            merge(s, block, blocks, grid, collocated)
        right, bottom = block.x + block.width, block.y + block.height
        for which in range(2):
            motion = block.motion[which]
            block.distance[which] = 0
            if motion == UNUSED:
                continue
            index = tag_of(motion)
            if block.merge_index < 0:
                base = predictor(s, block, which, blocks, grid, collocated)
                motion = pack(index, x_of(base) + x_of(motion), y_of(base) + y_of(motion))
            block.motion[which], block.distance[which] = motion, s.distances[which, index]
            for y in range((block.y + 15) >> 4, (bottom + 15) >> 4):
                for x in range((block.x + 15) >> 4, (right + 15) >> 4):
                    stored[y, x, which] = retag(motion, s.spans[which, index])
        # Later blocks touch only this one's last row and column.
        for x in range(block.x >> 2, right >> 2):
            grid[bottom >> 2, x + 1] = row
        for y in range(block.y >> 2, bottom >> 2):
            grid[y + 1, right >> 2] = row

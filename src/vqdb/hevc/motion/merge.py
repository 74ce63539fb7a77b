"""The list of merge candidates (H.265 8.5.3.2.2 to 8.5.3.2.5), built only as far as needed."""

import numpy as np

from vqdb.hevc.compiled import Record, inlined
from vqdb.hevc.motion.vectors import UNUSED, neighbour, pack, retag, tag_of, temporal
from vqdb.hevc.units import Table

_PAIRS = np.array([pair for b in range(4) for a in range(b) for pair in ((a, b), (b, a))])
"""Table 8-6: the candidates whose first and second lists are combined."""


@inlined
def merge(s: Record, block: Record, blocks: Table, grid: Table, collocated: Table) -> None:
    """Give a merged block the motion of the candidate that it names."""
    x, y, width, height = block.x, block.y, block.width, block.height
    if s.log2_merge_level > 2 and block.cu_size == 8:  # the unit's blocks share one list
        x, y, width, height = x & -8, y & -8, 8, 8
    wanted = block.merge_index

    count = _add_spatial(s, block, blocks, grid, x, y, width, height)
    if count <= wanted:
        first = temporal(s, collocated, x, y, width, height, 0, 0)
        second = temporal(s, collocated, x, y, width, height, 1, 0) if s.list_lengths[1] else UNUSED
        if first != UNUSED or second != UNUSED:
            count = _add(s, count, first, second)
    if count <= wanted:
        count = _add_combined(s, count, wanted)
    if count <= wanted:
        in_both = min(s.list_lengths[0], s.list_lengths[1] or s.list_lengths[0])
        zero = pack(wanted - count if wanted - count < in_both else 0, 0, 0)
        _add(s, wanted, zero, zero if s.list_lengths[1] else UNUSED)

    block.motion[0], block.motion[1] = s.candidates[wanted, 0], s.candidates[wanted, 1]
    if block.width + block.height == 12 and block.motion[0] != UNUSED:
        block.motion[1] = UNUSED


@inlined
def _add(s: Record, count: int, first: int, second: int) -> int:
    s.candidates[count, 0], s.candidates[count, 1] = first, second
    return count + 1


@inlined
def _add_spatial(
    s: Record, block: Record, blocks: Table, grid: Table, x: int, y: int, width: int, height: int
) -> int:
    """Add A1, B1, B0, A0 and B2, each unless it repeats a certain other. Return the count."""
    size, level = block.cu_size, s.log2_merge_level
    left = above = -1
    count = 0
    for place in range(5):
        at_x = x + width + place - 2 if 1 <= place <= 2 else x - 1
        at_y = y + height - 1 if place == 0 else y + height if place == 3 else y - 1
        row = neighbour(grid, block, at_x, at_y)
        if row < 0 or (at_x >> level == x >> level and at_y >> level == y >> level):
            continue
        # The second of two blocks does not merge with the first: that would undo the split.
        if place == 0:
            if height == size and x & (size - 1):
                continue
            left = row
        elif place == 1:
            if width == size and y & (size - 1):
                continue
            above = row
        if place != 0 and place != 2 and _same_motion(blocks, row, left):
            continue
        if place in (2, 4) and _same_motion(blocks, row, above):
            continue
        count = _add(s, count, blocks[row].motion[0], blocks[row].motion[1])
        if count > min(block.merge_index, 3):
            break
    return count


@inlined
def _same_motion(blocks: Table, row: int, other: int) -> bool:
    if other < 0:
        return False
    ours, theirs = blocks[row].motion, blocks[other].motion
    return bool(ours[0] == theirs[0] and ours[1] == theirs[1])


@inlined
def _add_combined(s: Record, count: int, wanted: int) -> int:
    for pair in range(count * (count - 1)):
        first, second = s.candidates[_PAIRS[pair, 0], 0], s.candidates[_PAIRS[pair, 1], 1]
        if first == UNUSED or second == UNUSED:
            continue
        same_picture = s.distances[0, tag_of(first)] == s.distances[1, tag_of(second)]
        if not same_picture or retag(first, 0) != retag(second, 0):
            count = _add(s, count, first, second)
            if count > wanted:
                break
    return count

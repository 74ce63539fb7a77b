"""The prediction structure of one group of pictures (GOP)."""

from collections.abc import Iterator
from typing import NamedTuple


class Row(NamedTuple):
    """One picture of a GOP."""

    position: int
    """Its place in display order, from 1 to the GOP's size, which is the anchor."""
    depth: int
    """Its level in the hierarchy: 0 for the anchor."""
    kept: tuple[int, ...]
    """The pictures that the decoder must hold, relative to this one: earlier ones first and then
    later ones, each from the nearest. HEVC codes the set in that order."""


def rows(size: int, low_delay: bool) -> list[Row]:
    """A GOP's pictures in coding order."""
    return _low_delay(size) if low_delay else _hierarchical(size)


def _hierarchical(size: int) -> list[Row]:
    """The anchor, which refers to the two before it; then each interval's midpoint."""
    order = [(size, 0, {0, -size}), *_midpoints(0, size, 1)]
    table, coded = [], {0, -size}
    for index, (position, depth, _) in enumerate(order):
        wanted = {0, size}.union(*(needs for _, _, needs in order[index:]))
        offsets = [other - position for other in coded & wanted]
        table.append(Row(position, depth, tuple(sorted(offsets, key=lambda o: (o > 0, abs(o))))))
        coded.add(position)
    return table


def _midpoints(left: int, right: int, depth: int) -> Iterator[tuple[int, int, set[int]]]:
    if right - left > 1:
        middle = (left + right) // 2
        yield middle, depth, {left, right}
        yield from _midpoints(left, middle, depth + 1)
        yield from _midpoints(middle, right, depth + 1)


def _low_delay(size: int) -> list[Row]:
    """Display order. Each picture refers to the one before and to the latest anchors."""
    table = []
    for position, depth, _ in sorted(_hierarchical(size)):
        offsets = dict.fromkeys([-1, *(-position - size * back for back in range(4))])
        table.append(Row(position, depth, tuple(offsets)[:4]))
    return table

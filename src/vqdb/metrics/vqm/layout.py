"""Which pixels and which frames the General Model looks at."""

import math
from collections.abc import Iterator
from fractions import Fraction

FILTER_REACH = 6
BLOCK = 8
SLICE_SECONDS = Fraction(1, 5)

# Rows and columns on each side of a broadcast format that may hold no picture.
_OVERSCAN = {
    (720, 480): (18, 22),
    (720, 486): (18, 22),
    (720, 576): (14, 22),
    (1280, 720): (6, 16),
    (1920, 1080): (6, 16),
}


def region(width: int, height: int) -> tuple[slice, slice]:
    """The rows and columns that are measured: whole blocks, with room for the edge filter."""
    rows, columns = _OVERSCAN.get((width, height), (0, 0))
    return _whole_blocks(height, rows), _whole_blocks(width, columns)


def _whole_blocks(side: int, overscan: int) -> slice:
    before = after = overscan + FILTER_REACH
    while (side - before - after) % BLOCK:
        if before + 1 < after:
            before += 1
        else:
            after += 1
    return slice(before, side - after)


def time_slices(fps: Fraction) -> Iterator[range]:
    """The frames of each 0.2 s, without end.

    A slice is rounded up to whole frames. When the excess has grown to a frame, the next slice
    starts a frame early. The excess is summed in floating point, as NTIA's program sums it: at
    24 fps, exact sums would move the shared frames by one slice.
    """
    length = math.ceil(fps * SLICE_SECONDS)
    excess = length - float(SLICE_SECONDS) * float(fps) if length > 1 else 0.0
    start, ahead = 0, 0.0
    while True:
        yield range(start, start + length)
        start, ahead = start + length, ahead + excess
        if ahead >= 1:
            start, ahead = start - 1, ahead - 1

"""Vectors packed into integers, and the neighbours in space and time that predict them."""

import numpy as np

from vqdb.hevc.compiled import Record, inlined, routine
from vqdb.hevc.references import MAX_REFERENCES
from vqdb.hevc.units import Table, record_type

UNUSED = -1 << 62
"""In place of the motion of a list that a block does not use, or of a missing candidate."""

LONG_TERM = 0
"""The span of a long-term reference. That of another is its distance, clipped to 8 bits."""

SLICE = record_type(
    "coded_width coded_height log2_ctb log2_merge_level temporal collocated_list all_earlier",
    list_lengths=(np.int64, 2),
    distances=(np.int64, (2, MAX_REFERENCES)),
    spans=(np.int64, (2, MAX_REFERENCES)),
    candidates=(np.int64, (5, 2)),  # room for the merge list
)
"""What deriving motion needs to know of a slice. Routines take it as `s`."""


@inlined
def pack(tag: int, x: int, y: int) -> int:
    """A vector, wrapped to 16 bits, under a tag: its reference index, or else its span."""
    return tag << 32 | (y & 0xFFFF) << 16 | x & 0xFFFF


@inlined
def tag_of(motion: int) -> int:
    return motion >> 32


@inlined
def x_of(motion: int) -> int:
    return motion << 48 >> 48


@inlined
def y_of(motion: int) -> int:
    return motion << 32 >> 48


@inlined
def retag(motion: int, tag: int) -> int:
    return tag << 32 | motion & 0xFFFFFFFF


@inlined
def neighbour(grid: Table, block: Record, x: int, y: int) -> int:
    """The row of the inter block at a sample, or -1 if `block` may not use it (6.4.2).

    The grid has a border, and holds -1 wherever no inter block has been decoded yet.
    """
    row: int = grid[(y >> 2) + 1, (x >> 2) + 1]
    return row if row >= block.first_neighbour else -1


@routine
def rescale(motion: int, span: int, wanted: int) -> int:
    """A vector over `span` pictures, stretched to `wanted` and untagged (8.5.3.2.7)."""
    if span == wanted:
        return retag(motion, 0)
    if span == LONG_TERM or wanted == LONG_TERM:
        return UNUSED
    inverse = (16384 + (abs(span) >> 1)) // abs(span) * (1 if span > 0 else -1)
    factor = min(max((wanted * inverse + 32) >> 6, -4096), 4095)
    return pack(0, _round(factor * x_of(motion)), _round(factor * y_of(motion)))


@inlined
def _round(product: int) -> int:
    return min(max((product + 127 + (product < 0)) >> 8, -32768), 32767)


@routine
def temporal(
    s: Record, collocated: Table, x: int, y: int, width: int, height: int, which: int, index: int
) -> int:
    """The untagged vector from below right, else the centre, in another picture (8.5.3.2.8).

    `collocated` holds that picture's motion for each 16x16 samples, tagged with spans.
    """
    if not s.temporal:
        return UNUSED
    right, bottom = x + width, y + height
    same_row = bottom >> s.log2_ctb == y >> s.log2_ctb
    corner = same_row and right < s.coded_width and bottom < s.coded_height
    preferred = which if s.all_earlier else 1 - s.collocated_list
    for centre in range(0 if corner else 1, 2):
        row, column = (bottom - centre * (height >> 1)) >> 4, (right - centre * (width >> 1)) >> 4
        motion = collocated[row, column, preferred]
        if motion == UNUSED:
            motion = collocated[row, column, 1 - preferred]
        if motion != UNUSED:
            motion = rescale(motion, tag_of(motion), s.spans[which, index])
        if motion != UNUSED:
            return int(motion)
    return UNUSED

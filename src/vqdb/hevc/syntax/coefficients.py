"""residual_coding(): the quantised coefficients of one transform block (H.265 7.3.8.11)."""

import numpy as np

from vqdb.hevc.compiled import Record, inlined, routine
from vqdb.hevc.scans import BY_COLUMNS, DIAGONAL, scan
from vqdb.hevc.syntax import contexts
from vqdb.hevc.syntax.cabac import Words, bypass_bits, decision, exp_golomb, unary
from vqdb.hevc.units import Table

_WHOLE_BLOCK = 4  # in place of a pattern of neighbours, for a block of just one group


def _scan_tables() -> tuple[Table, Table]:
    """By order and log2 of the side: each step's cell as x + 8y, and each cell's step."""
    cells, steps = np.zeros((2, 3, 4, 64), np.int8)
    for order, log2_side in np.ndindex(3, 4):
        for step, (x, y) in enumerate(scan(order, 1 << log2_side)):
            cells[order, log2_side, step] = x + 8 * y
            steps[order, log2_side, x + 8 * y] = step
    return cells, steps


def _significance_context(pattern: int, x: int, y: int) -> int:
    """sigCtx of 9.3.4.2.5, by which of the groups to the right (1) and below (2) are coded."""
    return (
        2 if x + y == 0 else int(x + y < 3),
        max(2 - y, 0),
        max(2 - x, 0),
        2,
        (0, 1, 4, 5, 2, 3, 4, 5, 6, 6, 8, 8, 7, 7, 8, 8)[x + 4 * y],
    )[pattern]


_CELL, _STEP = _scan_tables()
_SIGNIFICANCE = np.array(
    [
        [[_significance_context(pattern, x, y) for x, y in scan(order, 4)] for pattern in range(5)]
        for order in range(3)
    ],
    np.int8,
)


@routine
def read_coefficients(
    s: Record,
    words: Words,
    cu: Record,
    levels: Table,
    x: int,
    y: int,
    log2_size: int,
    chroma: int,
    order: int,
) -> None:
    """Read a block in groups of 4x4, last first. Luma levels go to (x, y), if they are kept."""
    last_x, last_y = _read_last_position(s, words, log2_size, chroma)
    if order == BY_COLUMNS:
        last_x, last_y = last_y, last_x
    last_group = _STEP[order, log2_size - 2, (last_x >> 2) + 8 * (last_y >> 2)]
    coded = 0  # a bit for each group
    had_large = 0
    for group in range(last_group, -1, -1):
        cell = _CELL[order, log2_size - 2, group] & 63
        right = coded >> cell >> 1 & 1 if cell & 7 < 7 else 0
        below = coded >> cell >> 8 & 1 if cell < 56 else 0
        flagged = 0 < group < last_group
        if flagged and not decision(s, words, contexts.CODED_GROUP + 2 * chroma + (right | below)):
            continue
        coded |= 1 << cell

        count, first = 0, 15
        if group == last_group:
            s.significant[0] = _STEP[order, 2, (last_x & 3) + 8 * (last_y & 3)]
            count, first = 1, s.significant[0] - 1
        pattern = _WHOLE_BLOCK if log2_size == 2 else right + 2 * below
        base = contexts.SIGNIFICANT + 27 * chroma
        offset = base + _context_offset(log2_size, chroma, order, group)
        for step in range(first, 0, -1):
            s.significant[count & 15] = step
            count += decision(s, words, offset + _SIGNIFICANCE[order, pattern, step])
        if first >= 0:
            s.significant[count] = 0
            context = offset + _SIGNIFICANCE[order, pattern, 0] if group else base
            count += 1 if flagged and not count else decision(s, words, context)
        if not count:
            continue

        context_set = (4 if chroma else 2 if group else 0) + had_large
        had_large = _read_levels(s, words, cu, count, context_set)
        if s.keep_levels and not chroma:
            left, top = x + 4 * (cell & 7), y + 4 * (cell >> 3)
            for i in range(count):
                place = _CELL[order, 2, s.significant[i]]
                levels[top + (place >> 3), left + (place & 7)] = s.levels[i]


@inlined
def _read_last_position(s: Record, words: Words, log2_size: int, chroma: int) -> tuple[int, int]:
    offset = 15 if chroma else 3 * (log2_size - 2) + ((log2_size - 1) >> 2)
    shift = log2_size - 2 if chroma else (log2_size + 1) >> 2
    x = y = 0
    while x < 2 * log2_size - 1 and decision(s, words, contexts.LAST_X + offset + (x >> shift)):
        x += 1
    while y < 2 * log2_size - 1 and decision(s, words, contexts.LAST_Y + offset + (y >> shift)):
        y += 1
    return _add_suffix(s, words, x), _add_suffix(s, words, y)


@inlined
def _add_suffix(s: Record, words: Words, prefix: int) -> int:
    if prefix < 4:
        return prefix
    length = (prefix >> 1) - 1
    return ((2 + (prefix & 1)) << length) + bypass_bits(s, words, length)


@inlined
def _context_offset(log2_size: int, chroma: int, order: int, group: int) -> int:
    if log2_size == 2:
        return 0
    if chroma:
        return 9 if log2_size == 3 else 12
    return (3 if group else 0) + (21 if log2_size > 3 else 9 if order == DIAGONAL else 15)


@inlined
def _read_levels(s: Record, words: Words, cu: Record, count: int, context_set: int) -> int:
    """Put a group's `count` levels in `s.levels`. Return 1 if any flag said "more than 1"."""
    large = 0  # a bit for each of the first eight
    for i in range(min(count, 8)):
        context = contexts.ABOVE_1 + 4 * context_set + (0 if large else min(i + 1, 3))
        large |= decision(s, words, context) << i
    first_large = large & -large
    above_2 = decision(s, words, contexts.ABOVE_2 + context_set) if large else 0

    hidden = int(s.sign_hiding > cu.lossless and s.significant[0] - s.significant[count - 1] > 3)
    signs = bypass_bits(s, words, count - hidden) << hidden

    open_ended = (large if above_2 else large ^ first_large) | -1 << 8
    rice = total = 0
    for i in range(count):
        level = 1 + (large >> i & 1) + (first_large >> i & above_2)
        if open_ended >> i & 1:
            prefix = unary(s, words, 4)
            rest = bypass_bits(s, words, rice) if prefix < 4 else exp_golomb(s, words, rice + 1)
            level += (prefix << rice) + rest
            rice = min(rice + (level > 3 << rice), 4)
        s.levels[i] = level
        total += level
    if s.keep_levels:
        signs |= total & hidden
        for i in range(count):
            s.levels[i] *= 1 - 2 * (signs >> (count - 1 - i) & 1)
    return int(large != 0)

"""The orders in which blocks are visited (H.265 6.5)."""

from functools import lru_cache
from itertools import accumulate, pairwise, product

import numpy as np

from vqdb.hevc.bits import DamageError
from vqdb.hevc.parameters import Tiles
from vqdb.hevc.units import Table, record_type

DIAGONAL, BY_ROWS, BY_COLUMNS = range(3)

CTU = record_type("column row tile_left tile_top tile_width")


def scan(order: int, side: int) -> list[tuple[int, int]]:
    """The (x, y) of a square's cells in one of the three orders of coefficients."""
    by_columns = [(x, y) for x in range(side) for y in range(side)]
    if order == DIAGONAL:
        return sorted(by_columns, key=sum)
    return by_columns if order == BY_COLUMNS else [(x, y) for y, x in by_columns]


def _even_bits(number: int) -> int:
    return sum((number >> 2 * bit & 1) << bit for bit in range(4))


# A quadtree is walked without recursion, by a count z of the 4x4 cells done so far. The next node
# starts at (Z_X[z], Z_Y[z]), and is the largest that can start there: its log2 size is Z_LOG2[z].
Z_X = np.array([4 * _even_bits(z) for z in range(256)])
Z_Y = np.array([4 * _even_bits(z >> 1) for z in range(256)])
Z_LOG2 = np.array([2 + sum(z % 4**level == 0 for level in range(1, 5)) for z in range(256)])


@lru_cache(maxsize=1)
def tile_scan(columns: int, rows: int, tiles: Tiles) -> tuple[Table, Table]:
    """A picture's CTUs in decoding order, and for each raster address its place in that order."""
    across = pairwise(_boundaries(columns, tiles.columns, tiles.widths))
    down = pairwise(_boundaries(rows, tiles.rows, tiles.heights))
    places = (
        (column, row, left, top, right - left)
        for (top, bottom), (left, right) in product(down, across)
        for row, column in product(range(top, bottom), range(left, right))
    )
    ctus = np.fromiter(places, CTU, columns * rows)
    return ctus, np.argsort(ctus["row"] * columns + ctus["column"])


def _boundaries(length: int, count: int, sizes: tuple[int, ...]) -> list[int]:
    if count > length or sum(sizes) >= length:
        raise DamageError("its tiles do not fit the picture")
    if sizes:
        return [0, *accumulate(sizes), length]
    return [i * length // count for i in range(count + 1)]

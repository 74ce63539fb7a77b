"""The coding statistics of a stream, frame by frame."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vqdb.core.errors import VqdbError
from vqdb.core.progress import track
from vqdb.encoding.statistics.decisions import decision_statistics
from vqdb.encoding.statistics.pixels import Samples, pixel_statistics
from vqdb.hevc.blocks import Blocks, read_blocks
from vqdb.hevc.pictures import read_pictures
from vqdb.hevc.residual import coded_residual
from vqdb.tables.write import columns_of
from vqdb.video.frames import Video
from vqdb.video.reader import open_with_info


def frame_statistics(stream: Path, reference: Video | None = None) -> dict[str, list[Any]]:
    """Columns with a row per frame, in display order. A value that does not exist is NaN.

    `reference` is the clip that was encoded, and adds the errors and the residual.
    """
    if reference is None:
        parsed = track(read_blocks(stream), stream.name)
        keyed = {blocks.picture.display_key: _syntax_row(blocks) for blocks in parsed}
        rows = [keyed[key] for key in sorted(keyed)]
    else:
        rows = list(track(_rows_against(stream, reference), stream.name, reference.length))
    return columns_of({"frame": frame, **row} for frame, row in enumerate(rows))


def _syntax_row(blocks: Blocks) -> dict[str, object]:
    return {"type": blocks.picture.type, **decision_statistics(blocks)}


def _rows_against(stream: Path, reference: Video) -> Iterator[dict[str, object]]:
    order = [picture.display_key for picture in read_pictures(stream)]
    parsed = read_blocks(stream, keep_levels=True)
    early: dict[tuple[int, int], Blocks] = {}  # parsed, and waiting to be shown
    decoded, info = open_with_info(stream)
    _check_match(decoded, len(order), reference)
    originals, outputs = iter(reference), iter(decoded)
    for frame, key in enumerate(order):
        while key not in early:
            blocks = next(parsed)
            early[blocks.picture.display_key] = blocks
        blocks = early.pop(key)
        original, output = next(originals, None), next(outputs, None)
        if original is None or output is None:
            name = reference.name if original is None else stream
            raise VqdbError(f"{name}: only {frame} of {len(order)} frames decode. Copy it again.")
        coded = np.rot90(coded_residual(blocks), info.rotation // 90)  # as the reader turns it
        yield _syntax_row(blocks) | pixel_statistics(
            _on_8_bit_scale(original.y, reference.format.bit_depth),
            _on_8_bit_scale(output.y, decoded.format.bit_depth),
            _on_8_bit_scale(coded, blocks.picture.sps.bit_depth),
        )


def _check_match(decoded: Video, frames: int, reference: Video) -> None:
    if (decoded.format.size, frames) != (reference.format.size, reference.length):
        raise VqdbError(
            f"{decoded.name} has {frames} frames of {decoded.format.size}, but {reference.name} "
            f"has {reference.length} of {reference.format.size}. Give the clip that was encoded."
        )


def _on_8_bit_scale(plane: NDArray[np.integer[Any]], bit_depth: int) -> Samples:
    return np.multiply(plane, 2.0 ** (8 - bit_depth), dtype=np.float64).ravel()

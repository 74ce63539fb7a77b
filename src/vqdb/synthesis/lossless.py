"""Writing frames as FFV1 in Matroska, with the same bytes on every run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import av
import numpy as np

from vqdb.video.format import VideoFormat
from vqdb.video.frames import Frame

# Code points of ITU-T H.273, and ffmpeg's for range.
_MATRICES = {None: 2, "bt709": 1, "bt601": 6, "bt2020": 9}
_LIMITED, _FULL = 1, 2


@contextmanager
def lossless_writer(path: Path, format: VideoFormat) -> Iterator[Callable[[Frame], None]]:
    """Give a function that adds a frame to the file."""
    with av.open(
        f"file:{path}", "w", "matroska", container_options={"fflags": "+bitexact"}
    ) as file:
        options = {"level": "1", "flags": "+bitexact"}  # level 3 refuses some small sizes
        stream = file.add_stream("ffv1", format.fps, options)
        assert isinstance(stream, av.VideoStream)
        codec = stream.codec_context
        codec.width, codec.height, codec.pix_fmt = format.width, format.height, format.pix_fmt
        codec.color_range = _FULL if format.full_range else _LIMITED
        codec.colorspace = _MATRICES[format.matrix_tag]
        codec.thread_count = 1
        numbers = count()

        def add(frame: Frame) -> None:
            picture = av.VideoFrame(format.width, format.height, format.pix_fmt)
            for padded, plane in zip(picture.planes, frame, strict=True):
                rows = np.frombuffer(memoryview(padded), plane.dtype).reshape(len(plane), -1)
                rows[:, : plane.shape[1]] = plane
            picture.pts = next(numbers)
            file.mux(stream.encode(picture))

        yield add
        file.mux(stream.encode(None))

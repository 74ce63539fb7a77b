"""Writing frames as FFV1 in Matroska, with the same bytes on every run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import cast

import av
from av.container import OutputContainer

from vqdb.video.filters import to_picture
from vqdb.video.format import VideoFormat
from vqdb.video.frames import Frame

# ffmpeg's code points for range.
_LIMITED, _FULL = 1, 2


@contextmanager
def lossless_writer(
    paths: Sequence[Path], format: VideoFormat
) -> Iterator[Callable[[Sequence[Frame]], None]]:
    """Give a function that adds one frame to each file.

    Every frame is coded by itself, so one encoder serves all files. Each further one would hold
    75 MB at 1080p.
    """
    with ExitStack() as files:
        streams = [files.enter_context(_opened(path, format)) for path in paths]
        numbers = count()

        def add(frames: Sequence[Frame]) -> None:
            number = next(numbers)
            for stream, frame in zip(streams, frames, strict=True):
                [packet] = streams[0].encode(to_picture(frame, format))
                packet.stream, packet.pts, packet.dts = stream, number, number
                cast(OutputContainer, stream.container).mux(packet)

        yield add


@contextmanager
def _opened(path: Path, format: VideoFormat) -> Iterator[av.VideoStream]:
    exact = {"fflags": "+bitexact"}
    with av.open(f"file:{path}", "w", "matroska", container_options=exact) as file:
        options = {"level": "1", "g": "1", "flags": "+bitexact"}  # level 3 refuses some small sizes
        stream = file.add_stream("ffv1", format.fps, options)
        assert isinstance(stream, av.VideoStream)
        codec = stream.codec_context
        codec.width, codec.height, codec.pix_fmt = format.width, format.height, format.pix_fmt
        codec.color_range = _FULL if format.full_range else _LIMITED
        codec.thread_count = 1
        yield stream

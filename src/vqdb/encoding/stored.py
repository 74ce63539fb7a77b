"""What kind of file a processed sequence is, which only a look can tell if we did not make it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import av

from vqdb.encoding.conditions import Condition
from vqdb.video.raw import RAW_ENDINGS

_BARE = ("hevc", "h264", "vvc", "obu")


def holds_hevc(path: Path, condition: Condition) -> bool:
    """Whether the file's video is HEVC."""
    if not (condition.encode or condition.file):
        return condition.suffix == ".hevc"
    with _video_stream(path) as stream:
        return stream is not None and stream.codec_context.name == "hevc"


def coded_bytes(path: Path, condition: Condition) -> int | None:
    """The bytes of coded video, without a container or its sound. None for uncompressed video."""
    if not (condition.encode or condition.file):
        return path.stat().st_size
    if path.suffix.lower() in RAW_ENDINGS:
        return None
    with _video_stream(path) as stream:
        if stream is None or stream.container.format.name in _BARE:
            return path.stat().st_size
        if stream.codec_context.name == "rawvideo":
            return None
        return sum(packet.size for packet in stream.container.demux(stream))


@contextmanager
def _video_stream(path: Path) -> Iterator[av.VideoStream | None]:
    """The file's video, or None if ffmpeg does not know the format."""
    container = None
    with suppress(av.FFmpegError):
        options = {"protocol_whitelist": "file"}
        container = av.open(f"file:{path}", container_options=options, metadata_errors="replace")
    if container is None:
        yield None
        return
    with container:
        yield next((s for s in container.streams.video if s.codec_context is not None), None)

"""The HEVC packets of a container, through PyAV."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import av
from av.container import InputContainer

from vqdb.core.errors import VqdbError
from vqdb.core.media import open_local
from vqdb.hevc.bits import DamageError

Packets = Iterator[tuple[bytes, bool]]
"""Each packet's content, and whether an edit list hides its picture."""


@contextmanager
def open_hevc(path: Path) -> Iterator[tuple[bytes, Packets]]:
    """The decoder configuration and the packets of the first HEVC track."""
    try:
        with open_local(path) as container:
            tracks = {
                s.codec_context.name: s for s in container.streams.video[::-1] if s.codec_context
            }
            if "hevc" not in tracks:
                found = f"{' and '.join(tracks)} video" if tracks else "no video"
                raise VqdbError(f"it holds {found}, not HEVC. Give an HEVC stream.")
            yield tracks["hevc"].codec_context.extradata or b"", _packets(container, tracks["hevc"])
    except av.FFmpegError as error:
        raise VqdbError(
            f"neither an HEVC byte stream nor a readable container ({error.strerror}). "
            "If it is truncated or damaged, copy it again."
        ) from None


def _packets(container: InputContainer, track: av.VideoStream) -> Packets:
    reached, count = 0.0, 0
    for packet in container.demux():
        if packet.pts is not None and packet.time_base:
            reached = max(reached, float(packet.time_base * (packet.pts + (packet.duration or 0))))
        if packet.stream_index == track.index and packet.size:
            if packet.is_corrupt:
                raise DamageError("its packet is incomplete")
            count += 1
            yield bytes(packet), packet.is_discard
    # A demuxer stops without complaint where a file is cut between two packets.
    if container.format.name.startswith("mov") and count < len(track.index_entries):
        raise DamageError(f"the file ends after {count} of {len(track.index_entries)} packets")
    stated = (container.duration or 0) / av.time_base
    slack = 0.05 + 2 / float(track.guessed_rate or 25)
    if container.format.name.startswith("matroska") and reached < stated - slack:
        raise DamageError(f"the file ends at {reached:.2f} s of {stated:.2f} s")

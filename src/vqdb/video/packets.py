"""What a container's packets tell without being decoded: their number, times and soundness."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import dropwhile, pairwise
from typing import TypeAlias

import av
from av.container import InputContainer

from vqdb.core.errors import VqdbError
from vqdb.video.format import parse_fps

Packet: TypeAlias = "av.Packet[av.VideoStream]"

_NEED_A_KEY_FRAME = ("h264", "hevc")  # other decoders wait for one by themselves
_MILLISECOND = Fraction(1, 1000)  # what Matroska rounds times to


def decodable(container: InputContainer, stream: av.VideoStream) -> Iterator[Packet]:
    """The packets that hold something, from where a decoder can begin."""
    packets = (packet for packet in container.demux(stream) if packet.size)
    if stream.codec_context.name in _NEED_A_KEY_FRAME:
        return dropwhile(lambda packet: not packet.is_keyframe, packets)
    return packets


def scan(container: InputContainer, stream: av.VideoStream) -> tuple[list[int | None], bool]:
    """The timestamp of each packet that is shown, and whether some precede the first key frame.

    A file that is shorter than it says is an error.
    """
    stamps: list[int | None] = []
    stored, end, first_key = 0, 0.0, None
    for packet in container.demux():
        if packet.pts is not None and packet.time_base:
            end = max(end, float((packet.pts + (packet.duration or 0)) * packet.time_base))
        if packet.stream_index != stream.index or not packet.size:
            continue
        if packet.is_corrupt:
            raise VqdbError(f"truncated or damaged at frame {stored}. Copy the file again.")
        stored += 1
        if first_key is None and packet.is_keyframe:
            first_key = len(stamps)
        if not packet.is_discard:
            stamps.append(packet.pts)
    _check_complete(container, stream, stored, end)
    return stamps, bool(first_key)


def _check_complete(
    container: InputContainer, stream: av.VideoStream, stored: int, end: float
) -> None:
    """A demuxer stops without complaint where a file is cut between two packets."""
    kind = container.format.name
    if kind.startswith("mov"):
        listed = sum(entry.size > 0 for entry in stream.index_entries)
        if stored < listed:
            raise VqdbError(f"truncated: {stored} of {listed} frames. Copy the file again.")
    promised = (container.duration or 0) / av.time_base
    slack = 0.05 + 2 / float(stream.guessed_rate or 25)
    if kind.startswith("matroska") and end < promised - slack:
        raise VqdbError(
            f"truncated: it ends at {end:.2f} s of {promised:.2f} s. Copy the file again."
        )
    if kind == "avi" and end < (stream.frames - 2) * float(stream.time_base or 0):
        raise VqdbError(f"truncated: {stored} of {stream.frames} frames. Copy the file again.")


def uneven_rate(times: list[Fraction]) -> Fraction | None:
    """The mean rate of frames at these times, or None if they are evenly spaced."""
    steps = [later - earlier for earlier, later in pairwise(sorted(times))]
    usual = sorted(steps)[len(steps) // 2] if steps else Fraction(0)
    if usual and any(abs(step - usual) > max(usual / 4, _MILLISECOND) for step in steps):
        return len(steps) / (max(times) - min(times))
    return None


def usual_rate(fps: Fraction) -> Fraction:
    """Matroska keeps a frame's length in nanoseconds, so 60000/1001 comes back as 19001/317."""
    ntsc = Fraction(round(fps) * 1000, 1001)
    return parse_fps(ntsc if abs(fps - ntsc) < fps / 100_000 else fps.limit_denominator(10_000))
